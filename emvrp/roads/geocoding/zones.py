"""Which towns each spot lies in: by its address, the boundaries around it, its neighbours and the nearest centres."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from emvrp.roads.geocoding.features import PARTS, POSTAL, TOWNS, Features, Settlement, Spot
from emvrp.roads.geocoding.gazetteer import POSTCODE, Tie, in_metres
from emvrp.roads.mapfile import map_library
from emvrp.text import addresses

MUNICIPAL = (7, 8)  # the administrative levels of a municipality, of which the deeper counts
# Metres within which a spot without a town, or without a postcode, takes that of the nearest house.
TOWN_NEXT_DOOR, POSTCODE_NEXT_DOOR = 200, 1_000
TOWN_AT_MOST = 3_000  # the same for a town, where no boundary and no centre claims the spot
NEAREST = 5  # centres that are weighed for each spot
NEARLY = 2  # a spot is near a centre that is at most this many times as far as the nearest
ABSENT = -1


class Setting(NamedTuple):
    """All that decides a spot's places. Boundaries and settlements are given by their positions in `Features`."""

    municipality: int
    boundaries: tuple[int, ...]
    towns: tuple[int, ...]  # the nearest first
    parts: tuple[int, ...]
    city: str
    postcode: str
    own_postcode: bool
    named_parts: tuple[str, ...]


@lru_cache(maxsize=1 << 14)
def town_key(name: str) -> str:
    return addresses.key(addresses.words(name))


@lru_cache(maxsize=1 << 14)
def postcode_places(postcode: str) -> tuple[str, ...]:
    return tuple(POSTCODE + code for code in addresses.postcode_keys(postcode))


