"""What the readers of workbooks fill, and what they share."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from io import BytesIO
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from emvrp.errors import InputError
from emvrp.formats.tables.cells import CellValue, Row, SheetMarks, cell_of, trimmed
from emvrp.formats.tables.workbooks.codes import code_formatter
from emvrp.limits import MAX_COLUMNS, MAX_ROWS, MAX_TABLE_CELLS
from emvrp.text.headings import folded

EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
# In days. Under either epoch, a small number is a time and not a date.
LONGEST_TIME, LAST_DATE = 366, 2_900_000
DURATION = re.compile(r"P(?:0Y)?(?:0M)?(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]')


@dataclass
class Worksheet:
    title: str
    book: "Book"
    rows: dict[int, list[CellValue]] = field(default_factory=dict)
    marks: SheetMarks = field(default_factory=SheetMarks)

    def add_row(self, number: int, cells: list[CellValue]) -> None:
        """Its texts must be as `tidy` leaves them."""
        self.book.count(max(1, len(cells)), number, len(cells))
        if cells.count("") < len(cells):
            self.rows[number] = cells

    def merge(self, rows: range, columns: range) -> None:
        """Each filled row of the range gets its value. How far that reaches sideways depends on the table."""
        self.book.count(len(rows) * len(columns), rows.stop - 1, columns.stop)
        first, left = self.rows.get(rows.start, []), columns.start
        if left < len(first) and first[left] != "":
            self.marks.merged |= dict.fromkeys(list(product(rows, columns))[1:], (rows.start, left))
            for cells in filter(None, map(self.rows.get, rows)):
                self.book.count(max(0, left + 1 - len(cells)))
                cells += [""] * (left + 1 - len(cells))
                cells[left] = first[left]

    def filled_rows(self) -> Iterator[Row]:
        return map(Row._make, self.rows.items())


@dataclass
class Book:
    """`wanted` is the title of the one sheet to read."""

    wanted: str | None
    titles: list[str] = field(default_factory=list)
    sheets: list[Worksheet] = field(default_factory=list)
    cells: int = 0

    def add_sheet(self, title: str, *, visible: bool) -> Worksheet | None:
        """A sheet to fill, unless this one is not to be read."""
        self.titles.append(title)
        if not (visible if self.wanted is None else folded(title) == folded(self.wanted)):
            return None
        self.sheets.append(Worksheet(title, self))
        return self.sheets[-1]

    def count(self, cells: int, row: int = 0, width: int = 0) -> None:
        self.cells += cells
        if self.cells > MAX_TABLE_CELLS or row > MAX_ROWS or width > MAX_COLUMNS:
            raise InputError(
                "too-large",
                "the workbook is past the limit of {:,} cells, {:,} rows or {:,} columns",
                MAX_TABLE_CELLS,
                MAX_ROWS,
                MAX_COLUMNS,
            )


def tidy(text: str) -> str:
    return trimmed(text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text)


def day_cell(days: float, epoch: datetime) -> CellValue:
    """A time or a date, which a workbook stores as days since its epoch."""
    if not 0 <= days < LAST_DATE:
        return days
    since = timedelta(seconds=round(days * 86_400))
    return cell_of(since if days < LONGEST_TIME else epoch + since)


def iso_days(text: str, epoch: datetime) -> float:
    """Days since the epoch in an ISO 8601 date, time of day or duration. A zone is ignored."""
    if parts := DURATION.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
        return days + (hours + (minutes + seconds / 60) / 60) / 24
    if re.match(r"T?\d\d:", text):
        text = f"{epoch.date()}T{text.removeprefix('T')}"
    return (datetime.fromisoformat(text).replace(tzinfo=None) - epoch) / timedelta(days=1)


def formatter(code: str, epoch: datetime) -> Callable[[float], CellValue] | None:
    """What a number means under Excel's format `code`, unless it means itself."""
    if re.search("[dmyhs]", LITERALS.sub("", code.partition(";")[0].lower())) and code.lower() != "standard":
        return lambda days: day_cell(days, epoch)
    return code_formatter(code)


def elements(archive: ZipFile, member: str, *tags: str) -> Iterator[tuple[str, Element]]:
    """Each element with one of the `tags`, in any namespace, as it ends. Then it is emptied, to save memory."""
    xml = archive.read(member)
    if b"<!ENTITY" in xml.replace(b"\0", b""):
        raise InputError("xml-entities", "the workbook declares XML entities, which no spreadsheet writes")
    names: dict[str, str] = {}
    held = 0
    for _, element in iterparse(BytesIO(xml)):
        if (name := names.get(element.tag)) is None:
            name = names[element.tag] = element.tag.rpartition("}")[2]
        if name in tags:
            yield name, element
            element.clear()
            held = 0
        elif (held := held + 1) > MAX_ROWS:
            raise InputError(
                "too-large", "the workbook has a row past the limit of {:,} columns", MAX_COLUMNS
            )
