"""A table's cells are texts and numbers, whatever its file or frame stored."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from numbers import Integral, Real
from typing import NamedTuple

from emvrp.text.numbers import shortest

INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"))

CellValue = str | float
Place = tuple[int, int]  # a row's number, and a column from 0


class Row(NamedTuple):
    number: int
    cells: list[CellValue]


@dataclass
class SheetMarks:
    """What a worksheet says of its cells besides their values."""

    hidden: set[int] = field(default_factory=set)  # rows
    unsaved: set[Place] = field(default_factory=set)  # formulas that were saved without a value
    merged: dict[Place, Place] = field(default_factory=dict)  # each covered cell, and the first of its range


def text_of(cell: CellValue) -> str:
    return cell if isinstance(cell, str) else shortest(cell)


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def cell_of(value: object) -> CellValue:
    """Times and dates become text as people write it. So do whole numbers, which may be long ids."""
    if value is None or value != value:
        return ""
    if isinstance(value, Real) and not isinstance(value, Integral):
        return float(value)
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")
    return str(value).removesuffix(" 00:00:00") if isinstance(value, datetime) else str(value)


def trimmed(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(INVISIBLE))
    text = text.strip()
    # Exports write ="007" to keep leading zeros.
    return text[2:-1] if text.startswith('="') and text.endswith('"') and text.count('"') == 2 else text


def filled_rows(rows: Iterable[tuple[int, Iterable[CellValue]]]) -> Iterator[Row]:
    for number, raw in rows:
        cells = [trimmed(cell) if isinstance(cell, str) else cell for cell in raw]
        if cells.count("") < len(cells):
            yield Row(number, cells)


def is_note(row: Row, previous: Row | None) -> bool:
    """A line of text on its own: a remark, or a footer below a gap."""
    filled = [cell for cell in row.cells if cell != ""]
    if len(filled) > 1 or not isinstance(text := filled[0], str):
        return False
    return text.startswith("#") or (previous is not None and row.number > previous.number + 1 and " " in text)
