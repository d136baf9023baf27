"""What the page and the picture draw under the routes, where the problem has a map."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from emvrp.errors import InputError
from emvrp.model import Result, Verdict
from emvrp.report.roads import on_earth, trip_lines
from emvrp.report.text import printable, shortened

LAND, TOWN_NAMES = "#f6f5f1", "#6b7480"
# Each layer's colour, and its width in pixels.
LOOKS = {
    "water": ("#c5dcec", 0),
    "rivers": ("#c5dcec", 1.6),
    "streets": ("#d9d8d3", 1),
    "roads": ("#c9c7c0", 1.8),
    "highways": ("#d8c8a4", 2.8),
}
_MOST_TOWNS, _LONGEST_NAME = 40, 30
# The room that a letter of a town's name takes, as a share of the day's extent.
_LETTER = np.array([0.015, 0.045])


class Backdrop(NamedTuple):
    """A map's `Scenery` on the plane of a drawing, with those town names that have room."""

    layers: dict[str, list[np.ndarray]]
    towns: list[tuple[str, np.ndarray]]


def background_of(result: Result | Verdict, project: Callable[[np.ndarray], np.ndarray]) -> Backdrop | None:
    """`project` takes longitudes and latitudes to the drawing's plane."""
    problem = result.problem
    if (path := problem.source.options.get("map")) is None or not on_earth(problem):
        return None
    from emvrp.roads.mapfile import MapFile
    from emvrp.roads.scenery.view import around

    day = np.vstack([problem.coordinates, *(trip for trips in trip_lines(result).routes for trip in trips)])
    try:
        scenery = around(MapFile(path), day)
    except InputError as error:
        warnings.warn(f"the routes are drawn without a background: {error}", stacklevel=1)
        return None
    letter = _LETTER * np.ptp(project(day), axis=0).max()
    towns: list[tuple[str, np.ndarray]] = []
    for name, point in scenery.towns:
        name, (point,) = printable(shortened(name, _LONGEST_NAME)), project(point[None])
        if all(
            (abs(point - other) > letter * [(len(name) + len(text)) / 2, 1]).any() for text, other in towns
        ):
            towns.append((name, point))
    layers = {layer: [*map(project, lines)] for layer, lines in scenery.layers.items()}
    return Backdrop(layers, towns[:_MOST_TOWNS])
