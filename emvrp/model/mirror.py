"""Deliveries as pickups in reverse, so that a solver needs to know only one of the two."""

from dataclasses import replace

import numpy as np

from emvrp.limits import MAX_MAGNITUDE
from emvrp.model.problem import Problem


def as_pickup(problem: Problem) -> Problem:
    """The pickup problem whose routes, reversed, are this delivery problem's: arcs and time run backwards.

    It holds only for a problem without `rules`, other than hills.
    """
    if problem.mode == "pickup":
        return problem
    windows = None
    if problem.windows is not None:
        ends = _closed_windows(problem) + problem.service_times[:, None]
        windows = (ends.max() - ends)[:, ::-1]
    return replace(
        problem,
        mode="pickup",
        pickups=None,  # even zeros would make it a delivery problem again
        pickup_loads={},
        backhauls=False,
        distances=None if problem.distances is None else problem.distances.T,
        durations=None if problem.durations is None else problem.durations.T,
        no_road=None if problem.no_road is None else problem.no_road.T,
        ferries=None if problem.ferries is None else problem.ferries.T,
        roads={},
        windows=windows,
        heights=None if problem.heights is None else -problem.heights,
        profiles={arc[::-1]: -heights[::-1] for arc, heights in problem.profiles.items()},
    )


def _closed_windows(problem: Problem) -> np.ndarray:
    """The windows, closed by a time that no route needs to pass. A later one would make the reversed clock coarse."""
    opens, size = problem.windows[:, 0], len(problem.nodes)
    horizon = opens.max() + problem.service_times.sum() + size * _longest_drive(problem)
    return np.minimum(problem.windows, min(horizon, MAX_MAGNITUDE))


def _longest_drive(problem: Problem) -> float:
    """A time that no road takes longer than, however it is rounded."""
    if problem.durations is None and problem.arc_lengths is None:
        # No arc between points is much longer than the way round through the depot.
        return 2 * problem.travel_time(0, problem.nodes).max() + 2 / problem.speed
    roads = ~np.eye(len(problem.nodes), dtype=bool)
    if problem.missing_roads is not None:
        roads &= ~problem.missing_roads
    if problem.durations is not None:
        return problem.durations.max(where=roads, initial=0)
    return (problem.arc_lengths.max(where=roads, initial=0) + 1) / problem.speed
