"""Where and when a vehicle type works, with its depots as node numbers and every default filled in."""

import math
from typing import NamedTuple

from emvrp.errors import InputError
from emvrp.messages import Stop, joined
from emvrp.model.fleet import Vehicle
from emvrp.model.plan import StopId
from emvrp.model.stated import Stated

_HOUR = 60


class Duty(NamedTuple):
    """The times join the vehicle's own hours with those of its depots."""

    start: int
    end: int | None  # None for an open route
    reloads: tuple[int, ...]  # empty if it makes one trip
    trips: int
    earliest: float  # it leaves its start no sooner
    last_start: float  # and no later
    latest: float  # it has finished by then
    wage: float  # what a unit of time in its shift adds to the objective


def duty_of(problem: Stated, vehicle: Vehicle) -> Duty:
    def depot(stop: StopId, action: str) -> int:
        node = problem.node_of.get(str(stop))
        if node is None or node >= problem.depots:
            depots = joined(", ", problem.ids[: problem.depots])
            raise InputError(
                "unknown-depot",
                "{!r} {} at {!r}, which is not a depot: there is {!r}",
                vehicle.name,
                action,
                Stop(stop),
                depots,
            )
        return node

    def hours(node: int | None) -> list[float]:
        return [0.0, math.inf] if node is None or problem.windows is None else problem.windows[node].tolist()

    start = 0 if vehicle.start is None else depot(vehicle.start, "starts")
    end = None if vehicle.open else start if vehicle.end is None else depot(vehicle.end, "ends")
    reloads = tuple(depot(stop, "reloads") for stop in vehicle.reload_at) or (start,)
    return Duty(
        start=start,
        end=end,
        reloads=() if vehicle.trips == 1 else reloads,
        trips=vehicle.trips or max(problem.customers, 1),
        earliest=max(hours(start)[0], vehicle.earliest or 0.0),
        last_start=hours(start)[1],
        latest=min(hours(end)[1], math.inf if vehicle.latest is None else vehicle.latest),
        wage=vehicle.hourly_cost / _HOUR if problem.objective == "cost" else 0.0,
    )
