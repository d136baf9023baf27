"""The check's one evaluator of time: when a route gets where, and what a further stop would do to that."""

import math
from collections.abc import Iterator

import numpy as np

from emvrp.check.tours import nodes_of, trips_of
from emvrp.model import Problem, Tour

# The time around the gap between two nodes of a route. `busy` is what the rest of the route takes without
# waiting, `ready` the soonest that the vehicle can leave the first node, and `due` the latest that it may reach
# the second.
GAP_TIMES = np.dtype([("busy", float), ("ready", float), ("due", float)])


class Timetable:
    """The clock along a tour. Each list has an entry for every node after the start."""

    def __init__(self, problem: Problem, tour: Tour) -> None:
        walk = nodes_of(problem, tour)
        self.duty, nodes = problem.duties[tour.vehicle], walk[1:]
        self.drives = problem.arc_duration(tour.vehicle, walk[:-1], nodes).tolist()
        hours = (
            np.tile([0.0, math.inf], (len(nodes), 1)) if problem.windows is None else problem.windows[nodes]
        )
        self.opens, self.closes = hours.T.tolist()
        self.stays = problem.service_times[nodes].tolist()
        releases = (
            0.0 if problem.releases is None else float(problem.releases[trip].max(initial=0))
            for trip in trips_of(problem, tour)
        )
        self.first_start = max(self.duty.earliest, next(releases))
        for place, node in enumerate(tour.nodes):
            if node < problem.depots:
                self.stays[place] = problem.fleet[tour.vehicle].reload_time
                # Loading may begin sooner than the release, as long as the trip leaves no sooner.
                self.opens[place] = max(self.opens[place], next(releases) - self.stays[place])
        if self.duty.end is not None:
            self.opens[-1] = 0.0  # the day is over on arrival

    def leaving_at(self, clock: float) -> Iterator[tuple[float, float, float]]:
        """Arrival, waiting and departure at each node, for a route that starts at this time."""
        for drive, opens, stay in zip(self.drives, self.opens, self.stays, strict=True):
            arrival = clock + drive
            begin = max(arrival, opens)
            clock = begin + stay
            yield arrival, begin - arrival, clock

    def best_start(self) -> float:
        """The earliest departure that makes the shift shortest: leave later rather than wait, windows allowing."""
        waited, slack = 0.0, max(0.0, self.duty.last_start - self.first_start)
        for closes, (arrival, waiting, _) in zip(self.closes, self.leaving_at(self.first_start), strict=True):
            slack = min(slack, waited + max(0.0, closes - arrival))
            waited += waiting
        return self.first_start + min(waited, slack)

    def gaps(self) -> np.ndarray:
        """`GAP_TIMES` for each drive and, on an open route, for what may follow its last stop."""
        ready = [self.first_start, *(departure for *_, departure in self.leaving_at(self.first_start))]
        due, leave_by = [self.duty.latest], self.duty.latest
        for drive, closes, stay in zip(self.drives[::-1], self.closes[::-1], self.stays[::-1], strict=True):
            due.append(min(closes, leave_by - stay))
            leave_by = due[-1] - drive
        gaps = np.zeros(len(ready), GAP_TIMES)
        gaps["busy"] = sum(self.drives) + sum(self.stays) - np.array([*self.drives, 0.0])
        gaps["ready"], gaps["due"] = ready, due[::-1]
        return gaps if self.duty.end is None else gaps[:-1]


def with_stop(
    problem: Problem, node: int, gaps: np.ndarray, there: np.ndarray, onward: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """With the stop in each gap, between these two drives: its arrivals, their limits, and the route's working time.

    The first two have a row for the stop, and one for the node after it. No true time is less, since the stop's own
    release and any waiting within the shift are left out.
    """
    opens, closes = (0, np.inf) if problem.windows is None else problem.windows[node]
    arrivals, after = gaps["ready"] + there, problem.service_times[node] + onward
    return (
        np.array([arrivals, np.maximum(arrivals, opens) + after]),
        np.array([np.full(len(gaps), closes), gaps["due"]]),
        gaps["busy"] + there + after,
    )
