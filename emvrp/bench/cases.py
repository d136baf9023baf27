"""The instances to run, each with its settings."""

import csv
import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emvrp.errors import InputError
from emvrp.intake import read
from emvrp.limits import MAX_TABLE_BYTES
from emvrp.messages import FileName, Heading, Message, Phrase
from emvrp.model import Problem
from emvrp.model.validate import require_number, require_whole
from emvrp.options import EXCLUSIVE, FILES, OPTIONS, SWITCHES
from emvrp.options.kinds import OptionKind
from emvrp.report.outputs import input_files
from emvrp.text.files import decode, located, read_bytes

SettingsRow = dict[str, str]

_INSTANCE_SUFFIXES = (".vrp", ".txt", ".vrptw", ".vrpb", ".vrpspd", ".vrpspdtw", ".ovrp")
_BUDGET = ("time_limit", "iterations")
_KINDS = {name: option.kind for name, option in OPTIONS.items() if option.kind is not OptionKind.PAIRS}
_KINDS |= {"time_limit": OptionKind.NUMBER, "iterations": OptionKind.WHOLE}
_NUMBER = re.compile(r"[\d.,]+(e[+-]?\d+)?")
_TRUTH = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


@dataclass(frozen=True)
class Case:
    """`digest` tells this problem from any other: it covers the files' contents and the options."""

    name: str
    problem: Problem
    digest: str
    budget: Mapping[str, Any]
    reference: float | None


def instance_files(paths: Iterable[Path]) -> list[Path]:
    """The files, with each folder replaced by its benchmark files in natural order."""
    found: list[Path] = []
    for path in paths:
        inside = [path]
        if path.is_dir():
            inside = sorted(
                (p for p in path.iterdir() if p.suffix.lower() in _INSTANCE_SUFFIXES), key=_natural
            )
        if not inside:
            raise InputError("no-instances", "the folder holds no benchmark files, such as .vrp or .txt").at(
                FileName(str(path))
            )
        found += inside
    return found


def _natural(path: Path) -> list[str]:
    return [part.zfill(12) if part.isdecimal() else part for part in re.split(r"(\d+)", path.stem)]


def read_cases(
    files: Sequence[Path], flags: Mapping[str, Any], settings: Path | None, reference: str | None
) -> tuple[list[Case], list[Message]]:
    """A case for each file and each of its rows in `settings`, which outrank the flags; and the notices."""
    if reference and not settings:
        raise InputError("missing-option", "{reference} names a column of {settings}, so it needs that file")
    column = _heading(reference or "")
    rows = _read_rows(settings, ["instance", column]) if settings else []
    cases, notices = [], []
    for file in files:
        own = _rows_for(file, rows)
        if settings and not own:
            notices.append(
                Message(
                    "no-settings-row",
                    "{} has no row for {}, so it runs with the flags alone",
                    FileName(str(settings)),
                    file.stem,
                )
            )
        for row in own or [{}]:
            with located(Phrase("{}, the row for {}", FileName(str(settings)), file.stem)):
                values = dict(_values(row, settings.parent)) if settings else {}
                best = _number(column, row[column]) if column and row.get(column) else None
            cases.append(_case(file, _merged(flags, values), best))
            notices += (notice.at(FileName(str(file))) for notice in cases[-1].problem.source.messages)
    return list({(case.digest, str(case.budget)): case for case in cases}.values()), notices


def _case(file: Path, values: dict[str, Any], reference: float | None) -> Case:
    budget = {name: values.pop(name, None) for name in _BUDGET}
    if budget["time_limit"] is not None:
        require_number("the time limit", budget["time_limit"], positive=True)
        budget["time_limit"] = float(budget["time_limit"])
    if budget["iterations"] is not None:
        require_whole("iterations", budget["iterations"], at_least=1)
    problem = read(file, **values)
    return Case(file.stem, problem, digest_of(problem), budget, reference)


def digest_of(problem: Problem) -> str:
    """A file counts by its contents, and a road server or a map by what it gave."""
    options = {
        name: name in (*FILES, "heights", "map") or value for name, value in problem.source.options.items()
    }
    options.pop("osrm_cache", None)
    file = Path(problem.source.path or "")
    digest = hashlib.sha256(json.dumps([file.name, options], sort_keys=True).encode())
    for path in input_files(problem):
        digest.update(path.read_bytes())
    for option, array in (
        ("osrm", problem.distances),
        ("map", problem.distances),
        ("heights", problem.heights),
    ):
        if option in options:
            digest.update(array.tobytes())
    for own in problem.roads.values():
        digest.update(own.distances.tobytes())
    return digest.hexdigest()


def _merged(flags: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    overruled = {name for pair in EXCLUSIVE if values.keys() & pair for name in pair}
    return {name: value for name, value in flags.items() if name not in overruled} | dict(values)


def _heading(text: str) -> str:
    return re.sub(r"[\s-]+", "_", text.strip(" -").lower())


def _read_rows(path: Path, required: Iterable[str]) -> list[SettingsRow]:
    with located(FileName(str(path))):
        lines = decode(read_bytes(path, MAX_TABLE_BYTES), None, []).strip("\n ").split("\n")
        try:
            headings, *records = csv.reader(lines, delimiter=max(",;\t", key=lines[0].count))
        except csv.Error as error:
            raise InputError("invalid-table", "not a valid table: {}", error) from None
        headings = [_heading(heading) for heading in headings]
        for name in filter(None, required):
            if name not in headings:
                raise InputError("missing-column", "there is no column {!q}", Heading(name))
    return [dict(zip(headings, map(str.strip, record), strict=False)) for record in records]


def _rows_for(file: Path, rows: list[SettingsRow]) -> list[SettingsRow]:
    """A `folder` column tells apart files of one name."""
    named = [row for row in rows if row.get("instance") in (file.stem, file.name)]
    return [row for row in named if row.get("folder") == file.resolve().parent.name] or named


def _values(row: SettingsRow, folder: Path) -> Iterator[tuple[str, Any]]:
    for name, text in row.items():
        if not (text and (kind := _KINDS.get(name))):
            continue
        if name in SWITCHES:
            if text.lower() not in _TRUTH:
                raise InputError("unknown-choice", "{} must be yes or no, not {!q}", Heading(name), text)
            yield name, _TRUTH[text.lower()]
        elif kind in (OptionKind.TABLE, OptionKind.PATH):
            yield name, folder / text
        elif kind not in (OptionKind.TEXT, OptionKind.TEXTS, OptionKind.CHOICE) and _NUMBER.fullmatch(text):
            number = _number(name, text)
            is_whole = kind in (OptionKind.WHOLE, OptionKind.COUNT) and number.is_integer()
            yield name, int(number) if is_whole else number
        else:
            yield name, text


def _number(name: str, text: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(
            "ambiguous-number", "{} is {!q}, whose comma may mark thousands or decimals", Heading(name), text
        )
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        raise InputError("not-a-number", "{} must be a plain number, not {!q}", Heading(name), text) from None
    require_number(name, number, at_most=1e300)
    return number
