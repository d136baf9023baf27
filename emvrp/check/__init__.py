"""The independent check: each route is measured into a networkx graph, which is walked for faults and totals.

It shares no code with any solver.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import networkx as nx

from emvrp.check.breaches import breaches
from emvrp.check.claims import agrees, distance_notices
from emvrp.check.graph import RouteWalk, add_route, plan_graph, walks
from emvrp.check.hills import battery_notices
from emvrp.check.measure import measure
from emvrp.check.tours import plan_of, vehicle_types
from emvrp.messages import Message, RouteNumber, Stop, joined
from emvrp.model import Fault, Plan, Problem, Route, StopId, Tour, Tours, Unserved, Verdict
from emvrp.model.result import notice_fields

__all__ = ["check", "check_tours", "drivable_route", "route_faults"]

_OPTIONAL = Message("optional", "it is optional")
_UNVISITED = Message("not-visited", "no route visits it")


def check(problem: Problem, plan: Plan) -> Verdict:
    """Measure the plan and name every fault in it."""
    types = vehicle_types(problem)
    names = dict(enumerate(plan.vehicles or [None] * len(plan.routes), 1))
    measured, strays = {}, {}
    for number, stops in enumerate(plan.routes, 1):
        tour, strays[number] = _tour(problem, stops, types.get(names[number] or "", 0))
        if tour.nodes:
            measured[number] = measure(problem, tour)
    graph, routes = plan_graph(problem, measured), list(measured.values())
    walked = walks(graph, problem)
    faults: list[Fault] = []
    for number, name in names.items():
        faults += (stray.on_route(number) for stray in strays[number])
        if number in walked:
            faults += _walk_faults(problem, number, walked[number], name)
    visits = [count for _, count in graph.in_degree]
    absent = [node for node in range(problem.depots, len(visits)) if not visits[node]]
    forgone = [problem.prizes[node] for node in absent if problem.optional[node]]
    edges = [edge for walk in walked.values() for edge in walk.edges]
    energy = math.fsum([*(edge["energy"] for edge in edges), *forgone])
    distance = math.fsum(edge["distance"] for edge in edges)
    faults += _coverage_faults(problem, graph, visits)
    faults += _fleet_faults(problem, walked.values())
    if plan.energy is not None and not agrees(plan.energy, energy):
        faults.append(
            Fault.of("energy", "the plan states an energy of {:.2f}, but it is {:.2f}", plan.energy, energy)
        )
    notices = list(battery_notices(problem, routes))
    if plan.distance is not None:
        notices += distance_notices(problem, routes, math.fsum(forgone), plan.distance)
    return Verdict(
        problem=problem,
        routes=tuple(routes),
        energy=energy,
        distance=distance,
        faults=tuple(faults),
        route_numbers=tuple(measured),
        unserved=tuple(Unserved.because(problem.ids[node], _why_absent(problem, node)) for node in absent),
        **notice_fields(*notices),
    )


def check_tours(problem: Problem, tours: Tours) -> Verdict:
    """Check a solver's routes."""
    return check(problem, plan_of(problem, tours))


def route_faults(problem: Problem, tour: Tour) -> tuple[Route, list[Fault]]:
    """One route as measured, and the rules that it breaks."""
    route, graph = measure(problem, tour), nx.MultiDiGraph()
    add_route(graph, problem, 1, route, tour.vehicle)
    return route, list(breaches(problem, walks(graph, problem)[1]))


def drivable_route(problem: Problem, tour: Tour) -> Route | None:
    """One route as measured, or None if it breaks a rule."""
    route, faults = route_faults(problem, tour)
    return None if faults else route


def _why_absent(problem: Problem, node: int) -> Message:
    return problem.source.unlocated.get(node, _OPTIONAL if problem.optional[node] else _UNVISITED)


def _tour(problem: Problem, stops: Sequence[StopId], vehicle: int) -> tuple[Tour, list[Fault]]:
    """The stops that this vehicle's route can have, and what is wrong with each of the others."""
    nodes, strays = [], []
    for stop in stops:
        node = problem.node_of.get(str(stop))
        if node is None:
            strays.append(Fault.of("unknown", "stop {!r} is not in the problem", Stop(stop)))
        elif node < problem.depots and not problem.duties[vehicle].reloads:
            strays.append(
                Fault.of(
                    "unknown",
                    "stop {!r} is the depot, in mid-route, and the vehicle makes only one trip",
                    Stop(stop),
                )
            )
        else:
            nodes.append(node)
    return Tour(tuple(nodes), vehicle), strays


def _walk_faults(problem: Problem, number: int, walk: RouteWalk, name: str | None) -> list[Fault]:
    """The rules that a route breaks, unless the plan's `name` for its vehicle leaves its limits unknown."""
    if len(problem.fleet) == 1 or name == problem.fleet[walk.tour.vehicle].name:
        return [fault.on_route(number) for fault in breaches(problem, walk)]
    what = "names no vehicle type" if name is None else f"has the unknown vehicle type {name!r}"
    types = ", ".join(vehicle_types(problem))
    return [
        Fault.of("fleet", "route {} {}, and is measured as the first of {}", RouteNumber(number), what, types)
    ]


def _coverage_faults(problem: Problem, graph: nx.MultiDiGraph, in_degrees: list[int]) -> Iterator[Fault]:
    for node, (stop, visits) in enumerate(zip(problem.ids, in_degrees, strict=True)):
        if node < problem.depots or visits == 1:
            continue
        if visits:
            numbers = sorted({number for *_, number in graph.in_edges(stop, data="route")})
            routes = joined(", ", map(RouteNumber, numbers))
            yield Fault.of("repeated", "stop {!r} is visited {} times (route {})", Stop(stop), visits, routes)
        elif not (problem.partial or problem.optional[node]):
            yield Fault.of("missed", "stop {!r} is not visited", Stop(stop))


def _fleet_faults(problem: Problem, routes: Iterable[RouteWalk]) -> Iterator[Fault]:
    used = Counter(walk.tour.vehicle for walk in routes)
    for index, vehicle in enumerate(problem.fleet):
        driven, count = used[index], vehicle.count
        kind = f" of type {vehicle.name!r}" if len(problem.fleet) > 1 else ""
        if count is not None and driven > count and not problem.fleet_can_grow:
            yield Fault.of("fleet", "too many routes: {} for {} vehicles{}", driven, count, kind)
        if count is not None and driven < count and problem.use_all_vehicles:
            yield Fault.of(
                "fleet", "too few routes: {}, but all {} vehicles{} must be used", driven, count, kind
            )
