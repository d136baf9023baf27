"""Solving the flow model for an incumbent. Where a plan may be partial, the shortfall is settled first."""

import math
from collections.abc import Callable
from contextlib import suppress
from operator import attrgetter

from pulp import LpAffineExpression, lpSum

from emvrp.control import PROOF_GAP, Best, Deadline, Incumbent
from emvrp.exact.errors import OutOfTimeError, SolverError
from emvrp.exact.flow.arcs import arcs_of, tours_of
from emvrp.exact.flow.model import FlowModel
from emvrp.exact.flow.solvers import MilpSolver
from emvrp.exact.flow.tightening import add_capacity_cuts
from emvrp.exact.plans import offer_if_valid
from emvrp.messages import Message

SOURCE = "flow model"

# The size that a typical objective is scaled to, so that solvers' absolute tolerances are negligible.
_OBJECTIVE_SIZE = 1e4
_COARSE = 0.05  # an objective below this share of that size is scaled anew
_NOISE = 1e-6  # in a scaled objective, or as a share of it


class Proof:
    def __init__(self, model: FlowModel, solver: MilpSolver, incumbent: Incumbent) -> None:
        self.model, self.solver, self.incumbent = model, solver, incumbent
        self.source = f"{SOURCE} ({solver.name})"
        self.allowed_shortfall = math.inf

    def run(self, deadline: Deadline) -> None:
        incumbent = self.incumbent
        if self.model.problem.partial:
            if not (incumbent.best and incumbent.best.shortfall <= incumbent.least_shortfall):
                self._serve_most(deadline.share(0.6))
            if incumbent.best is None:
                return
            self.allowed_shortfall = incumbent.best.shortfall
            limit_shortfall(self.model, self.allowed_shortfall)
        incumbent.raise_bound(self._bound(self.model.energy, attrgetter("energy"), deadline), self.source)

    def _serve_most(self, deadline: Deadline) -> None:
        bound = self._bound(self.model.shortfall, attrgetter("shortfall"), deadline)
        if bound == math.inf:
            self.incumbent.raise_bound(bound, self.source)
        else:
            self.incumbent.least_shortfall = max(self.incumbent.least_shortfall, bound)

    def _bound(
        self, objective: LpAffineExpression, value: Callable[[Best], float], deadline: Deadline
    ) -> float:
        """Minimise the objective, again if the plan found shows that it was scaled too coarsely."""

        def known() -> float:
            return value(self.incumbent.best) if self.incumbent.best else math.inf

        while True:
            unit = minimise(self.model, objective, known() if self.incumbent.best else 0.0)
            bound = self._solve(deadline) * unit
            if not 0 < abs(known()) < _COARSE * _OBJECTIVE_SIZE * unit:
                break
        if bound > known() + _NOISE * (abs(known()) + unit):
            return self._fail(f"{self.solver.name} failed (its bound is above a known plan)")
        return known() if bound >= known() - _NOISE * unit else bound

    def _solve(self, deadline: Deadline) -> float:
        """Offer the best plan that the solver finds, and return its bound on the scaled objective."""
        model, bound = self.model, -math.inf
        while not (deadline.expired or self.incumbent.closed):
            # The cuts only save time, so the solve goes on without them.
            with suppress(OutOfTimeError, SolverError):
                add_capacity_cuts(model, deadline.share(0.2))
            try:
                outcome = self.solver.run(model.lp, deadline, self._start())
            except OutOfTimeError:
                break
            except SolverError as error:
                return self._fail(str(error))
            bound = max(bound, outcome.bound)
            if (values := outcome.values) is None:
                break
            driven = [arc for arc, x in model.x.items() if values.get(x.name, 0) > 0.5]
            chosen = model.choices(driven)
            # Ruling out anything less than a whole solution would rule out plans with it.
            if not model.covers_customers(driven):
                return self._fail(f"{self.solver.name} failed (its solution misses or repeats a stop)")
            shortfall = math.fsum(model.shortfall.get(variable, 0) for variable in chosen)
            valid = offer_if_valid(model.problem, self.incumbent, tours_of(model.problem, driven), SOURCE)
            if valid and shortfall <= self.allowed_shortfall * (1 + PROOF_GAP):
                break
            # The solution passes a limit by less than the solver's tolerance: rule it out and go again.
            model.lp += lpSum(chosen) <= len(chosen) - 1
        return bound

    def _start(self) -> dict[str, float]:
        if (best := self.incumbent.best) is None:
            return {}
        model = self.model
        start = {variable.name: 0.0 for variable in (*model.x.values(), *model.u.values())}
        return start | {variable.name: 1.0 for variable in model.choices(arcs_of(model.problem, best.tours))}

    def _fail(self, failure: str) -> float:
        self.incumbent.notices.append(Message("solver-failed", "{}, so nothing is proven by it", failure))
        return -math.inf


def minimise(model: FlowModel, objective: LpAffineExpression, typical: float) -> float:
    """Set the objective, scaled to its typical value or else to its terms. Returns what one unit of it stands for."""
    unit = (abs(typical) or max(map(abs, objective.values()), default=0) or 1) / _OBJECTIVE_SIZE
    model.lp.setObjective(objective / unit)
    return unit


def limit_shortfall(model: FlowModel, shortfall: float) -> None:
    for u, stake in model.shortfall.items():
        if stake > shortfall * (1 + PROOF_GAP):
            u.upBound = 0
    if shortfall:
        model.lp.addConstraint(model.shortfall / shortfall <= 1, "shortfall")
