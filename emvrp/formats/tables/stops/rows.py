"""The rows that are no stops: totals and notes."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from emvrp.errors import InputError
from emvrp.formats.tables.cells import Row, is_note
from emvrp.formats.tables.table import TOTAL, Table
from emvrp.messages import Message, RowNumber
from emvrp.text import headings
from emvrp.text.faults import Faults
from emvrp.text.numbers import KILOGRAMS, degrees


def drop_totals_and_notes(table: Table, place_roles: tuple[str, ...], notices: list[Message]) -> None:
    amounts = _amounts(table)
    whole = math.fsum(amounts)
    totals = _Totals(table, place_roles)
    stops: list[Row] = []
    above = 0.0
    for row, amount in zip(table.rows, amounts, strict=True):
        sums_up = amount > 0 and any(
            math.isclose(amount, total, rel_tol=1e-4) for total in (above, whole - amount)
        )
        if totals.include(row, sums_up):
            notices.append(
                Message("totals-row", "row {} is a totals row, and is not routed", RowNumber(row.number))
            )
        elif not amount and is_note(row, stops[-1] if stops else None):
            notices.append(Message("note-row", "row {} is a note, and is not routed", RowNumber(row.number)))
        else:
            stops.append(row)
            above += amount
    table.rows = stops


def _amounts(table: Table) -> list[float]:
    """The column that a totals row would sum up, with 0 where it cannot be read."""
    role = next((role for role in ("demand", "quantity", "pickup") if role in table), None)
    if role is None:
        return [0.0] * len(table.rows)
    quiet = replace(table, faults=Faults())
    return np.nan_to_num(quiet.numbers(role, table.quantities(role, KILOGRAMS), blank=0)).tolist()


class _Totals:
    def __init__(self, table: Table, place_roles: tuple[str, ...]) -> None:
        self.table, self.place_roles = table, place_roles
        self._sum = cache(self._column_sum)

    def include(self, row: Row, sums_up: bool) -> bool:
        """Whether it is a totals row. A stop called Total has an id, or a place and a demand that are no sums."""
        table = self.table
        placed = any(row.cells[table.columns[role]] not in ("", "0", "-", 0) for role in self.place_roles)
        labels = [cell for cell in row.cells if isinstance(cell, str) and cell]
        if placed and not sums_up and not TOTAL.search(" ".join(labels[:2])):
            return False
        if any(TOTAL.fullmatch(headings.spelling(label)) for label in labels if TOTAL.search(label)):
            own_id = table.text(row, "id") and not TOTAL.search(table.text(row, "id"))
            if placed:
                return not own_id and (sums_up or self._place_sums_up(row))
            return not own_id or bool(self.place_roles) or sums_up
        if placed and not sums_up:
            return False
        named = table.text(row, "id") or table.text(row, "name")
        if sums_up and not named and ("id" in table or "name" in table or (self.place_roles and not placed)):
            return True
        return not placed and (sums_up or not table.text(row, "demand")) and any(map(TOTAL.search, labels))

    def _place_sums_up(self, row: Row) -> bool:
        with suppress(InputError):
            own = {role: degrees(self.table.text(row, role), "") for role in self.place_roles}
            return len(self.table.rows) > 2 and all(
                math.isclose(2 * own[role], self._sum(role)) for role in own
            )
        return False

    def _column_sum(self, role: str) -> float:
        with suppress(InputError):
            return sum(degrees(text, "") for text in self.table.texts(role))
        return math.nan
