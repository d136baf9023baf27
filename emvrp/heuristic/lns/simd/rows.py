"""The routes in single precision. A step edits candidate rows, so one that fails has nothing to undo.

Row 2r is a copy of route r, and row 2r + 1 its candidate. A row has its customers from position 0, and then zeros
for the depot to the end of that block of lanes. Each position also describes the arc that leads to it.
"""

from typing import Any, NamedTuple

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.lns.simd.lanes import (
    WIDTH,
    Lanes,
    first_true,
    gather,
    lane,
    lane_numbers,
    read,
    running_sum,
    shifted,
    spread,
    where,
    write,
)
from emvrp.heuristic.state.edits import edit, refresh
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.routes import LOAD, Routes, sparse_zeros
from emvrp.jit import helper, inline, unsigned

ZERO: Any = np.float32(0)  # a plain 0.0 would turn sums into double precision
NEVER: Any = np.float32(np.inf)
MOST_WAITING = 2 * WIDTH
BLINKS = 2048

# Of each arc in a block: its length, the load on it, and the length from the depot to its end.
_BLOCK = np.dtype([(name, "f4", WIDTH) for name in ("leg", "load", "length")])
# `changed` is that of the route when it was copied.
_TOTALS = np.dtype(
    [("size", "i8"), ("changed", "i8"), *((name, "f4") for name in ("load", "length", "moment", "energy"))]
)
# `change` is what the candidates add to the plan's cost, and `clock` is the routes' at the last copy.
# `per_energy` is the distance that a unit of energy buys at a typical load.
_RATES = ("capacity", "empty", "per_load", "fixed")
_STATE = np.dtype(
    [
        ("candidates", "i8"),
        ("clock", "i8"),
        *((name, "f4") for name in ("change", "penalty", "per_energy", *_RATES)),
    ]
)
_ROUNDING = 1e-6  # a load may seem this much too large, and the routes themselves will tell


class Pair(NamedTuple):
    """Two routes laid out flat, by side and cut. Cut c lies between nodes c and c + 1, and node 0 is the depot."""

    nodes: np.ndarray
    legs: np.ndarray
    loads: np.ndarray


class SimdRoutes(NamedTuple):
    distance: np.ndarray
    demand: np.ndarray
    least: np.ndarray  # by customer, the least that serving it can add
    ranks: np.ndarray  # each customer's place with the heaviest first, and with the farthest first
    blinks: np.ndarray  # zeros, with an infinity here and there
    nodes: np.ndarray  # by row and position
    blocks: np.ndarray  # by block and row
    totals: np.ndarray  # by row
    row: np.ndarray  # by route, the one in use
    untouched_load: np.ndarray  # by route: its load or, while it has a candidate, infinity
    home: np.ndarray  # by customer, its route, candidates aside
    edited: np.ndarray  # the routes that have candidates
    waiting: np.ndarray  # the removed customers
    queue: np.ndarray  # and the same in the order of their return
    pair: Pair
    state: np.ndarray


class Arcs(NamedTuple):
    leg: Lanes
    load: Lanes
    length: Lanes


def new_simd_routes(instance: Instance, rng: np.random.Generator) -> SimdRoutes:
    routes, blocks = len(instance.vehicles), instance.customers // WIDTH + 1
    demand, reach, state = instance.nodes["demand"], instance.distance[0], np.zeros(1, _STATE)
    for name in _RATES:
        state[name] = instance.vehicles[name][0]
    state["capacity"] *= 1 + _ROUNDING
    typical_load = params.TYPICAL_LOAD * min(state["capacity"][0], demand.sum())
    state["per_energy"] = 1 / (state["empty"][0] + typical_load * state["per_load"][0] or 1)
    orders = [np.lexsort((rng.random(len(key)), -key)) for key in (demand, reach)]
    return SimdRoutes(
        distance=instance.distance.astype(np.float32),
        demand=demand.astype(np.float32),
        least=(state["per_load"] * demand * reach).astype(np.float32),
        ranks=np.argsort(orders).astype(np.int32),
        blinks=np.where(rng.random(BLINKS + WIDTH) < params.BLINK_RATE, np.inf, 0).astype(np.float32),
        nodes=sparse_zeros((2 * routes, (blocks + 1) * WIDTH), np.int32),
        blocks=sparse_zeros((blocks, 2 * routes), _BLOCK),
        totals=np.zeros(2 * routes, _TOTALS),
        row=2 * np.arange(routes),
        untouched_load=np.zeros(routes, np.float32),
        home=np.zeros(len(demand), np.uint32),
        edited=np.zeros(routes + 1, np.uint32),
        waiting=np.zeros(MOST_WAITING, np.int32),
        queue=np.zeros(MOST_WAITING, np.uint32),
        pair=Pair(
            *(np.zeros((2, (blocks + 1) * WIDTH), kind) for kind in (np.uint32, np.float32, np.float32))
        ),
        state=state,
    )


