"""Greedy reinsertion into the copy, by the rules of `lns/recreate.py`."""

from typing import NamedTuple

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.lns.recreate import first_idle, looks_wide
from emvrp.heuristic.lns.simd.lanes import (
    WIDTH,
    Lanes,
    count_true,
    first_true,
    gather,
    lane,
    lane_numbers,
    lowest,
    minimum,
    read,
    shifted,
    spread,
    where,
)
from emvrp.heuristic.lns.simd.rows import (
    BLINKS,
    NEVER,
    ZERO,
    SimdRoutes,
    cost_of,
    get_arcs,
    insert,
    overload_penalty,
)
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.rng import below, uniform
from emvrp.heuristic.state.routes import Routes
from emvrp.jit import inline, unsigned

_LAST = 2**31 - 1
_BLINK_STRIDE = 531  # odd and large, so that each customer overlooks other insertions
_POSITIONS = 2**16  # an insertion is its route times this, plus its position


class Insertions(NamedTuple):
    """The cheapest insertion that each lane has seen."""

    change: Lanes
    insertion: Lanes


@inline
def reinsert(simd: SimdRoutes, instance: Instance, routes: Routes, count: int, allowance: float) -> bool:
    """Route the waiting customers. Give up once the candidates must cost more than `allowance`."""
    unavoidable, wide = _sort(simd, routes.stream, count), looks_wide(instance, routes.stream)
    blink = below(routes.stream, BLINKS)
    for index in range(count):
        customer = simd.queue[index]
        unavoidable -= simd.least[customer]
        ceiling = np.float32(allowance) - simd.state[0].change - unavoidable
        blink += _BLINK_STRIDE
        # Candidates go first: they have room, and their prices rule out most other routes unseen.
        listed = _list_candidates(simd, routes, customer, ceiling)
        best = _scan(simd, routes.listed, listed, customer, Insertions(spread(ceiling), spread(0)), blink)
        change = lowest(best.change)
        listed = _list_others(simd, instance, routes, customer, change, wide)
        if listed:
            best = _scan(simd, routes.listed, listed, customer, best, blink)
            change = lowest(best.change)
        if not change < ceiling:
            return False
        insertion = unsigned(lane(best.insertion, first_true(best.change == change)))
        insert(simd, insertion // _POSITIONS, insertion % _POSITIONS, customer)
    return True


@inline
def _sort(simd: SimdRoutes, stream: np.ndarray, count: int) -> float:
    """Queue the waiting customers, and return the least that they can add. Their keys all differ."""
    rule, unavoidable = uniform(stream), ZERO
    low, high = read(simd.waiting, 0), read(simd.waiting, WIDTH)
    if rule < params.RANDOM_ORDER_SHARE:
        odd = 2 * below(stream, 2**31) + 1  # so that it shuffles the 32-bit integers
        low, high = low * odd, high * odd
    else:
        ranks = simd.ranks[unsigned(rule >= params.RANDOM_ORDER_SHARE + params.HEAVIEST_FIRST_SHARE)]
        low, high = gather(ranks, low), gather(ranks, high)
    low, high = where(lane_numbers() < count, low, _LAST), where(lane_numbers() < count - WIDTH, high, _LAST)
    for index in range(count):
        customer, key = unsigned(simd.waiting[index]), lane(low if index < WIDTH else high, index % WIDTH)
        simd.queue[count_true(low < key) + count_true(high < key)] = customer
        unavoidable += simd.least[customer]
    return unavoidable


@inline
def _fullest(simd: SimdRoutes, customer: int, ceiling: float) -> float:
    """The load from which a route's penalty alone would make the customer cost `ceiling`."""
    state, demand, slack = simd.state[0], simd.demand[customer], ceiling - simd.least[customer]
    return NEVER if state.penalty * demand < slack else state.capacity - demand + slack / state.penalty


@inline
def _list_candidates(simd: SimdRoutes, routes: Routes, customer: int, ceiling: float) -> int:
    count, fullest = 0, _fullest(simd, customer, ceiling)
    for index in range(simd.state[0].candidates):
        routes.listed[unsigned(count)] = row = 2 * simd.edited[index] + 1
        count += simd.totals[row].load < fullest
    return count


@inline
def _list_others(
    simd: SimdRoutes, instance: Instance, routes: Routes, customer: int, ceiling: float, wide: bool
) -> int:
    """The rows of the routes nearby and of an idle one or, if `wide`, of all."""
    count, fullest = 0, _fullest(simd, customer, ceiling)
    routes.state[0].looks += 1
    if wide:
        for r in range(routes.state[0].top):
            count = _list(simd, routes, r, fullest, count)
        return count
    for index in range(params.INSERTION_NEIGHBOURS):
        count = _list(simd, routes, simd.home[instance.neighbours[customer, index]], fullest, count)
    if 2 * simd.state[0].empty * simd.distance[0, customer] < ceiling - simd.least[customer]:
        count = _list(
            simd, routes, unsigned(min(first_idle(routes), routes.state[0].top - 1)), fullest, count
        )
    return count


@inline
def _list(simd: SimdRoutes, routes: Routes, r: int, fullest: float, count: int) -> int:
    if simd.untouched_load[r] < fullest and routes.seen[r] != routes.state[0].looks:
        routes.seen[r], routes.listed[unsigned(count)] = routes.state[0].looks, 2 * r
        return count + 1
    return count


@inline
def _scan(
    simd: SimdRoutes, rows: np.ndarray, count: int, customer: int, best: Insertions, blink: int
) -> Insertions:
    """Price every position of the first `count` rows."""
    state, away, demand = simd.state[0], simd.distance[customer], simd.demand[customer]
    for index in range(count):
        row = unsigned(rows[index])
        totals, before = simd.totals[row], spread(away[0])
        load = totals.load + demand
        base = state.fixed + overload_penalty(simd, load) - cost_of(simd, row)
        for first in range(0, totals.size + 1, WIDTH):
            arcs, onward = get_arcs(simd, row, first), gather(away, read(simd.nodes[row], first))
            detour = shifted(before, onward) + onward - arcs.leg
            length = totals.length + detour
            moment = totals.moment + detour * arcs.load + demand * (onward + (totals.length - arcs.length))
            overlooked = read(simd.blinks, unsigned(blink + WIDTH * row + first) % BLINKS)
            rest = where(lane_numbers() < totals.size + 1 - first, overlooked + base, NEVER)
            change = rest + state.empty * length + state.per_load * minimum(moment, load * length - moment)
            insertions = lane_numbers() + (row // 2 * _POSITIONS + first)
            best = Insertions(
                minimum(change, best.change), where(change < best.change, insertions, best.insertion)
            )
            before = onward
    return best
