"""Removal of adjacent strings of customers (Christiaens and Vanden Berghe 2020)."""

import math
from typing import NamedTuple

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.state.edits import edit, refresh
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.rng import below, uniform
from emvrp.heuristic.state.routes import UNROUTED, Routes, is_customer
from emvrp.jit import helper, inline, unsigned

WAITING = np.dtype([("node", "i8"), ("urgency", "f8")])


class Ruin(NamedTuple):
    """How many customers a step removes on average. It grows with the length of the route at its centre."""

    fewest: float
    per_stop: float
    most: float


def ruin_for(instance: Instance) -> Ruin:
    """A long timed route has room only where much has been taken out."""
    if instance.rules:
        return Ruin(*params.RULED_RUIN)
    return Ruin(*(params.TIMED_RUIN if instance.timed else params.PLAIN_RUIN))


@helper
def remove_strings(instance: Instance, routes: Routes, ruin: Ruin, centre: int, waiting: np.ndarray) -> int:
    """Move one string from each of the routes closest to `centre` to `waiting`. Return how many customers wait."""
    home, started = routes.place[centre].route, routes.state[0].clock
    size = params.LONGEST_STRING if home == UNROUTED else routes.route[home].size
    strings, longest = _choose_strings(routes.stream, ruin, size)
    count = _recall(instance, routes, centre, waiting) if instance.optional else 0
    for index in range(-1, instance.neighbours.shape[1]):
        place = routes.place[instance.neighbours[centre, index] if index >= 0 else centre]
        r = place.route
        if r != UNROUTED and routes.route[r].changed <= started:
            count = _remove_string(instance, routes, unsigned(r), place.position, longest, waiting, count)
            strings -= 1
            if not strings:
                break
    return count


@inline
def _choose_strings(stream: np.ndarray, ruin: Ruin, size: int) -> tuple[int, float]:
    """How many strings, and their greatest length. Short ones repack tight routes; long ones reshape loose ones."""
    spread = params.LONGEST_STRING - params.SHORT_STRING
    longest = min(params.SHORT_STRING + spread * uniform(stream) ** 2, max(size, 2))
    removed = min(ruin.fewest + ruin.per_stop * size, ruin.most)
    return 1 + int(uniform(stream) * (4 * removed / (1 + longest) - 1)), longest


@inline
def _choose_string(stream: np.ndarray, longest: float, size: int, around: int) -> tuple[int, int, int, int]:
    """Where it starts, where it spares a run of customers, how many it spares, and how many it takes.

    These positions count from 0.
    """
    length = 1 + int(uniform(stream) * min(longest, size))
    split = (length > 1) & (uniform(stream) < params.SPLIT_STRING_SHARE)
    spared = min(1 + int(-params.SPARED_RUN * math.log(1 - uniform(stream))), size - length) * split
    lowest = max(0, around - length - spared + 1)
    start = unsigned(lowest + below(stream, min(around, size - length - spared) - lowest + 1))
    return start, start + 1 + below(stream, length - 1), spared, length


@inline
def _recall(instance: Instance, routes: Routes, centre: int, waiting: np.ndarray) -> int:
    """Let some of the customers that are left out wait again: those near `centre`, and one from anywhere."""
    count, most = 0, 1 + below(routes.stream, params.MOST_RECALLED)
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
    """Remove a string around this position of route r. A reload in it stays as often as not."""
    size, stream = routes.route[r].size, routes.stream
    start, gap, spared, length = _choose_string(stream, longest, size, around - 1)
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
        elif not in_string or uniform(stream) < 0.5:
            routes.visits[r, kept].node = node
            kept += 1
    routes.route[r].size = kept - 1
    refresh(instance, routes, r, start - 1, size + 1 - (start + span))
    return count
