"""Every rule that one route can break, found on its walk through the plan's graph."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from emvrp.check.graph import RouteWalk
from emvrp.check.tours import trips_of
from emvrp.messages import Stop
from emvrp.model import FUELS, TOLERANCE, Fault, Problem


def breaches(problem: Problem, walk: RouteWalk) -> Iterator[Fault]:
    if missing := list(_missing_roads(problem, walk)):
        yield from missing  # its other figures mean nothing
        return
    for find in (_loads, _day, _use, _times, _reloads, _permissions, _order):
        yield from find(problem, walk)


def _exceeds(value: float, limit: float | None) -> bool:
    return limit is not None and value > limit + TOLERANCE * limit


def _stop(problem: Problem, node: int) -> Stop:
    return Stop(problem.ids[node])


def _missing_roads(problem: Problem, walk: RouteWalk) -> Iterator[Fault]:
    missing = problem.network_of(walk.tour.vehicle).missing_roads
    for origin, destination in () if missing is None else pairwise(walk.nodes):
        if missing[origin, destination]:
            ends = _stop(problem, origin), _stop(problem, destination)
            vehicle = problem.fleet[walk.tour.vehicle]
            whose = f" for {vehicle.name!r}" if problem.own_networks else ""
            yield Fault.of("forbidden", "there is no road{} from {!r} to {!r}", whose, *ends)


def _loads(problem: Problem, walk: RouteWalk) -> Iterator[Fault]:
    capacities = problem.capacities[:, walk.tour.vehicle].tolist()
    units = ["", *(f" {name}" for name in problem.load_names)]
    on_leaving = [[edge["load"], *edge["loads"].values()] for edge in walk.edges]
    if (
        last := walk.nodes[-1]
    ) >= problem.depots:  # what an open route takes on at its last stop must fit too
        on_leaving.append(on_leaving[-1] + problem.collected[:, last] - problem.delivered[:, last])
    starts = [place for place, node in enumerate(walk.nodes[:-1]) if node < problem.depots]
    for number, peaks in enumerate(np.maximum.reduceat(on_leaving, starts).tolist(), 1):
        where = f" on trip {number}" if min(walk.tour.nodes) < problem.depots else ""
        for load, capacity, unit in zip(peaks, capacities, units, strict=True):
            if _exceeds(load, capacity):
                yield Fault.of(
                    "overload",
                    "its load of {:.10g}{} is over the capacity of {:.10g}",
                    load,
                    unit + where,
                    capacity,
                )


def _day(problem: Problem, walk: RouteWalk) -> Iterator[Fault]:
    vehicle, distance = problem.fleet[walk.tour.vehicle], math.fsum(edge["distance"] for edge in walk.edges)
    length = distance + math.fsum(problem.service_times[walk.nodes].tolist())
    stops = sum(node >= problem.depots for node in walk.nodes)
    if _exceeds(length, problem.length_limit):
        yield Fault.of(
            "overlength", "its length with service, {:.10g}, is over {:.10g}", length, problem.length_limit
        )
    if _exceeds(distance, vehicle.max_distance):
        yield Fault.of("overlength", "its distance, {:.10g}, is over {:.10g}", distance, vehicle.max_distance)
    if _exceeds(stops, vehicle.max_stops):
        yield Fault.of("stops", "its {} stops are more than {}", stops, vehicle.max_stops)


def _use(problem: Problem, walk: RouteWalk) -> Iterator[Fault]:
    vehicle, drawn = problem.fleet[walk.tour.vehicle], 0.0
    if vehicle.max_use is None:
        return
    nodes = np.array(walk.nodes)
    rates = problem.arc_use(walk.tour.vehicle, nodes[:-1], nodes[1:])
    for head, edge, a, b in zip(walk.nodes[1:], walk.edges, *rates, strict=True):
        drawn = max(0.0, drawn + a + b * edge["load"])  # a full battery regains nothing
        if _exceeds(drawn, vehicle.max_use):
            used, stop = f"{drawn:.10g} {FUELS[vehicle.fuel].unit}", _stop(problem, head)
            yield Fault.of(
                "use", "it has used {} on reaching {!r}, more than {:.10g}", used, stop, vehicle.max_use
            )
            break


def _times(problem: Problem, walk: RouteWalk) -> Iterator[Fault]:
    if not problem.timed:
        return
    tour, start, end = walk.tour, walk.edges[0]["start"], walk.edges[-1]["departure"]
    duty, max_shift = problem.duties[tour.vehicle], problem.fleet[tour.vehicle].max_shift
    stop, show = partial(_stop, problem), problem.source.show_clock

    def is_after(time: float, limit: float) -> bool:
        return time > limit + problem.grace(limit)

    if is_after(start, duty.last_start):
        yield Fault.of(
            "late", "it leaves {!r} at {}, after {}", stop(duty.start), show(start), show(duty.last_start)
        )
    if problem.windows is not None:
        closings = problem.windows[list(tour.nodes), 1].tolist()
        for node, edge, latest in zip(tour.nodes, walk.edges, closings, strict=False):
            if is_after(arrival := edge["arrival"], latest):
                yield Fault.of(
                    "late", "it reaches {!r} at {}, after {}", stop(node), show(arrival), show(latest)
                )
    if is_after(end, duty.latest):
        action = "finishes at" if duty.end is None else "reaches"
        yield Fault.of(
            "late", "it {} {!r} at {}, after {}", action, stop(walk.nodes[-1]), show(end), show(duty.latest)
        )
    if _exceeds(end - start - problem.clock_error, max_shift):
        shift, longest = map(problem.source.show_time, (end - start, max_shift or 0.0))
        yield Fault.of("shift", "its shift of {} is longer than {}", shift, longest)


def _reloads(problem: Problem, walk: RouteWalk) -> Iterator[Fault]:
    tour = walk.tour
    duty, trips = problem.duties[tour.vehicle], trips_of(problem, tour)
    if len(trips) > duty.trips:
        yield Fault.of("trips", "its {} trips are more than {}", len(trips), duty.trips)
    for number, trip in enumerate(trips, 1):
        if not trip:
            yield Fault.of("trips", "its trip {} has no stop", number)
    for node in tour.nodes:
        if node < problem.depots and node not in duty.reloads:
            yield Fault.of("trips", "it may not reload at {!r}", _stop(problem, node))


def _permissions(problem: Problem, walk: RouteWalk) -> Iterator[Fault]:
    tour = walk.tour
    vehicle, allowed = problem.fleet[tour.vehicle], problem.may_serve[tour.vehicle]
    for node in tour.nodes:
        if not allowed[node]:
            lacking = [
                need for need in (problem.needs[node] if problem.needs else ()) if need not in vehicle.has
            ]
            cause = f"lacks {', '.join(lacking)} for" if lacking else "may not serve"
            yield Fault.of("forbidden", "{!r} {} stop {!r}", vehicle.name, cause, _stop(problem, node))


def _order(problem: Problem, walk: RouteWalk) -> Iterator[Fault]:
    stop, tour = partial(_stop, problem), walk.tour
    if problem.backhauls:
        for trip in filter(None, trips_of(problem, tour)):
            collects = problem.collected[:, trip].any(axis=0).tolist()
            if all(collects):
                yield Fault.of("backhaul", "it collects at {!r} on a trip without a delivery", stop(trip[0]))
            for (first, after_pickup), (second, is_pickup) in pairwise(zip(trip, collects, strict=True)):
                if after_pickup and not is_pickup:
                    yield Fault.of(
                        "backhaul", "it delivers to {!r} after collecting at {!r}", stop(second), stop(first)
                    )
    if problem.ranks is not None:
        for first, second in pairwise(node for node in tour.nodes if problem.ranks[node]):
            if problem.ranks[first] > problem.ranks[second]:
                yield Fault.of(
                    "order", "it visits {!r} before {!r}, against the kept order", stop(first), stop(second)
                )
