"""Which row and which column of a square matrix belong to each stop."""

from functools import partial
from typing import NamedTuple

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables.cells import text_of
from emvrp.formats.tables.grid import CellGrid
from emvrp.formats.tables.matrix.naming import StopLabels, choose_naming, counters, coverage
from emvrp.formats.tables.matrix.shape import Shape, find_shape
from emvrp.text.faults import Faults


class Layout(NamedTuple):
    """Each node's place among the shape's records, and among their cells."""

    shape: Shape
    rows: list[int]
    columns: list[int]


def find_layout(grids: list[CellGrid], draft: Draft, namings: list[StopLabels]) -> Layout:
    shape = find_shape(grids, partial(coverage, namings))
    size = shape.width - shape.margin
    beside = [text_of(row.cells[shape.margin - 1]) for row in shape.records()]
    if not (shape.labels and shape.has_row_labels) and len(beside) != size:
        raise InputError(
            "matrix-not-square",
            "a matrix without labels on both sides must be square, but this has {:,} rows and {:,} columns",
            len(beside),
            size,
        )
    above = shape.labels or (beside if shape.has_row_labels else [str(position) for position in range(size)])
    beside = beside if shape.has_row_labels else above
    naming, is_counted = choose_naming(draft, namings if shape.labels or shape.has_row_labels else [], above)
    if is_counted:
        above, beside = ([*map(str, counters(labels) or labels)] for labels in (above, beside))
    with Faults() as faults:
        columns = [shape.margin + place for place in naming.places(above, "column", draft.ids, faults)]
        return Layout(shape, naming.places(beside, "row", draft.ids, faults), columns)
