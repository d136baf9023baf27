"""Descent to a local optimum over neighbour lists."""

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.state.edits import commit, cost_change, roll_back
from emvrp.heuristic.state.instance import Instance, has_rules
from emvrp.heuristic.state.routes import UNROUTED, Routes, total_cost
from emvrp.heuristic.vns.moves import apply, propose
from emvrp.heuristic.vns.pricing import adds_overload, price
from emvrp.jit import inline, kernel


@kernel
def descend(instance: Instance, routes: Routes, kinds: np.ndarray, work: float) -> float:
    """Make improving moves of these kinds until none is left, and return what is left of the `work`.

    Under rules each price is a walk of two routes, so the descent also ends once it has walked so many stops.
    """
    least_gain = 1e-11 * abs(total_cost(routes)) + 1e-300
    reach = min(params.DESCENT_NEIGHBOURS, instance.neighbours.shape[1])
    improved = True
    while improved:
        improved = False
        for customer in range(1, instance.customers + 1):
            place = routes.place[customer]
            tested, place.tested = place.tested, routes.state[0].clock
            # The partners are the customer's neighbours, then the unused vehicles.
            for index in range(reach + routes.state[0].top if place.route != UNROUTED else 0):
                if index < reach:
                    partner = routes.place[instance.neighbours[customer, index]]
                    s, j = partner.route, partner.position
                else:
                    s, j = UNROUTED if routes.route[index - reach].size else index - reach, 1
                r, i = place.route, place.position
                if s != UNROUTED and max(routes.route[r].changed, routes.route[s].changed) > tested:
                    improved |= _improve(instance, routes, kinds, r, i, s, j, least_gain)
                    work -= has_rules(instance) * (routes.route[r].size + routes.route[s].size)
            if work <= 0:
                return work
    return work


@inline
def _improve(
    instance: Instance, routes: Routes, kinds: np.ndarray, r: int, i: int, s: int, j: int, least_gain: float
) -> bool:
    for kind in kinds:
        applies, move = propose(routes, kind, r, i, s, j)
        if (
            applies
            and not adds_overload(instance, routes, move)
            and price(instance, routes, move, -least_gain) < -least_gain
        ):
            changed = routes.route[r].changed, routes.route[s].changed
            apply(instance, routes, move)
            # At high penalties rounding can pass for a gain, and the descent must end.
            if cost_change(routes) < -least_gain:
                commit(routes)
                return True
            roll_back(instance, routes)
            routes.route[r].changed, routes.route[s].changed = changed
    return False
