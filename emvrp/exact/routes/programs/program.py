"""What the two LPs share: each customer is served once, within the fleet and the cuts."""

from typing import Any

import numpy as np
from highspy import HighsModelStatus

from emvrp.control import Deadline
from emvrp.exact.errors import StuckError, require_time
from emvrp.exact.routes.duals.cuts import DECISION, Cuts
from emvrp.exact.routes.duals.prices import Prices
from emvrp.exact.routes.relaxation.instance import RouteInstance
from emvrp.highs import new_highs

ZERO = 1e-7
DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4

_SLICE_SECONDS = 0.15
_SLACK = 1e-4
_DEAR_DUMMY, _DEAREST_DUMMY = 1e6, 1e14


class Program:
    """Rows are the customers, the allowance for those left out, a subclass's `balances`, then the cuts.

    Columns are a dummy for each node, one for each customer that may be left out, then the subclass's own. The
    depot's dummy is a whole plan, which keeps the LP feasible. A customer's serves it alone, which caps its dual.
    """

    prices: Prices

    def __init__(self, instance: RouteInstance, balances: int = 0) -> None:
        self.instance, self.cuts = instance, Cuts.entering(np.zeros((0, instance.size), bool), [])
        self.value, self.uses_dummy = np.inf, True
        self.weights = self.reduced_costs = np.zeros(0)
        self._highs = new_highs(presolve="off", simplex_scale_strategy=0)
        self._strategy = DUAL_SIMPLEX
        customers, omissions = instance.size - 1, instance.omissions
        spared = np.flatnonzero(~omissions.required)
        self._first_cut, self._first_column = customers + 1 + balances, instance.size + len(spared)

        alone = np.abs(instance.routes(np.arange(instance.size)[:, None] * [0, 1, 0], 0).costs)
        self._dummy_costs = np.minimum(np.append(alone.sum(), alone[1:]) + alone.mean() + 1, _DEAR_DUMMY)
        ones, zeros, scale = np.ones(customers), np.zeros(balances), omissions.stakes.max() or 1
        lower, upper = (
            np.concatenate([ones, [limit], zeros]) for limit in (-np.inf, omissions.allowance / scale)
        )
        self._highs.addRows(len(lower), lower, upper, *sparse(np.zeros((len(lower), 0))))
        served = np.eye(customers, customers + 1)
        left_out = served[spared]
        left_out[:, -1] = omissions.stakes[spared] / scale
        costs = np.append(self._dummy_costs, omissions.prizes[spared])
        self._add_columns(costs, sparse(np.vstack([served.sum(axis=0), served, left_out])))

    def add_cuts(self, cuts: Cuts) -> None:
        dummies = np.zeros((cuts.size, self._first_column))
        dummies[:, 0] = np.maximum(cuts.needs, 0)
        rows = np.hstack([dummies, self._coefficients(cuts).T])
        self._highs.addRows(cuts.size, cuts.needs.copy(), np.full(cuts.size, np.inf), *sparse(rows))
        self.cuts, self._strategy = self.cuts.plus(cuts), DUAL_SIMPLEX

    def slack_cuts(self) -> np.ndarray:
        """Which cuts the last solution does not need."""
        activity = np.array(self._highs.getSolution().row_value)[self._first_cut :]
        return (activity > self.cuts.needs + _SLACK) & (self.cuts.kinds != DECISION)

    def drop_cuts(self, unwanted: np.ndarray) -> None:
        self._highs.deleteRows(int(unwanted.sum()), np.flatnonzero(unwanted) + self._first_cut)
        self.cuts = self.cuts.take(~unwanted)

    def raise_dummy_costs(self) -> None:
        self._dummy_costs *= 10
        if self._dummy_costs.max() > _DEAREST_DUMMY:
            raise StuckError("its costs span too wide a range")
        self._highs.changeColsCost(self.instance.size, np.arange(self.instance.size), self._dummy_costs)

    def solve(self, deadline: Deadline) -> None:
        self.value = self._optimise(deadline)
        solution, size = self._highs.getSolution(), self.instance.size
        values, self._row_duals = np.array(solution.col_value), np.array(solution.row_dual)
        self.uses_dummy, self.weights = values[:size].max() > ZERO, values[self._first_column :]
        self.reduced_costs = np.array(solution.col_dual)[self._first_column :]
        # A bound needs duals of the right sign, whatever the LP's tolerances.
        of_cuts = self._row_duals[self._first_cut :]
        duals = np.append(self._row_duals[: size - 1], np.where(of_cuts < ZERO, 0, of_cuts))
        self.prices = Prices(self.instance, self.cuts, duals)

    def _coefficients(self, cuts: Cuts) -> np.ndarray:
        """By column of the subclass and by cut."""
        raise NotImplementedError

    def _add_columns(self, costs: np.ndarray, entries: tuple[Any, ...]) -> None:
        zeros = np.zeros(len(costs))
        self._highs.addCols(len(costs), costs, zeros, zeros + np.inf, *entries)

    def _drop_columns(self, unwanted: np.ndarray) -> None:
        self._highs.deleteCols(int(unwanted.sum()), np.flatnonzero(unwanted) + self._first_column)
        self.weights, self.reduced_costs = self.weights[~unwanted], self.reduced_costs[~unwanted]

    def _optimise(self, deadline: Deadline) -> float:
        """Run in slices of time, since a callback would take the interpreter's lock at every pivot."""
        highs, seconds, retried = self._highs, _SLICE_SECONDS, False
        while True:
            require_time(deadline)
            highs.setOptionValue("simplex_strategy", self._strategy)
            highs.setOptionValue("time_limit", highs.getRunTime() + min(seconds, deadline.remaining))
            highs.run()
            if (status := highs.getModelStatus()) == HighsModelStatus.kOptimal:
                return highs.getObjectiveValue()
            if status == HighsModelStatus.kTimeLimit:
                seconds *= 1.2  # a restart loses some work, so a hard LP might never finish in equal slices
            elif retried:
                raise StuckError(f"HiGHS could not solve its LP ({highs.modelStatusToString(status)})")
            else:
                highs.clearSolver()
                self._strategy, retried = DUAL_SIMPLEX, True


def sparse(lines: np.ndarray) -> tuple[Any, ...]:
    """Dense rows or columns as HiGHS takes them: the number of entries, then starts, indices and values."""
    line, index = np.nonzero(lines)
    return len(index), np.searchsorted(line, np.arange(len(lines))), index, lines[line, index].astype(float)
