"""Rows as CSV, TSV or a workbook, in which text never becomes a formula."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from emvrp.report.text import printable

SheetCell = str | int | float | None
SheetRows = Sequence[Sequence[SheetCell]]

_FORMULA = re.compile(r"\s*[-=+@']|[\t\r]")  # a text's own apostrophe is guarded too, so that it reads back
_ESCAPE = re.compile("_(?=x[0-9a-fA-F]{4}_)")  # in a workbook, _x0041_ would stand for A
_DECIMALS = 6
_WIDEST = 50


def render(worksheets: Mapping[str, SheetRows], suffix: str) -> bytes:
    """Each worksheet has its headings first. CSV and TSV hold only the first worksheet."""
    if suffix == ".xlsx":
        return saved(new_workbook(worksheets))
    buffer = io.StringIO()
    rows = next(iter(worksheets.values()))
    csv.writer(buffer, delimiter="\t" if suffix == ".tsv" else ",").writerows(
        map(_field, row) for row in rows
    )
    return encoded(buffer.getvalue())


def encoded(text: str) -> bytes:
    """Without a byte-order mark, Excel takes UTF-8 for the local code page."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _field(cell: SheetCell) -> SheetCell:
    if isinstance(cell, float):
        return f"{cell:z.{_DECIMALS}f}".rstrip("0").rstrip(".")
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def new_workbook(worksheets: Mapping[str, SheetRows]) -> Any:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in worksheets.items():
        _fill(book.create_sheet(title), rows)
    return book


def saved(book: Any) -> bytes:
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def put(sheet: Any, row: int, column: int, value: SheetCell) -> Any:
    """Fill a cell, and return it."""
    cell = sheet.cell(row, column)
    if isinstance(value, str):
        cell.value = _ESCAPE.sub("_x005F_", "\n".join(map(printable, value.splitlines())))
        cell.data_type = "s"
        cell.quotePrefix = bool(_FORMULA.match(value))  # so that it stays text when it is edited
    # Spreadsheets keep 15 digits, which would change a longer id.
    elif isinstance(value, int) and abs(value) >= 10**15:
        cell.value = str(value)
    else:
        cell.value = round(value, _DECIMALS) if isinstance(value, float) else value
    return cell


def fit_to_paper(sheet: Any, title_rows: int) -> None:
    """One page wide on any paper, with the top rows on every page."""
    sheet.freeze_panes = f"A{title_rows + 1}"
    sheet.print_title_rows = f"1:{title_rows}"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def _fill(sheet: Any, rows: SheetRows) -> None:
    from openpyxl.styles import Font

    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            put(sheet, number, column, value)
    for heading, values in zip(sheet[1], zip(*rows, strict=True), strict=True):
        heading.font = Font(name="Calibri", size=11, bold=True)
        longest = max(len(str(_field(value) or "")) for value in values)
        sheet.column_dimensions[heading.column_letter].width = min(longest + 2, _WIDEST)
    fit_to_paper(sheet, title_rows=1)
