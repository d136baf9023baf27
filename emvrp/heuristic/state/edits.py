"""Changing routes, and taking the changes back."""

from emvrp.heuristic.state.evaluator import evaluate
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.routes import UNROUTED, Routes
from emvrp.jit import helper, inline, unsigned


@inline
def refresh(instance: Instance, routes: Routes, r: int, head: int, tail: int) -> None:
    """Bring route r up to date, after its size and its nodes were set, all but the first `head` and the last `tail`."""
    r, head = unsigned(r), unsigned(head)
    route, state = routes.route[r], routes.state[0]
    evaluate(instance, routes, r, head, tail)
    route.head, route.tail = min(route.head, head), min(route.tail, tail)
    route.changed = state.clock = state.clock + 1
    if route.size and r + instance.types >= state.top:
        state.top = min(r + instance.types + 1, len(instance.vehicles))


@inline
def lower_top(instance: Instance, routes: Routes) -> None:
    """Bring `top` back down, since every loop over the routes runs up to it, and each try of an idle one raises it."""
    state = routes.state[0]
    driven = state.top
    while driven and not routes.route[driven - 1].size and not instance.use_all_vehicles:
        driven -= 1
    state.top = min(driven + instance.types, state.top)


@inline
def edit(routes: Routes, r: int) -> None:
    """Call before changing route r, so that `roll_back` can restore it."""
    route, state = routes.route[r], routes.state[0]
    if route.saved:
        return
    route.saved, route.head, route.tail = route.size + 1, route.size, route.size
    for position in range(1, route.size + 1):
        routes.backup[r, position] = routes.visits[r, position].node
    routes.edited[state.edited] = r
    state.edited += 1
    state.cost_before += route.cost
    state.violation_before += route.violation


@inline
def put(routes: Routes, row: int, position: int, nodes: tuple[int, int, int]) -> None:
    """Write those of the nodes that are not 0 into the row, without evaluating it."""
    visits, count = routes.visits, (nodes[0] > 0) + (nodes[1] > 0) + (nodes[2] > 0)
    for source in range(routes.route[row].size, unsigned(position - 1), -1):
        visits[row, source + count].node = visits[row, source].node
    routes.route[row].size += count
    for node in nodes:
        if node:
            visits[row, position].node = node
            position += 1


@inline
def insert(instance: Instance, routes: Routes, r: int, position: int, nodes: tuple[int, int, int]) -> None:
    """Insert those of the nodes that are not 0."""
    edit(routes, r)
    tail = routes.route[r].size + 1 - position
    put(routes, r, position, nodes)
    refresh(instance, routes, r, position - 1, tail)


@inline
def cost_change(routes: Routes) -> float:
    """How much the edits since the last commit have added to the cost."""
    cost = 0.0
    for index in range(routes.state[0].edited):
        cost += routes.route[routes.edited[index]].cost
    return cost - routes.state[0].cost_before


@inline
def violation_change(routes: Routes) -> float:
    violation = 0.0
    for index in range(routes.state[0].edited):
        violation += routes.route[routes.edited[index]].violation
    return violation - routes.state[0].violation_before


@inline
def commit(routes: Routes) -> None:
    state = routes.state[0]
    for index in range(state.edited):
        routes.route[routes.edited[index]].saved = 0
    state.edited, state.cost_before, state.violation_before = 0, 0.0, 0.0


@helper
def roll_back(instance: Instance, routes: Routes) -> None:
    edited = routes.edited[: routes.state[0].edited]
    if instance.optional:
        # Some of the customers that are routed now may not have been before.
        for r in edited:
            for position in range(1, routes.route[r].size + 1):
                routes.place[routes.visits[r, position].node].route = UNROUTED
    for r in edited:
        route = routes.route[r]
        route.size = route.saved - 1
        for position in range(1, route.size + 1):
            routes.visits[r, position].node = routes.backup[r, position]
        refresh(instance, routes, r, route.head, route.tail)
    commit(routes)
