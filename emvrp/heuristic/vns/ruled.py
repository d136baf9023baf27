"""What moves and insertions cost under rules.

Joins rule out most spots in O(1). Whatever they cannot price is drafted, and priced like any route.
"""

import numpy as np

from emvrp.heuristic.state.edits import commit, edit, insert, put
from emvrp.heuristic.state.haul import Haul, join_hauls, stop_haul
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.routes import COUNT, LENGTH, LOAD, TIME, Routes, is_customer
from emvrp.heuristic.state.ruled import (
    FIRM,
    FROM,
    UP_TO,
    draft_cost,
    get_haul,
    node_haul,
    overlength,
    overload,
)
from emvrp.heuristic.state.timing import get_span, lateness
from emvrp.heuristic.vns.moves import Move, lay_out
from emvrp.heuristic.vns.spot import Spot, beats, next_short_detour, span_with
from emvrp.jit import helper, inline


@inline
def price(instance: Instance, routes: Routes, move: Move, ceiling: float) -> float:
    """The change in cost. There must be no edits since the last commit."""
    first, second = move
    draft, change = len(instance.vehicles), 0.0
    edit(routes, first.route)
    edit(routes, second.route)
    for old, new in ((first, second), (second, first)):
        for position in range(1, old.start):
            routes.visits[draft, position].node = routes.backup[old.route, position]
        lay_out(routes, draft, old, new)
        change += draft_cost(instance, routes, old.route) - routes.route[old.route].cost
        if old.route == new.route:
            break
    commit(routes)
    return change


@inline
def least_change(instance: Instance, customer: int) -> float:
    """The least that serving a customer can add to the cost, where no detour is a short cut."""
    return -instance.nodes[customer].reward


@inline
def best_spot(
    instance: Instance, routes: Routes, customer: int, r: int, step: int, best: Spot, thorough: bool
) -> Spot:
    """The cheapest of `best` and every `step`th position of route r. Its change leaves out the reward."""
    rules, route, duty = instance.rules, routes.route[r], instance.rules.duties[r]
    reloads = route.size > 0 and route.trips < duty.trips
    surcharge = _surcharge(instance, routes, customer, r)
    least = surcharge
    if route.trips == 1 and not reloads:
        delivery = get_haul(routes, r, 1, 0, FROM).delivery + rules.delivered[customer, 0]
        pickup = get_haul(routes, r, route.size, 0, UP_TO).pickup + rules.collected[customer, 0]
        excess = overload(instance, r, 0, stop_haul(delivery, pickup)) - routes.excess[r, LOAD]
        least += routes.penalty[LOAD] * max(excess, 0.0)
    drafted = duty.max_use < np.inf or rules.releases[customer] > 0 or rules.ranks[customer] > 0
    # On hills a detour may save energy, and a reload or a delivery may mend a fault.
    if thorough or (duty.base and least < best.change):
        least = -np.inf
    elif reloads or rules.any_barred:
        least -= route.cost - route.energy
    rate = instance.vehicles[r].empty
    visits, into, out_of = routes.visits[r], instance.inbound[customer], instance.distance[customer]
    after = -step
    while least < best.change:
        after = next_short_detour(visits, route.size, into, out_of, after, step, rate, best.change - least)
        if after > route.size:
            break
        change = surcharge + _driving(instance, routes, customer, r, after)
        if change < best.change and instance.timed:
            change += _delay(instance, routes, customer, r, after)
        if reloads and (thorough or change < best.change + route.cost - route.energy):
            best = _with_reload(instance, routes, customer, r, after, best)
        if change < best.change:
            change += _stowage(instance, routes, customer, r, after)
        if change < best.change and drafted:
            change = _drafted(instance, routes, customer, Spot(change, r, after + 1, 0, 0))
        if beats(routes, change, best):
            best = Spot(change, r, after + 1, 0, 0)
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
            best = Spot(-1e-9 * abs(route.cost), r, 0, 0, 0)
            for after in range(1, route.size):
                best = _with_reload(instance, routes, 0, r, after, best)
            if not best.position:
                break
            insert(instance, routes, r, best.position, (best.before, 0, 0))


@inline
def _surcharge(instance: Instance, routes: Routes, customer: int, r: int) -> float:
    """What the customer adds to route r wherever it goes."""
    rules, route, vehicle = instance.rules, routes.route[r], instance.vehicles[r]
    stops = route.size - (route.trips - 1)
    faults = FIRM * (not rules.allowed[vehicle.type, customer]) + (stops + 1 > rules.duties[r].max_stops)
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
        change += routes.penalty[COUNT] * FIRM * faults
    return change


