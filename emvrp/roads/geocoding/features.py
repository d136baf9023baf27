"""What a map says of houses, streets and towns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from math import ceil
from sys import intern
from typing import Any, NamedTuple

import numpy as np

from emvrp.roads.geocoding.gazetteer import Point, apart
from emvrp.roads.mapfile import MapFile, map_library
from emvrp.roads.shapes import line_of, outline_of, scan

# How far from its centre a place of each kind reaches, in metres, where no boundary says.
TOWNS = {"city": 12_000, "town": 5_000, "village": 2_500}
PARTS = {"borough": 4_000, "suburb": 2_000, "quarter": 1_000, "neighbourhood": 800, "hamlet": 1_000}
PARTS |= {"isolated_dwelling": 300, "farm": 300}
STREETS = re.compile(
    r"(trunk|primary|secondary|tertiary)(_link)?|unclassified|residential|living_street|service|pedestrian|road|track"
)
OTHER_NAME = re.compile(
    r"(name|alt_name|official_name|short_name|loc_name|int_name)(:[a-z]{2,3})?|ISO3166-1.*"
)
PART_TAGS = ("addr:suburb", "addr:district", "addr:hamlet", "addr:village", "addr:town", "addr:place")
STREET_STEP = 120  # metres between the spots along a street
SURE_GAP = 300  # metres between two mapped houses, up to which those interpolated count as houses
MOST_INTERPOLATED = 1_000
BYTES_TO_INDEX = 700  # for each spot, besides the spot itself


class Spot(NamedTuple):
    """A house or, without a `number`, a point on a street. `parts` are the suburbs and the like in its address."""

    point: Point
    street: str
    number: str = ""
    city: str = ""
    postcode: str = ""
    parts: tuple[str, ...] = ()
    other_names: tuple[str, ...] = ()
    sure: bool = True


class Settlement(NamedTuple):
    names: tuple[str, ...]
    kind: str
    point: Point


class Boundary(NamedTuple):
    """`level` is the administrative one, from 2 for a country. A postcode's has the code for its name."""

    names: tuple[str, ...]
    level: int
    outline: Any


POSTAL, UNOFFICIAL = 0, 12  # the levels of a postcode's boundary, and of a place that is drawn as an area


class Features:
    """`regions` holds the names of counties, states and countries, whose boundaries an extract often cuts."""

    def __init__(self, file: MapFile) -> None:
        self.spots: list[Spot] = []
        self.settlements: list[Settlement] = []
        self.boundaries: list[Boundary] = []
        self.regions: set[tuple[str, ...]] = set()
        self._houses: dict[tuple[str, int], int] = {}  # each one's spot, by its type and id in the map
        self._interpolations: list[tuple[dict[str, str], list[int], list[Point]]] = []
        self._streets_of: dict[tuple[str, int], str] = {}  # as relations state them
        keys = ("addr:housenumber", "addr:housename", "addr:interpolation", "highway", "place", "boundary")
        wanted = map_library("osmium").filter.KeyFilter(*keys, "type")
        for item in scan(file, wanted, "reading addresses", BYTES_TO_INDEX):
            self._take(item, item.type_str(), dict(item.tags))
        for member, street in self._streets_of.items():
            if (index := self._houses.get(member)) is not None and not self.spots[index].street:
                self.spots[index] = self.spots[index]._replace(street=street)
        for way in self._interpolations:
            self.spots += self._interpolated(*way)
        self.spots = [spot for spot in self.spots if spot.street]

    def _take(self, item: Any, kind: str, tags: dict[str, str]) -> None:
        if kind == "r":
            self._take_relation(item, tags)
        elif kind == "a":
            self._take_area(item, tags)
        elif points := line_of(item):
            centre = _centre(points)
            self._take_house((kind, item.id), centre, tags)
            if kind == "n":
                self._take_settlement(centre, tags)
            elif "addr:interpolation" in tags and len(points) == len(item.nodes):
                self._interpolations.append((tags, [node.ref for node in item.nodes], points))
            elif (names := _names(tags)) and (STREETS.fullmatch(tags.get("highway", "")) or _is_walk(tags)):
                postcode = tags.get("postal_code", "")
                self.spots += (
                    Spot(point, names[0], postcode=postcode, other_names=names[1:])
                    for point in _along(points)
                )

    def _take_house(self, identity: tuple[str, int], point: Point, tags: Mapping[str, str]) -> None:
        number, name = tags.get("addr:housenumber", ""), tags.get("addr:housename", "")
        if "addr:streetnumber" in tags and "addr:conscriptionnumber" in tags:
            number += f";{tags['addr:streetnumber']};{tags['addr:conscriptionnumber']}"
        if number or name:
            self._houses[identity] = len(self.spots)
            self.spots.append(
                _addressed(Spot(point, "", intern(";".join(filter(None, (number, name))))), tags)
            )

    def _take_settlement(self, point: Point, tags: Mapping[str, str]) -> None:
        kind = tags.get("place")
        if kind in TOWNS or kind in PARTS:
            if names := _names(tags):
                self.settlements.append(Settlement(names, kind, point))
        elif kind in ("country", "state", "province", "county", "region"):
            self.regions.add(_names(tags))

    def _take_relation(self, relation: Any, tags: Mapping[str, str]) -> None:
        if tags.get("type") in ("associatedStreet", "street") and "name" in tags:
            houses = (
                each for each in relation.members if each.role in ("house", "address", "addr:houselink")
            )
            self._streets_of |= {(each.type, each.ref): tags["name"] for each in houses}
        elif 0 < _level(tags) <= 6:
            self.regions.add(_names(tags))

    def _take_area(self, area: Any, tags: Mapping[str, str]) -> None:
        is_house = "addr:housenumber" in tags and not area.from_way()  # a closed way was taken as a way
        is_place = tags.get("place") in TOWNS or tags.get("place") in PARTS
        postcode = tags.get("postal_code") if tags.get("boundary") == "postal_code" else None
        level = _level(tags) or UNOFFICIAL * is_place
        if not (is_house or postcode or level > 3) or (outline := outline_of(area)) is None:
            return
        if is_house:
            self._take_house(("r", area.orig_id()), outline.centroid.coords[0], tags)
        elif postcode:
            self.boundaries.append(Boundary((postcode,), POSTAL, outline))
        elif names := _names(tags):
            self.boundaries.append(Boundary(names, level, outline))

    def _interpolated(self, tags: Mapping[str, str], nodes: list[int], points: list[Point]) -> Iterator[Spot]:
        """The houses that a way implies between those that it joins."""
        ends = [
            (at, self.spots[self._houses["n", node]])
            for at, node in enumerate(nodes)
            if ("n", node) in self._houses
        ]
        for (start, first), (end, last) in pairwise(ends):
            line = points[start : end + 1]
            numbers = _between(
                first.number.split(";")[0], last.number.split(";")[0], tags["addr:interpolation"]
            )
            model = _addressed(first if first.street else last, tags)._replace(sure=_length(line) <= SURE_GAP)
            shares = [(index + 1) / (len(numbers) + 1) for index in range(len(numbers))]
            for number, point in zip(numbers, _spaced(line, shares), strict=True):
                yield model._replace(point=point, number=number)


