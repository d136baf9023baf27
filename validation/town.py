"""Make up a small town and a day's orders in it: `instances/town.osm.pbf` and `instances/town.csv`.

Alderwick lies on both banks of a river. Its Old Bridge is too low for a truck, which must take the bypass. Each
of three villages around it has a High Street of its own.
"""

import argparse
import csv
import math
import random
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

from validation.drawn_map import DrawnMap, Point, Tags

INSTANCES = Path(__file__).parents[1] / "instances"
BLOCK = 300  # metres between two streets
SETBACK = 16  # metres from the middle of a street to its doors
LOW_BRIDGE = {"name": "Old Bridge", "bridge": "yes", "maxheight": 3}
STREET_NAMES = [
    "Abbey",
    "Acacia",
    "Barley",
    "Beacon",
    "Birch",
    "Bramble",
    "Castle",
    "Cedar",
    "Chapel",
    "Cherry",
    "Clover",
    "Cooper",
    "Elm",
    "Falcon",
    "Forge",
    "Garden",
    "Granary",
    "Harvest",
    "Hazel",
    "Heron",
    "Holly",
    "Juniper",
    "Larch",
    "Linden",
    "Malthouse",
    "Maple",
    "Meadow",
    "Orchard",
    "Poplar",
    "Priory",
    "Quarry",
    "Rowan",
    "Saddler",
    "School",
    "Spring",
    "Tanner",
    "Thistle",
    "Vicarage",
    "Walnut",
    "Weaver",
    "Willow",
    "Windmill",
]
OWNERS = ("Anchor", "Corner", "Crown", "Parkside", "Riverside", "Station", "Valley", "Market")
TRADES = ("Bakery", "Bistro", "Café", "Deli", "Inn", "Stores")
WINDOWS = (("07:00", "10:00"), ("08:00", "12:00"), ("09:00", "14:00"), ("11:00", "15:00"), ("", ""))
NOTES = ("Ring at the side door", "Leave with the kitchen", "Call 20 minutes ahead", *[""] * 6)


class Quarter(NamedTuple):
    """A bent grid of streets, from its south-west corner. Its second row is its `main` street."""

    town: str
    postcode: str
    corner: Point
    columns: int
    rows: int
    main: str = "High Street"

    def at(self, column: float, row: float) -> Point:
        east, north = self.corner[0] + BLOCK * column, self.corner[1] + BLOCK * row
        return east + 90 * math.sin(north / 520), north + 70 * math.sin(east / 610)


NORTH = Quarter("Alderwick", "ZZ1 1AA", (-1200, 330), 9, 5)
SOUTH = Quarter("Alderwick", "ZZ1 2BB", (-900, -1230), 7, 4, main="Station Road")
FENBY = Quarter("Fenby", "ZZ2 1CC", (-4500, 1300), 4, 3)
HOLM = Quarter("Marsh Holm", "ZZ3 1DD", (3500, 1500), 4, 3)
OXLEA = Quarter("Oxlea", "ZZ4 1EE", (-3900, -1900), 3, 3)


class Address(NamedTuple):
    number: int
    street: str
    town: str


def draw() -> tuple[DrawnMap, list[Address]]:
    town, rng = DrawnMap(), random.Random(1)
    names = iter(rng.sample(STREET_NAMES, len(STREET_NAMES)))
    addresses = []
    for quarter in (NORTH, SOUTH, FENBY, HOLM, OXLEA):
        for name, kind, line in _streets(quarter, names, rng):
            town.way(line, {"highway": kind, "name": name})
            for number, door in enumerate(_doors(line), 1):
                tags = {
                    "housenumber": number,
                    "street": name,
                    "city": quarter.town,
                    "postcode": quarter.postcode,
                }
                town.node(door, {f"addr:{key}": value for key, value in tags.items()})
                addresses.append(Address(number, name, quarter.town))
    town.node(NORTH.at(3.5, 2.5), {"place": "town", "name": NORTH.town})
    for village in (FENBY, HOLM, OXLEA):
        town.node(village.at(1.5, 1.5), {"place": "village", "name": village.town})
    _join(town)
    _water(town)
    return town, addresses


def _streets(
    quarter: Quarter, names: Iterator[str], rng: random.Random
) -> Iterator[tuple[str, str, list[Point]]]:
    """Each one's name, class and line. The outermost are shorter, which rounds the corners off."""

    def steps(count: int, is_edge: bool) -> list[float]:
        cut = 3 * (is_edge and quarter.rows > 3)
        return [step / 3 for step in range(cut, 3 * count - 2 - cut)]

    for row in range(quarter.rows):
        line = [quarter.at(step, row) for step in steps(quarter.columns, row in (0, quarter.rows - 1))]
        if row == 1:
            yield quarter.main, "secondary", line
        else:
            yield f"{next(names)} {rng.choice(['Road', 'Street', 'Avenue'])}", "residential", line
    for column in range(quarter.columns):
        line = [quarter.at(column, step) for step in steps(quarter.rows, column in (0, quarter.columns - 1))]
        if (quarter, column) in ((NORTH, 4), (SOUTH, 3)):
            yield ("Bridge Street" if quarter is NORTH else "Southgate"), "tertiary", line
        else:
            yield f"{next(names)} {rng.choice(['Lane', 'Way', 'Row'])}", "residential", line


