"""Where a waiting customer would go."""

from typing import NamedTuple

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.state.rng import uniform
from emvrp.heuristic.state.routes import Routes
from emvrp.jit import inline, unsigned


class Insertion(NamedTuple):
    """A position in a route, what it adds to the cost, and the depot of any new reload just before or after it."""

    change: float
    route: int
    position: int
    before: int
    after: int


@inline
def beats(routes: Routes, change: float, best: Insertion) -> bool:
    """Now and then a better insertion is overlooked, which keeps the greedy choice from repeating itself."""
    return change < best.change and (best.change == np.inf or uniform(routes.stream) > params.BLINK_RATE)


@inline
def next_short_detour(
    visits: np.ndarray,
    size: int,
    into: np.ndarray,
    out_of: np.ndarray,
    last: int,
    step: int,
    rate: float,
    most: float,
) -> int:
    """The next position after which a detour costs less than `most`, or one past the route.

    The search spends most of its time here, in a loop that is small enough to live in registers.
    """
    position = last + step
    while position <= size:
        visit = visits[unsigned(position)]
        if rate * (into[visit.node] + out_of[visits[unsigned(position) + 1].node] - visit.leg) < most:
            break
        position += step
    return position
