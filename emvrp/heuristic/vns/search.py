"""The paper's VNS (IV-C). On one route it is the "2-opt VNS", and on several the "general VNS"."""

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.state.edits import commit
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.rng import below
from emvrp.heuristic.state.routes import UNROUTED, Routes, total_cost
from emvrp.heuristic.state.snapshot import restore, save
from emvrp.heuristic.vns.descent import descend
from emvrp.heuristic.vns.moves import apply, propose
from emvrp.jit import inline, kernel


@kernel
def search_neighbourhoods(
    instance: Instance, routes: Routes, snapshot: np.ndarray, kinds: np.ndarray
) -> None:
    """Descend, then shake with 1, 2, … random moves and descend again, going back to 1 after each success."""
    best, strength, work = np.inf, 0, params.VNS_WORK * instance.customers
    while strength <= params.WIDEST_SHAKE and work > 0:
        for _ in range(strength):
            _random_move(instance, routes, kinds)
        work = descend(instance, routes, kinds, work)
        cost = total_cost(routes)
        if cost + 1e-9 * abs(cost) < best:
            best, strength = cost, 1
            save(instance, routes, snapshot)
        else:
            strength += 1
            restore(instance, routes, snapshot)
            # The restored plan is a local optimum, so the next descent need only look where the shake was.
            for node in range(len(routes.place)):
                routes.place[node].tested = routes.state[0].clock


@inline
def _random_move(instance: Instance, routes: Routes, kinds: np.ndarray) -> None:
    one = routes.place[1 + below(routes.stream, instance.customers)]
    other = routes.place[1 + below(routes.stream, instance.customers)]
    kind = kinds[below(routes.stream, len(kinds))]
    if one.route != UNROUTED and other.route != UNROUTED:
        applies, move = propose(routes, kind, one.route, one.position, other.route, other.position)
        if applies:
            apply(instance, routes, move)
            commit(routes)