@inline
def _delay(instance: Instance, routes: Routes, customer: int, r: int, after: int) -> float:
    """The lateness and the wages, if the customer's load is released in time."""
    day = span_with(instance, routes, customer, r, after)
    size = routes.route[r].size
    shift = get_span(routes.heads, r, size + 1).duration if size else 0.0
    later = lateness(day, instance.vehicles[r].max_shift) - routes.excess[r, TIME]
    return routes.penalty[TIME] * later + instance.rules.duties[r].wage * (day.duration - shift)


@inline
def _stowage(instance: Instance, routes: Routes, customer: int, r: int, after: int) -> float:
    """The penalties for load and length."""
    route, visit, onward = routes.route[r], routes.visits[r, after], routes.visits[r, after + 1].node
    heavier = 0.0
    for kind in range(routes.hauls.shape[2]):
        old, new = _trips(instance, routes, customer, r, after, kind)
        heavier += overload(instance, r, kind, new) - overload(instance, r, kind, old)
    detour = instance.inbound[customer, visit.node] + instance.distance[customer, onward] - visit.leg
    longer = overlength(instance, r, route.length + detour, route.service + instance.nodes[customer].service)
    if route.size:
        longer -= overlength(instance, r, route.length, route.service)
    return routes.penalty[LOAD] * heavier + routes.penalty[LENGTH] * longer


@inline
def _trips(
    instance: Instance, routes: Routes, customer: int, r: int, after: int, kind: int
) -> tuple[Haul, Haul]:
    """The trip that the customer would join, without it and with it."""
    rules, slope = instance.rules, instance.rules.duties[r].slope
    visit, onward = routes.visits[r, after], routes.visits[r, after + 1].node
    head, tail = get_haul(routes, r, after, kind, UP_TO), get_haul(routes, r, after + 1, kind, FROM)
    joined = join_hauls(head, rules.inbound[slope, customer, visit.node], node_haul(instance, customer, kind))
    return join_hauls(head, visit.slope, tail), join_hauls(
        joined, rules.tables[slope, customer, onward], tail
    )


@helper
def _with_reload(instance: Instance, routes: Routes, customer: int, r: int, after: int, best: Spot) -> Spot:
    """The cheapest of `best`, and the customer with a new reload before or after it. 0 stands for no customer."""
    route, vehicle = routes.route[r], instance.vehicles[r]
    may_lead = is_customer(instance, routes.visits[r, after].node)
    may_follow = is_customer(instance, routes.visits[r, after + 1].node)
    if not customer:
        may_lead, may_follow = may_lead and may_follow, False
    for depot in range(instance.customers + 1, len(instance.nodes)):
        for before, behind in ((depot, 0), (0, depot)):
            if instance.rules.allowed[vehicle.type, depot] and (may_lead if before else may_follow):
                spot = Spot(0.0, r, after + 1, before, behind)
                # At best, the reload mends every fault of the route.
                if _split_energy(instance, routes, customer, spot) < best.change + route.cost - route.energy:
                    change = _drafted(instance, routes, customer, spot)
                    if change < best.change:
                        best = Spot(change, r, after + 1, before, behind)
    return best


@inline
def _split_energy(instance: Instance, routes: Routes, customer: int, spot: Spot) -> float:
    """The energy that driving to the spot's nodes adds, as a trip ends among them and another begins."""
    rules, r, after = instance.rules, spot.route, spot.position - 1
    duty, vehicle, visit = rules.duties[r], instance.vehicles[r], routes.visits[r, after]
    haul, tail = get_haul(routes, r, after, 0, UP_TO), get_haul(routes, r, after + 1, 0, FROM)
    at, base, moment = visit.node, -visit.base, -join_hauls(haul, visit.slope, tail).moment
    for node in (spot.before, customer, spot.after):
        if node:
            base += rules.tables[duty.base, at, node]
            haul, at = (
                join_hauls(haul, rules.tables[duty.slope, at, node], node_haul(instance, node, 0)),
                node,
            )
            if node != customer:
                moment, haul = moment + haul.moment, stop_haul(0.0, 0.0)
    onward = routes.visits[r, after + 1].node
    base += rules.tables[duty.base, at, onward]
    moment += join_hauls(haul, rules.tables[duty.slope, at, onward], tail).moment
    return vehicle.empty * base + vehicle.per_load * moment


@helper
def _drafted(instance: Instance, routes: Routes, customer: int, spot: Spot) -> float:
    """The spot's exact change."""
    draft, r = len(instance.vehicles), spot.route
    routes.route[draft].size = routes.route[r].size
    for position in range(1, routes.route[r].size + 1):
        routes.visits[draft, position].node = routes.visits[r, position].node
    put(routes, draft, spot.position, (spot.before, customer, spot.after))
    return draft_cost(instance, routes, r) - routes.route[r].cost + instance.nodes[customer].reward
