"""The workbook: the table that reads back, the summary, and a sheet to print for each vehicle."""

import re
import textwrap
from collections.abc import Sequence
from typing import Any

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break

from emvrp.model import Problem, Result, Route, Verdict
from emvrp.report import driver, facts, sheet
from emvrp.report.assumptions import assumed, fleet_table
from emvrp.report.attention import alerts
from emvrp.report.names import crew, label, title
from emvrp.report.remarks import Remarks
from emvrp.report.spreadsheet import SheetCell, SheetRows, fit_to_paper, new_workbook, put, saved
from emvrp.report.text import printable, text_width
from emvrp.report.visits import clock

_COLUMNS = {
    "No.": 5,
    "Time": 11,
    "Window": 17,
    "Name and address": 38,
    "Drop or collect": 25,
    "Phone": 17,
    "Notes": 40,
}
_MOST_LETTERS = 400  # in a cell: a row cannot grow taller than about 27 lines
_TITLE_LENGTH = 31
_LINE_HEIGHT = 15  # points
_CAPITAL_EXTRA = 0.3  # how much wider a capital is than a digit

_PLAIN, _BOLD = Font(name="Calibri", size=11), Font(name="Calibri", size=11, bold=True)
_LARGE = Font(name="Calibri", size=14, bold=True)
_WRAPPED = Alignment(horizontal="left", vertical="top", wrap_text=True)
_RULED = Border(top=Side(style="thin", color="B8C0C8"))
_SHADED = PatternFill("solid", fgColor="EEF1F4")
_HIGHLIGHTED = PatternFill("solid", fgColor="FFF7E0")


def render(result: Result | Verdict) -> bytes:
    problem = result.problem
    remarks, issued = Remarks(result), driver.issued()
    book = new_workbook({"Routes": sheet.rows(result), "Summary": _summary(result, issued)})
    if problem.customers <= driver.MOST_STOPS_IN_FULL:
        for number, route in enumerate(result.routes, 1):
            _print_out(book.create_sheet(_tab(problem, number, route)), remarks, number, route, issued)
    return saved(book)


def _tab(problem: Problem, number: int, route: Route) -> str:
    # These characters are forbidden in a worksheet's title, or would need quoting in its print range.
    name = re.sub(r"[][\\/*?:'\"!,]+", " ", printable(f"{number} {crew(problem, route)}"))
    tab = " ".join(name.split())[:_TITLE_LENGTH].rstrip()
    return f"Route {tab}" if tab.isdecimal() else tab


def _summary(result: Result | Verdict, issued: str) -> SheetRows:
    problem = result.problem
    rows: list[Sequence[SheetCell]] = [(problem.name, facts.describe(problem), issued)]
    for alert in alerts(result):
        rows += [(alert.heading, None, None), *((None, row.subject, row.told) for row in alert.rows)]
    advice = "Edit the sheet Routes: the vehicles' sheets are for printing, and are not read back."
    lines = [
        *rows,
        *facts.distinct(result, facts.facts(result)),
        *assumed(problem),
        *fleet_table(problem),
        ("To change the plan", None, advice),
    ]
    width = max(map(len, lines))
    return [[*line, *[None] * (width - len(line))] for line in lines]


