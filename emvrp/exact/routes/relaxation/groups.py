"""Vehicle types that one pricing problem can stand for, and the trips that they drive."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from emvrp.model import Problem
from emvrp.model.problem import quickest_types

TypeGroup = tuple[int, ...]  # of indices into the fleet


def equal_types(problem: Problem) -> list[TypeGroup]:
    """The types that differ in nothing but their names and counts."""
    groups: dict[object, list[int]] = {}
    for index, vehicle in enumerate(problem.fleet):
        unnamed = replace(vehicle, name="", count=None, has=(), kind=None, driver=None)
        groups.setdefault((unnamed, problem.may_serve[index].tobytes()), []).append(index)
    return list(map(tuple, groups.values()))


def like_types(problem: Problem, most: int) -> list[TypeGroup]:
    """At most so many groups, around types that are far apart. A group has the best of each member."""
    equals = equal_types(problem)
    if len(equals) <= most:
        return equals
    traits = _traits(problem)[[group[0] for group in equals]]
    apart = [np.abs(traits - traits[0]).sum(axis=1)]
    while len(apart) < most:
        apart.append(np.abs(traits - traits[np.min(apart, axis=0).argmax()]).sum(axis=1))
    groups: dict[int, TypeGroup] = {}
    for group, nearest in zip(equals, np.argmin(apart, axis=0).tolist(), strict=True):
        groups[nearest] = groups.get(nearest, ()) + group
    return list(groups.values())


def trip_matrix(problem: Problem, types: Sequence[int], matrix: np.ndarray) -> np.ndarray:
    """A matrix over all nodes, with its depots made one: the best for each trip to start from, and to end at."""
    duties, first = [problem.duties[index] for index in types], problem.depots
    starts = list({depot for duty in duties for depot in (duty.start, *duty.reloads)})
    ends = {depot for duty in duties for depot in (duty.end, *duty.reloads)}
    trips = matrix[first - 1 :, first - 1 :].copy()
    trips[0, 1:] = matrix[starts, first:].min(axis=0)
    trips[1:, 0] = np.min(
        [0 * matrix[first:, 0] if end is None else matrix[first:, end] for end in ends], axis=0
    )
    trips[0, 0] = 0
    return trips


def least_matrix(problem: Problem, group: TypeGroup, measure: Callable[..., np.ndarray]) -> np.ndarray:
    """The trip matrix of `Problem.arc_distance` or one of its like, with the least that any of the types has."""
    arcs = problem.nodes[:, None], problem.nodes
    matrices = (measure(index, *arcs) for index in quickest_types(problem, group))
    return trip_matrix(problem, group, reduce(np.minimum, matrices))


def at_stops(problem: Problem, values: np.ndarray, depot: float = 0) -> np.ndarray:
    """Values by node, along the last axis, with the depots made one."""
    stops = values[..., problem.depots - 1 :].copy()
    stops[..., 0] = depot
    return stops


def ways_home(matrix: np.ndarray) -> np.ndarray:
    """The shortest path from each node to the depot, after Bellman and Ford. A negative cycle cuts it short."""
    least, changed = matrix[:, 0].copy(), np.arange(1, len(matrix))
    for _ in range(len(matrix)):
        if not len(changed):
            break
        shorter = (matrix[1:, changed] + least[changed]).min(axis=1)
        changed = np.flatnonzero(shorter < least[1:] - 1e-14 * np.abs(least[1:])) + 1
        least[changed] = shorter[changed - 1]
    return least


def _traits(problem: Problem) -> np.ndarray:
    """By type, figures whose differences tell roughly what share of the cost a merger would hide."""
    empty, per_load, fixed = np.array(problem.rates).T
    capacities = problem.capacities[0]
    figures = np.column_stack([capacities, empty, empty + per_load * capacities, fixed])
    places = [
        [end == depot for end in (duty.start, duty.end) for depot in range(problem.depots)]
        for duty in problem.duties
    ]
    scales = figures.mean(axis=0)
    return np.column_stack(
        [
            figures / np.where(scales, scales, 1),
            places,
            [[vehicle.roads == name for name in problem.own_networks] for vehicle in problem.fleet],
            problem.may_serve.mean(axis=1),
        ]
    )
