"""Stops that some vehicles cannot reach by any road, stated as a rule on who may serve what."""

from dataclasses import replace
from functools import cache
from itertools import compress

import numpy as np

from emvrp.model.network import Network
from emvrp.model.problem import Problem


def tied_to_reach(problem: Problem) -> Problem:
    """The problem with the same plans, in which a stop is tied to the vehicles that can get there and back.

    A search sees that rule as it shares out the stops, and a missing road only once it tries the arc.
    """
    if not (problem.own_networks and problem.any_road_missing):
        return problem
    reached, allowed = cache(_reached), problem.may_serve.copy()
    for k, duty in enumerate(problem.duties):
        allowed[k] &= reached(problem.network_of(k), duty.start, backwards=False)
        if duty.end is not None:
            allowed[k] &= reached(problem.network_of(k), duty.end, backwards=True)
    if np.array_equal(allowed, problem.may_serve):
        return problem
    names = [vehicle.name for vehicle in problem.fleet]
    return replace(problem, served_by=[None if all(own) else [*compress(names, own)] for own in allowed.T])


def _reached(network: Network, depot: int, *, backwards: bool) -> np.ndarray:
    """Which nodes some path leads to from the depot, or leads from."""
    if network.missing_roads is None:
        return np.ones(len(network.ids), bool)
    missing = network.missing_roads.T if backwards else network.missing_roads
    reached = frontier = network.nodes == depot
    while frontier.any():
        frontier = ~missing[frontier].all(axis=0) & ~reached
        reached = reached | frontier
    return reached
