"""What an insertion costs in a plain problem, in O(1) from the route's running totals."""

import numpy as np

from emvrp.heuristic.lns.insertion import Insertion, beats, next_short_detour
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.plain import energy_of, overlength, overload
from emvrp.heuristic.state.routes import LENGTH, LOAD, TIME, Routes
from emvrp.heuristic.state.schedule import duration_with, lateness
from emvrp.heuristic.state.segments import pickup_load
from emvrp.jit import inline


@inline
def least_change(instance: Instance, customer: int) -> float:
    """The least that serving a customer can add to the cost, where no detour is a short cut."""
    return instance.vehicles[0].per_load * _least_moment(instance, customer) if instance.types == 1 else 0.0


@inline
def _least_moment(instance: Instance, customer: int) -> float:
    """That of the customer's load on its way straight to the depot."""
    return instance.nodes[customer].demand * instance.distance[customer, 0]


@inline
def best_insertion(
    instance: Instance, routes: Routes, customer: int, r: int, step: int, best: Insertion, thorough: bool
) -> Insertion:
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
        # The two merges of load segments are fused by hand, which pays here.
        onward = out_of[after.node]
        detour = into[before.node] + onward - before.leg
        moment = end.moment + detour * before.load + demand * (onward + end.length - after.length)
        change = energy_of(instance, r, pickup_load(end.length + detour, load, moment)) + (
            surcharge - route.cost
        )
        if change < best.change:
            change += routes.penalty[LENGTH] * overlength(
                instance, end.length + detour, end.service + service
            )
            if instance.timed:
                day = duration_with(instance, routes, customer, r, position)
                change += routes.penalty[TIME] * lateness(instance, r, day)
            if beats(routes, change, best):
                best = Insertion(change, r, position + 1, 0, 0)
    return best


@inline
def add_reloads(instance: Instance, routes: Routes, only_at_fault: bool) -> None:
    """A plain route is one trip."""
