"""Where a waiting customer would go."""

from typing import NamedTuple

import numpy as np

from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.rng import uniform
from emvrp.heuristic.state.routes import Routes, tail_span
from emvrp.heuristic.state.timing import Span, get_span, join_spans, visit_span
from emvrp.jit import inline, unsigned

BLINK = 0.01  # the chance of overlooking a spot, which keeps the greedy choice from repeating itself


class Spot(NamedTuple):
    """A position in a route, what it adds to the cost, and the depot of any new reload just before or after it."""

    change: float
    route: int
    position: int
    before: int
    after: int


@inline
def beats(routes: Routes, change: float, best: Spot) -> bool:
    return change < best.change and (best.change == np.inf or uniform(routes.stream) > BLINK)


@inline
def span_with(instance: Instance, routes: Routes, customer: int, r: int, after: int) -> Span:
    """That of the whole route, if it served the customer after this position."""
    there = instance.inbound_duration[customer, routes.visits[r, after].node]
    onward = instance.duration[customer, routes.visits[r, after + 1].node]
    span = join_spans(get_span(routes.heads, r, after), there, visit_span(instance, customer))
    return join_spans(span, onward, tail_span(routes, r, after + 1))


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
