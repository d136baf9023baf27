"""A problem as its file states it, before options and defaults complete it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from emvrp.errors import InputError
from emvrp.limits import MAX_CUSTOMERS, MAX_MATRIX_CUSTOMERS
from emvrp.messages import Message, Phrase, Some
from emvrp.model import Assumption, Roads, StopId
from emvrp.model.source import OrderLine
from emvrp.text.files import located
from emvrp.text.headings import loose

FILE = "the file"
DEFAULT = "default"

VehicleFields = dict[str, Any]  # arguments of `Vehicle`


class Scale(NamedTuple):
    """A file's units of distance in a kilometre, and of time in an hour."""

    per_km: float
    per_hour: float


UNSTATED = Scale(1, 1)
PLANNER = Scale(1, 60)


class Listing(NamedTuple):
    """Where each node stands among the `size` rows of a table, from 0, and whether those numbers serve as its ids."""

    rows: Sequence[int]
    size: int
    made_up_ids: bool


@dataclass(kw_only=True)
class Draft:
    """A field that `Problem` or `Source` also has means the same, and is handed over as it is.

    `vehicles` is a hard limit, and `suggested_vehicles` a count with its origin. `types` holds the arguments
    of `Vehicle` for each type of a mixed fleet, and `vehicle` those that the file states for all.
    The last `homes` of the depots are drivers' homes. A table that states no weights is not `weighed`.
    `on_road` holds the coordinates to which a router moved the nodes.
    """

    name: str
    ids: Sequence[StopId]
    demands: np.ndarray
    path: str | None = None
    depots: int = 1
    mode: Literal["pickup", "delivery"] | None = None
    pickups: np.ndarray | None = None
    backhauls: bool = False
    loads: dict[str, np.ndarray] = field(default_factory=dict)
    pickup_loads: dict[str, np.ndarray] = field(default_factory=dict)
    needs: Sequence[Collection[str]] | None = None
    served_by: Sequence[Collection[str] | None] | None = None
    releases: np.ndarray | None = None
    prizes: np.ndarray | None = None
    priorities: np.ndarray | None = None
    coordinates: np.ndarray | None = None
    distances: np.ndarray | None = None
    durations: np.ndarray | None = None
    ferries: np.ndarray | None = None
    roads: Mapping[str, Roads] = field(default_factory=dict)
    on_road: np.ndarray | None = None
    no_road: np.ndarray | None = None
    service_times: np.ndarray | None = None
    windows: np.ndarray | None = None
    heights: np.ndarray | None = None
    metric: str = "euclidean"
    detour: float = 1.0
    max_length: float | None = None
    speed: float | None = None
    vehicles: int | None = None
    suggested_vehicles: tuple[int, str] | None = None
    vehicle: VehicleFields = field(default_factory=dict)
    types: list[VehicleFields] = field(default_factory=list)
    roster: tuple[str, ...] = ()
    scale: Scale = UNSTATED
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    contact: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    goods: tuple[str, ...] | None = None
    lines: Mapping[int, tuple[OrderLine, ...]] = field(default_factory=dict)
    routers: Mapping[str | None, Any] = field(default_factory=dict)
    unlocated: Mapping[int, Message] = field(default_factory=dict)
    ignored_columns: tuple[str, ...] = ()
    listing: Listing | None = None
    homes: int = 0
    weighed: bool = True
    demand_heading: str = ""  # of a table's column, which may say what the demands count
    tare_assumed: bool = False
    assumptions: dict[str, Assumption] = field(default_factory=dict)
    by_vehicle: dict[str, Mapping[str, str]] = field(default_factory=dict)
    notices: list[Message] = field(default_factory=list)

    @property
    def planner_units(self) -> bool:
        return self.scale == PLANNER

    @property
    def geographic(self) -> bool:
        return self.metric == "great-circle"

    @property
    def load_names(self) -> list[str]:
        return list(self.loads | self.pickup_loads)

    def depot_called(self, label: str) -> StopId | None:
        """The id of the depot with this id or name."""
        names = [self.columns[heading] for heading in self.contact.get("name", ())]
        depots = range(self.depots)
        found = [node for node in depots if str(self.ids[node]) == label]
        found += [
            node
            for texts in (self.ids, *names)
            for node in depots
            if loose(str(texts[node])) == loose(label) != ""
        ]
        return self.ids[found[0]] if found else None

    def assume(self, setting: str, value: str, origin: str) -> None:
        self.assumptions[setting] = Assumption(setting, value, origin)
        self.by_vehicle.pop(setting, None)

    def assume_each(self, setting: str, values: Mapping[str, str], origin: str) -> None:
        """A setting that each vehicle type has, by its name."""
        if len(distinct := set(values.values())) == 1:
            self.assume(setting, distinct.pop(), origin)
        else:
            self.assume(setting, in_brief([f"{name}: {value}" for name, value in values.items()]), origin)
            self.by_vehicle[setting] = values

    @contextmanager
    def reading(self, place: object) -> Iterator[None]:
        """Locate an error that is raised inside, and let each new notice know its `place` too."""
        first = len(self.notices)
        with located(place):
            yield
        self.notices[first:] = [notice.about(place) for notice in self.notices[first:]]


def in_brief(texts: Sequence[str]) -> str:
    """A list as an assumption shows it: the first few, and how many more."""
    return str(Phrase("{}", Some(texts)))


def require_size(customers: float, *, matrix: bool) -> None:
    """Refuse too many customers before any memory is spent on them."""
    limit, kind = (MAX_MATRIX_CUSTOMERS, " with a matrix") if matrix else (MAX_CUSTOMERS, "")
    if customers > limit:
        raise InputError(
            "too-large", "{:,.0f} customers are more than the limit of {:,}{}", customers, limit, kind
        )


def depot_first(size: int, *depots: int) -> np.ndarray:
    """The file's rows in the order of the problem's nodes."""
    return np.r_[np.array(depots, dtype=int), np.delete(np.arange(size), list(depots))]
