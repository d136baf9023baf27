"""The sea, for which a map has no shape: only a coastline, with the water on its right."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from emvrp.roads.mapfile import map_library


def sea_within(box: Sequence[float], coast: Sequence[Any]) -> list[Any]:
    """The polygons that lie right of some of the coast, and left of none."""
    shapely = map_library("shapely")
    if not coast:
        return []
    frame, lines = shapely.box(*box), shapely.line_merge(shapely.multilinestrings(coast), directed=True)
    # A coast ends where the extract does. It is carried on from there to just beyond the frame.
    loose = [end for end in shapely.get_parts(shapely.boundary(lines)) if frame.contains(end)]
    gaps = (shapely.get_coordinates(shapely.shortest_line(end, frame.exterior)) for end in loose)
    closed = [shapely.linestrings([end, edge + (edge - end) / 100]) for end, edge in gaps]
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([lines, frame.exterior, *closed])]))
    steps = [shapely.get_coordinates(line) for line in shapely.clip_by_rect(coast, *box) if not line.is_empty]
    starts, ends = (np.array([line[at] for line in steps]).reshape(-1, 2) for at in (0, 1))
    middles, aside = (starts + ends) / 2, (ends - starts)[:, ::-1] * [1e-3, -1e-3]

    def holds(face: Any, points: np.ndarray) -> bool:
        return bool(shapely.contains_xy(face, *points.T).any())

    return [face for face in faces if holds(face, middles + aside) and not holds(face, middles - aside)]
