"""The map, on which a line's width is its load."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from emvrp.model import Problem, Result, Verdict
from emvrp.model.layout import planar_points
from emvrp.model.result import unserved_nodes
from emvrp.report import facts
from emvrp.report.names import name_of, title
from emvrp.report.palette import ALARM, COLOURS, FAINT, INK, colour
from emvrp.report.picture.background import draw_background, legs_on_roads, midway
from emvrp.report.picture.labels import LabelLayer
from emvrp.report.picture.style import add_legend, as_map, set_title
from emvrp.report.text import printable, quantity, shortened
from emvrp.report.visits import pickups_among_deliveries, trip_walks

DEPOT_LOOK: dict[str, Any] = {"s": 90, "marker": "s", "color": INK, "edgecolor": "white"}

_MOST_LABELS = 80
_MOST_ARROWS = 1500
_ROOMY = 60  # stops, up to which lines and markers have their full size
_LONGEST_NAME, _LONGEST_TITLE = 26, 40


def draw_routes(axes: Axes, result: Result | Verdict) -> None:
    problem = result.problem
    points = planar_points(problem)
    scale = marker_scale(problem)
    left_out = [node for node in unserved_nodes(result) if node not in problem.source.unlocated]
    draw_background(axes, result)
    line_keys = _draw_lines(axes, result, points, scale)
    keys = [*_route_keys(result), *_draw_places(axes, problem, points, left_out, scale), *line_keys]
    served = sorted({*range(problem.depots, len(points))} - {*left_out, *problem.source.unlocated})
    # The most telling labels come first, as they get the best places.
    named = [*range(problem.depots), *left_out, *served]
    if problem.customers > _MOST_LABELS:
        named = [*(range(problem.depots) if problem.depots > 1 else ()), *left_out][:_MOST_LABELS]
    LabelLayer(axes, points, {node: _label(problem, node) for node in named})
    add_legend(
        axes,
        handles=keys,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        fontsize=8.5,
        ncols=3,
        columnspacing=1.2,
    )
    as_map(axes)
    if problem.coordinates is None:
        set_title(axes, "The file has no coordinates: positions mimic the distances")


def marker_scale(problem: Problem) -> float:
    """The share of their full size that lines and markers have: less as the stops crowd the map."""
    return float(np.clip((_ROOMY / max(problem.customers, 1)) ** 0.4, 0.12, 1))


def _label(problem: Problem, node: int) -> str:
    stop = str(problem.ids[node])
    name, short_id = shortened(name_of(problem, stop), _LONGEST_NAME), shortened(stop, _LONGEST_NAME)
    return printable(f"{name} ({short_id})" if name else short_id)


def _route_keys(result: Result | Verdict) -> list[Artist]:
    """Only while each route has a colour of its own."""
    routes = result.routes if len(result.routes) <= len(COLOURS) else ()
    titles = (
        printable(shortened(title(result.problem, n, route), _LONGEST_TITLE))
        for n, route in enumerate(routes, 1)
    )
    return [Line2D([], [], color=colour(n), linewidth=3, label=text) for n, text in enumerate(titles, 1)]


def _draw_lines(axes: Axes, result: Result | Verdict, points: np.ndarray, scale: float) -> list[Artist]:
    """Returns their keys for the legend."""
    heaviest = max((route.load for route in result.routes), default=0) or 1

    def width(load: float) -> float:
        return scale * (0.7 + 5 * load / heaviest)

    arcs, colours, widths, dashed = [], [], [], []
    for number, route in enumerate(result.routes, 1):
        for trip, nodes in enumerate(trip_walks(result.problem, route)):
            arcs += list(np.stack([points[nodes[:-1]], points[nodes[1:]]], axis=1))
            dashed += [trip % 2 == 1] * (len(nodes) - 1)
        colours += [colour(number)] * len(route.legs)
        widths += [width(leg.load) for leg in route.legs]
    if not arcs:
        return []
    styles: Any = [(0, (2, 1.6)) if each else "solid" for each in dashed] if any(dashed) else "solid"
    legs = legs_on_roads(result)
    lines = LineCollection(
        legs or arcs, colors=colours, linewidths=widths, linestyles=styles, capstyle="round", alpha=0.75
    )
    axes.add_collection(lines)
    _draw_arrows(axes, np.array([*map(midway, legs)] if legs else arcs), np.array(colours), max(scale, 0.5))
    unit = facts.units(result.problem)[0]
    keys: list[Artist] = [
        Line2D([], [], color=FAINT, linewidth=width(load), label=f"load {quantity(load)} {unit}")
        for load in (0, heaviest)
    ]
    return keys + [Line2D([], [], color=FAINT, linestyle="--", label="every second trip")] * any(dashed)


def _draw_arrows(axes: Axes, arcs: np.ndarray, colours: np.ndarray, scale: float) -> None:
    """An arrowhead at the middle of each arc that is long enough to hold one."""
    steps = arcs[:, 1] - arcs[:, 0]
    lengths = np.hypot(*steps.T)
    longest = np.argsort(-lengths)[:_MOST_ARROWS]
    shown = longest[lengths[longest] > 0.035 * scale * np.ptp(arcs[:, 0], axis=0).max()]
    head = {"headwidth": 9, "headlength": 12, "headaxislength": 12, "minlength": 0}
    size = {"units": "inches", "width": 0.013 * scale, "scale_units": "inches", "scale": 1 / (0.156 * scale)}
    middles, directions = arcs[shown].mean(axis=1), steps[shown] / lengths[shown, None]
    look = {"color": colours[shown], "edgecolor": "white", "linewidth": 0.5, "zorder": 2.5}
    style: dict[str, Any] = {**head, **size, **look}
    axes.quiver(*middles.T, *directions.T, pivot="middle", **style)


def _draw_places(
    axes: Axes, problem: Problem, points: np.ndarray, left_out: list[int], scale: float
) -> list[Artist]:
    """Returns the keys of the markers that need one."""
    depots, missing = problem.nodes < problem.depots, np.isin(problem.nodes, left_out)
    served = ~depots & ~missing & ~np.isin(problem.nodes, [*problem.source.unlocated])
    pickups = served & pickups_among_deliveries(problem)
    hollow = {"color": "white", "edgecolor": INK, "linewidth": scale}
    kinds: dict[str, tuple[np.ndarray, dict[str, Any]]] = {
        "": (served & ~pickups, {"s": 22 * scale**2, **hollow}),
        "pickup": (pickups, {"s": 40 * scale**2, "marker": "D", **hollow}),
        "depot": (depots, DEPOT_LOOK),
        "left out": (
            missing,
            {"s": 60 * max(scale, 0.5), "marker": "X", "color": ALARM, "edgecolor": "white"},
        ),
    }
    drawn = [
        axes.scatter(*points[chosen].T, zorder=3, label=name, **look)
        for name, (chosen, look) in kinds.items()
        if chosen.any()
    ]
    return [markers for markers in drawn if markers.get_label() in kinds]
