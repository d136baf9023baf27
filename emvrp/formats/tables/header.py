"""Finding a table in a file: the rows that belong to its header, and the role of each column."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import takewhile

from emvrp.errors import InputError
from emvrp.formats.tables import header_row, tiers
from emvrp.formats.tables.cells import Row, column_letter, text_of
from emvrp.formats.tables.grid import CellGrid
from emvrp.formats.tables.table import Table
from emvrp.limits import MAX_CUSTOMERS, MAX_TABLE_CELLS
from emvrp.messages import Heading, Message, RowNumber, Some, column_option
from emvrp.options import IGNORE, listed
from emvrp.text import headings, looks
from emvrp.text.faults import Faults, name_rows
from emvrp.text.files import located
from emvrp.text.roles import Role, assign

MOST_ROWS = 2 * MAX_CUSTOMERS  # a driver sheet has depot rows too
REMARKS = ("name", "address", "phone", "notes", "remark", "driver")  # roles that bind no plan


def find_table(
    grids: list[CellGrid],
    roles: Mapping[str, Role],
    notices: list[Message],
    chosen: Mapping[str, str | Sequence[str]] | None = None,
    decimal: str | None = None,
    *,
    elsewhere: Collection[str] = (),
    faults: Faults | None = None,
    option: str = "columns",
) -> Table:
    """The table under the best header.

    `chosen` is the user's `option`, which gives a role its headings or, with a blank one, no column. For the roles
    in `elsewhere`, that may be a heading of another table. Without `faults` to gather them, the faults of the rows
    are raised at once.
    """
    if faults is None:
        with Faults() as own:
            return find_table(
                grids, roles, notices, chosen, decimal, elsewhere=elsewhere, faults=own, option=option
            )
    chosen = {
        f"{role} {place}" if place else role: heading
        for role, named in (chosen or {}).items()
        if role in roles or role == IGNORE
        for place, heading in enumerate(listed(named))
    }
    grid, header, first = header_row.choose(grids, roles, chosen, notices)
    rows = _rows_under(header, grid, faults)
    width = max(len(row.cells) for row in [header, *rows])
    if width * len(rows) > MAX_TABLE_CELLS:
        raise InputError("too-large", "the table has more cells than the limit of {:,}", MAX_TABLE_CELLS)
    names = [" ".join(text_of(cell).split()) for cell in _padded(header, width).cells]
    table = Table(names, header.number, [_padded(row, width) for row in rows], grid, faults, decimal)
    table.option = partial(column_option, name=option)
    _account_for_rows_above(table, first, notices)
    _spread_merged_cells(table)
    tiers.take_units(table)
    _assign(table, roles, chosen, elsewhere)
    return table


def settle_hidden_rows(table: Table, choice: str | None, notices: list[Message]) -> None:
    hidden = [RowNumber(row.number) for row in table.rows if row.number in table.grid.marks.hidden]
    if choice == "skip":
        table.rows = [row for row in table.rows if row.number not in table.grid.marks.hidden]
    elif hidden and choice is None:
        rows = "1 hidden row is" if len(hidden) == 1 else f"{len(hidden):,} hidden rows are"
        notices.append(
            Message(
                "hidden-rows",
                "{} planned with the rest ({}): choose with {hidden_rows:keep} or skip",
                rows,
                Some(hidden),
            )
        )


def require_saved_values(table: Table, notices: list[Message]) -> None:
    """A formula without its value is a fault in a column that binds the plan, and a notice in any other."""
    role_of = {column: role for role, column in table.columns.items() if role.split()[0] not in REMARKS}
    blanked = set()
    kept = {row.number for row in table.rows}
    left_out = {row.number for row in table.grid.rows()} - kept if table.grid.marks.unsaved else set()
    for number, column in sorted(table.grid.marks.unsaved):
        if number > table.header and number not in left_out and column < len(table.headings):
            if column in role_of:
                table.fault(
                    Row(number, []),
                    role_of[column],
                    "unsaved-formula",
                    "the formula in {}{} has no saved value: open the workbook in a spreadsheet, and save it",
                    column_letter(column),
                    number,
                )
            else:
                blanked.add(table.headings[column])
    if blanked:
        notices.append(
            Message(
                "unsaved-formula",
                "the formulas under {!q} have no saved values, and are left blank",
                Some(map(Heading, sorted(blanked))),
            )
        )


def _account_for_rows_above(table: Table, first: int, notices: list[Message]) -> None:
    """A row above the header is a title, unless it has several cells or a number, as an order has."""
    lost: list[int] = []
    for row in takewhile(lambda row: row.number < first, table.grid.rows()):
        filled = [*dict.fromkeys(text_of(cell) for cell in row.cells if cell != "")]
        is_title = len(filled) == 1 or (len(filled) == 2 and not any(map(looks.number, filled)))
        (table.titles if is_title else lost).append(row.number)
    if lost:
        notices.append(
            Message(
                "rows-above-header",
                "the header is row {}, and what stands above it is not planned: {}",
                first,
                name_rows(lost),
            )
        )


def _padded(row: Row, width: int) -> Row:
    return row if len(row.cells) == width else Row(row.number, row.cells + [""] * (width - len(row.cells)))


def _is_ruling(row: Row) -> bool:
    """A row of dashes and the like is as good as blank."""
    return all(isinstance(cell, str) and not cell.strip("-–—=_`:$€£ ") for cell in row.cells)


def _rows_under(header: Row, grid: CellGrid, faults: Faults) -> list[Row]:
    """Without repeats of the header, which printed reports have on every page."""
    rows: list[Row] = []
    width = len(header.cells)
    for row in grid.rows():
        if row.number <= header.number or row.cells == header.cells or _is_ruling(row):
            continue
        if grid.separator and any(row.cells[width:]):
            fault = Message(
                "row-too-wide",
                "row {} has {} cells under {} headings: a cell that holds {!r} needs quotation marks",
                RowNumber(row.number),
                len(row.cells),
                width,
                grid.separator,
            )
            faults.add(fault, row.number)
        else:
            rows.append(Row(row.number, row.cells[:width]) if grid.separator else row)
        if len(rows) + len(faults) > MOST_ROWS or len(rows) * width > MAX_TABLE_CELLS:
            raise InputError(
                "too-large",
                "the table is past the limit of {:,} customers or {:,} cells",
                MAX_CUSTOMERS,
                MAX_TABLE_CELLS,
            )
    return rows


def _spread_merged_cells(table: Table) -> None:
    """Copy a merged cell into the headed columns that it covers, unless it begins its row, as a note does."""
    cells_of = {row.number: row.cells for row in table.rows} if table.grid.marks.merged else {}
    for (number, column), (_, left) in table.grid.marks.merged.items():
        cells = cells_of.get(number, [])
        if column < len(cells) and table.headings[column] and any(cells[:left]):
            cells[column] = cells[left]


def _assign(
    table: Table, roles: Mapping[str, Role], chosen: Mapping[str, str], elsewhere: Collection[str]
) -> None:
    taken = {}
    present = {*map(headings.folded, table.headings)}
    for role, heading in chosen.items():
        if role.split()[0] == IGNORE:
            with suppress(InputError):  # tomorrow's export may lack it
                taken[f"remark {role}"] = _column(table, heading)
        elif heading and (role not in elsewhere or headings.folded(heading) in present):
            with located(table.option(role.split()[0], heading)):
                taken[role] = _column(table, heading)
    free = {name: role for name, role in roles.items() if name not in taken and chosen.get(name) != ""}
    columns = range(len(table.headings))
    table.columns = assign(
        [*map(table.with_unit, columns)], [*map(table.sample, columns)], free, taken, table.option
    )


def _column(table: Table, heading: str) -> int:
    """Messages name a column with its unit or, if its heading is blank or repeated, with its letter."""
    shown = {table.with_unit(column): column for column in table.units} | table.others()
    return shown[heading] if heading in shown else headings.headed(table.headings, heading)
