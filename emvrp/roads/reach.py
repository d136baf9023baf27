"""Which stops the roads reach. OSRM answers for a point anywhere on earth, by moving it to the nearest road."""

from collections.abc import Sequence

import numpy as np

from emvrp.messages import Message, Phrase, Some, Stop
from emvrp.roads.osrm import RoadTable

NEAR_ROAD_METRES, ON_MAP_METRES = 250, 1000


def close_distant_stops(tables: Sequence[RoadTable], depots: int) -> None:
    """Give a kind of vehicle no road to a stop that it only gets near, if another kind gets much nearer."""
    nearest = np.min([table.snaps for table in tables], axis=0)
    allowed = np.minimum(nearest + NEAR_ROAD_METRES, ON_MAP_METRES)
    allowed[:depots] = ON_MAP_METRES
    for table in tables:
        distant = table.snaps > allowed
        for matrix in (table.kilometres, table.minutes):
            matrix[distant] = matrix[:, distant] = np.inf
            np.fill_diagonal(matrix, 0)


def faults(tables: Sequence[RoadTable], ids: Sequence[Stop], off_map: Phrase) -> list[Message]:
    """What no kind of vehicle reaches."""
    snaps = np.min([table.snaps for table in tables], axis=0)
    missing = np.all([np.isinf(table.kilometres) for table in tables], axis=0)
    found = []
    if (far := snaps > ON_MAP_METRES).any():
        found.append(
            Message(
                "off-the-map",
                "{}, up to {:,.1f} km from a road: {!q}; are latitude and longitude swapped?",
                off_map,
                snaps.max() / 1000,
                _some(ids, far),
            )
        )
        missing[far] = missing[:, far] = False
    # Of two stops, each may be open to one kind of vehicle only.
    for node in np.flatnonzero(missing.any(axis=1))[:1].tolist():
        if node == 0 or len(tables) == 1:
            stops = _some(ids, missing[node])
            found.append(
                Message(
                    "no-road", "unreachable: no road leads both ways between {!q} and {!q}", ids[node], stops
                )
            )
    return found


def closed_to(table: RoadTable, tables: Sequence[RoadTable], ids: Sequence[Stop], depots: int) -> Some:
    """The stops that one kind of vehicle cannot reach from any depot, though another can."""
    own, *each = (np.isfinite(kind.kilometres[:depots]).any(axis=0) for kind in (table, *tables))
    return _some(ids, np.any(each, axis=0) & ~own)


def moved(tables: Sequence[RoadTable], ids: Sequence[Stop]) -> list[Message]:
    """A notice of the stops that some vehicle serves from a distance."""
    off_road = np.any(
        [(table.snaps > NEAR_ROAD_METRES) & (np.isfinite(table.kilometres).sum(0) > 1) for table in tables], 0
    )
    if not off_road.any():
        return []
    stops = _some(ids, off_road)
    return [
        Message("moved-to-road", "more than {} m from a road, and moved to it: {!q}", NEAR_ROAD_METRES, stops)
    ]


def _some(ids: Sequence[Stop], chosen: np.ndarray) -> Some:
    return Some(ids[node] for node in np.flatnonzero(chosen).tolist())
