"""Dominance between labels. A node's rivals are the labels at it that may still dominate a new one."""

import numpy as np

from emvrp.exact.routes.bits import total_of
from emvrp.exact.routes.pricing.labels import Memory
from emvrp.exact.routes.pricing.sweep import Sweep
from emvrp.exact.routes.relaxation.limits import Limits
from emvrp.jit import inline

_WORK_PER_COMPARISON = 5


@inline
def dominated(limits: Limits, memory: Memory, sweep: Sweep, node: int, key: float) -> bool:
    """Whether a rival that is no heavier beats the new label."""
    tally, rivals = sweep.tally[0], sweep.rivals[node]
    index, place, beaten = tally.labels, sweep.counts[node], False
    load, (visited, time) = sweep.labels[index].load, _at_a_glance(limits, memory, sweep, index)
    while place and not beaten:
        place -= 1
        rival = rivals[np.uint64(place)]
        if rival.key > key:
            break
        if (rival.visited & ~visited == 0) & (rival.load <= load) & (rival.time <= time):
            beaten = _beats(memory, sweep, rival.label, index, key - rival.key)
    tally.work += sweep.counts[node] - place
    return beaten


@inline
def add_rival(limits: Limits, memory: Memory, sweep: Sweep, node: int, key: float) -> None:
    """Add the new label to the rivals, and drop those that it dominates, load aside: later labels are heavier."""
    tally, rivals, count = sweep.tally[0], sweep.rivals[node], sweep.counts[node]
    index, dearer, kept = tally.labels, 0, 0
    visited, time = _at_a_glance(limits, memory, sweep, index)
    while dearer < count and rivals[np.uint64(dearer)].key >= key:
        rival = rivals[np.uint64(dearer)]
        dearer += 1
        may_retire = (visited & ~rival.visited == 0) & (time <= rival.time)
        if not (may_retire and _beats(memory, sweep, index, rival.label, rival.key - key)):
            rivals[np.uint64(kept)] = rival
            kept += 1
    for place in range(count - 1, dearer - 1, -1) if kept == dearer else range(dearer, count):
        rivals[np.uint64(place + kept + 1 - dearer)] = rivals[np.uint64(place)]
    entry = rivals[kept]
    entry.key, entry.visited, entry.time = key, visited, time
    entry.load, entry.label = sweep.labels[index].load, index
    sweep.counts[node] += kept + 1 - dearer
    tally.work += count


@inline
def _at_a_glance(limits: Limits, memory: Memory, sweep: Sweep, label: int) -> tuple[np.uint64, float]:
    visited = np.uint64(0)
    for word in range(memory.keeps.shape[1]):
        visited |= sweep.bits[label, word]
    return visited, sweep.used[label, len(limits.most)] if limits.duration.size else 0.0


@inline
def _beats(memory: Memory, sweep: Sweep, one: int, other: int, lead: float) -> bool:
    """Whether one label is no nearer any limit, and keeps its lead even if it pays for all it remembers."""
    sweep.tally[0].work += _WORK_PER_COMPARISON
    for k in range(sweep.used.shape[1]):
        if sweep.used[one, k] > sweep.used[other, k]:
            return False
    for word in range(sweep.bits.shape[1]):
        lead -= total_of(memory.penalties, word, sweep.bits[one, word] & ~sweep.bits[other, word])
        if lead < 0:
            return False
    return True
