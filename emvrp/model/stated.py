"""What is stated of a problem, apart from all that solvers derive from it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from emvrp.model.fleet import Objective, Vehicle, choose_objective
from emvrp.model.plan import StopId
from emvrp.model.source import Source

NodePair = tuple[int, int]
Survey = Callable[[Sequence[NodePair]], Mapping[NodePair, np.ndarray]]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Roads:
    """The roads that some vehicles drive in place of the problem's, such as those that allow a heavy truck.

    Each field is as in `Problem`, so inf in a matrix is no road for these vehicles. With neither `profiles` nor a
    `survey`, they meet the problem's hills.
    """

    distances: Any
    durations: Any = None
    ferries: Any = None
    profiles: Mapping[NodePair, Any] = field(default_factory=dict)
    survey: Survey | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Stated:
    """The fields of `Problem`, which describes them, and what can be read straight from them."""

    demands: Any
    fleet: Sequence[Vehicle]
    coordinates: Any = None
    distances: Any = None
    metric: str = "euclidean"
    round: Literal["none", "nearest", "dimacs"] = "none"
    mode: Literal["pickup", "delivery"] = "pickup"
    minimise: Objective | None = None
    use_all_vehicles: bool = False
    fleet_can_grow: bool = False
    max_length: float | None = None
    service_times: Any = None
    windows: Any = None
    durations: Any = None
    speed: float = 1.0
    ids: Sequence[StopId] = ()
    name: str = "problem"
    source: Source = field(default_factory=Source)
    depots: int = 1
    pickups: Any = None
    backhauls: bool = False
    loads: Mapping[str, Any] = field(default_factory=dict)
    pickup_loads: Mapping[str, Any] = field(default_factory=dict)
    needs: Sequence[Collection[str]] | None = None
    served_by: Sequence[Collection[str] | None] | None = None
    releases: Any = None
    ranks: Any = None
    prizes: Any = None
    priorities: Any = None
    partial: bool = False
    heights: Any = None
    profiles: Mapping[NodePair, Any] = field(default_factory=dict)
    survey: Survey | None = None
    no_road: Any = None
    detour: float = 1.0
    ferries: Any = None
    roads: Mapping[str, Roads] = field(default_factory=dict)

    @property
    def customers(self) -> int:
        return len(self.demands) - self.depots

    @property
    def nodes(self) -> np.ndarray:
        return np.arange(len(self.demands))

    @cached_property
    def node_of(self) -> dict[str, int]:
        """Node numbers by id as text, so that a plan's 7 and "7" are the same stop."""
        return {str(stop): node for node, stop in enumerate(self.ids)}

    @cached_property
    def objective(self) -> Objective:
        """What is minimised: `minimise`, or what the fleet's figures imply."""
        return choose_objective(self.fleet, self.minimise)

    @cached_property
    def load_names(self) -> tuple[str, ...]:
        """The kinds of load besides weight."""
        return tuple(dict.fromkeys([*self.loads, *self.pickup_loads]))

    @cached_property
    def hilly(self) -> bool:
        """Whether it has heights that are not all the same."""
        profiles = (heights for each in self._stated_roads for heights in each.profiles.values())
        return self.heights is not None and any(map(np.ptp, (self.heights, *profiles)))

    @property
    def estimated(self) -> bool:
        """Whether a survey has yet to fetch the hills of some arcs."""
        return any(each.survey is not None for each in self._stated_roads)

    @property
    def _stated_roads(self) -> "tuple[Stated | Roads, ...]":
        return self, *self.roads.values()
