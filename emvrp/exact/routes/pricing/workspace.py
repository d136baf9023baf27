"""The memory and the work that sweeps may have."""

import numpy as np

from emvrp.control import Deadline
from emvrp.exact.errors import TooHardError, require_time
from emvrp.exact.routes.pricing import labelling
from emvrp.exact.routes.pricing.labels import LABEL, Memory
from emvrp.exact.routes.pricing.sweep import ANY_WIDTH, BACKWARD, BUCKET, CANDIDATE, RIVAL, TALLY, Sweep
from emvrp.exact.routes.relaxation.graph import Graph
from emvrp.exact.routes.relaxation.limits import Limits

# These cap the memory. Pages that are never written cost nothing.
MOST_LABELS = 3_000_000
_MOST_CANDIDATES = 1_000_000
_MOST_RIVALS = 6_000_000
_MOST_WORDS = 20_000_000

# A sweep may take about a fifth of the time, within limits of a few seconds.
_WORK_PER_SECOND, _MOST_WORK = 1e8, (1.5e9, 4e9)
# Elimination and enumeration may do this share of that at first, and then this share of what pricing has done.
_FIRST_CREDIT, _CREDIT = 0.15, 0.7


class Workspace:
    """A sweep is given up if it fills its arrays, passes `most_work` or, unless it prices, runs out of `credit`."""

    def __init__(self, size: int, deadline: Deadline) -> None:
        self.deadline = deadline
        self.most_work = np.clip(_WORK_PER_SECOND * deadline.remaining, *_MOST_WORK)
        self.credit = _FIRST_CREDIT * self.most_work
        self._labels = np.empty(MOST_LABELS, LABEL)
        self._words, self._used = np.empty(_MOST_WORDS, np.uint64), np.empty(_MOST_WORDS)
        self._candidates = np.empty(_MOST_CANDIDATES, CANDIDATE)
        self._rivals = np.empty((size, _MOST_RIVALS // size), RIVAL)

    def sweep(
        self,
        limits: Limits,
        memory: Memory,
        costs: np.ndarray,
        completions: np.ndarray,
        limit: float,
        purpose: int,
    ) -> Sweep:
        """An exact sweep, with label 0 at the depot. It lasts until the next one is made."""
        first_use, words = limits.first_use(), memory.flips.shape[1]
        most = min(MOST_LABELS, _MOST_WORDS // max(words, len(first_use)))
        labels, bits = self._labels[:most], self._words[: most * words].reshape(most, words)
        used = self._used[: most * len(first_use)].reshape(most, len(first_use))
        labels[0], bits[0], used[0] = (0, np.inf, 0, 0, 0, 0, 0), 0, first_use
        buckets = np.zeros(completions.shape, BUCKET)
        buckets["cheapest"] = buckets["reached"] = np.inf
        buckets[: None if purpose == BACKWARD else 1, 0] = 0, 0, 0, 1
        return Sweep(
            costs=costs,
            tags=np.zeros(0, np.uint64),
            useful=np.zeros(len(costs), bool),
            completions=completions,
            buckets=buckets,
            labels=labels,
            bits=bits,
            used=used,
            candidates=self._candidates,
            rivals=self._rivals,
            counts=np.zeros(len(self._rivals), np.int64),
            tally=np.array([(1, 0, 0)], TALLY),
            limit=float(limit),
            width=ANY_WIDTH,
            purpose=purpose,
        )

    def run(self, graph: Graph, limits: Limits, memory: Memory, sweep: Sweep) -> None:
        pricing, state = sweep.limit < 0, labelling.PAUSED
        while state == labelling.PAUSED:
            require_time(self.deadline)
            done = int(sweep.tally["work"][0])
            state = labelling.resume(graph, limits, memory, sweep)
            work = int(sweep.tally["work"][0])
            self.credit += (work - done) * (_CREDIT if pricing else -1)
            if state == labelling.FULL or work > self.most_work or (self.credit < 0 and not pricing):
                raise TooHardError
        labelling.go_home(graph, limits, sweep)
