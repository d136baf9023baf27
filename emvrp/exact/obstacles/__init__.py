"""Quick proofs that a problem has no plan, or that a stop is in none."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from emvrp.exact.obstacles.fleet import least_lost, shortages
from emvrp.exact.obstacles.stops import Obstacle, stop_obstacles
from emvrp.messages import Message, Stop, joined
from emvrp.model import Problem

__all__ = ["find_obstacles", "least_shortfall", "stop_obstacles"]

_STOPS_EXPLAINED = 5  # for each kind of obstacle
_STOPS_LISTED = 20


def find_obstacles(problem: Problem) -> list[Message]:
    """Every cause, of those that a simple argument shows, why no plan exists. To find none proves nothing."""
    causes: list[Message] = []
    if not problem.partial:
        stuck = stop_obstacles(problem, np.flatnonzero(problem.stakes))
        causes += _name_stops(problem, stuck)
        causes += (shortage.cause for shortage in shortages(problem, list(stuck)))
    vehicles = sum(problem.counts)
    if problem.use_all_vehicles and vehicles > problem.customers:
        causes.append(
            Message(
                "too-many-vehicles",
                "all {:,} vehicles must be used, but there are only {:,} customers",
                vehicles,
                problem.customers,
            )
        )
    return causes


def least_shortfall(problem: Problem) -> float:
    """Priority that every plan leaves out: that of the stops that fit no vehicle, and some of the others'."""
    stuck = list(stop_obstacles(problem, np.flatnonzero(problem.stakes)))
    lost = (least_lost(problem, shortage, stuck) for shortage in shortages(problem, stuck))
    return math.fsum(problem.stakes[stuck]) + max(lost, default=0.0)


def _name_stops(problem: Problem, stuck: dict[int, list[Obstacle]]) -> Iterator[Message]:
    by_kind = defaultdict(list)
    for node, obstacles in stuck.items():
        for kind, words in obstacles:
            by_kind[kind, words.code].append((Stop(problem.ids[node]), words))
    for (_, code), stops in by_kind.items():
        yield from (Message(code, "stop {!r} {}", stop, words) for stop, words in stops[:_STOPS_EXPLAINED])
        if others := [stop for stop, _ in stops[_STOPS_EXPLAINED:]]:
            listed, more = joined(", ", others[:_STOPS_LISTED]), ", …" if len(others) > _STOPS_LISTED else ""
            yield Message(code, "and likewise {:,} more: {!r}{}", len(others), listed, more).about(*others)
