"""Limits on what adds up along a route. Each is one more flow along the arcs driven, so none needs a big M."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress

import numpy as np
from pulp import LpAffineExpression, lpSum

from emvrp.exact.errors import in_time
from emvrp.exact.flow.arcs import FlowArc
from emvrp.exact.flow.model import Constraints, FlowModel, total, unit_for


def length_limit(model: FlowModel) -> Constraints:
    problem = model.problem
    steps = problem.service_times[model.table.tails] + model.table.along(problem.arc_distance).sum(axis=0)
    return _sum_up(model, "length", "L", steps, [problem.length_limit] * len(problem.fleet))


def distance_limit(model: FlowModel) -> Constraints:
    steps = model.table.along(model.problem.arc_distance).sum(axis=0)
    return _sum_up(model, "distance", "D", steps, (vehicle.max_distance for vehicle in model.problem.fleet))


def stop_limit(model: FlowModel) -> Constraints:
    return _sum_up(
        model, "stops", "C", ~model.table.last, (vehicle.max_stops for vehicle in model.problem.fleet)
    )


def trip_limit(model: FlowModel) -> Constraints:
    """A vehicle that makes one trip has no arc that reloads, and needs no count."""
    limits = (None if vehicle.trips == 1 else vehicle.trips for vehicle in model.problem.fleet)
    return _sum_up(model, "trips", "M", model.table.first | model.table.reloads, limits)


def use_limit(model: FlowModel) -> Constraints:
    """A leg may regain energy, but a tally is never negative: a full battery takes nothing back."""
    problem = model.problem
    limits = model.by_vehicle(vehicle.max_use for vehicle in problem.fleet)
    if not (limited := np.isfinite(limits)).any():
        return
    unit = unit_for(limits[limited].max())
    a, b = (model.table.priced(problem.arc_use) / unit).tolist()
    steps = {}
    for place in in_time(np.flatnonzero(limited).tolist(), model.deadline):
        arc = model.arcs[place]
        steps[arc] = [a[leg][place] * model.x[arc] for leg in range(1 + arc.reloads)]
        for cargo in model.loads[0]:
            leg = int(arc.reloads and not cargo.is_collected)
            steps[arc][leg] += b[leg][place] * cargo.unit * cargo.y[arc]
    yield from _tally(model, "use", "E", steps, model.by_arc(limits / unit))


def kept_order(model: FlowModel) -> Constraints:
    """K is at least the highest rank so far, and a ranked stop admits none above its own."""
    problem, x = model.problem, model.x
    if problem.ranks is None or not problem.ranks.any():
        return
    ranks = np.unique(problem.ranks, return_inverse=True)[1].tolist()  # 1, 2, 3, however far apart they were
    k, highest = model.flow("K", model.arcs), max(ranks)
    for i in model.customers:
        yield f"rank_{i}", total(k, model.leaving[i]) >= total(k, model.entering[i])
    for a in model.arcs:
        yield f"rank_least_{a}", k[a] >= ranks[a.tail] * x[a]
        yield f"rank_limit_{a}", k[a] <= (ranks[a.head] or highest) * x[a]


def _sum_up(
    model: FlowModel, name: str, letter: str, steps: np.ndarray, by_vehicle: Iterable[float | None]
) -> Constraints:
    """A limit on the sum of a figure that each arc has, whatever its load."""
    limits = model.by_vehicle(by_vehicle)
    if not (limited := np.isfinite(limits)).any():
        return
    limits = np.minimum(limits, steps.sum())
    unit = unit_for(limits[limited].max())
    step = model.by_arc(steps / unit)
    terms = {a: [step[a] * model.x[a]] for a in in_time(compress(model.arcs, limited), model.deadline)}
    yield from _tally(model, name, letter, terms, model.by_arc(limits / unit))


def _tally(
    model: FlowModel,
    name: str,
    letter: str,
    steps: Mapping[FlowArc, Sequence[LpAffineExpression]],
    limits: Mapping[FlowArc, float],
) -> Constraints:
    """The flow is at least the tally after an arc's step. An arc that reloads may have two, with a flow between."""
    at_head = model.flow(letter, steps)
    at_reload = model.flow(f"{letter}R", (a for a in steps if len(steps[a]) == 2))
    after_first = at_head | at_reload
    for i in model.customers:
        if leaving := [a for a in model.leaving[i] if a in steps]:
            before = lpSum(after_first[a] - steps[a][0] for a in leaving)
            yield f"{name}_{i}", before >= total(at_head, model.entering[i])
    for a in steps:
        yield f"{name}_least_{a}", after_first[a] >= steps[a][0]
        yield f"{name}_limit_{a}", at_head[a] <= limits[a] * model.x[a]
    for a in at_reload:
        yield f"{name}_reload_{a}", at_head[a] >= at_reload[a] + steps[a][1]
        yield f"{name}_reload_limit_{a}", at_reload[a] <= limits[a] * model.x[a]
