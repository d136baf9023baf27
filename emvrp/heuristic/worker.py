"""One thread's workspace, and what it can do to the plan in its hands."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import NamedTuple

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.lns.anneal import anneal, new_annealer
from emvrp.heuristic.lns.recreate import complete
from emvrp.heuristic.state.instance import Instance, typical_arc
from emvrp.heuristic.state.routes import new_routes
from emvrp.heuristic.state.snapshot import Solution, blank, decode, encode, restore, save
from emvrp.heuristic.vns.descent import descend
from emvrp.heuristic.vns.moves import ALL_KINDS, PAPER_KINDS
from emvrp.heuristic.vns.search import search_neighbourhoods
from emvrp.model import Tour, Tours


class PricedRoute(NamedTuple):
    """A route with its energy, less the rewards that it earns."""

    tour: Tour
    energy: float
    feasible: bool


class Worker:
    def __init__(self, instance: Instance, rng: np.random.Generator) -> None:
        self.instance, self.rng = instance, rng
        self.routes = new_routes(instance, rng)
        self.annealer = new_annealer(instance)
        self._arc_energy = float(np.prod(typical_arc(instance)))

    @property
    def penalties(self) -> np.ndarray:
        """By limit, in their units. The routes in hand keep their old prices until they are taken again."""
        return self.routes.penalty / self.annealer.penalty_units

    def set_penalties(self, penalties: np.ndarray | float) -> None:
        self.routes.penalty[:] = penalties * self.annealer.penalty_units

    def solution(self) -> Solution:
        """The plan in hand."""
        routes, count, snapshot = self.routes, len(self.instance.vehicles), blank(self.instance)
        save(self.instance, routes, snapshot)
        breach = float(routes.excess[:count].sum(axis=0) @ self.annealer.penalty_units)
        energy = float(routes.state["rewards"][0] + routes.route["energy"][:count].sum())
        return Solution(breach, energy, decode(self.instance, snapshot))

    def priced(self) -> list[PricedRoute]:
        """The routes of the plan in hand."""
        driven = np.flatnonzero(self.routes.route["size"][: len(self.instance.vehicles)])
        energies, faults = self.routes.route["energy"][driven], self.routes.excess[driven].any(axis=1)
        return list(map(PricedRoute, self.solution().tours, energies.tolist(), (~faults).tolist()))

    def take(self, tours: Tours) -> None:
        """Start from these routes, which must serve every required customer."""
        restore(self.instance, self.routes, encode(self.instance, tours))

    def take_record(self) -> None:
        """Go back to the best feasible plan that annealing has met."""
        restore(self.instance, self.routes, self.annealer.best)

    def complete(self, kept: Tours, *, strict: bool = False) -> None:
        """Start from these routes, and insert the customers that they lack, each where it costs least."""
        with self._strictly() if strict else nullcontext():
            self.take(kept)
            complete(self.instance, self.routes, self.annealer.waiting)
        if strict:
            self.take(self.solution().tours)

    def search_neighbourhoods(self) -> None:
        """The paper's VNS. If it ends infeasible, the next one pays more for that."""
        search_neighbourhoods(self.instance, self.routes, self.annealer.best, PAPER_KINDS)
        if self.routes.route["violation"][: len(self.instance.vehicles)].any():
            self.set_penalties(np.minimum(params.VNS_PENALTY_STEP * self.penalties, params.STRICT_PENALTY))

    def anneal(
        self, temperature: float, record: float = np.inf, steps: int = params.STEPS_PER_ITERATION
    ) -> float:
        """Anneal at one temperature, and return the energy of the best feasible plan if it is below `record`."""
        return anneal(
            self.instance, self.routes, self.annealer, steps, temperature * self._arc_energy, record
        )

    def repair(self, budget: Budget, steps: int = params.STEPS_PER_ITERATION) -> None:
        """Anneal, so many steps an iteration, until the plan in hand is feasible."""
        for _ in budget:
            if self.anneal(params.REPAIR_TEMPERATURE, steps=steps) < np.inf:
                self.take_record()
                return

    def cool(
        self, budget: Budget, hot: float, cold: float, watch: Callable[[float, float], None] | None = None
    ) -> Solution:
        """Anneal the plan in hand, and end on the best feasible plan met, if any.

        After each iteration, `watch` hears what share of the budget is spent, and the record.
        """
        record = np.inf
        for spent in budget:
            record = self.anneal(hot * (cold / hot) ** spent, record)
            if watch:
                watch(spent, record)
        if record < np.inf:
            self.take_record()
        return self.polish()

    def cool_partly(self, budget: Budget, hot: float, cold: float) -> None:
        """Anneal as part of a longer cooling: end on a recent feasible plan, if any, and not on the best."""
        met = [self.anneal(hot * (cold / hot) ** spent) for spent in budget]
        if min(met, default=np.inf) < np.inf:
            self.take_record()

    def polish(self) -> Solution:
        """Descend, with feasibility before energy. Under rules a few cold steps are quicker, and stand in."""
        before = self.solution()
        with self._strictly():
            self.take(before.tours)
            if self.instance.rules:
                self.anneal(0, -np.inf, params.POLISHING_STEPS)
            else:
                descend(self.instance, self.routes, ALL_KINDS, np.inf)
        after = min(before, self.solution())
        self.take(after.tours)
        return after

    @contextmanager
    def _strictly(self) -> Iterator[None]:
        penalties = self.penalties
        self.set_penalties(params.STRICT_PENALTY)
        yield
        self.set_penalties(penalties)
