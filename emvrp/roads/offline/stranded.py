"""Stops whose nearest road is cut off from the rest, as a yard's is, or a one-way street's at the map's edge.

OSRM passes such a piece over only if it has under a thousand segments, and some network on the map has more.
"""

import numpy as np

from emvrp.roads.offline.engine import Engine
from emvrp.roads.osrm import RoadTable
from emvrp.roads.progress import report
from emvrp.roads.reach import NEAR_ROAD_METRES

MOST_TARGETS = 30  # stops by which the roads near the depot are judged
ROADS_AT_ONCE = 15  # one of the first few usually serves


def rejoin(engine: Engine, points: np.ndarray, table: RoadTable) -> list[int]:
    """Move the depot to the near road that reaches most stops, and then the stranded stops to one that it reaches.

    Returns the nodes that were moved. If there are any, the table is out of date.
    """
    reached = np.isfinite(table.kilometres[0])
    if reached.all():
        return []
    elsewhere = np.flatnonzero((points != points[0]).any(axis=1))
    targets = elsewhere[:: 1 + len(elsewhere) // MOST_TARGETS]
    if _move(engine, points[0], points[targets], int(reached[targets].sum())):
        reached = _joined(engine, points[:1], points)[0]
    stranded = np.unique(points[~reached], axis=0)
    for done, point in enumerate(stranded, 1):
        _move(engine, point, points[:1], 0)
        report(done, len(stranded), "stops by a road that is cut off")
    return [node for node, point in enumerate(points) if engine.has_moved(point)]


def _move(engine: Engine, point: np.ndarray, targets: np.ndarray, to_beat: int) -> bool:
    """To the nearest of the roads that reach the most targets, if those are more than `to_beat`."""
    roads = engine.roads_near(point, NEAR_ROAD_METRES)
    most = to_beat
    for first in range(0, len(roads), ROADS_AT_ONCE):
        if most == len(targets):
            break
        counts = _joined(engine, roads[first : first + ROADS_AT_ONCE], targets).sum(axis=1)
        if counts.max() > most:
            most = int(counts.max())
            engine.move(point, roads[first + counts.argmax()])
    return most > to_beat


def _joined(engine: Engine, some: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Whether a road leads both ways, between each of some points and each of the others."""
    points = np.vstack([some, others])
    first, second = np.split(np.arange(len(points)), [len(some)])
    there, back = (
        np.array(engine.table(points, *ends, ferries=True)["durations"], float)
        for ends in ((first, second), (second, first))
    )
    return np.isfinite(there + back.T)
