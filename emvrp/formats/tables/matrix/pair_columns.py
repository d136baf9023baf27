"""Whether a matrix is a list of pairs, and which of its columns hold the two ends and the figure."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from emvrp.errors import InputError
from emvrp.formats.tables.cells import CellValue, Row, column_letter, text_of
from emvrp.formats.tables.grid import HEADER_ROWS, CellGrid, top_rows
from emvrp.formats.tables.matrix.figures import caption_of, is_figure
from emvrp.formats.tables.matrix.naming import StopLabels, coverage
from emvrp.limits import MAX_MATRIX_CUSTOMERS
from emvrp.messages import Heading, RowNumber, Some
from emvrp.text import headings
from emvrp.text.numbers import MINUTES

_OF_A_PLACE = r"(?:id|fid|name|node|stop|zone|index|code|ort|punkt)?\b"
ORIGIN = re.compile(
    rf"\b(?:from|orig(?:in[e]?|e[nm])?|source|src|start|input|in(?= fid)|von|desde|depart|van){_OF_A_PLACE}"
    r"|^(?:de|da|o|i)$"
)
DESTINATION = re.compile(
    rf"\b(?:to|dest(?:in[a-z]+)?|dst|target|end|near|nach|ziel|hasta|vers|arrivee|naar){_OF_A_PLACE}|^(?:a|para|d|j)$"
)
LENGTH = re.compile(
    r"dist[^r]|dist$|length|\b(?:km|mi|miles?|mileage)\b|met(?:er|re)s?\b|entfernung|strecke|afstand"
)
TIME = re.compile(
    r"time|dur[ae]|\b(?:mins?|minut\w+|s|secs?|se[ck]\w*nd\w*|h|hrs?|hours?)\b|zeit|dauer|t[i]?emp|tijd"
)
COORDINATE = re.compile(r"\b(?:lat|lon|lng|long|latitude|longitude|x|y)\b")
SAMPLE = 2 * MAX_MATRIX_CUSTOMERS  # rows, which name every stop however the list is sorted
WIDEST = 40  # columns


class PairRow(NamedTuple):
    row: int
    origin: str
    destination: str
    cell: CellValue


@dataclass(frozen=True)
class PairList:
    """The pairs stand from row `first` down. `names` are the columns' headings, or blank."""

    grid: CellGrid
    first: int
    names: list[str]
    columns: tuple[int, int, int]  # the origin's, the destination's and the figure's
    caption: str

    def records(self) -> Iterator[PairRow]:
        width, picked = len(self.names), itemgetter(*self.columns)
        for number, cells in self.grid.rows():
            if number < self.first or cells == self.names:
                continue
            if self.grid.separator and any(cells[width:]):
                raise InputError(
                    "row-too-wide",
                    "row {} has {} cells, but the first has {}",
                    RowNumber(number),
                    len(cells),
                    width,
                )
            origin, destination, cell = picked(cells if len(cells) >= width else cells + [""] * width)
            if origin != "" and destination != "":
                yield PairRow(number, text_of(origin), text_of(destination), cell)

    def title(self, column: int) -> str:
        return self.names[column] or column_letter(column)


def find_pairs(
    grids: list[CellGrid], namings: Sequence[StopLabels], units: Mapping[str, float]
) -> PairList | None:
    for grid in grids:
        top = list(top_rows(grid))
        if (start := _start(top, namings)) is None:
            continue
        first, names = start
        body = [*islice((row for row in grid.rows() if row.number >= first), SAMPLE)]
        texts = [
            [text_of(row.cells[each]) for row in body if each < len(row.cells)] for each in range(len(names))
        ]
        if ends := _ends(names, texts, namings):
            figure = _figure(names, texts, ends, units)
            titles = [text_of(cell) for row in top if row.number < first for cell in row.cells]
            caption = caption_of([title for title in titles if title not in names], names[figure])
            return PairList(grid, first, names, (*ends, figure), caption)
    return None


