"""The problem that every command solves."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emvrp.model.duty import Duty, duty_of
from emvrp.model.fleet import (
    Rate,
    fuel_rate,
    fuel_weight,
    objective_rate,
)
from emvrp.model.hills import Terrain
from emvrp.model.network import Network
from emvrp.model.settle import settle

# A load, length or time may pass its limit by this share, so that 0.1 + 0.2 fits in 0.3.
TOLERANCE = 1e-9
# For a time of day, that is a share of the time since the day's start. Of a Unix time, it would be 1.7 s.
_EVE = 86_400  # the most by which the day starts before its first stated time: a day, even in seconds
_CLOCK_PRECISION = 4e-13  # as a share of the day's start: four times what the search allows for rounding


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Problem(Network):
    """Customers to serve. Every array has one entry per node, and the first `depots` nodes are the depots.

    Distances come from `distances` if given, else from `coordinates` under `metric`, times `detour`.
    Travel times come from `durations` if given, else from distance / `speed`. `windows` holds the earliest and
    latest start of service (inf: no limit), and a depot's row its opening hours. `max_length` limits each route's
    distance plus its service times.
    With `fleet_can_grow`, the fleet's count is where a solver starts, not a limit.
    An arc that is inf in `distances` or `durations`, or true in `no_road`, has no road.
    Arrays may be given as any sequence; they are stored as read-only NumPy arrays.
    What follows from the fields is kept apart from them, so `dataclasses.replace` derives it afresh.

    With `pickups`, the `demands` are deliveries. `backhauls` makes each trip begin with a delivery, and make all
    of them before any pickup. `loads` holds other amounts by name, which travel as the demands do and count
    against a vehicle's `limits`; `pickup_loads` holds those that travel as the pickups do.
    A stop goes to a vehicle that `has` all it `needs` and, unless its entry of `served_by` is None, is named
    there. Its trip leaves no earlier than its entry of `releases`. Stops on one route whose `ranks` are above 0
    are visited in rising rank. A stop may be left out at the cost of its entry of `prizes` (inf or None: it is
    required). With `partial`, a plan serves the most of the required stops' `priorities` that it can.

    `ferries` holds how much of each arc's distance is a ferry's. That part counts as distance and takes its time,
    but adds no energy, fuel or CO2e. `roads` holds `Roads` by name: other matrices, for the vehicles that name
    them. `distance` and `travel_time` read the problem's own, and the `arc_` methods those of a vehicle type.

    `heights` are in metres, and then distances must be km and weights kg. An arc has an even slope, unless
    `profiles` holds heights at even steps along its driven part, from end to end, under its pair of node numbers.
    A `survey` fetches the profiles of the arcs that it is given; until it has, their hills are estimated from the
    others'.
    """

    def __post_init__(self) -> None:
        settle(self)
        _ = self.rates, self.duties  # a missing price or depot is refused now, not in mid-solve

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {self.customers} customers, {self.mode}>"

    @cached_property
    def rates(self) -> tuple[Rate, ...]:
        """The objective's coefficients for each vehicle type."""
        return tuple(objective_rate(vehicle, self.objective) for vehicle in self.fleet)

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """The most routes that each vehicle type may drive."""
        return tuple(vehicle.count or self.customers for vehicle in self.fleet)

    @cached_property
    def duties(self) -> tuple[Duty, ...]:
        """Where and when each vehicle type works."""
        return tuple(duty_of(self, vehicle) for vehicle in self.fleet)

    @cached_property
    def timed(self) -> bool:
        """Whether the clock constrains the routes, or costs anything."""
        limits = (limit for v in self.fleet for limit in (v.max_shift, v.earliest, v.latest))
        stated = (self.windows, self.releases, *limits)
        return any(each is not None for each in stated) or any(duty.wage for duty in self.duties)

    @cached_property
    def first_time(self) -> float:
        """The earliest time at which anything opens, closes or is released, or 0. To open at 0 says nothing."""
        opens = [v.earliest or 0 for v in self.fleet] + ([] if self.releases is None else [*self.releases])
        closes = [duty.latest for duty in self.duties]
        if self.windows is not None:
            opens, closes = opens + self.windows[:, 0].tolist(), closes + self.windows[:, 1].tolist()
        first = min([*closes, *filter(None, opens)])
        return float(first) if first < np.inf else 0.0

    @property
    def day_start(self) -> float:
        """What times are measured from. It is 0, unless they count from long before the day, as Unix times do."""
        return max(self.first_time - _EVE, 0.0)

    @property
    def clock_error(self) -> float:
        """What rounding may add to any time, or to the length of a shift, where the day starts far from 0."""
        return _CLOCK_PRECISION * self.day_start

    def grace(self, times: Any) -> Any:
        """By how much each of these times of day may be missed."""
        return TOLERANCE * (times - self.day_start) + self.clock_error

    @cached_property
    def delivered(self) -> np.ndarray:
        """What is dropped at each node: a row for weight, then one for each of `load_names`."""
        return self._amounts(self.demands, self.loads) if self.mode == "delivery" else self._amounts(None, {})

    @cached_property
    def collected(self) -> np.ndarray:
        """What is picked up at each node, in the same rows."""
        if self.mode == "pickup":
            return self._amounts(self.demands, self.loads)
        return self._amounts(self.pickups, self.pickup_loads)

    @cached_property
    def capacities(self) -> np.ndarray:
        """What each vehicle type can hold, in the same rows. inf where it has no figure."""
        others = [[vehicle.limits.get(name, np.inf) for vehicle in self.fleet] for name in self.load_names]
        return np.array([[vehicle.capacity for vehicle in self.fleet], *others], dtype=float)

    @cached_property
    def may_serve(self) -> np.ndarray:
        """By vehicle type and node: whether `needs` and `served_by` allow it."""
        allowed = np.ones((len(self.fleet), len(self.demands)), bool)
        for conditions, meets in (
            (self.needs, lambda vehicle, needs: set(needs) <= set(vehicle.has)),
            (self.served_by, lambda vehicle, names: names is None or vehicle.name in names),
        ):
            if conditions is not None:
                columns = {each: [meets(vehicle, each) for vehicle in self.fleet] for each in set(conditions)}
                allowed &= np.array([columns[each] for each in conditions]).T
        allowed[:, : self.depots] = True
        return allowed

    @cached_property
    def optional(self) -> np.ndarray:
        """Which nodes have a prize."""
        return np.zeros(len(self.demands), bool) if self.prizes is None else np.isfinite(self.prizes)

    @cached_property
    def stakes(self) -> np.ndarray:
        """The priority that a plan loses by leaving each node out: none for a depot or an optional stop."""
        required = ~self.optional & (self.nodes >= self.depots)
        return required * (1.0 if self.priorities is None else self.priorities)

    @cached_property
    def paces(self) -> np.ndarray:
        """What each vehicle type's travel times are multiplied by."""
        return np.array([1 / vehicle.speed_factor for vehicle in self.fleet])

    @cached_property
    def terrain(self) -> Terrain:
        return Terrain(self)

    def terrain_of(self, vehicle: int) -> Terrain:
        name = self.fleet[vehicle].roads
        return self.terrain if name is None else self._own_terrains[name]

    def arc_distance(self, vehicles: ArrayLike, origins: ArrayLike, destinations: ArrayLike) -> np.ndarray:
        """Distances on each vehicle type's roads. All three arguments are broadcast."""
        return self._on_roads(Network.distance, vehicles, origins, destinations)

    def arc_duration(self, vehicles: ArrayLike, origins: ArrayLike, destinations: ArrayLike) -> np.ndarray:
        """Travel times on each type's roads, at its speed."""
        times = self._on_roads(Network.travel_time, vehicles, origins, destinations)
        return times * self.paces[np.asarray(vehicles)]

    def arc_missing(self, vehicles: ArrayLike, origins: ArrayLike, destinations: ArrayLike) -> np.ndarray:
        """Whether each type lacks that road."""
        return self._on_roads(Network.lacks_road, vehicles, origins, destinations)

    def charged_distance(self, vehicle: int, origins: ArrayLike, destinations: ArrayLike) -> np.ndarray:
        """The distances that the objective counts. Only that of least distance counts a ferry's."""
        measure = Network.distance if self.objective == "distance" else Network.driven_distance
        return measure(self.network_of(vehicle), origins, destinations)

    def arc_cost(
        self, vehicle: int, origins: ArrayLike, destinations: ArrayLike
    ) -> tuple[np.ndarray, np.ndarray]:
        """(a, b), such that this vehicle type adds a + b × load to the objective on each arc.

        On a descent b may be negative, and with regeneration so may a, and the sum.
        """
        if self.hilly and (weight := fuel_weight(self.fleet[vehicle], self.objective)) is not None:
            a, b = self.arc_use(vehicle, origins, destinations)
            return weight * a, weight * b
        lengths, rate = self.charged_distance(vehicle, origins, destinations), self.rates[vehicle]
        return rate.empty * lengths, rate.per_load * lengths

    def arc_use(
        self, vehicle: int, origins: ArrayLike, destinations: ArrayLike
    ) -> tuple[np.ndarray, np.ndarray]:
        """(a, b), such that it uses a + b × load of fuel or kWh on each arc. Zeros, if its rates are unknown."""
        if self.hilly and self.fleet[vehicle].empty_rate is not None:
            return self.terrain_of(vehicle).chord(self.fleet[vehicle], origins, destinations)
        lengths = self.network_of(vehicle).driven_distance(origins, destinations)
        rate = fuel_rate(self.fleet[vehicle]) or Rate(0, 0, 0)
        return rate.empty * lengths, rate.per_load * lengths

    @cached_property
    def _own_terrains(self) -> dict[str, Terrain]:
        return {name: Terrain(network) for name, network in self.own_networks.items()}

    def _on_roads(self, measure: Callable[..., np.ndarray], vehicles: Any, *arcs: Any) -> np.ndarray:
        if np.ndim(vehicles) == 0:
            return measure(self.network_of(vehicles), *arcs)
        vehicles, *ends = np.broadcast_arrays(vehicles, *arcs)
        values = measure(self, *ends)
        for name, network in self.own_networks.items():
            own = np.array([vehicle.roads == name for vehicle in self.fleet])[vehicles]
            values[own] = measure(network, *(nodes[own] for nodes in ends))
        return values

    def _amounts(self, weights: np.ndarray | None, others: Mapping[str, np.ndarray]) -> np.ndarray:
        nothing = np.zeros(len(self.demands))
        rows = [weights, *map(others.get, self.load_names)]
        return np.array([nothing if row is None else row for row in rows])


def quickest_types(problem: Problem, vehicles: Iterable[int] | None = None) -> list[int]:
    """Of these vehicle types, or of all, the quickest on each network. No other has a shorter or a quicker arc."""
    slowest_first = sorted(
        range(len(problem.fleet)) if vehicles is None else vehicles, key=lambda k: -problem.paces[k]
    )
    return list({problem.fleet[k].roads: k for k in slowest_first}.values())


def distance_matrix(problem: Problem) -> np.ndarray:
    nodes = problem.nodes
    return problem.distance(nodes[:, None], nodes)


def duration_matrix(problem: Problem) -> np.ndarray:
    nodes = problem.nodes
    return problem.travel_time(nodes[:, None], nodes)
