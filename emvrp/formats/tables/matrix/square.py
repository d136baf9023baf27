"""A square of figures, from the stop of each row to the stop of each column."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from emvrp.draft import Draft
from emvrp.errors import MOST_LISTED, InputError
from emvrp.formats.tables.cells import CellValue, Row, column_letter, text_of
from emvrp.formats.tables.matrix.figures import Notation, ends
from emvrp.formats.tables.matrix.layout import Layout
from emvrp.messages import Heading, Phrase, RowNumber
from emvrp.text.faults import Faults


def read_square(layout: Layout, draft: Draft, notation: Notation) -> np.ndarray:
    nodes_at = defaultdict(list)
    for node, position in enumerate(layout.rows):
        nodes_at[position].append(node)
    matrix = np.zeros((len(draft.ids), len(draft.ids)))
    with Faults() as faults:
        cells = _Cells(draft, layout, notation, faults)
        for position, row in enumerate(layout.shape.records()):
            if position in nodes_at and len(faults) < 100 * MOST_LISTED:
                matrix[nodes_at[position]] = cells.values(row, nodes_at[position])
    if len(matrix) > 2 and matrix.any() and not np.logical_and(matrix, matrix.T).any():
        raise InputError(
            "half-matrix", "half of the matrix is 0, as if one triangle were left out: give both directions"
        )
    return matrix


@dataclass(frozen=True)
class _Cells:
    draft: Draft
    layout: Layout
    notation: Notation
    faults: Faults

    def values(self, row: Row, origins: list[int]) -> np.ndarray:
        """A row's figures by node. `origins` are the stops that share its label, and are 0 apart."""
        cells = [row.cells[column] for column in self.layout.columns]
        for origin in origins:
            cells[origin] = "0"
        with suppress(ValueError):
            values = np.array(self._plain(cells), dtype=np.float64) * self.notation.factor
            if (values >= 0).all():
                return values
        return np.array([self._value(row, origins[0], node, cell) for node, cell in enumerate(cells)])

    def _plain(self, cells: list[CellValue]) -> Sequence[CellValue]:
        """Cells that NumPy can read at once, or ValueError if it might misread them."""
        if self.notation.mark == "." or (
            not self.layout.shape.grid.separator
            and all(cell == "0" or isinstance(cell, float) for cell in cells)
        ):
            return cells
        text = "\0".join(map(text_of, cells))
        if "." in text or (self.notation.mark is None and "," in text):
            raise ValueError
        return text.replace(",", ".").split("\0")

    def _value(self, row: Row, origin: int, node: int, cell: CellValue) -> float:
        try:
            return self.notation.value(cell)
        except InputError as error:
            column, labels = self.layout.columns[node], self.layout.shape.labels
            between = ends(self.draft, origin, node)
            place = Phrase("row {}, column {} ({})", RowNumber(row.number), column_letter(column), between)
            if labels:
                place = place.about(Heading(labels[column - self.layout.shape.margin]))
            self.faults.add(error.at(place), row.number)
            return 0.0
