"""Which row is a table's header: one that names roles, and that stands as text over columns of figures."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from emvrp.errors import InputError
from emvrp.formats.tables import tiers
from emvrp.formats.tables.cells import Row, text_of
from emvrp.formats.tables.grid import CellGrid, top_rows
from emvrp.messages import Message, Some
from emvrp.text import headings, looks
from emvrp.text.roles import Role, recognised

ROWS_BELOW = 5  # that show what a column holds
WIDEST = 200  # columns by which a row's shape is judged


class Candidate(NamedTuple):
    """A row names `roles`, `heads` columns of figures with a text, and has `figures` of its own."""

    grid: CellGrid
    row: Row
    roles: int
    heads: int
    figures: int
    is_under_figures: bool

    @property
    def merit(self) -> tuple[int, int, bool, int]:
        """One role may be chance, as with a cell that says Truck, and so may any in a row that is shaped as data."""
        is_data = self.figures and not self.heads
        sure_roles = 0 if is_data or self.roles < 2 else self.roles
        return sure_roles, self.heads - self.figures, not (sure_roles or self.is_under_figures), self.roles


def choose(
    grids: list[CellGrid], roles: Mapping[str, Role], chosen: Mapping[str, str], notices: list[Message]
) -> tuple[CellGrid, Row, int]:
    """The best grid, its header, and the row on which that begins."""
    known = partial(recognised, roles=roles, chosen=chosen)
    candidates = [each for grid in grids for each in _candidates(grid, known)]
    if not candidates:
        for grid in grids:
            next(grid.rows(), None)  # raises what kept the first row from being read
        raise InputError("empty-table", "the table is empty")
    best = max(candidates, key=lambda each: each.merit)
    if not best.merit[0] and (best.heads - best.figures, best.roles) <= (0, 0):
        raise InputError("no-header", "no row has headings such as {}: add a header", Some(roles))
    grid = best.grid
    if any(each.roles >= max(2, best.roles - 1) and each.grid.title != grid.title for each in candidates):
        notices.append(
            Message("several-sheets", "several sheets hold such a table, and {!q} was read", grid.title)
        )
    for upper, lower in pairwise(each.row for each in candidates if each.grid is grid):
        if best.row in (upper, lower) and (both := tiers.joined(upper, lower, known)):
            return grid, both, upper.number
    return grid, best.row, best.row.number


def _candidates(grid: CellGrid, known: Callable[[Sequence[str]], int]) -> Iterator[Candidate]:
    rows = list(top_rows(grid))
    texts = [[*map(text_of, row.cells)] for row in rows]
    # By column, whether each cell that says something is a figure.
    shapes = [
        {
            column: looks.figure(text)
            for column, text in enumerate(line[:WIDEST])
            if text.lower() not in looks.NOTHING
        }
        for line in texts
    ]
    for index, (row, line, shape) in enumerate(zip(rows, texts, shapes, strict=True)):
        below = shapes[index + 1 : index + 1 + ROWS_BELOW]
        heads = sum(
            not is_figure and headings.mostly(bool, [each[column] for each in below if column in each])
            for column, is_figure in shape.items()
        )
        yield Candidate(
            grid, row, known(line), heads, sum(shape.values()), index > 0 and any(shapes[index - 1].values())
        )
