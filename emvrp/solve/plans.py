"""Plans that users bring, as the tours that solvers take."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from emvrp.check.tours import plan_of
from emvrp.errors import InputError
from emvrp.messages import RouteNumber, Stop
from emvrp.model import Plan, Problem, Result, Tour, Tours, Verdict


def as_plan(plan: Plan | Result) -> Plan:
    if not isinstance(plan, Plan | Result | Verdict):
        raise InputError("wrong-type", "a plan must be a Plan or a Result, not a {}", type(plan).__name__)
    return plan if isinstance(plan, Plan) else plan.plan


def own_plan(problem: Problem, plan: Plan | Result | None) -> Plan | None:
    """The plan to compare with, if any, refused before the solve if it belongs to another problem."""
    if plan is None:
        return None
    plan = as_plan(plan)
    for number, stops in enumerate(plan.routes, 1):
        for stop in stops:
            if str(stop) not in problem.node_of:
                raise InputError(
                    "foreign-plan",
                    "route {} of the plan has stop {!r}, which {} lacks",
                    RouteNumber(number),
                    Stop(stop),
                    problem.name,
                )
    return plan


def types_of(problem: Problem, plan: Plan) -> list[int | None]:
    """Each route's vehicle type, or None where it names none of the fleet's."""
    if len(problem.fleet) == 1 and problem.fleet[0].name not in (plan.vehicles or ()):
        return [0] * len(plan.routes)
    types = {vehicle.name: index for index, vehicle in enumerate(problem.fleet)}
    return [types.get(name) for name in plan.vehicles or [""] * len(plan.routes)]


def tours_by_route(problem: Problem, plan: Plan) -> dict[int, Tour]:
    """By its index in the plan, what is left of each route: its customers' first visits, and its vehicle's reloads."""
    seen: set[int] = set()
    tours = {}
    for index, (stops, kind) in enumerate(zip(plan.routes, types_of(problem, plan), strict=True)):
        vehicle, nodes = kind or 0, []
        for node in (problem.node_of[str(stop)] for stop in stops if str(stop) in problem.node_of):
            if node in problem.duties[vehicle].reloads or (node >= problem.depots and node not in seen):
                seen.add(node)
                nodes.append(node)
        if visits := without_empty_trips(problem, nodes):
            tours[index] = Tour(visits, vehicle)
    return tours


def without_empty_trips(problem: Problem, nodes: Iterable[int]) -> tuple[int, ...]:
    kept: list[int] = []
    for node in nodes:
        if node >= problem.depots or (kept and kept[-1] >= problem.depots):
            kept.append(node)
    return tuple(kept[:-1] if kept and kept[-1] < problem.depots else kept)


def on_tours(vns: Callable[[Problem, Plan], Plan]) -> Callable[[Problem, Tours], Tours]:
    """A user's VNS, which works on plans, as the search needs it. Kernels take nothing on trust."""

    def improve(problem: Problem, tours: Tours) -> Tours:
        given = plan_of(problem, tours)
        customers, plan = _customers_of(problem, given), as_plan(vns(problem, given))
        if _customers_of(problem, plan) != customers:
            raise InputError(
                "invalid-answer", "the VNS function must return the stops that it was given, each once"
            )
        if None in types_of(problem, plan):
            raise InputError(
                "invalid-answer",
                "the VNS function must name each route's vehicle type, as the plan that it gets does",
            )
        return tuple(tours_by_route(problem, plan).values())

    return improve


def _customers_of(problem: Problem, plan: Plan) -> list[str]:
    depots = set(map(str, problem.ids[: problem.depots]))
    return sorted(str(stop) for stops in plan.routes for stop in stops if str(stop) not in depots)


def with_count(problem: Problem, count: int) -> Problem:
    """The problem with this many vehicles of its one type."""
    return replace(problem, fleet=[replace(problem.fleet[0], count=count)])


def fleet_for(problem: Problem, routes: int) -> Problem:
    """The problem with its fleet grown, if it can grow, to drive this many routes."""
    return with_count(problem, routes) if problem.fleet_can_grow and routes > problem.counts[0] else problem
