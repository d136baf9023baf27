"""A vehicle's day as spells of driving, waiting, serving and reloading."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from emvrp.model import Problem, Route
from emvrp.report.visits import Visit, visits, waiting

Activity = Literal["driving", "waiting", "serving", "reloading"]


class Spell(NamedTuple):
    """`visit` is where the vehicle is, or is heading."""

    activity: Activity
    begin: float
    end: float
    visit: Visit


def spells(problem: Problem, route: Route) -> Iterator[Spell]:
    """The spells that fill the time from the route's start to its end. Each stop has one, however short."""
    left = route.start
    for visit in visits(problem, route)[1:]:
        arrival, wait, departure = visit.leg.arrival, waiting(visit.leg), visit.leg.departure
        if left is None or arrival is None or wait is None or departure is None:
            return
        yield Spell("driving", left, arrival, visit)
        if wait:
            yield Spell("waiting", arrival, arrival + wait, visit)
        if visit.kind != "end":
            yield Spell("serving" if visit.kind == "stop" else "reloading", arrival + wait, departure, visit)
        left = departure
