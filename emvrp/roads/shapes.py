"""A map's objects with their geometry, and a database to keep them in."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from emvrp.errors import InputError
from emvrp.roads.mapfile import MapFile, map_library
from emvrp.roads.offline.memory import free_bytes
from emvrp.roads.progress import announce

# A map holds its nodes, then its ways, and then its relations. This is about where each begins.
_PROGRESS = {"n": 0.0, "w": 0.3, "r": 0.9}
_ANNOUNCE_EVERY = 20_000
_SPARE_BYTES = 100_000_000


def scan(file: MapFile, wanted: Any, stage: str, bytes_each: int = 0) -> Iterator[Any]:
    """The nodes, ways, relations and areas that pass the filter. Each is valid only until the next.

    `bytes_each` is the memory that the caller will need for each, once it has them all.
    """
    osmium, done = map_library("osmium"), 0.0
    with file.reading() as source:
        for count, item in enumerate(osmium.FileProcessor(source).with_areas(wanted).with_filter(wanted)):
            if count % _ANNOUNCE_EVERY == 0:
                announce(stage, done := _PROGRESS.get(item.type_str(), done), f"{count:,} objects")
                if _SPARE_BYTES + count * bytes_each > free_bytes():
                    raise InputError(
                        "too-large",
                        "{} needs more memory than is free: use an extract of a smaller region",
                        stage,
                    ).at(file.place)
            yield item


@contextmanager
def writing(path: Path, schema: str) -> Iterator[sqlite3.Connection]:
    """A new database for what is read from a map. It needs no journal, as an unfinished one is thrown away."""
    try:
        with closing(sqlite3.connect(path)) as database:
            database.executescript(f"PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; {schema}")
            yield database
            database.commit()
    except sqlite3.OperationalError as error:  # such as a full disk
        raise OSError(str(error)) from None


def reading(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.absolute().as_uri()}?immutable=1", uri=True)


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
