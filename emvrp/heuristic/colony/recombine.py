"""Set partitioning over the good routes that the search has met."""

import heapq
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import highspy
import numpy as np

from emvrp.control import Deadline
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.snapshot import Solution
from emvrp.heuristic.worker import Priced
from emvrp.highs import has_solution, new_highs, run_mip
from emvrp.model import Tour, Tours

_POOL_SIZE = 6000
_MIP_COLUMNS = 1000
_MIP_NODES = 200
_OBJECTIVE_SIZE, _LEAST_GAIN = 1e4, 1e-3


class Entry(NamedTuple):
    plan_cost: float  # of the best plan that has served these customers in one route
    energy: float
    tour: Tour


class RoutePool:
    """The best known order for each set of customers and vehicle type."""

    def __init__(self) -> None:
        self.entries: dict[tuple[frozenset[int], int], Entry] = {}

    def add(self, entry: Entry) -> None:
        key = frozenset(entry.tour.nodes), entry.tour.vehicle
        if known := self.entries.get(key):
            entry = Entry(min(known.plan_cost, entry.plan_cost), *min(known[1:], entry[1:]))
        self.entries[key] = entry

    def add_plan(self, routes: Iterable[Priced], cost: float) -> None:
        for tour, energy, feasible in routes:
            if feasible:
                self.add(Entry(cost, energy, tour))

    def absorb(self, other: "RoutePool") -> None:
        for entry in other.entries.values():
            self.add(entry)
        other.entries.clear()
        if len(self.entries) > _POOL_SIZE:
            self.entries = dict(heapq.nsmallest(_POOL_SIZE, self.entries.items(), key=lambda item: item[1]))


def recombine(instance: Instance, pool: RoutePool, best: Solution, deadline: Deadline) -> Tours | None:
    """The best plan that can be made of the pool's routes in time, if it beats `best`."""
    entries = list(pool.entries.values())
    # The routes' energies are less their rewards, and so the best plan's must be too.
    target = best.energy - instance.nodes["reward"].sum()
    if not entries or not target:
        return None
    scale = _OBJECTIVE_SIZE / abs(target)
    cutoff = np.inf if best.breach else scale * target - _LEAST_GAIN
    relaxation = _solve(instance, entries, scale, deadline)
    if relaxation.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    # Only a route whose reduced cost is inside the gap can be part of a better plan.
    reduced = np.array(relaxation.getSolution().col_dual)
    kept = np.argsort(reduced, kind="stable")[:_MIP_COLUMNS]
    entries = [entries[k] for k in kept[reduced[kept] < cutoff - relaxation.getObjectiveValue()]]
    if not entries:
        return None
    model = _solve(instance, entries, scale, deadline, cutoff)
    if not has_solution(model) or model.getObjectiveValue() >= cutoff:
        return None
    tours = tuple(entries[k].tour for k in np.flatnonzero(np.array(model.getSolution().col_value) > 0.5))
    visits = np.bincount([node for tour in tours for node in tour.nodes], minlength=len(instance.nodes))
    customers = slice(1, instance.customers + 1)
    is_partition = (visits[customers] == 1) | (visits[customers] < instance.nodes["optional"][customers])
    return tours if is_partition.all() else None


def _solve(
    instance: Instance, entries: list[Entry], scale: float, deadline: Deadline, cutoff: float | None = None
) -> highspy.Highs:
    """The relaxation or, given a cutoff, the integer model. It has a row per customer, then one per type."""
    customers, count = instance.customers, len(entries)
    fleet = np.bincount(instance.vehicles["type"]).astype(float)
    columns = [
        (*(node for node in tour.nodes if node <= customers), customers + 1 + tour.vehicle)
        for *_, tour in entries
    ]
    rows = np.fromiter(chain.from_iterable(columns), np.int32) - 1
    starts = np.cumsum([0, *map(len, columns[:-1])], dtype=np.int32)
    # Presolve takes longer on these models than the search that it would shorten.
    model = new_highs(presolve="off", time_limit=deadline.remaining, mip_max_nodes=_MIP_NODES)
    lower = np.append(1.0 - instance.nodes["optional"][1 : customers + 1], fleet * instance.use_all_vehicles)
    upper = np.append(np.ones(customers), fleet)
    model.addRows(len(lower), lower, upper, 0, [], [], [])
    costs = scale * np.array([entry.energy for entry in entries])
    model.addCols(
        count, costs, np.zeros(count), np.full(count, np.inf), len(rows), starts, rows, np.ones(len(rows))
    )
    if cutoff is None:
        model.run()
    else:
        model.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
        model.setOptionValue("objective_bound", cutoff)
        run_mip(model, deadline)
    return model
