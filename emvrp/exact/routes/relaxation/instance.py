"""The problem as the route model sees it: pickups on trips from one depot, in dense arrays.

Deliveries are driven backwards. Every plan of the problem is a plan here, at no more cost. Under the rules of
`HONOURED`, with only equal types in a group, the reverse holds too.
"""

from functools import cached_property
from itertools import groupby

import numpy as np

from emvrp.control import Deadline, lenient
from emvrp.exact.errors import require_time
from emvrp.exact.omissions import Omissions
from emvrp.exact.routes.relaxation.columns import Columns
from emvrp.exact.routes.relaxation.groups import TypeGroup, at_stops, least_matrix, trip_matrix, ways_home
from emvrp.exact.routes.relaxation.limits import limits_of
from emvrp.model import Problem, Tour, Tours

HONOURED = (
    "several depots",
    "open routes",
    "vehicles' hours",
    "several capacities",
    "who may serve what",
    "a limit on distance",
    "a limit on stops",
    "optional stops",
    "hills",
    "vehicles' own roads",
    "speed factors",
    "ferries",
)

_OBJECTIVE_SIZE = 1e5


class RouteInstance:
    """A group drives an arc for `cost + haul × load`, in multiples of a `unit` that suits the LP.

    `cost` includes the head's load riding home by its cheapest path, and `haul` is what the arc adds to that.
    So `haul` is never negative, even downhill, and a lighter vehicle is never the dearer.
    """

    def __init__(
        self, problem: Problem, groups: list[TypeGroup], typical: float, shortfall: float, deadline: Deadline
    ) -> None:
        """`typical` is about what a plan costs, and `shortfall` the most priority that one may leave out."""
        self.problem, self.groups, self.size = problem, groups, problem.customers + 1
        self._shortfall = shortfall
        self.backwards = (
            problem.mode == "delivery" and problem.delivered[0].sum() >= problem.collected[0].sum()
        )
        ways = (
            (problem.delivered, problem.collected)
            if self.backwards
            else (problem.collected, problem.delivered)
        )
        # The weight that the model follows comes first. Each other row only has to fit.
        self.loads = at_stops(problem, np.vstack(ways))
        self.demands = self.loads[0]
        self.against = len(ways[0])  # the row of the weight that goes the other way
        capacities = np.column_stack([problem.capacities[:, group].max(axis=1) for group in groups])
        self.capacities = np.minimum(np.tile(capacities, (2, 1)), self.loads.sum(axis=1)[:, None]) * lenient(
            1
        )
        trips = np.multiply(problem.counts, [duty.trips for duty in problem.duties])
        self.most_routes = np.minimum([trips[list(group)].sum() for group in groups], problem.customers)

        self.cost, self.haul = np.zeros((2, len(groups), self.size, self.size))
        self.allowed, self.limits = np.zeros(self.cost.shape, bool), []
        for number, group in enumerate(groups):
            limits = limits_of(problem, group, self.loads[1:], self.capacities[1:, number])
            require_time(deadline)  # on thousands of customers, each of these steps takes about half a second
            self.limits.append(limits.reversed() if self.backwards else limits)
            require_time(deadline)
            self.allowed[number] = self._possible_arcs(number)
            self.cost[number], self.haul[number] = self._arc_costs(group, deadline)

        omissions = Omissions.of(problem, shortfall)
        dearest = np.abs(self.cost).max(axis=(0, 2)) + self.haul.max(axis=(0, 2)) * self.capacities[0].max()
        ceiling = dearest.sum() + self.size * dearest[0] + omissions.prizes[~omissions.required].sum()
        self.unit = float(abs(typical) or ceiling or 1) / _OBJECTIVE_SIZE
        self.ceiling = 1.01 * ceiling / self.unit + 1  # more than any plan costs
        self.omissions = omissions._replace(prizes=omissions.prizes / self.unit)
        self.cost /= self.unit
        self.haul /= self.unit

    def regrouped(self, groups: list[TypeGroup], deadline: Deadline) -> "RouteInstance":
        """This instance with other groups of vehicle types, in the same unit."""
        return RouteInstance(self.problem, groups, self.unit * _OBJECTIVE_SIZE, self._shortfall, deadline)

    @cached_property
    def apart(self) -> np.ndarray:
        """What it costs to drive from one customer to another and back. Each is nearest itself, and the depot last."""
        cost = (self.cost + self.haul * self.capacities[0, :, None, None] / 2).min(axis=0)
        cost = cost - np.diag(cost)  # less the ride home
        apart = cost + cost.T
        apart[:, 0] = np.inf
        np.fill_diagonal(apart, -np.inf)
        return apart

    def routes(self, paths: np.ndarray, groups: np.ndarray | int) -> Columns:
        groups = np.full(len(paths), groups, np.int16)
        costs, loads = np.zeros((2, len(paths)))
        for tails, heads in zip(paths.T, paths.T[1:], strict=False):
            loads += self.demands[tails]
            costs += self.cost[groups, tails, heads] + self.haul[groups, tails, heads] * loads
        return Columns(paths, groups, costs)

    def from_tours(self, tours: Tours) -> Columns:
        depots = self.problem.depots
        group_of = {index: number for number, group in enumerate(self.groups) for index in group}
        trips = [
            ([node - depots + 1 for node in nodes], group_of[tour.vehicle])
            for tour in map(self._turned, tours)
            for is_trip, nodes in groupby(tour.nodes, lambda node: node >= depots)
            if is_trip
        ]
        paths = np.zeros((len(trips), max((len(nodes) for nodes, _ in trips), default=0) + 2), np.int16)
        for path, (nodes, _) in zip(paths, trips, strict=True):
            path[1 : len(nodes) + 1] = nodes
        return self.routes(paths, np.array([group for _, group in trips], int))

    def to_tours(self, routes: Columns) -> Tours:
        """Each route on the first type of its group that has a vehicle left."""
        left, tours = list(self.problem.counts), []
        for path, group in zip(routes.paths.tolist(), routes.groups.tolist(), strict=True):
            vehicle = max(self.groups[group], key=lambda index: left[index] > 0)
            left[vehicle] -= 1
            tours.append(Tour(tuple(node + self.problem.depots - 1 for node in path if node), vehicle))
        return tuple(map(self._turned, tours))

    def _turned(self, tour: Tour) -> Tour:
        return tour.reversed() if self.backwards else tour

    def _possible_arcs(self, number: int) -> np.ndarray:
        problem = self.problem
        served = at_stops(problem, problem.may_serve[list(self.groups[number])].any(axis=0), depot=True)
        possible = served[:, None] & served & ~np.eye(self.size, dtype=bool)
        possible &= self.demands[:, None] + self.demands <= self.capacities[0, number]
        if problem.any_road_missing:
            possible &= ~least_matrix(problem, self.groups[number], problem.arc_missing)
        if problem.backhauls:
            collects = at_stops(problem, problem.collected.any(axis=0))
            possible[0, collects] = False
            possible[collects, 1:] &= collects[1:]
        if problem.ranks is not None:
            ranks = at_stops(problem, problem.ranks)
            possible &= (ranks[:, None] <= ranks) | (ranks == 0)
        return (possible.T if self.backwards else possible) & self.limits[number].possible_arcs()

    def _arc_costs(self, group: TypeGroup, deadline: Deadline) -> tuple[np.ndarray, np.ndarray]:
        problem, nodes = self.problem, self.problem.nodes
        cost = haul = np.full((self.size, self.size), np.inf)
        for index in group:
            require_time(deadline)
            duty, (empty, per_load) = problem.duties[index], problem.arc_cost(index, nodes[:, None], nodes)
            if duty.wage:  # waiting and reloading go unpaid here
                empty = empty + duty.wage * (
                    problem.arc_duration(index, nodes[:, None], nodes) + problem.service_times
                )
            empty = trip_matrix(problem, [index], empty)
            empty[0, 1:] += problem.rates[index].fixed / duty.trips
            cost, haul = np.minimum(cost, empty), np.minimum(haul, trip_matrix(problem, [index], per_load))
        require_time(deadline)
        if self.backwards:
            cost, haul = cost.T, haul.T
        capacity, against = problem.capacities[0, group].max(), self.loads[self.against]
        if against.any():  # the weight that travels the other way is charged only its cheapest path
            cost = cost + _split_haul(haul.T, against, capacity)[0].T
        rides, haul = _split_haul(haul, self.demands, capacity)
        return cost + rides, haul


def _split_haul(haul: np.ndarray, demands: np.ndarray, capacity: float) -> tuple[np.ndarray, np.ndarray]:
    """By arc: what its head's load costs on the cheapest path home, and what a unit on board adds to that."""
    home = ways_home(haul)
    detours = haul + home - home[:, None]
    detours[0] = 0  # the vehicle leaves empty
    # Only rounding, or a cycle that pays for carrying a load, can make a detour negative.
    rides = demands * home + np.minimum(detours, 0) * lenient(capacity)
    return rides, np.maximum(detours, 0, out=detours)
