"""Windows, hours, reloads, releases, shifts and wages. Time is a flow along the arcs driven, so it needs no big M."""

import numpy as np
from pulp import LpAffineExpression, lpSum

from emvrp.exact.errors import in_time
from emvrp.exact.flow.model import Constraints, FlowModel, total, unit_for


def timetable(model: FlowModel) -> Constraints:
    if model.problem.timed:
        clock = _TimeFlows(model)
        for rule in (_windows, _reloads, _releases, _shifts):
            yield from rule(model, clock)
        model.energy += _wages(model, clock)


class _TimeFlows:
    """T is when service starts at an arc's tail, or the route leaves it. R is when an arc leaves its reload.

    Time runs from the earliest start that any route needs, in multiples of `unit`, to a `horizon` that none
    needs to pass.
    """

    def __init__(self, model: FlowModel) -> None:
        problem, table, x = model.problem, model.table, model.x
        size = len(problem.ids)
        self.windows = np.tile([0.0, np.inf], (size, 1)) if problem.windows is None else problem.windows
        self.releases = np.zeros(size) if problem.releases is None else problem.releases
        self.reload_times = model.by_vehicle(vehicle.reload_time for vehicle in problem.fleet) * table.reloads
        first_leg, second_leg = table.along(problem.arc_duration)
        first_leg += problem.service_times[table.tails]

        longest = np.zeros(size)
        np.maximum.at(longest, table.tails, first_leg + self.reload_times + second_leg)
        starts = [duty.earliest for duty in problem.duties]
        # A route that starts here is done before anything closes, unless it waits.
        self.origin = max(min(starts), problem.first_time - longest.sum())
        span = (
            max(self.origin, *starts, self.windows[:, 0].max(), self.releases.max())
            + longest.sum()
            - self.origin
        )
        span = min(span, max(0, max(duty.latest for duty in problem.duties) - self.origin))
        self.unit = unit_for(span)
        self.horizon = span / self.unit

        self.first_leg, self.second_leg = (model.by_arc(leg / self.unit) for leg in (first_leg, second_leg))
        self.t, self.r = model.flow("T", model.arcs), model.flow("R", (a for a in model.arcs if a.reloads))
        self.arrival = {a: self.t[a] + self.first_leg[a] * x[a] for a in in_time(model.arcs, model.deadline)}
        self.arrival |= {a: self.r[a] + self.second_leg[a] * x[a] for a in in_time(self.r, model.deadline)}

    def opening(self, times: np.ndarray) -> np.ndarray:
        return np.maximum(times - self.origin, 0) / self.unit

    def closing(self, times: np.ndarray) -> np.ndarray:
        return np.minimum((times - self.origin) / self.unit, self.horizon)


def _windows(model: FlowModel, clock: _TimeFlows) -> Constraints:
    """A route's first and last arcs keep to its vehicle's hours, which include its depots'."""
    table, duties, x, t = model.table, model.problem.duties, model.x, clock.t
    opens, closes = clock.windows.T
    earliest = np.where(table.first, model.by_vehicle(duty.earliest for duty in duties), opens[table.tails])
    due = np.where(table.last, model.by_vehicle(duty.latest for duty in duties), closes[table.heads])
    soonest = model.by_arc(clock.opening(earliest))
    at_tail, at_head = model.by_arc(clock.closing(closes[table.tails])), model.by_arc(clock.closing(due))
    for i in model.customers:
        yield f"time_{i}", total(t, model.leaving[i]) >= total(clock.arrival, model.entering[i])
    for a in model.arcs:
        yield f"opens_{a}", t[a] >= soonest[a] * x[a]
        yield f"closes_{a}", t[a] <= min(at_tail[a], at_head[a] - clock.first_leg[a]) * x[a]
    for a in clock.r:
        yield f"due_{a}", clock.arrival[a] <= at_head[a] * x[a]


def _reloads(model: FlowModel, clock: _TimeFlows) -> Constraints:
    """A vehicle reaches the depot before it closes, and begins to load once it is open."""
    x, stays = model.x, model.by_arc(clock.reload_times / clock.unit)
    opens, closes = clock.opening(clock.windows[:, 0]).tolist(), clock.closing(clock.windows[:, 1]).tolist()
    for a, leaves in clock.r.items():
        arrives = clock.t[a] + clock.first_leg[a] * x[a]
        yield f"reload_{a}", leaves >= arrives + stays[a] * x[a]
        yield f"reload_opens_{a}", leaves >= (opens[a.via] + stays[a]) * x[a]
        yield f"reload_closes_{a}", arrives <= closes[a.via] * x[a]


def _releases(model: FlowModel, clock: _TimeFlows) -> Constraints:
    """G is at least the last release among the stops ahead on the trip, and the trip leaves no sooner."""
    if not clock.releases.any():
        return
    releases = clock.opening(clock.releases).tolist()
    g = model.flow("G", (a for i in model.customers for a in model.entering[i]))
    for i in model.customers:
        same_trip = (a for a in model.leaving[i] if not a.reloads)
        yield f"release_{i}", total(g, model.entering[i]) >= total(g, same_trip)
    for a in g:
        yield f"release_least_{a}", g[a] >= releases[a.head] * model.x[a]
        yield f"released_{a}", g[a] <= (clock.r if a.reloads else clock.t)[a]


def _shifts(model: FlowModel, clock: _TimeFlows) -> Constraints:
    """S is when an arc's route left its depot."""
    shifts = [vehicle.max_shift for vehicle in model.problem.fleet]
    if all(shift is None for shift in shifts):
        return
    s = model.flow("S", model.arcs)
    for i in model.customers:
        yield f"start_{i}", total(s, model.leaving[i]) == total(s, model.entering[i])
    for a in model.arcs:
        yield f"started_{a}", s[a] <= clock.t[a]
        if (shift := shifts[a.vehicle]) is not None:
            yield f"shift_{a}", clock.arrival[a] - s[a] <= min(shift / clock.unit, clock.horizon) * model.x[a]


def _wages(model: FlowModel, clock: _TimeFlows) -> LpAffineExpression:
    """Each route is paid from its departure to its last arrival."""
    wages, depots = [duty.wage * clock.unit for duty in model.problem.duties], range(model.problem.depots)
    ends = (
        wages[a.vehicle] * clock.arrival[a] for d in depots for a in model.entering[d] if wages[a.vehicle]
    )
    starts = (wages[a.vehicle] * clock.t[a] for d in depots for a in model.leaving[d] if wages[a.vehicle])
    return lpSum(ends) - lpSum(starts)
