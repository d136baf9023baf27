"""Column generation, with heuristic pricing first and the dual smoothing of Wentges (1997)."""

import time
from collections.abc import Iterator, Sequence

import numpy as np

from emvrp.control import Deadline
from emvrp.exact.routes.duals.prices import EPSILON, Pricer, Prices
from emvrp.exact.routes.programs.master import Master
from emvrp.exact.routes.relaxation.columns import Columns

_SMOOTHING, _LESS_SMOOTHING = 0.8, 0.4
_ROUTES_PER_ROW = 2
_ENOUGH_ROUTES = 10  # once the quickest pricer finds fewer, it has had its day
# Only exact pricing gives a bound. So it is done now and then even while heuristics find routes: after at least
# so many seconds, and so many times as long as it took.
_PAUSE_SECONDS, _PAUSE_RATIO = 1.0, 6


def generate(
    master: Master, pricers: Sequence[Pricer], centre: np.ndarray | None, deadline: Deadline
) -> Iterator[tuple[float, Prices]]:
    """Solve the master over all routes, yielding each Lagrangian bound with the prices that prove it.

    `pricers` run from the quickest to one that is exact where it finds no route.
    Prices are drawn towards `centre`, the best duals so far.
    """
    master.solve(deadline)
    centre, smoothing = (master.prices.duals, 0.0) if centre is None else (centre, _SMOOTHING)
    best, level, due = -np.inf, 0, time.monotonic() + _PAUSE_SECONDS
    while True:
        started = time.monotonic()
        overdue = started > due
        pull = 1.0 if overdue and smoothing else smoothing
        prices = Prices(master.instance, master.cuts, pull * centre + (1 - pull) * master.prices.duals)
        routes, _, floor, exact = pricers[-1 if overdue else level](prices)
        if exact or overdue:
            due = time.monotonic() + max(_PAUSE_SECONDS, _PAUSE_RATIO * (time.monotonic() - started))
        if exact:
            yield prices.value + floor, prices
        if overdue or prices.value + floor > best:
            centre, best = prices.duals, prices.value + floor
        added = _add(master, routes, deadline)
        if overdue:
            continue
        if level == 0 and not exact and added < _ENOUGH_ROUTES:
            level, best = 1, -np.inf  # a weaker pricer overrated the centre
        elif added:
            level = min(level, 1)
        elif smoothing:
            smoothing = max(smoothing - _LESS_SMOOTHING, 0)
        elif not exact:
            level += 1
        elif master.uses_dummy:
            master.raise_dummy_costs()
            master.solve(deadline)
        else:
            return


def _add(master: Master, routes: Columns, deadline: Deadline) -> int:
    """Solve again with those of the routes that can lower the master, and return how many they are."""
    routes = routes.take(master.prices.of_routes(routes) < -EPSILON / 2)
    if routes.size:
        if master.routes.size > 2 * (keep := _ROUTES_PER_ROW * len(master.prices.duals)):
            master.drop_dear_routes(keep)
        master.add_routes(routes)
        master.solve(deadline)
    return routes.size
