"""The map's own roads, water and town names under the routes, and the legs along those roads."""

from functools import partial
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from emvrp.model import Result, Verdict
from emvrp.model.layout import flattened
from emvrp.report.background import LOOKS, TOWN_NAMES, background_of
from emvrp.report.picture.style import PLAIN_TEXT
from emvrp.report.roads import OSM_CREDIT, trip_lines

_POINTS_PER_PIXEL = 0.7


def draw_background(axes: Axes, result: Result | Verdict) -> None:
    """None of it widens the axes, which the routes alone set."""
    if (background := background_of(result, partial(flattened, result.problem))) is None:
        return
    for layer, lines in background.layers.items():
        colour, width = LOOKS[layer]
        if width:
            strokes = LineCollection(lines, colors=colour, linewidths=width * _POINTS_PER_PIXEL, zorder=0.5)
            axes.add_collection(strokes, autolim=False)
        else:
            outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in lines))
            axes.add_artist(PathPatch(outline, facecolor=colour, linewidth=0, zorder=0.4, in_layout=False))
    look = {"color": TOWN_NAMES, "in_layout": False, **PLAIN_TEXT}
    for name, (x, y) in background.towns:
        axes.text(
            x, y, name, ha="center", va="center", size=10, style="italic", clip_on=True, zorder=0.6, **look
        )
    paper = {"facecolor": "white", "linewidth": 0, "alpha": 0.8, "pad": 1.5}
    axes.text(
        0.995,
        0.005,
        OSM_CREDIT,
        transform=axes.transAxes,
        ha="right",
        va="bottom",
        size=7,
        bbox=paper,
        **look,
    )


def legs_on_roads(result: Result | Verdict) -> list[np.ndarray] | None:
    """The line of each leg of each route, if the problem has a map. A route's line is cut by its legs' distances."""
    if "map" not in result.problem.source.options or not (lines := trip_lines(result)).on_roads:
        return None
    legs: list[np.ndarray] = []
    for route, trips in zip(result.routes, lines.routes, strict=True):
        line = flattened(result.problem, np.vstack(trips))
        covered = _covered(line)
        ends = np.cumsum([0, *(leg.distance for leg in route.legs)]) * covered[-1] / (route.distance or 1)
        cuts = abs(covered - ends[:, None]).argmin(axis=1).tolist()
        legs += (line[start : end + 1] for start, end in pairwise(cuts))
    return legs


def midway(line: np.ndarray) -> np.ndarray:
    """A straight line of the same length, through the line's middle and along its course there."""
    covered = _covered(line)
    before, after = np.transpose(
        [np.interp(covered[-1] * np.array([0.49, 0.51]), covered, axis) for axis in line.T]
    )
    return (before + after) / 2 + np.outer([-25, 25], after - before)


def _covered(line: np.ndarray) -> np.ndarray:
    return np.r_[0, np.hypot(*np.diff(line, axis=0).T).cumsum()]
