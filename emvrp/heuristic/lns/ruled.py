"""What an insertion costs under rules. Segments rule out most in O(1), and the evaluator prices what they cannot."""

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.lns.insertion import Insertion, beats, next_short_detour
from emvrp.heuristic.state.edits import insert, put
from emvrp.heuristic.state.evaluator import candidate_cost
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.routes import COUNT, LENGTH, LOAD, TIME, Routes, is_customer
from emvrp.heuristic.state.ruled import FROM, UP_TO, get_load, node_load, overlength, overload, stop_count
from emvrp.heuristic.state.schedule import duration_with, lateness
from emvrp.heuristic.state.segments import LoadSegment, get_duration, merge_loads, stop_load
from emvrp.jit import helper, inline


@inline
def least_change(instance: Instance, customer: int) -> float:
    """The least that serving a customer can add to the cost, where no detour is a short cut."""
    return -instance.nodes[customer].reward


@inline
def best_insertion(
    instance: Instance, routes: Routes, customer: int, r: int, step: int, best: Insertion, thorough: bool
) -> Insertion:
    """The cheapest of `best` and every `step`th position of route r. Its change leaves out the reward."""
    rules, route, duty = instance.rules, routes.route[r], instance.rules.duties[r]
    reloads = route.size > 0 and route.trips < duty.trips
    fixed_change = _fixed_change(instance, routes, customer, r)
    least = fixed_change
    if route.trips == 1 and not reloads:
        delivery = get_load(routes, r, 1, 0, FROM).delivery + rules.delivered[customer, 0]
        pickup = get_load(routes, r, route.size, 0, UP_TO).pickup + rules.collected[customer, 0]
        excess = overload(instance, r, 0, stop_load(delivery, pickup)) - routes.excess[r, LOAD]
        least += routes.penalty[LOAD] * max(excess, 0.0)
    beyond_segments = duty.max_use < np.inf or rules.releases[customer] > 0 or rules.ranks[customer] > 0
    # On hills or by ferry a detour may save energy, and a reload or a delivery may mend a fault.
    if thorough or (duty.base != duty.length and least < best.change):
        least = -np.inf
    elif reloads or rules.any_barred:
        least -= route.cost - route.energy
    rate = instance.vehicles[r].empty
    visits = routes.visits[r]
    into, out_of = rules.inbound[duty.length, customer], rules.tables[duty.length, customer]
    after = -step
    while least < best.change:
        after = next_short_detour(visits, route.size, into, out_of, after, step, rate, best.change - least)
        if after > route.size:
            break
        change = fixed_change + _driving(instance, routes, customer, r, after)
        if change < best.change and instance.timed:
            change += _delay(instance, routes, customer, r, after)
        if reloads and (thorough or change < best.change + route.cost - route.energy):
            best = _with_reload(instance, routes, customer, r, after, best)
        if change < best.change:
            change += _excess_penalties(instance, routes, customer, r, after)
        if change < best.change and beyond_segments:
            change = _exact_change(instance, routes, customer, Insertion(change, r, after + 1, 0, 0))
        if beats(routes, change, best):
            best = Insertion(change, r, after + 1, 0, 0)
    return best


@helper
def add_reloads(instance: Instance, routes: Routes, only_at_fault: bool) -> None:
    """Split the trips of the edited routes wherever that pays, to make room or only to travel lighter."""
    for index in range(routes.state[0].edited):
        r = routes.edited[index]
        route = routes.route[r]
        while route.trips < instance.rules.duties[r].trips and (
            route.cost > route.energy or not only_at_fault
        ):
            best = Insertion(-1e-9 * abs(route.cost), r, 0, 0, 0)
            for after in range(1, route.size):
                best = _with_reload(instance, routes, 0, r, after, best)
            if not best.position:
                break
            insert(instance, routes, r, best.position, (best.before, 0, 0))


@inline
def _fixed_change(instance: Instance, routes: Routes, customer: int, r: int) -> float:
    """What the customer adds to route r wherever it goes."""
    rules, route, vehicle = instance.rules, routes.route[r], instance.vehicles[r]
    faults = params.HARD_RULE_WEIGHT * (not rules.allowed[vehicle.type, customer])
    faults += stop_count(routes, r) + 1 > rules.duties[r].max_stops
    if route.size:
        return routes.penalty[COUNT] * faults
    setting_out = vehicle.fixed + vehicle.empty * routes.visits[r, 0].base
    return setting_out + routes.penalty[COUNT] * (faults - routes.excess[r, COUNT])


@inline
def _driving(instance: Instance, routes: Routes, customer: int, r: int, after: int) -> float:
    """The detour's energy, and the penalty for any barred arc."""
    rules, duty, vehicle = instance.rules, instance.rules.duties[r], instance.vehicles[r]
    visit, onward = routes.visits[r, after], routes.visits[r, after + 1].node
    base = (
        rules.inbound[duty.base, customer, visit.node]
        + rules.tables[duty.base, customer, onward]
        - visit.base
    )
    change = vehicle.empty * base
    if vehicle.per_load:
        old, new = _trips(instance, routes, customer, r, after, 0)
        change += vehicle.per_load * (new.moment - old.moment)
    if rules.any_barred:
        faults = int(rules.barred[visit.node, customer]) + int(rules.barred[customer, onward])
        faults -= routes.route[r].size > 0 and rules.barred[visit.node, onward]
        change += routes.penalty[COUNT] * params.HARD_RULE_WEIGHT * faults
    return change


