"""The load along each route, and the plan and the bound closing on each other."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import LogFormatter

from emvrp.errors import InputError
from emvrp.model import Result, Verdict
from emvrp.model.units import energy_unit
from emvrp.report import facts
from emvrp.report.palette import COLOURS, INK, colour
from emvrp.report.picture.style import add_legend, as_chart
from emvrp.report.profiles import load_profile

_FIRST_MOMENT = 1e-3  # seconds: a logarithmic axis has no zero


def draw_loads(axes: Axes, result: Result | Verdict) -> None:
    weight, length = facts.units(result.problem)
    colours = [colour(number) for number in range(1, len(result.routes) + 1)]
    width = 1.5 if len(result.routes) <= len(COLOURS) else 0.6
    axes.add_collection(LineCollection([*map(load_profile, result.routes)], colors=colours, linewidths=width))
    axes.autoscale()
    as_chart(axes, "Load on board", f"{length or 'distance'} driven", weight or "load")
    axes.set_ylim(bottom=0)


def draw_convergence(axes: Axes, result: Result | Verdict) -> None:
    if isinstance(result, Verdict):
        raise InputError("nothing-to-plot", "only a solver's result has a convergence curve")
    if result.history:
        axes.step(*_steps(result.history, result.seconds), where="post", label="best plan")
    if result.lower_bound is not None:
        rises = result.bound_history or [(result.seconds, result.lower_bound)]
        look: dict[str, Any] = {
            "color": INK,
            "linewidth": 1,
            "marker": "o",
            "markersize": 3,
            "markevery": [-1],
        }
        axes.step(*_steps(rises, result.seconds), where="post", label="lower bound", **look)
    as_chart(axes, "Convergence", "seconds", f"energy ({energy_unit(result.problem)})")
    axes.set_xscale("log")  # most of the gain comes in the first moments
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(1, 0.1)))
    if axes.lines:
        add_legend(axes)


def _steps(history: Sequence[tuple[float, float]], end: float) -> tuple[np.ndarray, np.ndarray]:
    """The last value holds to the end of the run."""
    seconds, values = np.array([*history, (max(end, history[-1][0]), history[-1][1])]).T
    return seconds.clip(min=_FIRST_MOMENT), values
