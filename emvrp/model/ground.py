"""The part of settling a new problem that concerns its ground: missing roads, heights and profiles."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from emvrp.errors import InputError
from emvrp.limits import MAX_MAGNITUDE
from emvrp.model.metrics import METRICS
from emvrp.model.validate import frozen_array, store

if TYPE_CHECKING:
    from emvrp.model.problem import Problem


def find_missing_roads(problem: "Problem") -> None:
    shape = (len(problem.demands),) * 2
    missing = False if problem.no_road is None else frozen_array("no_road", problem.no_road, shape) != 0
    for name in ("distances", "durations"):
        if getattr(problem, name) is not None:
            store(problem, name, matrix := frozen_array(name, getattr(problem, name), shape))
            if (endless := matrix == np.inf).any():
                store(problem, name, np.where(endless, 0, matrix))
                missing = missing | endless
    if isinstance(missing, np.ndarray):
        np.fill_diagonal(missing, False)
        missing.flags.writeable = False
    store(problem, "no_road", missing if np.any(missing) else None)


class _ImpliedLimit(float):
    """A `max_length` that missing roads brought. A copy of the problem starts again from the one that was `stated`."""

    stated: float | None


def bar_missing_roads(problem: "Problem") -> None:
    """Every solver honours `max_length`, so a missing road is made longer than a limit that no real route reaches."""
    if problem.no_road is None:
        return
    lengths = problem.distances
    if lengths is None:
        lengths = METRICS[problem.metric](problem.coordinates[:, None], problem.coordinates)
    lengths = np.where(problem.no_road, 0, lengths)
    # A route leaves each customer once, and a depot at most once for each customer. Rounding adds below 1.
    longest = lengths.max(axis=1) + 1
    driven = longest[problem.depots :].sum() + problem.customers * longest[: problem.depots].max()
    limit = _ImpliedLimit(min(driven + problem.service_times.sum() + 1, MAX_MAGNITUDE / 2))
    given = problem.max_length
    limit.stated = given.stated if isinstance(given, _ImpliedLimit) else given
    store(problem, "max_length", limit if limit.stated is None else min(limit, limit.stated))
    store(problem, "distances", frozen_array("distances", np.where(problem.no_road, 2 * limit, lengths)))


def settle_heights(problem: "Problem") -> None:
    if not isinstance(problem.profiles, Mapping):
        raise InputError(
            "wrong-type",
            "profiles must map pairs of nodes to heights, not {}",
            type(problem.profiles).__name__,
        )
    if problem.heights is None and (problem.profiles or problem.survey):
        raise InputError("no-height", "profiles between the stops need the heights of the stops")
    store(problem, "profiles", {arc: _profile(problem, arc) for arc in problem.profiles})
    for vehicle in problem.fleet if problem.hilly else ():
        if vehicle.empty_rate is not None and not vehicle.tare:
            raise InputError(
                "no-tare", "hills need the real tare of {!r}: what it weighs when empty, in kg", vehicle.name
            )


def _profile(problem: "Problem", arc: Any) -> np.ndarray:
    nodes = range(len(problem.ids))
    if not (isinstance(arc, tuple) and len(arc) == 2 and arc[0] != arc[1] and all(n in nodes for n in arc)):
        raise InputError(
            "invalid-profile",
            "a profile belongs to a pair of node numbers below {}, not to {!r}",
            len(nodes),
            arc,
        )
    heights = frozen_array("a profile", problem.profiles[arc])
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
