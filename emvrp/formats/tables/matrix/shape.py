"""Where a matrix's figures stand. It may have titles, and labels on both sides, on one or on none."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from emvrp.errors import InputError
from emvrp.formats.tables.cells import Row, text_of
from emvrp.formats.tables.grid import CellGrid, top_rows
from emvrp.formats.tables.matrix.figures import caption_of, is_figure
from emvrp.messages import RowNumber

# The share of the stops that some labels name.
Coverage = Callable[[Sequence[str]], float]
GLANCE = 50  # cells by which a row is judged


@dataclass(frozen=True)
class Shape:
    """The figures stand from row `first` down, and from column `margin` to `width`.

    `labels` are those above them. `caption` is what the titles and the corner cell say.
    """

    grid: CellGrid
    first: int
    margin: int
    width: int
    labels: list[str] | None
    has_row_labels: bool
    caption: str

    def records(self) -> Iterator[Row]:
        for row in self.grid.rows():
            if row.number >= self.first:
                if self.grid.separator and any(row.cells[self.width :]):
                    raise InputError(
                        "row-too-wide",
                        "row {} has {} cells, but the first has {}",
                        RowNumber(row.number),
                        len(row.cells),
                        self.width,
                    )
                yield Row(row.number, row.cells + [""] * (self.width - len(row.cells)))


def find_shape(grids: list[CellGrid], coverage: Coverage) -> Shape:
    """Of the file's readings, the one whose labels name the most stops, or else the one with the most figures."""
    found = [(shape, figures) for grid in grids for shape, figures in islice(_shapes(grid, coverage), 1)]
    if not found:
        raise InputError("not-a-matrix", "this is not a matrix: it needs a row of figures for each stop")
    return max(
        found, key=lambda each: (coverage(each[0].labels or ()) == 1, each[1], coverage(each[0].labels or ()))
    )[0]


def _shapes(grid: CellGrid, coverage: Coverage) -> Iterator[tuple[Shape, float]]:
    """The shape under each row that is no title, with the share of figures in the row below."""
    titles: list[str] = []
    for top, second in pairwise(top_rows(grid)):
        names, below = ([*map(text_of, row.cells)] for row in (top, second))
        filled, filled_below = (len(texts) - texts.count("") for texts in (names, below))
        heads_labels = filled < filled_below - 1 and coverage(below) == 1
        is_header = coverage(names) == 1 or (2 * filled >= filled_below and filled > 1 and not heads_labels)
        if is_header and (figures := _share_of_figures(below)):
            yield _shape(grid, top, second, titles, coverage), figures
        titles += names


def _shape(grid: CellGrid, top: Row, second: Row, titles: list[str], coverage: Coverage) -> Shape:
    """Find where the figures begin and which sides have labels, by the zeros of the diagonal."""
    names = [*map(text_of, top.cells)]
    if grid.separator and len(names) == len(second.cells) - 1 and second.cells[-1] != "" and names[0]:
        names.insert(0, "")  # R writes no corner cell
    below = [*map(text_of, second.cells), "", ""]
    left = min(next(column for column, text in enumerate(texts) if text) for texts in (names, below))
    width = max(column for column, name in enumerate(names) if name) + 1
    corner, *after = names[left:width]
    opening, *rest = below[left:]
    is_figures = _share_of_figures(after) >= 0.5 and coverage(after) < 1
    if is_figures and _is_zero(corner) and _is_zero(rest[0]) and bool(corner) == bool(rest[0]):
        has_header, has_row_labels = False, False
    elif is_figures and corner and _is_zero(after[0]) and _is_zero(rest[1]):
        has_header, has_row_labels = False, True
    else:
        corner_is_label = corner not in ("", *after) and (coverage([corner]) > 0 or opening not in after)
        has_header, has_row_labels = True, not (corner_is_label and _is_zero(opening))
    return Shape(
        grid=grid,
        first=second.number if has_header else top.number,
        margin=left + has_row_labels,
        width=width,
        labels=names[left + has_row_labels : width] if has_header else None,
        has_row_labels=has_row_labels,
        caption=caption_of(titles, corner if has_header and has_row_labels else ""),
    )


def _share_of_figures(texts: list[str]) -> float:
    filled = [text for text in texts[:GLANCE] if text]
    return sum(map(is_figure, filled)) / len(filled) if filled else 0


def _is_zero(text: str) -> bool:
    return not text.strip("0.,:-– ")
