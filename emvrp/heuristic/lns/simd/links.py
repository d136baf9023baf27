"""The links of an ejection chain: a string goes elsewhere, or two routes trade ends.

Cut c of a route is the arc that leads to its position c.
"""

from typing import NamedTuple

from emvrp.heuristic.lns.simd.lanes import WIDTH, read, write
from emvrp.heuristic.lns.simd.rows import (
    SimdRoutes,
    begin_candidate,
    close_row,
    cut,
    end_candidate,
    get_arcs,
    insert,
    overload_penalty,
)
from emvrp.jit import inline, unsigned


class Piece(NamedTuple):
    """The customers of a route before a cut or, if it is the `tail`, those after it."""

    route: int
    cut: int
    tail: int


class Link(NamedTuple):
    """A move of a string of this length or, if that is 0, a trade of ends. Its price is a distance."""

    price: float
    length: int
    own: Piece
    other: Piece


@inline
def no_link(ceiling: float) -> Link:
    """Any link that costs less beats this."""
    return Link(ceiling, -1, Piece(0, 0, 0), Piece(0, 0, 0))


@inline
def is_link(link: Link) -> bool:
    return link.length >= 0


@inline
def penalty_distance(simd: SimdRoutes, load: float) -> float:
    """The penalty for this load, as the distance that would cost as much."""
    return overload_penalty(simd, load) * simd.state[0].per_energy


@inline
def rest_of(piece: Piece) -> Piece:
    return Piece(piece.route, piece.cut, 1 - piece.tail)


@inline
def unroll(simd: SimdRoutes, side: int, r: int) -> int:
    """Copy route r to one side of the pair, and return its size."""
    row, pair = unsigned(simd.row[r]), simd.pair
    size = simd.totals[row].size
    for first in range(0, size + 1, WIDTH):
        arcs = get_arcs(simd, row, first)
        write(pair.nodes[side], first + 1, read(simd.nodes[row], first))
        write(pair.legs[side], first, arcs.leg)
        write(pair.loads[side], first, arcs.load)
    return size


@inline
def move_string(simd: SimdRoutes, own: Piece, other: Piece, length: int) -> None:
    """Move so many customers from the loose end of one piece to that of the other, the end one first."""
    start, r, s = own.cut - length * (1 - own.tail), own.route, other.route
    cut(simd, r, start, start, 0, length, 0)
    position = other.cut - length * ((r == s) & (other.cut > start))
    for index in range(length):
        customer = unsigned(simd.waiting[index])
        insert(simd, s, unsigned(position + index * (own.tail != other.tail)), customer)


@inline
def rejoin(simd: SimdRoutes, own: Piece, other: Piece) -> None:
    """Join the loose ends of these pieces, and those of the rest. Within a route, that reverses a subsequence."""
    r, s = own.route, other.route
    size, other_size = unroll(simd, 0, r), unroll(simd, 1, s)
    if r == s:
        start, stop = min(own.cut, other.cut), max(own.cut, other.cut)
        _lay(simd, r, 0, size, 0, 0, 1)
        _lay(simd, r, start, stop, 0, stop - 1, -1)
        _finish_candidate(simd, r, size)
    else:
        _join(simd, 0, own, size, other, other_size)
        _join(simd, 1, rest_of(other), other_size, rest_of(own), size)


@inline
def _join(simd: SimdRoutes, side: int, out: Piece, size: int, back: Piece, back_size: int) -> None:
    """Draft the route of `out`, which is on this side of the pair, as that piece and then the other."""
    middle = size - out.cut if out.tail else out.cut
    end = middle + (back_size - back.cut if back.tail else back.cut)
    _lay(simd, out.route, 0, middle, side, size - 1 if out.tail else 0, 1 - 2 * out.tail)
    _lay(simd, out.route, middle, end, 1 - side, back.cut - 1 + back.tail, 2 * back.tail - 1)
    _finish_candidate(simd, out.route, end)


@inline
def _lay(simd: SimdRoutes, r: int, start: int, stop: int, side: int, source: int, step: int) -> None:
    """Fill these positions of the candidate of route r from one side of the pair."""
    for position in range(start, stop):
        simd.nodes[2 * r + 1, unsigned(position)] = simd.pair.nodes[side, unsigned(source + 1)]
        source += step


@inline
def _finish_candidate(simd: SimdRoutes, r: int, size: int) -> None:
    begin_candidate(simd, r)
    close_row(simd, 2 * r + 1, size)
    end_candidate(simd, r, size)
