"""`solve_each`: the days' runs side by side, each saved as it ends."""

import hashlib
import inspect
import tempfile
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from emvrp.bench.cases import Case
from emvrp.bench.dispatch import dispatch
from emvrp.bench.journal import Journal
from emvrp.bench.trials import Trial
from emvrp.control import Progress, cores
from emvrp.days.outcome import Day, Days
from emvrp.days.reading import DayCases, read_days
from emvrp.days.records import restore
from emvrp.errors import InputError
from emvrp.folders import kept_folder
from emvrp.messages import Message, Option
from emvrp.model import Result
from emvrp.model.validate import require_whole
from emvrp.options import Tabular
from emvrp.report.files import require_writable
from emvrp.solve.observer import Observer, OnProgress
from emvrp.solve.searches import solve_heuristic
from emvrp.text.files import FilePath

_OF_ONE_PLAN = ("start", "keep", "compare_with", "on_plan")
_MOST_AT_ONCE = 256


def solve_each(
    table: Tabular,
    each: str | None = None,
    *,
    compare_fleet: Tabular | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    runs: FilePath | None = None,
    progress: OnProgress | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Days:
    """Plan each value of the column `each`, such as each date, and the same again with `compare_fleet`.

    The `options` are those of `read` and of `solve_heuristic`, and hold for each plan. `jobs` processes share the
    work, so a script needs `if __name__ == "__main__"`; or the Dask cluster at `scheduler` does it.
    Ctrl-C, or setting `stop`, returns the days that are done, and the same call then resumes. `runs` is a .jsonl
    file that keeps them for good. A day that cannot be read has `errors`. If none can, InputError is raised.
    """
    observer = Observer(progress, None, stop)
    settings = {
        name: options.pop(name) for name in inspect.signature(solve_heuristic).parameters & options.keys()
    }
    days = read_days(table, each, compare_fleet, options)
    return solve_days(each, days, settings, observer, jobs=jobs, scheduler=scheduler, runs=runs)


def solve_days(
    each: str | None,
    days: Sequence[DayCases],
    settings: Mapping[str, Any],
    observer: Observer,
    *,
    jobs: int | None,
    scheduler: str | None,
    runs: FilePath | None,
) -> Days:
    settings = _for_every_run(settings)
    seed = settings.pop("seed", 0)
    jobs = max(1, cores() // settings["workers"]) if jobs is None else jobs
    require_whole(Option("jobs"), jobs, at_least=1, at_most=_MOST_AT_ONCE)
    cases = (case for day in days for case in day.cases if isinstance(case, Case))
    trials = {case.digest: Trial(case, "default", seed, settings) for case in cases}
    errors: dict[str, InputError] = {}
    with _journal(runs, [trial.key for trial in trials.values()]) as journal:
        left = [trial for trial in trials.values() if trial.key not in journal.records]
        with (
            suppress(KeyboardInterrupt),
            closing(dispatch(left, journal, jobs, scheduler, observer)) as outcomes,
        ):
            for outcome in outcomes:
                done = sum(trial.key in journal.records for trial in trials.values()) + len(errors)
                observer.report(Progress("searching", done / len(trials)))
                if observer.stopped:
                    break
                if outcome and outcome[1]:
                    errors[outcome[0].case.digest] = outcome[1]
        records = {digest: journal.records.get(trial.key) for digest, trial in trials.items()}

    def outcome_of(case: Case | InputError) -> tuple[Result | None, tuple[Message, ...]]:
        if isinstance(case, InputError):
            return None, case.messages
        if not (record := records[case.digest]):
            return None, errors[case.digest].messages if case.digest in errors else ()
        try:
            return restore(case.problem, record), ()
        except InputError as error:
            return None, error.messages

    return Days(
        each=each,
        days=tuple(
            Day(day.value, *outcome_of(day.cases[0]), *(outcome_of(day.cases[1]) if day.cases[1:] else ()))
            for day in days
        ),
        compared=len(days[0].cases) > 1,
        interrupted=not all(record or digest in errors for digest, record in records.items()),
    )


def _for_every_run(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings must go to other processes, and tell a saved run from any other."""
    given = {"workers": 1} | {name: value for name, value in settings.items() if value is not None}
    for name, value in given.items():
        if name in _OF_ONE_PLAN or callable(value):
            raise InputError(
                "options-contradict",
                "{} is for a single plan, not for {each} or {compare_fleet}",
                Option(name),
            )
    require_whole(Option("workers"), given["workers"], at_least=1, at_most=_MOST_AT_ONCE)
    return given


@contextmanager
def _journal(runs: FilePath | None, keys: Sequence[str]) -> Iterator[Journal]:
    """The user's file, or else one in the cache that lasts until every run is done."""
    if runs is not None:
        require_writable(Path(runs), [".jsonl"])
        with Journal(Path(runs)) as journal:
            yield journal
        return
    with tempfile.TemporaryDirectory(prefix="emvrp-") as spare:
        name = hashlib.sha256("".join(keys).encode()).hexdigest()[:24]
        with Journal((kept_folder("days") or Path(spare)) / f"{name}.jsonl") as journal:
            yield journal
        if len(journal.records) in (0, len(keys)):
            journal.path.unlink(missing_ok=True)
