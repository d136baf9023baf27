"""From a file's extension to the module that makes its content."""

import json
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from emvrp.errors import InputError
from emvrp.formats import result_json, sol
from emvrp.model import Problem, Result, Verdict
from emvrp.options import FILES
from emvrp.report import geojson, gpx, sheet, spreadsheet
from emvrp.report.files import cannot_write, require_writable, write_atomically
from emvrp.report.roads import on_earth

SUFFIXES = (".json", ".sol", ".csv", ".tsv", ".xlsx", ".geojson", ".gpx", ".html", ".png", ".svg")


def write(
    result: Result | Verdict,
    path: str | PathLike[str],
    *,
    tiles: str | None = None,
    tiles_credit: str | None = None,
) -> None:
    """Write a result, atomically, in the format that the extension names.

    The formats are .json, .sol, .csv, .tsv, .xlsx, .geojson, .gpx, .html, .png and .svg; only JSON can do without
    a plan. `tiles` is the address of background tiles for the page, with {z}, {x} and {y} in it, and
    `tiles_credit` the text that their provider asks to have shown.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    require_writable(path, SUFFIXES, input_files(result.problem))
    require_suitable(result.problem, [path], tiles, tiles_credit)
    if result.energy is None and suffix != ".json":
        raise InputError(cannot_write(path, "there is no plan"))
    write_atomically(path, _content(result, suffix, tiles, tiles_credit))


def input_files(problem: Problem) -> list[Path]:
    options = problem.source.options
    paths = [problem.source.path, *(options.get(name) for name in FILES)]
    return [Path(path) for path in paths if path]


def require_suitable(problem: Problem, paths: Iterable[Path], tiles: str | None, credit: str | None) -> None:
    """Refuse an output that needs something that the problem lacks."""
    for path in paths:
        if path.suffix.lower() == ".geojson" and problem.coordinates is None:
            raise InputError(cannot_write(path, "the problem has distances but no coordinates"))
        if path.suffix.lower() == ".gpx" and not on_earth(problem):
            raise InputError(cannot_write(path, "GPX needs stops with latitude and longitude"))
    if tiles is None and credit is not None:
        raise InputError("missing-option", "{tiles_credit} needs {tiles}")
    if tiles is None:
        return
    if not tiles.startswith(("http://", "https://")) or not all(f"{{{axis}}}" in tiles for axis in "zxy"):
        raise InputError(
            "malformed-option", "{tiles} must be an http or https address with {{z}}, {{x}} and {{y}} in it"
        )
    if not on_earth(problem):
        raise InputError("no-coordinates", "{tiles} needs stops with latitude and longitude")


def json_text(result: Result | Verdict) -> str:
    return json.dumps(result_json.to_dict(result)) + "\n"


def _content(result: Result | Verdict, suffix: str, tiles: str | None, credit: str | None) -> str | bytes:
    # Matplotlib, Jinja and openpyxl load only when they are needed.
    match suffix:
        case ".json":
            return json_text(result)
        case ".sol":
            return sol.dumps(result)
        case ".geojson":
            return geojson.dumps(result)
        case ".gpx":
            return gpx.dumps(result)
        case ".xlsx":
            from emvrp.report import workbook

            return workbook.render(result)
        case ".html":
            from emvrp.report import page

            return page.render(result, tiles, credit)
        case ".png" | ".svg":
            from emvrp.report import picture

            return picture.render(result, suffix[1:])
        case _:
            return spreadsheet.render({"Routes": sheet.rows(result)}, suffix)
