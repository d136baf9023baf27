"""What moves and insertions cost in a plain problem, in O(1) from the routes' running totals."""

from typing import NamedTuple

import numpy as np

from emvrp.heuristic.state.haul import Haul, join_hauls, pickup_haul
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.plain import energy_of, haul_to, overlength, overload
from emvrp.heuristic.state.routes import COUNT, LENGTH, LOAD, TIME, Routes, tail_span
from emvrp.heuristic.state.timing import Span, get_span, join_spans, lateness, visit_span
from emvrp.heuristic.vns.moves import Move, Stretch
from emvrp.heuristic.vns.spot import Spot, beats, next_short_detour, span_with
from emvrp.jit import helper, inline


class Totals(NamedTuple):
    """A route so far, ending at `node`."""

    node: int
    size: int
    haul: Haul
    service: float


@inline
def adds_overload(instance: Instance, routes: Routes, move: Move) -> bool:
    """A test that is much quicker than pricing, and rules out most moves between full routes."""
    (r, a, b, _), (s, c, d, _) = move
    visits = routes.visits
    shift = visits[r, b - 1].load - visits[r, a - 1].load - (visits[s, d - 1].load - visits[s, c - 1].load)
    excess = overload(instance, r, visits[r, routes.route[r].size].load - shift)
    excess += overload(instance, s, visits[s, routes.route[s].size].load + shift)
    return r != s and excess > routes.excess[r, LOAD] + routes.excess[s, LOAD]


@inline
def price(instance: Instance, routes: Routes, move: Move, ceiling: float) -> float:
    """The change in cost. Where that is `ceiling` or more, the figure may be anything from `ceiling` up."""
    first, second = move
    visits = routes.visits
    totals = _extend(instance.distance, visits, _head(visits, first), second)
    change = -routes.route[first.route].cost
    if first.route == second.route:
        totals = _extend(
            instance.distance, visits, totals, Stretch(first.route, first.stop, second.start, False)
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
    """Spans cannot be subtracted, so the stretches that move are walked: until the lateness is `enough`."""
    first, second = move
    total = 0.0
    for old, new in ((first, second), (second, first)):
        r, rest = old.route, old.stop
        span, node = get_span(routes.heads, r, old.start - 1), routes.visits[r, old.start - 1].node
        span, node = _walk(instance, routes, span, node, new, enough)
        if r == new.route:
            span, node = _walk(instance, routes, span, node, Stretch(r, old.stop, new.start, False), enough)
            span, node = _walk(instance, routes, span, node, old, enough)
            rest = new.stop
        span = join_spans(
            span, instance.duration[node, routes.visits[r, rest].node], tail_span(routes, r, rest)
        )
        total += lateness(span, instance.vehicles[r].max_shift)
        if r == new.route or total >= enough:
            break
    return total


@inline
def _walk(
    instance: Instance, routes: Routes, span: Span, node: int, stretch: Stretch, enough: float
) -> tuple[Span, int]:
    for step in range(stretch.stop - stretch.start):
        position = stretch.stop - 1 - step if stretch.backwards else stretch.start + step
        last, node = node, routes.visits[stretch.route, position].node
        span = join_spans(span, instance.duration[last, node], visit_span(instance, node))
        if span.warp >= enough:
            break
    return span, node


@inline
def _head(visits: np.ndarray, stretch: Stretch) -> Totals:
    visit = visits[stretch.route, stretch.start - 1]
    return Totals(visit.node, stretch.start - 1, haul_to(visit), visit.service)


@inline
def _extend(distance: np.ndarray, visits: np.ndarray, totals: Totals, stretch: Stretch) -> Totals:
    r, start, stop, backwards = stretch
    if start == stop:
        return totals
    before, low, high = visits[r, start - 1], visits[r, start], visits[r, stop - 1]
    if backwards:
        entry, last, length = high.node, low.node, high.back_length - low.back_length
        moment = high.load * length - (high.back_moment - low.back_moment)
    else:
        entry, last, length = low.node, high.node, high.length - low.length
        moment = high.moment - low.moment - before.load * length
    haul = join_hauls(
        totals.haul, distance[totals.node, entry], pickup_haul(length, high.load - before.load, moment)
    )
    return Totals(last, totals.size + stop - start, haul, totals.service + (high.service - before.service))


@inline
def _finish(instance: Instance, routes: Routes, totals: Totals, stretch: Stretch) -> float:
    """The cost of the route that goes on from `totals` with all that follows the stretch."""
    r = stretch.route
    rest = Stretch(r, stretch.stop, routes.route[r].size + 2, False)
    _, size, haul, service = _extend(instance.distance, routes.visits, totals, rest)
    if size == 1:
        return routes.penalty[COUNT] * instance.use_all_vehicles
    return (
        energy_of(instance, r, haul)
        + routes.penalty[LOAD] * overload(instance, r, haul.pickup)
        + routes.penalty[LENGTH] * overlength(instance, haul.length, service)
    )


@inline
def least_change(instance: Instance, customer: int) -> float:
    """The least that serving a customer can add to the cost, where no detour is a short cut."""
    return instance.vehicles[0].per_load * _least_moment(instance, customer) if instance.types == 1 else 0.0


@inline
def _least_moment(instance: Instance, customer: int) -> float:
    """That of the customer's load on its way straight to the depot."""
    return instance.nodes[customer].demand * instance.distance[customer, 0]


@inline
def best_spot(
    instance: Instance, routes: Routes, customer: int, r: int, step: int, best: Spot, thorough: bool
) -> Spot:
    """The cheapest of `best` and every `step`th position of route r."""
    demand, service = instance.nodes[customer].demand, instance.nodes[customer].service
    route = routes.route[r]
    end = routes.visits[r, route.size + 1]
    load = end.load + demand
    surcharge = routes.penalty[LOAD] * overload(instance, r, load)
    empty, least = instance.vehicles[r].empty, -np.inf
    if not thorough:
        least = surcharge - routes.penalty[LOAD] * routes.excess[r, LOAD]
        least += instance.vehicles[r].per_load * _least_moment(instance, customer)
    visits, into, out_of = routes.visits[r], instance.inbound[customer], instance.distance[customer]
    position = -step
    while least < best.change:
        position = next_short_detour(
            visits, route.size, into, out_of, position, step, empty, best.change - least
        )
        if position > route.size:
            break
        before, after = visits[position], visits[position + 1]
        # The two joins of hauls are fused by hand, which pays here.
        onward = out_of[after.node]
        detour = into[before.node] + onward - before.leg
        moment = end.moment + detour * before.load + demand * (onward + end.length - after.length)
        change = energy_of(instance, r, pickup_haul(end.length + detour, load, moment)) + (
            surcharge - route.cost
        )
        if change < best.change:
            change += routes.penalty[LENGTH] * overlength(
                instance, end.length + detour, end.service + service
            )
            if instance.timed:
                span = span_with(instance, routes, customer, r, position)
                change += routes.penalty[TIME] * lateness(span, instance.vehicles[r].max_shift)
            if beats(routes, change, best):
                best = Spot(change, r, position + 1, 0, 0)
    return best


@inline
def add_reloads(instance: Instance, routes: Routes, only_at_fault: bool) -> None:
    """A plain route is one trip."""
