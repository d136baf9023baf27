"""The bound's part in a run."""

import time

from emvrp.control import Deadline, Incumbent
from emvrp.exact import routes
from emvrp.exact.cheap import cheap_bound
from emvrp.model import Tours
from emvrp.solve.run import Run

CHEAP_BOUND = "combinatorial bound"

_WIDE_GAP = 11  # percent; the route model, given time, comes closer than this to a good plan
_HEAD_START = 0.1  # the most of the time for which the bound waits for the search
_CUSTOMERS_PER_SECOND = 300  # for which the search finds a fair plan
_POLL_SECONDS = 0.005


def raise_cheap_bound(run: Run) -> None:
    run.incumbent.raise_bound(cheap_bound(run.problem, run.incumbent.shortfall), CHEAP_BOUND)


def bound_beside_search(run: Run) -> None:
    """The route model does best when it starts from a good plan."""
    head_start = run.deadline.share(_HEAD_START, at_most=run.problem.customers / _CUSTOMERS_PER_SECOND)
    while not head_start.expired:
        time.sleep(_POLL_SECONDS)
    routes.solve(run.problem, run.incumbent, run.deadline, bound_only=True)


def bound_after_search(run: Run, deadline: Deadline) -> None:
    """Leaves the plan alone, so that it stays the search's own and can be repeated."""
    run.stage = "proving"
    routes.solve(run.problem, _BoundOnly(run.incumbent), deadline, bound_only=True)


def explain_weak_bound(run: Run) -> None:
    best = run.incumbent
    if best.closed or run.close_enough:
        return
    if best.bound_source == CHEAP_BOUND or (best.bound_source and best.best and best.gap > _WIDE_GAP):
        cause = "at this size and time limit" if routes.honours(run.problem) else "under these rules"
        run.notify(
            f"a tight bound was out of reach {cause}, so the gap is mostly the bound's weakness, not the plan's"
        )


class _BoundOnly(Incumbent):
    """Passes on bounds, but keeps plans to itself."""

    def __init__(self, target: Incumbent) -> None:
        super().__init__()
        self.best, self.notices, self._target = target.best, target.notices, target
        self.least_shortfall = target.least_shortfall

    def offer(self, tours: Tours, energy: float, shortfall: float = 0.0, source: str = "") -> None:
        # A bound on the plans that serve more would not hold for the search's own.
        if shortfall >= self.shortfall or not self.best:
            super().offer(tours, energy, shortfall, source)

    def raise_bound(self, bound: float, source: str) -> None:
        super().raise_bound(bound, source)
        self._target.raise_bound(bound, source)
