"""An OpenStreetMap file that is drawn in metres east and north of a point in the North Sea, where no real town is."""

import math
from collections.abc import Iterable, Mapping
from xml.sax.saxutils import quoteattr

ORIGIN = 2.2, 54.7
METRES_PER_DEGREE = 111_195

Point = tuple[float, float]
Tags = Mapping[str, object]


def degrees(point: Point) -> Point:
    """The longitude and the latitude."""
    east, north = (metres / METRES_PER_DEGREE for metres in point)
    return round(ORIGIN[0] + east / math.cos(math.radians(ORIGIN[1])), 7), round(ORIGIN[1] + north, 7)


class DrawnMap:
    """Ways that share a point meet there. Each method returns the id of what it drew."""

    def __init__(self) -> None:
        self._nodes: dict[Point, tuple[int, dict[str, object]]] = {}
        self._ways: list[str] = []
        self._relations: list[str] = []

    def node(self, point: Point, tags: Tags | None = None) -> int:
        number, own = self._nodes.setdefault(degrees(point), (len(self._nodes) + 1, {}))
        own.update(tags or {})
        return number

    def way(self, points: Iterable[Point], tags: Tags) -> int:
        nodes = "".join(f'<nd ref="{self.node(point)}"/>' for point in points)
        self._ways.append(f'<way id="{len(self._ways) + 1}">{nodes}{_tags(tags)}</way>')
        return len(self._ways)

    def relation(self, members: Iterable[tuple[str, int, str]], tags: Tags) -> int:
        """Each member is a type, an id and a role."""
        listed = "".join('<member type="{}" ref="{}" role="{}"/>'.format(*member) for member in members)
        self._relations.append(f'<relation id="{len(self._relations) + 1}">{listed}{_tags(tags)}</relation>')
        return len(self._relations)

    def xml(self) -> str:
        nodes = (
            f'<node id="{number}" lon="{longitude}" lat="{latitude}">{_tags(tags)}</node>'
            for (longitude, latitude), (number, tags) in self._nodes.items()
        )
        return "\n".join(['<osm version="0.6">', *nodes, *self._ways, *self._relations, "</osm>"])


def _tags(tags: Tags) -> str:
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(str(value))}/>" for key, value in tags.items())
