"""Which column holds the stops' ids."""

import re
from collections.abc import Sequence

from emvrp.formats.tables.cells import Row
from emvrp.formats.tables.stops.roles import OTHER_ID
from emvrp.formats.tables.table import Table
from emvrp.options import Options, listed
from emvrp.text import headings
from emvrp.text.headings import loose


def settle_role(
    table: Table, place_roles: tuple[str, ...], options: Options, named_by_fleet: Sequence[str]
) -> str:
    """The role of that column: the id, or else the name. With neither, rows count from 1."""
    depots = {loose(str(depot)) for depot in listed(options.depot) or named_by_fleet}
    if "id" not in table and "id" not in (options.columns or {}):
        _find_other_id(table, place_roles, depots)
    if "id" not in table and "name" in table:
        _find_recipients(table)
    elif "id" not in table:
        _find_names(table, depots or {"depot"})
    return next((role for role in ("id", "name") if role in table), "")


def of_rows(table: Table, role: str, added: Row | None) -> dict[int, str]:
    """Each row's id by its number, in the table's order. The row that was `added` for a depot is the first."""
    own = [row for row in table.rows if row is not added]
    id_of = {
        row.number: _own_id(table, row, role) if role else str(count) for count, row in enumerate(own, 1)
    }
    return {added.number: "Added depot" if "Depot" in id_of.values() else "Depot"} | id_of if added else id_of


def _own_id(table: Table, row: Row, role: str) -> str:
    """The row's id or, if it has neither an id nor a demand, as a depot may not, its name."""
    if stated := table.text(row, role):
        return stated
    return table.text(row, "name") if "demand" in table and not table.text(row, "demand") else ""


def addresses(table: Table) -> tuple[str, ...]:
    """The roles that tell places apart in a table without coordinates."""
    return tuple(role for role in table.columns if role.split()[0] == "address")


def _find_other_id(table: Table, place_roles: tuple[str, ...], depots: set[str]) -> None:
    """The first column that tells the places apart, and by which the user calls the depots."""
    free = table.unused()
    spelt = [column for heading, column in free.items() if OTHER_ID.said(heading)]
    hinted = [column for heading, column in free.items() if OTHER_ID.hinted(heading)]
    candidates = [table.columns["name"], *spelt, *hinted] if "name" in table else spelt
    if not set(candidates) & set(free.values()):
        return
    fitting = [
        column for column in candidates if _tells_places_apart(table, column, place_roles or addresses(table))
    ]
    naming_depots = [column for column in fitting if depots <= set(map(loose, table.column_texts(column)))]
    if fitting and (best := (naming_depots or fitting)[0]) in free.values():
        table.columns["id"] = best


def _tells_places_apart(table: Table, column: int, place_roles: tuple[str, ...]) -> bool:
    labels = table.column_texts(column)
    placed = {
        (label, *place)
        for label, *place in zip(labels, *map(table.texts, place_roles), strict=True)
        if any(place)
    }
    return all(labels) and len(placed) == len({label for label, *_ in placed})


def _find_recipients(table: Table) -> None:
    """Take a column such as "Shipping name" for the name. The column Name then holds the order's id."""
    for heading, column in table.unused().items():
        if "id" not in table and re.fullmatch(
            r"(shipping|shipto|delivery|recipient)name", headings.spelling(heading)
        ):
            table.columns["id"], table.columns["name"] = table.columns["name"], column


def _find_names(table: Table, depots: set[str]) -> None:
    """A column such as Town, which calls one row by the depot's name and no two rows by the same."""
    for column in table.others(*table.columns.keys() - addresses(table)).values():
        texts = [*map(loose, table.column_texts(column))]
        if len(set(texts)) == len(texts) and depots <= set(texts) and not any(map(str.isdecimal, depots)):
            table.columns.setdefault("name", column)
