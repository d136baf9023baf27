"""Why a plan leaves each stop out: a proven obstacle, or else what keeps the stop from joining this plan.

A stop is tried at every place in the plan. A screen rules most places out, and the check tries the rest, shortest
detour first. Where that is too much work, the reason says that only the nearest places were tried.
"""

import math
from collections import defaultdict

import numpy as np

from emvrp.check import route_faults
from emvrp.exact.obstacles import stop_obstacles
from emvrp.exact.obstacles.stops import name_vehicles
from emvrp.messages import Message, joined
from emvrp.model import TOLERANCE, Tours, Unserved, Verdict
from emvrp.solve.changes import vehicle_label
from emvrp.solve.places import joined_at, places_in, with_idle_vehicles
from emvrp.solve.screen import WOULD, Screen

_PAIRS = 1_000_000  # of a stop and a place. Beyond that, a stop is tried only on the routes nearest to it
_NEAREST_ROUTES = 4
# The check's work is counted in legs. Measuring any route takes about as long as this many.
_LEGS_TO_BEGIN = 40
_SHARED_LEGS = 30_000
_MOST_LEGS = 100_000  # within this, a stop gets one try even if that is more than its share


def explain_unserved(verdict: Verdict, tours: Tours) -> tuple[Unserved, ...]:
    """`verdict` is the check's on these tours."""
    problem = verdict.problem
    nodes = [problem.node_of[str(each.stop)] for each in verdict.unserved]
    stuck = stop_obstacles(problem, np.array(nodes, int))
    reasons = {
        node: Message(found[0].words.code, "it {}", joined(", and it ", (each.words for each in found)))
        for node, found in stuck.items()
    }
    reasons |= problem.source.unlocated
    if others := [node for node in nodes if node not in reasons]:
        explainer = _Explainer(verdict, tours, len(others))
        reasons |= {node: explainer.reason(node) for node in others}
    return tuple(Unserved.because(problem.ids[node], reasons[node]) for node in nodes)


class _Explainer:
    def __init__(self, verdict: Verdict, tours: Tours, stops: int) -> None:
        problem = self.problem = verdict.problem
        self.screen, self.tours = Screen(problem), with_idle_vehicles(problem, tours)
        idle = [0.0] * (len(self.tours) - len(tours))
        self.energies = [route.energy for route in verdict.routes] + idle
        self.distances = np.array([route.distance for route in verdict.routes] + idle)
        self.names = [vehicle_label(problem, tour.vehicle, index) for index, tour in enumerate(tours)]
        self.names += (problem.fleet[tour.vehicle].name for tour in self.tours[len(tours) :])
        by_route = [places_in(problem, tour, index) for index, tour in enumerate(self.tours)]
        self.places = np.concatenate(by_route)
        self.spans = np.split(np.arange(len(self.places)), np.cumsum(list(map(len, by_route))))
        self.middles = np.array([places["tail"][len(places) // 2] for places in by_route])
        self.tries_all = stops * len(self.places) <= _PAIRS or len(self.tours) <= _NEAREST_ROUTES
        self.share, self.legs_left = _SHARED_LEGS / stops, _MOST_LEGS

    def reason(self, node: int) -> Message:
        places, causes = self.screen.sift(self._near(node), node)
        added, route, all_tried = self._try(places, node, causes)
        if route is not None:
            return self._fits(node, added, route)
        if not causes:
            worthwhile = " that its prize pays for" if self.problem.optional[node] else ""
            return Message("no-place-found", "the search found no place for it{}", worthwhile)
        names = defaultdict(list)
        for index, cause in sorted(causes.items()):
            names[cause].append(self.names[index])
        scope = "nowhere" if all_tried and self.tries_all else "at none of the nearest places"
        found = ", ".join(f"{name_vehicles(each)} {cause}" for cause, each in names.items())
        return Message("no-room", "it fits {} in this plan: {}", scope, found)

    def _near(self, node: int) -> np.ndarray:
        if self.tries_all:
            return self.places
        nearest = np.argpartition(self.problem.distance(self.middles, node), _NEAREST_ROUTES)
        return self.places.take(np.concatenate([self.spans[index] for index in nearest[:_NEAREST_ROUTES]]))

    def _try(self, places: np.ndarray, node: int, causes: dict[int, str]) -> tuple[float, int | None, bool]:
        """The least that the stop adds at a place that the check passes, its route, and whether all were tried.

        A route's cause becomes its fault at the shortest detour, or goes if none of its places is tried.
        """
        if not len(places):
            return math.inf, None, True
        for index in set(places["route"].tolist()):
            causes.pop(index, None)
        detours = self.screen.distances(places, node) - self.distances[places["route"]]
        least, best, spent = math.inf, None, 0
        for place in places.take(np.argsort(detours, kind="stable")):
            if spent > self.share or self.legs_left < 0:
                return least, best, False
            index = int(place["route"])
            route, faults = route_faults(self.problem, joined_at(self.tours[index], place, node))
            spent += _LEGS_TO_BEGIN + len(route.legs)
            self.legs_left -= _LEGS_TO_BEGIN + len(route.legs)
            if faults:
                causes.setdefault(index, WOULD[faults[0].kind])
            elif route.energy - self.energies[index] < least:
                least, best = route.energy - self.energies[index], index
        return least, best, True

    def _fits(self, node: int, added: float, route: int) -> Message:
        if self.problem.optional[node] and (prize := self.problem.prizes[node]) <= added * (1 + TOLERANCE):
            return Message(
                "prize-too-low",
                "its prize of {:.6g} does not pay for the detour: "
                "the cheapest place found for it, on {!r}, adds {:.6g}",
                prize,
                self.names[route],
                added,
            )
        return Message(
            "not-placed", "the search ended before placing it, though it would fit on {!r}", self.names[route]
        )
