"""Branch, cut and price: the search that ties the master, pricing, cuts and enumeration together."""

import time
from functools import partial

import numpy as np

from emvrp.control import Deadline
from emvrp.exact.errors import StuckError, TooHardError
from emvrp.exact.routes.bound_state import BoundState
from emvrp.exact.routes.branching import Branch, split
from emvrp.exact.routes.duals.cuts import DECISION, SUBSET_ROW
from emvrp.exact.routes.duals.prices import PricedRoutes, Pricer, Prices
from emvrp.exact.routes.duals.separation import capacity_cuts, subset_row_cuts
from emvrp.exact.routes.pricing.elimination import can_eliminate, eliminate, inspect, list_routes
from emvrp.exact.routes.pricing.labeller import BROAD, EXACT, NARROW, QUICK, WIDE, Labeller
from emvrp.exact.routes.pricing.workspace import MOST_LABELS
from emvrp.exact.routes.programs.generation import generate
from emvrp.exact.routes.programs.master import Master
from emvrp.exact.routes.relaxation.columns import Columns

_HEURISTICS_FIRST = {BROAD: 3e6, WIDE: 1e8}  # the work in exact pricing past which each goes before it
_BY_ARC = 3e6  # and past which a subset-row cut remembers only arcs
_CONVERGED = 0.04  # pricing ends when it could lower the master by no more than this share of the gap
_FIRST_ROUTES, _SHORTLIST = 1_000, 8_000  # of a pool: for its master, and for quick pricing
_MOST_BYTES = 400e6  # held by the branches that wait, past which the newest go first
_HARD_PRICING = 0.05  # the share of a sweep's most work past which subset-row cuts cost more than they give
_TAILING_OFF = 0.02  # a round of cuts should close this share of the gap
_TRIAL_SHARE = 0.4  # of an average branch's time, for choosing how to split one
_WEAK_ROUNDS = 2
_NARROW_GAP = 0.02  # in a wider one, reduced costs rule out next to nothing
_SHRINK_AGAIN = 0.7  # once the gap is this share of what it was
_FEW_CUTS, _CUTS_PER_ROUND, _POOL_CUTS_PER_ROUND = 5, 40, 100
_ROOT_CANDIDATES, _CANDIDATES = 6, 3  # of each kind
_LOOSE_PLAN = 0.005  # a gap that may be the plan's fault
_PLAN_SHARE = 0.15  # of the time so far, for finding a better one


