"""Height profiles along OSRM's roads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emvrp.model.stated import NodePair
from emvrp.roads.ferries import crossings_of
from emvrp.roads.heights import HeightMap
from emvrp.roads.osrm import kilometres_along, road_legs, walks_through
from emvrp.roads.progress import report
from emvrp.roads.router import Router
from emvrp.roads.smoothing import STEP_METRES, road_profile

ARCS_AT_FIRST = 6000
FEWEST_NEIGHBOURS = 8
QUAY_METRES = 150  # so near a ferry, a height map's cells may hold the sea bed


def likely_arcs(distances: np.ndarray, depots: int) -> list[NodePair]:
    """Those to and from the depots and each stop's nearest: all of them, for a small problem."""
    size = len(distances)
    count = min(size - 1, max(FEWEST_NEIGHBOURS, ARCS_AT_FIRST // size))
    likely = np.zeros((size, size), bool)
    likely[:depots] = True
    for row, lengths in zip(likely, distances, strict=True):
        row[np.argpartition(lengths, count)[: count + 1]] = True
    likely = (likely | likely.T) & np.isfinite(distances)
    np.fill_diagonal(likely, False)
    return [(origin, destination) for origin, destination in np.argwhere(likely).tolist()]


@dataclass(frozen=True, eq=False)
class RoadSurvey:
    """Fetches the profiles of the arcs' driven parts. `component` numbers the nodes that the roads join.

    `blanks` gains, for each arc that leaves the map or meets a void, where.
    """

    router: Router
    map: HeightMap
    points: np.ndarray
    heights: np.ndarray
    component: np.ndarray
    ferries: np.ndarray | None
    blanks: dict[NodePair, np.ndarray] = field(default_factory=dict)

    def __call__(self, arcs: Sequence[NodePair]) -> dict[NodePair, np.ndarray]:
        afloat = [arc for arc in arcs if self.ferries is not None and self.ferries[arc]]
        crossings = crossings_of(self.router, self.points, self.component, afloat)
        wanted = set(arcs)
        profiles: dict[NodePair, np.ndarray] = {}
        for lines in self._lines(arcs):
            roads = {
                arc: _sampled(line, crossings.get(arc, ())) for arc, line in lines.items() if arc in wanted
            }
            if roads:
                profiles |= self._profiles(roads)
            report(len(profiles), len(wanted), "roads' heights")
        return profiles

    def _lines(self, arcs: Sequence[NodePair]) -> Iterator[dict[NodePair, np.ndarray]]:
        """Those of these arcs and of some others, a request at a time."""
        for walk in walks_through(arcs, self.component):
            steps = pairwise(walk)
            for lines in road_legs(self.router, self.points[walk]):
                yield {arc: line for line, arc in zip(lines, steps, strict=False)}

    def _profiles(self, roads: dict[NodePair, "_Samples"]) -> dict[NodePair, np.ndarray]:
        places = [road.places for road in roads.values()]
        grounds = np.split(self.map.sample(np.vstack(places))[1], np.cumsum(list(map(len, places)))[:-1])
        profiles = {}
        for (arc, road), ground in zip(roads.items(), grounds, strict=True):
            inland = np.where(road.at_quay, np.nan, ground)
            profiles[arc] = road_profile(inland, road.step, *self.heights[list(arc)])
            if (blank := np.isnan(ground) & ~road.at_quay).any():
                self.blanks[arc] = road.places[blank]
        return profiles


class _Samples(NamedTuple):
    """Points along a road, one every `step` metres."""

    places: np.ndarray
    step: float
    at_quay: np.ndarray


def _sampled(line: np.ndarray, crossings: ArrayLike) -> _Samples:
    """The crossings are left out, so that the road goes on from one quay to the other."""
    along, quays = 1000 * kilometres_along(line), 1000 * np.reshape(crossings, (-1, 2))
    driven = max(along[-1] - np.diff(quays).sum(), 0)
    marks, step = np.linspace(0, driven, 2 + int(driven // STEP_METRES), retstep=True)
    for leaves, lands in quays:
        marks[marks > leaves] += lands - leaves
    at_quay = (np.abs(marks[:, None] - quays.ravel()) < QUAY_METRES).any(axis=1)
    places = np.column_stack([np.interp(marks, along, axis) for axis in line.T])
    return _Samples(places, float(step), at_quay)
