"""The good routes that the search has met."""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

from emvrp.heuristic import params
from emvrp.heuristic.worker import PricedRoute
from emvrp.model import Tour


class PoolEntry(NamedTuple):
    plan_cost: float  # of the best plan that has served these customers in one route
    energy: float
    tour: Tour


class RoutePool:
    """The best known order for each set of customers and vehicle type."""

    def __init__(self) -> None:
        self.entries: dict[tuple[frozenset[int], int], PoolEntry] = {}

    @property
    def routes(self) -> list[PricedRoute]:
        return [PricedRoute(tour, energy, True) for _, energy, tour in self.entries.values()]

    def add_plan(self, routes: Iterable[PricedRoute], cost: float) -> None:
        for tour, energy, feasible in routes:
            if feasible:
                self._add(PoolEntry(cost, energy, tour))

    def absorb(self, other: "RoutePool") -> None:
        for entry in other.entries.values():
            self._add(entry)
        other.entries.clear()
        if len(self.entries) > params.POOL_SIZE:
            self.entries = dict(
                heapq.nsmallest(params.POOL_SIZE, self.entries.items(), key=lambda item: item[1])
            )

    def _add(self, entry: PoolEntry) -> None:
        key = frozenset(entry.tour.nodes), entry.tour.vehicle
        if known := self.entries.get(key):
            entry = PoolEntry(min(known.plan_cost, entry.plan_cost), *min(known[1:], entry[1:]))
        self.entries[key] = entry
