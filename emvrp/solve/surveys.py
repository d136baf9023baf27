"""A search may rest on estimated hills, but a plan that is shown has been measured on its real roads."""

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import wraps
from itertools import pairwise
from operator import attrgetter
from typing import Any, Concatenate, Literal, ParamSpec

import numpy as np

from emvrp.check import check
from emvrp.errors import InputError
from emvrp.messages import Message, joined
from emvrp.model import Plan, Problem, Result, Verdict
from emvrp.model.network import Network
from emvrp.model.result import cause_fields, notice_fields
from emvrp.model.rules import rules_of
from emvrp.model.stated import NodePair
from emvrp.solve.plans import as_plan

P = ParamSpec("P")
Solver = Callable[Concatenate[Problem, P], Result]

_REPAIR_SHARE = 1 / 3  # of the first solve's time
_NOT_FOR_REPAIRS = ("compare", "compare_with", "on_plan")  # a repair's plans do not beat those shown before


def surveyed(problem: Problem, plans: Iterable[Plan]) -> Problem:
    """The problem with the real profile of each arc that these plans drive."""
    if not problem.estimated:
        return problem
    arcs = [
        (problem.node_of[str(origin)], problem.node_of[str(destination)])
        for plan in plans
        for route in check(problem, plan).routes
        for origin, destination in pairwise([route.start_depot, *(leg.stop for leg in route.legs)])
    ]
    roads = dict(problem.roads)
    for name, network in problem.own_networks.items():
        if roads[name].survey:
            roads[name] = replace(roads[name], profiles=_fetched(network, arcs))
    return replace(problem, profiles=_fetched(problem, arcs), roads=roads)


def _fetched(network: Network, arcs: Iterable[NodePair]) -> Mapping[NodePair, Any]:
    """Its profiles, with those of these arcs where it has them. Any vehicle may take them over in a repair."""
    unknown = [arc for arc in dict.fromkeys(arcs) if arc not in network.profiles and arc[0] != arc[1]]
    wanted = [arc for arc in unknown if not network.lacks_road(*arc)]
    return {**network.profiles, **network.survey(wanted)} if wanted and network.survey else network.profiles


def on_real_roads(solve: Solver[P]) -> Solver[P]:
    """Makes a solver measure its plans on their real roads, and say what still rests on estimates."""

    @wraps(solve)
    def solve_and_measure(problem: Problem, *args: P.args, **options: P.kwargs) -> Result:
        if not problem.estimated:
            return solve(problem, *args, **options)
        start: Any = options.get("start")
        starts = [] if start is None else [as_plan(start)]
        result = solve(surveyed(problem, starts), *args, **options)
        if result.energy is not None:
            result = _measured(result, starts, solve, options)
        return _without_proof(result) if "hills" in rules_of(result.problem) else result

    return solve_and_measure


def _measured(
    result: Result, starts: list[Plan], solve: Callable[..., Result], options: dict[str, Any]
) -> Result:
    try:
        problem = surveyed(result.problem, [each.plan for each in (result, *result.comparisons.values())])
    except InputError as error:  # the server has gone, but the plan is still worth having
        return _noting(
            result,
            Message(
                "estimated-use",
                "the plan's use is partly an estimate, as its roads were not fetched: {}",
                joined("; ", error.messages),
            ),
        )
    comparisons = {label: _verdict(problem, other.plan) for label, other in result.comparisons.items()}
    result, verdict = replace(result, comparisons=comparisons), _verdict(problem, result.plan)
    stale = _verdict(result.problem, result.plan).notice_messages
    if not verdict.valid and not result.interrupted:
        repair = _on_known_roads(problem, result, solve, options)
        if repair.energy is not None:
            verdict = _verdict(problem, repair.plan)
            result = replace(result, plan_source=repair.plan_source)
        result = replace(result, seconds=result.seconds + repair.seconds, interrupted=repair.interrupted)
        result = replace(result, changes=repair.changes if starts else None)
    for start in (_verdict(problem, plan) for plan in starts):
        if start.valid and _rank(start) < _rank(verdict):
            verdict, result = start, replace(result, changes=(), plan_source="start")
    notices = (notice for notice in result.notice_messages if notice not in stale)
    milp, result = result.milp, replace(result, problem=problem, milp=None, **notice_fields(*notices))
    if not verdict.valid:
        return _without_plan(result, verdict)
    result = _with_plan(result, verdict)
    return _confirmed(result, milp.solver) if milp and not result.interrupted else result


