"""The evaluator's clock: the one place in the search that knows how long each activity takes, and when it may."""

from enum import IntEnum, auto

import numpy as np

from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.routes import Routes, is_customer
from emvrp.heuristic.state.rules import Rules
from emvrp.heuristic.state.segments import DurationSegment, get_duration, merge_durations, set_duration
from emvrp.jit import helper, inline
from emvrp.limits import MAX_MAGNITUDE


class Activity(IntEnum):
    """What a vehicle does at a position of its route."""

    START = auto()
    STOP = auto()
    RELOAD = auto()
    END = auto()


@helper
def schedule_forwards(instance: Instance, routes: Routes, row: int, r: int, head: int) -> DurationSegment:
    """Store the segment up to each position after the first `head`, and return the whole day's."""
    visits, (times, _, pace) = routes.visits, _travel_times(instance, instance.rules, r)
    set_duration(routes.heads, row, 0, _duration_at(instance, instance.rules, routes, row, r, 0))
    day = get_duration(routes.heads, row, head)
    for position in range(head + 1, routes.route[row].size + 2):
        drive = pace * times[visits[row, position - 1].node, visits[row, position].node]
        day = merge_durations(day, drive, _duration_at(instance, instance.rules, routes, row, r, position))
        set_duration(routes.heads, row, position, day)
    return day


@helper
def schedule_backwards(instance: Instance, routes: Routes, r: int, tail: int) -> None:
    """Store the segment from each position before the last `tail`."""
    visits, end = routes.visits, routes.route[r].size + 1
    times, _, pace = _travel_times(instance, instance.rules, r)
    set_duration(routes.tails, r, 0, _duration_at(instance, instance.rules, routes, r, r, end))
    rest = get_duration(routes.tails, r, tail)
    for position in range(end - tail - 1, 0, -1):
        drive = pace * times[visits[r, position].node, visits[r, position + 1].node]
        rest = merge_durations(_duration_at(instance, instance.rules, routes, r, r, position), drive, rest)
        set_duration(routes.tails, r, end - position, rest)


@inline
def stop_duration(instance: Instance, node: int) -> DurationSegment:
    record = instance.nodes[node]
    return DurationSegment(record.service, 0.0, record.opens, record.closes)


@inline
def duration_from(routes: Routes, r: int, position: int) -> DurationSegment:
    return get_duration(routes.tails, r, routes.route[r].size + 1 - position)


@inline
def duration_with(instance: Instance, routes: Routes, customer: int, r: int, after: int) -> DurationSegment:
    """The day of route r if it served the customer after this position, in O(1). It ignores the load's release."""
    times, inbound, pace = _travel_times(instance, instance.rules, r)
    there = pace * inbound[customer, routes.visits[r, after].node]
    onward = pace * times[customer, routes.visits[r, after + 1].node]
    head = merge_durations(get_duration(routes.heads, r, after), there, stop_duration(instance, customer))
    return merge_durations(head, onward, duration_from(routes, r, after + 1))


@inline
def is_open_after(instance: Instance, routes: Routes, customer: int, r: int) -> bool:
    """Whether the customer's window is still open for a further trip of route r."""
    end, (times, _, pace) = routes.route[r].size + 1, _travel_times(instance, instance.rules, r)
    drive = pace * times[routes.visits[r, end].node, customer]
    return not merge_durations(
        get_duration(routes.heads, r, end), drive, stop_duration(instance, customer)
    ).warp


@inline
def lateness(instance: Instance, r: int, day: DurationSegment) -> float:
    return day.warp + max(day.duration - instance.vehicles[r].max_shift, 0.0)


@inline
def _travel_times(instance: Instance, rules: Rules, r: int) -> tuple[np.ndarray, np.ndarray, float]:
    """Those on vehicle r's roads, their transpose, and the factor for its speed."""
    if rules is None:
        return instance.duration, instance.inbound_duration, 1.0
    duty = rules.duties[r]
    return rules.tables[duty.time], rules.inbound[duty.time], duty.pace


@inline
def _activity_at(instance: Instance, routes: Routes, row: int, position: int) -> Activity:
    if is_customer(instance, routes.visits[row, position].node):
        return Activity.STOP
    if position == 0:
        return Activity.START
    return Activity.END if position > routes.route[row].size else Activity.RELOAD


@inline
def _duration_at(
    instance: Instance, rules: Rules, routes: Routes, row: int, r: int, position: int
) -> DurationSegment:
    """Numba drops the branches that `rules is None` decides, if `rules` is an argument of its own."""
    node = routes.visits[row, position].node
    if rules is None:
        return stop_duration(instance, node)
    activity, duty = _activity_at(instance, routes, row, position), rules.duties[r]
    if activity == Activity.STOP:
        return stop_duration(instance, node)
    if activity == Activity.END:
        return DurationSegment(0.0, 0.0, 0.0, duty.latest)
    # A trip leaves once all of its loads are released.
    release, ahead = duty.earliest, position + 1
    while rules.any_release and is_customer(instance, routes.visits[row, ahead].node):
        release = max(release, rules.releases[routes.visits[row, ahead].node])
        ahead += 1
    released = DurationSegment(0.0, 0.0, release, MAX_MAGNITUDE)
    if activity == Activity.START:
        return merge_durations(released, 0.0, DurationSegment(0.0, 0.0, 0.0, duty.last_start))
    depot = instance.nodes[node]
    return merge_durations(DurationSegment(duty.reload_time, 0.0, depot.opens, depot.closes), 0.0, released)
