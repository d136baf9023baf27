"""One solve from start to result. The work runs in threads, so that the caller's thread can always be interrupted."""

import math
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from emvrp.control import Best, Deadline, Incumbent, Progress
from emvrp.exact.flow import SolverName
from emvrp.messages import Message, Option, Phrase
from emvrp.model import Problem, Result, Verdict
from emvrp.model.result import notice_fields
from emvrp.model.validate import require_number
from emvrp.solve import confirmation
from emvrp.solve.observer import POLL_SECONDS, Observer
from emvrp.solve.outcome import checked, outcome_of
from emvrp.solve.plans import fleet_for
from emvrp.solve.start import Start

_GRACE_SECONDS = 0.6  # how long a job may outlast its deadline before the result is made without it
_CHECK_SECONDS_PER_CUSTOMER = 3e-5
_CONFIRMING = 0.1  # the most of a run that Kara's model may take to confirm its plan
_SHORTEST_COUNTED_RUN = 2.0  # seconds; a run of fixed iterations counts as at least this long


def seconds_or(time_limit: float | None, default: float) -> float:
    if time_limit is None:
        return default
    require_number(Phrase("the time limit").about(Option("time_limit")), time_limit, positive=True)
    return time_limit


def require_gap(gap: float | None) -> None:
    if gap is not None:
        require_number(Phrase("the gap").about(Option("gap")), gap)


class Background(threading.Thread):
    """A thread that keeps its error for whoever waits on it."""

    def __init__(self, work: Callable[[], None]) -> None:
        super().__init__(daemon=True)
        self.work = work
        self.error: BaseException | None = None
        self.finished = threading.Event()
        self.start()

    def run(self) -> None:
        try:
            self.work()
        except BaseException as error:
            self.error = error
        finally:
            self.finished.set()

    def wait(self) -> None:
        self.finished.wait()
        if self.error:
            raise self.error


class Run:
    """`stated` is the user's problem, and `problem` the one that solvers get: it also holds what `start` keeps.

    The share `reserve` of the time is left over for comparisons. The run ends once it is within `gap` percent.
    """

    def __init__(
        self,
        problem: Problem,
        seconds: float,
        observer: Observer,
        start: Start | None = None,
        reserve: float = 0.0,
        gap: float | None = None,
    ) -> None:
        self.started, self.seconds, self.observer, self.gap = time.monotonic(), seconds, observer, gap
        self.start = start or Start(problem)
        self.guess = problem.counts[0]  # where a fleet that can grow began
        self.restate(fleet_for(problem, len(self.start.tours)) if self.start.keep else problem)
        closing = _CHECK_SECONDS_PER_CUSTOMER * problem.customers + self._confirming(seconds)
        working = max(seconds / 2, seconds - closing)
        self.deadline = Deadline((1 - reserve) * working)
        self.whole = Deadline(working)
        self.incumbent = Incumbent()
        self.stage = "searching"
        self.fraction: Callable[[], float] = lambda: 0.0  # of the work, where the clock does not tell
        self.obstacles: list[Message] = []
        self.warm_bound: float | None = None
        self.comparisons: dict[str, Verdict] = {}
        self.interrupted = False
        self._shown: Best | None = None

    @property
    def close_enough(self) -> bool:
        """Whether the plan is within the gap that the user asked for."""
        return self.gap is not None and self.incumbent.serves_most and self.incumbent.gap <= self.gap

    def restate(self, problem: Problem) -> None:
        self.stated, self.problem = problem, self.start.hold(problem)

    def notify(self, code: str, template: str, *values: object) -> None:
        self.incumbent.notices.append(Message(code, template, *values))

    def execute(self, work: Callable[[], None]) -> None:
        """Do the work until it ends, the time is up, the gap closes or the user interrupts."""
        self.supervise(work, self.deadline, until=lambda: self.incumbent.closed or self.close_enough)

    def supervise(
        self, work: Callable[[], None], deadline: Deadline, until: Callable[[], bool] = lambda: False
    ) -> None:
        """Do the work in a thread, and keep the observer informed meanwhile."""
        if self.observer.stopped:  # its kernels may not have been compiled
            self.interrupted = True
            return
        job = Background(work)
        try:
            while not (job.finished.wait(POLL_SECONDS) or deadline.expired or until()):
                self.observer.report(self._progress())
                self._show_plan()
                if self.observer.stopped:
                    raise KeyboardInterrupt
        except KeyboardInterrupt:
            self.interrupted = True
        finally:
            deadline.cancel()
            job.join(_GRACE_SECONDS)
        if isinstance(job.error, MemoryError):
            self.notify("stopped-early", "the solver ran out of memory and stopped early")
        elif job.error:
            raise job.error

    def result(self, method: str, settings: Mapping[str, Any], solver: SolverName | None = None) -> Result:
        """The checked result. Kara's model confirms its plan in `solver`, where that takes little of the run."""
        incumbent = self.incumbent
        outcome = outcome_of(self.stated, self.problem, self.start, incumbent, self.obstacles)
        chosen = {"keep": self.start.keep, "gap": self.gap}
        result = Result(
            problem=self.stated,
            method=method,
            seconds=0.0,
            settings={**settings, **{name: value for name, value in chosen.items() if value is not None}},
            history=self._timeline(incumbent.history),
            bound_history=self._timeline(incumbent.bound_history),
            comparisons=dict(self.comparisons),
            stages=incumbent.stages,
            warm_bound=self.warm_bound,
            trace=incumbent.trace,
            **notice_fields(*self.start.notices, *incumbent.notices),
            **outcome,
        )
        if self.observer.on_plan and incumbent.best and incumbent.best.beats(self._shown):
            self._shown = incumbent.best
            self.observer.on_plan(result.plan)
        result = self._confirmed(result, solver)
        return replace(result, seconds=time.monotonic() - self.started, interrupted=self.interrupted)

    def _confirming(self, seconds: float) -> float:
        """The time that a confirmation takes, or 0 if that is too much of a run of so many seconds."""
        expected = confirmation.expected_seconds(self.stated)
        return expected if expected <= _CONFIRMING * seconds else 0.0

    def _confirmed(self, result: Result, solver: SolverName | None) -> Result:
        so_far = max(time.monotonic() - self.started, _SHORTEST_COUNTED_RUN)
        expected = self._confirming(self.seconds if math.isfinite(self.seconds) else so_far)
        results, deadline = [result], confirmation.allowance(self.stated)
        if expected and result.energy is not None and not self.interrupted:
            self.supervise(lambda: results.append(confirmation.confirmed(result, deadline, solver)), deadline)
        return results[-1]

    def _show_plan(self) -> None:
        """Plans that are beaten while another is being checked or shown are passed over."""
        best, problem = self.incumbent.best, self.problem
        if self.observer.on_plan and best and best.beats(self._shown):
            self._shown = best
            self.observer.on_plan(checked(self.stated, self.start.release(problem, best.tours)).plan)

    def _timeline(self, moments: list[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
        return tuple((moment - self.started, value) for moment, value in moments if math.isfinite(value))

    def _progress(self) -> Progress:
        fraction = max((time.monotonic() - self.started) / self.seconds, self.fraction())
        energy, bound = (
            x if math.isfinite(x) else None for x in (self.incumbent.energy, self.incumbent.bound)
        )
        return Progress(self.stage, min(fraction, 1.0), energy, bound)
