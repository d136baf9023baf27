"""A large plan is cut into groups of close routes, each with its share of the idle vehicles."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.worker import PricedRoute
from emvrp.model import Problem, Tour

_BALANCING_STEPS = 10


class Group(NamedTuple):
    routes: list[PricedRoute]
    customers: np.ndarray  # those of the routes, and some that no route serves
    counts: list[int]  # the vehicles of each type that the group may use

    @property
    def is_feasible(self) -> bool:
        """Whether its routes are feasible, and serve all of its customers."""
        served = [node for route in self.routes for node in route.tour.nodes]
        return all(route.feasible for route in self.routes) and bool(np.isin(self.customers, served).all())


def long_routes(problem: Problem, plan: Sequence[PricedRoute]) -> list[PricedRoute]:
    """Those that are too long for a matrix, and so are in no group."""
    return [route for route in plan if _is_long(problem, route.tour)]


def _is_long(problem: Problem, tour: Tour) -> bool:
    most = params.LONGEST_WHOLE_ROUTE
    return len(tour.nodes) > most and sum(node >= problem.depots for node in tour.nodes) > most


def regroup(
    problem: Problem,
    points: np.ndarray,
    routes: Sequence[PricedRoute],
    size: int,
    workers: int,
    rng: np.random.Generator,
) -> list[Group]:
    """Cluster the routes by their centres into groups of about `size` customers.

    A customer that no route serves counts as a route of its own.
    """
    whole = [route for route in routes if not _is_long(problem, route.tour)]
    stops = [[node for node in route.tour.nodes if node >= problem.depots] for route in whole]
    served = np.fromiter(chain.from_iterable(route.tour.nodes for route in routes), int)
    absent = np.setdiff1d(problem.nodes[problem.depots :], served)
    if not len(whole) + len(absent):
        return []
    sizes = np.array([*map(len, stops), *[1] * len(absent)])
    centres = np.array([points[nodes].mean(axis=0) for nodes in stops]).reshape(-1, 2)
    centres = np.vstack([centres, _anchors(problem, points, absent, whole, centres)])
    stops += absent[:, None].tolist()
    parts = _patches(np.arange(len(sizes)), centres, sizes, _group_count(sizes, size, workers), rng)
    groups = [
        Group([whole[k] for k in part if k < len(whole)], np.concatenate([stops[k] for k in part]), [])
        for part in parts
        if len(part)
    ]
    idle = np.array(problem.counts) - _vehicles_of(problem, routes)
    shares = _share_out(problem, groups, np.maximum(idle, 0), rng)
    return [
        group._replace(counts=(share + _vehicles_of(problem, group.routes)).tolist())
        for group, share in zip(groups, shares, strict=True)
    ]


def _vehicles_of(problem: Problem, routes: Sequence[PricedRoute]) -> np.ndarray:
    return np.bincount([route.tour.vehicle for route in routes], minlength=len(problem.fleet))


def _anchors(
    problem: Problem, points: np.ndarray, absent: np.ndarray, routes: list[PricedRoute], centres: np.ndarray
) -> np.ndarray:
    """Where absent customers count as being. One that not every vehicle may serve joins a route that may."""
    anchors, types = points[absent], np.array([route.tour.vehicle for route in routes], int)
    for index in np.flatnonzero(~problem.may_serve[:, absent].all(axis=0)):
        if len(hosts := centres[problem.may_serve[types, absent[index]]]):
            anchors[index] = hosts[np.hypot(*(hosts - anchors[index]).T).argmin()]
    return anchors


def _share_out(
    problem: Problem, groups: list[Group], idle: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """The idle vehicles by group and type, in proportion to each group's need, and by preference where they suit."""
    starts = np.array([duty.start for duty in problem.duties])
    claims = np.empty((len(groups), len(idle)))
    for claim, group in zip(claims, groups, strict=True):
        allowed = problem.may_serve[:, group.customers]
        claim[:] = allowed @ (1 / np.maximum(allowed.sum(axis=0), 1)) + 1e-9
        claim *= np.where(
            np.isin(starts, starts[[route.tour.vehicle for route in group.routes]]), 1, params.AWAY_CLAIM
        )
    needs = [len(g.customers) * (1 if g.is_feasible else params.INFEASIBLE_GROUP_CLAIM) for g in groups]
    # Scaling columns and rows by turns keeps the preferences, and gives each group its due of all types together.
    for _ in range(_BALANCING_STEPS):
        claims *= (idle + 1e-9) / claims.sum(axis=0)
        claims *= (needs / claims.sum(axis=1))[:, None]
    # Rounding the running totals, from a random offset, keeps every group within one vehicle of its due.
    dues = np.cumsum(claims, axis=0)
    taken = np.minimum(np.floor(dues / dues[-1] * idle + rng.random(len(idle))), idle).astype(int)
    return np.diff(taken, axis=0, prepend=0)


def _group_count(sizes: np.ndarray, size: int, workers: int) -> int:
    """As many groups for each worker, where that leaves each a few routes."""
    most = max(1, len(sizes) // params.FEWEST_ROUTES, math.ceil(sizes.sum() / params.LARGEST_GROUP))
    return min(workers * max(1, round(sizes.sum() / size / workers)), most)


def _patches(
    routes: np.ndarray, centres: np.ndarray, sizes: np.ndarray, count: int, rng: np.random.Generator
) -> list[np.ndarray]:
    """Halve the routes again and again, each time across the longer of two random directions."""
    if count == 1 or len(routes) < 2:
        return [routes]
    angles = rng.uniform(0, math.pi) + np.array([0, math.pi / 2])
    along = max((centres[routes] @ [np.cos(angles), np.sin(angles)]).T, key=np.std)
    ordered, half = routes[np.argsort(along, kind="stable")], count // 2
    middles = sizes[ordered].cumsum() - sizes[ordered] / 2
    first, second = np.split(ordered, [np.searchsorted(middles, half / count * sizes[ordered].sum())])
    return _patches(first, centres, sizes, half, rng) + _patches(second, centres, sizes, count - half, rng)
