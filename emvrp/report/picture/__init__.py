"""A result drawn with Matplotlib: as a picture file, or on a notebook's axes."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from emvrp.errors import InputError
from emvrp.model import Result, Verdict
from emvrp.report import facts
from emvrp.report.palette import COLOURS
from emvrp.report.picture.curves import draw_convergence, draw_loads
from emvrp.report.picture.export import as_png, as_svg
from emvrp.report.picture.routes import draw_routes
from emvrp.report.picture.trace import draw_clusters, draw_iterations, draw_pheromones
from emvrp.report.text import printable

_PLOTS = {
    "routes": (draw_routes, (9, 8)),
    "loads": (draw_loads, (7, 4)),
    "convergence": (draw_convergence, (7, 4)),
    "clusters": (draw_clusters, (8, 7)),
    "pheromones": (draw_pheromones, (9, 7)),
    "iterations": (draw_iterations, (7, 4)),
}
_HEADLINE = ("Status", "Routes", "Left out", "Energy", "Gap")


def render(result: Result | Verdict, image_format: str) -> bytes:
    return (as_svg if image_format == "svg" else as_png)(draw(result))


def draw(result: Result | Verdict) -> Figure:
    """The routes and, beside them, any convergence curve, and their loads if there are few enough to tell apart."""
    wanted = {
        "loads": len(result.routes) <= len(COLOURS),
        "convergence": isinstance(result, Result) and result.history,
    }
    beside = [name for name, shown in wanted.items() if shown]
    layout: Any = [["routes", "routes", name] for name in beside] or [["routes"]]
    figure = Figure(figsize=(13 if beside else 9, 8), layout="constrained")
    for name, axes in figure.subplot_mosaic(layout).items():
        plot(name, result, axes)
    shown = [fact for fact in facts.facts(result) if fact.label in _HEADLINE]
    headline = "     ".join(f"{fact.label}: {fact.value}" for fact in shown)
    figure.suptitle(f"{printable(result.problem.name)[:80]}\n{headline}", x=0.01, ha="left")
    return figure


def plot(name: str, result: Result | Verdict, axes: Axes | None) -> Axes:
    """Draw one of the plots. New axes come from pyplot, so that a notebook shows them."""
    draw_on, size = _PLOTS[name]
    if axes is not None:
        draw_on(axes, result)
        return axes
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=size, layout="constrained")
    try:
        draw_on(axes, result)
    except InputError:
        pyplot.close(figure)  # or a notebook would show it empty
        raise
    return axes
