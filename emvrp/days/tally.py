"""What plans use and cost, whatever they minimised."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from emvrp.model import Result, Route, StopId, Vehicle
from emvrp.model.result import unserved_nodes
from emvrp.report.names import vehicle_of


class Tally(NamedTuple):
    """A figure is None unless it is known for every route. `left_out` does not count optional stops.

    `batteries` holds, by name, the most kWh that an electric vehicle had used at any point of a route.
    """

    plans: int
    stops: int
    left_out: int
    routes: int
    distance: float
    litres: float | None
    kwh: float | None
    co2e: float | None
    cost: float | None
    batteries: dict[str, float]


def tally(results: Sequence[Result]) -> Tally:
    driven = [(vehicle_of(result.problem, route), route) for result in results for route in result.routes]
    batteries: dict[str, float] = {}
    for vehicle, route in driven:
        if vehicle.fuel == "electric" and route.peak_use is not None:
            batteries[vehicle.name] = max(batteries.get(vehicle.name, 0.0), route.peak_use)
    return Tally(
        plans=len(results),
        stops=sum(len(route.stops) for _, route in driven),
        left_out=sum(len(left_out(result)) for result in results),
        routes=len(driven),
        distance=math.fsum(route.distance for _, route in driven),
        litres=_sum(route.fuel for vehicle, route in driven if vehicle.fuel != "electric"),
        kwh=_sum(route.fuel for vehicle, route in driven if vehicle.fuel == "electric"),
        co2e=_sum(route.co2e for _, route in driven),
        cost=_sum(_cost(*each) for each in driven),
        batteries=batteries,
    )


def left_out(result: Result) -> list[StopId]:
    problem = result.problem
    return [problem.ids[node] for node in unserved_nodes(result) if not problem.optional[node]]


def _cost(vehicle: Vehicle, route: Route) -> float | None:
    """Fuel, wages and the fixed cost."""
    hours = None if route.start is None or route.end is None else (route.end - route.start) / 60
    if route.fuel is None or vehicle.fuel_price is None or (vehicle.hourly_cost and hours is None):
        return None
    return route.fuel * vehicle.fuel_price + (hours or 0) * vehicle.hourly_cost + vehicle.fixed_cost


def _sum(figures: Iterable[float | None]) -> float | None:
    listed = list(figures)
    return None if None in listed else math.fsum(filter(None, listed))