def _print_out(page: Any, remarks: Remarks, number: int, route: Route, issued: str) -> None:
    problem = remarks.problem
    put(page, 1, 1, title(problem, number, route)).font = _LARGE
    page.row_dimensions[1].height = 22
    put(page, 2, 1, f"{problem.name}: {driver.outline(problem, route)}. {issued}")
    rows = _PrintedSheet(page, first=3)
    rows.add(list(_COLUMNS), _BOLD, shaded=True)
    for alert in remarks.alerts(number):
        rows.add_across(alert.heading, _BOLD)
        for row in alert.rows:
            rows.add_across(str(row), _PLAIN)
    calls = driver.calls(problem, route)
    for call in calls:
        visit, name = call.visit, label(problem, call.visit.leg.stop)
        marks = remarks.marks(number, visit)
        was = "" if marks.time_before is None else f"was {clock(problem, marks.time_before)}"
        when, where = _stacked(call.window, call.wait), _stacked(name, call.address)
        cells = [
            visit.order or None,
            _stacked(call.time, was),
            when,
            where,
            _stacked(*call.tasks),
            call.phone,
        ]
        told = [
            *(f"FAULT: {each}" for each in marks.faults),
            marks.change,
            call.notes,
            *call.lines,
            *call.details,
        ]
        rows.add_with_remarks(cells, told, shaded=visit.kind != "stop")
    if loading_lists := driver.loading_lists(problem, calls):
        page.row_breaks.append(Break(id=rows.row - 1))  # whoever loads gets a page of their own
    for loading in loading_lists:
        rows.add_heading(f"{loading.heading}. Load in this order.")
        for call, amounts, goods in loading.items:
            cells = [call.visit.order, None, None, label(problem, call.visit.leg.stop), amounts, None]
            rows.add_with_remarks(cells, goods)
    for letter, width in zip("ABCDEFG", _COLUMNS.values(), strict=True):
        page.column_dimensions[letter].width = width
    fit_to_paper(page, title_rows=3)
    page.page_margins = PageMargins(left=0.4, right=0.4, top=0.5, bottom=0.7, footer=0.3)
    page.oddFooter.center.text = "Page &P of &N"
    page.sheet_view.showGridLines = False


def _stacked(*texts: str) -> str:
    return "\n".join(filter(None, texts))


def _lines(value: SheetCell, width: int) -> int:
    """How many lines a cell wraps to, in a column that is as wide as `width` digits."""
    lines = 0
    for part in filter(str.strip, str(value or "").splitlines()):
        digits = max(text_width(part), len(part)) + _CAPITAL_EXTRA * sum(map(str.isupper, part))
        lines += len(textwrap.wrap(part, int(width * len(part) / digits)))
    return max(lines, 1)


class _PrintedSheet:
    """Fills a worksheet from the top down."""

    def __init__(self, page: Any, first: int) -> None:
        self.page, self.row = page, first

    def add(
        self, cells: Sequence[SheetCell], font: Font = _PLAIN, *, shaded: bool = False, ruled: bool = True
    ) -> None:
        for column, value in enumerate(cells, 1):
            cell = put(self.page, self.row, column, value)
            cell.font, cell.alignment = font, _WRAPPED
            if ruled:
                cell.border = _RULED
            if shaded:
                cell.fill = _SHADED
        # Not every spreadsheet program fits a row to its text.
        lines = max(map(_lines, cells, _COLUMNS.values()))
        self.page.row_dimensions[self.row].height = _LINE_HEIGHT * lines + 3
        self.row += 1

    def add_with_remarks(
        self, cells: Sequence[SheetCell], remarks: Sequence[str], *, shaded: bool = False
    ) -> None:
        """Remarks that one cell could not show run on in the rows below."""
        first, *rest = textwrap.wrap(" · ".join(filter(None, remarks)), _MOST_LETTERS) or [""]
        self.add([*cells, first], shaded=shaded)
        for more in rest:
            self.add([*[None] * len(cells), more], shaded=shaded, ruled=False)

    def add_across(self, text: str, font: Font) -> None:
        """An alert's line, over all the columns."""
        cell = put(self.page, self.row, 1, text)
        cell.font, cell.alignment, cell.fill = font, _WRAPPED, _HIGHLIGHTED
        self.page.merge_cells(None, self.row, 1, self.row, len(_COLUMNS))
        self.page.row_dimensions[self.row].height = _LINE_HEIGHT * _lines(text, sum(_COLUMNS.values())) + 3
        self.row += 1

    def add_heading(self, text: str) -> None:
        put(self.page, self.row + 1, 1, text).font = _BOLD
        self.row += 2
