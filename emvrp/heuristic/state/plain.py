"""The driving and the load of a plain route, as running totals. It only collects: a delivery is searched backwards."""

import numpy as np

from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.routes import COUNT, LENGTH, LOAD, Routes
from emvrp.heuristic.state.segments import LoadSegment, merge_loads, pickup_load
from emvrp.jit import inline


@inline
def tally_forwards(instance: Instance, routes: Routes, row: int, r: int, head: int) -> None:
    """Set the totals and the places after the first `head` nodes, and the route's energy and excesses."""
    visits, size = routes.visits, routes.route[r].size
    visits[r, size + 1].node = 0
    last = visits[r, head]
    load, service = load_to(last), last.service
    back = pickup_load(last.back_length, last.load, last.back_moment)
    for position in range(head + 1, size + 2):
        before, visit = visits[r, position - 1], visits[r, position]
        node = visit.node
        stop = pickup_load(0.0, instance.nodes[node].demand, 0.0)
        before.leg = leg = instance.distance[before.node, node]
        back = merge_loads(
            pickup_load(back.length, load.pickup, back.moment), instance.inbound[before.node, node], stop
        )
        load = merge_loads(load, leg, stop)
        visit.length, visit.load, visit.moment = load.length, load.pickup, load.moment
        visit.back_length, visit.back_moment = back.length, back.moment
        visit.service = service = service + instance.nodes[node].service
        routes.place[node].route, routes.place[node].position = r, position
    routes.excess[r, LOAD] = overload(instance, r, load.pickup)
    routes.excess[r, LENGTH] = overlength(instance, load.length, service)
    routes.excess[r, COUNT] = 0
    routes.route[r].energy = energy_of(instance, r, load)


@inline
def tally_backwards(instance: Instance, routes: Routes, r: int) -> None:
    """Any segment is the difference of two running totals, so there is nothing to store."""


@inline
def has_room(instance: Instance, routes: Routes, customer: int, r: int) -> bool:
    """Whether the customer fits at the end of route r, time aside."""
    last, stop = routes.visits[r, routes.route[r].size], instance.nodes[customer]
    length = last.length + instance.distance[last.node, customer] + instance.inbound[0, customer]
    return not (
        overload(instance, r, last.load + stop.demand)
        or overlength(instance, length, last.service + stop.service)
    )


@inline
def load_to(visit: np.record) -> LoadSegment:
    return pickup_load(visit.length, visit.load, visit.moment)


@inline
def energy_of(instance: Instance, r: int, load: LoadSegment) -> float:
    """What vehicle r spends on a whole route."""
    vehicle, moment = instance.vehicles[r], load.moment
    if instance.reversible:
        moment = min(moment, load.pickup * load.length - moment)
    return vehicle.fixed + vehicle.empty * load.length + vehicle.per_load * moment


@inline
def priced_backwards(instance: Instance, routes: Routes, r: int) -> bool:
    end = routes.visits[r, routes.route[r].size + 1]
    return instance.reversible and 2 * end.moment > end.load * end.length


@inline
def overload(instance: Instance, r: int, load: float) -> float:
    return max(load - instance.vehicles[r].capacity, 0.0)


@inline
def overlength(instance: Instance, length: float, service: float) -> float:
    return max(length + service - instance.max_length, 0.0)
