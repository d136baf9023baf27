"""Greedy reinsertion of waiting customers, each at its cheapest insertion."""

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.lns import plain, ruled
from emvrp.heuristic.lns.insertion import Insertion
from emvrp.heuristic.state.edits import commit, cost_change, insert
from emvrp.heuristic.state.instance import Instance, either
from emvrp.heuristic.state.rng import uniform
from emvrp.heuristic.state.routes import UNROUTED, Routes, is_first_idle, total_cost
from emvrp.jit import helper, inline, kernel, unsigned

_least_change = either(plain.least_change, ruled.least_change)
_best_insertion = either(plain.best_insertion, ruled.best_insertion)
_add_reloads = either(plain.add_reloads, ruled.add_reloads)


@kernel
def complete(instance: Instance, routes: Routes, waiting: np.ndarray) -> float:
    """Route every unrouted customer that is required, or worth it, and return the plan's cost."""
    count = 0
    for customer in range(1, instance.customers + 1):
        if routes.place[customer].route == UNROUTED:
            waiting[count].node = customer
            count += 1
    reinsert(instance, routes, waiting, count, np.inf)
    commit(routes)
    return total_cost(routes)


@helper
def reinsert(instance: Instance, routes: Routes, waiting: np.ndarray, count: int, allowance: float) -> bool:
    """Route the first `count` waiting customers. Give up once the edits must cost more than `allowance`."""
    # The short cuts below trust the triangle inequality, which a matrix may break, so some calls take none.
    thorough = (
        instance.use_all_vehicles
        or uniform(routes.stream) * max(instance.customers, params.THOROUGH_INTERVAL) < 1
    )
    wide_share = max(params.WIDE_SHARE, params.FEW_ROUTES / len(instance.vehicles))
    wide = thorough or allowance == np.inf or uniform(routes.stream) < wide_share
    boost = 1.0  # overrating prizes lets in a group that pays, though none of its stops does alone
    if instance.optional and uniform(routes.stream) < params.PRIZE_BOOST_SHARE:
        boost = params.MOST_PRIZE_BOOST ** uniform(routes.stream)
    _sort(instance, routes, waiting, count)
    _add_reloads(instance, routes, True)
    unavoidable, first = 0.0, 0 if wide else _first_idle(routes)
    for index in range(count):
        unavoidable += _least_change(instance, waiting[index].node)
    for index in range(count):
        customer = unsigned(waiting[index].node)
        node = instance.nodes[customer]
        unavoidable -= _least_change(instance, customer)
        slack = np.inf if thorough else allowance - cost_change(routes) - unavoidable
        ceiling = min(slack + node.reward, boost * node.reward) if node.optional else slack
        insertion = _cheapest_insertion(instance, routes, customer, ceiling, first, wide, thorough)
        if insertion.route != UNROUTED:
            insert(
                instance,
                routes,
                unsigned(insertion.route),
                insertion.position,
                (insertion.before, customer, insertion.after),
            )
        elif not node.optional or slack <= 0:
            return False
    _add_reloads(instance, routes, False)
    return cost_change(routes) < allowance


@inline
def _sort(instance: Instance, routes: Routes, waiting: np.ndarray, count: int) -> None:
    """Order the waiting customers by a random rule: at random, or the heaviest, farthest or richest first."""
    by_reward = instance.optional and uniform(routes.stream) < params.RICHEST_FIRST_SHARE
    rule = uniform(routes.stream)
    for index in range(count):
        node = waiting[index].node
        record = instance.nodes[node]
        if by_reward:
            urgency = record.reward / (1 + record.demand) ** rule if record.optional else np.inf
        elif rule < params.RANDOM_ORDER_SHARE:
            urgency = uniform(routes.stream)
        elif rule < params.RANDOM_ORDER_SHARE + params.HEAVIEST_FIRST_SHARE:
            urgency = record.demand
        else:
            urgency = instance.distance[0, node]
        while index and waiting[index - 1].urgency < urgency:
            waiting[index].node, waiting[index].urgency = waiting[index - 1].node, waiting[index - 1].urgency
            index -= 1
        waiting[index].node, waiting[index].urgency = node, urgency


@inline
def _cheapest_insertion(
    instance: Instance, routes: Routes, customer: int, ceiling: float, first: int, wide: bool, thorough: bool
) -> Insertion:
    """The insertion that adds the least cost. It has no route if all add `ceiling` or more.

    Of the routes below `first`, only those that are edited or near are tried.
    """
    state, count = routes.state[0], 0
    routes.seen[UNROUTED] = state.looks = state.looks + 1
    # Edited routes go first: they have room, and their prices rule out most of the others unseen.
    for index in range(state.edited):
        count = _list(routes, routes.edited[index], count)
    for index in range(min(params.INSERTION_NEIGHBOURS, instance.neighbours.shape[1])):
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
    best = Insertion(ceiling, UNROUTED, 0, 0, 0)
    for index in range(count):
        r = unsigned(routes.listed[index])
        # A distant route is tried only at its two ends, whose long arcs may pass close by.
        step = 1 if thorough or index < near else max(routes.route[r].size, 1)
        best = _best_insertion(instance, routes, customer, r, step, best, thorough)
    return best


@inline
def _list(routes: Routes, r: int, count: int) -> int:
    """Add route r to the `count` that are listed, unless it is among them, and return the new count."""
    # A branch here could not be predicted, and would cost more than the idle writes.
    new = routes.seen[r] != routes.state[0].looks
    routes.seen[r], routes.listed[count] = routes.state[0].looks, r
    return count + new


@inline
def _first_idle(routes: Routes) -> int:
    r = 0
    while r < routes.state[0].top and routes.route[r].size:
        r += 1
    return r
