"""Set partitioning: a better plan, made of routes that different plans have used."""

import math
from itertools import chain
from statistics import fmean

import highspy
import numpy as np

from emvrp.control import Deadline
from emvrp.heuristic import params
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.worker import PricedRoute
from emvrp.highs import has_solution, new_highs, run_mip
from emvrp.model import Tours

_OVERLAP = 2  # the regions together hold about this many times the pool
_STOP_COST, _LEAST_GAIN = 30.0, 1e-3  # in the model's units; the first is a mean


def recombine(
    instance: Instance,
    plan: list[PricedRoute],
    pool: list[PricedRoute],
    rng: np.random.Generator,
    deadline: Deadline,
) -> Tours | None:
    """A plan that beats this feasible one, if the pool's routes give one in time. Any plan beats an empty list.

    The relaxation of a large plan is too loose to single out the routes that matter, so its regions go first.
    """
    if not pool:
        return None
    model = _Partitioning(instance, [*plan, *pool], deadline)
    first = chosen = np.arange(len(plan))
    regions = (
        math.ceil(_OVERLAP * len(pool) / fmean(params.REGION_COLUMNS))
        if plan and len(pool) > params.MIP_COLUMNS
        else 0
    )
    for _ in range(regions):
        if not deadline.expired:
            # If it may save part of a route, the relaxation favours columns that fit no plan.
            chosen = model.improve(chosen, model.region(chosen, rng), fewest_routes=len(chosen))
    if not deadline.expired:
        chosen = model.improve(chosen, np.arange(len(model.routes)), fewest_routes=0)
    return None if chosen is first else tuple(model.routes[k].tour for k in chosen)


class _Partitioning:
    """A row for each customer, one for each vehicle type, and one that counts the routes.

    A column is a route, and a plan is an array of columns.
    """

    def __init__(self, instance: Instance, routes: list[PricedRoute], deadline: Deadline) -> None:
        self.instance, self.routes, self.deadline = instance, routes, deadline
        self.stops = [[node for node in tour.nodes if node <= instance.customers] for tour, *_ in routes]
        self.required = 1 - instance.nodes["optional"][1 : instance.customers + 1]
        self.visits, self.starts = _flatten([[0, *stops] for stops in self.stops])  # 0 fills an empty one
        energies = np.array([route.energy for route in routes])
        self.costs = energies * _STOP_COST * sum(map(len, self.stops)) / (np.abs(energies).sum() or 1)

    def region(self, plan: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """The columns that keep to the plan's routes around a random customer, and to those it leaves out."""
        away = self.instance.distance[1 + rng.integers(self.instance.customers)]
        apart = np.zeros(len(away))
        for k, blur in zip(plan, rng.uniform(1, params.REGION_BLUR, len(plan)), strict=True):
            apart[self.stops[k]] = away[list(self.routes[k].tour.nodes)].mean() * blur
        reach = np.maximum.reduceat(apart[self.visits], self.starts)
        return np.argsort(reach, kind="stable")[: rng.integers(*params.REGION_COLUMNS)]

    def improve(self, plan: np.ndarray, columns: np.ndarray, fewest_routes: int) -> np.ndarray:
        """A better plan of these columns and the plan's own, or else the very same array."""
        cutoff = self.costs[plan].sum() - _LEAST_GAIN if len(plan) else np.inf
        columns = self._promising(np.union1d(plan, columns), fewest_routes, cutoff)
        if not len(columns):
            return plan
        columns = np.union1d(plan, columns)
        model, indices = self._model(columns, fewest_routes), np.arange(len(columns), dtype=np.int32)
        model.changeColsIntegrality(len(columns), indices, np.ones(len(columns), np.uint8))
        if len(plan):
            model.setSolution(len(columns), indices, np.isin(columns, plan).astype(float))
        run_mip(model, self.deadline)
        if not has_solution(model) or model.getObjectiveValue() >= cutoff:
            return plan
        chosen = columns[np.array(model.getSolution().col_value) > 0.5]
        return chosen if self._is_plan(chosen) else plan

    def _is_plan(self, columns: np.ndarray) -> bool:
        """Whether each customer is served as it must be. Kernels check no bounds, so HiGHS's answer is recounted."""
        visits = np.bincount(
            [node for k in columns for node in self.stops[k]], minlength=self.instance.customers + 1
        )[1:]
        return bool(np.all((self.required <= visits) & (visits <= 1)))

    def _promising(self, columns: np.ndarray, fewest_routes: int, cutoff: float) -> np.ndarray:
        """Only a column whose reduced cost is inside the gap can be part of a plan below the cutoff."""
        relaxation = self._model(columns, fewest_routes)
        relaxation.run()
        if relaxation.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return columns[:0]
        reduced = np.array(relaxation.getSolution().col_dual)
        kept = np.argsort(reduced, kind="stable")[: params.MIP_COLUMNS]
        return columns[kept[reduced[kept] < cutoff - relaxation.getObjectiveValue()]]

    def _model(self, columns: np.ndarray, fewest_routes: int) -> highspy.Highs:
        instance, customers = self.instance, self.instance.customers
        fleet = np.bincount(instance.vehicles["type"])
        lower = np.concatenate([self.required, fleet * instance.use_all_vehicles, [fewest_routes]])
        upper = np.concatenate([np.ones(customers), fleet, [np.inf]])
        rows, starts = _flatten(
            [[*self.stops[k], customers + 1 + self.routes[k].tour.vehicle, len(upper)] for k in columns]
        )
        model = new_highs(time_limit=self.deadline.remaining, mip_max_nodes=params.MIP_NODES)
        model.addRows(len(upper), lower.astype(float), upper, 0, [], [], [])
        bounds = np.zeros(len(columns)), np.full(len(columns), np.inf)
        model.addCols(
            len(columns), self.costs[columns], *bounds, len(rows), starts, rows - 1, np.ones(len(rows))
        )
        return model


def _flatten(lists: list[list[int]]) -> tuple[np.ndarray, np.ndarray]:
    """All of their items, and where each list starts."""
    items = np.fromiter(chain.from_iterable(lists), np.int32)
    return items, np.cumsum([0, *map(len, lists[:-1])], dtype=np.int32)