def _start(top: list[Row], namings: Sequence[StopLabels]) -> tuple[int, list[str]] | None:
    """The first pair's row, and the headings. A list has headings such as From and To, or is longer than wide."""
    full = [row for row in top if len(row.cells) - row.cells.count("") >= 3]
    if not full or (width := max(len(row.cells) for row in full)) > WIDEST:
        return None
    lines = [[*map(text_of, row.cells)] for row in full]
    headers = [index for index, line in enumerate(lines) if all(_sides(line))]
    above = lines[: headers[0] + 1] if headers else lines
    has_repeats = len({line[0] for line in lines}) < len(lines) - 1
    if not has_repeats and any(coverage(namings, line) == 1 and not is_figure(line[0]) for line in above):
        return None  # the labels of a square
    if not headers and len(full) <= width + 1:
        return None
    index = (
        headers[0]
        if headers
        else next((i for i, line in enumerate(lines) if any(map(is_figure, line))), 0) - 1
    )
    if index < 0:
        return full[0].number, [""] * len(lines[0])
    return full[index].number + 1, lines[index]


def _sides(names: list[str]) -> tuple[list[int], list[int]]:
    """The columns whose headings speak of the origin alone, and of the destination alone."""
    origins, destinations = (_headed(names, pattern) for pattern in (ORIGIN, DESTINATION))
    return sorted(origins - destinations), sorted(destinations - origins)


def _headed(names: list[str], pattern: re.Pattern[str]) -> set[int]:
    return {column for column, name in enumerate(names) if pattern.search(headings.phrase(name))}


def _ends(names: list[str], texts: list[list[str]], namings: Sequence[StopLabels]) -> tuple[int, int] | None:
    """Of each side's columns, those that name the most stops. Unless the headings say, the origin comes first."""
    labels = [list(dict.fromkeys(column)) for column in texts]
    if all(sides := _sides(names)):
        pairs = [(origin, destination) for origin in sides[0] for destination in sides[1]]
    else:
        # A column that only numbers the rows repeats nothing.
        repeating = [
            column for column, each in enumerate(labels) if any(each) and len(each) < len(texts[column])
        ]
        first = min(repeating, default=0)
        first -= (
            first > 0 and coverage(namings, labels[first - 1]) > 0 and bool(names[first - 1]) == any(names)
        )
        pairs = [(first, first + 1)] if first + 2 < len(names) else []
    named = {pair: sum(coverage(namings, labels[column]) for column in pair) for pair in pairs}
    best = max(named, key=named.__getitem__, default=None)
    return best if best and (all(sides) or named[best]) else None


def _figure(
    names: list[str], texts: list[list[str]], ends: tuple[int, int], units: Mapping[str, float]
) -> int:
    """The one column that is headed as a distance, or as a time, or else the one that is headed as neither."""
    figures = {
        column
        for column, cells in enumerate(texts)
        if column not in ends and headings.mostly(is_figure, [*filter(None, cells[:HEADER_ROWS])])
    }
    lengths, times = _headed(names, LENGTH), _headed(names, TIME)
    wanted, other = (times, lengths) if units is MINUTES else (lengths, times)
    of_places = {*_sides(names)[0], *_sides(names)[1], *_headed(names, COORDINATE), *range(min(ends))}
    found = sorted((figures & wanted - other) or (figures & wanted) or (figures - other - of_places))
    kind = "travel time" if units is MINUTES else "distance"
    shown = [Heading(names[column] or column_letter(column)) for column in found or range(len(names))]
    if not found:
        raise InputError(
            "missing-column", "no column of the pairs holds the {} (the headings are {!q})", kind, Some(shown)
        )
    if len(found) > 1:
        raise InputError(
            "ambiguous-column",
            "the columns {!q} could each be the {}: head only one as such",
            Some(shown),
            kind,
        )
    return found[0]
