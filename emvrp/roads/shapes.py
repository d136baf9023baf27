"""A map's objects with their geometry."""

from collections.abc import Iterator
from typing import Any

from emvrp.roads.mapfile import MapFile, map_library
from emvrp.roads.progress import announce

# A map holds its nodes, then its ways, and then its relations. This is about where each begins.
_PROGRESS = {"n": 0.0, "w": 0.3, "r": 0.9}
_ANNOUNCE_EVERY = 20_000


def scan(file: MapFile, wanted: Any, stage: str) -> Iterator[Any]:
    """The nodes, ways, relations and areas that pass the filter. Each is valid only until the next."""
    osmium, done = map_library("osmium"), 0.0
    with file.reading() as source:
        for count, item in enumerate(osmium.FileProcessor(source).with_areas(wanted).with_filter(wanted)):
            if count % _ANNOUNCE_EVERY == 0:
                announce(stage, done := _PROGRESS.get(item.type_str(), done), f"{count:,} objects")
            yield item


def line_of(item: Any) -> list[tuple[float, float]]:
    """The longitudes and latitudes of a node or a way, without the nodes that the extract has cut off."""
    places = [item.location] if item.is_node() else [node.location for node in item.nodes]
    return [(place.lon, place.lat) for place in places if place.valid()]


def outline_of(area: Any) -> Any:
    """The area as Shapely's polygons, or None if its rings are broken."""
    try:
        return map_library("shapely").from_wkb(
            map_library("osmium").geom.WKBFactory().create_multipolygon(area)
        )
    except RuntimeError:
        return None
