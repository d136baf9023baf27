"""Trials are run, here or on a cluster, and saved as they end."""

from collections.abc import Generator, Sequence
from contextlib import closing

from emvrp.bench.cluster import run_on_cluster
from emvrp.bench.journal import Journal
from emvrp.bench.pools import run_locally
from emvrp.bench.trials import Trial
from emvrp.errors import InputError
from emvrp.heuristic.settings import Settings
from emvrp.solve.compilation import compile_for
from emvrp.solve.observer import Observer


def dispatch(
    trials: Sequence[Trial], journal: Journal, jobs: int, scheduler: str | None, observer: Observer
) -> Generator[tuple[Trial, InputError | None] | None, None, None]:
    """Each trial as it ends, with its error if it has no record, and None whenever nothing has ended for a moment.

    `observer` is told of any compilation.
    """
    if not trials:
        return
    if scheduler:
        outcomes = run_on_cluster(trials, scheduler)
    else:
        for trial in trials:  # once, rather than in every process
            route_model = trial.settings.get("bound", True)
            compile_for(trial.case.problem, Settings(), observer, route_model=route_model)
        outcomes = run_locally(trials, jobs)
    with closing(outcomes):
        for outcome in outcomes:
            match outcome:
                case None:
                    yield None
                case trial, dict() as record:
                    journal.add(record)
                    yield trial, None
                case trial, InputError() as error:
                    yield trial, error
                case trial, failure:
                    yield trial, InputError(str(failure) or type(failure).__name__)
