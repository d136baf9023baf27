"""The plan that a search thread edits, with the running totals that price any change in O(1).

Route r is driven by `instance.vehicles[r]`. Its nodes sit at positions 1 to size, between its start and its end.
"""

import math
import mmap
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from emvrp.heuristic import params
from emvrp.heuristic.state.instance import Instance, drivable_mean, typical_arc
from emvrp.heuristic.state.rng import new_stream
from emvrp.heuristic.state.segments import DurationSegment, LoadSegment
from emvrp.jit import inline


def _record(whole: tuple[str, ...], real: tuple[str, ...]) -> np.dtype:
    """A node is unsigned, which spares every look-up the test for an index from the end."""
    fields = [(name, "u4" if name == "node" else "i8") for name in whole]
    return np.dtype([*fields, *((name, "f8") for name in real)], align=True)


# `leg` is the next arc's length. The rest are totals from the depot up to this visit, and the `back_` totals sum
# the same loads over the opposite arcs.
PLAIN_VISIT = _record(("node",), ("leg", "load", "length", "moment", "service", "back_length", "back_moment"))
# All of the next arc: its length, and its entries in the vehicle's two tables.
RULED_VISIT = _record(("node",), ("leg", "base", "slope"))
# `cost` is `energy` plus penalties, and `violation` is the sum of the excesses, each in its own measure.
# `changed` and `tested` are readings of the clock, which ticks at each edit.
# Since the last commit, its first `head` and last `tail` nodes are untouched.
_ROUTE = ("size", "changed", "saved", "head", "tail")
PLAIN_ROUTE = _record(_ROUTE, ("energy", "cost", "violation"))
RULED_ROUTE = _record((*_ROUTE, "trips"), ("energy", "cost", "violation", "length", "service"))
PLACE = _record(("route", "position", "tested"), ())
# Routes from `top` on are empty, and each type with a vehicle to spare has an empty one below `top`.
# A route's energy is less the rewards that it earns, so a plan's energy starts from all of the `rewards`.
STATE = _record(("top", "clock", "edited", "looks"), ("cost_before", "violation_before", "rewards"))

# The limits that the search may break at a price. COUNT is for what has no size, such as an idle vehicle.
LOAD, LENGTH, TIME, COUNT = range(LIMITS := 4)
UNROUTED = -1


class Routes(NamedTuple):
    """Under rules, the arrays by route have a last row more, in which a candidate is laid out to learn its price."""

    visits: np.ndarray
    route: np.ndarray
    place: np.ndarray
    state: np.ndarray
    excess: np.ndarray  # by route and limit
    penalty: np.ndarray  # by limit
    violation_rate: np.ndarray  # by limit
    heads: np.ndarray  # the duration segment from the start to each visit
    tails: np.ndarray  # and from each visit to the end, counted from the end, so that an edit shifts none
    loads: np.ndarray  # under rules: by kind of load, the segments of a visit's trip up to it and from it
    edited: np.ndarray  # the routes changed since the last commit
    backup: np.ndarray  # their nodes as they were
    listed: np.ndarray  # the routes to try for the customer in hand
    seen: np.ndarray  # by route, the look at which it was last listed; UNROUTED has the last entry
    idle_seen: np.ndarray  # by vehicle type, the look at which an empty route was last tried
    stream: np.ndarray


def new_routes(instance: Instance, rng: np.random.Generator) -> Routes:
    rules, rows, width = instance.rules, len(instance.vehicles), instance.customers + 2
    if rules:
        rows += 1
        width += instance.customers * (rules.duties["trips"].max() > 1) + 1
    durations = (rows * instance.timed, width, len(DurationSegment._fields))
    state = np.zeros(1, STATE)
    state["rewards"] = instance.nodes["reward"].sum()
    return Routes(
        visits=sparse_zeros((rows, width), RULED_VISIT if rules else PLAIN_VISIT),
        route=np.zeros(rows, RULED_ROUTE if rules else PLAIN_ROUTE),
        place=np.zeros(len(instance.nodes), PLACE),
        state=state,
        excess=np.zeros((rows, LIMITS)),
        penalty=params.FIRST_PENALTY * penalty_units(instance),
        violation_rate=np.array(params.VIOLATION_WEIGHTS) / _typical_excess(instance),
        heads=sparse_zeros(durations),
        tails=sparse_zeros(durations),
        loads=sparse_zeros(
            (rows, width, rules.delivered.shape[1] if rules else 0, 2, len(LoadSegment._fields))
        ),
        edited=np.zeros(rows, np.int64),
        backup=sparse_zeros((rows, width), np.int32),
        listed=np.zeros(rows + 1, np.int64),
        seen=np.zeros(rows + 1, np.int64),
        idle_seen=np.zeros(instance.vehicles["type"].max() + 1, np.int64),
        stream=new_stream(rng),
    )


def _typical_excess(instance: Instance) -> np.ndarray:
    """By limit, about how far one customer too many takes a route past it."""
    reach, drive = (
        drivable_mean(instance, matrix, 0) or 1.0 for matrix in (instance.distance, instance.duration)
    )
    demand = instance.nodes["demand"][1 : instance.customers + 1].mean() or 1.0
    return np.array([demand, params.TYPICAL_DETOUR * reach, params.TYPICAL_DETOUR * drive, 0.5])


def penalty_units(instance: Instance) -> np.ndarray:
    """By limit, the price at which a typical excess costs as much as a trip for one customer, or as that one earns."""
    reach, (_, weight) = drivable_mean(instance, instance.distance, 0) or 1.0, typical_arc(instance)
    reward = instance.nodes["reward"][1 : instance.customers + 1].mean()
    return max(2 * reach * weight + instance.vehicles["fixed"].max(), reward) / _typical_excess(instance)


def sparse_zeros(shape: tuple[int, ...], dtype: DTypeLike = np.float64) -> np.ndarray:
    """Zeros that take memory only where written. NumPy's come in huge pages, and most of each row is never used."""
    size = math.prod(shape)
    pages = mmap.mmap(-1, max(size * np.dtype(dtype).itemsize, 1), access=mmap.ACCESS_COPY)
    return np.frombuffer(pages, dtype, size).reshape(shape)


@inline
def is_customer(instance: Instance, node: int) -> bool:
    return 0 < node <= instance.customers


@inline
def is_first_idle(instance: Instance, routes: Routes, r: int) -> bool:
    """Whether idle vehicle r is the first of its type in this look at the routes. One is as good as another."""
    kind, look = instance.vehicles[r].type, routes.state[0].looks
    first, routes.idle_seen[kind] = routes.idle_seen[kind] != look, look
    return first


@inline
def reprice(routes: Routes, r: int) -> None:
    cost, violation = routes.route[r].energy, 0.0
    for limit in range(LIMITS):
        cost += routes.penalty[limit] * routes.excess[r, limit]
        violation += routes.violation_rate[limit] * routes.excess[r, limit]
    routes.route[r].cost, routes.route[r].violation = cost, violation


@inline
def total_cost(routes: Routes) -> float:
    cost = routes.state[0].rewards
    for r in range(routes.state[0].top):
        cost += routes.route[r].cost
    return cost


@inline
def total_violation(routes: Routes) -> float:
    """It is 0 for a feasible plan."""
    violation = 0.0
    for r in range(routes.state[0].top):
        violation += routes.route[r].violation
    return violation
