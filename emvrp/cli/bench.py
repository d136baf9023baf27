"""`bench`."""

import json
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emvrp.cli.options import Iterations, Jobs, Json, NoBound, Quiet, Scheduler, TimeLimit, option
from emvrp.cli.problem import ProblemOptions
from emvrp.cli.process import BAD_INPUT, INTERRUPTED, NO_PLAN, SUCCESS, interrupts
from emvrp.cli.progress import Bar
from emvrp.cli.streams import say, tell
from emvrp.messages import Option
from emvrp.roads.progress import watching

if TYPE_CHECKING:
    from emvrp.bench.journal import Journal
    from emvrp.bench.table import Line
    from emvrp.bench.trials import Record, Trial

_ALGORITHMS = (
    "default, no-ants, exact, free-kmeans, free-kmedoids, free-none, restricted-kmeans or restricted-kmedoids; "
    "put paper- before a hybrid for the published preset. Repeatable."
)


@dataclass(frozen=True, kw_only=True)
class Machines:
    workers: Annotated[int, option("N", "Threads for each run. Default: 1.")] = 1
    jobs: Jobs = None
    scheduler: Scheduler = None


@dataclass(frozen=True, kw_only=True)
class BenchOutput:
    runs: Annotated[
        Path, option("FILE", "Where each run is saved as it ends. Default: emvrp-bench.jsonl.")
    ] = Path("emvrp-bench.jsonl")
    out: Annotated[list[Path] | None, option("PATH", "Write the table: .json, .csv, .tsv or .xlsx.")] = None
    json: Json = False
    quiet: Quiet = False


def bench(
    *,
    paths: Annotated[list[Path], typer.Argument(metavar="FILES_OR_FOLDERS...")],
    algorithm: Annotated[list[str] | None, option("NAME", _ALGORITHMS)] = None,
    seeds: Annotated[int, option("N", "Runs of each algorithm on each instance. Default: 1.")] = 1,
    seed: Annotated[int, option("N", "The first seed. Default: 0.")] = 0,
    settings: Annotated[
        Path | None, option("CSV", "A row for each instance: its name under 'instance', and any options.")
    ] = None,
    reference: Annotated[str | None, option("COLUMN", "Compare with this column of --settings.")] = None,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    no_bound: NoBound = False,
    machines: Machines,
    output: BenchOutput,
    problem: ProblemOptions,
) -> int:
    """Run files x algorithms x seeds, and print a table.

    Each run is saved as it ends. Repeat the command to resume it.
    """
    from emvrp.bench.cases import instance_files, read_cases
    from emvrp.bench.journal import Journal
    from emvrp.bench.table import tabulate
    from emvrp.bench.trials import is_complete, plan_trials
    from emvrp.model.validate import require_whole
    from emvrp.report.files import require_writable
    from emvrp.report.outputs import input_files

    require_whole(Option("seed"), seed, at_least=0)
    require_whole(Option("seeds"), seeds, at_least=1, at_most=10_000)
    for name, number in (("workers", machines.workers), ("jobs", machines.jobs)):
        require_whole(Option(name), 1 if number is None else number, at_least=1, at_most=256)
    flags = problem.given() | {"time_limit": time_limit, "iterations": iterations}
    with Bar(output.quiet) as bar, watching(bar.show):
        cases, notices = read_cases(instance_files(paths), flags, settings, reference)
    trials = plan_trials(
        cases,
        algorithm or ["default"],
        range(seed, seed + seeds),
        workers=machines.workers,
        bound=not no_bound,
    )
    inputs = [*(path for case in cases for path in input_files(case.problem)), *filter(None, [settings])]
    require_writable(output.runs, [".jsonl"], inputs)
    for path in output.out or ():
        require_writable(path, (".json", ".csv", ".tsv", ".xlsx"), [*inputs, output.runs])
    for notice in notices:
        tell(notice)
    with Journal(output.runs) as journal:
        code = _run(
            [trial for trial in trials if trial.key not in journal.records], journal, machines, output
        )
    records = [journal.records[trial.key] for trial in trials if trial.key in journal.records]
    _deliver(tabulate(trials, journal.records), records, output)
    return code or (SUCCESS if all(map(is_complete, records)) else NO_PLAN)


def _run(trials: Sequence["Trial"], journal: "Journal", machines: Machines, output: BenchOutput) -> int:
    from emvrp.bench.dispatch import dispatch
    from emvrp.control import cores
    from emvrp.solve.observer import Observer

    if not output.quiet:
        tell(f"runs to do: {len(trials)}; runs already saved in {journal.path}: {len(journal.records)}")
    code, ended = SUCCESS, 0
    jobs = machines.jobs or max(1, cores() // machines.workers)
    with (
        Bar(output.quiet) as bar,
        closing(dispatch(trials, journal, jobs, machines.scheduler, Observer(bar.follow))) as outcomes,
    ):
        for outcome in outcomes:
            interrupts.deferred = True
            if outcome is None:
                if interrupts.count:
                    return INTERRUPTED
                bar.show("running", ended / len(trials), f"{ended} of {len(trials)} runs")
                continue
            ended += 1
            trial, error = outcome
            if error and not interrupts.count:  # a signal to the whole process group ends the workers too
                tell(error.at(trial), "error")
                code = BAD_INPUT
    return code


def _deliver(lines: Sequence["Line"], records: Sequence["Record"], output: BenchOutput) -> None:
    from emvrp.bench.table import Line, show
    from emvrp.formats.result_json import FORMAT_VERSION
    from emvrp.report import spreadsheet
    from emvrp.report.files import write_atomically

    document = {
        "format_version": FORMAT_VERSION,
        "table": [line._asdict() for line in lines],
        "runs": records,
    }
    text = json.dumps(document) + "\n"
    say(text if output.json else show(lines))
    rows: spreadsheet.SheetRows = [Line._fields, *lines]
    for path in output.out or ():
        suffix = path.suffix.lower()
        write_atomically(path, text if suffix == ".json" else spreadsheet.render({"Bench": rows}, suffix))