class Zones:
    """`settings` has one entry for each zone. `of` holds the zone of each spot, and then of each centre."""

    def __init__(self, features: Features, centres: Sequence[Settlement]) -> None:
        self._features = features
        self._towns = {town_key(each.names[0]) for each in features.settlements if each.kind in TOWNS}
        spots = [*features.spots, *(Spot(each.point, "") for each in centres)]
        self._points = np.array([spot.point for spot in spots]).reshape(-1, 2)
        self.metres = np.array([in_metres(spot.point) for spot in spots]).reshape(-1, 3)
        self._first_centre = len(features.spots)
        inside = self._inside()
        self._municipality = self._municipalities(inside)
        postal = inside.pop(POSTAL, np.full(len(spots), ABSENT)).tolist()
        stated = [
            spot.postcode or (features.boundaries[area].names[0] if area != ABSENT else "")
            for spot, area in zip(spots, postal, strict=True)
        ]
        towns, named = [*self._nearest(TOWNS)], [spot.city for spot in spots]
        near, far = (self._from_next_door(named, reach) for reach in (TOWN_NEXT_DOOR, TOWN_AT_MOST))
        unclaimed = (self._municipality == ABSENT) & ~np.array([*map(bool, towns)], bool)
        self._cities = [
            far[at] if is_unclaimed else near[at] for at, is_unclaimed in enumerate(unclaimed.tolist())
        ]
        columns = (
            self._municipality.tolist(),
            _present(np.array([*inside.values()], int).reshape(len(inside), len(spots)).T),
            towns,
            self._nearest(PARTS),
            self._cities,
            self._from_next_door(stated, POSTCODE_NEXT_DOOR),
            map(bool, stated),
            (spot.parts for spot in spots),
        )
        known: dict[tuple, int] = {}
        self.of = [known.setdefault(setting, len(known)) for setting in zip(*columns, strict=True)]
        self.settings = [Setting(*setting) for setting in known]

    def town(self, setting: Setting) -> str:
        """What an address would call the zone's town."""
        if setting.municipality != ABSENT and town_key(setting.city) not in self._towns:
            return self._features.boundaries[setting.municipality].names[0]
        return next((place for place, tie in self._claims(setting) if tie >= Tie.INSIDE), "")

    def ties(self, setting: Setting) -> dict[str, Tie]:
        ties: dict[str, Tie] = defaultdict(lambda: Tie.NONE)
        for place, tie in self._claims(setting):
            ties[place] = max(ties[place], tie)
        postal = Tie.NAMED if setting.own_postcode else Tie.INSIDE
        return ties | dict.fromkeys(postcode_places(setting.postcode), postal)

    def _claims(self, setting: Setting) -> Iterator[tuple[str, Tie]]:
        boundaries, city = self._features.boundaries, town_key(setting.city)
        if setting.city:
            yield setting.city, Tie.NAMED
        if setting.municipality != ABSENT:
            name = boundaries[setting.municipality].names[0]
            elsewhere = city in self._towns and city != town_key(name)
            yield name, Tie.NEAR if elsewhere else Tie.INSIDE
        for nearest in (setting.towns, setting.parts):
            for rank, index in enumerate(nearest):
                name = self._features.settlements[index].names[0]
                # The addresses at a village's centre may name the town that it belongs to.
                at_centre = town_key(self._cities[self._first_centre + index])
                is_town = self._features.settlements[index].kind in TOWNS
                names_another = city in self._towns and city not in (town_key(name), at_centre)
                if not (names_another and (is_town or at_centre)):
                    yield name, Tie.NEAR if rank else Tie.NAMED
        for index in set(setting.boundaries) - {setting.municipality}:
            yield (
                boundaries[index].names[0],
                Tie.NAMED if boundaries[index].level > MUNICIPAL[-1] else Tie.REGION,
            )
        yield from ((name, Tie.NAMED) for name in setting.named_parts)

    def _inside(self) -> dict[int, np.ndarray]:
        """For each level, the boundary that each point lies in."""
        shapely = map_library("shapely")
        order = np.argsort(self._points[:, 0])
        longitudes, latitudes = self._points[order].T
        inside: dict[int, np.ndarray] = defaultdict(lambda: np.full(len(order), ABSENT))
        for index, boundary in enumerate(self._features.boundaries):
            west, south, east, north = boundary.outline.bounds
            near = np.arange(*np.searchsorted(longitudes, [west, east]))
            near = near[(south <= latitudes[near]) & (latitudes[near] <= north)]
            within = shapely.contains_xy(boundary.outline, longitudes[near], latitudes[near])
            inside[boundary.level][order[near[within]]] = index
        return dict(inside)

    def _municipalities(self, inside: dict[int, np.ndarray]) -> np.ndarray:
        """A city such as Berlin has no municipal boundary, but a wider one that bears its name."""
        features, found = self._features, np.full(len(self._points), ABSENT)
        for level in MUNICIPAL:
            if level in inside:
                found = np.where(inside[level] == ABSENT, found, inside[level])
        for level in sorted((level for level in inside if POSTAL < level < MUNICIPAL[0]), reverse=True):
            cities = [
                area
                for at, each in enumerate(features.settlements, self._first_centre)
                if each.kind in TOWNS and found[at] == ABSENT != (area := inside[level][at])
                if each.names[0] in features.boundaries[area].names
            ]
            found = np.where((found == ABSENT) & np.isin(inside[level], cities), inside[level], found)
        return found

    def _from_next_door(self, values: list[str], reach: float) -> list[str]:
        """Each blank value is filled from the nearest spot that has one, if that is in the same municipality."""
        stated = np.array([bool(value) for value in values], bool)
        filled, sources, blanks = list(values), np.flatnonzero(stated), np.flatnonzero(~stated)
        if len(sources) and len(blanks):
            tree = KDTree(self.metres[sources])
            away, nearest = tree.query(self.metres[blanks], distance_upper_bound=reach)
            blanks, sources = blanks[away <= reach], sources[nearest[away <= reach]]
            together = self._municipality[blanks] == self._municipality[sources]
            for blank, source in zip(blanks[together], sources[together], strict=True):
                filled[blank] = values[source]
        return filled

    def _nearest(self, reaches: dict[str, int]) -> Iterator[tuple[int, ...]]:
        """For each point, the settlements of these kinds that reach it. Distances count as shares of their reach."""
        settlements = self._features.settlements
        chosen = np.array([index for index, each in enumerate(settlements) if each.kind in reaches], int)
        if not len(chosen):
            return _present(np.empty((len(self._points), 0), int))
        centres, ranks = chosen + self._first_centre, [*range(1, min(NEAREST, len(chosen)) + 1)]
        away, nearest = KDTree(self.metres[centres]).query(self.metres, ranks)
        shares = away / np.array([reaches[settlements[index].kind] for index in chosen])[nearest]
        bounded = np.array([not self._outgrows_municipality(index) for index in chosen])
        beyond = self._municipality[centres][nearest] != self._municipality[:, None]
        shares[bounded[nearest] & beyond] = np.inf
        # A suburb has no clear edge, but a village ends where the next one begins.
        most = 1 if reaches is PARTS else np.minimum(NEARLY * shares.min(axis=1, keepdims=True), 1)
        found = np.where(shares <= most, chosen[nearest], ABSENT)
        return _present(np.take_along_axis(found, shares.argsort(axis=1), axis=1))

    def _outgrows_municipality(self, index: int) -> bool:
        """As London does, whose centre is in Westminster."""
        city, municipality = self._features.settlements[index], self._municipality[self._first_centre + index]
        if city.kind != "city" or municipality == ABSENT:
            return False
        return not any(city.names[0][:4] in name for name in self._features.boundaries[municipality].names)


def _present(rows: np.ndarray) -> Iterator[tuple[int, ...]]:
    return (tuple(each for each in row.tolist() if each != ABSENT) for row in rows)
