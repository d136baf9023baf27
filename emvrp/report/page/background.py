"""The map's own roads, water and town names, as SVG."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from emvrp.model import Result, Verdict
from emvrp.report.background import LAND, LOOKS, TOWN_NAMES, background_of

_STEPS = 10  # in one of the map's units. Whole steps from point to point keep the paths short


class BackgroundDrawing(NamedTuple):
    """Each of the `paths` has its outline, its colour, and its width, which is 0 if it is filled."""

    paths: list[tuple[str, str, float]]
    towns: list[tuple[str, list[float]]]
    scale: float = 1 / _STEPS
    land: str = LAND
    ink: str = TOWN_NAMES


def draw_background(
    result: Result | Verdict, project: Callable[[np.ndarray], np.ndarray]
) -> BackgroundDrawing | None:
    if (background := background_of(result, project)) is None:
        return None
    return BackgroundDrawing(
        [("".join(map(_path, lines)), *LOOKS[layer]) for layer, lines in background.layers.items()],
        [(name, point.round(1).tolist()) for name, point in background.towns],
    )


def _path(line: np.ndarray) -> str:
    points = (line * _STEPS).round().astype(int)
    steps = " ".join(map(str, np.diff(points, axis=0).ravel().tolist())).replace(" -", "-")
    return f"M{points[0, 0]} {points[0, 1]}l{steps}"
