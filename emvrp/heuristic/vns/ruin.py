"""Removal of adjacent strings of customers (Christiaens and Vanden Berghe 2020)."""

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
_END_OF_SPARING = 0.03
_RELOAD_STAYS = 0.5
_MOST_RECALLED = 12
_MEETING_TRIES, _MEETING_NEIGHBOURS, _STRINGS_AT_MEETING = 8, 4, 2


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
    size = _LONG_STRING if home == UNROUTED else routes.route[home].size
    # Many short strings repack tight routes, and a few long ones reshape loose routes.
    longest = min(_SHORT_STRING + (_LONG_STRING - _SHORT_STRING) * uniform(routes.stream) ** 2, max(size, 2))
    removed = min(ruin.fewest + ruin.per_stop * size, ruin.most)
    strings = 1 + int(uniform(routes.stream) * (4 * removed / (1 + longest) - 1))
    count = _recall(instance, routes, centre, waiting) if instance.optional else 0
    count = _remove_near(instance, routes, centre, strings, longest, waiting, count)
    meeting = _meeting(instance, routes) if ruin.twice and uniform(routes.stream) < ruin.twice else 0
    if meeting:
        count = _remove_near(instance, routes, meeting, _STRINGS_AT_MEETING, _SHORT_STRING, waiting, count)
    return count


@inline
def _remove_near(
    instance: Instance,
    routes: Routes,
    centre: int,
    strings: int,
    longest: float,
    waiting: np.ndarray,
    count: int,
) -> int:
    """One string from each of the closest routes."""
    started = routes.state[0].clock
    for index in range(-1, instance.neighbours.shape[1]):
        place = routes.place[instance.neighbours[centre, index] if index >= 0 else centre]
        r = place.route
        if r != UNROUTED and routes.route[r].changed <= started:
            length = 1 + int(uniform(routes.stream) * min(longest, routes.route[r].size))
            count = _remove_string(instance, routes, unsigned(r), place.position, length, waiting, count)
            strings -= 1
            if strings == 0:
                break
    return count


@inline
def _meeting(instance: Instance, routes: Routes) -> int:
    """A customer of an edited route, by preference one that is close to another of them, or else 0.

    The routes must be plain ones, which have no depots among their stops.
    """
    stream, reach = routes.stream, min(_MEETING_NEIGHBOURS, instance.neighbours.shape[1])
    r, customer = routes.edited[below(stream, routes.state[0].edited)], 0
    for _ in range(_MEETING_TRIES if routes.route[r].size and reach else 0):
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
    instance: Instance, routes: Routes, r: int, around: int, length: int, waiting: np.ndarray, count: int
) -> int:
    """A split string spares a run of customers in its middle. A reload in the string may stay."""
    size, stream = routes.route[r].size, routes.stream
    spared = 0
    if 1 < length < size and uniform(stream) < _SPLIT:
        spared = 1
        while length + spared < size and uniform(stream) > _END_OF_SPARING:
            spared += 1
    span = length + spared
    lowest = max(1, around - span + 1)
    start = unsigned(lowest + below(stream, min(around, size - span + 1) - lowest + 1))
    gap = start + 1 + below(stream, length - 1)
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
