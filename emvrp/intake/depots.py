"""Where the vehicles start and reload, when their fleet does not say."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from emvrp.draft import DEFAULT, Draft, in_brief
from emvrp.messages import Message, Some
from emvrp.model import StopId, Vehicle
from emvrp.model.metrics import METRICS


def station(draft: Draft, fleet: Sequence[Vehicle]) -> list[Vehicle]:
    """With several depots, an unlimited type works from each, and counted vehicles go where the load is."""
    depots = draft.ids[: draft.depots - draft.homes]
    stationed = [[vehicle] for vehicle in fleet]
    if len(depots) > 1 and any(vehicle.start is None for vehicle in fleet):
        stationed = _spread(draft, fleet)
    if draft.served_by is not None and (draft.planner_units or any(len(copies) > 1 for copies in stationed)):
        names = {
            vehicle.name: [copy.name for copy in copies]
            for vehicle, copies in zip(fleet, stationed, strict=True)
        }
        # A vehicle that is out of service serves nobody, so a stop that is tied to it has none.
        draft.served_by = [
            None if tied is None else [copy for name in tied for copy in names.get(name, ())]
            for tied in draft.served_by
        ]
    return [_reloading(vehicle, depots) for copies in stationed for vehicle in copies]


def _reloading(vehicle: Vehicle, depots: Sequence[StopId]) -> Vehicle:
    starts_at_home = vehicle.start is not None and vehicle.start not in depots
    return replace(vehicle, reload_at=depots) if starts_at_home and not vehicle.reload_at else vehicle


def _spread(draft: Draft, fleet: Sequence[Vehicle]) -> list[list[Vehicle]]:
    depots = draft.ids[: draft.depots - draft.homes]
    wanted = _nearest_loads(draft, len(depots))
    placed = [sum(v.capacity * (v.count or 0) for v in fleet if v.start == depot) for depot in depots]
    stationed = []
    told: list[str] = []
    for vehicle in fleet:
        if vehicle.start is not None:
            stationed.append([vehicle])
            continue
        counts = (
            dict.fromkeys(range(len(depots)))
            if vehicle.count is None
            else _share_out(vehicle, wanted, placed)
        )
        stationed.append(
            [
                replace(
                    vehicle,
                    start=depots[node],
                    count=count,
                    name=f"{vehicle.name} at {depots[node]}" if len(counts) > 1 else vehicle.name,
                )
                for node, count in sorted(counts.items())
            ]
        )
        told += (
            f"{count or 'unlimited'} × {vehicle.name} at {depots[node]}"
            for node, count in sorted(counts.items())
        )
    draft.assume("start", in_brief(told), DEFAULT)
    if any(vehicle.count and vehicle.start is None for vehicle in fleet):
        draft.notices.append(
            Message(
                "assumed-depot",
                "the vehicles name no depot, and were shared out by the load nearest to each: {}; "
                "a column start in {fleet} chooses",
                Some(told),
            )
        )
    return stationed


def _nearest_loads(draft: Draft, depots: int) -> np.ndarray:
    if draft.distances is not None:
        away = draft.distances[:depots, draft.depots :]
    else:
        assert draft.coordinates is not None
        away = np.array(
            [
                METRICS[draft.metric](depot, draft.coordinates[draft.depots :])
                for depot in draft.coordinates[:depots]
            ]
        )
    loads = (draft.demands + (0 if draft.pickups is None else draft.pickups))[draft.depots :]
    return np.bincount(away.argmin(axis=0), weights=loads if loads.any() else None, minlength=depots)


def _share_out(vehicle: Vehicle, wanted: np.ndarray, placed: list[float]) -> dict[int, Any]:
    """Each in turn goes to the depot with the most load for the capacity that it has: Sainte-Laguë's method."""
    counts: Counter[int] = Counter()
    loads = wanted.tolist()
    for _ in range(vehicle.count or 0):
        node = max(range(len(loads)), key=lambda node: loads[node] / (placed[node] + vehicle.capacity / 2))
        placed[node] += vehicle.capacity
        counts[node] += 1
    return counts
