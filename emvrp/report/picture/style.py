"""The look that the plots share. It is passed to each artist, since Matplotlib's settings belong to the user."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import ScalarFormatter

PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}  # a name may hold dollar signs


def set_title(axes: Axes, title: str) -> None:
    axes.set_title(title, loc="left", size=11, **PLAIN_TEXT)


def as_chart(axes: Axes, title: str, x_label: str, y_label: str) -> None:
    set_title(axes, title)
    axes.set_xlabel(x_label, **PLAIN_TEXT)
    axes.set_ylabel(y_label, **PLAIN_TEXT)
    for axis in (axes.xaxis, axes.yaxis):
        numbers = ScalarFormatter(useOffset=False, useMathText=False)
        numbers.set_usetex(False)
        axis.set_major_formatter(numbers)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)


def as_map(axes: Axes) -> None:
    axes.margins(0.08)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def add_legend(axes: Axes, **look: Any) -> None:
    for text in axes.legend(frameon=False, **look).get_texts():
        text.set(**PLAIN_TEXT)
