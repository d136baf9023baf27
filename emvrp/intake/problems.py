"""Reading a problem from any kind of file, a data frame or a list of dicts."""

import inspect
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, Protocol, cast

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats import solomon, uk, vrplib
from emvrp.formats.tables import grid, points, stops
from emvrp.formats.tables.fleet import Fleet, open_fleet
from emvrp.formats.tables.stops.locator import Locator
from emvrp.intake import config
from emvrp.intake.assemble import assemble
from emvrp.intake.locating import open_locator
from emvrp.intake.options import check, refuse_table_options
from emvrp.limits import MAX_FILE_BYTES, MAX_TABLE_BYTES
from emvrp.messages import Message, flag
from emvrp.model import Problem
from emvrp.options import Options, Tabular, place_of
from emvrp.text.files import (
    Readable,
    decode,
    file_name,
    is_file,
    is_path,
    located,
    read_bytes,
    require_within,
)

VRPLIB = re.compile(r"^[ \t]*(?:DIMENSION[ \t:=]+\S+[ \t]*$|[A-Z_]+_SECTION\b)", re.IGNORECASE | re.MULTILINE)
HEAD = 100_000  # characters that show a file's format

P = ParamSpec("P")


class Reader(Protocol[P]):
    def __call__(self, path: Tabular, *args: P.args, **options: P.kwargs) -> Problem:
        # Never run. An editor that does not follow ParamSpec, such as one that uses Jedi, follows this call.
        Options(**options)  # type: ignore[arg-type]
        raise NotImplementedError


def _taking(options: Callable[P, Options]) -> Callable[[Callable[..., Problem]], Reader[P]]:
    """Show the fields of `options` as a function's own arguments, to type checkers, editors and `help`."""

    def declare(function: Any) -> Reader[P]:
        own = inspect.signature(function)
        function.__signature__ = own.replace(
            parameters=[own.parameters["path"], *inspect.signature(options).parameters.values()]
        )
        return cast(Reader[P], function)

    return declare


@_taking(Options)
def read(path: Tabular, **arguments: Any) -> Problem:
    """Read a VRPLIB, Solomon or UK instance, or a table of stops: CSV, TSV, a workbook, GeoJSON, KML or GPX.

    `path` may also be a file object, binary or text, a pandas or Polars frame, or a list of dicts.
    The options are the commands' problem options, and None leaves one to the file or the default.
    `columns` maps roles to headings, `limits` headings to amounts, and `where` headings to one value or several.
    `fleet`, `places`, `matrix` and `durations` take the same, and the last two arrays as well.
    For a table, `speed` is in km/h, the rates are per 100 km, and times are minutes or text such as "8h" and
    "8:00-17:00". The problem's `source` lists every setting in force.
    `config` is a TOML file of options, which those given outrank, and `save_config` writes one.
    Raises InputError, which names the file, the place and the cause.
    """
    options = Options(**config.with_config(arguments))
    check(options)
    if options.save_config is not None:
        config.require_replaceable(options.save_config)
    fleet = _fleet(options)
    notices: list[Message] = []
    with open_locator(options, notices) as locator, located(place := place_of(path, "stops")):
        if is_file(path):
            draft = _draft(path, options, fleet, locator)
        else:
            draft = stops.parse(grid.load(path, MAX_TABLE_BYTES), "stops", options, fleet, locator)
    draft.notices = [*notices, *(notice.about(place) for notice in draft.notices)]
    # A file object's name may be anything, such as an upload's, so nothing may open it as a path.
    draft.path = str(Path(path)) if is_path(path) else None
    if options.config is not None:
        draft.assume("options", os.fspath(options.config), flag("config"))
    if options.save_config is not None:
        draft.notices += config.left_unsaved(options)
    problem = assemble(draft, options, fleet, place_of(draft.path or path, "stops"))
    if options.save_config is not None:  # only options that make a problem are worth keeping
        config.save(options, options.save_config)
    return problem


def values_under(heading: str, table: Tabular, options: Options) -> list[str]:
    """Each value, such as each date, that `where` could choose in this column of a table of stops."""
    check(options)
    fleet = _fleet(options)
    with open_locator(options, []) as locator, located(place_of(table, "stops")):
        return stops.values_under(heading, grid.load(table, MAX_TABLE_BYTES), options, fleet, locator)


def _fleet(options: Options) -> Fleet | None:
    if options.fleet is None:
        return None
    with located(place_of(options.fleet, "fleet")):
        return open_fleet(options)


def _draft(file: Readable, options: Options, fleet: Fleet | None, locator: Locator | None) -> Draft:
    """A table is known by its extension, and any other file by its content."""
    path = Path(file_name(file) or "stops")
    if path.suffix.lower() in (*grid.SUFFIXES, *points.SUFFIXES):
        return stops.parse(read_bytes(file, MAX_TABLE_BYTES), path.stem, options, fleet, locator)
    data = read_bytes(file, MAX_FILE_BYTES)
    is_table = data.startswith(grid.WORKBOOKS) or points.map_format(data)
    text = "" if is_table else decode(data, options.encoding, [])
    if uk.HEADER.match(text[:HEAD]):
        parse = uk.parse
    elif solomon.FLEET_HEADER.search(text[:HEAD]):
        parse = solomon.parse
    elif VRPLIB.search(text[:HEAD]) or path.suffix.lower() == ".vrp":
        parse = vrplib.parse
    elif not text or any(mark in text[:HEAD] for mark in grid.SEPARATORS):
        require_within(len(data), MAX_TABLE_BYTES)
        return stops.parse(data, path.stem, options, fleet, locator)
    else:
        raise InputError(
            "unknown-format", "this is not a VRPLIB, Solomon or UK instance, nor a table of stops"
        )
    del data
    refuse_table_options(options)
    return parse(text, path.stem)
