"""Partial routes, and how they grow by one arc.

A label's memory is a row of bits: one for each customer that it remembers visiting (the ng-routes of
Baldacci, Mingozzi and Roberti 2011), then one for each subset-row cut that it has half used. Both follow one
rule. Entering a node clears the bits that are not kept on the way, and flips the node's own. Flipping a set
bit costs that bit's penalty: the cut's dual, or infinity for a customer.
"""

from typing import NamedTuple

import numpy as np

from emvrp.exact.routes.bits import pack, total_of
from emvrp.exact.routes.duals.cuts import SLOTS, SUBSET_ROW, remembering
from emvrp.exact.routes.duals.prices import Prices
from emvrp.exact.routes.relaxation.graph import Graph
from emvrp.exact.routes.relaxation.limits import Limits
from emvrp.jit import inline

# `cost` is the reduced cost so far, and `total` that of going home from here. Only a listing needs `energy`,
# the true cost, and `tag`, which is the same for labels that could stand in for each other.
LABEL = np.dtype(
    [
        *((name, "f8") for name in ("cost", "total", "load", "energy")),
        ("tag", "u8"),
        ("parent", "i4"),
        ("node", "i4"),
    ]
)


class Memory(NamedTuple):
    keeps: np.ndarray  # by node, a row of customers' bits
    recalls: np.ndarray  # by arc, a row of cuts' bits
    flips: np.ndarray  # by node, a row of both
    penalties: np.ndarray  # by bit


def memory_of(prices: Prices, neighbourhoods: np.ndarray, graph: Graph) -> Memory:
    """`neighbourhoods[i, j]` says whether a route at i still remembers a visit to j."""
    own, keeps = np.eye(len(neighbourhoods), dtype=bool), pack(neighbourhoods)
    own[0] = False
    cuts, charged = prices.cuts, (prices.cuts.kinds == SUBSET_ROW) & (prices.of_cuts > 0)
    return Memory(
        keeps=keeps,
        recalls=remembering(cuts.memory[charged])[graph.heads, graph.tails % SLOTS],
        flips=np.hstack([pack(own), pack(cuts.members[charged].T)]),
        penalties=np.concatenate([np.full(64 * keeps.shape[1], np.inf), prices.of_cuts[charged]]),
    )


def trace(labels: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The paths of the routes that go home from these labels."""
    backwards, nodes, parents = [np.zeros(len(ends), np.int16)], labels["node"], labels["parent"]
    while ends.any():
        backwards.append(nodes[ends].astype(np.int16))
        ends = parents[ends]
    steps = np.array(backwards).T
    places = np.count_nonzero(steps, axis=1)[:, None] + 1 - np.arange(len(backwards) + 1, dtype=np.int16)
    return np.take_along_axis(steps, np.where(places < len(backwards), places, 0).clip(0), axis=1)


@inline
def enter(memory: Memory, bits: np.ndarray, old: int, new: int, arc: int, node: int) -> float:
    """Give label `new` the memory of `old` after entering the node by this arc, and return the penalty."""
    penalty, first = 0.0, memory.keeps.shape[1]
    for word in range(bits.shape[1]):
        kept = bits[old, word] & (
            memory.keeps[node, word] if word < first else memory.recalls[arc, word - first]
        )
        penalty += total_of(memory.penalties, word, kept & memory.flips[node, word])
        bits[new, word] = kept ^ memory.flips[node, word]
    return penalty


@inline
def drive(limits: Limits, used: np.ndarray, old: int, new: int, tail: int, head: int) -> bool:
    """Give label `new` what `old` has used after this arc, and return whether it can still get home.

    The columns of `used` are those of `Limits.first_use`. In each of them, less is better.
    """
    sums = len(limits.most)
    for k in range(sums):
        amount, ahead = used[old, k] + limits.amounts[head, k], 0.0
        if limits.with_distance[k]:
            amount, ahead = amount + limits.distance[tail, head], limits.distance_home[head]
        if amount + ahead > limits.most[k]:
            return False
        used[new, k] = amount
    if used.shape[1] == sums:
        return True
    duration, closes = limits.duration[tail, head], limits.windows[head, 1]
    time = used[new, sums] = max(used[old, sums] + duration, limits.windows[head, 0])
    if time > closes or used.shape[1] == sums + 1:
        return time <= closes
    busy = used[old, sums + 1] + duration
    latest = min(-used[old, sums + 2], closes - busy)
    busy = max(busy, time - latest)
    used[new, sums + 1], used[new, sums + 2] = busy, -latest
    return busy + limits.time_home[head] <= limits.max_shift
