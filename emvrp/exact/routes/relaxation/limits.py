"""What limits a route besides its weight: amounts that add up along it, and the clock."""

from typing import Any, NamedTuple

import numpy as np

from emvrp.control import lenient
from emvrp.exact.routes.relaxation.groups import TypeGroup, at_stops, least_matrix, ways_home
from emvrp.model import Problem
from emvrp.model.fleet import fuel_rate

_UNUSED = np.zeros((0, 0))


class Limits(NamedTuple):
    """A route has sums of `amounts[node]`, some `with_distance` added, and none may pass its entry of `most`.

    `duration` runs from the start of one service to that of the next. Row 0 of `windows` is for the route's
    end, and `start` for its start. A matrix that no limit needs is empty.
    """

    amounts: np.ndarray
    with_distance: np.ndarray
    most: np.ndarray
    distance: np.ndarray
    distance_home: np.ndarray
    duration: np.ndarray
    time_home: np.ndarray
    windows: np.ndarray
    start: np.ndarray
    max_shift: float

    def reversed(self) -> "Limits":
        """The limits on the same routes, driven backwards in a time that runs backwards."""
        windows, distance, duration = -self.windows[:, ::-1], self.distance.T.copy(), self.duration.T.copy()
        start, windows[0] = windows[0].copy(), -self.start[::-1]
        return self._replace(
            distance=distance,
            distance_home=_ways_home(distance),
            duration=duration,
            time_home=_ways_home(duration),
            windows=windows,
            start=start,
        )

    def first_use(self) -> np.ndarray:
        """What a route has used at its start: each sum, then the time, its time at work, and minus its latest start."""
        (earliest, latest), clock = self.start, []
        if self.duration.size:
            clock = [earliest]
        if self.max_shift < np.inf:  # leaving later than a whole shift before closing time gains nothing
            clock += [0.0, -min(latest, max(earliest, self.windows[0, 1] - self.max_shift))]
        return np.append(np.zeros(len(self.most)), clock)

    def possible_arcs(self) -> np.ndarray:
        possible = np.ones((len(self.windows),) * 2, bool)
        for amounts, most in zip(self.amounts.T, self.most, strict=True):
            possible &= amounts[:, None] + amounts <= most
        if self.duration.size:
            opens, closes = self.windows.T
            possible &= np.append(self.start[0], opens[1:])[:, None] + self.duration <= closes
        return possible

    def least_needs(self) -> tuple[np.ndarray, np.ndarray]:
        """By limit and node, the least that a visit takes; and by limit, what a route has."""
        needs, most = self.amounts.T, self.most
        if self.distance.size:
            needs = needs + self.with_distance[:, None] * _shortest_out(self.distance)
        if self.duration.size:
            needs = np.vstack([needs, _shortest_out(self.duration)])
            most = np.append(most, min(self.max_shift, max(self.windows[0, 1] - self.start[0], 0)))
        return needs, most


def limits_of(problem: Problem, group: TypeGroup, loads: np.ndarray, capacities: np.ndarray) -> Limits:
    """The most lenient limits of the group's types. `loads` and `capacities` are those besides the weight."""
    vehicles, size = [problem.fleet[index] for index in group], problem.customers + 1
    service, nothing = at_stops(problem, problem.service_times), np.zeros(size)
    sums = [
        *(
            (load, False, capacity)
            for load, capacity in zip(loads, capacities, strict=True)
            if load.sum() > capacity
        ),
        (np.arange(size) > 0, False, max(lenient(vehicle.max_stops) for vehicle in vehicles)),
        (service, True, lenient(problem.length_limit)),
        (nothing, True, max(_range(problem, index) for index in group)),
    ]
    sums = [each for each in sums if each[2] < np.inf]
    distance = _UNUSED
    if any(with_distance for _, with_distance, _ in sums):
        distance = least_matrix(problem, group, problem.arc_distance)
    return Limits(
        np.array([amounts for amounts, _, _ in sums], float).reshape(-1, size).T.copy(),
        np.array([with_distance for _, with_distance, _ in sums], bool),
        np.array([most for _, _, most in sums], float),
        distance,
        _ways_home(distance),
        *_clock(problem, group),
    )


def _range(problem: Problem, index: int) -> float:
    """How far the type can drive. Without hills or ferries, its fuel takes it no farther than when empty."""
    vehicle = problem.fleet[index]
    rate = None if problem.hilly or problem.network_of(index).ferries is not None else fuel_rate(vehicle)
    on_fuel = lenient(vehicle.max_use) / rate.empty if rate and rate.empty else np.inf
    return min(lenient(vehicle.max_distance), on_fuel)


def _clock(
    problem: Problem, group: TypeGroup
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, float]:
    duties = [problem.duties[index] for index in group]

    def at_latest(times: Any) -> Any:
        return times + problem.grace(times)

    earliest, latest = min(duty.earliest for duty in duties), at_latest(max(duty.latest for duty in duties))
    last_start = max(latest if duty.reloads else at_latest(duty.last_start) for duty in duties)
    max_shift = max(lenient(problem.fleet[index].max_shift) for index in group) + problem.clock_error
    start, windows = np.array([earliest, last_start]), np.tile([0.0, np.inf], (problem.customers + 1, 1))
    if problem.windows is not None:
        windows[1:] = problem.windows[problem.depots :]
        windows[1:, 1] = at_latest(windows[1:, 1])
    windows[0] = earliest, latest
    if max_shift == np.inf and np.isinf(windows[:, 1]).all():
        return _UNUSED, np.zeros(0), windows, start, np.inf

    duration = least_matrix(problem, group, problem.arc_duration)
    duration += at_stops(problem, problem.service_times)[:, None]
    time_home = ways_home(duration)
    leaves = (
        earliest if problem.releases is None else np.maximum(problem.releases[problem.depots :], earliest)
    )
    windows[1:, 0] = np.maximum(windows[1:, 0], leaves + ways_home(duration.T)[1:])
    windows[1:, 1] = np.minimum(windows[1:, 1], latest - time_home[1:])
    return duration, time_home, windows, start, max_shift if max_shift < latest - earliest else np.inf


def _ways_home(matrix: np.ndarray) -> np.ndarray:
    return ways_home(matrix) if matrix.size else np.zeros(0)


def _shortest_out(matrix: np.ndarray) -> np.ndarray:
    return np.min(matrix, axis=1, initial=np.inf, where=~np.eye(len(matrix), dtype=bool))
