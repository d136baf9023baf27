"""The shapes of a map that a background shows, read once and kept by layer."""

import sqlite3
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from emvrp.roads.mapfile import MapFile, map_library
from emvrp.roads.shapes import line_of, outline_of, reading, scan, writing

VERSION = 1
SCHEMA = """
CREATE TABLE shapes (layer TEXT, name TEXT, west REAL, south REAL, east REAL, north REAL, points INT, shape BLOB);
CREATE INDEX shapes_by_layer ON shapes (layer, south, north, west, east, points);
"""
PLACES = ("city", "town", "village", "suburb", "hamlet")  # the most prominent first
_ROADS = dict.fromkeys(("motorway", "trunk", "primary"), "highways")
_ROADS |= dict.fromkeys(("secondary", "tertiary"), "roads")
_ROADS |= dict.fromkeys(("unclassified", "residential", "living_street", "pedestrian"), "streets")


def open_store(file: MapFile) -> sqlite3.Connection:
    folder = file.derived(f"scenery-{VERSION}", lambda folder: _build(file, folder / "scenery.sqlite"))
    return reading(folder / "scenery.sqlite")


def _build(file: MapFile, path: Path) -> None:
    with writing(path, SCHEMA) as database:
        database.executemany("INSERT INTO shapes VALUES (?, ?, ?, ?, ?, ?, ?, ?)", _shapes(file))


def _shapes(file: MapFile) -> Iterator[tuple[Any, ...]]:
    shapely = map_library("shapely")
    wanted = [("highway", kind + link) for kind in _ROADS for link in ("", "_link")]
    wanted += [("place", kind) for kind in PLACES]
    wanted += [("natural", "water"), ("natural", "coastline"), ("landuse", "reservoir")]
    wanted += [("waterway", kind) for kind in ("river", "canal", "riverbank")]
    for item in scan(file, map_library("osmium").filter.TagFilter(*wanted), "drawing the map"):
        if not (layer := _layer(item.type_str(), item.tags)):
            continue
        if layer == "water":
            shape = outline_of(item)
        elif len(points := line_of(item)) > 1:
            shape = shapely.linestrings(points)
        else:
            shape = shapely.points(points[0]) if points and layer in PLACES else None
        if shape is not None:
            name = item.tags["name"] if layer in PLACES else ""
            yield layer, name, *shape.bounds, int(shapely.get_num_coordinates(shape)), shape.wkb


def _layer(kind: str, tags: Mapping[str, str]) -> str | None:
    if kind == "n":
        return tags["place"] if tags.get("place") in PLACES and "name" in tags else None
    if kind == "a":
        is_water = tags.get("natural") == "water" or tags.get("waterway") == "riverbank"
        return "water" if is_water or tags.get("landuse") == "reservoir" else None
    if kind != "w":
        return None
    if tags.get("natural") == "coastline":
        return "coast"
    if tags.get("waterway") in ("river", "canal"):
        return None if "tunnel" in tags else "rivers"
    return _ROADS.get(tags.get("highway", "").removesuffix("_link"))
