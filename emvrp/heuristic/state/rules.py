"""The arrays that an instance has only if its problem has rules."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from emvrp.heuristic.state.limits import latest_time, search_limit
from emvrp.model import Problem
from emvrp.model.fleet import fuel_rate
from emvrp.model.network import Network
from emvrp.model.rules import rules_of

# A vehicle pays `empty` × its `base` table plus `per_load` × load × its `slope` table, and likewise for its use.
# Its `length` and `time` tables are those of its roads, and its `pace` multiplies the times.
_TABLES = ("length", "time", "base", "slope", "use_base", "use_slope")
_AMOUNTS = ("reload_time", "earliest", "last_start", "latest", "max_distance", "max_stops", "max_use")
DUTY = np.dtype(
    [
        *((name, "i8") for name in ("start", "end", "trips", *_TABLES)),
        *((name, "f8") for name in (*_AMOUNTS, "use_empty", "use_per_load", "pace")),
    ]
)

Matrices = tuple[np.ndarray, np.ndarray]  # distances and travel times, which may be one array

_TRIPS_PER_PRIORITY = 20  # the least step in priority is worth this many of the dearest trips
_FINEST_PRIORITY = 1e-4  # as a share of the lowest
_DEPOTS_MEASURED = 10  # enough to tell what a trip costs, where every driver has a home
_SLIGHT = 1e-3  # stands in for a rate of 0, which could not weigh a table


class Rules(NamedTuple):
    duties: np.ndarray  # one for each of the instance's vehicles
    tables: np.ndarray  # of arcs: distances, times, and level distances that cost what hills and ferries do
    inbound: np.ndarray  # their transposes
    delivered: np.ndarray  # by node and kind of load, all scaled to be as large as weights
    collected: np.ndarray
    capacities: np.ndarray  # by vehicle type and kind of load
    allowed: np.ndarray  # by vehicle type and node: whether it may serve there, or reload
    barred: np.ndarray  # the arcs that no route may drive
    releases: np.ndarray
    ranks: np.ndarray
    any_barred: bool
    any_release: bool
    any_rank: bool


def build_rules(
    problem: Problem,
    numbers: np.ndarray,
    vehicles: np.ndarray,
    matrices: dict[Network, Matrices],
    least: Matrices,
) -> Rules:
    """The rules' arrays. It also edits node 0 of all the matrices, and the rates of vehicles on hills."""
    depots = {
        number: node for node, number in enumerate(numbers.tolist()) if node and number < problem.depots
    }
    barred = _barred_arcs(problem, numbers)
    for matrix in chain(least, *matrices.values()):
        matrix[:, 0] = 0
        # No route drives from node 0, so its row can say how far each node is from a depot.
        matrix[0] = matrix[list(depots.values())].min(axis=0)
    tables, duties = _Tables(problem, numbers, matrices), np.zeros(len(vehicles), DUTY)
    allowed, hilly = problem.may_serve[:, numbers], "hills" in rules_of(problem)
    for k in np.unique(vehicles["type"]).tolist():
        own = vehicles["type"] == k
        duties[own] = _duty(problem, k, depots)
        allowed[k, list(depots.values())] = [depot in problem.duties[k].reloads for depot in depots]
        tables.add_roads(k, own, duties)
        if hilly:
            tables.add_hills(k, own, vehicles, duties)
    stacked = np.array(tables.all)
    limited = np.flatnonzero(np.isfinite(problem.capacities).any(axis=1))
    delivered, collected = (
        problem.delivered[np.ix_(limited, numbers)],
        problem.collected[np.ix_(limited, numbers)],
    )
    totals = np.maximum(delivered, collected).sum(axis=1)
    scales = (totals[0] or 1) / np.where(totals > 0, totals, totals[0] or 1)
    releases, ranks = (
        np.zeros(len(numbers)) if x is None else x[numbers] for x in (problem.releases, problem.ranks)
    )
    return Rules(
        duties=duties,
        tables=stacked,
        inbound=np.ascontiguousarray(stacked.transpose(0, 2, 1)),
        delivered=np.ascontiguousarray(delivered.T * scales),
        collected=np.ascontiguousarray(collected.T * scales),
        capacities=np.ascontiguousarray(problem.capacities[limited].T * scales * search_limit(1)),
        allowed=np.ascontiguousarray(allowed),
        barred=barred,
        releases=releases,
        ranks=ranks,
        any_barred=bool(barred.any()),
        any_release=bool(releases.any()),
        any_rank=bool(ranks.any()),
    )


def rewards_of(problem: Problem) -> np.ndarray:
    """What the search gains by serving each node: its prize or, in a partial plan, its priority's worth."""
    prizes = 0.0 if problem.prizes is None else np.where(problem.optional, problem.prizes, 0)
    return prizes + priority_worth(problem) * problem.stakes


