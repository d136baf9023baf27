"""What the threads of one solve share: the clock, and the best plan and bound so far."""

import math
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from emvrp.messages import Message
from emvrp.model import TOLERANCE, Tours
from emvrp.model.result import Stage, percent_above
from emvrp.model.trace import Trace

# A plan is optimal when a bound comes within this share of its energy.
PROOF_GAP = 1e-7
_SAME_ENERGY = 1e-9  # as a share: two solvers may sum one plan in different orders


def cores() -> int:
    """How many threads to use when the user does not say."""
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, 64)


def lenient(limit: float | None, share: float = 1.0) -> float:
    """The limit with this share of the check's tolerance added, or inf if there is none.

    A bound takes all of it, to hold for every plan that passes. A search takes less, so that its plans pass.
    """
    return math.inf if limit is None else float(limit * (1 + share * TOLERANCE))


class Deadline:
    """A time to stop by, which any thread can bring forward. It also ends when its parent does."""

    def __init__(self, seconds: float = math.inf, parent: "Deadline | None" = None) -> None:
        self._end = time.monotonic() + seconds
        self._parent = parent

    @property
    def remaining(self) -> float:
        own = max(0.0, self._end - time.monotonic())
        return min(own, self._parent.remaining) if self._parent else own

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    def cancel(self) -> None:
        self._end = -math.inf

    def share(self, fraction: float, at_most: float = math.inf) -> "Deadline":
        """A deadline for a step that may take this fraction of the time left."""
        return Deadline(min(fraction * self.remaining, at_most), self)


class Best(NamedTuple):
    """`shortfall` is the priority that a partial plan leaves out. It counts before the energy.

    `source` names the stage that found the plan.
    """

    tours: Tours
    energy: float
    shortfall: float = 0.0
    source: str = ""

    def beats(self, other: "Best | None") -> bool:
        """Whether it is better by more than rounding."""
        margin = _SAME_ENERGY * abs(self.energy)
        return other is None or (self.shortfall, self.energy + margin) < (other.shortfall, other.energy)


class Incumbent:
    """The best feasible plan and the best valid bound. A bound of inf proves that there is no plan.

    Where a plan may be partial, the bound holds for the plans that leave out no more than the best one does,
    and `least_shortfall` is the priority that every plan is proven to leave out.
    It also logs each stage's time and best plan, and keeps what the ants leave behind.
    """

    def __init__(self) -> None:
        self.best: Best | None = None
        self.bound = -math.inf
        self.least_shortfall = 0.0
        self.bound_source: str | None = None
        self.history: list[tuple[float, float]] = []  # (time.monotonic(), energy)
        self.bound_history: list[tuple[float, float]] = []
        self.notices: list[Message] = []
        self.trace: Trace | None = None
        self._stage_seconds: dict[str, float] = {}
        self._stage_starts: dict[str, float] = {}  # of the stages that are running
        self._stage_bests: dict[str, tuple[float, float]] = {}  # (shortfall, energy)
        self._lock = threading.Lock()

    @property
    def energy(self) -> float:
        return self.best.energy if self.best else math.inf

    @property
    def shortfall(self) -> float:
        return self.best.shortfall if self.best else math.inf

    @property
    def serves_most(self) -> bool:
        """Whether it is proven that no plan leaves out less."""
        return self._is_least(self.shortfall)

    @property
    def gap(self) -> float:
        """In percent of the bound, or inf where there is no telling."""
        known = math.isfinite(self.energy - self.bound)
        gap = percent_above(self.energy, self.bound) if known else None
        return math.inf if gap is None else gap

    @property
    def closed(self) -> bool:
        """Whether the plan is proven optimal, or the problem infeasible."""
        if (best := self.best) is None:
            return self.bound == math.inf
        return self._is_least(best.shortfall) and self.bound >= best.energy - PROOF_GAP * abs(best.energy)

    @property
    def stages(self) -> tuple[Stage, ...]:
        """Those that have begun, in order."""
        with self._lock:
            running = {name: time.monotonic() - start for name, start in self._stage_starts.items()}
            energies = {name: energy for name, (_, energy) in self._stage_bests.items()}
            return tuple(
                Stage(name, energies.get(name), seconds + running.get(name, 0.0))
                for name, seconds in self._stage_seconds.items()
            )

    def log_stage(self, name: str, seconds: float) -> None:
        """A stage that runs again adds to its time."""
        with self._lock:
            self._stage_seconds[name] = self._stage_seconds.get(name, 0.0) + seconds

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        """Log the block as a stage, which counts even if the result is made before it ends."""
        self.log_stage(name, 0.0)
        with self._lock:
            self._stage_starts[name] = time.monotonic()
        try:
            yield
        finally:
            with self._lock:
                self._stage_seconds[name] += time.monotonic() - self._stage_starts.pop(name)

    def offer(self, tours: Tours, energy: float, shortfall: float = 0.0, source: str = "") -> None:
        """Keep this feasible plan if it is the best so far. A stage that only equals another gets no credit."""
        plan, rank = Best(tours, energy, shortfall, source), (shortfall, energy)
        with self._lock:
            self._stage_bests[source] = min(rank, self._stage_bests.get(source, rank))
            best = self.best
            if best is None or plan.beats(best):
                self.history.append((time.monotonic(), energy))
                self.best = plan
            # Ties go by the routes themselves, so the order in which threads arrive does not matter.
            elif source == best.source and (*rank, tours) < (best.shortfall, best.energy, best.tours):
                self.best = plan

    def raise_bound(self, bound: float, source: str) -> None:
        """Keep this valid lower bound if it is the highest so far."""
        with self._lock:
            if bound > self.bound:
                self.bound, self.bound_source = bound, source
                self.bound_history.append((time.monotonic(), bound))

    def _is_least(self, shortfall: float) -> bool:
        return shortfall <= self.least_shortfall * (1 + PROOF_GAP)


class Progress(NamedTuple):
    """A solve's state: `stage` is "compiling", "searching" or "proving", and `fraction` runs from 0 to 1."""

    stage: str
    fraction: float = 0.0
    energy: float | None = None
    bound: float | None = None
