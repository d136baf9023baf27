"""The kicks of a sketch. Each breaks two arcs, and joins the four loose ends another way."""

from typing import NamedTuple

import numpy as np

from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.rng import below, uniform
from emvrp.heuristic.state.routes import Routes
from emvrp.heuristic.vns.kick import NEARBY, NEIGHBOURS, TRIES
from emvrp.heuristic.vns.sketch.lanes import spread, write
from emvrp.heuristic.vns.sketch.rows import Sketch, begin_draft, end_draft, energy_of, surcharge
from emvrp.jit import inline, unsigned

_NO_CHANGE = 1e-5  # of a route's cost


class Piece(NamedTuple):
    """The customers of a route up to position `cut` or, if it is the `tail`, those after it."""

    route: int
    cut: int
    tail: int


class Sums(NamedTuple):
    """A piece's loose end, and its totals as it is driven from there to the depot."""

    node: int
    length: float
    load: float
    moment: float


@inline
def kick(sketch: Sketch, instance: Instance, routes: Routes, centre: int) -> bool:
    """Draft the best of a few random moves that put `centre` next to a partner. There must be no drafts yet."""
    place, stream = routes.place[centre], routes.stream
    r = unsigned(place.route)
    least, own, other = np.inf, Piece(r, 0, 0), Piece(r, 0, 0)
    for _ in range(TRIES):
        draw = below(stream, 4 * NEIGHBOURS)
        tail, partner_tail = draw & 1, draw >> 1 & 1
        partner = routes.place[instance.neighbours[centre, unsigned(draw >> 2)]]
        s, cut = unsigned(partner.route), partner.position - partner_tail
        if uniform(stream) > NEARBY:
            s = unsigned(below(stream, routes.state[0].top))
            cut = below(stream, routes.route[s].size + 1)
        a, b = Piece(r, place.position - tail, tail), Piece(s, cut, partner_tail)
        change = _price(sketch, routes, a, b)
        if (change < least) & (abs(change) > _NO_CHANGE * routes.route[r].cost):
            least, own, other = change, a, b
    if least == np.inf:
        return False
    if other.route == r:
        _reverse(sketch, routes, r, min(own.cut, other.cut), max(own.cut, other.cut))
    else:
        _join(sketch, routes, own, other)
        _join(sketch, routes, _rest(other), _rest(own))
    return True


@inline
def _rest(piece: Piece) -> Piece:
    return Piece(piece.route, piece.cut, 1 - piece.tail)


@inline
def _sums(routes: Routes, piece: Piece) -> Sums:
    r, cut, tail = piece
    last, loose = routes.visits[r, unsigned(cut)], routes.visits[r, unsigned(cut + tail)]
    end = routes.visits[r, unsigned(routes.route[r].size + 1)]
    onward = end.moment - last.moment - last.load * (end.length - last.length)
    return Sums(
        loose.node,
        end.length - loose.length if tail else last.length,
        end.load - last.load if tail else last.load,
        onward if tail else last.load * last.length - last.moment,
    )


@inline
def _price(sketch: Sketch, routes: Routes, first: Piece, second: Piece) -> float:
    """About what it adds to join these two, and the rest of their routes. It is 0 where that gives no plan."""
    a, b, r, s = _sums(routes, first), _sums(routes, second), first.route, second.route
    rest_a, rest_b = _sums(routes, _rest(first)), _sums(routes, _rest(second))
    if r != s:
        joined = _cost(sketch, a, b) + _cost(sketch, rest_a, rest_b)
        return joined - routes.route[r].cost - routes.route[s].cost
    distance, state = sketch.distance, sketch.state[0]
    added = distance[a.node, b.node] + distance[rest_a.node, rest_b.node]
    removed = distance[a.node, rest_a.node] + distance[b.node, rest_b.node]
    applies = (first.tail == second.tail) & (abs(first.cut - second.cut) > 1)
    return (state.empty + state.per_load * (a.load + rest_a.load) / 2) * (added - removed) * applies


@inline
def _cost(sketch: Sketch, out: Sums, back: Sums) -> float:
    length, load = out.length + sketch.distance[out.node, back.node] + back.length, out.load + back.load
    energy = energy_of(sketch, load, length, out.load * length - out.moment + back.moment)
    return (energy + surcharge(sketch, load)) * (out.node + back.node > 0)


@inline
def _join(sketch: Sketch, routes: Routes, out: Piece, back: Piece) -> None:
    """Draft the route of `out` as that piece, from the depot, and then the other."""
    r, size, other_size = out.route, routes.route[out.route].size, routes.route[back.route].size
    begin_draft(sketch, r)
    count = size - out.cut if out.tail else out.cut
    _lay(sketch, r, 0, count, r, size - 1 if out.tail else 0, 1 - 2 * out.tail)
    size = count + (other_size - back.cut if back.tail else back.cut)
    _lay(sketch, r, count, size, back.route, back.cut - 1 + back.tail, 2 * back.tail - 1)
    _close(sketch, r, size)


@inline
def _reverse(sketch: Sketch, routes: Routes, r: int, start: int, stop: int) -> None:
    begin_draft(sketch, r)
    _lay(sketch, r, 0, routes.route[r].size, r, 0, 1)
    _lay(sketch, r, start, stop, r, stop - 1, -1)
    _close(sketch, r, routes.route[r].size)


@inline
def _lay(sketch: Sketch, r: int, start: int, stop: int, s: int, source: int, step: int) -> None:
    """Fill these positions of the draft of route r from route s."""
    for position in range(start, stop):
        node = unsigned(sketch.nodes[2 * s, unsigned(source)])
        sketch.nodes[2 * r + 1, unsigned(position)], sketch.home[node] = node, r
        source += step


@inline
def _close(sketch: Sketch, r: int, size: int) -> None:
    write(sketch.nodes[2 * r + 1], size, spread(0))
    end_draft(sketch, r, size)
