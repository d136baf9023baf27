"""The master problem: an LP whose columns are routes."""

import numpy as np
from highspy import HighsBasisStatus, HighsVarType

from emvrp.control import Deadline
from emvrp.exact.routes.duals.cuts import Cuts
from emvrp.exact.routes.duals.prices import Pricer
from emvrp.exact.routes.programs.program import PRIMAL_SIMPLEX, ZERO, Program, sparse
from emvrp.exact.routes.relaxation.columns import NO_COLUMNS, Columns, join
from emvrp.exact.routes.relaxation.instance import RouteInstance
from emvrp.highs import has_solution, new_highs, run_mip

_TRIAL_ROUNDS = 12


class Master(Program):
    def __init__(self, instance: RouteInstance, routes: Columns, cuts: Cuts) -> None:
        super().__init__(instance)
        self.routes = NO_COLUMNS
        self.add_routes(routes)
        self.add_cuts(cuts)

    @property
    def support(self) -> tuple[Columns, np.ndarray]:
        """The routes in the solution, and their weights."""
        used = self.weights > ZERO
        return self.routes.take(used), self.weights[used]

    def add_routes(self, routes: Columns) -> None:
        count, starts, rows, values = sparse(self.cuts.coefficients(routes))
        rows += rows >= self.instance.size - 1  # past the allowance
        self._add_columns(routes.costs, (count, starts, rows, values))
        self.routes, self._strategy = join([self.routes, routes]), PRIMAL_SIMPLEX

    def drop_routes(self, unwanted: np.ndarray) -> None:
        self._drop_columns(unwanted)
        self.routes = self.routes.take(~unwanted)

    def drop_dear_routes(self, keep: int) -> None:
        """Keep about so many routes of least reduced cost in the last solution."""
        if self.routes.size > keep:
            self.drop_routes(self.reduced_costs > max(np.partition(self.reduced_costs, keep)[keep], ZERO))

    def value_with(self, decision: Cuts, deadline: Deadline, pricer: Pricer | None = None) -> float:
        """The LP's value if it also had this row and, given a pricer, some rounds of its routes, which stay."""
        basis, known = self._highs.getBasis(), self.routes.size
        self.add_cuts(decision)
        self.solve(deadline)
        for _ in range(_TRIAL_ROUNDS):
            if not pricer or not (routes := pricer(self.prices).routes).size:
                break
            self.add_routes(routes)
            self.solve(deadline)
        self.drop_cuts(np.arange(self.cuts.size) == self.cuts.size - 1)
        basis.col_status += [HighsBasisStatus.kLower] * (self.routes.size - known)
        self._highs.setBasis(basis)
        return self.value

    def best_plan(self, cutoff: float, deadline: Deadline) -> Columns | None:
        """The best that a MIP finds among the routes, below the cutoff."""
        mip, size = new_highs(objective_bound=cutoff), self._first_column + self.routes.size
        mip.passModel(self._highs.getLp())
        mip.changeColsIntegrality(size, np.arange(size), np.full(size, HighsVarType.kInteger))
        for dummy in range(self.instance.size):
            mip.changeColBounds(dummy, 0, 0)
        run_mip(mip, deadline)
        if not has_solution(mip):
            return None
        return self.routes.take(np.array(mip.getSolution().col_value)[self._first_column :] > 0.5)

    def _coefficients(self, cuts: Cuts) -> np.ndarray:
        return cuts.coefficients(self.routes)[:, self.instance.size - 1 :]
