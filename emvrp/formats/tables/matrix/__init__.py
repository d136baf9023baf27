"""A square table of distances or durations, from the stop of each row to the stop of each column."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emvrp.draft import Draft, require_size
from emvrp.errors import MOST_LISTED, InputError
from emvrp.formats.tables.cells import CellValue, Row, column_letter, text_of
from emvrp.formats.tables.frames import is_frame
from emvrp.formats.tables.grid import grids, load
from emvrp.formats.tables.matrix.layout import Layout, by_position, find_layout
from emvrp.formats.tables.matrix.shape import NO_ROAD
from emvrp.limits import MAX_FILE_BYTES
from emvrp.messages import Heading, Message, Phrase, RowNumber, Stop
from emvrp.options import Options
from emvrp.text import clock, headings
from emvrp.text.faults import Faults
from emvrp.text.files import is_file
from emvrp.text.numbers import MINUTES, quantity, shown_mark

SURELY_NO_ROAD = 1e9  # in any unit
# A marker such as 99999 stands this many times above every real figure.
MARKER_GAP = 10
MARKERS = [
    *(10**digits - 1 for digits in range(3, 10)),
    *(10**digits for digits in range(5, 10)),
    2**15 - 1,
    2**16 - 1,
]


class Matrix(NamedTuple):
    """In km or minutes, with inf where there is no road. `has_unit` says that its file named one."""

    values: np.ndarray
    has_unit: bool


def read_matrix(source: object, draft: Draft, options: Options, units: Mapping[str, float]) -> Matrix:
    """The corner cell or a title may name one of `units`. Places that are not stops are skipped.

    A file is read row by row, since all the cells of a large one would not fit in memory as text.
    """
    require_size(len(draft.ids) - draft.depots, matrix=True)
    if not (is_file(source) or is_frame(source)):
        return Matrix(_without_markers(_from_array(source, draft), 1), has_unit=False)
    layout = find_layout(grids(load(source, MAX_FILE_BYTES), options.encoding, []), draft)
    shown = shown_mark(cell for row in layout.shape.records() for cell in row.cells[layout.shape.margin :])
    mark = options.decimal or shown or ("." if layout.shape.grid.separator == "," else None)
    factor = _unit(layout.shape.caption, units) if draft.planner_units else None
    nodes_at = defaultdict(list)
    for node, position in enumerate(layout.rows):
        nodes_at[position].append(node)
    matrix = np.zeros((len(draft.ids), len(draft.ids)))
    with Faults() as faults:
        cells = _Cells(draft, layout, mark, units, factor or 1, faults)
        for position, row in enumerate(layout.shape.records()):
            if position in nodes_at and len(faults) < 100 * MOST_LISTED:
                matrix[nodes_at[position]] = cells.values(row, nodes_at[position])
    if len(matrix) > 2 and matrix.any() and not np.logical_and(matrix, matrix.T).any():
        raise InputError(
            "half-matrix", "half of the matrix is 0, as if one triangle were left out: give both directions"
        )
    return Matrix(_without_markers(matrix, factor or 1), has_unit=factor is not None)


def _unit(caption: str, units: Mapping[str, float]) -> float | None:
    return headings.duration_unit(caption) if units is MINUTES else headings.unit(caption, units)


def _from_array(source: object, draft: Draft) -> np.ndarray:
    try:
        array = np.asarray(source, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            "wrong-type", "this is not a file, a data frame or an array of numbers: {}", error
        ) from None
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise InputError("matrix-not-square", "a matrix must be square, not of shape {}", array.shape)
    order = by_position(draft, len(array))
    matrix = array[np.ix_(order, order)]
    np.fill_diagonal(matrix, 0)
    for origin, destination in np.argwhere(~(matrix >= 0))[:1].tolist():
        raise InputError(
            "out-of-range", "{:g} is no length; inf means that there is no road", matrix[origin, destination]
        ).at(_ends(draft, origin, destination))
    return matrix


def _ends(draft: Draft, origin: int, destination: int) -> Phrase:
    return Phrase("from {!q} to {!q}", Stop(draft.ids[origin]), Stop(draft.ids[destination]))


def _without_markers(matrix: np.ndarray, factor: float) -> np.ndarray:
    """Replace with inf the huge numbers that routing engines write where they find no road."""
    matrix[matrix >= SURELY_NO_ROAD * factor] = np.inf
    while (greatest := matrix.max(where=matrix < np.inf, initial=0)) / factor >= MARKERS[0] * (1 - 1e-9):
        below = matrix.max(where=matrix < greatest, initial=0)
        is_marker = (
            np.isclose(greatest / factor, MARKERS, rtol=0, atol=1 - 1e-6).any()
            or greatest > 1000 * MARKER_GAP * below
        )
        if not (is_marker and greatest >= MARKER_GAP * below > 0):
            break
        matrix[matrix == greatest] = np.inf
    return matrix


@dataclass(frozen=True)
class _Cells:
    draft: Draft
    layout: Layout
    mark: str | None
    units: Mapping[str, float]
    factor: float
    faults: Faults

    def values(self, row: Row, origins: list[int]) -> np.ndarray:
        """A row's figures by node. `origins` are the stops that share its label, and are 0 apart."""
        cells = [row.cells[column] for column in self.layout.columns]
        for origin in origins:
            cells[origin] = "0"
        with suppress(ValueError):
            values = np.array(self._plain(cells), dtype=np.float64) * self.factor
            if (values >= 0).all():
                return values
        return np.array([self._value(row, origins[0], node, cell) for node, cell in enumerate(cells)])

    def _plain(self, cells: list[CellValue]) -> Sequence[CellValue]:
        """Cells that NumPy can read at once, or ValueError if it might misread them."""
        if self.mark == "." or (
            not self.layout.shape.grid.separator
            and all(cell == "0" or isinstance(cell, float) for cell in cells)
        ):
            return cells
        text = "\0".join(map(text_of, cells))
        if "." in text or (self.mark is None and "," in text):
            raise ValueError
        return text.replace(",", ".").split("\0")

    def _value(self, row: Row, origin: int, node: int, cell: CellValue) -> float:
        text, mark = text_of(cell), self.mark if isinstance(cell, str) else "."
        if NO_ROAD.fullmatch(text):
            return math.inf
        try:
            value = (
                clock.duration(text, mark, self.factor)
                if self.units is MINUTES
                else quantity(text, mark, self.units, self.factor)
            )
            if value >= 0:
                return value
            cause = Message("out-of-range", "{!q} is negative", text)
        except InputError as error:
            cause = error.message
        column, labels = self.layout.columns[node], self.layout.shape.labels
        place = Phrase(
            "row {}, column {} ({})",
            RowNumber(row.number),
            column_letter(column),
            _ends(self.draft, origin, node),
        )
        if labels:
            place = place.about(Heading(labels[column - self.layout.shape.margin]))
        both = "" if text else ", and give both directions where there is"
        self.faults.add(cause.then("; write inf where there is no road{}", both).at(place), row.number)
        return 0.0
