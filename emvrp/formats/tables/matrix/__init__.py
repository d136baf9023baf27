"""Distances or durations between the stops: as a square, as a list of pairs, or as an array."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from emvrp.draft import Draft, require_size
from emvrp.errors import InputError
from emvrp.formats.tables.cells import CellValue
from emvrp.formats.tables.frames import is_frame
from emvrp.formats.tables.grid import CellGrid, grids, load
from emvrp.formats.tables.matrix.figures import Notation, ends, unit_in
from emvrp.formats.tables.matrix.layout import find_layout
from emvrp.formats.tables.matrix.naming import by_position, namings_of
from emvrp.formats.tables.matrix.pair_columns import find_pairs
from emvrp.formats.tables.matrix.pairs import read_pairs
from emvrp.formats.tables.matrix.square import read_square
from emvrp.limits import MAX_FILE_BYTES
from emvrp.options import Options
from emvrp.text.files import is_file
from emvrp.text.numbers import shown_mark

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
    """The corner cell, a heading or a title may name one of `units`. Places that are not stops are skipped.

    A file is read row by row, since all the cells of a large one would not fit in memory as text.
    """
    require_size(len(draft.ids) - draft.depots, matrix=True)
    if not (is_file(source) or is_frame(source)):
        return Matrix(_without_markers(_from_array(source, draft), 1), has_unit=False)

    def notation_of(grid: CellGrid, cells: Iterable[CellValue], caption: str) -> Notation:
        mark = options.decimal or shown_mark(cells) or ("." if grid.separator == "," else None)
        return Notation(mark, units, unit_in(caption, units) if draft.planner_units else None)

    readings, namings = grids(load(source, MAX_FILE_BYTES), options.encoding, []), namings_of(draft)
    if pairs := find_pairs(readings, namings, units):
        notation = notation_of(pairs.grid, (pair.cell for pair in pairs.records()), pairs.caption)
        matrix = read_pairs(pairs, draft, namings, notation)
    else:
        shape = (layout := find_layout(readings, draft, namings)).shape
        cells = (cell for row in shape.records() for cell in row.cells[shape.margin :])
        matrix = read_square(layout, draft, notation := notation_of(shape.grid, cells, shape.caption))
    return Matrix(_without_markers(matrix, notation.factor), has_unit=notation.stated_factor is not None)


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
        ).at(ends(draft, origin, destination))
    return matrix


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
