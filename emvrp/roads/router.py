"""The one interface to the roads, which an OSRM server and a map file both have."""

from typing import Any, Protocol

import numpy as np

from emvrp.errors import InputError
from emvrp.messages import Phrase

Answer = dict[str, Any]  # as OSRM's HTTP interface documents it


class Router(Protocol):
    """Points are (longitude, latitude)."""

    tile: int  # the most sources, and the most destinations, to put in one table

    @property
    def place(self) -> Phrase:
        """What a message calls it."""

    @property
    def off_map(self) -> Phrase:
        """What a message calls a point that is far from all its roads."""

    @property
    def may_have_ferries(self) -> bool: ...

    def table(
        self, points: np.ndarray, sources: np.ndarray, destinations: np.ndarray, *, ferries: bool
    ) -> Answer:
        """Distances and durations between the points at these indexes, by ways that may take `ferries`."""

    def route(self, points: np.ndarray, *, steps: bool) -> Answer:
        """The way through the points: its `steps`, or else its line as a polyline of six decimals.

        The table lets a vehicle turn at each stop, so this does too.
        """


class TooBigError(InputError):
    """The router allows fewer points in a request."""


class NoSegmentError(InputError):
    """The router has no road near the request's point at `index` or, if that is None, near any of them."""

    def __init__(self, index: int | None) -> None:
        super().__init__("no-road-near", "no road is near one of the stops (NoSegment)")
        self.index = index
