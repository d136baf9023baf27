"""How much of each arc is by ferry. OSRM's table does not say, and its routes are too slow to ask for every arc."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from emvrp.errors import InputError
from emvrp.messages import Stop
from emvrp.model.stated import NodePair
from emvrp.roads.osrm import RoadTable, components, road_crossings, road_table, walks_through
from emvrp.roads.progress import report
from emvrp.roads.router import Router

# Above the rounding of four entries of a table.
SAME_KILOMETRES, SAME_MINUTES = 0.001, 0.5 / 60
MISSED_KILOMETRES = 0.1


def ferry_kilometres(
    router: Router, points: np.ndarray, ids: Sequence[Stop], table: RoadTable
) -> np.ndarray | None:
    """By origin and destination, or None if no arc takes a ferry.

    Only an arc that changes when ferries are excluded can take one. Of those, a row and a column are asked for.
    Where i→j is as long and as slow as i→b + a→j − a→b, the four ways meet, and its ferries add up likewise.
    So each crossing costs a few routes for each stop.
    """
    if not router.may_have_ferries:
        return None
    by_land = road_table(router, points, ids, ferries=False)
    changed = ~_same(table.kilometres, by_land.kilometres, SAME_KILOMETRES)
    changed |= ~_same(table.minutes, by_land.minutes, SAME_MINUTES)
    unknown = changed & np.isfinite(table.kilometres)
    ferries, total = np.zeros(unknown.shape), int(unknown.sum())
    component = components(table.kilometres)
    while unknown.any():
        a, b = divmod(int(unknown.argmax()), len(points))
        origins, destinations = np.flatnonzero(unknown[:, b]), np.flatnonzero(unknown[a])
        arcs = {(i, b) for i in origins.tolist()} | {(a, j) for j in destinations.tolist()}
        arcs |= {arc[::-1] for arc in arcs}  # a walk that drives a row must come back anyway
        for arc, crossings in crossings_of(router, points, component, sorted(arcs)).items():
            ferries[arc], unknown[arc] = np.diff(crossings).sum(), False
        for rows, columns in ((origins, destinations), (destinations, origins)):
            block = np.ix_(rows, columns)
            meet = unknown[block]
            for matrix, tolerance in ((table.kilometres, SAME_KILOMETRES), (table.minutes, SAME_MINUTES)):
                meet &= _same(matrix[block], _through(matrix, rows, columns), tolerance)
            ferries[block] = np.where(meet, _through(ferries, rows, columns), ferries[block])
            unknown[block] &= ~meet
        report(total - int(unknown.sum()), total, "roads that may take a ferry")
    return ferries.round(4).clip(0, table.kilometres) if ferries.any() else None


def misses_crossings(
    router: Router, points: np.ndarray, table: RoadTable, ferries: np.ndarray | None
) -> bool:
    """Whether a walk through all the stops is carried further than `ferries` say.

    OSRM's own profile leaves shuttle trains out of the class that can be excluded, so only a route shows them.
    """
    arcs = [*pairwise(np.flatnonzero(np.isfinite(table.kilometres[0])).tolist())]
    try:
        found = crossings_of(router, points, components(table.kilometres), arcs)
    except InputError:  # a server that gives only tables still serves the day
        return False
    return any(
        np.diff(crossings).sum() > (0 if ferries is None else ferries[arc]) + MISSED_KILOMETRES
        for arc, crossings in found.items()
    )


def crossings_of(
    router: Router, points: np.ndarray, component: np.ndarray, arcs: Sequence[NodePair]
) -> dict[NodePair, np.ndarray]:
    """For each arc, the km along it at which each of its ferries leaves and lands."""
    found: dict[NodePair, np.ndarray] = {}
    for walk in walks_through(arcs, component):
        found.update(zip(pairwise(walk), road_crossings(router, points[walk]), strict=True))
    return {arc: found[arc] for arc in arcs}


def _through(matrix: np.ndarray, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """i→b + a→j − a→b, for each origin i and destination j, where a and b are the first of them."""
    a, b = origins[0], destinations[0]
    return matrix[origins, b, None] + matrix[a, destinations] - matrix[a, b]


def _same(first: np.ndarray, second: np.ndarray, tolerance: float) -> np.ndarray:
    return np.isclose(first, second, rtol=0, atol=tolerance)