def _confirmed(result: Result, solver: Literal["cbc", "highs"]) -> Result:
    """The first confirmation was of an energy on estimated hills, and perhaps of another plan."""
    from emvrp.solve.confirmation import allowance, confirmed  # a plain check need not load PuLP and HiGHS

    started = time.monotonic()
    result = confirmed(result, allowance(result.problem), solver)
    return replace(result, seconds=result.seconds + time.monotonic() - started)


def _verdict(problem: Problem, plan: Plan) -> Verdict:
    return check(problem, replace(plan, energy=None, distance=None))


def _rank(verdict: Verdict) -> tuple[bool, float, float]:
    return not verdict.valid, verdict.shortfall, verdict.energy or 0.0


def _on_known_roads(
    problem: Problem, result: Result, solve: Callable[..., Result], options: dict[str, Any]
) -> Result:
    """A real road took more from a battery than its estimate. No plan on the fetched roads alone can go that way."""
    no_road = np.zeros((len(problem.ids),) * 2, bool) if problem.no_road is None else problem.no_road
    for network in filter(attrgetter("survey"), problem.networks):
        unknown = ~network.lacks_road(problem.nodes[:, None], problem.nodes)
        unknown[tuple(np.array(list(network.profiles), int).reshape(-1, 2).T)] = False
        no_road = no_road | unknown
    roads = {name: replace(own, survey=None) for name, own in problem.roads.items()}
    options = {name: value for name, value in options.items() if name not in _NOT_FOR_REPAIRS}
    if options.get("iterations") is None:
        options["time_limit"] = max(1.0, _REPAIR_SHARE * result.seconds)
    if result.method != "bound" and options.get("start") is None and not options.get("cold"):
        options["start"] = result.plan
    return solve(replace(problem, no_road=no_road, survey=None, roads=roads), **options)


def _with_plan(result: Result, verdict: Verdict) -> Result:
    explained = {each.stop: each for each in result.unserved}
    complete = "feasible" if result.status == "partial" else result.status
    return replace(
        _noting(result, *verdict.notice_messages),
        status="partial" if verdict.shortfall else complete,
        routes=verdict.routes,
        energy=verdict.energy,
        distance=verdict.distance,
        unserved=tuple(explained.get(each.stop, each) for each in verdict.unserved),
    )


def _without_plan(result: Result, verdict: Verdict) -> Result:
    cause = Message(
        "none-found", "no plan was found that holds on its real roads: {}", verdict.faults[0].cause
    )
    result = replace(result, routes=(), energy=None, distance=None, unserved=(), changes=None)
    return replace(result, status="unknown", plan_source=None, **cause_fields(cause))


def _without_proof(result: Result) -> Result:
    """Nothing is proven about roads that were only estimated."""
    if result.status == "optimal":
        result = replace(result, status="feasible")
    if result.status == "infeasible" and any(vehicle.max_use is not None for vehicle in result.problem.fleet):
        first, *others = result.causes
        first = Message(first.code, "on partly estimated hills, {}", first)
        result = replace(result, status="unknown", **cause_fields(first, *others))
    if result.lower_bound is None:
        return result
    if result.energy is not None and result.lower_bound >= result.energy:
        return replace(result, lower_bound=None, bound_source=None, bound_history=(), warm_bound=None)
    result = replace(result, bound_source=f"{result.bound_source}, on partly estimated hills")
    return _noting(
        result,
        Message(
            "estimated-bound",
            "the bound and the gap are no proof: the hills of some unused roads are estimates",
        ),
    )


def _noting(result: Result, *notices: Message) -> Result:
    return replace(result, **notice_fields(*result.notice_messages, *notices))