@inline
def _delay(instance: Instance, routes: Routes, customer: int, r: int, after: int) -> float:
    """The lateness and the wages, if the customer's load is released in time."""
    day = duration_with(instance, routes, customer, r, after)
    size = routes.route[r].size
    shift = get_duration(routes.heads, r, size + 1).duration if size else 0.0
    later = lateness(instance, r, day) - routes.excess[r, TIME]
    return routes.penalty[TIME] * later + instance.vehicles[r].wage * (day.duration - shift)


@inline
def _excess_penalties(instance: Instance, routes: Routes, customer: int, r: int, after: int) -> float:
    """The penalties for load and length."""
    route, visit, onward = routes.route[r], routes.visits[r, after], routes.visits[r, after + 1].node
    rules, length, heavier = instance.rules, instance.rules.duties[r].length, 0.0
    for kind in range(routes.loads.shape[2]):
        old, new = _trips(instance, routes, customer, r, after, kind)
        heavier += overload(instance, r, kind, new) - overload(instance, r, kind, old)
    detour = rules.inbound[length, customer, visit.node] + rules.tables[length, customer, onward] - visit.leg
    longer = overlength(instance, r, route.length + detour, route.service + instance.nodes[customer].service)
    if route.size:
        longer -= overlength(instance, r, route.length, route.service)
    return routes.penalty[LOAD] * heavier + routes.penalty[LENGTH] * longer


@inline
def _trips(
    instance: Instance, routes: Routes, customer: int, r: int, after: int, kind: int
) -> tuple[LoadSegment, LoadSegment]:
    """The trip that the customer would join, without it and with it."""
    rules, slope = instance.rules, instance.rules.duties[r].slope
    visit, onward = routes.visits[r, after], routes.visits[r, after + 1].node
    head, tail = get_load(routes, r, after, kind, UP_TO), get_load(routes, r, after + 1, kind, FROM)
    joined = merge_loads(
        head, rules.inbound[slope, customer, visit.node], node_load(instance, customer, kind)
    )
    return merge_loads(head, visit.slope, tail), merge_loads(
        joined, rules.tables[slope, customer, onward], tail
    )


@helper
def _with_reload(
    instance: Instance, routes: Routes, customer: int, r: int, after: int, best: Insertion
) -> Insertion:
    """The cheapest of `best`, and the customer with a new reload before or after it. 0 stands for no customer."""
    route, vehicle = routes.route[r], instance.vehicles[r]
    may_lead = is_customer(instance, routes.visits[r, after].node)
    may_follow = is_customer(instance, routes.visits[r, after + 1].node)
    if not customer:
        may_lead, may_follow = may_lead and may_follow, False
    for depot in range(instance.customers + 1, len(instance.nodes)):
        for before, behind in ((depot, 0), (0, depot)):
            if instance.rules.allowed[vehicle.type, depot] and (may_lead if before else may_follow):
                insertion = Insertion(0.0, r, after + 1, before, behind)
                # At best, the reload mends every fault of the route.
                if (
                    _split_energy(instance, routes, customer, insertion)
                    < best.change + route.cost - route.energy
                ):
                    change = _exact_change(instance, routes, customer, insertion)
                    if change < best.change:
                        best = Insertion(change, r, after + 1, before, behind)
    return best


@inline
def _split_energy(instance: Instance, routes: Routes, customer: int, insertion: Insertion) -> float:
    """The energy that driving to the insertion's nodes adds, as a trip ends among them and another begins."""
    rules, r, after = instance.rules, insertion.route, insertion.position - 1
    duty, vehicle, visit = rules.duties[r], instance.vehicles[r], routes.visits[r, after]
    load, tail = get_load(routes, r, after, 0, UP_TO), get_load(routes, r, after + 1, 0, FROM)
    at, base, moment = visit.node, -visit.base, -merge_loads(load, visit.slope, tail).moment
    for node in (insertion.before, customer, insertion.after):
        if node:
            base += rules.tables[duty.base, at, node]
            load, at = (
                merge_loads(load, rules.tables[duty.slope, at, node], node_load(instance, node, 0)),
                node,
            )
            if node != customer:
                moment, load = moment + load.moment, stop_load(0.0, 0.0)
    onward = routes.visits[r, after + 1].node
    base += rules.tables[duty.base, at, onward]
    moment += merge_loads(load, rules.tables[duty.slope, at, onward], tail).moment
    return vehicle.empty * base + vehicle.per_load * moment


@helper
def _exact_change(instance: Instance, routes: Routes, customer: int, insertion: Insertion) -> float:
    """What the evaluator makes of the route with this insertion."""
    candidate, r = len(instance.vehicles), insertion.route
    routes.route[candidate].size = routes.route[r].size
    for position in range(1, routes.route[r].size + 1):
        routes.visits[candidate, position].node = routes.visits[r, position].node
    put(routes, candidate, insertion.position, (insertion.before, customer, insertion.after))
    return candidate_cost(instance, routes, r) - routes.route[r].cost + instance.nodes[customer].reward
