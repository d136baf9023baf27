"""A tour's parts: its vehicle type, the nodes that it passes, and its trips."""

from itertools import pairwise

import numpy as np

from emvrp.model import Plan, Problem, Tour, Tours


def vehicle_types(problem: Problem) -> dict[str, int]:
    """Each type's index in the fleet, by name."""
    return {vehicle.name: index for index, vehicle in enumerate(problem.fleet)}


def plan_of(problem: Problem, tours: Tours) -> Plan:
    """The same routes, by the stops' ids and the vehicles' names."""
    routes = [[problem.ids[node] for node in tour.nodes] for tour in tours]
    return Plan(routes, vehicles=[problem.fleet[tour.vehicle].name for tour in tours])


def nodes_of(problem: Problem, tour: Tour) -> np.ndarray:
    """The tour's nodes, with its start and its end."""
    duty = problem.duties[tour.vehicle]
    return np.array([duty.start, *tour.nodes, *([] if duty.end is None else [duty.end])])


def trips_of(problem: Problem, tour: Tour) -> list[list[int]]:
    """The customers between one depot and the next."""
    reloads = [place for place, node in enumerate(tour.nodes) if node < problem.depots]
    return [
        list(tour.nodes[after + 1 : before]) for after, before in pairwise([-1, *reloads, len(tour.nodes)])
    ]