def _doors(line: Sequence[Point]) -> Iterator[Point]:
    """Odd numbers on the left, and even ones on the right."""
    for start, end in pairwise(line):
        east, north = ((b - a) / math.dist(start, end) for a, b in zip(start, end, strict=True))
        for side in (SETBACK, -SETBACK):
            yield (start[0] + end[0]) / 2 - side * north, (start[1] + end[1]) / 2 + side * east


def _join(town: DrawnMap) -> None:
    def road(kind: str, tags: Tags, *points: Point) -> None:
        town.way(_smooth(points), {"highway": kind, **tags})

    road("tertiary", LOW_BRIDGE, SOUTH.at(3, 3), NORTH.at(4, 0))
    road("primary", {"name": "Bypass"}, SOUTH.at(6, 1), (2300, -1000), (2700, -100), (2300, 800))
    road("secondary", {"name": "Holm Road"}, NORTH.at(8, 1), (1800, 620), (2300, 800))
    road("secondary", {"name": "Holm Road"}, (2300, 800), (2800, 1000), (3000, 1700), HOLM.at(0, 1))
    road("secondary", {"name": "Fenby Road"}, NORTH.at(0, 1), (-2100, 600), (-2800, 1500), FENBY.at(3, 1))
    road("secondary", {"name": "Oxlea Road"}, SOUTH.at(0, 1), (-1700, -900), (-2500, -1600), OXLEA.at(2, 1))
    road("tertiary", {"name": "Ford Lane"}, OXLEA.at(1, 2), (-3500, -500), (-4300, 400), FENBY.at(1, 0))
    road("unclassified", {"name": "Mere Drove"}, NORTH.at(6, 4), (900, 2300), (2600, 2600), HOLM.at(0, 2))


def _water(town: DrawnMap) -> None:
    def river(east: float, across: float) -> Point:
        return east, across + 0.07 * east * math.sin(east / 800) + 60 * math.sin(east / 330)

    course = range(-6000, 6001, 100)
    banks = [*(river(east, 45) for east in course), *(river(east, -45) for east in reversed(course))]
    town.way([*banks, banks[0]], {"natural": "water", "water": "river", "name": "River Alder"})
    turns = [math.tau * step / 40 for step in range(40)]
    reach = [1 + 0.15 * math.sin(3 * turn) + 0.07 * math.cos(5 * turn) for turn in turns]
    shore = [
        (2000 + 520 * r * math.cos(t), 1750 + 330 * r * math.sin(t))
        for r, t in zip(reach, turns, strict=True)
    ]
    town.way([*shore, shore[0]], {"natural": "water", "name": "The Mere"})


def _smooth(points: Sequence[Point]) -> list[Point]:
    """Chaikin's corner cutting, which keeps both ends."""
    line = list(points)
    for _ in range(3):
        cuts = [
            (a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]))
            for a, b in pairwise(line)
            for share in (0.25, 0.75)
        ]
        line = [line[0], *cuts, line[-1]]
    return line


def orders(addresses: Sequence[Address]) -> list[list[object]]:
    """Typed as people type them, so some are abbreviated."""
    rng = random.Random(2)
    rows: list[list[object]] = [
        ["id", "name", "address", "town", "job", "weight (kg)", "pallets", "earliest", "latest"],
        [
            "DEPOT",
            "Main depot",
            "30 Station Road",
            SOUTH.town,
            "",
            "",
            "",
            "06:30",
            "18:00",
            "",
            "07700 900100",
            "",
        ],
    ]
    rows[0] += ["service (min)", "phone", "notes"]
    names = rng.sample([*map(" ".join, product(OWNERS, TRADES))], 30)
    for index, (name, (number, street, town)) in enumerate(
        zip(names, rng.sample(addresses, 30), strict=True), 1
    ):
        typed = street.replace("Road", "Rd").replace("Street", "St") if index % 3 == 0 else street
        job, weight = "pickup" if index % 8 == 0 else "delivery", rng.randrange(40, 260, 10)
        load = [job, weight, 1 if weight > 150 else 0.5, *rng.choice(WINDOWS), 10]
        rows.append(
            [
                f"C{100 + index}",
                name,
                f"{number} {typed}",
                town,
                *load,
                f"07700 900{100 + index}",
                rng.choice(NOTES),
            ]
        )
    return rows


def write(folder: Path) -> None:
    import osmium

    town, addresses = draw()
    with osmium.SimpleWriter(folder / "town.osm.pbf", overwrite=True) as writer:
        osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(town.xml().encode(), "osm")), writer)
    with (folder / "town.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(orders(addresses))


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("folder", type=Path, nargs="?", default=INSTANCES)
    write(arguments.parse_args().folder)
