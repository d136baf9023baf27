"""Every move as one operation: two subsequences of route trade places, and either may be empty or turned round."""

from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from emvrp.heuristic.state.edits import edit, refresh
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.routes import Routes
from emvrp.jit import helper, inline


class MoveKind(IntEnum):
    """Ways to bring a customer next to a partner. A route's head ends, and its tail begins, at one of the two."""

    RELOCATE_AFTER = auto()
    RELOCATE_BEFORE = auto()
    SWAP = auto()
    EXCHANGE_PAIRS = auto()
    RELOCATE_PAIR = auto()
    TWO_OPT = auto()
    TAILS = auto()
    TAIL_FOR_HEAD = auto()
    HEAD_FOR_TAIL = auto()
    REVERSE = auto()
    EXCHANGE_VEHICLES = auto()


ALL_KINDS = np.array(list(MoveKind))
# These four are the paper's five, since a relocation or a swap may stay inside its route.
PAPER_KINDS = np.array(
    [MoveKind.RELOCATE_AFTER, MoveKind.RELOCATE_BEFORE, MoveKind.SWAP, MoveKind.EXCHANGE_PAIRS]
)


class Subsequence(NamedTuple):
    """Positions `start` up to but not including `stop`."""

    route: int
    start: int
    stop: int
    backwards: bool


class Move(NamedTuple):
    """Within one route, `first` lies before `second`."""

    first: Subsequence
    second: Subsequence


@inline
def propose(routes: Routes, kind: int, r: int, i: int, s: int, j: int) -> tuple[bool, Move]:
    """Whether a move of this kind brings position i of route r next to position j of route s, and that move."""
    r_end, s_end, apart = routes.route[r].size + 1, routes.route[s].size + 1, r != s
    # The subsequence from a to b of route r trades places with the one from c to d of route s.
    if kind == MoveKind.RELOCATE_AFTER:
        a, b, c, d, backwards, applies = i, i + 1, j + 1, j + 1, False, True
    elif kind == MoveKind.RELOCATE_BEFORE:
        a, b, c, d, backwards, applies = i, i + 1, j, j, False, True
    elif kind == MoveKind.SWAP:
        a, b, c, d, backwards, applies = i, i + 1, j, j + 1, False, True
    elif kind == MoveKind.EXCHANGE_PAIRS:
        a, b, c, d, backwards, applies = i, i + 2, j, j + 2, False, apart
    elif kind == MoveKind.RELOCATE_PAIR:
        a, b, c, d, backwards, applies = i, i + 2, j + 1, j + 1, False, True
    elif kind == MoveKind.TWO_OPT:
        a, b = (i + 1, j + 1) if i < j else (j, i)
        c, d, backwards, applies = b, b, True, not apart
    elif kind == MoveKind.TAILS:
        a, b, c, d, backwards, applies = i + 1, r_end, j, s_end, False, apart
    elif kind == MoveKind.TAIL_FOR_HEAD:
        a, b, c, d, backwards, applies = i + 1, r_end, 1, j + 1, True, apart
    elif kind == MoveKind.HEAD_FOR_TAIL:
        a, b, c, d, backwards, applies = 1, i, j, s_end, True, apart
    elif kind == MoveKind.REVERSE:
        a, b, c, d, backwards, applies = 1, r_end, r_end, r_end, True, not apart
    else:
        a, b, c, d, backwards, applies = 1, r_end, 1, s_end, False, apart
    inside = b <= r_end and d <= s_end
    if not apart and c < a:
        a, b, c, d = c, d, a, b
    overlap = not apart and c < b
    return applies and inside and not overlap, Move(
        Subsequence(r, a, b, backwards), Subsequence(s, c, d, backwards)
    )


@helper
def apply(instance: Instance, routes: Routes, move: Move) -> None:
    """Make the move as the first edit since a commit: it reads the old routes from their backups."""
    first, second = move
    edit(routes, first.route)
    edit(routes, second.route)
    for old, new in ((first, second), (second, first)):
        lay_out(routes, old.route, old, new)
        refresh(instance, routes, old.route, old.start - 1, 0)
        if old.route == new.route:
            break


@inline
def lay_out(routes: Routes, row: int, old: Subsequence, new: Subsequence) -> None:
    """From the backups, write what the route of `old` becomes, from where that subsequence starts."""
    r, rest = old.route, old.stop
    position = _copy(routes, row, old.start, new)
    if r == new.route:
        position = _copy(routes, row, position, Subsequence(r, old.stop, new.start, False))
        position, rest = _copy(routes, row, position, old), new.stop
    routes.route[row].size = (
        _copy(routes, row, position, Subsequence(r, rest, routes.route[r].saved, False)) - 1
    )


@inline
def _copy(routes: Routes, r: int, position: int, subsequence: Subsequence) -> int:
    count = subsequence.stop - subsequence.start
    for step in range(count):
        source = subsequence.stop - 1 - step if subsequence.backwards else subsequence.start + step
        routes.visits[r, position + step].node = routes.backup[subsequence.route, source]
    return position + count
