"""A route visit by visit, from its start through each reload to its end."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from emvrp.model import Leg, Problem, Route
from emvrp.report.text import quantity

VisitKind = Literal["start", "stop", "reload", "end"]

# Other headings stay as they are, since their language is not known.
_PLURAL = re.compile(r"^(pallet|cage|crate|carton|case|parcel|tote|keg|item|unit)s$", re.IGNORECASE)


class Visit(NamedTuple):
    """`leg` is the drive here, and a reload belongs to the `trip` that it begins.

    `on_board` holds the weight and then the other loads: on leaving or, at the end, on arriving.
    """

    order: int
    kind: VisitKind
    trip: int
    node: int
    leg: Leg
    on_board: list[float]
    running_distance: float


def visits(problem: Problem, route: Route) -> list[Visit]:
    nodes = walk(problem, route)
    fuel = None if route.fuel is None else 0.0
    start = Leg(
        stop=problem.ids[nodes[0]], distance=0.0, load=0.0, energy=0.0, fuel=fuel, departure=route.start
    )
    carried = [[leg.load, *map(leg.loads.__getitem__, problem.load_names)] for leg in route.legs]
    last = nodes[-1]
    # An open route has no leg after its last stop to say what is left on board.
    carried.append((carried[-1] - problem.delivered[:, last] + problem.collected[:, last]).tolist())
    found, trip, distance = [], 1, 0.0
    for order, (node, leg, on_board) in enumerate(zip(nodes, (start, *route.legs), carried, strict=True)):
        kind = _kind(problem, route, order, node)
        trip += kind == "reload"
        distance += leg.distance
        found.append(Visit(order, kind, trip, node, leg, on_board, distance))
    return found


def _kind(problem: Problem, route: Route, order: int, node: int) -> VisitKind:
    if node >= problem.depots:
        return "stop"
    if order == 0:
        return "start"
    return "end" if order == len(route.legs) and route.end_depot is not None else "reload"


def walk(problem: Problem, route: Route) -> list[int]:
    """The route's nodes, depots included."""
    return [problem.node_of[str(stop)] for stop in (route.start_depot, *(leg.stop for leg in route.legs))]


def trip_walks(problem: Problem, route: Route) -> list[list[int]]:
    """The walk, cut at each reload. One trip ends on the node where the next begins."""
    nodes = walk(problem, route)
    reloads = [place for place, node in enumerate(nodes[1:-1], 1) if node < problem.depots]
    return [nodes[first : last + 1] for first, last in pairwise([0, *reloads, len(nodes) - 1])]


def pickups_among_deliveries(problem: Problem) -> np.ndarray:
    """Which nodes stand out for having something to collect: none, where nothing is delivered."""
    return problem.collected.any(axis=0) & problem.delivered.any()


def times(problem: Problem, visit: Visit) -> dict[str, float | None]:
    """The visit's arrival, waiting, departure and window, where the problem has them. None: there is none."""
    if not problem.timed:
        return {}
    leg, over = visit.leg, visit.kind == "end"
    return {
        "arrival": leg.arrival,
        "waiting": None if over else waiting(leg),
        "departure": None if over else leg.departure,
        **window(problem, visit.node),
    }


def time_of(visit: Visit) -> float | None:
    """The time that a sheet gives: when the vehicle sets off, or arrives."""
    return visit.leg.departure if visit.kind == "start" else visit.leg.arrival


def waiting(leg: Leg) -> float | None:
    """The wait, without the rounding error of a vehicle that is timed to arrive as a window opens."""
    return leg.waiting and round(leg.waiting, 9)


def window(problem: Problem, node: int) -> dict[str, float | None]:
    if problem.windows is None:
        return {}
    earliest, latest = problem.windows[node].tolist()
    return {"earliest": earliest or None, "latest": None if latest == float("inf") else latest}


def clock(problem: Problem, time: float) -> str:
    """A time of day, as a driver would read it."""
    return problem.source.show_clock(time if problem.source.planner_units else round(time, 2))


def span(problem: Problem, length: float) -> str:
    """A length of time."""
    if not problem.source.planner_units:
        return quantity(round(length, 2))
    hours, minutes = divmod(round(length), 60)
    return f"{hours} h {minutes:02d} min" if hours else f"{minutes} min"


def hours(problem: Problem, route: Route) -> str:
    """The route's start and end times. Blank if the problem has no clock."""
    if route.start is None or route.end is None:
        return ""
    return f"{clock(problem, route.start)} to {clock(problem, route.end)}"


def goods(problem: Problem, amounts: Iterable[float]) -> str:
    """The weight and then the other loads, as in "85 kg, 2 pallets". Blank if there is nothing."""
    units = ("kg" if problem.source.planner_units else "", *problem.load_names)
    rounded = ((round(amount, 6), unit) for amount, unit in zip(amounts, units, strict=True))
    told = ((amount, _PLURAL.sub(r"\1", unit) if amount == 1 else unit) for amount, unit in rounded if amount)
    return ", ".join(f"{quantity(amount)} {unit}".rstrip() for amount, unit in told)
