"""The limits on weight, height and width that a map posts, and which of them a vehicle exceeds."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from emvrp.roads.sizes import VehicleSize

NARROW_METRES = 2.2  # what OSRM takes narrow=yes to mean
WIDE_METRES = 5  # a road this wide limits nobody

_KEYS = {
    "weight": ("maxweight", "maxweightrating", "maxweight:hgv", "maxweightrating:hgv"),
    "height": ("maxheight", "maxheight:physical"),
    "width": ("maxwidth", "maxwidth:physical", "width", "est_width"),
}
_UNITS = {
    "weight": {"": 1000, "kg": 1, "st": 907.18474, "lt": 1016.0469, "lb": 0.45359237},
    "length": {"": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "feet": 0.3048, "'": 0.3048},
}
_AMOUNT = re.compile(r"(\d+(?:[.,]\d+)?)\s*(kg|[sl]t\b|lb|[cm]m|ft|feet|'|)(?:\s*(\d+))?")
_FOR_ACCESS = re.compile(r"(none|no)\s*@[^@]*\b(destination|delivery)")
LIMIT_KEYS = frozenset(key.partition(":")[0] for keys in _KEYS.values() for key in keys) | {"narrow"}


class PostedLimit(NamedTuple):
    """The `most` of a `measure` that may pass the node, or the way on one side, with this `id`."""

    where: str  # node, forward or backward
    id: int
    measure: str  # a field of VehicleSize
    most: float
    except_for_access: bool


class Closures(NamedTuple):
    """All that sets one vehicle's roads apart from another's. Each entry is a limit's (where, id)."""

    truck: bool
    closed: frozenset[tuple[str, int]]
    access_only: frozenset[tuple[str, int]]


def closures(limits: Iterable[PostedLimit], size: VehicleSize) -> Closures:
    exceeded = [limit for limit in limits if getattr(size, limit.measure) > limit.most]
    closed = frozenset((limit.where, limit.id) for limit in exceeded if not limit.except_for_access)
    return Closures(size.is_truck, closed, frozenset((limit.where, limit.id) for limit in exceeded) - closed)


def merged(kinds: Sequence[Closures], most: int) -> dict[Closures, Closures]:
    """For each kind, one of `most` that is as strict or stricter. Neighbours that differ least are merged first."""
    groups = [(kind, [kind]) for kind in kinds]
    while len(groups) > most:
        gaps = [(a.truck != b.truck, len(a.closed ^ b.closed)) for (a, _), (b, _) in pairwise(groups)]
        first = gaps.index(min(gaps))
        (a, some), (b, others) = groups[first : first + 2]
        closed = a.closed | b.closed
        both = Closures(a.truck or b.truck, closed, (a.access_only | b.access_only) - closed)
        groups[first : first + 2] = [(both, some + others)]
    return {kind: strictest for strictest, members in groups for kind in members}


def way_limits(way: int, tags: Mapping[str, str]) -> Iterator[PostedLimit]:
    for side in ("forward", "backward"):
        for measure, keys in _KEYS.items():
            for key in keys:
                most = _amount(tags.get(f"{key}:{side}", tags.get(key, "")), measure)
                if most and (measure != "width" or most < WIDE_METRES):
                    yield PostedLimit(side, way, measure, most, _allows_access(tags, key))
        if tags.get("narrow") == "yes" or "narrow" in (tags.get("width"), tags.get("maxwidth")):
            yield PostedLimit(side, way, "width", NARROW_METRES, False)


def node_limits(node: int, tags: Mapping[str, str]) -> Iterator[PostedLimit]:
    """Those of a gate or an arch. A sign may stand well before the road that it limits."""
    if "traffic_sign" not in tags:
        for measure, keys in _KEYS.items():
            for key in keys:
                most = _amount(tags.get(key, ""), measure)
                if most and key.startswith("max") and not _allows_access(tags, key):
                    yield PostedLimit("node", node, measure, most, False)


def _allows_access(tags: Mapping[str, str], key: str) -> bool:
    excepted = "none" in (tags.get(f"{key}:destination"), tags.get(f"{key}:delivery"))
    return excepted or bool(_FOR_ACCESS.search(tags.get(f"{key}:conditional", "")))


def _amount(text: str, measure: str) -> float | None:
    """In kg or metres. None for such words as "default"."""
    if not (found := _AMOUNT.search(re.sub(r"(?<=\d),(?=\d{3}\b)", "", text.lower().replace("’", "'")))):
        return None
    number, unit, inches = found.groups()
    if not (factor := _UNITS["weight" if measure == "weight" else "length"].get(unit)):
        return None
    feet = int(inches) / 12 if inches and unit in ("ft", "feet", "'") else 0
    return round((float(number.replace(",", ".")) + feet) * factor, 3)
