"""What the stops need, all together, and the fleet has too little of."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from emvrp.exact.obstacles.exclusions import over
from emvrp.exact.obstacles.stops import name_vehicles
from emvrp.messages import Message, Stop
from emvrp.model import TOLERANCE, Problem
from emvrp.model.problem import quickest_types

_NEAREST_CUSTOMERS = 1_000  # up to this many, each stop's shortest way in is looked for
_GROUPS = 200  # of vehicle types: those to which most stops are confined


class Shortage(NamedTuple):
    """The stops that a plan serves can have no more of `needs` than `supply`."""

    needs: np.ndarray
    supply: float
    cause: Message


class _Resource(NamedTuple):
    """What each node needs and each vehicle has. `words` are made from the two totals, and the vehicles' name."""

    needs: np.ndarray
    each_has: np.ndarray
    words: Callable[[float, float, str], Message]


def shortages(problem: Problem, stuck: list[int]) -> Iterator[Shortage]:
    """The shortages of the fleet, and of each part of it that has stops of its own. `stuck` stops fit no vehicle."""
    if problem.fleet_can_grow or not problem.stakes.any():
        return
    resources = [*_loads(problem, stuck), *_days(problem, stuck)]
    for vehicles, stops in _groups(problem):
        names = [vehicle.name for vehicle, within in zip(problem.fleet, vehicles, strict=True) if within]
        for needs, each_has, words in resources:
            needed, supply = needs[stops].sum(), _supply(problem, each_has)[vehicles].sum()
            if not over(needed, supply):
                continue
            if vehicles.all():
                cause = words(needed, supply, "the fleet")
            else:
                cause = words(needed, supply, "that part of the fleet")
                cause = Message(
                    cause.code, "of the stops that only {} may serve, {}", name_vehicles(names), cause
                )
                cause = cause.about(
                    *(Stop(problem.ids[node]) for node in np.flatnonzero(needs * stops).tolist())
                )
            yield Shortage(needs * stops, supply, cause)


def least_lost(problem: Problem, shortage: Shortage, stuck: list[int]) -> float:
    """The least priority that must go besides the stuck stops', were it possible to leave out part of a stop."""
    nodes = np.setdiff1d(np.flatnonzero(shortage.needs), stuck)
    nodes = nodes[np.argsort(problem.stakes[nodes] / shortage.needs[nodes])]
    needs, stakes = shortage.needs[nodes], problem.stakes[nodes]
    excess = needs.sum() - shortage.supply * (1 + 2 * TOLERANCE)
    lost = float(np.interp(excess, [0, *needs.cumsum()], [0, *stakes.cumsum()]))
    return lost if (stakes % 1).any() else math.ceil(lost * (1 - TOLERANCE))


def _supply(problem: Problem, each_has: np.ndarray) -> np.ndarray:
    """What all the vehicles of each type have."""
    unlimited = np.array([vehicle.count is None for vehicle in problem.fleet]) & (each_has > 0)
    return np.where(unlimited, np.inf, each_has * problem.counts)


def _groups(problem: Problem) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Masks of vehicle types, and of the required stops that no other type may serve."""
    required = problem.stakes > 0
    yield np.ones(len(problem.fleet), bool), required
    confined = np.flatnonzero(required & problem.may_serve.any(axis=0) & ~problem.may_serve.all(axis=0))
    packed = np.packbits(problem.may_serve[:, confined], axis=0).T
    sets, firsts, set_of, sizes = np.unique(
        packed, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    for index in np.argsort(-sizes, kind="stable")[:_GROUPS]:
        stops = np.zeros(len(required), bool)
        stops[confined] = ~(sets & ~sets[index]).any(axis=1)[set_of.ravel()]
        yield problem.may_serve[:, confined[firsts[index]]], stops


def _loads(problem: Problem, stuck: list[int]) -> Iterator[_Resource]:
    trips = np.array([duty.trips for duty in problem.duties])
    both_ways = problem.delivered.any() and problem.collected.any()
    for kind, (name, capacities) in enumerate(
        zip(("", *problem.load_names), problem.capacities, strict=True)
    ):
        for way, amounts in (("delivery", problem.delivered[kind]), ("pickup", problem.collected[kind])):
            what = (way if both_ways else "demand") + (f" in {name}" if name else "")
            held = capacities * trips
            over_trips = " over all trips" if (trips > 1).any() else ""
            yield _Resource(amounts, held, partial(_too_much, what, over_trips))
            if over(amounts @ (problem.stakes > 0), _supply(problem, held).sum()):
                continue
            bulky = over(2 * amounts, capacities.max()) & ~np.isin(problem.nodes, stuck)
            yield _Resource(bulky * 1.0, trips, partial(_too_few_trips, what))


def _too_much(what: str, over_trips: str, needed: float, supply: float, fleet: str) -> Message:
    total, held = f"{what} of {needed:.10g}", f"capacity{over_trips} is {supply:.10g}"
    return Message("too-little-capacity", "the total {} is more than {} holds: its {}", total, fleet, held)


def _too_few_trips(what: str, needed: float, supply: float, fleet: str) -> Message:
    return Message(
        "too-few-trips",
        "{:,.0f} stops each have a {} of over half a vehicle, and {} makes only {:,.0f} trips",
        needed,
        what,
        fleet,
        supply,
    )


def _days(problem: Problem, stuck: list[int]) -> Iterator[_Resource]:
    """The fleet's stops, distance and time. A stop takes its service, and at least the shortest arc into it."""

    def limits(name: str) -> np.ndarray:
        return np.array([getattr(vehicle, name) or np.inf for vehicle in problem.fleet])

    def way_in(measure: Callable[[int, np.ndarray, np.ndarray], np.ndarray]) -> np.ndarray:
        nodes = problem.nodes
        if problem.customers > _NEAREST_CUSTOMERS:
            return np.zeros(len(nodes))
        arcs = np.min([measure(k, nodes[:, None], nodes) for k in quickest_types(problem)], axis=0)
        least = np.where(nodes[:, None] == nodes, np.inf, arcs).min(axis=0)
        return np.where(np.isin(nodes, stuck), 0, least)

    show = problem.source.show_time
    yield _Resource(
        np.ones(len(problem.ids)),
        limits("max_stops"),
        lambda needed, supply, fleet: Message(
            "too-many-stops", "there are {:,.0f} stops, and {} may make only {:,.0f}", needed, fleet, supply
        ),
    )
    if np.isfinite(distances := limits("max_distance")).any():
        yield _Resource(
            way_in(problem.arc_distance),
            distances,
            lambda needed, supply, fleet: Message(
                "too-little-distance",
                "reaching the stops takes a distance of at least {:.10g}, and {} may drive only {:.10g}",
                needed,
                fleet,
                supply,
            ),
        )
    shifts = np.minimum(limits("max_shift"), [max(0, duty.latest - duty.earliest) for duty in problem.duties])
    if np.isfinite(shifts).any():
        yield _Resource(
            problem.service_times + way_in(problem.arc_duration),
            shifts + 2 * problem.clock_error,
            lambda needed, supply, fleet: Message(
                "too-little-time",
                "reaching and serving the stops takes at least {}, and {} works only {}",
                show(needed),
                fleet,
                show(supply),
            ),
        )
