"""Runs of visits, summed up so that two can be merged in O(1), after Vidal et al. (2013)."""

from typing import NamedTuple

import numpy as np

from emvrp.jit import folding, inline


class LoadSegment(NamedTuple):
    """One kind of load within one trip. On an arc, a vehicle carries the deliveries ahead and the pickups behind.

    `peak` is the most of its own loads on board at once, and `moment` their Σ length × load over its arcs.
    """

    length: float
    delivery: float
    pickup: float
    peak: float
    moment: float


class DurationSegment(NamedTuple):
    """The least duration and time warp, and the range of starting times that achieves them.

    A vehicle that is late "warps" back in time, at a price.
    """

    duration: float
    warp: float
    earliest: float
    latest: float


@inline
def stop_load(delivery: float, pickup: float) -> LoadSegment:
    return LoadSegment(0.0, delivery, pickup, max(delivery, pickup), 0.0)


@inline
def pickup_load(length: float, load: float, moment: float) -> LoadSegment:
    """A segment that only collects. The compiler drops the terms of a merge that its zero makes idle."""
    return LoadSegment(length, 0.0, load, load, moment)


@folding
def merge_loads(first: LoadSegment, arc: float, second: LoadSegment) -> LoadSegment:
    onward = arc + second.length
    return LoadSegment(
        first.length + onward,
        first.delivery + second.delivery,
        first.pickup + second.pickup,
        max(first.peak + second.delivery, first.pickup + second.peak),
        first.moment + first.pickup * onward + second.delivery * (first.length + arc) + second.moment,
    )


@inline
def merge_durations(first: DurationSegment, travel: float, second: DurationSegment) -> DurationSegment:
    reach = first.duration - first.warp + travel
    wait = max(second.earliest - reach - first.latest, 0.0)
    warp = max(first.earliest + reach - second.latest, 0.0)
    return DurationSegment(
        first.duration + travel + wait + second.duration,
        first.warp + warp + second.warp,
        max(second.earliest - reach, first.earliest) - wait,
        min(second.latest - reach, first.latest) + warp,
    )


@inline
def get_duration(segments: np.ndarray, row: int, position: int) -> DurationSegment:
    return DurationSegment(
        segments[row, position, 0],
        segments[row, position, 1],
        segments[row, position, 2],
        segments[row, position, 3],
    )


@inline
def set_duration(segments: np.ndarray, row: int, position: int, segment: DurationSegment) -> None:
    for field in range(len(segment)):
        segments[row, position, field] = segment[field]
