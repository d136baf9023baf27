"""Plans: as users state them, as solvers hold them, and as the check measures them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from emvrp.errors import InputError

StopId = int | str


class Tour(NamedTuple):
    """A solver's route: an index into the fleet, and the nodes between its start and its end. A depot is a reload."""

    nodes: tuple[int, ...]
    vehicle: int = 0

    def reversed(self) -> "Tour":
        return Tour(self.nodes[::-1], self.vehicle)

    def renumbered(self, numbers: np.ndarray) -> "Tour":
        """The tour with each node i replaced by `numbers[i]`."""
        return Tour(tuple(numbers[list(self.nodes)].tolist()), self.vehicle)


Tours = tuple[Tour, ...]


@dataclass(frozen=True)
class Briefing:
    """What a plan's sheets told its drivers, as far as that is known.

    `names` and `arrivals` are by the stop's id as text, and `starts` by the route's index.
    """

    names: Mapping[str, str] = field(default_factory=dict)
    arrivals: Mapping[str, float] = field(default_factory=dict)
    starts: Mapping[int, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Plan:
    """Routes as stop ids in driving order, and what the plan claims about itself.

    A route lists neither its start nor its end, and a depot inside it is a reload.
    `vehicles` names each route's vehicle type; a fleet of one type needs none.
    `briefing` binds nothing: it lets a replanned sheet say what has changed.
    """

    routes: Sequence[Sequence[StopId]]
    vehicles: Sequence[str] | None = field(default=None, kw_only=True)
    energy: float | None = field(default=None, kw_only=True)
    distance: float | None = field(default=None, kw_only=True)
    briefing: Briefing = field(default_factory=Briefing, kw_only=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "routes", tuple(tuple(stops) for stops in self.routes))
        if self.vehicles is not None:
            object.__setattr__(self, "vehicles", tuple(self.vehicles))
            if len(self.vehicles) != len(self.routes):
                raise InputError(
                    "wrong-shape",
                    "the plan has {} routes but {} vehicles",
                    len(self.routes),
                    len(self.vehicles),
                )


@dataclass(frozen=True, slots=True)
class Leg:
    """The drive to `stop` with `load` on board, and `loads` of the other kinds.

    Times are None where the problem has no clock. `heights` lie at even steps from its start to its stop.
    `ferry` is the part of its `distance` that it does not drive.
    """

    stop: StopId
    distance: float
    load: float
    energy: float
    fuel: float | None = None
    arrival: float | None = None
    waiting: float | None = None
    departure: float | None = None
    loads: Mapping[str, float] = field(default_factory=dict, hash=False)
    heights: tuple[float, ...] = field(default=(), repr=False)
    ferry: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Route:
    """A measured route. `start` is when it leaves `start_depot`, and `load` the most that it has on board.

    `stops` holds its customers, and `trips` the same, split at each reload. `legs` also holds the drives to
    reload, and the last one to `end_depot`, which is None for an open route.

    With heights, `climb` is the metres that it ascends, and `hill_fuel` its `fuel` less what level roads would
    take. `peak_use` is the most that it has used at any point, so its battery is lowest there. `lost_charge` is
    what its descents give back while its battery is full: `energy` counts that as regained, and `fuel` does not.
    """

    stops: tuple[StopId, ...]
    vehicle: str
    energy: float
    distance: float
    load: float
    fuel: float | None
    fuel_unit: str | None
    co2e: float | None
    start: float | None
    legs: tuple[Leg, ...] = field(repr=False)
    trips: tuple[tuple[StopId, ...], ...] = field(default=(), repr=False)
    start_depot: StopId | None = None
    end_depot: StopId | None = None
    climb: float | None = None
    hill_fuel: float | None = None
    peak_use: float | None = None
    lost_charge: float = 0.0

    @property
    def itinerary(self) -> tuple[StopId, ...]:
        """The stops with the reloads between them, as a `Plan` lists them."""
        return tuple(leg.stop for leg in (self.legs if self.end_depot is None else self.legs[:-1]))

    @property
    def ferry(self) -> float:
        """The part of its `distance` that is by ferry."""
        return math.fsum(leg.ferry for leg in self.legs)

    @property
    def end(self) -> float | None:
        """When it reaches its last depot, or is done at its last stop."""
        return self.legs[-1].departure