def _addressed(spot: Spot, tags: Mapping[str, str]) -> Spot:
    """The spot with what it lacks taken from the tags. A village without street names serves as the street."""
    return spot._replace(
        street=spot.street or intern(tags.get("addr:street") or tags.get("addr:place", "")),
        city=spot.city or intern(tags.get("addr:city", "")),
        postcode=spot.postcode or intern(tags.get("addr:postcode", "")),
        parts=spot.parts or tuple(intern(tags[tag]) for tag in PART_TAGS if tag in tags),
    )


def _names(tags: Mapping[str, str]) -> tuple[str, ...]:
    """The name, and then those in other languages and uses. A name in two languages counts as each."""
    if not (name := tags.get("name")):
        return ()
    others = (
        each
        for tag, value in tags.items()
        if OTHER_NAME.fullmatch(tag)
        for each in re.split(";| - | ?/ ?", value)
    )
    return tuple(dict.fromkeys(map(intern, filter(None, (name, *others)))))


def _is_walk(tags: Mapping[str, str]) -> bool:
    return tags.get("place") == "square" or tags.get("highway") in ("footway", "steps")


def _level(tags: Mapping[str, str]) -> int:
    level = tags.get("admin_level", "")
    return (
        min(int(level), UNOFFICIAL) if tags.get("boundary") == "administrative" and level.isdecimal() else 0
    )


def _between(first: str, last: str, scheme: str) -> list[str]:
    if scheme == "alphabetic":
        ends = re.fullmatch(r"(\d+) ?([a-z]?);\1 ?([a-z])", f"{first};{last}".lower())
        return [ends[1] + chr(code) for code in range(ord(ends[2] or "`") + 1, ord(ends[3]))] if ends else []
    step = {"all": 1, "odd": 2, "even": 2}.get(scheme) or (int(scheme) if scheme.isdecimal() else 0)
    if not (step and first.isdecimal() and last.isdecimal()):
        return []
    start, end = int(first), int(last)
    if abs(end - start) > MOST_INTERPOLATED:
        return []
    return [*map(str, range(start, end, step if start < end else -step)[1:])]


def _centre(points: list[Point]) -> Point:
    longitudes, latitudes = zip(*points, strict=True)
    return (min(longitudes) + max(longitudes)) / 2, (min(latitudes) + max(latitudes)) / 2


def _length(line: list[Point]) -> float:
    return sum(apart(*ends) for ends in pairwise(line))


def _spaced(line: list[Point], shares: Sequence[float]) -> list[Point]:
    """The points at these shares of the line's length."""
    covered = [0.0, *accumulate(apart(*ends) for ends in pairwise(line))]
    wanted = np.multiply(shares, covered[-1])
    longitudes, latitudes = (np.interp(wanted, covered, axis).tolist() for axis in zip(*line, strict=True))
    return list(zip(longitudes, latitudes, strict=True))


def _along(line: list[Point]) -> list[Point]:
    count = max(ceil(_length(line) / STREET_STEP), 1)
    return _spaced(line, [(index + 0.5) / count for index in range(count)])
