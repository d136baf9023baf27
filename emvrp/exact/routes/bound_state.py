"""The incumbent, in the units of one route instance."""

import numpy as np

from emvrp.control import PROOF_GAP, Incumbent
from emvrp.exact.plans import offer_if_valid
from emvrp.exact.routes.relaxation.columns import NO_COLUMNS, Columns
from emvrp.exact.routes.relaxation.instance import RouteInstance

SOURCE = "route model"


class BoundState:
    """`bound` is the highest that the route model has proven."""

    def __init__(self, instance: RouteInstance, incumbent: Incumbent, bound: float) -> None:
        self.instance, self.incumbent, self.bound = instance, incumbent, bound
        self._energy = np.inf

    @property
    def cutoff(self) -> float:
        """What a plan must cost less than to matter."""
        return self._cutoff_for(self._least_energy())

    @property
    def gap(self) -> float:
        return self.cutoff - self.bound

    @property
    def routes(self) -> Columns:
        """The routes of the best plan."""
        return self.instance.from_tours(best.tours) if (best := self.incumbent.best) else NO_COLUMNS

    def raise_bound(self, bound: float) -> None:
        """Take in a bound on the plans that cost less than the cutoff."""
        self.bound, energy = max(self.bound, bound), self._least_energy()
        closed = self.bound >= self._cutoff_for(energy)
        self.incumbent.raise_bound(energy if closed else float(self.bound * self.instance.unit), SOURCE)

    def offer(self, routes: Columns) -> None:
        """Keep these routes if they are a better plan."""
        visits = np.bincount(routes.paths.ravel(), minlength=self.instance.size)[1:]
        forgone = self.instance.omissions.prizes[visits == 0].sum()
        if visits.max() <= 1 and routes.costs.sum() + forgone < self.cutoff:
            offer_if_valid(self.instance.problem, self.incumbent, self.instance.to_tours(routes), SOURCE)

    def _least_energy(self) -> float:
        """The least energy that the incumbent has had. A plan that serves more may cost more, but opens no branch."""
        self._energy = min(self._energy, self.incumbent.energy)
        return self._energy

    def _cutoff_for(self, energy: float) -> float:
        if energy == np.inf:
            return self.instance.ceiling
        return min((energy - PROOF_GAP / 2 * abs(energy)) / self.instance.unit, self.instance.ceiling)
