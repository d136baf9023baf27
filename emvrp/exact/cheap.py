"""A combinatorial lower bound for problems of any size, under any rule."""

import math
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from emvrp.control import lenient
from emvrp.exact.omissions import Omissions
from emvrp.exact.paths import DENSE_CUSTOMERS, depot_distances
from emvrp.model import Problem
from emvrp.model.fleet import fuel_weight
from emvrp.model.hills import Drive
from emvrp.model.problem import quickest_types

_ROWS_AT_ONCE = 256


def cheap_bound(problem: Problem, shortfall: float = math.inf) -> float:
    """Every load rides at least its shortest path, and the vehicles drive at least so far to fetch it.

    Where plans may be partial, it holds for those that leave out no more priority than `shortfall`.
    """
    if not problem.customers:
        return 0.0
    problem = _on_least_distances(problem)
    omissions, stops = Omissions.of(problem, shortfall), slice(problem.depots, None)
    starts = list({depot for duty in problem.duties for depot in (duty.start, *duty.reloads)})
    ends = {depot for duty in problem.duties for depot in (duty.end, *duty.reloads)}
    out, back = np.full((2, problem.customers), np.inf)
    for depot in {*starts, *ends}:
        paths = np.zeros((2, len(problem.ids))) if depot is None else depot_distances(problem, depot)
        out = np.minimum(out, paths[0][stops]) if depot in starts else out
        back = np.minimum(back, paths[1][stops]) if depot in ends else back

    delivered, collected = problem.delivered[0, stops], problem.collected[0, stops]
    rides, weights = delivered * out + collected * back, max(delivered, collected, key=np.sum)
    lifts, descents, may_gain = _gravity(problem, starts, ends)
    empty, per_load, fixed = np.array(problem.rates).T
    fixed /= [duty.trips for duty in problem.duties]
    capacities = problem.capacities[0] * lenient(1)

    # No one vehicle type may have all the best rates: charge each load its share of a full vehicle's trip.
    shares = np.full(problem.customers, np.inf)
    for k, capacity in enumerate(capacities):
        shares = np.minimum(
            shares, per_load[k] * rides + weights * (empty[k] * (out + back) + fixed[k]) / capacity
        )
    by_shares = omissions.best_choice(shares + lifts)[0]

    required, costs = omissions.required, per_load.min() * rides + lifts
    trips = np.minimum(
        [count * duty.trips for count, duty in zip(problem.counts, problem.duties, strict=True)], len(out)
    )
    fewest = _fewest_trips(problem, weights[required], capacities, trips)
    fixed_costs = np.sort(np.repeat(fixed, np.minimum(trips, fewest)))[:fewest].sum()
    driving = empty.min() * _radial_length(weights[required], (out + back)[required], capacities.max())
    totals = [omissions.best_choice(costs)[0] + driving]
    if problem.customers <= DENSE_CUSTOMERS or problem.arc_lengths is not None:
        steps, at_depots = _degree_lengths(problem, starts, ends, fewest)
        totals.append(omissions.best_choice(costs + empty.min() * steps)[0] + empty.min() * at_depots)
    bound = float(max(by_shares, max(totals) + fixed_costs) + descents)
    return bound if may_gain else max(bound, 0.0)


def _on_least_distances(problem: Problem) -> Problem:
    """The problem with each arc as long as the least that any vehicle is charged for. Its limits mean nothing."""
    if not problem.own_networks and problem.ferries is None:
        return problem
    arcs = problem.nodes[:, None], problem.nodes
    least = reduce(np.minimum, (problem.charged_distance(k, *arcs) for k in quickest_types(problem)))
    fleet = [replace(vehicle, roads=None) for vehicle in problem.fleet]
    unused: dict[str, Any] = {"durations": None, "no_road": None, "ferries": None, "roads": {}}
    return replace(problem, distances=least, round="none", fleet=fleet, **unused)


def _fewest_trips(problem: Problem, weights: np.ndarray, capacities: np.ndarray, trips: np.ndarray) -> int:
    held = np.sort(np.repeat(capacities, trips))[::-1].cumsum()
    filled = int(np.searchsorted(held, weights.sum())) + 1 if len(weights) else 0
    return min(max(filled, sum(problem.counts) * problem.use_all_vehicles), problem.customers)


def _radial_length(weights: np.ndarray, round_trip: np.ndarray, capacity: float) -> float:
    """Taking customers farthest first, each one that overflows the vehicles so far needs another trip."""
    order = np.argsort(-round_trip)
    trips = np.maximum(np.ceil(np.cumsum(weights[order]) / capacity), 1)
    return float(np.diff(trips, prepend=0) @ round_trip[order])


def _degree_lengths(
    problem: Problem, starts: list[int], ends: set[int | None], trips: int
) -> tuple[np.ndarray, float]:
    """A customer is left once and entered once, and the depots `trips` times: reduce rows, then columns."""
    stops = problem.nodes[problem.depots :]
    firsts = problem.distance(np.array(starts)[:, None], stops).min(axis=0)
    lasts = np.min([0.0 * stops if end is None else problem.distance(stops, end) for end in ends], axis=0)
    leaving, entering = lasts.copy(), firsts
    for first in range(0, len(stops), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        lengths = np.where(stops[rows, None] == stops, np.inf, problem.distance(stops[rows, None], stops))
        leaving[rows] = np.minimum(leaving[rows], lengths.min(axis=1))
        entering = np.minimum(entering, (lengths - leaving[rows, None]).min(axis=0))
    return leaving + entering, float((np.sort(firsts - entering) + np.sort(lasts - leaving))[:trips].sum())


def _gravity(problem: Problem, starts: list[int], ends: set[int | None]) -> tuple[np.ndarray, float, bool]:
    """The least that hills add for each customer's load and for the empty vehicles, and whether any regenerates.

    Braking only ever wastes, so hills cost at least the work of lifting each mass by its net rise.
    """
    lifts, descents, may_gain = np.full(problem.customers, np.inf), 0.0, False
    if not problem.hilly:
        return np.zeros(problem.customers), descents, may_gain
    heights, stops = problem.heights, slice(problem.depots, None)
    lowest = min(heights.min() if end is None else heights[end] for end in ends)
    rises = problem.delivered[0] * (heights - heights[starts].max()) + problem.collected[0] * (
        lowest - heights
    )
    for vehicle, duty, count in zip(problem.fleet, problem.duties, problem.counts, strict=True):
        weight = fuel_weight(vehicle, problem.objective) or 0.0
        empty, full = Drive.of(vehicle, 0), Drive.of(vehicle, vehicle.capacity)
        lifts = np.minimum(lifts, weight * (full.lift - empty.lift) / vehicle.capacity * rises[stops])
        rise = (heights.min() if duty.end is None else heights[duty.end]) - heights[duty.start]
        descents += count * weight * empty.lift * min(rise, 0)
        may_gain |= weight * empty.regeneration > 0
    return lifts, descents, may_gain
