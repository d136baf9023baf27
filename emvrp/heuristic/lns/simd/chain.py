"""Ejection chains (Glover 1996): a short move that may overload a route, and then others that shed the excess.

Links are chosen by distance, as if every arc carried a typical load. The candidates then give the real price.
"""

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.lns.simd.closing import ends_back, string_back
from emvrp.heuristic.lns.simd.links import (
    Link,
    Piece,
    is_link,
    move_string,
    no_link,
    penalty_distance,
    rejoin,
    unroll,
)
from emvrp.heuristic.lns.simd.rows import NEVER, ZERO, SimdRoutes
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.rng import below
from emvrp.heuristic.state.routes import Routes
from emvrp.jit import inline, unsigned

_LENGTHS = np.array(params.FIRST_LINK_LENGTHS)


@inline
def chain(simd: SimdRoutes, instance: Instance, routes: Routes, centre: int, allowance: float) -> bool:
    """Whether candidates were found that add less than `allowance`. There must be none yet."""
    state = simd.state[0]
    limit = np.float32(allowance) * state.per_energy
    slack = (
        np.float32(params.CHAIN_SLACK)
        * simd.distance[centre, instance.neighbours[centre, params.ONWARD_LINK_NEIGHBOURS - 1]]
    )
    link = _opening(simd, instance, routes, centre, limit, slack)
    roomy, closed, links = link.own.route, link.own.route == link.other.route, 0
    while is_link(link):
        if link.length:
            move_string(simd, link.own, link.other, link.length)
        else:
            rejoin(simd, link.own, link.other)
        full, links = link.other.route, links + 1
        if links == 1 and _load(simd, roomy) > _load(simd, full):
            full, roomy = roomy, full
        if closed or state.change < allowance or _load(simd, full) <= state.capacity:
            return state.change < allowance
        detour, penalties = _estimate(simd)
        left = limit - detour - penalties + penalty_distance(simd, _load(simd, full))
        unroll(simd, 0, full)
        unroll(simd, 1, roomy)
        link = string_back(
            simd, full, roomy, centre, no_link(left + penalty_distance(simd, _load(simd, roomy)))
        )
        link = ends_back(simd, full, roomy, detour, link)
        closed = is_link(link)
        if not closed and links + 2 <= params.MOST_LINKS:
            link = _string_onward(simd, instance, routes, full, no_link(left + slack))
    return False


@inline
def _load(simd: SimdRoutes, r: int) -> float:
    return simd.totals[unsigned(simd.row[r])].load


@inline
def _estimate(simd: SimdRoutes) -> tuple[float, float]:
    """What the candidates add in distance, and in penalties."""
    detour, penalties = ZERO, ZERO
    for index in range(simd.state[0].candidates):
        old, new = simd.totals[2 * simd.edited[index]], simd.totals[2 * simd.edited[index] + 1]
        detour += new.length - old.length
        penalties += penalty_distance(simd, new.load) - penalty_distance(simd, old.load)
    return detour, penalties


