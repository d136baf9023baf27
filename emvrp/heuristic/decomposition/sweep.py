"""A first plan with no matrix. It minds depots, weights and permissions, and the search mends the rest."""

import math
from collections import defaultdict, deque

import numpy as np

from emvrp.heuristic import params
from emvrp.model import Problem, Tour, Tours

_CURVE_BITS = 12


def sweep(problem: Problem, points: np.ndarray) -> Tours:
    """Each depot fills its vehicles, largest first, with its customers in the order of a space-filling curve."""
    by_capacity = sorted(range(len(problem.fleet)), key=lambda k: -problem.fleet[k].capacity)
    idle: dict[int, deque[int]] = defaultdict(deque)
    for k in by_capacity:
        idle[problem.duties[k].start] += [k] * problem.counts[k]
    filler, keys = _Filler(problem), _curve(points)
    waiting = problem.depots + np.argsort(keys[problem.depots :], kind="stable")
    # A depot that cannot serve all of its customers hands the rest on, and takes no more.
    while len(waiting) and idle:
        depots = np.array(list(idle))
        homes, left = depots[problem.distance(depots[:, None], waiting).argmin(axis=0)], []
        for depot in np.unique(homes).tolist():
            if rest := filler.fill(idle[depot], deque(waiting[homes == depot].tolist())):
                left += rest
                del idle[depot]
        waiting = np.array(left, int)
    if not problem.partial:
        filler.overload(waiting[~problem.optional[waiting]])
    return tuple(
        _with_reloads(problem, k, _ordered(problem, np.array(load), keys)) for k, load in filler.loads
    )


class _Filler:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.loads = problem, list[tuple[int, list[int]]]()
        self.weights = np.maximum(problem.delivered[0], problem.collected[0]).tolist()
        self.stops_per_capacity = (
            params.SWEEP_LEEWAY * problem.customers / (problem.capacities[0] @ problem.counts)
        )
        # A longer route can shed no stops, so it is made only where the plan could not do without.
        few_enough = problem.customers <= params.LONGEST_WHOLE_ROUTE * sum(problem.counts)
        limited = (
            problem.timed
            or problem.length_limit is not None
            or any(v.max_distance or v.max_use for v in problem.fleet)
        )
        may_shed = problem.partial or problem.optional.any()
        self.longest = params.LONGEST_WHOLE_ROUTE if limited and (few_enough or may_shed) else math.inf
        self.restricted = not problem.may_serve.all()

    def fill(self, vehicles: deque[int], waiting: deque[int]) -> list[int]:
        """Take vehicles from the queue as they are used. Return the customers that are left."""
        problem = self.problem
        while vehicles and waiting:
            k = vehicles.popleft()
            vehicle, allowed = problem.fleet[k], problem.may_serve[k]
            share = max(params.SWEEP_ROUTE, self.stops_per_capacity * vehicle.capacity)
            most = min(share, self.longest, vehicle.max_stops or math.inf)
            if problem.use_all_vehicles:
                most = min(most, max(1, len(waiting) - len(vehicles)))
            room = vehicle.capacity * problem.duties[k].trips
            load, skipped, misfits = list[int](), list[int](), 0
            while waiting and len(load) < most and misfits < params.SWEEP_LOOKAHEAD:
                customer = waiting.popleft()
                if self.restricted and not allowed[customer]:
                    skipped.append(customer)
                elif self.weights[customer] > room:
                    skipped.append(customer)
                    misfits += 1
                else:
                    room -= self.weights[customer]
                    load.append(customer)
            waiting.extendleft(reversed(skipped))
            if load:
                self.loads.append((k, load))
            while not load and vehicles and vehicles[0] == k:
                vehicles.popleft()  # its like would do no better
        return list(waiting)

    def overload(self, customers: np.ndarray) -> None:
        """Spread the customers that fit nowhere over the routes."""
        for index, customer in enumerate(customers.tolist() if self.loads else ()):
            self.loads[index * len(self.loads) // len(customers)][1].append(customer)


def _ordered(problem: Problem, nodes: np.ndarray, keys: np.ndarray) -> list[int]:
    """Along the curve. A route that is too long to be built afresh goes along it once for each band of time."""
    bands = np.zeros(len(nodes), int)
    if problem.windows is not None and len(nodes) > params.SECTION_SIZE:
        closes = problem.windows[nodes, 1]
        bands = np.searchsorted(np.sort(closes), closes) // params.SECTION_SIZE
    backhauls = problem.backhauls & problem.collected[:, nodes].any(axis=0)
    return nodes[np.lexsort((keys[nodes], bands, backhauls))].tolist()


def _with_reloads(problem: Problem, k: int, customers: list[int]) -> Tour:
    """The vehicle reloads whenever it would be full."""
    if not (reloads := problem.duties[k].reloads):
        return Tour(tuple(customers), k)
    nodes: list[int] = []
    room = capacities = problem.capacities[:, k]
    for customer, amounts in zip(
        customers, np.maximum(problem.delivered[:, customers], problem.collected[:, customers]).T, strict=True
    ):
        if nodes and (amounts > room).any():
            nodes.append(reloads[0])
            room = capacities
        nodes.append(customer)
        room = room - amounts
    return Tour(tuple(nodes), k)


def _curve(points: np.ndarray) -> np.ndarray:
    """Each point's place on a Hilbert curve, which keeps close points close."""
    side = 2**_CURVE_BITS
    x, y = (
        ((points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1) * (side - 1)).astype(np.int64).T
    )
    places = np.zeros(len(points), np.int64)
    for half in side >> np.arange(1, _CURVE_BITS + 1):
        right, upper = x & half > 0, y & half > 0
        places += half * half * (3 * right ^ upper)
        x, y = np.where(right & ~upper, (side - 1 - x, side - 1 - y), (x, y))
        x, y = np.where(upper, (x, y), (y, x))
    return places
