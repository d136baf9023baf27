"""The part of settling a new problem that concerns its heights and profiles."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from emvrp.errors import InputError
from emvrp.limits import MAX_MAGNITUDE
from emvrp.model.stated import NodePair, Roads, Stated
from emvrp.model.validate import frozen_array, store


def settle_heights(problem: Stated) -> None:
    store(problem, "profiles", settled_profiles(problem, problem))
    for vehicle in problem.fleet if problem.hilly else ():
        if vehicle.empty_rate is not None and not vehicle.tare:
            raise InputError(
                "no-tare", "hills need the real tare of {!r}: what it weighs when empty, in kg", vehicle.name
            )


def settled_profiles(problem: Stated, roads: Stated | Roads) -> dict[NodePair, np.ndarray]:
    if not isinstance(roads.profiles, Mapping):
        raise InputError(
            "wrong-type", "profiles must map pairs of nodes to heights, not {}", type(roads.profiles).__name__
        )
    if problem.heights is None and (roads.profiles or roads.survey):
        raise InputError("no-height", "profiles between the stops need the heights of the stops")
    return {arc: _profile(problem, arc, heights) for arc, heights in roads.profiles.items()}


def _profile(problem: Stated, arc: Any, values: Any) -> np.ndarray:
    nodes = range(len(problem.ids))
    if not (isinstance(arc, tuple) and len(arc) == 2 and arc[0] != arc[1] and all(n in nodes for n in arc)):
        raise InputError(
            "invalid-profile",
            "a profile belongs to a pair of node numbers below {}, not to {!r}",
            len(nodes),
            arc,
        )
    heights = frozen_array("a profile", values)
    first, last = (problem.heights[int(node)] for node in arc)
    is_line = heights.ndim == 1 and len(heights) > 1 and np.abs(heights).max() <= MAX_MAGNITUDE
    if not (is_line and heights[0] == first and heights[-1] == last):
        raise InputError(
            "invalid-profile",
            "the profile of {} must be a list of heights from {:g} to {:g}",
            arc,
            first,
            last,
        )
    return heights
