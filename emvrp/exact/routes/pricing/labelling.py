"""The labelling algorithm: every partial route that no other dominates, level by level.

Each bucket draws its candidates from lower ones, and settles them from the cheapest up.
"""

from typing import Any

import numpy as np

from emvrp.exact.routes.bits import as_int, holds
from emvrp.exact.routes.pricing.dominance import add_rival, dominated
from emvrp.exact.routes.pricing.labels import Memory, drive, enter
from emvrp.exact.routes.pricing.sweep import BACKWARD, FORWARD, LISTING, Sweep
from emvrp.exact.routes.relaxation.graph import Graph
from emvrp.exact.routes.relaxation.limits import Limits
from emvrp.jit import helper, inline, kernel

Candidate = Any  # one element of a record array

FINISHED, PAUSED, FULL = 0, 1, 2

_WORK_PER_CALL = 3_000_000
_WORK_PER_EXTENSION, _WORK_PER_CANDIDATE = 5, 40


@kernel
def resume(graph: Graph, limits: Limits, memory: Memory, sweep: Sweep) -> int:
    """Extend labels for a few milliseconds, from where the last call paused, and return the sweep's state."""
    tally, size = sweep.tally[0], len(graph.steps)
    pause = tally.work + _WORK_PER_CALL
    while tally.bucket < sweep.buckets.size:
        if tally.work > pause:
            return PAUSED
        level, node = tally.bucket // size, tally.bucket % size
        if node and level >= graph.steps[node] and sweep.completions[level, node].best < np.inf:
            if sweep.purpose != FORWARD:
                sweep.counts[node] = 0
            count = _gather(graph, limits, memory, sweep, level, node)
            if count < 0 or (count and not _settle(graph, limits, memory, sweep, level, node, count)):
                return FULL
        tally.bucket += 1
    return FINISHED


@inline
def _gather(graph: Graph, limits: Limits, memory: Memory, sweep: Sweep, level: int, head: int) -> int:
    """Put the bucket's candidates on the heap, and return their number, or −1 if they do not fit."""
    below, way, bucket = level - graph.steps[head], sweep.completions[level, head], sweep.buckets[level, head]
    tally, labels, count = sweep.tally[0], sweep.labels, 0
    least_load, backward = graph.loads[below], sweep.purpose == BACKWARD
    for arc in range(graph.starts[head], graph.starts[head + 1]):
        tail, haul = as_int(graph.tails[arc]), graph.haul[arc]
        source, dearest = (
            sweep.buckets[below, tail],
            sweep.limit - way.best - sweep.costs[arc] - haul * least_load,
        )
        if source.cheapest >= dearest:
            continue
        for parent in range(source.first, source.last):
            old = labels[parent]
            if old.cost >= dearest:
                if sweep.purpose == LISTING:  # its buckets are not in order of cost
                    continue
                break
            tally.work += _WORK_PER_EXTENSION
            if holds(sweep.bits, parent, head) or old.load + graph.demands[head] > graph.capacity:
                continue
            hauling = haul * (least_load if backward else old.load)
            cost = old.cost + sweep.costs[arc] + hauling
            penalty = enter(memory, sweep.bits, parent, tally.labels, arc, head)
            rest = way.second if holds(sweep.bits, parent, as_int(way.successor)) else way.best
            # The forward labels that a backward one meets have paid this node's penalties already.
            if cost + rest + (0.0 if backward else penalty) >= sweep.limit:
                continue
            if not drive(limits, sweep.used, parent, tally.labels, tail, head):
                continue
            labels[tally.labels].load = old.load + graph.demands[head]
            if dominated(limits, memory, sweep, head, cost + penalty):
                continue
            if count == len(sweep.candidates):
                return -1
            bucket.reached, sweep.useful[arc] = min(bucket.reached, cost), True
            new = sweep.candidates[count]
            new.tag, new.key, new.parent, new.arc = 0, cost + penalty, parent, arc
            if sweep.purpose == LISTING:
                new.tag, new.key = old.tag + sweep.tags[arc], old.energy + graph.cost[arc] + hauling
            count += 1
    tally.work += graph.starts[head + 1] - graph.starts[head]
    return count


@inline
def _settle(
    graph: Graph, limits: Limits, memory: Memory, sweep: Sweep, level: int, head: int, count: int
) -> bool:
    """Make labels of the candidates that nothing dominates, and return whether they fit."""
    tally, bucket, heap = sweep.tally[0], sweep.buckets[level, head], sweep.candidates
    bucket.first = bucket.last = tally.labels
    for place in range(count // 2 - 1, -1, -1):
        _sift(heap, place, count)
    backward, tag = sweep.purpose == BACKWARD, heap[0].tag
    while count and bucket.last - bucket.first < sweep.width:
        index, first = tally.labels, heap[0]
        parent = as_int(first.parent)
        old, new = sweep.labels[parent], sweep.labels[index]
        load = graph.loads[level - graph.steps[head]] if backward else old.load
        new.cost = old.cost + sweep.costs[first.arc] + graph.haul[first.arc] * load
        new.cost += enter(memory, sweep.bits, parent, index, as_int(first.arc), head)
        new.parent, new.node, new.load = parent, head, old.load + graph.demands[head]
        new.tag, new.energy, new.total = first.tag, first.key, np.inf
        drive(limits, sweep.used, parent, index, as_int(old.node), head)
        if first.tag != tag:
            tag, sweep.counts[head] = first.tag, 0
        if not dominated(limits, memory, sweep, head, first.key):
            if index + 2 == len(sweep.labels) or sweep.counts[head] == sweep.rivals.shape[1]:
                return False
            add_rival(limits, memory, sweep, head, first.key)
            bucket.cheapest, bucket.last, tally.labels = min(bucket.cheapest, new.cost), index + 1, index + 1
        count -= 1
        heap[0] = heap[count]
        _sift(heap, as_int(0), count)
        tally.work += _WORK_PER_CANDIDATE
    return True


@inline
def _precedes(one: Candidate, tag: np.uint64, key: float) -> bool:
    return (one.tag < tag) | ((one.tag == tag) & (one.key < key))


@helper
def _sift(heap: np.ndarray, place: int, count: int) -> None:
    """Let the candidate at this place sink to where it belongs."""
    sinking = heap[place]
    tag, key, parent, arc = sinking.tag, sinking.key, sinking.parent, sinking.arc
    while 2 * place + 1 < count:
        child = 2 * place + 1
        if child + 1 < count:
            child += _precedes(heap[child + 1], heap[child].tag, heap[child].key)
        if not _precedes(heap[child], tag, key):
            break
        heap[place], place = heap[child], child
    entry = heap[place]
    entry.tag, entry.key, entry.parent, entry.arc = tag, key, parent, arc


@kernel
def go_home(graph: Graph, limits: Limits, sweep: Sweep) -> None:
    """Set each label's `total`: its reduced cost with the arc back to the depot."""
    spare = sweep.tally[0].labels
    for arc in range(graph.starts[1]):
        tail = as_int(graph.tails[arc])
        for level in range(len(sweep.buckets)):
            bucket = sweep.buckets[level, tail]
            for index in range(bucket.first, bucket.last):
                label = sweep.labels[index]
                if drive(limits, sweep.used, index, spare, tail, as_int(0)):
                    label.total = label.cost + sweep.costs[arc] + graph.haul[arc] * label.load
