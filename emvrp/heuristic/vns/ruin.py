"""Removal of adjacent strings of customers (Christiaens and Vanden Berghe 2020)."""

import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from emvrp.heuristic.state.edits import edit, refresh
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.rng import below, uniform
from emvrp.heuristic.state.routes import UNROUTED, Routes, is_customer
from emvrp.jit import helper, inline, unsigned

WAITING = np.dtype([("node", "i8"), ("urgency", "f8")])

_SHORT_STRING, _LONG_STRING = 3, 18
_SPLIT = 0.6
_SPARED = 33  # on average, if the route has as many
_RELOAD_STAYS = 0.5
_MOST_RECALLED = 12
MEETING_TRIES, MEETING_NEIGHBOURS = 8, 4


class Pace(Enum):
    """How much time there is for each customer. A rough plan gains most from small shakes."""

    HURRIED = auto()
    STEADY = auto()
    PATIENT = auto()


class Ruin(NamedTuple):
    """How many customers a shake removes on average. It grows with the length of the route at its centre."""

    fewest: float
    per_stop: float
    most: float
    twice: float = 0.0  # the share of shakes that also cut where two of the routes meet again


class Strings(NamedTuple):
    number: int
    longest: float


MEETING_STRINGS = Strings(2, float(_SHORT_STRING))
_PLAIN, _RULED, _TIMED = Ruin(5.0, 0.21, 9.5), Ruin(5.5, 0.4, 12.0), Ruin(6.5, 0.35, 19.0)
_TRADING = _PLAIN._replace(twice=0.7)


def ruin_for(instance: Instance, pace: Pace) -> Ruin:
    """A long timed route has room only where much has been taken out, and a full one only if it gives load back."""
    if instance.rules:
        return _RULED
    if instance.timed:
        return _PLAIN if pace is Pace.HURRIED else _TIMED
    return _TRADING if pace is Pace.PATIENT else _PLAIN


@helper
def remove_strings(instance: Instance, routes: Routes, ruin: Ruin, centre: int, waiting: np.ndarray) -> int:
    """Move strings near `centre`, and perhaps at a second place, to `waiting`. Return how many customers."""
    home = routes.place[centre].route
    strings = choose_strings(
        routes.stream, ruin, _LONG_STRING if home == UNROUTED else routes.route[home].size
    )
    count = _recall(instance, routes, centre, waiting) if instance.optional else 0
    count = _remove_near(instance, routes, centre, strings, waiting, count)
    meeting = _meeting(instance, routes) if ruin.twice and uniform(routes.stream) < ruin.twice else 0
    if meeting:
        count = _remove_near(instance, routes, meeting, MEETING_STRINGS, waiting, count)
    return count


@inline
def choose_strings(stream: np.ndarray, ruin: Ruin, size: int) -> Strings:
    """Many short strings repack tight routes, and a few long ones reshape loose routes."""
    longest = min(_SHORT_STRING + (_LONG_STRING - _SHORT_STRING) * uniform(stream) ** 2, max(size, 2))
    removed = min(ruin.fewest + ruin.per_stop * size, ruin.most)
    return Strings(1 + int(uniform(stream) * (4 * removed / (1 + longest) - 1)), longest)


@inline
def choose_string(stream: np.ndarray, longest: float, size: int, around: int) -> tuple[int, int, int, int]:
    """Where it starts, where it spares a run of customers, how many it spares, and how many it takes.

    These positions count from 0.
    """
    length = 1 + int(uniform(stream) * min(longest, size))
    split = (length > 1) & (uniform(stream) < _SPLIT)
    spared = min(1 + int(-_SPARED * math.log(1 - uniform(stream))), size - length) * split
    lowest = max(0, around - length - spared + 1)
    start = unsigned(lowest + below(stream, min(around, size - length - spared) - lowest + 1))
    return start, start + 1 + below(stream, length - 1), spared, length


@inline
def _remove_near(
    instance: Instance, routes: Routes, centre: int, strings: Strings, waiting: np.ndarray, count: int
) -> int:
    """One string from each of the closest routes."""
    started, left = routes.state[0].clock, strings.number
    for index in range(-1, instance.neighbours.shape[1]):
        place = routes.place[instance.neighbours[centre, index] if index >= 0 else centre]
        r = place.route
        if r != UNROUTED and routes.route[r].changed <= started:
            count = _remove_string(
                instance, routes, unsigned(r), place.position, strings.longest, waiting, count
            )
            left -= 1
            if not left:
                break
    return count


@inline
def _meeting(instance: Instance, routes: Routes) -> int:
    """A customer of an edited route, by preference one that is close to another of them, or else 0.

    The routes must be plain ones, which have no depots among their stops.
    """
    stream, reach = routes.stream, min(MEETING_NEIGHBOURS, instance.neighbours.shape[1])
    r, customer = routes.edited[below(stream, routes.state[0].edited)], 0
    for _ in range(MEETING_TRIES if routes.route[r].size and reach else 0):
        customer = routes.visits[r, 1 + below(stream, routes.route[r].size)].node
        s = routes.place[instance.neighbours[customer, below(stream, reach)]].route
        if s != UNROUTED and s != r and routes.route[s].saved:
            break
    return customer


@inline
def _recall(instance: Instance, routes: Routes, centre: int, waiting: np.ndarray) -> int:
    """Let some of the customers that are left out wait again: those near `centre`, and one from anywhere."""
    count, most = 0, 1 + below(routes.stream, _MOST_RECALLED)
    stranger = 1 + below(routes.stream, instance.customers)
    if routes.place[stranger].route == UNROUTED:
        waiting[0].node, count = stranger, 1
    for index in range(-1, min(2 * most, instance.neighbours.shape[1])):
        node = instance.neighbours[centre, index] if index >= 0 else centre
        if routes.place[node].route == UNROUTED and node != stranger and count <= most:
            waiting[count].node = node
            count += 1
    return count


@inline
def _remove_string(
    instance: Instance, routes: Routes, r: int, around: int, longest: float, waiting: np.ndarray, count: int
) -> int:
    """A reload in the string may stay."""
    size, stream = routes.route[r].size, routes.stream
    start, gap, spared, length = choose_string(stream, longest, size, around - 1)
    start, gap, span = start + 1, gap + 1, length + spared
    edit(routes, r)
    kept = start
    for position in range(start, size + 1):
        node = routes.visits[r, position].node
        in_string = position < start + span and not gap <= position < gap + spared
        if in_string and is_customer(instance, node):
            routes.place[node].route = UNROUTED
            waiting[count].node = node
            count += 1
        elif not in_string or uniform(stream) < _RELOAD_STAYS:
            routes.visits[r, kept].node = node
            kept += 1
    routes.route[r].size = kept - 1
    refresh(instance, routes, r, start - 1, size + 1 - (start + span))
    return count
