"""A route that is too long for a matrix is improved a stretch at a time, each a small problem between fixed ends."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emvrp.model import Problem, Route, Tour, Vehicle
from emvrp.model.rules import rules_of

_STRETCH = 400
_FEWEST = 3


class Stretch(NamedTuple):
    """The customers of `problem` are the tour's `nodes[start:stop]`, and its depot the visit before and after."""

    problem: Problem
    start: int
    stop: int


def stretches(problem: Problem, tour: Tour, route: Route, rng: np.random.Generator) -> Iterator[Stretch]:
    """No two touch, and none holds a reload. Each keeps to its present times, so that all can change at once.

    A stretch knows of weights and windows, on level ground. Other rules are left to a check of the whole route.
    """
    duty, nodes = problem.duties[tour.vehicle], np.array(tour.nodes)
    walk = np.array([duty.start, *nodes, *([] if duty.end is None else [duty.end])])
    fixed = {0, len(walk) - 1, *range(rng.integers(1, _STRETCH), len(walk), _STRETCH)}
    fixed |= set(np.flatnonzero(walk < problem.depots).tolist())
    for before, after in pairwise(sorted(fixed)):
        if after - before > _FEWEST:
            yield Stretch(_between(problem, tour.vehicle, route, walk, before, after), before, after - 1)


def _between(problem: Problem, k: int, route: Route, walk: np.ndarray, before: int, after: int) -> Problem:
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
    stretch = Problem(
        demands=collected,
        distances=problem.distance(*arcs),
        service_times=np.append(0, problem.service_times[customers]),
        fleet=[vehicle],
        minimise="energy" if rate.per_load else "distance",
    )
    if rules_of(problem):
        # A limit that binds nothing keeps it with the kernels that are already compiled.
        fleet = [replace(vehicle, max_stops=len(customers))]
        ranks = None if problem.ranks is None else np.append(0, problem.ranks[customers])
        stretch = replace(stretch, demands=delivered, pickups=collected, ranks=ranks, fleet=fleet)
    if (limit := _length_limit(problem, route, walk, before, after)) is not None:
        stretch = replace(stretch, max_length=limit)
    if route.start is None:
        return stretch
    leaves, due = route.legs[before - 1].departure if before else route.start, route.legs[after - 1]
    hours = np.tile([0.0, np.inf], (len(origins), 1)) if problem.windows is None else problem.windows[origins]
    hours[0] = leaves, (due.arrival or 0) + (due.waiting or 0)
    return replace(stretch, windows=hours, durations=problem.travel_time(*arcs))


def _length_limit(problem: Problem, route: Route, walk: np.ndarray, before: int, after: int) -> float | None:
    """Its present length, where the route's is limited."""
    if problem.length_limit is None:
        return None
    return (
        sum(leg.distance for leg in route.legs[before:after])
        + problem.service_times[walk[before + 1 : after]].sum()
    )
