"""Progress on standard error: a bar in a terminal, and a line now and then in a log."""

import sys
import time
from typing import TYPE_CHECKING, Self

from emvrp.cli.process import interrupts
from emvrp.cli.streams import tell

if TYPE_CHECKING:
    from emvrp.control import Progress

_FIRST_LINE_SECONDS = 1


class Bar:
    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._display = None
        self._told_of_compiling = quiet
        self._started: float | None = None
        self._next_line = _FIRST_LINE_SECONDS
        if not quiet and sys.stderr and sys.stderr.isatty():
            from rich import console, progress

            self._display = progress.Progress(
                progress.TextColumn("{task.description}"),
                progress.BarColumn(bar_width=24),
                progress.TimeElapsedColumn(),
                progress.TextColumn("{task.fields[detail]}", markup=False),
                console=console.Console(stderr=True),
                transient=True,
                redirect_stdout=False,
            )
            self._task = self._display.add_task("starting", total=None, detail="")

    def __enter__(self) -> Self:
        if self._display:
            self._display.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._display:
            self._display.stop()

    def show(self, stage: str, fraction: float, detail: str) -> None:
        if self._display:
            self._display.update(self._task, description=stage, total=1, completed=fraction, detail=detail)
            return
        self._started = self._started or time.monotonic()
        if not self._quiet and (elapsed := time.monotonic() - self._started) >= self._next_line:
            self._next_line += min(self._next_line, 30)
            tell(f"{min(fraction, 1):.0%} after {elapsed:.0f} s, {detail}", stage)

    def follow(self, progress: "Progress") -> None:
        """The library's progress callback."""
        from emvrp.model.result import percent_above
        from emvrp.report.text import figure

        if progress.stage == "compiling":
            if not self._told_of_compiling:
                tell("compiling the solver, which happens only once")
            self._told_of_compiling = True
            return
        interrupts.poll()
        detail = "no plan yet" if progress.energy is None else f"best energy {figure(progress.energy)}"
        if progress.bound is not None:
            detail += f", bound {figure(progress.bound)}"
        if (gap := percent_above(progress.energy, progress.bound)) is not None:
            detail += f", gap {gap:z.2f}%"
        self.show(progress.stage, progress.fraction, detail)