class Tree:
    """Takes the branch of lowest bound first. `branch`, `master` and `prices` belong to the one in hand."""

    prices: Prices
    master: Master

    def __init__(
        self, state: BoundState, labeller: Labeller, root: Branch, deadline: Deadline, *, bound_only: bool
    ) -> None:
        self.state, self.labeller = state, labeller
        self.deadline, self.bound_only = deadline, bound_only
        self.instance, self.branch, self.waiting = state.instance, root, [root]
        self.dual_bound = -np.inf  # what `prices` prove
        self.visited, self._started = 0, time.monotonic()
        self._eased = False  # whether this branch has had to weaken its pricing

    @property
    def gap(self) -> float:
        return self.state.cutoff - self.branch.bound

    def search(self) -> None:
        while self.waiting:
            if sum(branch.nbytes for branch in self.waiting) < _MOST_BYTES:
                self.waiting.sort(key=lambda branch: -branch.bound)
            self.branch = self.waiting.pop()
            if self.gap > 0:
                self._tighten()
            if self.gap > 0 and self.visited.bit_count() == 1:
                self._look_for_plan()
            if self.gap > 0:
                self.waiting += self._split()
        self.state.raise_bound(np.inf)

    def _tighten(self) -> None:
        """Price, shrink and cut, until the branch is closed or cuts no longer pay."""
        self.visited, self._eased = self.visited + 1, False
        self.labeller.confine(self.branch.allowed)
        self.master = Master(self.instance, self.branch.routes, self.branch.cuts)
        self._price(self.branch.duals)
        weak_rounds, last_shrunk = 0, np.inf
        while self.gap > 0:
            gap, ending, scale = self.gap, weak_rounds >= _WEAK_ROUNDS, abs(self.state.cutoff)
            due = gap < _NARROW_GAP * scale and (ending or gap < _SHRINK_AGAIN * last_shrunk)
            if self.branch.pool is not None:
                self._shrink_pool(self.branch.pool)
            elif due and can_eliminate(self.labeller):
                last_shrunk = gap
                if self._shrink_graph(MOST_LABELS if ending else MOST_LABELS // 4):
                    weak_rounds, ending = 0, False
            before = self.master.value
            if self.gap <= 0 or ending or (centre := self._cut()) is None:
                break
            self._price(centre)
            weak_rounds += self.master.value - before < _TAILING_OFF * min(gap, _NARROW_GAP * scale)

    def _price(self, centre: np.ndarray | None) -> None:
        """Generate routes. Where labelling is too hard, go on with a weaker relaxation."""
        while True:
            try:
                return self._generate(centre)
            except TooHardError:
                master, centre, self._eased = self.master, None, True
                if (subset_rows := master.cuts.kinds == SUBSET_ROW).any():  # the newer half go
                    master.drop_cuts(subset_rows & (subset_rows.cumsum() > subset_rows.sum() / 2))
                elif not self.labeller.narrow():
                    raise

    def _generate(self, centre: np.ndarray | None) -> None:
        master, pricers, self.dual_bound = self.master, self._pricers(centre), -np.inf
        centre = centre if self.branch.pool is None else None  # smoothing does not pay on a pool
        for bound, prices in generate(master, pricers, centre, self.deadline):
            if bound > self.dual_bound:
                self.dual_bound, self.prices = bound, prices
            self._raise_bound(bound)
            self.state.offer(_rounded(*master.support))
            near = master.value - bound < _CONVERGED * (self.state.cutoff - master.value)
            if self.gap <= 0 or (near and not master.uses_dummy):
                return

    def _pricers(self, centre: np.ndarray | None) -> list[Pricer]:
        """The pricers to try, from the quickest to a thorough one."""
        if (pool := self.branch.pool) is None:
            heuristics = [partial(self.labeller.price, effort=effort) for effort in (QUICK, NARROW)]
            return [*heuristics, self._price_thoroughly]
        if pool.size <= 2 * _SHORTLIST or centre is None:
            return [partial(inspect, pool)]
        shortlist = Prices(self.instance, self.master.cuts, centre).cheapest(pool, _SHORTLIST)
        return [lambda prices: inspect(shortlist, prices)._replace(exact=False), partial(inspect, pool)]

    def _price_thoroughly(self, prices: Prices) -> PricedRoutes:
        """Price exactly, unless a heuristic shows that the bound would not get halfway to the master.

        Duals that leave very cheap routes are both the least use and the hardest to price.
        """
        halfway = (self.branch.bound + self.master.value) / 2
        for effort, work in _HEURISTICS_FIRST.items():
            if self.labeller.work > work:
                priced = self.labeller.price(prices, effort)
                if priced.routes.size and prices.value + priced.floor < halfway:
                    return priced
        return self.labeller.price(prices, EXACT)

    def _cut(self) -> np.ndarray | None:
        """Strengthen the master in the cheapest way that still works, and return the duals to go on from."""
        instance, master, listed = self.instance, self.master, self.branch.pool is not None
        routes, weights = master.support
        cuts = capacity_cuts(instance, routes.flows(weights), _CUTS_PER_ROUND)
        affordable = self.labeller.work < _HARD_PRICING * self.labeller.workspace.most_work
        easy = listed or (affordable and not self._eased)
        widened = easy and self.labeller.forbid_cycles(routes)
        if easy and cuts.size < _FEW_CUTS:
            most = _POOL_CUTS_PER_ROUND if listed else _CUTS_PER_ROUND
            subset_rows = subset_row_cuts(
                instance, routes, weights, master.cuts, most, by_arc=self.labeller.work > _BY_ARC
            )
            cuts = cuts.plus(subset_rows.with_full_memory() if listed else subset_rows)
        if not (cuts.size or widened):
            return None
        slack = master.slack_cuts()
        master.drop_cuts(slack)
        if widened:
            master.drop_routes(~master.routes.respects(self.labeller.neighbourhoods))
        master.add_cuts(cuts)
        return self.prices.with_cuts(~slack, cuts).duals

    def _shrink_graph(self, most_labels: int) -> bool:
        """Forbid the arcs that no better plan drives, and return whether the routes left could be listed."""
        gap, master = self.state.cutoff - self.dual_bound, self.master
        try:
            allowed, tables = eliminate(self.labeller, self.prices, gap)
            self.branch = self.branch._replace(allowed=allowed)
            self.labeller.confine(allowed)
            pool = list_routes(self.labeller, self.prices, gap, tables, most_labels)
        except TooHardError:
            master.drop_routes(~master.routes.within(self.branch.allowed) & (master.weights == 0))
            master.solve(self.deadline)
            return False
        self.branch = self.branch._replace(pool=pool)
        self.master = Master(
            self.instance, self.prices.cheapest(pool, _FIRST_ROUTES), master.cuts.with_full_memory()
        )
        self._price(self.prices.duals)
        return True

    def _shrink_pool(self, pool: Columns) -> None:
        useful = self.prices.of_routes(pool) < self.state.cutoff - self.dual_bound
        self.branch = self.branch._replace(pool=pool.take(useful))

    def _split(self) -> list[Branch]:
        master, each = self.master, _ROOT_CANDIDATES if self.visited == 1 else _CANDIDATES
        routes, _ = master.support
        seconds = _TRIAL_SHARE * (time.monotonic() - self._started) / self.visited
        quickest = self._pricers(master.prices.duals)[0]
        if branches := split(self.branch, master, each, self.state.cutoff, quickest, seconds, self.deadline):
            return branches
        if not self.labeller.forbid_cycles(routes, most=np.inf):
            raise StuckError("a plan lies closer to a limit than its arithmetic can tell")
        routes = master.routes.take(master.routes.respects(self.labeller.neighbourhoods))
        return [self.branch._replace(routes=routes, cuts=master.cuts, duals=master.prices.duals)]

    def _look_for_plan(self) -> None:
        """Solve a MIP over the master's routes, since a better plan narrows the gap for every later step."""
        master, state = self.master, self.state
        if self.gap < _LOOSE_PLAN * abs(state.cutoff) or (self.bound_only and state.incumbent.best):
            return
        routes, cuts = master.routes.take(master.routes.elementary()), master.cuts
        master = Master(self.instance, routes, cuts.take(cuts.kinds == DECISION))
        deadline = Deadline(_PLAN_SHARE * (time.monotonic() - self._started), self.deadline)
        if (plan := master.best_plan(state.cutoff, deadline)) is not None:
            state.offer(plan)

    def _raise_bound(self, bound: float) -> None:
        self.branch = self.branch._replace(bound=max(self.branch.bound, bound))
        self.state.raise_bound(min(branch.bound for branch in (self.branch, *self.waiting)))


def _rounded(routes: Columns, weights: np.ndarray) -> Columns:
    """The cheapest order of each set of customers that has most of a vehicle: a route and its reverse may share one."""
    by_cost = np.argsort(routes.costs)
    stops = np.sort(routes.paths[by_cost], axis=1)
    _, firsts, sets = np.unique(stops, axis=0, return_index=True, return_inverse=True)
    return routes.take(by_cost[firsts[np.bincount(sets.ravel(), weights[by_cost]) > 0.5]])