@inline
def _opening(
    simd: SimdRoutes, instance: Instance, routes: Routes, centre: int, limit: float, slack: float
) -> Link:
    """The first of a few random links that is worth making. One within a route is the whole chain."""
    place = routes.place[centre]
    for _ in range(params.FIRST_LINK_TRIES):
        draw = unsigned(below(routes.stream, 4 * len(_LENGTHS) * params.FIRST_LINK_NEIGHBOURS))
        tail, partner_tail, length = draw & 1, draw >> 1 & 1, _LENGTHS[(draw >> 2) % len(_LENGTHS)]
        partner = routes.place[instance.neighbours[centre, (draw >> 2) // len(_LENGTHS)]]
        own = Piece(unsigned(place.route), place.position - tail, tail)
        other = Piece(unsigned(partner.route), partner.position - partner_tail, partner_tail)
        ceiling = limit + slack if own.route != other.route else limit
        price = _detour(simd, routes, own, other, length)
        if price < ceiling and (length or _may_trade(simd, routes, own, other)):
            return Link(price, length, own, other)
    return no_link(limit)


@inline
def _ends(routes: Routes, piece: Piece) -> tuple[int, int]:
    """The piece's loose end, and that of the rest of its route."""
    r, cut, tail = piece
    return routes.visits[r, unsigned(cut + tail)].node, routes.visits[r, unsigned(cut + 1 - tail)].node


@inline
def _detour(simd: SimdRoutes, routes: Routes, own: Piece, other: Piece, length: int) -> float:
    """What a link adds to routes that have no candidates. It is infinite if there is no such string to move."""
    distance, (loose, behind), (partner, beside) = simd.distance, _ends(routes, own), _ends(routes, other)
    detour = distance[loose, partner] - distance[loose, behind] - distance[partner, beside]
    if not length:
        return detour + distance[behind, beside]
    inner = own.cut + length * (2 * own.tail - 1)
    in_place = (own.route == other.route) & ((other.cut - own.cut) * (other.cut - inner) <= 0)
    if (inner < 0) | (inner > routes.route[own.route].size) | in_place:
        return NEVER
    beyond, end = _ends(routes, Piece(own.route, inner, own.tail))
    return detour + distance[end, beside] + distance[behind, beyond] - distance[end, beyond]


@inline
def _may_trade(simd: SimdRoutes, routes: Routes, own: Piece, other: Piece) -> bool:
    if own.route == other.route:
        return (own.tail == other.tail) & (abs(own.cut - other.cut) > 1)
    joined = _carried(simd, routes, own) + _carried(simd, routes, other)
    rest = _load(simd, own.route) + _load(simd, other.route) - joined
    return max(joined, rest) < params.FULLEST_TRADE * simd.state[0].capacity


@inline
def _carried(simd: SimdRoutes, routes: Routes, piece: Piece) -> float:
    head = routes.visits[piece.route, unsigned(piece.cut)].load
    return _load(simd, piece.route) - head if piece.tail else head


@inline
def _string_onward(simd: SimdRoutes, instance: Instance, routes: Routes, full: int, best: Link) -> Link:
    """The shortest of a few random links that shed all of the excess on a route that has no candidate."""
    distance, (nodes, legs, loads) = simd.distance, simd.pair
    size, excess = simd.totals[2 * full + 1].size, _load(simd, full) - simd.state[0].capacity
    for _ in range(params.ONWARD_LINK_TRIES):
        draw = unsigned(below(routes.stream, params.ONWARD_LINK_NEIGHBOURS * size))
        start, head = (
            draw // params.ONWARD_LINK_NEIGHBOURS,
            nodes[0, draw // params.ONWARD_LINK_NEIGHBOURS + 1],
        )
        partner = unsigned(instance.neighbours[head, draw % params.ONWARD_LINK_NEIGHBOURS])
        s, there = unsigned(routes.place[partner].route), unsigned(routes.place[partner].position)
        stop, enough = start + 1, loads[0, start] + excess
        for _ in range(params.LONGEST_LINK - 1):
            stop += loads[0, stop] < enough
        if (simd.row[s] != 2 * s) | (stop > size) | (loads[0, stop] < enough):
            continue
        before, after = routes.visits[s, unsigned(there - 1)].node, routes.visits[s, there + 1].node
        ahead = distance[nodes[0, stop], before] - distance[partner, before]
        behind = distance[nodes[0, stop], after] - distance[partner, after]
        price = distance[nodes[0, start], nodes[0, stop + 1]] - legs[0, start] - legs[0, stop]
        price += distance[head, partner] + min(ahead, behind)
        if price < best.price:
            tail = int(ahead < behind)
            best = Link(price, stop - start, Piece(full, start, 1), Piece(s, there - tail, tail))
    return best
