"""What the solving commands have in common: check the outputs, read the problem, deliver the result."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import emvrp
from emvrp.cli.options import OutputOptions, PlanOptions, RunOptions
from emvrp.cli.problem import ProblemOptions
from emvrp.cli.process import BAD_INPUT, NO_PLAN, PARTIAL, SUCCESS, interrupts
from emvrp.cli.progress import Bar
from emvrp.cli.streams import say, tell
from emvrp.errors import InputError
from emvrp.messages import Message
from emvrp.model import Problem, Result, Verdict
from emvrp.report import outputs, terminal
from emvrp.report.files import cannot_write, require_writable, write_atomically
from emvrp.report.names import with_names
from emvrp.roads.progress import watching

MODEL_SUFFIXES = (".lp", ".mps")
_WHOLE_PLAN = (".json", ".sol", ".csv", ".tsv", ".xlsx", ".html")


class Courier:
    """Prints and writes. One failure does not stop the rest, but sets `failed`."""

    def __init__(self, output: OutputOptions) -> None:
        self.output = output
        self.failed = False

    def save(self, result: Result | Verdict, path: Path, inputs: Iterable[Path] = ()) -> None:
        """`inputs` are kept safe, besides the result's own."""

        def write() -> None:
            require_writable(path, outputs.SUFFIXES, inputs)
            emvrp.write(result, path, tiles=self.output.tiles, tiles_credit=self.output.tiles_credit)

        if result.energy is None and path.suffix.lower() != ".json":
            tell(f"{path} was not written, because there is no plan")
        else:
            self._attempt(path, write)

    def show(self, text: str) -> None:
        self._attempt("standard output", partial(say, text))

    def _attempt(
        self, place: Path | str, write: Callable[[], None], caught: type[Exception] = Exception
    ) -> None:
        try:
            write()
        except caught as error:
            self.failed = True
            tell(_failure(place, error), "error")
        else:
            if isinstance(place, Path) and not self.output.quiet:
                tell(place, "wrote")


class Job(Courier):
    def __init__(
        self,
        file: Path,
        options: ProblemOptions,
        output: OutputOptions,
        plans: Iterable[Path | None] = (),
        extra_suffixes: Sequence[str] = (),
    ) -> None:
        super().__init__(output)
        self.paths = list(dict.fromkeys(output.out or ()))
        inputs = [file, *options.files(), *filter(None, plans)]
        for path in self.paths:
            require_writable(path, (*outputs.SUFFIXES, *extra_suffixes), inputs)
        self.models = [path for path in self.paths if path.suffix.lower() in MODEL_SUFFIXES]
        self.paths = [path for path in self.paths if path not in self.models]
        given = options.given()
        with Bar(quiet=output.quiet or not given.keys() & {"map", "osrm"}) as bar, watching(bar.show):
            self.problem = emvrp.read(file, **given)
        outputs.require_suitable(self.problem, self.paths, output.tiles, output.tiles_credit)
        for notice in self.problem.source.messages:
            tell(with_names(self.problem, notice))

    def read_plans(self, plans: PlanOptions) -> dict[str, Any]:
        return {
            name: emvrp.read_plan(value, self.problem) if isinstance(value, Path) else value
            for name, value in asdict(plans).items()
        }

    def solve(self, solver: Callable[..., Result], run: RunOptions, /, **settings: Any) -> Result:
        with Bar(self.output.quiet) as bar:
            result = solver(self.problem, **asdict(run), **settings, progress=bar.follow)
            interrupts.deferred = True
        # A signal to the whole process group can end CBC, and so the solve, before the solve sees it.
        return replace(result, interrupted=True) if interrupts.count else result

    def write_models(self, problem: Problem, shortfall: float | None = None) -> None:
        from emvrp.exact.flow import write_model

        def write(path: Path) -> None:
            with TemporaryDirectory(prefix="emvrp-") as folder:
                write_model(problem, draft := Path(folder) / path.name, shortfall)
                write_atomically(path, draft.read_bytes())

        for path in self.models:
            self._attempt(path, partial(write, path), OSError)

    def deliver(self, result: Result | Verdict, *, success: bool, text: str | None = None) -> int:
        """Print the result, or `text` about it, and then save it."""
        interrupts.deferred = True
        for notice in result.notice_messages:
            tell(with_names(self.problem, notice))
        brief = any(path.suffix.lower() in _WHOLE_PLAN for path in self.paths)
        if self.output.json:
            self.show(outputs.json_text(result))
        else:
            self.show(text or terminal.summary(result, brief=brief))
        # The quick formats go first, so that the plan is safe soonest.
        for path in sorted(self.paths, key=lambda path: outputs.SUFFIXES.index(path.suffix.lower())):
            self.save(result, path)
        if self.failed and brief and terminal.is_large(result) and not (self.output.json or text):
            self.show("\n" + terminal.summary(result))
        if self.failed:
            return BAD_INPUT
        if not success:
            return NO_PLAN
        return PARTIAL if result.status == "partial" else SUCCESS


def _failure(place: Path | str, error: Exception) -> Message:
    if not isinstance(error, InputError):
        return cannot_write(place, getattr(error, "strerror", None) or str(error))
    return error.message if error.message.code == "cannot-write" else cannot_write(place, error.message)
