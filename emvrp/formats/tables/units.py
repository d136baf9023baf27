"""Units that a heading does not settle: a column of them, and one that is not known."""

import re
from collections.abc import Iterator, Mapping

from emvrp.errors import InputError
from emvrp.formats.tables import capacities
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message
from emvrp.text import headings, looks
from emvrp.text.numbers import KILOGRAMS

UNITS = KILOGRAMS | {"to": 1000.0, "tne": 1000.0, "kgm": 1.0}  # with the codes of order systems
# How bare numbers are read, and what a heading may say instead.
WEIGHT, DISTANCE, TIME = ("kg", "(t), (g) or (lb)"), ("km", "(miles) or (m)"), ("minutes", "(h) or (s)")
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


def question(table: Table, measures: Mapping[str, tuple[str, str]]) -> Iterator[Message]:
    """A notice for each heading whose unit is not known. Loads that are counted, as pallets are, need none."""
    for role, column in table.columns.items():
        heading, measure = table.heading(role), measures.get(role.split()[0])
        if not (measure and (word := headings.strange_unit(heading))) or (
            measure is WEIGHT and "unit" in table
        ):
            continue
        if headings.mostly(looks.number, table.sample(column)) and not capacities.KNOWN.search(
            headings.phrase(word)
        ):
            yield Message(
                "doubtful-unit",
                "{!q} in the heading {!q} is no known unit, so its numbers were read as {}: if they are not, write {}",
                word,
                Heading(heading),
                *measure,
            )