@inline
def get_arcs(simd: SimdRoutes, row: int, first: int) -> Arcs:
    block = simd.blocks[unsigned(first) // WIDTH, row]
    return Arcs(read(block.leg, 0), read(block.load, 0), read(block.length, 0))


@inline
def _set_arcs(simd: SimdRoutes, row: int, first: int, arcs: Arcs) -> None:
    block = simd.blocks[unsigned(first) // WIDTH, row]
    write(block.leg, 0, arcs.leg)
    write(block.load, 0, arcs.load)
    write(block.length, 0, arcs.length)


@inline
def overload_penalty(simd: SimdRoutes, load: float) -> float:
    return simd.state[0].penalty * max(load - simd.state[0].capacity, ZERO)


@inline
def cost_of(simd: SimdRoutes, row: int) -> float:
    totals = simd.totals[row]
    return totals.energy + overload_penalty(simd, totals.load)


@inline
def _set_totals(simd: SimdRoutes, row: int, size: int, load: float, length: float, moment: float) -> None:
    state, totals = simd.state[0], simd.totals[row]
    totals.size, totals.load, totals.length, totals.moment = size, load, length, moment
    cheaper_way = min(moment, load * length - moment)
    totals.energy = state.fixed + state.empty * length + state.per_load * cheaper_way if size else ZERO


@inline
def _tally(simd: SimdRoutes, row: int, size: int) -> None:
    """Work out the rest of a row from its nodes."""
    before, moments, load, length = spread(0), spread(ZERO), ZERO, ZERO
    for first in range(0, size + 1, WIDTH):
        nodes = read(simd.nodes[row], first)
        legs = gather(simd.distance, shifted(before, nodes) * len(simd.demand) + nodes)
        demands = gather(simd.demand, nodes)
        loads, lengths = running_sum(demands) + load, running_sum(legs) + length
        _set_arcs(simd, row, first, Arcs(legs, loads - demands, lengths))
        moments = moments + legs * (loads - demands)
        before, load, length = nodes, lane(loads, WIDTH - 1), lane(lengths, WIDTH - 1)
    _set_totals(simd, row, size, load, length, lane(running_sum(moments), WIDTH - 1))


@inline
def close_row(simd: SimdRoutes, row: int, size: int) -> None:
    write(simd.nodes[row], size, spread(0))


@inline
def begin_candidate(simd: SimdRoutes, r: int) -> int:
    """Call before writing row 2r + 1. Returns the row that held the route until now."""
    state, old = simd.state[0], unsigned(simd.row[r])
    simd.edited[unsigned(state.candidates)], simd.row[r] = r, 2 * r + 1
    simd.untouched_load[r] = np.inf
    state.candidates += old == 2 * r
    state.change -= cost_of(simd, old)
    return old


@inline
def end_candidate(simd: SimdRoutes, r: int, size: int) -> None:
    """Call once its nodes are written."""
    _tally(simd, 2 * r + 1, size)
    simd.state[0].change += cost_of(simd, 2 * r + 1)


@inline
def cut(simd: SimdRoutes, r: int, start: int, gap: int, spared: int, length: int, count: int) -> None:
    """Add `length` customers from `start` on to the `count` that wait, but spare some from position `gap` on."""
    source = begin_candidate(simd, r)
    old, size = simd.nodes[source], simd.totals[source].size - length
    taken = where(lane_numbers() < gap - start, read(old, start), read(old, start + spared))
    write(simd.waiting, count, taken)
    for first in range(0, size + 1, WIDTH):
        at = lane_numbers() + first
        moved = where(at < start + spared, read(old, first + gap - start), read(old, first + length))
        write(simd.nodes[2 * r + 1], first, where(at < size, where(at < start, read(old, first), moved), 0))
    end_candidate(simd, r, size)


@inline
def insert(simd: SimdRoutes, r: int, position: int, customer: int) -> None:
    source, row = begin_candidate(simd, r), 2 * r + 1
    old, totals, demand = simd.nodes[source], simd.totals[source], simd.demand[customer]
    block, k, size = simd.blocks[position // WIDTH, source], position % WIDTH, totals.size + 1
    into = simd.distance[customer, unsigned(old[unsigned(max(position - 1, 0))] * (position > 0))]
    onward = simd.distance[customer, unsigned(old[position])]
    detour, reached = into + onward - block.leg[k], block.length[k]
    moment = totals.moment + detour * block.load[k] + demand * (onward + totals.length - reached)
    nodes_before, before = spread(0), Arcs(spread(ZERO), spread(ZERO), spread(ZERO))
    for first in range(0, size + 1, WIDTH):
        past = lane_numbers() + (first - position)
        nodes, arcs = read(old, first), get_arcs(simd, source, first)
        moved = where(past < size - position, shifted(nodes_before, nodes), 0)
        write(simd.nodes[row], first, _spliced(past, nodes, customer, moved))
        legs = _spliced(past, arcs.leg, into, where(past == 1, onward, shifted(before.leg, arcs.leg)))
        loads = where(past < 1, arcs.load, shifted(before.load, arcs.load) + demand)
        lengths = _spliced(
            past, arcs.length, reached - onward + detour, shifted(before.length, arcs.length) + detour
        )
        _set_arcs(simd, row, first, Arcs(legs, loads, lengths))
        nodes_before, before = nodes, arcs
    _set_totals(simd, row, size, totals.load + demand, totals.length + detour, moment)
    simd.state[0].change += cost_of(simd, row)


@inline
def _spliced(past: Lanes, earlier: Lanes, new: float, later: Lanes) -> Lanes:
    return where(past < 0, earlier, where(past == 0, new, later))


@inline
def catch_up(simd: SimdRoutes, routes: Routes) -> None:
    """Copy the routes that have changed."""
    state = simd.state[0]
    state.penalty = routes.penalty[LOAD]
    if state.clock != routes.state[0].clock:
        state.clock = routes.state[0].clock
        for r in range(routes.state[0].top):
            if simd.totals[2 * r].changed != routes.route[r].changed:
                _copy_in(simd, routes, r)


@helper
def _copy_in(simd: SimdRoutes, routes: Routes, r: int) -> None:
    r = unsigned(r)
    size, simd.totals[2 * r].changed = routes.route[r].size, routes.route[r].changed
    for position in range(size):
        node = routes.visits[r, position + 1].node
        simd.nodes[2 * r, position], simd.home[node] = node, r
    close_row(simd, 2 * r, size)
    _tally(simd, 2 * r, size)
    simd.untouched_load[r] = simd.totals[2 * r].load


@inline
def copy_out(simd: SimdRoutes, instance: Instance, routes: Routes) -> None:
    """Edit each route that differs from its candidate."""
    for index in range(simd.state[0].candidates):
        r = simd.edited[index]
        nodes, size = simd.nodes[2 * r + 1], simd.totals[2 * r + 1].size
        for first in range(0, size + 1, WIDTH):
            alike = first_true(read(nodes, first) != read(simd.nodes[2 * r], first))
            if alike < WIDTH:
                edit(routes, r)
                routes.route[r].size = size
                for position in range(first + alike, size):
                    routes.visits[r, position + 1].node = nodes[position]
                refresh(instance, routes, r, first + alike, 0)
                break


@inline
def discard(simd: SimdRoutes) -> None:
    state = simd.state[0]
    for index in range(state.candidates):
        r = simd.edited[index]
        simd.row[r], simd.untouched_load[r] = 2 * r, simd.totals[2 * r].load
    state.candidates, state.change = 0, 0
