"""The table that `locate` writes back."""

import csv
import io
import re

from emvrp.formats.tables.stops.located import LocatedTable
from emvrp.report import spreadsheet
from emvrp.report.spreadsheet import SheetCell
from emvrp.text.numbers import shortest

SUFFIXES = (".csv", ".tsv", ".xlsx")
# A signed number or a phone's can compute nothing, and must read back as it was.
_FORMULA = re.compile(r"\s*(?:[=@]|[-+](?![\d ().,/-]*$))|[\t\r]")


def render(table: LocatedTable, suffix: str) -> bytes:
    """A CSV file keeps its semicolons, by which its numbers are read."""
    rows: list[list[SheetCell]] = [[*table.headings], *table.rows]
    if suffix == ".xlsx":
        return spreadsheet.render({"Stops": rows}, suffix)
    separator = "\t" if suffix == ".tsv" else ";" if table.separator == ";" else ","
    dotted = any(
        re.fullmatch(r"-?\d+\.(\d\d?|\d{4,})", cell) for row in rows for cell in row if isinstance(cell, str)
    )
    mark = "," if separator == ";" and not dotted else "."
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator).writerows([_field(cell, mark) for cell in row] for row in rows)
    return spreadsheet.encoded(buffer.getvalue())


def _field(cell: SheetCell, mark: str) -> SheetCell:
    if isinstance(cell, float):
        return shortest(cell).replace(".", mark)
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
