"""A route on its hills: what it climbs, and how its battery fares between the stops as well as at them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from emvrp.messages import Message, RouteNumber
from emvrp.model import TOLERANCE, Leg, Problem, Route, Vehicle
from emvrp.model.fleet import co2e_factor
from emvrp.model.hills import Drive


def on_hills(problem: Problem, k: int, walk: list[int], route: Route) -> Route:
    """The route of type k with its heights, and with its use less only what its battery has room to regain."""
    vehicle, terrain = problem.fleet[k], problem.terrain_of(k)
    profiles = [terrain.heights_along(*arc) for arc in pairwise(walk)]
    legs = [replace(leg, heights=tuple(p.tolist())) for leg, p in zip(route.legs, profiles, strict=True)]
    climb = math.fsum(np.diff(np.concatenate(profiles)).clip(min=0))
    route = replace(route, legs=tuple(legs), climb=climb)
    if route.fuel is None:
        return route
    if not problem.hilly:
        return replace(route, hill_fuel=0.0)
    pieces = [_use_by_piece(vehicle, leg) for leg in legs]
    net = np.concatenate(pieces).cumsum()
    lost = -np.minimum.accumulate(net.clip(max=0))
    lost[lost < TOLERANCE] = 0
    lost_by_leg = np.diff(lost[np.cumsum(list(map(len, pieces))) - 1], prepend=0).tolist()
    legs = [replace(leg, fuel=(leg.fuel or 0.0) + more) for leg, more in zip(legs, lost_by_leg, strict=True)]
    fuel, factor = route.fuel + float(lost[-1]), co2e_factor(vehicle)
    return replace(
        route,
        legs=tuple(legs),
        fuel=fuel,
        co2e=None if factor is None else fuel * factor,
        hill_fuel=fuel - math.fsum(Drive.of(vehicle, leg.load).level * _driven(leg) for leg in legs),
        peak_use=float((net + lost).max()),
        lost_charge=float(lost[-1]),
    )


def _driven(leg: Leg) -> float:
    return leg.distance - leg.ferry


def _use_by_piece(vehicle: Vehicle, leg: Leg) -> np.ndarray:
    """The leg's use, spread over its profile: like the leg's own, it lies between the use empty and full."""
    rises, share = np.diff(leg.heights), leg.load / vehicle.capacity
    empty, full = (
        Drive.of(vehicle, load).use(_driven(leg) / len(rises), rises) for load in (0, vehicle.capacity)
    )
    pieces = empty + share * (full - empty)
    return pieces + ((leg.fuel or 0.0) - pieces.sum()) / len(pieces)  # an estimate is spread evenly


def battery_notices(problem: Problem, routes: Sequence[Route]) -> Iterator[Message]:
    """Where the routes' batteries fare worse than the objective and the limit at the stops can tell."""
    limits = {vehicle.name: vehicle.max_use for vehicle in problem.fleet}
    for number, route in enumerate(routes, 1):
        limit, peak = limits[route.vehicle], route.peak_use or 0.0
        if route.climb and limit is not None and peak > limit + TOLERANCE * limit:
            yield Message(
                "peak-use",
                "route {} needs {:.1f} {} at the worst point of its road, more than its limit of {:g}",
                RouteNumber(number),
                peak,
                route.fuel_unit,
                limit,
            )
    if spilling := [route for route in routes if round(route.lost_charge, 2)]:
        lost = math.fsum(route.lost_charge for route in spilling)
        yield Message(
            "lost-charge",
            "a full battery cannot take {:.2f} {} of what the descents give back: "
            "the routes' use allows for that, but the objective counts it as regained",
            lost,
            spilling[0].fuel_unit,
        )
