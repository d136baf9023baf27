"""Roads from a map file: a region is cut out, and prepared for each kind of vehicle."""

from collections.abc import Sequence

import numpy as np

from emvrp.errors import InputError
from emvrp.messages import Message, Some, Stop
from emvrp.model.metrics import great_circle
from emvrp.roads.mapfile import MapFile, map_library
from emvrp.roads.offline.cut import cut_roads, stated_extent
from emvrp.roads.offline.engine import Engine
from emvrp.roads.offline.preparation import prepare
from emvrp.roads.offline.region import EARTH, Region
from emvrp.roads.offline.restrictions import closures, merged
from emvrp.roads.reach import ON_MAP_METRES
from emvrp.roads.sizes import VehicleSize

WHOLE_BYTES = 20_000_000  # a smaller map is quick to prepare whole, and then serves every day
MARGIN_KM, MARGIN_SHARE = 20, 0.2  # around the stops: at least so far, and this share of their spread
WIDER = 4  # times the margin, if that leaves a stop cut off
MOST_KINDS = 8  # each costs a preparation, and matrices of its own
HEADER_SLACK_KM = 20  # roads go on beyond the box that a file states


def regions(map_file: MapFile, points: np.ndarray, ids: Sequence[Stop]) -> list[Region]:
    """The parts of the map in which to look for the roads between these points, narrowest first."""
    if map_file.size <= WHOLE_BYTES:
        return [EARTH]
    # One stray stop would otherwise have the whole map prepared before it is refused.
    if extent := stated_extent(map_file):
        with map_file.named():
            _require_cover(extent, HEADER_SLACK_KM, points, ids)
    stops = Region.around(points)
    margin = max(MARGIN_KM, MARGIN_SHARE * float(great_circle(*stops.corners)))
    return [stops.widened(margin), stops.widened(WIDER * margin)]


def engines(
    map_file: MapFile,
    region: Region,
    points: np.ndarray,
    ids: Sequence[Stop],
    sizes: Sequence[VehicleSize],
    notices: list[Message],
) -> list[Engine]:
    """One for each size. Sizes that no limit in the region tells apart get the same."""
    map_library("osrm")
    with map_file.named():
        cut = cut_roads(map_file, region)
        if cut.extent is None:
            raise InputError(
                "no-roads", "the map has no roads around the stops: is it cut off, or of another area?"
            )
        _require_cover(cut.extent, ON_MAP_METRES / 1000, points, ids)
        kinds = {size: closures(cut.limits, size) for size in sorted(set(sizes))}
        shared = merged(list(dict.fromkeys(kinds.values())), MOST_KINDS)
        made = {
            kind: Engine(prepare(map_file, cut, kind), map_file.place, cut.ferries)
            for kind in dict.fromkeys(shared.values())
        }
    if len(shared) > MOST_KINDS:
        notices.append(
            Message(
                "merged-sizes",
                "the map's limits tell {} sizes of vehicle apart, and {} are prepared: "
                "some vehicles keep to the roads of a larger one",
                len(shared),
                MOST_KINDS,
            )
        )
    return [made[shared[kinds[size]]] for size in sizes]


def _require_cover(extent: Region, slack: float, points: np.ndarray, ids: Sequence[Stop]) -> None:
    outside = ~extent.widened(slack).holds(points)
    if outside.any():
        swapped = extent.widened(slack).holds(points[outside, ::-1]).all()
        raise InputError(
            "off-the-map",
            "the map does not cover {!q}: its roads lie between {:.3f}, {:.3f} and {:.3f}, {:.3f}{}",
            Some(ids[node] for node in np.flatnonzero(outside).tolist()),
            *extent.corners[:, ::-1].ravel(),
            "; latitude and longitude seem to be swapped" if swapped else "",
        )
