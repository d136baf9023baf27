"""The rows of a text file, a workbook, a map's points or a data frame."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from emvrp.errors import InputError
from emvrp.formats.tables import frames
from emvrp.formats.tables.cells import Row, SheetMarks, filled_rows
from emvrp.formats.tables.points import read_points
from emvrp.limits import MAX_COLUMNS
from emvrp.messages import Message, RowNumber
from emvrp.text.files import decode, is_file, read_bytes

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods")
SEPARATORS = ",;\t|"
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # how a zip archive and an xls file begin
HEADER_ROWS = 100  # how far down a header is looked for
LINE = re.compile(r"[^\n]+\n?|\n")
MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE)


@dataclass(frozen=True)
class CellGrid:
    """One reading of a file: a worksheet with its `title`, or the text cut at one `separator`."""

    rows: Callable[[], Iterator[Row]]
    title: str = ""
    separator: str = ""
    marks: SheetMarks = field(default_factory=SheetMarks)


def load(source: object, limit: int) -> object:
    """The bytes of a file, or a data frame or a list of dicts as it is."""
    if is_file(source):
        return read_bytes(source, limit)
    if not frames.is_frame(source):
        raise InputError(
            "wrong-type",
            "a {} is neither a path nor a file object, a list of dicts, or a pandas or Polars data frame",
            type(source).__name__,
        )
    return source


def grids(
    data: object, encoding: str | None, notices: list[Message], sheet: str | None = None
) -> list[CellGrid]:
    """Every reading of a file's bytes or a frame, without blank rows. The caller picks the one that it knows best."""
    if isinstance(data, bytes) and sheet is None and (points := read_points(data, encoding, notices)):
        return [CellGrid(points[0].__iter__, marks=points[1])]
    if isinstance(data, bytes) and data.startswith(WORKBOOKS):
        from emvrp.formats.tables.workbooks import worksheets

        return [CellGrid(each.filled_rows, each.title, marks=each.marks) for each in worksheets(data, sheet)]
    if sheet is not None:
        raise InputError("option-not-applicable", "{sheet} is for workbooks, but this is none")
    if not isinstance(data, bytes):
        return [CellGrid(lambda: filled_rows(frames.records(data)))]
    text = decode(data, encoding, notices)
    if MARKUP.match(text):
        raise InputError(
            "unknown-format",
            "this is a web page or XML: open it in a spreadsheet, and save it as xlsx or CSV",
        )
    present = [separator for separator in SEPARATORS if separator in text] or [","]
    return [CellGrid(partial(_split, text, separator), separator=separator) for separator in present]


def _split(text: str, separator: str) -> Iterator[Row]:
    return filled_rows(_records(text, separator))


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    number, exhausted = 0, False

    def lines() -> Iterator[str]:
        nonlocal exhausted
        for line in LINE.finditer(text):
            if text.count(separator, *line.span()) >= MAX_COLUMNS:
                raise InputError(
                    "too-large", "row {} has more than {:,} columns", RowNumber(number + 1), MAX_COLUMNS
                )
            yield line[0]
        exhausted = True

    try:
        for number, cells in enumerate(csv.reader(lines(), delimiter=separator, skipinitialspace=True), 1):
            if exhausted:  # the csv module would take the rest of the file for one cell
                raise InputError(
                    "open-quotation", "row {} opens a quotation mark that is never closed", RowNumber(number)
                )
            yield number, cells
    except csv.Error:
        raise InputError(
            "open-quotation",
            "row {} has a cell that is too long: is a quotation mark open?",
            RowNumber(number + 1),
        ) from None


def top_rows(grid: CellGrid) -> Iterator[Row]:
    """The rows that could be a header. A wrong separator may garble them, which is no fault of the file."""
    try:
        yield from islice(grid.rows(), HEADER_ROWS)
    except InputError:
        return
