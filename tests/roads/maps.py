"""Small maps, drawn in kilometres east and north of one point."""

from importlib.util import find_spec
from xml.sax.saxutils import quoteattr

import numpy as np
import pytest

HAS_MAPS = all(map(find_spec, ("filelock", "osmium", "osrm", "psutil", "shapely")))
needs_maps = pytest.mark.skipif(not HAS_MAPS, reason="maps need the map extra and Python 3.12 or later")

ORIGIN, KM_PER_DEGREE = np.array([10.3, 0.3]), 111.195


def position(east, north):
    """(longitude, latitude). So near the equator, a degree is about as long either way."""
    return (ORIGIN + np.array([east, north]) / KM_PER_DEGREE).round(6)


def osm(*ways, nodes=None, extra=""):
    """Each way is its tags, and then its points. Ways that share a point meet there. `nodes` tags some points."""
    ids = {point: None for _, *points in ways for point in points}
    ids = {point: number for number, point in enumerate(ids, 1)}
    lines = ['<osm version="0.6">']
    for point, number in ids.items():
        lon, lat = position(*point)
        lines.append(
            f'<node id="{number}" lon="{lon}" lat="{lat}">{_tags((nodes or {}).get(point, {}))}</node>'
        )
    for number, (tags, *points) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{ids[point]}"/>' for point in points)
        lines.append(f'<way id="{number}">{refs}{_tags(tags)}</way>')
    return "\n".join([*lines, extra, "</osm>"])


def _tags(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())


def stops(**places):
    """The first is the depot."""
    rows = (
        "{},{},{},{}\n".format(name, *position(*point)[::-1], 100 * bool(number))
        for number, (name, point) in enumerate(places.items())
    )
    return "id,lat,lon,kg\n" + "".join(rows)


ROAD = {"highway": "secondary"}
FERRY = {"route": "ferry", "duration": "01:00", "motor_vehicle": "yes"}


def bridge(limit, nodes=None):
    """From (0, 0) to (4, 0) it is 4 km past the limit, or 10 km round it."""
    return osm(
        (ROAD, (-1, 0), (0, 0), (0.5, 0)),
        (ROAD, (0.5, 0), (1.5, 0)),
        (ROAD | limit, (1.5, 0), (2, 0), (2.5, 0)),
        (ROAD, (2.5, 0), (3.5, 0)),
        (ROAD, (3.5, 0), (4, 0), (5, 0)),
        (ROAD, (0.5, 0), (0.5, 3), (3.5, 3), (3.5, 0)),
        nodes=nodes,
    )


# Two islands, one beyond the other: 20 km by ferry to the first, and 5 km more to the second.
ISLANDS = osm(
    (ROAD, (-3, 0), (0, 0), (2, 0)),
    (FERRY, (2, 0), (12, 0), (22, 0)),
    (ROAD, (22, 0), (24, 0), (26, 0)),
    (FERRY, (26, 0), (31, 0)),
    (ROAD, (31, 0), (33, 0), (35, 0)),
)
