"""A column that gives each row's unit of weight."""

import re

from emvrp.errors import InputError
from emvrp.formats.tables.table import Table
from emvrp.text import headings
from emvrp.text.numbers import KILOGRAMS

UNITS = KILOGRAMS | {"to": 1000.0, "tne": 1000.0, "kgm": 1.0}  # with the codes of order systems
HEADING = re.compile("unit|uom|einh|unid|eenh")


def find_column(table: Table, weights: int) -> None:
    """Give the role unit to the column of units that stands nearest after the `weights`."""
    is_quantity = headings.means(table.headings[weights], "quantity/count/item", "order line delivery pickup")
    for column in sorted(
        table.unused().values(), key=lambda column: (column < weights, abs(column - weights))
    ):
        is_next = column == weights + 1
        if is_next or HEADING.search(headings.phrase(table.headings[column])):
            weighs = [text.lower() in UNITS for text in table.sample(column)]
            # Quantities in kg on some rows and in pallets on others cannot be added.
            if any(weighs) and (2 * sum(weighs) >= len(weighs) or (is_next and is_quantity)):
                table.columns.setdefault("unit", column)


def kilograms(unit: str) -> float:
    if unit and unit.lower() not in UNITS:
        raise InputError("unknown-unit", "{!q} is not kg, g, t or lb", unit)
    return UNITS.get(unit.lower(), 1.0)
