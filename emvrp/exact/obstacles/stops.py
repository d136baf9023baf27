"""Stops that no vehicle can serve, even with nothing else to do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from emvrp.exact.obstacles.exclusions import Exclusion, exclusions
from emvrp.exact.paths import Reach
from emvrp.messages import Message
from emvrp.model import Problem

_VEHICLES_NAMED = 4


class Obstacle(NamedTuple):
    """`words` follow the stop's name, as in "is heavier than any vehicle can carry"."""

    kind: str
    words: Message


def stop_obstacles(problem: Problem, nodes: np.ndarray) -> dict[int, list[Obstacle]]:
    """Those of the nodes that are proven to fit no vehicle, each with every cause."""
    reach, vehicles = Reach(problem), range(len(problem.fleet))
    for vehicle in vehicles:
        barred = ~problem.may_serve[vehicle, nodes]
        if not barred.all():
            barred = np.any([each.stops for each in exclusions(reach, vehicle, nodes)], axis=0)
        nodes = nodes[barred]
    if not len(nodes):
        return {}
    # Each rule's exclusions, by vehicle type.
    rules = list(zip(*(exclusions(reach, vehicle, nodes) for vehicle in vehicles), strict=True))
    return {node: list(_obstacles(problem, rules, place)) for place, node in enumerate(nodes.tolist())}


def name_vehicles(names: Sequence[str]) -> str:
    *others, last = map(repr, names)
    if len(names) > _VEHICLES_NAMED:
        return f"{', '.join(others[:2])} and {len(names) - 2:,} others"
    return f"{', '.join(others)} and {last}" if others else last


def _obstacles(problem: Problem, rules: Sequence[Sequence[Exclusion]], place: int) -> Iterator[Obstacle]:
    """Each rule that bars every vehicle, in the figures of the one that comes closest. Or else what bars each."""
    if universal := [rule for rule in rules if all(each.stops[place] for each in rule)]:
        for rule in universal:
            closest = min(rule, key=lambda each: each.needed[place] - each.allowed[place])
            yield Obstacle(closest.of_one, closest.of_all(place))
        return
    barred = defaultdict(list)
    for vehicle, own in zip(problem.fleet, zip(*rules, strict=True), strict=True):
        barred[next(each.of_one for each in own if each.stops[place])].append(vehicle.name)
    causes = ", ".join(f"{name_vehicles(names)} {words}" for words, names in barred.items())
    yield Obstacle("several", Message("fits-no-vehicle", "fits no vehicle: {}", causes))
