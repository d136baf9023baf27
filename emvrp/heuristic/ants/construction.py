"""Ants build routes one customer at a time (the paper's Algorithm 2).

Segments tell an ant which customers fit, and the evaluator confirms its choice under every rule.
"""

from typing import NamedTuple

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.ants.pheromones import DEPART, ONWARD, Attractiveness
from emvrp.heuristic.lns.recreate import complete
from emvrp.heuristic.state import plain, ruled
from emvrp.heuristic.state.edits import commit, insert, roll_back
from emvrp.heuristic.state.instance import Instance, either
from emvrp.heuristic.state.rng import uniform
from emvrp.heuristic.state.routes import UNROUTED, Routes, total_cost
from emvrp.heuristic.state.rules import Rules
from emvrp.heuristic.state.schedule import duration_with, is_open_after, lateness
from emvrp.heuristic.state.snapshot import blank, restore, save
from emvrp.heuristic.worker import Worker
from emvrp.jit import helper, inline, kernel

_has_room = either(plain.has_room, ruled.has_room)


class AntPlans(NamedTuple):
    """What each ant found."""

    costs: np.ndarray
    snapshots: np.ndarray


def send_ants(worker: Worker, arcs: Attractiveness, starts: np.ndarray) -> AntPlans:
    """One ant for each first customer, or for each 0, which lets it choose."""
    instance, routes = worker.instance, worker.routes
    plans = AntPlans(np.zeros(len(starts)), np.tile(blank(instance), (len(starts), 1)))
    _build_plans(instance, routes, arcs, starts, plans)
    # The authors discard a plan that runs out of vehicles. Here the customers left over are forced in.
    # That is done from Python, so that the insertion is not compiled a second time for the ants.
    for ant in np.flatnonzero(plans.costs == np.inf):
        restore(instance, routes, plans.snapshots[ant])
        plans.costs[ant] = complete(instance, routes, worker.annealer.waiting)
        save(instance, routes, plans.snapshots[ant])
    return plans


@kernel
def _build_plans(
    instance: Instance, routes: Routes, arcs: Attractiveness, starts: np.ndarray, plans: AntPlans
) -> None:
    """A plan that lacks a customer costs inf."""
    for ant in range(len(starts)):
        restore(instance, routes, plans.snapshots[ant])
        left = instance.customers
        for r in range(len(instance.vehicles)):
            if left:
                left -= _build_route(instance, routes, arcs, r, 0 if r else starts[ant])
        plans.costs[ant] = np.inf if left else total_cost(routes)
        save(instance, routes, plans.snapshots[ant])


@inline
def _build_route(instance: Instance, routes: Routes, arcs: Attractiveness, r: int, start: int) -> int:
    """Fill vehicle r, trip after trip, and return how many customers it took."""
    taken = depot = refusals = 0
    while refusals < params.ANT_TRIES:
        customer, start = start or _choose_first(instance, instance.rules, routes, arcs, r), 0
        if not customer:
            break
        if not _append(instance, routes, r, depot, customer):
            refusals += 1
            continue
        while customer:
            taken += 1
            customer = _choose_next(instance, routes, arcs, r, customer)
            if customer and not _append(instance, routes, r, 0, customer):
                break
        depot = _next_reload(instance, instance.rules, routes, r)
        if not depot:
            break
    return taken


@helper
def _append(instance: Instance, routes: Routes, r: int, depot: int, customer: int) -> bool:
    """Serve the customer last, after a reload at `depot` if that is not 0, unless the route would break a rule."""
    insert(instance, routes, r, routes.route[r].size + 1, (depot, customer, 0))
    if routes.route[r].violation:
        roll_back(instance, routes)
        routes.place[customer].route = UNROUTED
        return False
    commit(routes)
    return True


@inline
def _fits(instance: Instance, routes: Routes, customer: int, r: int) -> bool:
    """Whether the customer could follow the last one of route r. An optional one must also pay for the arc."""
    size, stop = routes.route[r].size, instance.nodes[customer]
    arc = instance.distance[routes.visits[r, size].node, customer]
    if (stop.optional and stop.reward < instance.vehicles[r].empty * arc) or not _has_room(
        instance, routes, customer, r
    ):
        return False
    return not (instance.timed and lateness(instance, r, duration_with(instance, routes, customer, r, size)))


@inline
def _choose_next(instance: Instance, routes: Routes, arcs: Attractiveness, r: int, last: int) -> int:
    """The best neighbour that fits, or one by roulette. Failing those, the closest customer that fits, or 0."""
    chosen, total, top = 0, 0.0, 0.0
    exploit = uniform(routes.stream) < arcs.exploitation
    for arc in range(ONWARD, arcs.heads.shape[1]):
        if arcs.rest[last, arc] < (top if exploit else params.NEGLIGIBLE_WEIGHT * total):
            break
        head, weight = arcs.heads[last, arc], arcs.weights[last, arc]
        if routes.place[head].route == UNROUTED and _fits(instance, routes, head, r):
            total += weight
            if _takes_over(routes, exploit, weight, top, total):
                chosen, top = head, weight
    if chosen or arcs.heads.shape[1] - ONWARD == instance.customers - 1:
        return chosen
    for customer in range(1, instance.customers + 1):
        closer = not chosen or instance.distance[last, customer] < instance.distance[last, chosen]
        if closer and routes.place[customer].route == UNROUTED and _fits(instance, routes, customer, r):
            chosen = customer
    return chosen


@inline
def _choose_first(instance: Instance, rules: Rules, routes: Routes, arcs: Attractiveness, r: int) -> int:
    """The first customer of vehicle r's next trip, or 0."""
    chosen, total, top = 0, 0.0, 0.0
    exploit = uniform(routes.stream) < arcs.exploitation
    for customer in range(1, instance.customers + 1):
        if routes.place[customer].route != UNROUTED:
            continue
        if not routes.route[r].size and not _fits(instance, routes, customer, r):
            continue
        weight = arcs.weights[customer, DEPART]
        if rules is not None:
            missed = (
                instance.timed and routes.route[r].size and not is_open_after(instance, routes, customer, r)
            )
            if missed or not rules.allowed[instance.vehicles[r].type, customer]:
                continue
            # The weight is that of the arc from the closest depot.
            closest, own = instance.distance[0, customer], instance.distance[rules.duties[r].start, customer]
            weight *= (closest / own) ** arcs.distance_exponent if own > closest else 1.0
        total += weight
        if _takes_over(routes, exploit, weight, top, total):
            chosen, top = customer, weight
    return chosen


@inline
def _takes_over(routes: Routes, exploit: bool, weight: float, top: float, total: float) -> bool:
    """One pass draws the roulette: each candidate takes over with its share of the weight read so far."""
    return weight >= top if exploit else uniform(routes.stream) * total <= weight


@inline
def _next_reload(instance: Instance, rules: Rules, routes: Routes, r: int) -> int:
    """The closest depot at which vehicle r may reload, or 0 if it has no trip left."""
    if rules is None:
        return 0
    chosen, away = 0, instance.distance[routes.visits[r, routes.route[r].size].node]
    for depot in range(instance.customers + 1, len(instance.nodes)):
        if rules.allowed[instance.vehicles[r].type, depot] and (not chosen or away[depot] < away[chosen]):
            chosen = depot
    return chosen if routes.route[r].trips < rules.duties[r].trips else 0
