"""The arcs between a problem's nodes, as solvers see them.

Every solver honours `length_limit`, so a missing road is made longer than a limit that no real route reaches.
Vehicles that have roads of their own see a network of their own. All of a problem's networks share that limit.
"""

from dataclasses import fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emvrp.limits import MAX_MAGNITUDE
from emvrp.model.metrics import METRICS, ROUNDINGS
from emvrp.model.stated import Roads, Stated


class Network(Stated):
    @cached_property
    def own_networks(self) -> "dict[str, Network]":
        """By name, those of the `roads` that some vehicle drives."""
        names = dict.fromkeys(vehicle.roads for vehicle in self.fleet if vehicle.roads is not None)
        return {name: _OwnNetwork(self, self.roads[name]) for name in names}

    def network_of(self, vehicle: int) -> "Network":
        name = self.fleet[vehicle].roads
        return self if name is None else self.own_networks[name]

    @property
    def networks(self) -> "list[Network]":
        """Those that some vehicle drives."""
        return list(dict.fromkeys(map(self.network_of, range(len(self.fleet)))))

    @cached_property
    def missing_roads(self) -> Any:
        """By origin and destination: true in `no_road`, or inf in a matrix. None if every arc has a road."""
        marks = [np.isinf(matrix) for matrix in (self.distances, self.durations) if matrix is not None]
        if self.no_road is not None:
            marks.append(self.no_road)
        if not marks:
            return None
        missing = np.any(marks, axis=0)
        np.fill_diagonal(missing, False)
        return _frozen(missing) if missing.any() else None

    @cached_property
    def any_road_missing(self) -> bool:
        """In this network, or in a vehicle's own."""
        return any(each.missing_roads is not None for each in (self, *self.own_networks.values()))

    @cached_property
    def length_limit(self) -> float | None:
        """`max_length` or, if it is less, the limit that bars the missing roads."""
        if not self.any_road_missing:
            return self.max_length
        return self._longest_route if self.max_length is None else min(self._longest_route, self.max_length)

    @cached_property
    def arc_lengths(self) -> Any:
        """The matrix that `distance` reads, which is finite. None if it measures between the coordinates."""
        if self.missing_roads is None:
            return None if self.distances is None else _finite(self.distances)
        return _frozen(np.where(self.missing_roads, 2 * self._longest_route, self._road_lengths()))

    def distance(self, origins: ArrayLike, destinations: ArrayLike) -> np.ndarray:
        """Distances between nodes, broadcast as in NumPy indexing."""
        if self.arc_lengths is not None:
            lengths = self.arc_lengths[origins, destinations]
        else:
            lengths = self._between(self.coordinates[origins], self.coordinates[destinations])
        return np.where(np.equal(origins, destinations), 0.0, ROUNDINGS[self.round](lengths))

    def ferry_distance(self, origins: ArrayLike, destinations: ArrayLike) -> np.ndarray:
        """The part of `distance` that is by ferry."""
        if self.ferries is None:
            return np.zeros(np.broadcast(origins, destinations).shape)
        return np.minimum(self.ferries[origins, destinations], self.distance(origins, destinations))

    def driven_distance(self, origins: ArrayLike, destinations: ArrayLike) -> np.ndarray:
        """The rest of it."""
        lengths = self.distance(origins, destinations)
        return (
            lengths if self.ferries is None else np.maximum(lengths - self.ferries[origins, destinations], 0)
        )

    def lacks_road(self, origins: ArrayLike, destinations: ArrayLike) -> np.ndarray:
        if self.missing_roads is None:
            return np.zeros(np.broadcast(origins, destinations).shape, bool)
        return self.missing_roads[origins, destinations]

    def travel_time(self, origins: ArrayLike, destinations: ArrayLike) -> np.ndarray:
        if self.durations is None:
            times = self.distance(origins, destinations) / self.speed
        else:
            times = np.where(np.equal(origins, destinations), 0.0, self._arc_times[origins, destinations])
        return ROUNDINGS["dimacs"](times) if self.round == "dimacs" else times

    def _between(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        return self.detour * METRICS[self.metric](origins, destinations)

    @cached_property
    def _arc_times(self) -> Any:
        return _finite(self.durations)

    @cached_property
    def _longest_route(self) -> float:
        return max(each._route_ceiling() for each in (self, *self.own_networks.values()))

    def _route_ceiling(self) -> float:
        """More than any route on these roads can measure, with its service."""
        # A route leaves each customer once, and a depot at most once for each customer. Rounding adds below 1.
        longest = self._road_lengths().max(axis=1) + 1
        driven = longest[self.depots :].sum() + self.customers * longest[: self.depots].max()
        return float(min(driven + self.service_times.sum() + 1, MAX_MAGNITUDE / 2))

    def _road_lengths(self) -> np.ndarray:
        """With 0 for each missing road."""
        if self.distances is None:
            lengths = self._between(self.coordinates[:, None], self.coordinates)
        else:
            lengths = self.distances
        return np.where(self.missing_roads, 0, _finite(lengths))


class _OwnNetwork(Network):
    """A problem's nodes, joined by one of its `roads`."""

    def __init__(self, problem: Network, roads: Roads) -> None:
        own = vars(roads)
        if not (roads.profiles or roads.survey):
            own = own | {"profiles": problem.profiles, "survey": problem.survey}
        vars(self).update({each.name: getattr(problem, each.name) for each in fields(Stated)} | own)
        self._problem = problem

    @cached_property
    def own_networks(self) -> dict[str, Network]:
        return {}

    @cached_property
    def _longest_route(self) -> float:
        return self._problem._longest_route


def _finite(matrix: np.ndarray) -> np.ndarray:
    """With 0 for inf. A large matrix is not copied without need."""
    endless = np.isinf(matrix)
    return _frozen(np.where(endless, 0, matrix)) if endless.any() else matrix


def _frozen(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array
