"""The last link of a chain: the best that shifts load from an overloaded candidate to one with room.

The two are unrolled as sides 0 and 1 of the pair. A link's price includes the penalties that both pay after it.
"""

from emvrp.heuristic import params
from emvrp.heuristic.lns.simd.lanes import (
    WIDTH,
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
from emvrp.heuristic.lns.simd.links import Link, Piece, penalty_distance
from emvrp.heuristic.lns.simd.rows import NEVER, ZERO, SimdRoutes
from emvrp.jit import inline, unsigned

_NO_CHANGE = 1e-5  # of a route's length


@inline
def string_back(simd: SimdRoutes, full: int, roomy: int, centre: int, best: Link) -> Link:
    """Only a string whose removal alone beats `best` is placed, since an insertion seldom shortens a route.

    One that ends in `centre` stays: most often it has only just come.
    """
    state, (nodes, legs, loads) = simd.state[0], simd.pair
    giver, rate = simd.totals[2 * full + 1], state.penalty * state.per_energy
    excess, room = giver.load - state.capacity, state.capacity - simd.totals[2 * roomy + 1].load
    for length in range(1, params.LONGEST_LINK + 1):
        for first in range(0, giver.size + 1 - length, WIDTH):
            moved = read(loads[0], first + length) - read(loads[0], first)
            penalties = -rate * (minimum(moved - excess, spread(ZERO)) + minimum(room - moved, spread(ZERO)))
            least = penalties - read(legs[0], first) - read(legs[0], first + length)
            least = where(lane_numbers() < giver.size + 1 - length - first, least, NEVER)
            for _ in range(count_true(least < best.price)):
                k = first_true(least < best.price)
                if k == WIDTH:
                    break
                start = unsigned(first + k)
                price = lane(least, k) + simd.distance[nodes[0, start], nodes[0, start + length + 1]]
                least = where(lane_numbers() == k, NEVER, least)
                stays = (nodes[0, start + 1] == centre) | (nodes[0, start + length] == centre)
                if (price < best.price) & ~stays:
                    best = _place(simd, Link(price, length, Piece(full, start, 1), Piece(roomy, 0, 0)), best)
    return best


@inline
def _place(simd: SimdRoutes, taken: Link, best: Link) -> Link:
    """Try a string, whose removal is priced, at every cut of the other route and either way round."""
    (nodes, legs, _), roomy, start = simd.pair, taken.other.route, taken.own.cut
    size = simd.totals[2 * roomy + 1].size
    head, end = (
        simd.distance[nodes[0, start + 1]],
        simd.distance[nodes[0, unsigned(start + taken.length)]],
    )
    head_before, end_before = spread(head[0]), spread(end[0])
    for first in range(0, size + 1, WIDTH):
        after = read(simd.nodes[2 * roomy + 1], first)
        head_after = gather(head, after)
        end_after = gather(end, after) if taken.length > 1 else head_after
        forwards = shifted(head_before, head_after) + end_after
        backwards = shifted(end_before, end_after) + head_after
        prices = minimum(forwards, backwards) - read(legs[1], first) + taken.price
        prices = where(lane_numbers() < size + 1 - first, prices, NEVER)
        if count_true(prices < best.price):
            k = first_true(prices == lowest(prices))
            other = Piece(roomy, first + k, int(lane(backwards, k) < lane(forwards, k)))
            best = Link(lane(prices, k), taken.length, taken.own, other)
        head_before, end_before = head_after, end_after
    return best


@inline
def ends_back(simd: SimdRoutes, full: int, roomy: int, detour: float, best: Link) -> Link:
    """Each head of the full route tries the heaviest head and tail that fit. None may just undo the `detour`."""
    state, distance, (nodes, legs, loads) = simd.state[0], simd.distance, simd.pair
    giver, taker = simd.totals[2 * full + 1], simd.totals[2 * roomy + 1]
    both = giver.load + taker.load
    most = state.capacity + max(best.price, ZERO) / (state.penalty * state.per_energy)
    for first in range(0, giver.size + 1, WIDTH):
        heads = read(loads[0], first)
        room = where(lane_numbers() < giver.size + 1 - first, most - heads, -NEVER)
        for tail in range(2):
            cuts, taken = spread(0), spread(-NEVER)
            for step in range(taker.size + 1):
                there = unsigned(taker.size - step if tail else step)
                load = taker.load - loads[1, there] if tail else loads[1, there]
                cuts, taken = where(load < room, there, cuts), where(load < room, load, taken)
            joins = heads + taken
            for _ in range(count_true(both - most < joins)):
                k = first_true(both - most < joins)
                here, there, joined = unsigned(first + k), unsigned(lane(cuts, k)), lane(joins, k)
                joins = where(lane_numbers() == k, -NEVER, joins)
                change = distance[nodes[0, here], nodes[1, unsigned(there + tail)]] - legs[0, here]
                change += distance[nodes[0, here + 1], nodes[1, unsigned(there + 1 - tail)]] - legs[1, there]
                price = change + penalty_distance(simd, joined) + penalty_distance(simd, both - joined)
                if (price < best.price) & (abs(change + detour) > _NO_CHANGE * giver.length):
                    best = Link(price, 0, Piece(full, here, 0), Piece(roomy, there, tail))
    return best