def priority_worth(problem: Problem) -> float:
    """The energy that a unit of priority counts for: so much, that no saving makes up for serving less."""
    priorities = np.unique(problem.stakes[problem.stakes > 0])
    if not (problem.partial and len(priorities)):
        return 0.0
    depots = np.unique([duty.start for duty in problem.duties])[:_DEPOTS_MEASURED, None]
    reach = drive = 0.0
    for network in problem.networks:
        ways, drives = (
            np.append(measure(depots, problem.nodes), measure(problem.nodes, depots))
            for measure in (network.distance, network.travel_time)
        )
        drivable = ways <= search_limit(problem.length_limit)
        reach, drive = max(reach, ways[drivable].max()), max(drive, drives[drivable].max())
    day = 2 * drive * problem.paces.max() + problem.service_times.max()
    day += 0.0 if problem.windows is None else np.ptp(problem.windows[:, 0])
    weight = problem.delivered[0].sum() + problem.collected[0].sum()
    trip = max(
        rate.fixed
        + 2 * reach * (rate.empty + rate.per_load * min(vehicle.capacity, weight))
        + duty.wage * day
        for vehicle, rate, duty in zip(problem.fleet, problem.rates, problem.duties, strict=True)
    )
    forgone = 0.0 if problem.prizes is None else problem.prizes[problem.optional].sum()
    step = max(np.diff(priorities, prepend=0).min(), _FINEST_PRIORITY * priorities[0])
    return float(_TRIPS_PER_PRIORITY * (trip or 1) + forgone) / step


def _duty(problem: Problem, k: int, depots: dict[int, int]) -> np.ndarray:
    vehicle, duty, record = problem.fleet[k], problem.duties[k], np.zeros((), DUTY)
    record["start"], record["end"] = depots[duty.start], 0 if duty.end is None else depots[duty.end]
    record["trips"], record["reload_time"] = duty.trips, vehicle.reload_time
    record["earliest"], record["pace"] = duty.earliest, problem.paces[k]
    record["last_start"], record["latest"] = latest_time([duty.last_start, duty.latest])
    for name in ("max_distance", "max_stops", "max_use"):
        record[name] = search_limit(getattr(vehicle, name))
    if burn := fuel_rate(vehicle):
        record["use_empty"], record["use_per_load"] = burn.empty, burn.per_load
    return record


def _barred_arcs(problem: Problem, numbers: np.ndarray) -> np.ndarray:
    barred = np.zeros((len(numbers), len(numbers)), bool)
    if problem.backhauls:
        depots, collects = numbers < problem.depots, problem.collected[:, numbers].any(axis=0)
        barred[np.ix_(depots, collects)] = barred[np.ix_(collects, ~depots & ~collects)] = True
    return barred


class _Tables:
    """Vehicles share the tables that are the same for them."""

    def __init__(self, problem: Problem, numbers: np.ndarray, matrices: dict[Network, Matrices]) -> None:
        self.problem, self.arcs = problem, (numbers[:, None], numbers)
        self.all: list[np.ndarray] = []
        self._places: dict[bytes, int] = {}
        self._roads = {network: self._of_roads(network, *pair) for network, pair in matrices.items()}

    def add_roads(self, k: int, own: np.ndarray, duties: np.ndarray) -> None:
        """Give the vehicles of type k, which `own` marks, the tables of their roads as if these were level."""
        length, time, driven = self._roads[self.problem.network_of(k)]
        charged = length if self.problem.objective == "distance" else driven
        for name, place in zip(_TABLES, (length, time, charged, charged, driven, driven), strict=True):
            duties[name][own] = place

    def add_hills(self, k: int, own: np.ndarray, vehicles: np.ndarray, duties: np.ndarray) -> None:
        """Replace those that the hills change."""
        problem, capacity = self.problem, self.problem.fleet[k].capacity
        meters = [(problem.arc_cost, vehicles, "")]
        if problem.fleet[k].max_use is not None:
            meters.append((problem.arc_use, duties, "use_"))
        for chord, rates, prefix in meters:
            base, slope = chord(k, *self.arcs)
            empty = rates[f"{prefix}empty"][own][0] or _SLIGHT
            per_load = rates[f"{prefix}per_load"][own][0] or _SLIGHT * empty / capacity
            rates[f"{prefix}empty"][own], rates[f"{prefix}per_load"][own] = empty, per_load
            duties[f"{prefix}base"][own] = self._place(base / empty)
            duties[f"{prefix}slope"][own] = self._place(slope / per_load)

    def _of_roads(self, network: Network, distance: np.ndarray, duration: np.ndarray) -> tuple[int, int, int]:
        length = self._place(distance)
        time = length if duration is distance else self._place(duration)
        driven = length if network.ferries is None else self._place(network.driven_distance(*self.arcs))
        return length, time, driven

    def _place(self, table: np.ndarray) -> int:
        table[:, 0] = 0
        place = self._places.setdefault(table.tobytes(), len(self.all))
        if place == len(self.all):
            self.all.append(table)
        return place
