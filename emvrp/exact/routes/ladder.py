"""Ever stronger bounds, each of which starts from the cuts and duals of the one before.

1. The arc LP finds the capacity cuts that matter.
2. An ascent over q-routes adds what the load costs.
3. An ascent over ng-routes adds the other limits, and gathers routes.
4. Branch, cut and price closes the gap.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from emvrp.control import Deadline
from emvrp.exact.errors import OutOfTimeError, TooHardError
from emvrp.exact.routes.ascent import Ascent
from emvrp.exact.routes.bound_state import BoundState
from emvrp.exact.routes.branching import Branch
from emvrp.exact.routes.duals.cuts import CAPACITY, fleet_rows
from emvrp.exact.routes.duals.prices import BoundRound, PricedRoutes, Prices
from emvrp.exact.routes.pricing.completion import QRoutes
from emvrp.exact.routes.pricing.labeller import BROAD, EXACT, QUICK, Labeller
from emvrp.exact.routes.programs.arcs import solve_arcs
from emvrp.exact.routes.relaxation.columns import Columns, join
from emvrp.exact.routes.relaxation.groups import like_types
from emvrp.exact.routes.relaxation.instance import RouteInstance
from emvrp.exact.routes.tree import Tree
from emvrp.limits import MAX_ROUTE_MODEL_CUSTOMERS

_LP_CUSTOMERS = 650  # the most for the arc LP, unless routes are so long that q-routes say little
_LONG_ROUTE = 100
_LP_GROUPS, _LP_NODES = 4, 800  # its most groups, and customers times groups
_MERGED_NODES = 330  # the most of the latter, once groups must be merged
_LP_SHARE, _MERGED_SHARE = 0.2, 0.07  # of the time
_LABELLED_CUSTOMERS = 1_200
_STALLED = 0.1  # an ascent hands over once its last rounds have closed less than this share of the gap
_Q_ROUNDS, _NG_ROUNDS = 5, 2
_CUSTOMERS_PER_ROUND = 110  # a larger master is slower, so the ascent before it has more patience
_WORTH_PROVING = 0.2  # a rise of this share of the gap
_ROUNDS_PER_CUSTOMER = 0.2  # the most, since a small master is quicker than a long ascent
_SMALL_MASTER, _NG_SHARE = 150, 0.2  # up to so many customers, the last ascent has this share of the time
_NG_PACE = 0.03
_ROUTES_PER_CUSTOMER = 5
_HOPE = 0.1  # without a plan, the ascent aims this share above the bound


class Ladder:
    """`prices` are the best so far, and `value` is the bound that they give or promise."""

    def __init__(self, state: BoundState, deadline: Deadline) -> None:
        self.state, self.instance, self.deadline = state, state.instance, deadline
        self.value, self.prices = -np.inf, _guess(state.instance)

    def climb(self, *, bound_only: bool) -> None:
        """Run the stages in turn, until the gap is closed or none can do more."""
        instance, customers = self.instance, self.instance.size - 1
        q_routes = QRoutes(instance, self.deadline)
        if customers <= _LP_CUSTOMERS or 0 < _LONG_ROUTE * self.state.routes.size < customers:
            self._solve_arcs(q_routes)
        if self.state.gap <= 0:
            return
        rough = Ascent(self.prices, q_routes.quickly, q_routes.exactly)
        self._ascend(rough, _Q_ROUNDS if customers <= _LABELLED_CUSTOMERS else None)
        if customers <= _LABELLED_CUSTOMERS and self.state.gap > 0:
            try:
                self._label(Labeller(instance, self.deadline, q_routes.promising), bound_only=bound_only)
            except TooHardError:
                self._ascend(rough, None)

    def _solve_arcs(self, q_routes: QRoutes) -> None:
        """Solve the arc LP. Many groups are merged first, which gives cuts but a weak bound, so it gets less time."""
        instance = rough = self.instance
        if len(instance.groups) > _groups_within(_LP_NODES, instance):
            merged = like_types(instance.problem, _groups_within(_MERGED_NODES, instance))
            rough = instance.regrouped(merged, self.deadline)
        with suppress(OutOfTimeError):
            share = _LP_SHARE if rough is instance else _MERGED_SHARE
            rounds = solve_arcs(rough, fleet_rows(rough), self.deadline.share(share))
            for _ in self._follow(rounds):
                pass
        if self.prices.instance is not instance:
            capacity = self.prices.cuts.kinds == CAPACITY
            cuts = self.prices.cuts.take(capacity)
            duals = np.append(self.prices.of_customers, self.prices.of_cuts[capacity])
            self.prices = q_routes.with_fleet(Prices(instance, cuts, duals))

    def _label(self, labeller: Labeller, *, bound_only: bool) -> None:
        instance, state = self.instance, self.state
        branches = instance.size <= MAX_ROUTE_MODEL_CUSTOMERS + 1
        labeller.favour(state.routes)
        quickly = partial(labeller.price, effort=QUICK, per_end=1)
        ascent = Ascent(self.prices, quickly, partial(self._price_thoroughly, labeller), _NG_PACE)
        patience = _NG_ROUNDS + instance.size // _CUSTOMERS_PER_ROUND if branches else None
        self._ascend(ascent, patience, _NG_SHARE if instance.size <= _SMALL_MASTER else 1)
        if branches and state.gap > 0:
            routes = join([state.routes, _cheapest(ascent.average()[0], self.prices)])
            root = Branch(state.bound, instance.allowed, None, routes, self.prices.cuts, self.prices.duals)
            Tree(state, labeller, root, self.deadline, bound_only=bound_only).search()

    def _price_thoroughly(self, labeller: Labeller, prices: Prices) -> PricedRoutes:
        """Price exactly, if a heuristic on every arc promises a bound that is worth the time."""
        priced, state = labeller.price(prices, BROAD, per_end=1), self.state
        if prices.value + priced.floor - state.bound < _WORTH_PROVING * (self._target() - state.bound):
            return priced
        try:
            return labeller.price(prices, EXACT, per_end=1)
        except TooHardError:
            if not labeller.narrow():
                raise
            return priced

    def _ascend(self, ascent: Ascent, patience: int | None, share: float = 1) -> None:
        """Run the ascent to its end or, with `patience`, until so many rounds gain little or its time is up."""
        values, due = [], self.deadline.share(share)
        for value in self._follow(ascent.climb(self._target)):
            values.append(value)
            if patience and len(values) > patience:
                stalled = value - values[-1 - patience] < _STALLED * (self._target() - value)
                if stalled or due.expired or len(values) > _ROUNDS_PER_CUSTOMER * self.instance.size:
                    return

    def _follow(self, rounds: Iterator[BoundRound]) -> Iterator[float]:
        """Take in each round's bound, and yield the best value so far until the gap is closed."""
        for bound, prices, proven in rounds:
            if proven:
                self.state.raise_bound(bound)
            if bound > self.value:
                self.value, self.prices = bound, prices
            if self.state.gap <= 0:
                return
            yield self.value

    def _target(self) -> float:
        state = self.state
        return state.cutoff if state.incumbent.best else state.bound + _HOPE * abs(state.bound) + 1


def _groups_within(nodes: int, instance: RouteInstance) -> int:
    return max(min(_LP_GROUPS, nodes // instance.size), 1)


def _guess(instance: RouteInstance) -> Prices:
    """Duals to start from: each customer pays for its ride, its share of a trip, and the step to a neighbour."""
    cost = instance.cost.min(axis=0)
    rides = np.diag(cost)[1:].copy()
    trips = cost[0, 1:] + cost[1:, 0] - rides
    shares = instance.demands[1:] / (instance.capacities[0].max() or 1)
    np.fill_diagonal(cost, np.inf)
    steps = cost[:, 1:].min(axis=0) - rides
    cuts = fleet_rows(instance)
    return Prices(instance, cuts, np.append(rides + shares * trips + steps / 2, np.zeros(cuts.size)))


def _cheapest(routes: Columns, prices: Prices) -> Columns:
    routes = routes.take(
        np.unique(np.column_stack([routes.paths, routes.groups]), axis=0, return_index=True)[1]
    )
    return prices.cheapest(routes, _ROUTES_PER_CUSTOMER * prices.instance.size)
