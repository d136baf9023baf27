"""How a result shows itself in a notebook.

These methods are the model's only calls into `report`, which is loaded when one of them is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Library = Literal["pandas", "polars"]
SOLVER_NAMES = {"cbc": "CBC", "highs": "HiGHS"}


class Display:
    def stops_frame(self, library: Library | None = None) -> Any:
        """A row for each visit and each stop left out. Without a `library`, the first that is installed."""
        return _report("frames").stops_frame(self, library)

    def routes_frame(self, library: Library | None = None) -> Any:
        """A row for each route. Without a `library`, the first that is installed."""
        return _report("frames").routes_frame(self, library)

    def plot_routes(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the map, with width for load, on these axes or on new ones."""
        return _report("picture").plot("routes", self, ax)

    def plot_loads(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each route's load against the distance driven."""
        return _report("picture").plot("loads", self, ax)

    def plot_convergence(self, ax: "Axes | None" = None) -> "Axes":
        """Draw a solver's best plan and its bound against time."""
        return _report("picture").plot("convergence", self, ax)

    def _repr_html_(self) -> str:
        return _report("page").card(self)


def _report(name: str) -> Any:
    return import_module(f"emvrp.report.{name}")
