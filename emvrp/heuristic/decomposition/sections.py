"""A route that is too long for a matrix is improved a section at a time, each a small problem between fixed ends."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emvrp.check import route_faults
from emvrp.heuristic import params
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.state.instance import build_instance
from emvrp.heuristic.worker import Worker
from emvrp.model import Problem, Route, Tour, Vehicle
from emvrp.model.rules import rules_of

_FEWEST = 3  # customers that are worth reordering


class Section(NamedTuple):
    """The customers of `problem` are the tour's `nodes[start:stop]`, and its depot the visit before and after."""

    problem: Problem
    start: int
    stop: int


def sections(problem: Problem, tour: Tour, rng: np.random.Generator) -> Iterator[Section]:
    """Cut the tour at random. No two sections touch, and none holds a reload.

    Each keeps to its present times, so that all can change at once.
    A section knows of weights, windows and ferries, on level ground. A check of the whole route minds other rules.
    """
    route, _ = route_faults(problem, tour)
    duty, nodes = problem.duties[tour.vehicle], np.array(tour.nodes)
    walk = np.array([duty.start, *nodes, *([] if duty.end is None else [duty.end])])
    fixed = {0, len(walk) - 1, *range(rng.integers(1, params.SECTION_SIZE), len(walk), params.SECTION_SIZE)}
    fixed |= set(np.flatnonzero(walk < problem.depots).tolist())
    for before, after in pairwise(sorted(fixed)):
        if after - before > _FEWEST:
            yield Section(_between(problem, tour.vehicle, route, walk, before, after), before, after - 1)


def reorder(
    hot: float, cold: float, section: Section, budget: Budget, rng: np.random.Generator
) -> np.ndarray:
    """The section's customers in a new order, by annealing."""
    order = section.problem.nodes[1:]
    if budget.deadline.expired:
        return order
    worker = Worker(build_instance(section.problem), rng)
    worker.take((Tour(tuple(order.tolist())),))
    return np.array(min(worker.solution(), worker.cool(budget, hot, cold)).tours[0].nodes)


def _between(problem: Problem, k: int, route: Route, walk: np.ndarray, before: int, after: int) -> Problem:
    """The problem of driving vehicle type k between these two places of its walk."""
    origins, customers = walk[before:after], walk[before + 1 : after]
    arcs = origins[:, None], np.append(walk[after], customers)
    delivered, collected = (
        np.append(0, loads[0, customers]) for loads in (problem.delivered, problem.collected)
    )
    rate, passing = problem.rates[k], max(route.legs[before].load - delivered.sum(), 0)
    vehicle = Vehicle(
        capacity=max(problem.fleet[k].capacity - passing, 1e-9),
        tare=passing + rate.empty / rate.per_load if rate.per_load else 0,
        count=1,
    )
    section = Problem(
        demands=collected,
        distances=problem.arc_distance(k, *arcs),
        service_times=np.append(0, problem.service_times[customers]),
        fleet=[vehicle],
        minimise="energy" if rate.per_load else "distance",
    )
    if rules_of(problem):
        # A limit that binds nothing keeps it with the kernels that are already compiled.
        fleet = [replace(vehicle, max_stops=len(customers))]
        ranks = None if problem.ranks is None else np.append(0, problem.ranks[customers])
        section = replace(section, demands=delivered, pickups=collected, ranks=ranks, fleet=fleet)
        if problem.objective != "distance":
            section = replace(section, ferries=problem.network_of(k).ferry_distance(*arcs))
    if (limit := _length_limit(problem, route, walk, before, after)) is not None:
        section = replace(section, max_length=limit)
    if route.start is None:
        return section
    leaves, due = route.legs[before - 1].departure if before else route.start, route.legs[after - 1]
    hours = np.tile([0.0, np.inf], (len(origins), 1)) if problem.windows is None else problem.windows[origins]
    hours[0] = leaves, (due.arrival or 0) + (due.waiting or 0)
    return replace(section, windows=hours, durations=problem.arc_duration(k, *arcs))


def _length_limit(problem: Problem, route: Route, walk: np.ndarray, before: int, after: int) -> float | None:
    """Its present length, where the route's is limited."""
    if problem.length_limit is None:
        return None
    return (
        sum(leg.distance for leg in route.legs[before:after])
        + problem.service_times[walk[before + 1 : after]].sum()
    )
