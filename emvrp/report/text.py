"""Numbers and users' text, made fit to show."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence

# Control characters, lone surrogates, non-characters, and the marks that reorder the text around them.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: object) -> str:
    """The text on one line, with control and reordering characters replaced."""
    return _UNSAFE.sub(lambda match: " " if match[0] in "\t\n\r" else "\ufffd", str(text))


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def figure(number: float | None, sign: str = "") -> str:
    """Two decimals, or three significant digits where that would leave too few."""
    if number is None:
        return "-"
    return f"{number:{sign}.3g}" if 0 < abs(number) < 0.1 else f"{number:{sign}z.2f}"


def quantity(number: float) -> str:
    return f"{number:.10g}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def columns(rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> Iterator[str]:
    """Rows of cells as aligned lines. The columns numbered in `right` are flush right, and blank ones go."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(text_width, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        gaps = (" " * (width - text_width(cell)) for cell, width in zip(row, widths, strict=True))
        pairs = enumerate(zip(row, gaps, strict=True))
        padded = (gap + cell if at in right else cell + gap for at, (cell, gap) in pairs)
        yield "  ".join(filter(None, padded)).rstrip()


def text_width(text: str) -> int:
    """In the cells of a terminal."""
    return len(text) + sum(
        (unicodedata.east_asian_width(letter) in "WF") - bool(unicodedata.combining(letter))
        for letter in text
    )
