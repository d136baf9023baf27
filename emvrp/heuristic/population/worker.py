"""One worker's part in a round of the population."""

from collections.abc import Callable

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.population.pool import RoutePool
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.snapshot import Solution, decode
from emvrp.heuristic.worker import Worker
from emvrp.model import Tours


class PopulationWorker(Worker):
    """It pools the good routes that it meets, and tells `offer` of each feasible plan that beats its own best."""

    def __init__(
        self, instance: Instance, rng: np.random.Generator, offer: Callable[[Tours, float], None]
    ) -> None:
        super().__init__(instance, rng)
        self.pool, self._offer, self._offered = RoutePool(), offer, np.inf

    def reheat(self, tours: Tours, temperature: float, budget: Budget) -> Solution:
        """Anneal these routes, and whatever customers they lack, from this temperature."""
        self.complete(tours)
        solution = self.cool(budget, temperature, min(params.COLDEST, temperature / 10), self._watch)
        self._pool_routes()
        return solution

    def _watch(self, spent: float, record: float) -> None:
        if record < self._offered:
            self._offered = record
            self._offer(decode(self.instance, self.annealer.best), record)
        if spent > params.POOLING_FROM:
            self._pool_routes()

    def _pool_routes(self) -> None:
        self.pool.add_plan(
            self.priced(), float(self.routes.route["cost"][: len(self.instance.vehicles)].sum())
        )
