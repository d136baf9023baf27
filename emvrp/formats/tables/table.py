"""A table under its header: cells by role, and faults that name the row and the column."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from emvrp.errors import InputError
from emvrp.formats.tables.cells import CellValue, Row, column_letter, text_of
from emvrp.formats.tables.grid import CellGrid
from emvrp.limits import MAX_MAGNITUDE
from emvrp.messages import Heading, Message, Option, Phrase, RowNumber, Some, column_option
from emvrp.text import headings, looks
from emvrp.text.faults import Faults
from emvrp.text.numbers import quantity, shown_mark

T = TypeVar("T")
NumberParser = Callable[[str, str | None], float]  # of a text and its decimal mark

TOTAL = re.compile(
    r"\b(?:(?:grand|sub)[ -]?)?"
    r"(?:totals?|totaal|totale|totalt|sum|summe|summa|somme|suma|gesamt(?:summe)?|yhteensä|σ)\b",
    re.IGNORECASE,
)
SAMPLE = 100  # filled cells by which a column is judged
# The roles whose cells are kept as they are written.
LABELS = {"id", "name", "stop", "address", "phone", "notes", "remark"}
LABELS |= {"vehicle", "vehicle_id", "own_id", "label", "type", "model", "driver"}
# The roles whose dots and commas say nothing of the decimal mark.
NOT_NUMBERS = LABELS | {"position", "lat_lon", "lon_lat", "depot", "job", "needs", "has", "status"}
NOT_NUMBERS |= {"earliest", "latest", "window", "release", "start", "end", "reload_at"}
NEVER_THOUSANDS = ("x", "y", "fuel_price", "co2e_factor", "climb_rate", "order")  # but often three decimals


@dataclass
class Table:
    """Every row under the `header` row has one cell per heading. `decimal` is the mark that the user stated.

    `columns` holds the column of each role. Where several columns play one, as "load Pallets" and "load Cages"
    do, it is the key's first word. `units` holds what a row of units says of a column. `option` gives a role its
    column, and `titles` are the numbers of the rows that only head the table.
    """

    headings: list[str]
    header: int
    rows: list[Row]
    grid: CellGrid
    faults: Faults
    decimal: str | None = None
    units: dict[int, str] = field(default_factory=dict)
    columns: dict[str, int] = field(default_factory=dict)
    option: Callable[..., Option] = column_option
    titles: list[int] = field(default_factory=list)
    _marks: dict[str, str | None] = field(default_factory=dict)

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def heading(self, role: str) -> str:
        return self.with_unit(self.columns[role])

    def with_unit(self, column: int) -> str:
        return self.headings[column] + (f" ({self.units[column]})" if column in self.units else "")

    def text(self, row: Row, role: str) -> str:
        if role not in self.columns:
            return ""
        text = text_of(row.cells[self.columns[role]])
        return text if role in LABELS else looks.plain(text)

    def texts(self, role: str) -> list[str]:
        if role not in self:
            return [""] * len(self.rows)
        return (self.as_written if role in LABELS else self.column_texts)(self.columns[role])

    def column_texts(self, column: int) -> list[str]:
        return [*map(looks.plain, self.as_written(column))]

    def as_written(self, column: int) -> list[str]:
        return [text_of(row.cells[column]) for row in self.rows]

    def sample(self, column: int) -> list[str]:
        """Some of the column's cells that say something."""
        cells = [cell for row in self.rows if (cell := row.cells[column]) != ""]
        texts = map(text_of, cells[:: 1 + len(cells) // SAMPLE])
        return [looks.plain(text) for text in texts if text.lower() not in looks.NOTHING]

    def holds_times(self, column: int) -> bool:
        """Whether the cells can only be times of day."""
        return headings.mostly(looks.clock_times, self.sample(column)) or self.holds_dotted_times(column)

    def holds_dotted_times(self, column: int) -> bool:
        return looks.dotted_times(self.sample(column), self.sample(column - 1) if column else [])

    def others(self, *used: str) -> dict[str, int]:
        """The filled columns that play none of the `used` roles, each under a heading of its own."""
        taken = {self.columns[role] for role in used if role in self}
        others: dict[str, int] = {}
        for column, heading in enumerate(self.headings):
            if column not in taken and (heading or any(row.cells[column] != "" for row in self.rows)):
                plain = heading and heading not in others
                others[heading if plain else f"{heading or 'column'} {column_letter(column)}"] = column
        return others

    def unused(self) -> dict[str, int]:
        return self.others(*self.columns)

    def set_aside(self, role: str, cause: Phrase) -> Message:
        """Leave a column as a mere remark. Returns the notice that says so."""
        notice = Message(
            "column-not-obeyed", "the column {!q} is not obeyed, as {}", Heading(self.heading(role)), cause
        )
        self.columns[f"remark {role}"] = self.columns.pop(role)
        return notice

    def roles_shown(self) -> str:
        """The heading of each column that has a role, and then the role if the heading does not say it."""
        shown = {column: (self.headings[column], role.split()[0]) for role, column in self.columns.items()}
        return ", ".join(
            heading if headings.spelling(heading) == role.replace("_", "") else f"{heading} as {role}"
            for _, (heading, role) in sorted(shown.items())
        )

    def advice(self, role: str, heading: str) -> Phrase:
        """The option that gives a column this role, and the column that would lose it."""
        if role not in self:
            return Phrase("{}", self.option(role, heading))
        return Phrase("{} (in place of {!q})", self.option(role, heading), self.heading(role))

    def place(self, row: Row, role: str) -> Phrase:
        letter, heading = column_letter(self.columns[role]), Heading(self.heading(role))
        return Phrase("row {}, column {} ({!q})", RowNumber(row.number), letter, heading)

    def error(self, row: Row, role: str, code: str, template: str, *values: object) -> InputError:
        return InputError(Message(code, template, *values).at(self.place(row, role)))

    def fault(self, row: Row, role: str, code: str, template: str, *values: object) -> None:
        """Note an error, and go on."""
        self.faults.add(self.error(row, role, code, template, *values), row.number)

    def require(self, role: str, likely: str | None = None) -> None:
        """`likely` is the heading of a column that may be the one."""
        if role not in self:
            way = Phrase("name one with {}", self.option(role))
            raise InputError(
                "missing-column",
                "no column holds the {}: {} (the headings are {!q})",
                role,
                Phrase("if {!q} does, pass {}", Heading(likely), self.option(role, likely))
                if likely
                else way,
                Some(self.headings, 20),
            )

    def parse(self, row: Row, role: str, parser: Callable[[str], T]) -> T:
        try:
            return parser(self.text(row, role))
        except InputError as error:
            raise error.at(self.place(row, role)) from None

    def number(self, row: Row, role: str, parser: NumberParser, lowest: float = 0) -> float:
        cell = row.cells[self.columns[role]]
        try:
            value = parser(cell, self._mark(role)) if isinstance(cell, str) else parser(text_of(cell), ".")
        except InputError as error:
            raise error.at(self.place(row, role)) from None
        if not lowest <= value <= MAX_MAGNITUDE:
            rule = "is negative" if lowest == 0 > value else f"is past the limit of {MAX_MAGNITUDE:g}"
            raise self.error(row, role, "out-of-range", "{!q} {}", text_of(cell), rule)
        return value

    def values(self, role: str, parser: Callable[[str], T], failed: T) -> list[T]:
        """A whole column. A cell that cannot be read is noted among the faults, and gives `failed`."""
        return self._each(role, lambda row: self.parse(row, role, parser), failed)

    def numbers(
        self, role: str, parser: NumberParser, *, blank: float | None = None, lowest: float = 0
    ) -> np.ndarray:
        """As `values`, with NaN for a fault. A cell that says nothing is one, unless `blank` gives it a value."""

        def read(row: Row) -> float:
            if blank is not None and self.text(row, role).lower() in looks.NOTHING:
                return blank
            return self.number(row, role, parser, lowest)

        return np.array(self._each(role, read, math.nan), dtype=float)

    def quantities(self, role: str, units: Mapping[str, float]) -> NumberParser:
        """A parser of numbers in one of `units`, named in the cell or in the role's heading."""
        factor = headings.unit(self.heading(role), units) or 1
        return lambda text, mark: quantity(text, mark, units, factor)

    def _each(self, role: str, read: Callable[[Row], T], failed: T) -> list[T]:
        column = self.columns[role]
        known: dict[CellValue, T] = {}  # most columns repeat a few values
        values = []
        for row in self.rows:
            try:
                if (cell := row.cells[column]) not in known:
                    known[cell] = read(row)
                values.append(known[cell])
            except InputError as error:
                if (row.number, column) not in self.grid.marks.unsaved:  # which has a message of its own
                    self.faults.add(error, row.number)
                values.append(failed)
        return values

    def _mark(self, role: str) -> str | None:
        """A column's decimal mark: as stated, as it shows, as the other columns show, or as is usual."""
        if role not in self._marks:
            self._marks[role] = (
                self.decimal or self._shown(role) or self._common_mark() or self._usual_mark(role)
            )
        return self._marks[role]

    def _shown(self, role: str) -> str | None:
        column = self.columns[role]
        return shown_mark(row.cells[column] for row in self.rows)

    def _common_mark(self) -> str | None:
        shown = {role: self._shown(role) for role in self.columns if role.split()[0] not in NOT_NUMBERS}
        # Degrees are often pasted with dots into a sheet whose other numbers have decimal commas.
        pasted = () if self.grid.separator == "," else ("latitude", "longitude")
        marks = {mark for role, mark in shown.items() if mark and not (role in pasted and mark == ".")}
        return marks.pop() if len(marks) == 1 else None

    def _usual_mark(self, role: str) -> str | None:
        separator = self.grid.separator
        if role in NEVER_THOUSANDS:
            return "," if separator == ";" else "."
        return "." if separator == "," and not any("," in text for text in self.texts(role)) else None
