"""Kicks: moves of whole route ends, which removing strings cannot make. Some steps begin with one."""

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.rng import below, uniform
from emvrp.heuristic.state.routes import UNROUTED, Routes
from emvrp.heuristic.vns.moves import MoveKind, apply, propose
from emvrp.heuristic.vns.pricing import price
from emvrp.jit import helper


def kinds_of_kick(instance: Instance) -> list[MoveKind]:
    kinds = [MoveKind.TWO_OPT, MoveKind.TAILS, MoveKind.TAIL_FOR_HEAD, MoveKind.HEAD_FOR_TAIL]
    if instance.types > 1 or not instance.reversible:
        kinds.append(MoveKind.REVERSE)
    if instance.types > 1:
        kinds.append(MoveKind.EXCHANGE_VEHICLES)
    return kinds


@helper
def kick(instance: Instance, routes: Routes, kinds: np.ndarray, centre: int) -> bool:
    """Make the best of a few random moves, however bad it is."""
    r, i, stream = routes.place[centre].route, routes.place[centre].position, routes.stream
    if r == UNROUTED:
        return False
    reach = min(params.KICK_NEIGHBOURS, instance.neighbours.shape[1])
    least, chosen = np.inf, propose(routes, kinds[0], r, i, r, i)[1]
    for _ in range(params.KICK_TRIES):
        kind = kinds[below(stream, len(kinds))]
        if reach and kind != MoveKind.EXCHANGE_VEHICLES and uniform(stream) < params.KICK_NEARBY_SHARE:
            partner = routes.place[instance.neighbours[centre, below(stream, reach)]]
            s, j = partner.route, partner.position
        else:
            s = below(stream, routes.state[0].top)
            j = 1 + below(stream, routes.route[s].size + 1)
        applies, move = propose(routes, kind, r, i, s, j)
        if applies and s != UNROUTED:
            change = price(instance, routes, move, least)
            if change < least and abs(change) > 1e-9 * abs(routes.route[r].cost):
                least, chosen = change, move
    if least < np.inf:
        apply(instance, routes, chosen)
    return least < np.inf
