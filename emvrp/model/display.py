"""How a result shows itself in a notebook, and hands itself over as other data.

These methods are the model's only calls into later layers, each of which is loaded when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from networkx import MultiDiGraph

Library = Literal["pandas", "polars"]
SOLVER_NAMES = {"cbc": "CBC", "highs": "HiGHS"}


class Display:
    def to_dict(self) -> dict[str, Any]:
        """The object that the JSON output holds."""
        return _load("formats.result_json").to_dict(self)

    def to_networkx(self) -> "MultiDiGraph":
        """The plan as a new graph, with a node for each stop's id and an edge for each drive.

        A node has its `position`, its `demand` and whether it is a `depot`. An edge's key is its route's number
        and its place on that route. It has `route`, `vehicle`, `load`, `loads`, `distance`, `energy`, `fuel`,
        the `start` from its tail, and the `arrival`, `waiting` and `departure` at its head.
        """
        return _load("check.graph").to_networkx(self)

    def stops_frame(self, library: Library | None = None) -> Any:
        """A row for each visit and each stop left out. Without a `library`, the first that is installed."""
        return _load("report.frames").stops_frame(self, library)

    def routes_frame(self, library: Library | None = None) -> Any:
        """A row for each route. Without a `library`, the first that is installed."""
        return _load("report.frames").routes_frame(self, library)

    def plot_routes(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the map, with width for load, on these axes or on new ones."""
        return _load("report.picture").plot("routes", self, ax)

    def plot_loads(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each route's load against the distance driven."""
        return _load("report.picture").plot("loads", self, ax)

    def plot_convergence(self, ax: "Axes | None" = None) -> "Axes":
        """Draw a solver's best plan and its bound against time."""
        return _load("report.picture").plot("convergence", self, ax)

    def plot_clusters(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the customers in the colours of their clusters."""
        return _load("report.picture").plot("clusters", self, ax)

    def plot_pheromones(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the ants' last trails on the map."""
        return _load("report.picture").plot("pheromones", self, ax)

    def plot_iterations(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the energy of each iteration's best ant, and of its plan after VNS."""
        return _load("report.picture").plot("iterations", self, ax)

    def _repr_html_(self) -> str:
        return _load("report.page").card(self)


def _load(name: str) -> Any:
    return import_module(f"emvrp.{name}")
