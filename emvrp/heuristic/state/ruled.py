"""The driving, the loads and the rules of a route that has rules, apart from its time.

The functions read a `row` of the routes as driven by vehicle r: its own, or the candidate's.
"""

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.routes import COUNT, LENGTH, LOAD, Routes, is_customer
from emvrp.heuristic.state.segments import LoadSegment, merge_loads, stop_load
from emvrp.jit import helper, inline

UP_TO, FROM = range(2)


@helper
def tally_forwards(instance: Instance, routes: Routes, row: int, r: int, head: int) -> None:
    """Set the arcs, the load segment up to each visit, and the route's energy and excesses."""
    rules, vehicle, duty = instance.rules, instance.vehicles[r], instance.rules.duties[r]
    visits, route = routes.visits, routes.route[row]
    _drop_empty_trips(instance, routes, row)
    visits[row, 0].node, visits[row, route.size + 1].node = duty.start, duty.end
    base = length = service = rewards = 0.0
    faults = _inversions(instance, routes, row) if rules.any_rank else 0
    for position in range(route.size + 1):
        visit, node = visits[row, position], visits[row, position + 1].node
        visit.leg = rules.tables[duty.length, visit.node, node]
        visit.base = rules.tables[duty.base, visit.node, node]
        visit.slope = rules.tables[duty.slope, visit.node, node]
        base, length = base + visit.base, length + visit.leg
        service, rewards = service + instance.nodes[node].service, rewards + instance.nodes[node].reward
        faults += position < route.size and not rules.allowed[vehicle.type, node]
        faults += rules.any_barred and rules.barred[visit.node, node]
    route.length, route.service = length, service
    moment, routes.excess[row, LOAD] = _load_forwards(instance, routes, row, r)
    route.energy = vehicle.fixed + vehicle.empty * base + vehicle.per_load * moment - rewards
    routes.excess[row, LENGTH] = overlength(instance, r, length, service)
    if duty.max_use < np.inf:
        # As so much distance too many.
        beyond_battery = max(_most_used(instance, routes, row, r) - duty.max_use, 0.0)
        routes.excess[row, LENGTH] += beyond_battery / (duty.use_empty or 1.0)
    too_many = max(stop_count(routes, row) - duty.max_stops, 0) + max(route.trips - duty.trips, 0)
    routes.excess[row, COUNT] = params.HARD_RULE_WEIGHT * faults + too_many


@helper
def tally_backwards(instance: Instance, routes: Routes, r: int) -> None:
    """Set the load segment from each visit, and the customers' places."""
    visits, size = routes.visits, routes.route[r].size
    for kind in range(routes.loads.shape[2]):
        load = stop_load(0.0, 0.0)
        for position in range(size + 1, 0, -1):
            visit = visits[r, position]
            if is_customer(instance, visit.node):
                load = merge_loads(node_load(instance, visit.node, kind), visit.slope, load)
            else:
                load = stop_load(0.0, 0.0)
            _set_load(routes, r, position, kind, FROM, load)
    for position in range(1, size + 1):
        place = routes.place[visits[r, position].node]
        place.route, place.position = r, position


@inline
def has_room(instance: Instance, routes: Routes, customer: int, r: int) -> bool:
    """Whether the customer fits at the end of route r, by the rules that take O(1) and apart from time."""
    rules, route = instance.rules, routes.route[r]
    last, end = routes.visits[r, route.size], routes.visits[r, route.size + 1].node
    for kind in range(routes.loads.shape[2]):
        trip = merge_loads(
            get_load(routes, r, route.size, kind, UP_TO), 0.0, node_load(instance, customer, kind)
        )
        if overload(instance, r, kind, trip):
            return False
    length = rules.duties[r].length
    detour = rules.tables[length, last.node, customer] + rules.tables[length, customer, end] - last.leg
    return (
        rules.allowed[instance.vehicles[r].type, customer]
        and not rules.barred[last.node, customer]
        and not overlength(
            instance, r, route.length + detour, route.service + instance.nodes[customer].service
        )
    )


