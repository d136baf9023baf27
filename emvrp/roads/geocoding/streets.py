"""Choosing among the streets and houses that fit an address."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from math import dist
from statistics import fmean

from emvrp.model.location import Location
from emvrp.roads.geocoding.gazetteer import (
    POSTCODE,
    Centre,
    Gazetteer,
    House,
    Piece,
    Point,
    Tie,
    Zone,
    apart,
    in_metres,
)
from emvrp.roads.geocoding.numbers import numbers_in, value
from emvrp.roads.geocoding.readings import Place
from emvrp.text import addresses

# All in metres.
ONE_HOUSE = 120  # from their middle, within which the doors that share a number are one house
ONE_TOWN = 1_500  # the same for the centres that share a name, and for a street that crosses a boundary
OVER_THE_EDGE = 250  # how far a house may lie beyond the part of its street that is surely in the town
NEXT_DOORS = 300  # between two houses, up to which a number between theirs is placed between them
MOST_STRETCHES = 20  # whose houses are looked at


def pick(
    gazetteer: Gazetteer,
    pieces: Sequence[Piece],
    number: str,
    house_names: Sequence[str],
    postcode: Place | None,
) -> tuple[Location, Zone | None]:
    """The house with this number or name, else the street, and its zone. Pieces may leave the town in doubt."""
    surest = max(each.tie for each in pieces)
    stretches = {each.stretch for each in pieces if each.tie == surest}
    if len(stretches) > MOST_STRETCHES and len({_town(each.zone) for each in pieces}) > 1:
        return Location("ambiguous", found=names(pieces)), None
    spots = gazetteer.houses(each for each in pieces if each.stretch in stretches or each.tie >= Tie.INSIDE)
    inner = [each for each in spots if each.piece.tie >= min(surest, Tie.INSIDE)]
    houses = [
        house
        for house in _numbered(spots, number or ";".join(house_names))
        if house in inner or any(apart(house.point, each.point) <= OVER_THE_EDGE for each in inner)
    ]
    houses = [each for each in houses if each.piece.stretch in stretches] or houses
    stretches |= {each.piece.stretch for each in houses}
    street = [each for each in inner if each.piece.stretch in stretches]
    if _spans_towns(street, named=surest > Tie.NONE):
        towns = names(each.piece for each in (*houses, *street))
        return Location("ambiguous", found=towns if len(towns) > 1 else _with_points(street)), None
    if postcode:
        ties = gazetteer.ties(postcode.names, {each.piece.zone.id for each in street})
        houses = [each for each in houses if each.piece.zone.id in ties] or houses
        street = [each for each in street if each.piece.zone.id in ties] or street
    if houses and _radius(houses) > ONE_HOUSE:
        return Location("ambiguous", found=_with_points(houses)), None
    if houses:
        house = _middle(houses)
        found = Location("house" if house.sure else "street", house.point, (_address(house),))
        return found, house.piece.zone
    if len({each.piece.stretch for each in street}) > 1 and _radius(street) > ONE_TOWN:
        return Location("ambiguous", found=_with_points(street)), None
    middle = _middle(street)
    point = _by_neighbours(street, number) or middle.point
    return Location("street", point, names([middle.piece])), middle.piece.zone


def pick_centre(centres: Sequence[Centre]) -> Location:
    found = [_line("" if each.place.startswith(POSTCODE) else each.place, each.zone) for each in centres]
    if all(apart(each.point, centres[0].point) <= ONE_TOWN for each in centres):
        return Location("place", centres[0].point, (found[0],))
    return Location("ambiguous", found=tuple(map(_at, found, (each.point for each in centres))))


def names(pieces: Iterable[Piece]) -> tuple[str, ...]:
    """Each street once for each of its towns, with a postcode if it has one there."""
    found: dict[tuple[int, str], Piece] = {}
    for piece in pieces:
        known = found.get(where := (piece.stretch, piece.zone.town))
        found[where] = known if known and known.zone.postcode else piece
    return tuple(dict.fromkeys(_line(each.name, each.zone) for each in found.values()))


def key_of(piece: Piece) -> str:
    return _key(piece.name)


@lru_cache(maxsize=1 << 10)
def _key(name: str) -> str:
    return addresses.key(addresses.words(name))


def _numbered(spots: Sequence[House], number: str) -> list[House]:
    """The houses that state the number or, failing that, those of a range that holds it or that it holds."""
    wanted = numbers_in(number)
    houses = [(each, numbers_in(each.number)) for each in spots if each.number]
    if found := [each for each, own in houses if own.stated & wanted.stated]:
        return [each for each in found if each.sure] or found
    found = [each for each, own in houses if own.implied & wanted.stated]
    # In "12/14" the second number may be a flat's, so the first is tried first.
    for each_number in sorted(wanted.implied, key=lambda text: (value(text) != value(number), text)):
        found = found or [each for each, own in houses if each_number in own.stated | own.implied]
        if "/" in number:
            break
    return found


def _spans_towns(street: Sequence[House], *, named: bool) -> bool:
    """Whether the stretches lie in different towns or, where the address names none, one runs through several."""
    towns: dict[int, Counter[Hashable]] = defaultdict(Counter)
    for each in street:
        towns[each.piece.stretch][_town(each.piece.zone)] += 1
    if len({counts.most_common(1)[0][0] for counts in towns.values()}) > 1:
        return True
    several = len({each.piece.zone.town for each in street} - {""}) > 1
    return not named and several and _radius(street) > ONE_TOWN / 2


def _town(zone: Zone) -> Hashable:
    """Where a map has neither boundaries nor centres, only postcodes tell two towns of one name apart."""
    return (zone.municipality, zone.village) if max(zone.municipality, zone.village) >= 0 else zone.postcode


def _by_neighbours(street: Sequence[House], number: str) -> Point | None:
    """Where a number that the map lacks would lie: between the nearest on its side of the street, or by the nearest."""
    if (wanted := value(number)) is None:
        return None
    numbered = [(own - wanted, each.point) for each in street if (own := value(each.number)) is not None]
    side = [each for each in numbered if each[0] % 2 == 0] or numbered
    below = max((each for each in side if each[0] < 0), default=None)
    above = min((each for each in side if each[0] >= 0), default=None)
    if below and above and apart(below[1], above[1]) <= NEXT_DOORS:
        share = below[0] / (below[0] - above[0])
        (west, south), (east, north) = below[1], above[1]
        return west + share * (east - west), south + share * (north - south)
    return min(side, key=lambda each: abs(each[0]))[1] if side else None


def _middle(spots: Sequence[House]) -> House:
    mean = fmean(each.point[0] for each in spots), fmean(each.point[1] for each in spots)
    return min(spots, key=lambda each: dist(each.point, mean))


def _radius(spots: Sequence[House]) -> float:
    middle = in_metres(_middle(spots).point)
    return max(dist(middle, in_metres(each.point)) for each in spots)


def _with_points(spots: Sequence[House]) -> tuple[str, ...]:
    """Candidates whose names may not tell them apart: each house, or the middle of each stretch."""
    stretches = defaultdict(list)
    for each in spots:
        stretches[each.piece.stretch].append(each)
    if len(stretches) == 1:
        return tuple(_at(_address(each), each.point) for each in spots)
    middles = map(_middle, stretches.values())
    return tuple(_at(_line(each.piece.name, each.piece.zone), each.point) for each in middles)


def _address(house: House) -> str:
    return _line(f"{house.piece.name} {house.number.split(';')[0]}", house.piece.zone)


def _line(name: str, zone: Zone) -> str:
    town = f"{zone.postcode} {zone.town}".strip()
    return town if name in ("", zone.town) else ", ".join(filter(None, (name, town)))


def _at(name: str, point: Point) -> str:
    return f"{name} ({point[1]:.5f}, {point[0]:.5f})"
