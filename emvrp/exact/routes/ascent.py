"""Lagrangian ascent by the volume algorithm, as in COIN-OR's Vol. It needs no LP."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from emvrp.exact.routes.duals.cuts import DECISION, Cuts
from emvrp.exact.routes.duals.prices import BoundRound, PricedRoutes, Pricer, Prices
from emvrp.exact.routes.duals.separation import capacity_cuts
from emvrp.exact.routes.relaxation.columns import Columns, join

_STEPS = 20  # between two thorough pricings
_ROUNDS_PER_CUT, _MOST_CUTS = 3, 40
_FIRST_PACE, _MOST_PACE, _LEAST_PACE = 0.1, 2.0, 1e-4
_FASTER, _SLOWER, _PATIENCE = 1.1, 0.66, 10
_LEAST_SHARE, _MOST_SHARE = 0.01, 0.1  # of the newest solution in the average
_TINY = 1e-9
_REMEMBERED = 150  # solutions
_ASTRAY = 0.5  # a round that loses this share of the gap was misled by the quick pricing
_LEAST_AIM = 0.01  # a step aims at least this share above the value


class Ascent:
    """`centre` holds the best prices so far, which give `value`. Steps follow the average of recent solutions."""

    def __init__(
        self, centre: Prices, quickly: Pricer, thoroughly: Pricer, pace: float = _FIRST_PACE
    ) -> None:
        self.centre, self.quickly, self.thoroughly = centre, quickly, thoroughly
        self.value, self._pace, self._failures = -np.inf, pace, 0
        self._recent: deque[tuple[Columns, float]] = deque(maxlen=_REMEMBERED)
        self._direction = np.zeros(0)

    def climb(self, target: Callable[[], float]) -> Iterator[BoundRound]:
        """Go on in rounds of steps, until the steps are too short to matter.

        `target` tells about the most that the value can reach.
        """
        best, highest = self.centre, -np.inf
        for rounds in count(1):
            priced = self.thoroughly(self.centre)
            bound = self.centre.value + priced.floor
            yield BoundRound(bound, self.centre, priced.exact)
            if self._pace < _LEAST_PACE:
                return
            if bound > highest:
                best, highest = self.centre, bound
            elif highest - bound > _ASTRAY * (target() - highest):
                self.centre = best
            if rounds % _ROUNDS_PER_CUT == 0:
                kept, cuts = self._cut(best)
                self.centre, best = self.centre.with_cuts(kept, cuts), best.with_cuts(kept, cuts)
            # The quick pricing has just learnt of new arcs, so it may think less of the centre.
            self.value, routes, slope = self._evaluate(self.centre, self.quickly(self.centre))
            if not self._recent:
                self._direction = slope
                self._recent.append((routes, 1.0))
            for _ in range(_STEPS):
                self._step(target())

    def average(self) -> tuple[Columns, np.ndarray]:
        """The recent routes, and their weights in the average solution."""
        parts, shares = zip(*self._recent, strict=True)
        weights = np.array(shares) * np.append(np.cumprod(1 - np.array(shares[:0:-1]))[::-1], 1)
        return join(parts), np.repeat(weights / weights.sum(), [part.size for part in parts])

    def _step(self, target: float) -> None:
        centre, customers = self.centre, self.centre.instance.size - 1
        # A large set's dual touches many routes, so it moves more slowly. One at 0 can only rise.
        free = (centre.of_cuts > 0) | (self._direction[customers:] > 0)
        scales = np.append(np.ones(customers), free / np.sqrt(centre.cuts.members.sum(axis=1)))
        heading = scales * self._direction
        aim = max(target - self.value, _LEAST_AIM * abs(target))
        duals = centre.duals + self._pace * aim / (heading @ self._direction + _TINY) * heading
        duals[customers:].clip(0, out=duals[customers:])
        prices = Prices(centre.instance, centre.cuts, duals)
        value, routes, slope = self._evaluate(prices, self.quickly(prices))

        change = slope - self._direction
        shortest = -(heading @ change) / (change @ (scales * change) + _TINY)
        share = min(max(float(shortest), _LEAST_SHARE), _MOST_SHARE)
        self._direction += share * change
        self._recent.append((routes, share))
        self._failures += 1
        if value > self.value:
            self.centre, self.value, self._failures = prices, value, 0
            if slope @ heading > 0:
                self._pace = min(self._pace * _FASTER, _MOST_PACE)
        elif self._failures == _PATIENCE:
            self._pace, self._failures = self._pace * _SLOWER, 0

    def _cut(self, best: Prices) -> tuple[np.ndarray, Cuts]:
        """Which cuts are still of use, and the new ones that the average breaks. The direction takes them in."""
        centre, (routes, weights) = self.centre, self.average()
        instance, flows = centre.instance, routes.flows(weights)
        customers, of_cuts = np.split(self._direction, [instance.size - 1])
        cuts = capacity_cuts(instance, flows, _MOST_CUTS)
        known = {row.tobytes() for row in centre.cuts.members}
        cuts = cuts.take(np.array([row.tobytes() not in known for row in cuts.members], bool))
        kept = (centre.of_cuts + best.of_cuts > 0) | (of_cuts > 0) | (centre.cuts.kinds == DECISION)
        entries = [flows.amounts[inside[flows.heads] & ~inside[flows.tails]].sum() for inside in cuts.members]
        self._direction = np.concatenate([customers, of_cuts[kept], cuts.needs - entries])
        return kept, cuts

    @staticmethod
    def _evaluate(prices: Prices, priced: PricedRoutes) -> tuple[float, Columns, np.ndarray]:
        """The value of the relaxed problem, its routes, and by how much they miss each row."""
        instance = prices.instance
        best = np.argsort(priced.costs)[: instance.most_routes.sum()]
        routes = priced.routes.take(best)
        slope = np.append(prices.served, prices.cuts.needs) - prices.cuts.totals(routes, len(instance.groups))
        return prices.value + priced.costs[best].sum(), routes, slope
