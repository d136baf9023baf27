"""A table with each row's coordinates added, for a planner to check and correct."""

from dataclasses import dataclass, replace
from typing import Any, get_args

from emvrp.errors import InputError
from emvrp.formats.tables.cells import CellValue, column_letter
from emvrp.formats.tables.grid import grids
from emvrp.formats.tables.header import find_table
from emvrp.formats.tables.stops import places, positions
from emvrp.formats.tables.stops.locating import Placing, doubts
from emvrp.formats.tables.stops.locator import Locator
from emvrp.formats.tables.stops.roles import ROLES
from emvrp.formats.tables.stops.rows import drop_totals_and_notes
from emvrp.formats.tables.table import Table
from emvrp.messages import Message, Phrase, RowNumber
from emvrp.model.location import Location, MatchKind
from emvrp.options import Options
from emvrp.text.faults import Faults

ADDED = ("latitude", "longitude", "match", "found", "typed")
DECIMALS = 6  # about 10 cm


@dataclass(frozen=True)
class LocatedTable:
    """`separator` is that of the file, if it was text. `failures` name the stops that were not found."""

    headings: list[str]
    rows: list[list[CellValue | None]]
    locations: list[Location]
    separator: str
    notices: list[Message]
    failures: list[Message]

    def records(self) -> list[dict[str, Any]]:
        keys = [
            heading
            if heading and heading not in self.headings[:column]
            else f"{heading or 'column'} {column_letter(column)}"
            for column, heading in enumerate(self.headings)
        ]
        return [dict(zip(keys, row, strict=True)) for row in self.rows]


def locate_rows(data: object, options: Options, locator: Locator, notices: list[Message]) -> LocatedTable:
    with Faults() as faults:
        found = grids(data, options.encoding, notices, options.sheet)
        table = find_table(found, ROLES, notices, options.columns, options.decimal, faults=faults)
        if not all(role in table for role in places.GLOBE):
            positions.settle_order(table, notices)
        width, (headings, columns) = len(table.headings), _with_added(table)
        if not table.rows:
            raise InputError("empty-table", "the table has no rows under its header")
        placing = Placing(table, options, locator, notices, needed=False)
        if not placing.roles:
            table.require("address")
        roles = places.on_globe(table)
        drop_totals_and_notes(stops := replace(table), placing.telling_roles, notices)
        wanted = {row.number for row in stops.rows}
        named, failures, rows = [], [], []
        for row in table.rows:
            with faults.noted(row.number):
                name, address = Phrase("row {}", RowNumber(row.number)), placing.address(row)
                if point := places.point_of(table, row, roles):
                    earlier = str(row.cells[columns["match"]]) if columns["match"] < width else ""
                    location = locator.confirm(point, address, earlier)
                elif row.number not in wanted:
                    location = Location("none")
                elif not (location := placing.find(row, address)).point:
                    failures.append(placing.failure(address, location).at(name))
                named.append((name, address, location))
                cells: list[CellValue | None] = [*row.cells[:width], *[""] * (len(headings) - width)]
                typed = cells[columns["typed"]] or address
                for column, value in zip(columns.values(), [*_added(location), typed], strict=True):
                    cells[column] = value
                rows.append(cells)
    locations = [location for *_, location in named]
    return LocatedTable(headings, rows, locations, table.grid.separator, [*notices, *doubts(named)], failures)


def _with_added(table: Table) -> tuple[list[str], dict[str, int]]:
    """The headings, and the column of each of the `ADDED`. Those that the table has are used again."""
    headings = [*map(table.with_unit, range(len(table.headings)))]
    columns = {role: table.columns[role] for role in places.GLOBE if role in table}
    if "match" in headings and set(table.column_texts(headings.index("match"))) <= {"", *get_args(MatchKind)}:
        columns |= {name: headings.index(name) for name in ADDED[2:] if name in headings}
    for name in ADDED:
        if name not in columns:
            if name in headings:
                headings[headings.index(name)] = f"input {name}"
            columns[name] = len(headings)
            headings.append(name)
    return headings, {name: columns[name] for name in ADDED}


def _added(location: Location) -> list[CellValue | None]:
    point = location.point
    if point and location.match != "given":
        point = round(point[0], DECIMALS), round(point[1], DECIMALS)
    return [*reversed(point or (None, None)), location.match, "; ".join(location.found)]
