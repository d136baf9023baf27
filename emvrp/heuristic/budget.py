"""How long a search, or one part of it, may run."""

from collections.abc import Iterator

from emvrp.control import Deadline
from emvrp.heuristic.params import ITERATIONS_PER_SECOND, STEPS_PER_ITERATION


class Budget:
    """With `iterations`, the count sets the pace and the clock only cuts short, so that a run can be repeated."""

    def __init__(self, deadline: Deadline, iterations: int | None = None) -> None:
        self.deadline, self.iterations = deadline, iterations
        self._total, self._spent = iterations, 0.0
        self._share: tuple[float, Budget] | None = None  # the part of the whole that was last shared out

    @property
    def fraction_done(self) -> float:
        """For a progress bar."""
        share = self._share
        return min(self._spent + (share[0] * share[1].fraction_done if share else 0), 1)

    @property
    def steps(self) -> float:
        """About how many steps of annealing one worker has left."""
        if self.iterations is None:
            return STEPS_PER_ITERATION * ITERATIONS_PER_SECOND * self.deadline.remaining
        return STEPS_PER_ITERATION * self.iterations

    def share(self, fraction: float) -> "Budget":
        """Take this fraction of what is left, for work that starts now."""
        if self.iterations is None or self._total is None:
            return Budget(self.deadline.share(fraction))
        total, taken = max(self._total, 1), max(1, round(fraction * self.iterations))
        share = Budget(self.deadline, taken)
        self._share, self._spent = (taken / total, share), 1 - self.iterations / total
        self.iterations = max(0, self.iterations - taken)
        return share

    def __iter__(self) -> Iterator[float]:
        """Before each iteration, the fraction of the budget that is spent. Threads may iterate side by side."""
        seconds, done = self.deadline.remaining, 0
        while done != self.iterations and (left := self.deadline.remaining):
            self._spent = spent = 1 - left / seconds if self.iterations is None else done / self.iterations
            yield spent
            done += 1

    def at_least_once(self) -> Iterator[float]:
        """The same iterations, but the first even if the time is up."""
        iterations = iter(self)
        yield next(iterations, 0.0)
        yield from iterations
