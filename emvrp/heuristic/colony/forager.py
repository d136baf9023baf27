"""One worker's part in a round of the colony."""

import math

import numpy as np

from emvrp.heuristic.budget import SHAKES_PER_ITERATION, Budget
from emvrp.heuristic.colony.pool import RoutePool
from emvrp.heuristic.colony.tactics import QUENCH, Tactic, blurs
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.snapshot import Solution, decode
from emvrp.heuristic.worker import Report, Worker
from emvrp.model import Tours

_COLDEST, _LEAST_COOLING = 0.02, 10
_QUENCH_SHAKES = 6  # per rebuilt customer
_QUENCHED_ROUTES, _QUENCHED_SHORT_ROUTES = (1, 1, 2, 2, 2, 3), (1, 1, 2, 2, 3, 4, 6)
_SHORT_ROUTE = 12  # customers
_REBUILDING_SHAKES = 100  # what rebuilding them counts as
_NEAR_MISS = 1e-3
_HARVEST_FROM = 0.8  # routes are worth remembering once the plan is this far cooled


class Forager(Worker):
    def __init__(
        self,
        instance: Instance,
        rng: np.random.Generator,
        without: frozenset[str],
        points: np.ndarray,
        report: Report,
    ) -> None:
        super().__init__(instance, rng, without)
        self.points, self.report = points, report
        self.pool, self._reported = RoutePool(), np.inf

    def forage(self, parent: Tours, tactic: Tactic, budget: Budget) -> Solution:
        self.complete(() if tactic.afresh else parent)
        self.descend()
        hot = tactic.temperature
        solution = self.cool(budget, hot, min(_COLDEST, hot / _LEAST_COOLING), self._watch)
        self.harvest()
        return solution

    def quench(self, best: Solution, budget: Budget) -> Solution:
        """Rebuild a few routes, improve them cold, and keep the plan if it is better; over and over.

        Annealing drifts to where good plans are plentiful. This finds the lone ones that long routes hide.
        """
        centres, shakes = self._centres(best.tours), 0
        short = self.instance.customers <= _SHORT_ROUTE * len(best.tours)
        counts = _QUENCHED_SHORT_ROUTES if short else _QUENCHED_ROUTES
        for _ in budget:
            shakes += SHAKES_PER_ITERATION
            while shakes > 0:
                freed = self._closest_routes(centres, int(self.rng.choice(counts)))
                focus = np.array([node for k in freed for node in best.tours[k].nodes], int)
                focus = focus[focus <= self.instance.customers] if freed else self.everyone
                self.complete(tuple(tour for k, tour in enumerate(best.tours) if k not in freed))
                self.descend(focus)
                effort = _QUENCH_SHAKES * len(focus)
                shakes -= effort + _REBUILDING_SHAKES
                ceiling = np.inf if best.breach else best.energy + _NEAR_MISS * abs(best.energy)
                energy = self.shake(QUENCH.temperature, ceiling, focus, effort)
                if energy == ceiling or math.isclose(energy, best.energy):
                    continue
                self.take_record()
                self.harvest()
                if best.breach or energy < best.energy:
                    best = self.polish()
                    centres = self._centres(best.tours)
                    self.report(best.tours, best.energy)
        return best

    def harvest(self) -> None:
        """Remember the feasible routes of the plan in hand."""
        cost = float(self.routes.route["cost"][: len(self.instance.vehicles)].sum())
        self.pool.add_plan(self.priced(), cost)

    def _watch(self, spent: float, record: float) -> None:
        if record < self._reported:
            self._reported = record
            self.report(decode(self.instance, self.annealer.best), record)
        if spent > _HARVEST_FROM:
            self.harvest()

    def _centres(self, tours: Tours) -> np.ndarray:
        return np.array([self.points[list(tour.nodes)].mean(axis=0) for tour in tours])

    def _closest_routes(self, centres: np.ndarray, count: int) -> list[int]:
        """This many routes around a random one."""
        if not len(centres):
            return []
        apart = np.hypot(*(centres - centres[self.rng.integers(len(centres))]).T)
        return np.argsort(apart * blurs(len(apart), self.rng))[:count].tolist()
