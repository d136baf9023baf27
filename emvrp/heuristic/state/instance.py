"""A problem, or a part of one, as the dense arrays that kernels read.

Its customers are the nodes from 1 up. In a plain problem, node 0 is the depot. Under rules the depots follow the
customers, and node 0 is where an open route ends: it is no distance from anywhere.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numba
import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.state.limits import latest_time, search_limit
from emvrp.heuristic.state.rules import Matrices, Rules, build_rules, rewards_of
from emvrp.jit import Function, by_type, inline
from emvrp.limits import MAX_MAGNITUDE
from emvrp.model import Problem, Tour, Tours
from emvrp.model.network import Network
from emvrp.model.rules import rules_of

# A route earns a node's `reward` by serving it. Only an `optional` node has one, and may be left out.
NODE = np.dtype(
    [*((name, "f8") for name in ("demand", "service", "opens", "closes", "reward")), ("optional", "i8")]
)
VEHICLE = np.dtype(
    [
        ("type", "i8"),
        *((name, "f8") for name in ("capacity", "empty", "per_load", "fixed", "max_shift", "wage")),
    ]
)

_MOST_VEHICLES = 6000
_ROUNDING = 1e-14  # as a share of the latest time


class Instance(NamedTuple):
    distance: np.ndarray  # where vehicles have their own roads, the least of them; and so is the duration
    inbound: np.ndarray  # the transpose, so that the arcs into a node lie side by side
    duration: np.ndarray
    inbound_duration: np.ndarray
    neighbours: np.ndarray  # for each customer, the closest others in order
    nodes: np.ndarray
    numbers: np.ndarray  # each node's number in the problem
    vehicles: np.ndarray  # one per route that may be driven, the types taking turns
    customers: int
    types: int
    max_length: float
    use_all_vehicles: bool
    timed: bool
    optional: bool  # whether any node is
    reversible: bool  # a route is as long and as feasible backwards, so it is priced its cheaper way
    rules: Rules  # None in a plain problem, for which kernels are compiled apart


def either(plain: Function, ruled: Function) -> Function:
    """One helper for plain instances and another for those with rules, under one name."""
    place = Instance._fields.index("rules")
    return by_type(lambda instance: plain if instance[place] == numba.none else ruled)


@inline
def _no(instance: Instance) -> bool:
    return False


@inline
def _yes(instance: Instance) -> bool:
    return True


has_rules = either(_no, _yes)


def build_instance(
    problem: Problem, customers: np.ndarray | None = None, counts: Sequence[int] | None = None
) -> Instance:
    """The instance of these customers and this many vehicles of each type; by default, all.

    A plain problem must be a pickup.
    """
    customers = problem.nodes[problem.depots :] if customers is None else customers
    vehicles = _vehicles(problem, problem.counts if counts is None else counts, len(customers))
    ruled = bool(rules_of(problem))
    numbers = np.concatenate([[0], customers, _depots(problem, vehicles) if ruled else []]).astype(np.int64)
    matrices = _matrices(problem, numbers, vehicles)
    distance, duration = (reduce(np.minimum, each) for each in zip(*matrices.values(), strict=True))
    from_coordinates = all(network.arc_lengths is None for network in matrices)
    symmetric = from_coordinates or np.array_equal(distance, distance.T)
    inner = slice(len(customers) + 1)
    apart = distance[inner, inner] if symmetric else np.minimum(distance, distance.T)[inner, inner]
    nodes = _nodes(problem, numbers)
    if problem.windows is not None:
        apart = _apart_in_time(distance[inner, inner], duration[inner, inner], nodes[inner])
    neighbours = nearest(apart, params.NEIGHBOURS)
    rules = build_rules(problem, numbers, vehicles, matrices, (distance, duration)) if ruled else None
    # Under rules, the arcs into a node are read from the vehicle's own tables.
    inbound = distance if symmetric or ruled else distance.T.copy()
    return Instance(
        distance=distance,
        inbound=inbound,
        duration=duration,
        inbound_duration=inbound if duration is distance or ruled else duration.T.copy(),
        neighbours=neighbours,
        nodes=nodes,
        numbers=numbers,
        vehicles=vehicles,
        customers=len(customers),
        types=len(np.unique(vehicles["type"])),
        max_length=search_limit(problem.length_limit),
        use_all_vehicles=bool(problem.use_all_vehicles),
        timed=problem.timed,
        optional=bool(nodes["optional"].any()),
        reversible=symmetric and not problem.timed and not ruled,
        rules=rules,  # type: ignore[arg-type]
    )


def to_instance(instance: Instance, tours: Tours) -> Tours:
    """A problem's tours in the instance's numbers, less any reload at a depot that none of its vehicles uses."""
    local = {number: node for node, number in enumerate(instance.numbers.tolist()) if node}
    return tuple(Tour(tuple(local[n] for n in tour.nodes if n in local), tour.vehicle) for tour in tours)


def to_problem(instance: Instance, tours: Tours) -> Tours:
    return tuple(tour.renumbered(instance.numbers) for tour in tours)


def nearest(distance: np.ndarray, count: int) -> np.ndarray:
    """For each node, up to `count` other customers, the closest first."""
    apart = distance[:, 1:].copy()
    np.fill_diagonal(apart[1:], np.inf)
    count = min(count, len(distance) - 2)
    closest = np.argpartition(apart, count, axis=1)[:, :count]
    order = np.argsort(np.take_along_axis(apart, closest, axis=1), axis=1, kind="stable")
    return np.ascontiguousarray(np.take_along_axis(closest, order, axis=1) + 1, dtype=np.uint32)


def typical_arc(instance: Instance) -> tuple[float, float]:
    """The length of an arc between close customers, and what a half-full vehicle pays per unit of it.

    Temperatures and penalties are multiples of these, so no parameter depends on the problem's units.
    """
    arcs = np.arange(1, instance.customers + 1)[:, None], instance.neighbours[1:, : params.TYPICAL_NEIGHBOURS]
    length = (
        drivable_mean(instance, instance.distance, arcs)
        or drivable_mean(instance, instance.distance, ...)
        or 1.0
    )
    vehicles = instance.vehicles
    load = np.minimum(vehicles["capacity"], instance.nodes["demand"].sum()) / 2
    weight = np.mean(vehicles["empty"] + vehicles["per_load"] * load)
    weight += vehicles["wage"].mean() * drivable_mean(instance, instance.duration, arcs) / length
    return float(length), float(weight) or 1.0


def drivable_mean(instance: Instance, matrix: np.ndarray, arcs: Any) -> float:
    """The matrix's mean over these arcs, or 0. It leaves out those that no route is long enough for."""
    values = matrix[arcs][instance.distance[arcs] <= instance.max_length]
    return float(values.mean()) if values.size else 0.0


