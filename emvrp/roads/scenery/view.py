"""The shapes around a day, few and plain enough for a page."""

import sqlite3
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from emvrp.roads.mapfile import MapFile, map_library
from emvrp.roads.scenery.sea import sea_within
from emvrp.roads.scenery.store import PLACES, open_store

# The most points of each layer, from the lowest layer up. Each point adds about six bytes to a page.
MOST_POINTS = {"water": 8_000, "rivers": 3_000, "streets": 18_000, "roads": 9_000, "highways": 6_000}
MOST_NAMES = 100  # of each kind of place
DETAIL = 5_000  # a line strays from its course by at most the day's extent divided by this
THINNING = 8  # about how many of the map's points become one, at most
MARGINS = np.array([0.8, 0.3])  # around the day, in its longer side: a screen is wider than high


class Scenery(NamedTuple):
    """Each layer's lines, as longitudes and latitudes, and the towns, the most prominent first.

    The lines of "water" are rings: anticlockwise for a shore, and clockwise for an island.
    """

    layers: dict[str, list[np.ndarray]]
    towns: list[tuple[str, np.ndarray]]


def around(file: MapFile, points: np.ndarray) -> Scenery:
    """Where a layer has too much, what is nearest to the `points` is kept."""
    with closing(open_store(file)) as store:
        view = _Surroundings(store, points)
        layers = {layer: view.water() if layer == "water" else view.lines(layer) for layer in MOST_POINTS}
        towns = [
            (name, np.array(shape.coords[0]))
            for kind in PLACES
            for name, shape in view.nearest(kind, MOST_NAMES)
        ]
    return Scenery({layer: lines for layer, lines in layers.items() if lines}, towns)


class _Surroundings:
    def __init__(self, store: sqlite3.Connection, points: np.ndarray) -> None:
        self._store, self._shapely = store, map_library("shapely")
        self._stretch = np.array([np.cos(np.radians(points[:, 1].mean())), 1])  # degrees, to one length
        self._day = KDTree(points * self._stretch)
        side = max((np.ptp(points, axis=0) * self._stretch).max(), 0.005)
        reach, middle = side * (0.5 + MARGINS) / self._stretch, (points.min(axis=0) + points.max(axis=0)) / 2
        self._box = [*(middle - reach).tolist(), *(middle + reach).tolist()]
        self._tolerance = side / DETAIL

    def nearest(self, layer: str, most_points: float) -> list[tuple[str, Any]]:
        """The layer's names and shapes that reach into the view, the nearest first."""
        query = """SELECT rowid, points, west, south, east, north FROM shapes
            WHERE layer = ? AND east >= ? AND north >= ? AND west <= ? AND south <= ?"""
        rows = np.array(self._store.execute(query, [layer, *self._box]).fetchall()).reshape(-1, 6)
        low, high = rows[:, 2:4] * self._stretch, rows[:, 4:] * self._stretch
        away = self._day.query((low + high) / 2)[0] - np.hypot(*(high - low).T) / 2
        rows = rows[np.argsort(away, kind="stable")]
        chosen = rows[rows[:, 1].cumsum() - rows[:, 1] < most_points, 0].astype(int).tolist()
        query = "SELECT name, shape FROM shapes WHERE rowid = ?"
        found = (self._store.execute(query, [row]).fetchone() for row in chosen)
        return [(name, self._shapely.from_wkb(shape)) for name, shape in found]

    def lines(self, layer: str) -> list[np.ndarray]:
        shapely = self._shapely
        pieces = shapely.get_parts(shapely.clip_by_rect(self._shapes(layer), *self._box))
        if not len(pieces):
            return []
        joined = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(pieces)))
        middles = shapely.get_coordinates(shapely.centroid(joined)) * self._stretch
        away = self._day.query(middles)[0] - shapely.length(joined) / 2
        return [*map(shapely.get_coordinates, self._thinned(joined[np.argsort(away)], layer))]

    def water(self) -> list[np.ndarray]:
        shapely = self._shapely
        sea = sea_within(self._box, [shape for _, shape in self.nearest("coast", np.inf)])
        areas = shapely.get_parts(
            shapely.intersection([*sea, *self._shapes("water")], shapely.box(*self._box))
        )
        areas = areas[shapely.area(areas) > (4 * self._tolerance) ** 2]
        return [
            shapely.get_coordinates(ring)[:: 1 if ring.is_ccw != bool(is_island) else -1]
            for polygon in shapely.get_parts(self._thinned(areas, "water"))
            for is_island, ring in enumerate(shapely.get_rings(polygon))
        ]

    def _shapes(self, layer: str) -> list[Any]:
        return [shape for _, shape in self.nearest(layer, THINNING * MOST_POINTS[layer])]

    def _thinned(self, shapes: np.ndarray, layer: str) -> np.ndarray:
        """Simplified, more coarsely if they are too many, and then the first that fit."""
        for coarseness in (1, 2, 4):
            simple = self._shapely.simplify(shapes, coarseness * self._tolerance, preserve_topology=False)
            if (counts := self._shapely.get_num_coordinates(simple)).sum() <= MOST_POINTS[layer]:
                break
        return simple[(counts > 0) & (counts.cumsum() - counts < MOST_POINTS[layer])]
