"""Greedy reinsertion of waiting customers, each at its cheapest spot."""

import numpy as np

from emvrp.heuristic.state.edits import commit, cost_change, insert
from emvrp.heuristic.state.instance import Instance, either
from emvrp.heuristic.state.rng import uniform
from emvrp.heuristic.state.routes import UNROUTED, Routes, is_first_idle
from emvrp.heuristic.vns import plain, ruled
from emvrp.heuristic.vns.spot import Spot
from emvrp.jit import helper, inline, kernel, unsigned

_THOROUGH = 20  # one reinsertion in this many, or in as many as there are customers, tries every spot
_WIDE, _FEW_ROUTES = 0.1, 5  # the share that also tries distant routes: all, where there are so few
NEARBY = 8  # a route is near a customer if it serves one of this many neighbours
_EAGER = 0.3  # the share of reinsertions that overrate rewards, as a group may pay where no one of it does
_MOST_EAGERNESS = 6.0
# The shares of reinsertions that take customers at random, and the heaviest first. The rest take the farthest first,
# which gives a long route its outline before its details.
AT_RANDOM, HEAVIEST = np.cumsum([0.3, 0.23])
_RICHEST = 0.4  # where there are rewards, the share that goes by reward instead

_least_change = either(plain.least_change, ruled.least_change)
_best_spot = either(plain.best_spot, ruled.best_spot)
_add_reloads = either(plain.add_reloads, ruled.add_reloads)


@kernel
def complete(instance: Instance, routes: Routes, waiting: np.ndarray) -> None:
    """Route every unrouted customer that is required, or worth it."""
    count = 0
    for customer in range(1, instance.customers + 1):
        if routes.place[customer].route == UNROUTED:
            waiting[count].node = customer
            count += 1
    reinsert(instance, routes, waiting, count, np.inf)
    commit(routes)


@helper
def reinsert(instance: Instance, routes: Routes, waiting: np.ndarray, count: int, allowance: float) -> bool:
    """Route the first `count` waiting customers. Give up once the edits must cost more than `allowance`."""
    # The short cuts below trust the triangle inequality, which a matrix may break, so some calls take none.
    thorough = instance.use_all_vehicles or uniform(routes.stream) * max(instance.customers, _THOROUGH) < 1
    wide = thorough or allowance == np.inf or looks_wide(instance, routes.stream)
    eagerness = 1.0
    if instance.optional and uniform(routes.stream) < _EAGER:
        eagerness = _MOST_EAGERNESS ** uniform(routes.stream)
    _sort(instance, routes, waiting, count)
    _add_reloads(instance, routes, True)
    unavoidable, first = 0.0, 0 if wide else first_idle(routes)
    for index in range(count):
        unavoidable += _least_change(instance, waiting[index].node)
    for index in range(count):
        customer = unsigned(waiting[index].node)
        node = instance.nodes[customer]
        unavoidable -= _least_change(instance, customer)
        slack = np.inf if thorough else allowance - cost_change(routes) - unavoidable
        ceiling = min(slack + node.reward, eagerness * node.reward) if node.optional else slack
        spot = _cheapest_spot(instance, routes, customer, ceiling, first, wide, thorough)
        if spot.route != UNROUTED:
            insert(instance, routes, unsigned(spot.route), spot.position, (spot.before, customer, spot.after))
        elif not node.optional or slack <= 0:
            return False
    _add_reloads(instance, routes, False)
    return cost_change(routes) < allowance


@inline
def looks_wide(instance: Instance, stream: np.ndarray) -> bool:
    return uniform(stream) < max(_WIDE, _FEW_ROUTES / len(instance.vehicles))


@inline
def _sort(instance: Instance, routes: Routes, waiting: np.ndarray, count: int) -> None:
    by_reward = instance.optional and uniform(routes.stream) < _RICHEST
    rule = uniform(routes.stream)
    for index in range(count):
        node = waiting[index].node
        record = instance.nodes[node]
        if by_reward:
            urgency = record.reward / (1 + record.demand) ** rule if record.optional else np.inf
        elif rule < AT_RANDOM:
            urgency = uniform(routes.stream)
        elif rule < HEAVIEST:
            urgency = record.demand
        else:
            urgency = instance.distance[0, node]
        while index and waiting[index - 1].urgency < urgency:
            waiting[index].node, waiting[index].urgency = waiting[index - 1].node, waiting[index - 1].urgency
            index -= 1
        waiting[index].node, waiting[index].urgency = node, urgency


@inline
def _cheapest_spot(
    instance: Instance, routes: Routes, customer: int, ceiling: float, first: int, wide: bool, thorough: bool
) -> Spot:
    """The spot that adds the least cost. It has no route if all add `ceiling` or more.

    Of the routes below `first`, only those that are edited or near are tried.
    """
    state, count = routes.state[0], 0
    routes.seen[UNROUTED] = state.looks = state.looks + 1
    # Edited routes go first: they have room, and their prices rule out most of the others unseen.
    for index in range(state.edited):
        count = _list(routes, routes.edited[index], count)
    for index in range(min(NEARBY, instance.neighbours.shape[1])):
        count = _list(routes, routes.place[instance.neighbours[customer, index]].route, count)
    near, idle = count, 0
    for r in range(first, state.top):
        if routes.route[r].size:
            if wide:
                count = _list(routes, r, count)
        elif is_first_idle(instance, routes, r):
            count, idle = _list(routes, r, count), idle + 1
            if idle == instance.types and not wide:
                break
    best = Spot(ceiling, UNROUTED, 0, 0, 0)
    for index in range(count):
        r = unsigned(routes.listed[index])
        # A distant route is tried only at its two ends, whose long arcs may pass close by.
        step = 1 if thorough or index < near else max(routes.route[r].size, 1)
        best = _best_spot(instance, routes, customer, r, step, best, thorough)
    return best


@inline
def _list(routes: Routes, r: int, count: int) -> int:
    """Add route r to the `count` that are listed, unless it is among them, and return the new count."""
    # A branch here could not be predicted, and would cost more than the idle writes.
    new = routes.seen[r] != routes.state[0].looks
    routes.seen[r], routes.listed[count] = routes.state[0].looks, r
    return count + new


@inline
def first_idle(routes: Routes) -> int:
    r = 0
    while r < routes.state[0].top and routes.route[r].size:
        r += 1
    return r
