"""Plain arithmetic that rules out places for a stop. It never rules out one that the check would pass."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from emvrp.check.timetable import with_stop
from emvrp.exact.obstacles.exclusions import over
from emvrp.model import Problem

# What a vehicle would do wrong, by the kind of the check's fault.
WOULD = {
    "forbidden": "may not serve it",
    "overload": "would be overloaded",
    "stops": "would make too many stops",
    "overlength": "would drive too far",
    "late": "would be late",
    "shift": "would work too long a shift",
    "use": "would run out of fuel or charge",
    "backhaul": "would collect before delivering",
    "order": "would break the kept order",
}
Findings = Iterator[tuple[str, np.ndarray]]


class Screen:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.max_stops, self.max_distance, self.max_shift = (
            np.array([np.inf if (limit := getattr(each, name)) is None else limit for each in problem.fleet])
            for name in ("max_stops", "max_distance", "max_shift")
        )

    def sift(self, places: np.ndarray, node: int) -> tuple[np.ndarray, dict[int, str]]:
        """The places that are left, and by route, what ruled out the last of those that are not."""
        causes: dict[int, str] = {}
        for rules in (self._room, self._roads, self._clock):
            left = np.ones(len(places), bool)
            for cause, ruled_out in rules(places, node):
                causes |= dict.fromkeys(places["route"][left & ruled_out].tolist(), cause)
                left &= ~ruled_out
            if not len(places := places.compress(left)):
                break
        return places, causes

    def distances(self, places: np.ndarray, node: int) -> np.ndarray:
        """Each route's distance with the stop at that place."""
        distance = partial(self.problem.arc_distance, places["vehicle"])
        onward = distance(node, places["head"]) * places["drives_on"]
        return places["distance"] + distance(places["tail"], node) + onward

    def _room(self, places: np.ndarray, node: int) -> Findings:
        problem, vehicles = self.problem, places["vehicle"]
        yield WOULD["forbidden"], ~problem.may_serve[vehicles, node]
        peaks = np.maximum(
            places["peak_before"] + problem.delivered[:, node],
            places["peak_after"] + problem.collected[:, node],
        )
        causes = [WOULD["overload"], *(f"would hold too many {name}" for name in problem.load_names)]
        yield from zip(causes, over(peaks.T, problem.capacities[:, vehicles]), strict=True)
        yield WOULD["stops"], places["stops"] >= self.max_stops[vehicles]

    def _roads(self, places: np.ndarray, node: int) -> Findings:
        problem = self.problem
        if problem.any_road_missing:
            lacks = partial(problem.arc_missing, places["vehicle"])
            missing = lacks(places["tail"], node) | (lacks(node, places["head"]) & places["drives_on"])
            yield "would find no road", missing
        if problem.length_limit is not None or np.isfinite(self.max_distance).any():
            distances = self.distances(places, node)
            lengths = distances + places["service"] + problem.service_times[node]
            too_long = over(lengths, np.inf if problem.length_limit is None else problem.length_limit)
            yield WOULD["overlength"], too_long | over(distances, self.max_distance[places["vehicle"]])

    def _clock(self, places: np.ndarray, node: int) -> Findings:
        problem = self.problem
        if not problem.timed:
            return
        there = problem.arc_duration(places["vehicle"], places["tail"], node)
        onward = problem.arc_duration(places["vehicle"], node, places["head"]) * places["drives_on"]
        arrivals, limits, busy = with_stop(problem, node, places["times"], there, onward)
        yield WOULD["late"], over(arrivals, limits, problem.grace(limits)).any(axis=0)
        yield WOULD["shift"], over(busy - problem.clock_error, self.max_shift[places["vehicle"]])
