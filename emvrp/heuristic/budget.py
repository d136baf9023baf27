"""How long a search, or one step of it, may run."""

from collections.abc import Iterator

from emvrp.control import Deadline

# An iteration of the default search is this many shakes on each worker.
SHAKES_PER_ITERATION = 1000
# A rough speed, used only to decide into how many rounds a time limit is cut.
_ITERATIONS_PER_SECOND = 200


class Budget:
    """With `iterations`, the count sets the pace and the clock only cuts short, so that a run can be repeated."""

    def __init__(self, deadline: Deadline, iterations: int | None = None) -> None:
        self.deadline, self.iterations = deadline, iterations
        self._total, self._spent = iterations, 0.0
        self._step: tuple[float, Budget] | None = None  # the part of the whole that was last shared out

    @property
    def fraction_done(self) -> float:
        """For a progress bar."""
        step = self._step
        return min(self._spent + (step[0] * step[1].fraction_done if step else 0), 1)

    @property
    def shakes(self) -> float:
        """About how many shakes one worker has left."""
        if self.iterations is None:
            return SHAKES_PER_ITERATION * _ITERATIONS_PER_SECOND * self.deadline.remaining
        return SHAKES_PER_ITERATION * self.iterations

    def share(self, fraction: float) -> "Budget":
        """Take this fraction of what is left, for a step that starts now."""
        if self.iterations is None or self._total is None:
            return Budget(self.deadline.share(fraction))
        total, taken = max(self._total, 1), max(1, round(fraction * self.iterations))
        share = Budget(self.deadline, taken)
        self._step, self._spent = (taken / total, share), 1 - self.iterations / total
        self.iterations = max(0, self.iterations - taken)
        return share

    def __iter__(self) -> Iterator[float]:
        """Before each iteration, the fraction of the budget that is spent. Threads may iterate side by side."""
        seconds, done = self.deadline.remaining, 0
        while done != self.iterations and (left := self.deadline.remaining):
            self._spent = spent = 1 - left / seconds if self.iterations is None else done / self.iterations
            yield spent
            done += 1
