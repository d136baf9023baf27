"""Making a map's gazetteer, once."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from emvrp.roads.geocoding.features import POSTAL, Features, Settlement, Spot
from emvrp.roads.geocoding.gazetteer import SCHEMA, Point, apart
from emvrp.roads.geocoding.zones import ABSENT, MUNICIPAL, Zones, postcode_places
from emvrp.roads.mapfile import MapFile
from emvrp.roads.progress import announce
from emvrp.roads.shapes import writing
from emvrp.text import addresses

GAP = 500  # metres between two spots of one name, beyond which they are on different stretches
TWO_TOWNS = 30_000  # metres between two houses, beyond which their town or postcode is not the same one
CELL = 100  # metres within which spots of one name count as one while stretches are found
# What an official name has around the name that people use: Stadt Feldkirch, Frankfurt am Main, Buchs (SG).
OFFICIAL = re.compile(
    r"^(\w*gemeinde|\w*stadt|markt|(city|town|village|borough) of|gmina|gemeente) "
    r"|( kommune?| (am|an der|im|in der|ob der|bei|upon|aan den?) .*| [abi]\..*|-(sur|upon|on)-.*| ?\(.*)$",
    re.IGNORECASE,
)


def build(file: MapFile, path: Path) -> None:
    features = Features(file)
    announce("reading addresses", 0.95, f"indexing {len(features.spots):,} houses and pieces of street")
    centres = [*features.settlements, *_other_centres(features)]
    zones = Zones(features, centres)
    stretches = _stretches(features.spots, zones.metres[: len(features.spots)])
    placed = list(zip(features.spots, stretches, zones.of, strict=False))
    settings = list(enumerate(zones.settings))
    tables: dict[str, Iterable[tuple[Any, ...]]] = {
        "spots": ((stretch, zone, spot.number, spot.sure, *spot.point) for spot, stretch, zone in placed),
        "stretches": _stretch_names(features.spots, stretches),
        "street_keys": _street_keys(placed),
        "zones": (
            (index, each.municipality, (*each.towns, ABSENT)[0], zones.town(each), each.postcode)
            for index, each in settings
        ),
        "ties": ((place, index, tie) for index, each in settings for place, tie in zones.ties(each).items()),
        "place_keys": _place_keys(features),
        "centres": (
            (each.names[0], *each.point, zone)
            for each, zone in zip(centres, zones.of[len(placed) :], strict=True)
        ),
    }
    with writing(path, SCHEMA) as database:
        for table, rows in tables.items():
            blanks = ", ".join("?" * len(database.execute(f"SELECT * FROM {table}").description))
            database.executemany(f"INSERT OR IGNORE INTO {table} VALUES ({blanks})", rows)


def _other_centres(features: Features) -> Iterator[Settlement]:
    """The middle of each postcode, and of each town that has a boundary or addresses but no centre."""
    known = {each.names[0] for each in features.settlements}
    houses: dict[str, list[Point]] = defaultdict(list)
    for spot in features.spots:
        for place in (spot.city, *postcode_places(spot.postcode)):
            if place and place not in known:
                houses[place].append(spot.point)
    for place, points in houses.items():
        away = np.abs(points - np.median(points, axis=0)).sum(axis=1)
        yield Settlement((place,), "", middle := points[away.argmin()])
        if apart(middle, farthest := points[away.argmax()]) > TWO_TOWNS:
            yield Settlement((place,), "", farthest)
    for names, level, outline in features.boundaries:
        for place in postcode_places(names[0])[:1] if level == POSTAL else names[: level >= MUNICIPAL[0]]:
            if place not in known and place not in houses:
                yield Settlement((place,), "", outline.representative_point().coords[0])


def _stretches(spots: Sequence[Spot], metres: np.ndarray) -> list[int]:
    """Each spot's stretch. Names lie far apart on a fourth axis, so that one search links the spots of each."""
    if not spots:
        return []
    keys: dict[str, int] = {}
    names = {name: addresses.strict_key(addresses.words(name)) for name in {spot.street for spot in spots}}
    axis = [keys.setdefault(names[spot.street], len(keys)) * 2 * GAP for spot in spots]
    cells, cell_of = np.unique(np.c_[metres, axis] // CELL, axis=0, return_inverse=True)
    pairs = KDTree(cells * CELL).query_pairs(GAP, output_type="ndarray")
    links = coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(len(cells), len(cells)))
    return list(connected_components(links, directed=False)[1][cell_of.ravel()].tolist())


def _stretch_names(spots: Sequence[Spot], stretches: Sequence[int]) -> Iterator[tuple[int, str]]:
    """The commonest spelling comes first, and is the one that is kept."""
    counts = Counter(zip(stretches, (spot.street for spot in spots), strict=True))
    return (pair for pair, _ in counts.most_common())


def _street_keys(placed: Sequence[tuple[Spot, int, int]]) -> Iterator[tuple[str, int, int, bool]]:
    """A name that one way of a stretch has, such as that in a second language, holds for all of it."""
    names: dict[int, set[str]] = defaultdict(set)
    zones: dict[int, set[int]] = defaultdict(set)
    for spot, stretch, zone in placed:
        names[stretch].update((spot.street, *spot.other_names))
        zones[stretch].add(zone)
    for stretch, own in names.items():
        spelt = [*filter(None, map(addresses.words, own))]
        keys = {key: False for name in spelt for key in addresses.short_keys(name)}
        keys |= {key: True for name in spelt for key in addresses.keys(name)}
        yield from ((key, zone, stretch, whole) for key, whole in keys.items() for zone in zones[stretch])


def _place_keys(features: Features) -> Iterator[tuple[str, str, bool]]:
    towns = {each.names for each in features.settlements}
    towns |= {each.names for each in features.boundaries if each.level >= MUNICIPAL[0]}
    towns |= {(name,) for spot in features.spots for name in (spot.city, *spot.parts) if name}
    for group, is_region in ((towns, False), (features.regions, True)):
        for names in group:
            for name in {*names, *(OFFICIAL.sub("", name) for name in names)}:
                yield from ((key, names[0], is_region) for key in addresses.keys(addresses.words(name)))
    postcodes = {spot.postcode for spot in features.spots}
    postcodes |= {each.names[0] for each in features.boundaries if each.level == POSTAL}
    yield from ((place, place, False) for postcode in postcodes for place in postcode_places(postcode))
