"""What a plan's file says of its totals, against what they are."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from emvrp.messages import Message, Option, Word
from emvrp.model import Problem, Route
from emvrp.model.metrics import ROUNDINGS

# Solvers that work in whole numbers multiply each arc by one of these, and round it.
_SCALES = (10, 100, 1000, 10_000)


def agrees(stated: float, actual: float) -> bool:
    """Files round their totals to two decimals."""
    return math.isclose(stated, actual, rel_tol=1e-9, abs_tol=0.00501)


def distance_notices(
    problem: Problem, routes: Sequence[Route], prizes: float, stated: float
) -> Iterator[Message]:
    """A remark, unless `stated` is the distance or the cost as a published solution would count it."""
    lengths = np.array([leg.distance for route in routes for leg in route.legs])
    types = {vehicle.name: vehicle for vehicle in problem.fleet}
    unit_costs = np.array([types[route.vehicle].unit_cost for route in routes for _ in route.legs])
    extras = prizes + sum(types[route.vehicle].fixed_cost for route in routes)

    def is_stated(rounding: Callable[[np.ndarray], np.ndarray]) -> bool:
        arcs = rounding(lengths)
        totals = [arcs.sum(), arcs.sum() + prizes, unit_costs @ arcs + extras]
        totals.append(totals[-1] / 100)  # mixed fleets, as Pessoa et al. state them
        totals += (unit_costs @ np.round(scale * arcs) + scale * extras for scale in _SCALES)
        return any(agrees(stated, total) for total in totals)

    if is_stated(ROUNDINGS["none"]):
        return
    others = [name for name, rounding in ROUNDINGS.items() if is_stated(rounding)]
    notice = Message(
        "other-distance",
        "the plan states a distance of {:.10g}, but it is {:.2f} with rounding set to {}",
        stated,
        lengths.sum(),
        problem.round,
    )
    yield notice.then("; {} gives it", Option("round", Word(others[0]))) if others else notice
