"""The places at which a stop could join a plan, as one record array, so that a stop is tried on all at once."""

from collections import Counter
from itertools import product
from typing import Any

import numpy as np

from emvrp.check.timetable import GAP_TIMES, Timetable
from emvrp.model import Problem, Tour, Tours

NO_RELOAD = -1


def with_idle_vehicles(problem: Problem, tours: Tours) -> Tours:
    """The tours, and an empty one for each type that has a vehicle to spare."""
    used = Counter(tour.vehicle for tour in tours)
    return (*tours, *(Tour((), kind) for kind, count in enumerate(problem.counts) if used[kind] < count))


def places_in(problem: Problem, tour: Tour, index: int) -> np.ndarray:
    """Each gap between two nodes of the tour and, if it may make another trip, each gap between two trips."""
    duty, nodes = problem.duties[tour.vehicle], tour.nodes
    places = [_gaps(problem, tour)]
    reloads = [position for position, node in enumerate(nodes) if node < problem.depots]
    if nodes and len(reloads) + 1 < duty.trips:
        for position, depot in product((0, *reloads, len(nodes)), duty.reloads):
            gaps = _gaps(problem, Tour((*nodes[:position], depot, *nodes[position:]), tour.vehicle))
            empty_trip = gaps[[position + 1 if position else 0]]
            empty_trip["position"], empty_trip["reload"] = position, depot
            places.append(empty_trip)
    joined = np.concatenate(places)
    joined["route"] = index
    return joined


def joined_at(tour: Tour, place: np.void, node: int) -> Tour:
    position, depot = int(place["position"]), int(place["reload"])
    visit = (node,) if depot == NO_RELOAD else (depot, node) if position else (node, depot)
    return Tour((*tour.nodes[:position], *visit, *tour.nodes[position:]), tour.vehicle)


def _gaps(problem: Problem, tour: Tour) -> np.ndarray:
    duty = problem.duties[tour.vehicle]
    tails = np.array([duty.start, *tour.nodes])
    heads = np.append(tails[1:], tails[-1] if duty.end is None else duty.end)
    gaps = np.zeros(len(tails), _fields(kinds=len(problem.capacities)))
    gaps["vehicle"], gaps["position"], gaps["reload"] = tour.vehicle, np.arange(len(gaps)), NO_RELOAD
    gaps["tail"], gaps["head"], gaps["drives_on"] = tails, heads, True
    gaps["drives_on"][-1] = duty.end is not None
    lengths = problem.arc_distance(tour.vehicle, tails, heads)
    gaps["distance"] = lengths.sum() - lengths
    gaps["stops"], gaps["service"] = (tails >= problem.depots).sum(), problem.service_times[tails].sum()
    _add_loads(problem, gaps)
    if problem.timed:
        gaps["times"] = Timetable(problem, tour).gaps()
    return gaps


def _fields(kinds: int) -> list[tuple[Any, ...]]:
    return [
        *((name, int) for name in ("route", "vehicle", "position", "tail", "head")),
        ("reload", int),  # the depot of the further reload that gives the stop a trip of its own
        ("drives_on", bool),  # false at the end of an open route
        ("stops", int),  # on the route
        ("service", float),  # on the route
        ("distance", float),  # on the rest of the route
        ("times", GAP_TIMES),
        ("peak_before", float, (kinds,)),  # the most on board on this trip up to here, where a delivery rides
        ("peak_after", float, (kinds,)),  # and from here on, where a pickup does
    ]


def _add_loads(problem: Problem, gaps: np.ndarray) -> None:
    for trip in np.split(gaps, np.flatnonzero(gaps["tail"] < problem.depots)[1:]):
        dropped, collected = (
            each.T[trip["tail"]].cumsum(axis=0) for each in (problem.delivered, problem.collected)
        )
        on_board = dropped[-1] - dropped + collected
        trip["peak_before"] = np.maximum.accumulate(on_board)
        trip["peak_after"] = np.maximum.accumulate(on_board[::-1])[::-1]
