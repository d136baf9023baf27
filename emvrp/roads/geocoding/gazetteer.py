"""The index of a map's addresses: its tables, and the questions that they answer.

A spot is a house, or a point on a street. A stretch is the spots of one street name that hang together. A zone
is the spots that lie in the same towns and have the same postcode.
"""

import json
from collections.abc import Collection, Iterable
from enum import IntEnum
from math import cos, dist, radians, sin
from pathlib import Path
from typing import Any, NamedTuple

from emvrp.model.metrics import EARTH_RADIUS_KM
from emvrp.roads.shapes import reading

VERSION = 3  # of the tables, and of the keys in them
SCHEMA = """
CREATE TABLE spots (stretch INT, zone INT, number TEXT, sure INT, longitude REAL, latitude REAL);
CREATE TABLE stretches (id INTEGER PRIMARY KEY, name TEXT);
CREATE TABLE street_keys (
    key TEXT, zone INT, stretch INT, whole INT, PRIMARY KEY (key, zone, stretch)
) WITHOUT ROWID;
CREATE TABLE zones (id INTEGER PRIMARY KEY, municipality INT, village INT, town TEXT, postcode TEXT);
CREATE TABLE ties (place TEXT, zone INT, tie INT, PRIMARY KEY (place, zone)) WITHOUT ROWID;
CREATE TABLE place_keys (key TEXT, place TEXT, is_region INT, PRIMARY KEY (key, place, is_region)) WITHOUT ROWID;
CREATE TABLE centres (place TEXT, longitude REAL, latitude REAL, zone INT);
CREATE INDEX spots_by_stretch ON spots (stretch, zone);
CREATE INDEX centres_by_place ON centres (place);
"""
POSTCODE = "#"  # begins a postcode's key, which is also its name as a place
MOST_ZONES = 300  # in which a street is looked up where the address names no place
_AMONG = "IN (SELECT value FROM json_each(?))"

Point = tuple[float, float]  # longitude, latitude


class Tie(IntEnum):
    """How surely a zone belongs to a place."""

    NONE = 0
    REGION = 1  # it lies in the county or state of that name
    NEAR = 2  # another village is nearer, or its addresses name another
    INSIDE = 3  # it lies within the boundary, or has the postcode of its neighbours
    NAMED = 4  # its addresses name the place, or no other place is nearer


class Zone(NamedTuple):
    """`municipality` and `village` tell towns of one name apart. `town` and `postcode` may be blank."""

    id: int
    municipality: int
    village: int
    town: str
    postcode: str


class Piece(NamedTuple):
    """The part of a stretch that lies in one zone. A key that is not `whole` is that of a shortened name."""

    stretch: int
    name: str
    whole: bool
    tie: Tie
    zone: Zone


class House(NamedTuple):
    """A spot of a piece. Its `number` is blank if it is a point on the street."""

    number: str
    sure: bool
    point: Point
    piece: Piece


class Centre(NamedTuple):
    place: str
    point: Point
    zone: Zone


def in_metres(point: Point) -> tuple[float, float, float]:
    """The point in space, where straight distances are those on the ground."""
    longitude, latitude, radius = radians(point[0]), radians(point[1]), 1000 * EARTH_RADIUS_KM
    return (
        radius * cos(latitude) * cos(longitude),
        radius * cos(latitude) * sin(longitude),
        radius * sin(latitude),
    )


def apart(one: Point, other: Point) -> float:
    return dist(in_metres(one), in_metres(other))


class Gazetteer:
    def __init__(self, path: Path) -> None:
        self._database = reading(path)
        self.has_postcodes = bool(self._ask("SELECT 1 FROM place_keys WHERE key GLOB '#*' LIMIT 1"))

    def close(self) -> None:
        self._database.close()

    def places(self, keys: Iterable[str]) -> list[tuple[str, str, bool]]:
        """For each of the keys that is a place's: the key, the place, and whether that is a region."""
        return self._ask(f"SELECT key, place, is_region FROM place_keys WHERE key {_AMONG}", keys)

    def street_keys(self, keys: Iterable[str]) -> dict[str, bool]:
        """Those of the keys that are a street's, and whether of its whole name."""
        query = """SELECT value, EXISTS (SELECT 1 FROM street_keys WHERE key = value AND whole)
            FROM json_each(?) WHERE EXISTS (SELECT 1 FROM street_keys WHERE key = value)"""
        return dict(self._ask(query, keys))

    def neighbours(self, key: str, table: str) -> list[str]:
        """The keys before and after this one in the alphabet."""
        before = self._ask(f"SELECT key FROM {table} WHERE key <= ? ORDER BY key DESC LIMIT 1", key)
        after = self._ask(f"SELECT key FROM {table} WHERE key > ? ORDER BY key LIMIT 1", key)
        return [found for (found,) in before + after]

    def pieces(self, keys: Iterable[str], places: Collection[str] = ()) -> list[Piece]:
        """The pieces of the streets with these keys, in any of the places or, without places, anywhere."""
        columns = "stretch, name, whole, {}, zones.*"
        named = "CROSS JOIN stretches ON stretches.id = stretch CROSS JOIN zones ON zones.id = zone"
        if places:
            query = f"""SELECT {columns.format("tie")} FROM ties CROSS JOIN street_keys USING (zone) {named}
                WHERE key {_AMONG} AND place {_AMONG} AND tie > {Tie.REGION:d}"""
            rows = self._ask(query, keys, places)
        else:
            query = (
                f"SELECT {columns.format(0)} FROM street_keys {named} WHERE key {_AMONG} LIMIT {MOST_ZONES}"
            )
            rows = self._ask(query, keys)
        best = {(row[0], row[4]): row for row in sorted(rows, key=lambda row: row[2:4])}
        return [Piece(*row[:3], Tie(row[3]), Zone(*row[4:])) for row in best.values()]  # type: ignore[call-arg]

    def ties(self, places: Iterable[str], zones: Iterable[int]) -> dict[int, Tie]:
        query = f"SELECT zone, max(tie) FROM ties WHERE place {_AMONG} AND zone {_AMONG} GROUP BY zone"
        return {zone: Tie(tie) for zone, tie in self._ask(query, places, zones)}

    def houses(self, pieces: Iterable[Piece]) -> list[House]:
        query = "SELECT number, sure, longitude, latitude FROM spots WHERE stretch = ? AND zone = ?"
        return [
            House(number, sure, (longitude, latitude), piece)
            for piece in pieces
            for number, sure, longitude, latitude in self._ask(query, piece.stretch, piece.zone.id)
        ]

    def centres(self, places: Iterable[str]) -> list[Centre]:
        query = f"""SELECT place, longitude, latitude, zones.* FROM centres
            CROSS JOIN zones ON zones.id = zone WHERE place {_AMONG}"""
        return [Centre(row[0], row[1:3], Zone(*row[3:])) for row in self._ask(query, places)]

    def _ask(self, query: str, *values: str | int | Iterable[str | int]) -> list[Any]:
        bound = [value if isinstance(value, str | int) else json.dumps(list(value)) for value in values]
        return self._database.execute(query, bound).fetchall()
