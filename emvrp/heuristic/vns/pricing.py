"""What a move costs: in O(1) from a plain route's running totals, and under rules from the evaluator."""

from typing import NamedTuple

import numpy as np

from emvrp.heuristic.state.edits import commit, edit
from emvrp.heuristic.state.evaluator import candidate_cost
from emvrp.heuristic.state.instance import Instance, either
from emvrp.heuristic.state.plain import energy_of, load_to, overlength, overload
from emvrp.heuristic.state.routes import COUNT, LENGTH, LOAD, TIME, Routes
from emvrp.heuristic.state.schedule import duration_from, lateness, stop_duration
from emvrp.heuristic.state.segments import (
    DurationSegment,
    LoadSegment,
    get_duration,
    merge_durations,
    merge_loads,
    pickup_load,
)
from emvrp.heuristic.vns.moves import Move, Subsequence, lay_out
from emvrp.jit import helper, inline


class Totals(NamedTuple):
    """A route so far, ending at `node`."""

    node: int
    size: int
    load: LoadSegment
    service: float


@inline
def _overloads_by_totals(instance: Instance, routes: Routes, move: Move) -> bool:
    """A test that is much quicker than pricing, and rules out most moves between full routes."""
    (r, a, b, _), (s, c, d, _) = move
    visits = routes.visits
    shift = visits[r, b - 1].load - visits[r, a - 1].load - (visits[s, d - 1].load - visits[s, c - 1].load)
    excess = overload(instance, r, visits[r, routes.route[r].size].load - shift)
    excess += overload(instance, s, visits[s, routes.route[s].size].load + shift)
    return r != s and excess > routes.excess[r, LOAD] + routes.excess[s, LOAD]


@inline
def _never_known(instance: Instance, routes: Routes, move: Move) -> bool:
    return False


@inline
def _price_by_evaluator(instance: Instance, routes: Routes, move: Move, ceiling: float) -> float:
    """The change in cost. There must be no edits since the last commit."""
    first, second = move
    candidate, change = len(instance.vehicles), 0.0
    edit(routes, first.route)
    edit(routes, second.route)
    for old, new in ((first, second), (second, first)):
        for position in range(1, old.start):
            routes.visits[candidate, position].node = routes.backup[old.route, position]
        lay_out(routes, candidate, old, new)
        change += candidate_cost(instance, routes, old.route) - routes.route[old.route].cost
        if old.route == new.route:
            break
    commit(routes)
    return change


@inline
def _price_by_totals(instance: Instance, routes: Routes, move: Move, ceiling: float) -> float:
    """The change in cost. Where that is `ceiling` or more, the figure may be anything from `ceiling` up."""
    first, second = move
    visits = routes.visits
    totals = _extend(instance.distance, visits, _head(visits, first), second)
    change = -routes.route[first.route].cost
    if first.route == second.route:
        totals = _extend(
            instance.distance, visits, totals, Subsequence(first.route, first.stop, second.start, False)
        )
    else:
        change += _finish(instance, routes, totals, first) - routes.route[second.route].cost
        totals = _head(visits, second)
    change += _finish(instance, routes, _extend(instance.distance, visits, totals, first), second)
    if instance.timed and change < ceiling:
        change += routes.penalty[TIME] * _lateness_after(
            instance, routes, move, (ceiling - change) / routes.penalty[TIME]
        )
    return change


@helper
def _lateness_after(instance: Instance, routes: Routes, move: Move, enough: float) -> float:
    """Merge the duration segments of the new routes, but only until the lateness is `enough`."""
    first, second = move
    total = 0.0
    for old, new in ((first, second), (second, first)):
        r, rest = old.route, old.stop
        segment, node = get_duration(routes.heads, r, old.start - 1), routes.visits[r, old.start - 1].node
        segment, node = _walk(instance, routes, segment, node, new, enough)
        if r == new.route:
            segment, node = _walk(
                instance, routes, segment, node, Subsequence(r, old.stop, new.start, False), enough
            )
            segment, node = _walk(instance, routes, segment, node, old, enough)
            rest = new.stop
        segment = merge_durations(
            segment, instance.duration[node, routes.visits[r, rest].node], duration_from(routes, r, rest)
        )
        total += lateness(instance, r, segment)
        if r == new.route or total >= enough:
            break
    return total


@inline
def _walk(
    instance: Instance,
    routes: Routes,
    segment: DurationSegment,
    node: int,
    subsequence: Subsequence,
    enough: float,
) -> tuple[DurationSegment, int]:
    for step in range(subsequence.stop - subsequence.start):
        position = subsequence.stop - 1 - step if subsequence.backwards else subsequence.start + step
        last, node = node, routes.visits[subsequence.route, position].node
        segment = merge_durations(segment, instance.duration[last, node], stop_duration(instance, node))
        if segment.warp >= enough:
            break
    return segment, node


@inline
def _head(visits: np.ndarray, subsequence: Subsequence) -> Totals:
    visit = visits[subsequence.route, subsequence.start - 1]
    return Totals(visit.node, subsequence.start - 1, load_to(visit), visit.service)


@inline
def _extend(distance: np.ndarray, visits: np.ndarray, totals: Totals, subsequence: Subsequence) -> Totals:
    r, start, stop, backwards = subsequence
    if start == stop:
        return totals
    before, low, high = visits[r, start - 1], visits[r, start], visits[r, stop - 1]
    if backwards:
        entry, last, length = high.node, low.node, high.back_length - low.back_length
        moment = high.load * length - (high.back_moment - low.back_moment)
    else:
        entry, last, length = low.node, high.node, high.length - low.length
        moment = high.moment - low.moment - before.load * length
    load = merge_loads(
        totals.load, distance[totals.node, entry], pickup_load(length, high.load - before.load, moment)
    )
    return Totals(last, totals.size + stop - start, load, totals.service + (high.service - before.service))


@inline
def _finish(instance: Instance, routes: Routes, totals: Totals, subsequence: Subsequence) -> float:
    """The cost of the route that goes on from `totals` with all that follows the subsequence."""
    r = subsequence.route
    rest = Subsequence(r, subsequence.stop, routes.route[r].size + 2, False)
    _, size, load, service = _extend(instance.distance, routes.visits, totals, rest)
    if size == 1:
        return routes.penalty[COUNT] * instance.use_all_vehicles
    return (
        energy_of(instance, r, load)
        + routes.penalty[LOAD] * overload(instance, r, load.pickup)
        + routes.penalty[LENGTH] * overlength(instance, load.length, service)
    )


price = either(_price_by_totals, _price_by_evaluator)
adds_overload = either(_overloads_by_totals, _never_known)
