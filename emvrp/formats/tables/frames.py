"""The rows of a list of dicts, or of a pandas or Polars data frame. Neither library is imported."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from emvrp.errors import InputError
from emvrp.formats.tables.cells import CellValue, cell_of
from emvrp.limits import MAX_COLUMNS


def is_frame(source: object) -> bool:
    """A list of dicts counts as one."""
    if isinstance(source, list | tuple):
        return all(isinstance(row, Mapping) for row in source)
    return any(hasattr(source, method) for method in ("itertuples", "iter_rows", "collect"))


def records(frame: Any) -> Iterator[tuple[int, list[CellValue]]]:
    """The headings, and then each row under its position, which counts from 0."""
    if hasattr(frame, "collect"):
        frame = frame.collect()
    if isinstance(frame, list | tuple):
        headings = list(dict.fromkeys(heading for row in frame for heading in row))
        if len(headings) > MAX_COLUMNS:
            raise InputError("too-large", "the table has more than {:,} columns", MAX_COLUMNS)
        rows = (map(row.get, headings) for row in frame)
    elif hasattr(frame, "iter_rows"):
        headings, rows = frame.columns, frame.iter_rows()
    else:
        if _index_holds_labels(frame):
            frame = frame.reset_index(
                names=[name or "id" for name in frame.index.names], allow_duplicates=True
            )
        headings = frame.columns
        rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    yield -1, [_cell(heading) for heading in headings]
    for position, row in enumerate(rows):
        yield position, [_cell(value) for value in row]


def _index_holds_labels(frame: Any) -> bool:
    """Whether a pandas index is data. Unnamed whole numbers are not, unless they also head the columns."""
    index = frame.index
    return index.names != [None] or index.dtype.kind not in "iu" or set(index) == set(frame.columns)


def _cell(value: Any) -> CellValue:
    if isinstance(value, list | tuple | set) or getattr(value, "ndim", 0) > 0:
        listed = ", ".join(map(str, value))
        is_point = len(value) == 2 and all(isinstance(each, float) for each in value)
        return f"[{listed}]" if is_point else listed
    if isinstance(value, Decimal) and "." in str(value):
        return float(value)  # as text, a database's 1.250 could be read as 1250
    return cell_of(value)
