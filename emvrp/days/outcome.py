"""What `solve_each` returns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from emvrp.days.tally import Tally, left_out, tally
from emvrp.formats import result_json
from emvrp.messages import Message
from emvrp.model import Result, StopId
from emvrp.text.files import FilePath
from emvrp.version import __version__

FORMAT_VERSION = 1
_LONGEST_VALUE = 40  # characters in a file's name


@dataclass(frozen=True)
class Day:
    """A result is None if there are errors in its place, or if the run was interrupted before it ended."""

    value: str | None
    result: Result | None
    errors: tuple[Message, ...]
    other_result: Result | None = None
    other_errors: tuple[Message, ...] = ()

    @property
    def totals(self) -> Tally | None:
        return _tally_of(self.result)

    @property
    def other_totals(self) -> Tally | None:
        return _tally_of(self.other_result)

    @property
    def no_longer_fit(self) -> tuple[StopId, ...]:
        """The required stops that the own fleet serves, and the other leaves out."""
        if not (self.result and self.other_result):
            return ()
        served = {stop for route in self.result.routes for stop in route.stops}
        return tuple(stop for stop in left_out(self.other_result) if stop in served)

    def to_dict(self) -> dict[str, Any]:
        return {
            "value": self.value,
            "result": self.result and result_json.to_dict(self.result),
            "errors": [error.to_dict() for error in self.errors],
            "totals": _as_dict(self.totals),
            "other_result": self.other_result and result_json.to_dict(self.other_result),
            "other_errors": [error.to_dict() for error in self.other_errors],
            "other_totals": _as_dict(self.other_totals),
            "no_longer_fit": list(self.no_longer_fit),
        }


@dataclass(frozen=True, kw_only=True)
class Days:
    """`each` is the column that holds the days' values. `compared` says that there is another fleet."""

    each: str | None
    days: tuple[Day, ...]
    compared: bool
    interrupted: bool

    @property
    def counted(self) -> tuple[Day, ...]:
        """The days in the totals. Each fleet has a plan for them, so that the two can be compared."""
        return tuple(day for day in self.days if day.totals and (day.other_totals or not self.compared))

    @property
    def totals(self) -> Tally:
        return tally([day.result for day in self.counted if day.result])

    @property
    def other_totals(self) -> Tally | None:
        return (
            tally([day.other_result for day in self.counted if day.other_result]) if self.compared else None
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "format_version": FORMAT_VERSION,
            "each": self.each,
            "interrupted": self.interrupted,
            "days": [day.to_dict() for day in self.days],
            "counted": [day.value for day in self.counted],
            "totals": _as_dict(self.totals),
            "other_totals": _as_dict(self.other_totals),
            "version": __version__,
        }

    def files(self, path: FilePath) -> Iterator[tuple[Result, Path]]:
        """Each result with a path to write it to: plan.csv gives plan-Monday.csv and plan-Monday-other.csv."""
        path = Path(path)
        taken: set[str] = set()
        for day in self.days:
            stem = path.stem
            if day.value is not None:
                stem += "-" + re.sub(r"[^\w.-]+", "_", day.value)[:_LONGEST_VALUE]
            # Two values may differ only in what a name cannot hold, or a file system does not tell apart.
            names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
            name = next(name for name in names if taken.isdisjoint(_folded(name)))
            taken |= _folded(name)
            for result, mark in ((day.result, ""), (day.other_result, "-other")):
                if result:
                    yield result, path.with_name(name + mark + path.suffix)


def _folded(name: str) -> set[str]:
    return {name.casefold(), f"{name.casefold()}-other"}


def _tally_of(result: Result | None) -> Tally | None:
    return None if result is None or result.energy is None else tally([result])


def _as_dict(figures: Tally | None) -> dict[str, Any] | None:
    return None if figures is None else figures._asdict()
