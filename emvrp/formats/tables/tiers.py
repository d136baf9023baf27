"""A header of several rows: headings that span columns, and a row of units."""

from collections.abc import Callable, Sequence
from itertools import zip_longest

from emvrp.formats.tables.cells import Row, text_of
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, RowNumber
from emvrp.text import headings, looks
from emvrp.text.numbers import KILOGRAMS, MINUTES

# A row of units has one of the first words, and no word but these and the second.
SURE_UNITS = {*KILOGRAMS, *MINUTES, "ton", "tons", "hh", "km", "deg"}
UNIT_WORDS = SURE_UNITS | headings.FILLER | {"ft", "cm", "cbm", "3", "grad", "decimal", "n", "e"}
UNIT_WORDS |= {"24", "ss", "yyyy", "yy", "uhr", "uur", "text", "date", "time", "number", "no", "id"}
UNIT_WORDS |= {"count", "pcs", "pieces", "stk", "each", "ea", "unit", "units", "pallets"}


def joined(upper: Row, lower: Row, known: Callable[[Sequence[str]], int]) -> Row | None:
    """The header that two rows make, if they do: "Window" over "from" and "to" gives "Window from" and "Window to".

    Beside such groups stand headings with nothing under them, of which some must be `known`.
    """
    groups: list[tuple[str, list[str]]] = []
    for above, below in zip_longest(map(text_of, upper.cells), map(text_of, lower.cells), fillvalue=""):
        if not above and below and groups and all(groups[-1][1]):
            groups[-1][1].append(below)
        else:
            groups.append((above, ["" if below == above else below]))  # a merged cell stands in both rows
    single = [above for above, parts in groups if parts == [""]]
    split = [parts for above, parts in groups if above and len(parts) > 1]
    if lower.number != upper.number + 1 or not split or len(single) + len(split) < len(groups):
        return None
    if not known(single) or any(looks.number(part) for parts in split for part in parts):
        return None
    return Row(lower.number, [f"{above} {part}".strip() for above, parts in groups for part in parts])


def take_units(table: Table) -> None:
    """A first row such as "-, kg, hh:mm, min" belongs to the header."""
    texts = [text_of(cell) for cell in table.rows[0].cells] if table.rows else []
    words = {word for text in texts for word in headings.words(text)}
    if any(map(looks.number, texts)) or not words <= UNIT_WORDS or words.isdisjoint(SURE_UNITS):
        return
    row, *table.rows = table.rows
    for column, (heading, unit) in enumerate(zip(table.headings, texts, strict=True)):
        if not set(headings.words(unit)) <= set(headings.words(heading)):
            table.units[column] = unit.strip("()[]")
            if _has_rival_units(f"{heading} {unit}"):
                table.faults.add(
                    Message(
                        "units-disagree",
                        "row {}: the unit {!q} contradicts the heading {!q}",
                        RowNumber(row.number),
                        unit,
                        Heading(heading),
                    )
                )


def _has_rival_units(text: str) -> bool:
    """Whether the text names two different units of weight or of time. Those in h:min count as one."""
    words = () if ":" in text else headings.words(text)
    return any(len({units[word] for word in words if word in units}) > 1 for units in (KILOGRAMS, MINUTES))
