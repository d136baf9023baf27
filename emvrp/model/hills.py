"""What hills add to a vehicle's use. Heights are in metres, distances in km and weights in kg.

A piece of road takes its level-road use, plus the work of lifting the vehicle and its load by its rise. Where
that sum is negative the vehicle brakes, and regains only its share of `regeneration`.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emvrp.model.chains import Chains
from emvrp.model.fleet import FUELS, Fuel, Rate, Vehicle, fuel_rate
from emvrp.model.network import Network

_KWH_PER_KG_METRE = 9.80665 / 3.6e6
_ARCS_AT_ONCE = 100_000  # an estimate needs many arrays, so a large matrix is priced in blocks of rows


def constants_of(vehicle: Vehicle) -> Fuel:
    """Its fuel's, unless it states its own."""
    fuel = FUELS[vehicle.fuel]
    return fuel._replace(
        climb_rate=fuel.climb_rate if vehicle.climb_rate is None else vehicle.climb_rate,
        regeneration=fuel.regeneration if vehicle.regeneration is None else vehicle.regeneration,
    )


class Drive(NamedTuple):
    """A vehicle at one load: its use for each km of level road and for each metre of rise."""

    level: float
    lift: float
    regeneration: float

    @classmethod
    def of(cls, vehicle: Vehicle, load: float) -> "Drive":
        rate, fuel = fuel_rate(vehicle) or Rate(0, 0, 0), constants_of(vehicle)
        return cls(
            level=rate.empty + rate.per_load * load,
            lift=fuel.climb_rate * _KWH_PER_KG_METRE * (vehicle.tare + load),
            regeneration=fuel.regeneration,
        )

    def use(self, lengths: np.ndarray | float, rises: np.ndarray) -> np.ndarray:
        """On pieces of road that each have an even slope."""
        needed = self.level * lengths + self.lift * rises
        return np.maximum(needed, self.regeneration * needed)


class Terrain:
    """A network's heights and profiles, arranged to price many arcs at once."""

    def __init__(self, problem: Network) -> None:
        self._problem = problem
        self._uses: dict[Drive, np.ndarray] = {}

    def heights_along(self, origin: int, destination: int) -> np.ndarray:
        """At even steps, from one end of the arc to the other."""
        ends = self._problem.heights[[origin, destination]]
        return self._problem.profiles.get((origin, destination), ends)

    def chord(
        self, vehicle: Vehicle, origins: ArrayLike, destinations: ArrayLike
    ) -> tuple[np.ndarray, np.ndarray]:
        """(a, b) of the line through the use when empty and when full. The true use is never above it."""
        problem = self._problem
        lengths = problem.driven_distance(origins, destinations)
        rises = problem.heights[destinations] - problem.heights[origins]
        drives = Drive.of(vehicle, 0), Drive.of(vehicle, vehicle.capacity)
        uses = np.array([drive.use(lengths, rises) for drive in drives])
        if problem.profiles:
            starts, ends = (np.ravel(nodes) for nodes in np.broadcast_arrays(origins, destinations))
            losses = np.empty((len(drives), len(starts)))
            for block in _by_origin(starts, max(1, _ARCS_AT_ONCE // len(problem.ids))):
                losses[:, block] = self._losses(drives, starts[block].astype(np.int64), ends[block])
            uses += losses.reshape(uses.shape)
        empty, full = uses
        return empty, (full - empty) / vehicle.capacity

    def _losses(self, drives: Sequence[Drive], origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        """By drive and arc: what its hills take above an even slope. An estimate takes those of a chain."""
        pieces, keys = self._pieces, origins * len(self._problem.ids) + destinations
        places = np.searchsorted(pieces.keys[:-1], keys)
        known = pieces.keys[places] == keys
        uses = np.array([self._use_by_arc(drive) for drive in drives])
        lengths, driven = pieces.arc_lengths[places], uses[:, places]
        if self._problem.survey is not None and (unknown := ~known & (origins != destinations)).any():
            totals = self._chains.totals(
                np.vstack([pieces.arc_lengths, uses]), origins[unknown], destinations[unknown]
            )
            lengths[unknown], driven[:, unknown] = totals[0], totals[1:]
            known[unknown] = totals[0] > 0
        rises = self._problem.heights[destinations] - self._problem.heights[origins]
        return known * np.maximum(driven - [drive.use(lengths, rises) for drive in drives], 0)

    def _use_by_arc(self, drive: Drive) -> np.ndarray:
        if drive not in self._uses:
            pieces = self._pieces
            self._uses[drive] = np.add.reduceat(drive.use(pieces.lengths, pieces.rises), pieces.firsts)
        return self._uses[drive]

    @cached_property
    def _chains(self) -> Chains:
        size = len(self._problem.ids)
        arcs = np.divmod(self._pieces.keys, size)
        return Chains(size, *arcs, self._problem.travel_time(*arcs))

    @cached_property
    def _pieces(self) -> "_Pieces":
        problem, arcs = self._problem, sorted(self._problem.profiles)
        origins, destinations = np.array(arcs).T
        rises = [np.diff(problem.profiles[arc]) for arc in arcs]
        counts, lengths = np.array(list(map(len, rises))), problem.driven_distance(origins, destinations)
        return _Pieces(
            keys=origins * len(problem.ids) + destinations,
            arc_lengths=lengths,
            firsts=counts.cumsum() - counts,
            lengths=np.repeat(lengths / counts, counts),
            rises=np.concatenate(rises),
        )


def _by_origin(origins: np.ndarray, width: int) -> list[np.ndarray]:
    """Places in `origins`, in blocks that each have at most `width` different ones."""
    order = np.argsort(origins, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(origins[order]))[width - 1 :: width] + 1)


class _Pieces(NamedTuple):
    """Every profile, end to end. The first three arrays have an entry for each arc, the others for each piece."""

    keys: np.ndarray
    arc_lengths: np.ndarray
    firsts: np.ndarray
    lengths: np.ndarray
    rises: np.ndarray
