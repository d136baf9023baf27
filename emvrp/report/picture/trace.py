"""What the clustering and the ants left behind: the clusters, the trails, and each iteration's energy."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.ticker import MaxNLocator

from emvrp.errors import InputError
from emvrp.model import Problem, Result, Verdict
from emvrp.model.layout import planar_points
from emvrp.model.trace import Trace
from emvrp.model.units import energy_unit
from emvrp.report.palette import INK, colour
from emvrp.report.picture.routes import DEPOT_LOOK, marker_scale
from emvrp.report.picture.style import add_legend, as_chart, as_map, set_title
from emvrp.report.text import count

_MOST_TRAILS = 50_000


def draw_clusters(axes: Axes, result: Result | Verdict) -> None:
    problem, clusters = result.problem, _trace(result).clusters
    if not clusters:
        raise InputError("nothing-to-plot", "this result has no clusters, as its ants ran without clustering")
    points = _draw_depots(axes, problem)[[problem.node_of[str(stop)] for stop in clusters]]
    labels, members = np.unique(list(clusters.values()), return_inverse=True)
    colours = [colour(member + 1) for member in members.tolist()]
    axes.scatter(points[:, 0], points[:, 1], s=40 * marker_scale(problem) ** 2, color=colours, linewidth=0)
    set_title(axes, count(len(labels), "cluster"))


def draw_pheromones(axes: Axes, result: Result | Verdict) -> None:
    """The strongest trails are the widest and the darkest, and lie on top."""
    problem, trails = result.problem, _trace(result).pheromones.tocoo()
    points, scale = _draw_depots(axes, problem), marker_scale(problem)
    shown = np.argsort(trails.data, kind="stable")[-_MOST_TRAILS:]
    arcs, shares = points[np.column_stack([trails.row, trails.col])[shown]], trails.data[shown]
    lines = LineCollection(
        list(arcs), array=shares, cmap="Blues", norm=Normalize(0, 1), linewidths=scale * (0.3 + 3 * shares)
    )
    axes.add_collection(lines)
    x, y = points[problem.depots :].T
    axes.scatter(x, y, s=12 * scale**2, color=INK, linewidth=0, zorder=2.5)
    axes.figure.colorbar(lines, ax=axes, shrink=0.6, label="share of the strongest trail allowed")
    set_title(axes, "Pheromone trails")


def draw_iterations(axes: Axes, result: Result | Verdict) -> None:
    if not (iterations := _trace(result).iterations):
        raise InputError(
            "nothing-to-plot",
            "this result has no iterations, as its ants were stopped before they finished one",
        )
    numbers = np.arange(1, len(iterations) + 1)
    for label, energies in zip(("best ant", "after VNS"), np.array(iterations, float).T, strict=True):
        if not np.isnan(energies).all():
            axes.plot(numbers, energies, label=label, marker="o", markersize=3)
    as_chart(axes, "Energy by iteration", "iteration", f"energy ({energy_unit(result.problem)})")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    add_legend(axes)


def _trace(result: Result | Verdict) -> Trace:
    if isinstance(result, Verdict) or result.trace is None:
        raise InputError(
            "nothing-to-plot",
            "only a solve in which ants ran has clusters, pheromones and iterations to plot",
        )
    return result.trace


def _draw_depots(axes: Axes, problem: Problem) -> np.ndarray:
    """Begin a map, and return every node's point on it."""
    points = planar_points(problem)
    axes.scatter(*points[: problem.depots].T, zorder=3, **DEPOT_LOOK)
    as_map(axes)
    return points
