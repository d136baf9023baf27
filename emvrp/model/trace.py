"""What the clustering and the ants leave for a researcher to look at."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from emvrp.model.plan import StopId


class Iteration(NamedTuple):
    """The energy of an iteration's best ant, and of its plan after VNS. Either plan may still break a limit."""

    ants: float
    vns: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Trace:
    """`clusters` holds each customer's cluster, and is empty without clustering.

    `pheromones` is a SciPy sparse array, by the node numbers of an arc's two ends. It holds the last trails, as
    shares of τ_max, on the arcs that ants could choose.
    """

    clusters: Mapping[StopId, int]
    pheromones: Any
    iterations: tuple[Iteration, ...]