@inline
def stop_count(routes: Routes, row: int) -> int:
    return routes.route[row].size - (routes.route[row].trips - 1)


@inline
def node_load(instance: Instance, node: int, kind: int) -> LoadSegment:
    return stop_load(instance.rules.delivered[node, kind], instance.rules.collected[node, kind])


@inline
def get_load(routes: Routes, row: int, position: int, kind: int, side: int) -> LoadSegment:
    """At a depot it is empty: the segment up to it is the next trip's, and the one from it the last one's."""
    at = routes.loads
    return LoadSegment(
        at[row, position, kind, side, 0],
        at[row, position, kind, side, 1],
        at[row, position, kind, side, 2],
        at[row, position, kind, side, 3],
        at[row, position, kind, side, 4],
    )


@inline
def overload(instance: Instance, r: int, kind: int, trip: LoadSegment) -> float:
    return max(trip.peak - instance.rules.capacities[instance.vehicles[r].type, kind], 0.0)


@inline
def overlength(instance: Instance, r: int, length: float, service: float) -> float:
    beyond_range = length - instance.rules.duties[r].max_distance
    return max(length + service - instance.max_length, 0.0) + max(beyond_range, 0.0)


@inline
def _drop_empty_trips(instance: Instance, routes: Routes, row: int) -> None:
    """Remove the reloads that no stop follows or precedes, and count the trips."""
    visits, route = routes.visits, routes.route[row]
    size, trips, at_depot = 0, 1, True
    for position in range(1, route.size + 1):
        node = visits[row, position].node
        is_reload = not is_customer(instance, node)
        if not (is_reload and at_depot):
            size, trips, at_depot = size + 1, trips + is_reload, is_reload
            visits[row, size].node = node
    ends_on_reload = at_depot and size > 0
    route.size, route.trips = size - ends_on_reload, trips - ends_on_reload


@inline
def _load_forwards(instance: Instance, routes: Routes, row: int, r: int) -> tuple[float, float]:
    """The moment of the weight, and the overloads of all kinds."""
    visits, moment, excess = routes.visits, 0.0, 0.0
    for kind in range(routes.loads.shape[2]):
        load = stop_load(0.0, 0.0)
        for position in range(1, routes.route[row].size + 2):
            node = visits[row, position].node
            load = merge_loads(load, visits[row, position - 1].slope, node_load(instance, node, kind))
            if not is_customer(instance, node):
                moment += load.moment if kind == 0 else 0.0
                excess += overload(instance, r, kind, load)
                load = stop_load(0.0, 0.0)
            _set_load(routes, row, position, kind, UP_TO, load)
    return moment, excess


@helper
def _most_used(instance: Instance, routes: Routes, row: int, r: int) -> float:
    """The most that has been drawn at any stop. A full battery regains nothing."""
    rules, duty, visits = instance.rules, instance.rules.duties[r], routes.visits
    drawn = most = load = 0.0
    for position in range(routes.route[row].size + 1):
        node, onward = visits[row, position].node, visits[row, position + 1].node
        load += rules.collected[node, 0] - rules.delivered[node, 0]
        if not is_customer(instance, node):
            load, ahead = 0.0, position + 1
            while is_customer(instance, visits[row, ahead].node):
                load += rules.delivered[visits[row, ahead].node, 0]
                ahead += 1
        drawn += duty.use_empty * rules.tables[duty.use_base, node, onward]
        drawn = max(drawn + duty.use_per_load * rules.tables[duty.use_slope, node, onward] * load, 0.0)
        most = max(most, drawn)
    return most


@inline
def _inversions(instance: Instance, routes: Routes, row: int) -> int:
    """How many stops come after one of a higher rank."""
    count, highest = 0, 0.0
    for position in range(1, routes.route[row].size + 1):
        rank = instance.rules.ranks[routes.visits[row, position].node]
        count += 0 < rank < highest
        highest = max(highest, rank)
    return count


@inline
def _set_load(routes: Routes, row: int, position: int, kind: int, side: int, load: LoadSegment) -> None:
    for field in range(len(load)):
        routes.loads[row, position, kind, side, field] = load[field]
