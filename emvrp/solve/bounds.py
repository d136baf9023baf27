"""The bound's part in a run."""

import time

from emvrp.control import Deadline, Incumbent
from emvrp.exact import flow, routes
from emvrp.exact.cheap import cheap_bound
from emvrp.heuristic.settings import ANNEALING
from emvrp.model import Tours
from emvrp.solve.run import Run

CHEAP_BOUND = "combinatorial bound"

_WIDE_GAP = 11  # percent; twice what the benchmarks' worst plans are off by, once they have been annealed
_ANNEALED_PER_SECOND = 200  # customers; a search that has had less time may be off by more
_RELAXING = 0.25  # the most of the time that the relaxation of Kara's model may take
_HEAD_START = 0.1  # the most of the time for which the route model waits for the search
_CUSTOMERS_PER_SECOND = 300  # for which the search finds a fair plan
_POLL_SECONDS = 0.005


def raise_first_bounds(run: Run) -> None:
    raise_warm_bound(run)
    raise_cheap_bound(run)


def raise_warm_bound(run: Run, solver: flow.SolverName | None = None) -> None:
    """On a small problem, that of the relaxation of Kara's model."""
    if relaxed := flow.relax(run.problem, run.deadline.share(_RELAXING), solver):
        run.warm_bound = relaxed[0]
        run.incumbent.raise_bound(*relaxed)


def raise_cheap_bound(run: Run) -> None:
    run.incumbent.raise_bound(cheap_bound(run.problem, run.incumbent.shortfall), CHEAP_BOUND)


def ensure_bound(run: Run) -> None:
    """On a busy machine the time may run out while CBC starts, before there is any bound."""
    if not (run.incumbent.bound_source or run.interrupted):
        raise_cheap_bound(run)


def bound_beside_search(run: Run) -> None:
    """The route model does best when it starts from a good plan."""
    head_start = run.deadline.share(_HEAD_START, at_most=run.problem.customers / _CUSTOMERS_PER_SECOND)
    raise_first_bounds(run)
    while not head_start.expired:
        time.sleep(_POLL_SECONDS)
    routes.solve(run.problem, run.incumbent, run.deadline, bound_only=True)


def bound_after_search(run: Run, deadline: Deadline) -> None:
    """Leaves the plan alone, so that it stays the search's own and can be repeated."""
    run.stage = "proving"
    routes.solve(run.problem, apart := _BoundOnly(run.incumbent), deadline, bound_only=True)
    if apart.best and run.incumbent.best and apart.best.beats(run.incumbent.best):
        run.notify(
            "better-plan-seen",
            "the route model met a plan of energy {:.2f}, so that much of the gap is this plan's: "
            "it is kept so that the run can be repeated",
            apart.energy,
        )


def explain_gap(run: Run) -> None:
    """Blame the bound only where the gap is far wider than an annealed plan is ever off by."""
    incumbent, problem = run.incumbent, run.problem
    if incumbent.closed or run.close_enough or not incumbent.bound_source:
        return
    annealing = sum(stage.seconds for stage in incumbent.stages if stage.name == ANNEALING)
    annealed = incumbent.best and annealing * _ANNEALED_PER_SECOND >= problem.customers
    cause = "at this size and time limit" if routes.honours(problem) else "under these rules"
    if annealed and incumbent.gap > _WIDE_GAP:
        run.notify(
            "weak-bound",
            "a tight bound was out of reach {}, so the gap is mostly the bound's weakness, not the plan's",
            cause,
        )
    elif incumbent.bound_source == CHEAP_BOUND:
        run.notify(
            "rough-bound",
            "only a rough bound was within reach {}, so the optimum may lie well above it",
            cause,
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
