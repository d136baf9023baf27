"""`heuristic` with --each or --compare-fleet."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from emvrp.bench.cases import Case
from emvrp.cli.job import Courier
from emvrp.cli.options import DaysOptions, OutputOptions
from emvrp.cli.problem import ProblemOptions
from emvrp.cli.process import BAD_INPUT, INTERRUPTED, NO_PLAN, PARTIAL, SUCCESS, interrupts
from emvrp.cli.progress import Bar
from emvrp.cli.streams import tell
from emvrp.control import Progress
from emvrp.days.outcome import Days
from emvrp.days.reading import read_days
from emvrp.days.solving import solve_days
from emvrp.days.summary import summary
from emvrp.errors import InputError
from emvrp.messages import Message
from emvrp.model import Problem
from emvrp.report import outputs
from emvrp.report.files import require_writable
from emvrp.report.names import with_names
from emvrp.roads.progress import watching
from emvrp.solve.observer import Observer


def plan_days(
    file: Path,
    asked: DaysOptions,
    problem: ProblemOptions,
    output: OutputOptions,
    settings: Mapping[str, Any],
) -> int:
    if asked.each is None and asked.compare_fleet is None:
        raise InputError("missing-option", "{jobs}, {scheduler} and {runs} need {each} or {compare_fleet}")
    paths = list(dict.fromkeys(output.out or ()))
    inputs = [file, *problem.files(), *filter(None, [asked.compare_fleet])]
    for path in paths:
        require_writable(path, outputs.SUFFIXES, inputs)
    with Bar(output.quiet) as bar, watching(bar.show):
        read = read_days(file, asked.each, asked.compare_fleet, problem.given())
    problems = [(day.value, case.problem) for day in read for case in day.cases if isinstance(case, Case)]
    outputs.require_suitable(problems[0][1], paths, output.tiles, output.tiles_credit)
    _tell_once((value, each, each.source.messages) for value, each in problems)
    with Bar(output.quiet) as bar:

        def follow(progress: Progress) -> None:
            if progress.stage == "compiling":
                return bar.follow(progress)
            interrupts.poll()
            return bar.show(
                "planning",
                progress.fraction,
                f"{round(progress.fraction * len(problems))} of {len(problems)} plans",
            )

        days = solve_days(
            asked.each,
            read,
            settings,
            Observer(follow),
            jobs=asked.jobs,
            scheduler=asked.scheduler,
            runs=asked.runs,
        )
    interrupts.deferred = True
    return _deliver(days, output, paths, inputs)


def _deliver(days: Days, output: OutputOptions, paths: Iterable[Path], inputs: list[Path]) -> int:
    results = [(day.value, each) for day in days.days for each in (day.result, day.other_result) if each]
    _tell_once((value, result.problem, result.notice_messages) for value, result in results)
    errors = [(day.value, error) for day in days.days for error in (*day.errors, *day.other_errors)]
    for value, error in dict.fromkeys(errors):
        tell(error.at(*filter(None, [value])), "error")
    courier = Courier(output)
    courier.show(json.dumps(days.to_dict()) + "\n" if output.json else summary(days))
    for path in paths:
        for result, own_path in days.files(path):
            courier.save(result, own_path, inputs)
    if days.interrupted:
        tell("the finished plans are saved: repeat the command to resume")
        return INTERRUPTED
    if errors or courier.failed:
        return BAD_INPUT
    if len(days.counted) < len(days.days):
        return NO_PLAN
    return PARTIAL if days.totals.left_out else SUCCESS


def _tell_once(notices: Iterable[tuple[str | None, Problem, Iterable[Message]]]) -> None:
    """Most notices hold for every day. Any other begins with its days."""
    values: dict[str, dict[str | None, None]] = {}
    every = set()
    for value, problem, messages in notices:
        every.add(value)
        for message in messages:
            values.setdefault(with_names(problem, message), {})[value] = None
    for text, own in values.items():
        tell(text if len(own) == len(every) else f"{', '.join(map(str, own))}: {text}")
