"""Finding a table in a file: its header, and the rows that belong to it."""

from collections.abc import Collection, Mapping
from functools import partial
from itertools import pairwise

from emvrp.errors import InputError
from emvrp.formats.tables import tiers
from emvrp.formats.tables.cells import Row, column_letter, text_of
from emvrp.formats.tables.grid import CellGrid, top_rows
from emvrp.formats.tables.table import Table
from emvrp.limits import MAX_CUSTOMERS, MAX_TABLE_CELLS
from emvrp.messages import Heading, Message, Phrase, RowNumber, Some
from emvrp.text import headings
from emvrp.text.faults import Faults
from emvrp.text.files import located
from emvrp.text.headings import Role

MOST_ROWS = 2 * MAX_CUSTOMERS  # a driver sheet has depot rows too
REMARKS = ("name", "address", "phone", "notes", "remark", "driver")  # roles that bind no plan


def find_table(
    grids: list[CellGrid],
    roles: Mapping[str, Role],
    notices: list[Message],
    chosen: Mapping[str, str] | None = None,
    decimal: str | None = None,
    *,
    elsewhere: Collection[str] = (),
    faults: Faults | None = None,
) -> Table:
    """The table under the first of the rows that fill the most roles.

    `chosen` gives a role its heading or, with a blank one, no column. For the roles in `elsewhere`, that may be
    a heading of another table. Without `faults` to gather them, the faults of the rows are raised at once.
    """
    if faults is None:
        with Faults() as own:
            return find_table(grids, roles, notices, chosen, decimal, elsewhere=elsewhere, faults=own)
    chosen = {role: heading for role, heading in (chosen or {}).items() if role in roles}
    grid, header = _find_header(grids, roles, chosen, notices)
    rows = _rows_under(header, grid, faults)
    width = max(len(row.cells) for row in [header, *rows])
    if width * len(rows) > MAX_TABLE_CELLS:
        raise InputError("too-large", "the table has more cells than the limit of {:,}", MAX_TABLE_CELLS)
    names = [" ".join(text_of(cell).split()) for cell in _padded(header, width).cells]
    table = Table(names, header.number, [_padded(row, width) for row in rows], grid, faults, decimal)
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


def _find_header(
    grids: list[CellGrid], roles: Mapping[str, Role], chosen: Mapping[str, str], notices: list[Message]
) -> tuple[CellGrid, Row]:
    known = partial(headings.recognised, roles=roles, chosen=chosen)
    scored = [(known([*map(text_of, row.cells)]), grid, row) for grid in grids for row in top_rows(grid)]
    if not scored:
        for grid in grids:
            next(grid.rows(), None)  # raises what kept the first row from being read
        raise InputError("empty-table", "the table is empty")
    score, grid, header = max(scored, key=lambda entry: entry[0])
    if not score:
        raise InputError(
            "no-header", "no row has headings such as {}: add a header, or use {columns}", Some(roles)
        )
    if any(rival >= max(2, score - 1) and other.title != grid.title for rival, other, _ in scored):
        notices.append(
            Message("several-sheets", "several sheets hold such a table, and {!q} was read", grid.title)
        )
    for upper, lower in pairwise(row for _, other, row in scored if other is grid):
        if header in (upper, lower) and (both := tiers.joined(upper, lower, known)):
            return grid, both
    return grid, header


def _padded(row: Row, width: int) -> Row:
    return row if len(row.cells) == width else Row(row.number, row.cells + [""] * (width - len(row.cells)))


def _rows_under(header: Row, grid: CellGrid, faults: Faults) -> list[Row]:
    """Without repeats of the header, which printed reports have on every page."""
    rows: list[Row] = []
    width = len(header.cells)
    for row in grid.rows():
        if row.number <= header.number or row.cells == header.cells:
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
    for role, heading in chosen.items():
        if heading and (
            role not in elsewhere or headings.folded(heading) in map(headings.folded, table.headings)
        ):
            with located(Phrase("{columns} {}", role)):
                taken[role] = headings.headed(table.headings, heading)
    free = {name: role for name, role in roles.items() if name not in taken and chosen.get(name) != ""}
    columns = range(len(table.headings))
    table.columns = headings.assign(
        [*map(table.with_unit, columns)], [*map(table.sample, columns)], free, taken
    )
