"""Height profiles along OSRM's roads."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from emvrp.model.stated import NodePair
from emvrp.roads.heights import HeightMap
from emvrp.roads.osrm import kilometres_along, road_legs, walk_through
from emvrp.roads.progress import report
from emvrp.roads.router import Router
from emvrp.roads.smoothing import STEP_METRES, road_profile

ARCS_AT_FIRST = 6000
FEWEST_NEIGHBOURS = 8


def on_the_road(router: Router, points: np.ndarray) -> np.ndarray:
    """Where the router takes each point to be."""
    legs = [leg for batch in road_legs(router, np.vstack([points, points[:1]])) for leg in batch]
    return np.array([leg[0] for leg in legs])


def likely_arcs(distances: np.ndarray, depots: int) -> list[NodePair]:
    """Those to and from the depots and each stop's nearest: all of them, for a small problem."""
    size = len(distances)
    count = min(size - 1, max(FEWEST_NEIGHBOURS, ARCS_AT_FIRST // size))
    likely = np.zeros((size, size), bool)
    likely[:depots] = True
    for row, lengths in zip(likely, distances, strict=True):
        row[np.argpartition(lengths, count)[: count + 1]] = True
    likely = likely | likely.T
    np.fill_diagonal(likely, False)
    return [(origin, destination) for origin, destination in np.argwhere(likely).tolist()]


@dataclass(frozen=True, eq=False)
class RoadSurvey:
    """Fetches profiles for a problem. `blanks` gains, for each arc that leaves the map or meets a void, where."""

    router: Router
    map: HeightMap
    points: np.ndarray
    heights: np.ndarray
    blanks: dict[NodePair, np.ndarray] = field(default_factory=dict)

    def __call__(self, arcs: Sequence[NodePair]) -> dict[NodePair, np.ndarray]:
        walk, wanted, profiles = walk_through(arcs), set(arcs), {}
        steps = pairwise(walk)
        for lines in road_legs(self.router, self.points[walk]):
            places, spacings = zip(*map(_even_places, lines), strict=True)
            grounds = np.split(self.map.sample(np.vstack(places))[1], np.cumsum(list(map(len, places)))[:-1])
            for ground, where, spacing, arc in zip(grounds, places, spacings, steps, strict=False):
                if arc in wanted:
                    profiles[arc] = road_profile(ground, spacing, *self.heights[list(arc)])
                    if np.isnan(ground).any():
                        self.blanks[arc] = where[np.isnan(ground)]
            report(len(profiles), len(wanted), "roads' heights")
        return profiles


def _even_places(line: np.ndarray) -> tuple[np.ndarray, float]:
    """Points at even steps along a line, and the step in metres."""
    along = 1000 * kilometres_along(line)
    marks, step = np.linspace(0, along[-1], 2 + int(along[-1] // STEP_METRES), retstep=True)
    return np.column_stack([np.interp(marks, along, axis) for axis in line.T]), float(step)