def _matrices(problem: Problem, numbers: np.ndarray, vehicles: np.ndarray) -> dict[Network, Matrices]:
    """For each network that these vehicles drive."""
    arcs, matrices = (numbers[:, None], numbers), {}
    for network in dict.fromkeys(map(problem.network_of, np.unique(vehicles["type"]).tolist())):
        distance = network.distance(*arcs)
        differs = problem.timed and (network.durations is not None or problem.speed != 1)
        matrices[network] = distance, network.travel_time(*arcs) if differs else distance
    return matrices


def _apart_in_time(distance: np.ndarray, duration: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """Distances plus some of the unavoidable waiting and lateness, the better way round (Vidal et al. 2013)."""
    speed = distance[0].sum() / (duration[0].sum() or 1)
    gap = duration + nodes["service"][:, None]
    wait = np.maximum(nodes["opens"] - nodes["closes"][:, None] - gap, 0)
    warp = np.maximum(nodes["opens"][:, None] + gap - nodes["closes"], 0)
    apart = distance + speed * (params.WAIT_WEIGHT * wait + warp)
    return np.minimum(apart, apart.T)


def _depots(problem: Problem, vehicles: np.ndarray) -> list[int]:
    """Those that these vehicles use, since a fleet may have thousands of homes."""
    duties = [problem.duties[k] for k in np.unique(vehicles["type"])]
    return sorted(
        {depot for duty in duties for depot in (duty.start, duty.end, *duty.reloads) if depot is not None}
    )


def _nodes(problem: Problem, numbers: np.ndarray) -> np.ndarray:
    nodes = np.zeros(len(numbers), NODE)
    nodes["demand"] = np.maximum(problem.delivered[0, numbers], problem.collected[0, numbers])
    nodes["service"], nodes["closes"] = problem.service_times[numbers], MAX_MAGNITUDE
    if problem.windows is not None:
        nodes["opens"], nodes["closes"] = (
            problem.windows[numbers, 0],
            latest_time(problem.windows[numbers, 1]),
        )
        # Where the clock runs backwards, an early time carries the rounding error of a late one.
        nodes["closes"] += _ROUNDING * problem.windows[np.isfinite(problem.windows)].max()
    if problem.partial or problem.prizes is not None:
        nodes["reward"] = rewards_of(problem)[numbers]
        nodes["optional"] = problem.optional[numbers] | (problem.partial & (numbers >= problem.depots))
    return nodes


def _vehicles(problem: Problem, counts: Sequence[int], customers: int) -> np.ndarray:
    types = np.flatnonzero(counts)
    kinds = np.array(
        [
            (
                k,
                search_limit(problem.fleet[k].capacity),
                *problem.rates[k],
                search_limit(problem.fleet[k].max_shift),
                problem.duties[k].wage,
            )
            for k in types.tolist()
        ],
        VEHICLE,
    )
    usable = np.minimum(np.array(counts)[types], customers)
    # Each vehicle takes memory, and of many unlimited types only a few of each can be in use.
    turns = np.arange(math.ceil(usable.max() * min(_MOST_VEHICLES / usable.sum(), 1)))
    return kinds[np.nonzero(turns[:, None] < usable)[1]]
