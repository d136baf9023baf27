"""How close each node is to a depot by any path, since a detour can be shorter than the direct arc."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from emvrp.model import TOLERANCE, Problem
from emvrp.model.fleet import fuel_rate
from emvrp.model.network import Network

# Up to this many customers, looking at every pair of points is cheap.
DENSE_CUSTOMERS = 3_000
_HILLY_CUSTOMERS = 1_000  # and up to this many, doing so in each of several rounds
_HILLY_ROUNDS = 50

ArcMeasure = Callable[[np.ndarray | int, np.ndarray | int], np.ndarray]
BothWays = tuple[np.ndarray, np.ndarray]


class Reach:
    """For each vehicle type and node, lower bounds on what any route through that node takes.

    `distances`, `times` and `cut_off` have two rows: from the start, and on to the end. A node that is cut off
    has zeros in the others, since it lacks a road and not time or range.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._distances, self._times = (
            cache(partial(find, problem)) for find in (depot_distances, depot_times)
        )
        self._longest_arc = cache(lambda network: float(network.arc_lengths.max()))

    def cut_off(self, vehicle: int) -> np.ndarray:
        if (network := self.problem.network_of(vehicle)).missing_roads is None:
            return np.zeros((2, len(self.problem.ids)), bool)
        # A missing road is twice as long as any route on real ones.
        return self._there_and_on(self._distances, vehicle) > self._longest_arc(network) / 2

    def distances(self, vehicle: int) -> np.ndarray:
        return self._there_and_on(self._distances, vehicle) * self._connected(vehicle)

    def times(self, vehicle: int) -> np.ndarray:
        times = self._there_and_on(self._times, vehicle) * self.problem.paces[vehicle]
        return times * self._connected(vehicle)

    def time_from_loading(self, vehicle: int) -> np.ndarray:
        duty, network = self.problem.duties[vehicle], self.problem.network_of(vehicle)
        times = [self._times(depot, network)[0] for depot in {duty.start, *duty.reloads}]
        return np.min(times, axis=0) * self.problem.paces[vehicle] * self._connected(vehicle)

    def use(self, vehicle: int) -> np.ndarray:
        """The fuel or charge drawn, at the worst point of the route."""
        problem, duty, rate = (
            self.problem,
            self.problem.duties[vehicle],
            fuel_rate(self.problem.fleet[vehicle]),
        )
        if problem.hilly or rate is None or problem.network_of(vehicle).ferries is not None:
            return _use_by_arcs(problem, vehicle) * self._connected(vehicle)
        out, back = self.distances(vehicle)
        # A vehicle that reloads may carry the stop's load only a part of the way.
        carried = 0 if duty.reloads else problem.delivered[0] * out + problem.collected[0] * back
        return rate.empty * (out + back) + rate.per_load * carried

    def _connected(self, vehicle: int) -> np.ndarray:
        return ~self.cut_off(vehicle).any(axis=0)

    def _there_and_on(self, paths: Callable[[int, Network], BothWays], vehicle: int) -> np.ndarray:
        duty, network = self.problem.duties[vehicle], self.problem.network_of(vehicle)
        out = paths(duty.start, network)[0]
        return np.array([out, np.zeros(len(out)) if duty.end is None else paths(duty.end, network)[1]])


def depot_distances(problem: Problem, depot: int = 0, network: Network | None = None) -> BothWays:
    """For each node, a lower bound on the distance from the depot, and on that back to it."""
    if (network := network or problem).arc_lengths is not None:
        return _both_ways(network.distance, problem.nodes, depot)
    if problem.round == "none":
        least = problem.distance(depot, problem.nodes)
    elif problem.customers <= DENSE_CUSTOMERS:
        least = _dijkstra(problem.distance, problem.nodes, depot)
    else:
        least = _despite_rounding(problem, depot)
    return least, least


def depot_times(problem: Problem, depot: int, network: Network) -> BothWays:
    """For each node, a lower bound on the travel time from the depot, and on that back to it."""
    if network.durations is not None:
        return _both_ways(network.travel_time, problem.nodes, depot)
    # Under this rounding each arc's time is cut to one decimal, as its length already was.
    cut = 0.1 * _most_arcs(problem) if problem.round == "dimacs" and problem.speed != 1 else 0
    out, back = (
        np.maximum(lengths / problem.speed - cut, 0) for lengths in depot_distances(problem, depot, network)
    )
    return out, back


def _most_arcs(problem: Problem) -> int:
    """The most arcs that can lie between a stop and a depot on its route."""
    if any(duty.reloads for duty in problem.duties):
        return 2 * problem.customers
    capacity = max(vehicle.capacity for vehicle in problem.fleet) * (1 + TOLERANCE)
    return int(np.searchsorted(np.cumsum(np.sort(problem.demands[problem.depots :])), capacity, side="right"))


def _both_ways(arcs: ArcMeasure, nodes: np.ndarray, depot: int) -> BothWays:
    return _dijkstra(arcs, nodes, depot), _dijkstra(lambda i, j: arcs(j, i), nodes, depot)


def _dijkstra(arcs: ArcMeasure, nodes: np.ndarray, depot: int) -> np.ndarray:
    waiting, least = np.delete(nodes, depot), arcs(depot, nodes)
    while len(waiting) > 1:
        place = int(least[waiting].argmin())
        node, waiting = waiting[place], np.delete(waiting, place)
        least[waiting] = np.minimum(least[waiting], least[node] + arcs(node, waiting))
    return least


def _despite_rounding(problem: Problem, depot: int) -> np.ndarray:
    """A lower bound on each node's path.

    Rounding takes at most a half from each arc, and between grid points at most √2 down to 1.
    """
    direct = np.maximum(problem.distance(depot, problem.nodes) - 0.5, 0)
    on_grid = problem.metric != "great-circle" and problem.detour == 1 and not (problem.coordinates % 1).any()
    return np.maximum(direct - _most_arcs(problem) / 2, direct / np.sqrt(2) if on_grid else 0)


def _use_by_arcs(problem: Problem, vehicle: int) -> np.ndarray:
    """What is drawn on reaching each node, plus what must then be left, with each arc at its best load."""
    nodes, duty = problem.nodes, problem.duties[vehicle]
    if problem.customers > _HILLY_CUSTOMERS:
        return np.zeros(len(nodes))
    a, b = problem.arc_use(vehicle, nodes[:, None], nodes)
    least = a + np.minimum(b, 0) * problem.fleet[vehicle].capacity
    return _least_drawn(least, duty.start) + (0 if duty.end is None else _least_drawn(least.T, duty.end))


def _least_drawn(use: np.ndarray, depot: int) -> np.ndarray:
    """Bellman and Ford's method, with a battery that is never more than full. Zeros, if it does not settle."""
    drawn = np.maximum(use[depot], 0)
    for _ in range(_HILLY_ROUNDS):
        drawn, before = np.maximum((drawn[:, None] + use).min(axis=0), 0), drawn
        if np.array_equal(drawn, before):
            return drawn
    return np.zeros(len(use))
