"""Which row and which column of a matrix belong to each stop. Labels may be ids, or any other column of the stops."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables import capacities
from emvrp.formats.tables.cells import text_of
from emvrp.formats.tables.grid import CellGrid
from emvrp.formats.tables.labels import LabelIndex
from emvrp.formats.tables.matrix.shape import Shape, find_shape
from emvrp.messages import Message, Some, Stop, quote
from emvrp.model import StopId
from emvrp.text import headings, looks
from emvrp.text.faults import Faults

# As data frames head columns that have no names.
COUNTER = re.compile(r"(?:column_?|[VX])?0*(\d{1,9})(?:\.0)?")


class Layout(NamedTuple):
    """Each node's place among the shape's records, and among their cells."""

    shape: Shape
    rows: list[int]
    columns: list[int]


class _Naming:
    """One column of the stops as labels. Stops may share a label, as they may a postcode."""

    def __init__(self, heading: str, texts: Sequence[str]) -> None:
        self.heading, self.texts = heading, texts
        self.distinct = list(dict.fromkeys(texts))
        self.labels = LabelIndex(self.distinct)

    def matches(self, labels: Sequence[str]) -> int:
        return len(self.labels.positions(labels))

    def places(self, labels: Sequence[str], kind: str, ids: Sequence[StopId], faults: Faults) -> list[int]:
        found = {self.distinct[index]: places for index, places in self.labels.positions(labels).items()}
        if missing := [text for text in self.distinct if text not in found]:
            fault = Message("missing-label", "no {} is labelled {!q}", kind, Some(missing))
            faults.add(fault.about(*self._stops(ids, set(missing))))
        if repeated := [text for text, places in found.items() if len(places) > 1]:
            fault = Message("duplicate-label", "more than one {} is labelled {!q}", kind, Some(repeated))
            faults.add(fault.about(*self._stops(ids, set(repeated))))
        return [found.get(text, [0])[0] for text in self.texts]

    def _stops(self, ids: Sequence[StopId], labels: set[str]) -> list[Stop]:
        return [Stop(stop) for stop, text in zip(ids, self.texts, strict=True) if text in labels]


def find_layout(grids: list[CellGrid], draft: Draft) -> Layout:
    namings = _namings(draft)
    shape = find_shape(
        grids, lambda labels: max((each.matches(labels) / len(each.distinct) for each in namings), default=0)
    )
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
    labelled = bool(shape.labels or shape.has_row_labels)
    naming = max(namings, key=lambda each: each.matches(above), default=None) if labelled else None
    if naming is None or 2 * naming.matches(above) <= len(naming.distinct):
        if counted := _counters(above):
            order, start = by_position(draft, len(counted)), min(counted)
            naming = _Naming("", [str(position + start) for position in order])
            above, beside = ([*map(str, _counters(labels) or labels)] for labels in (above, beside))
            draft.notices.append(
                Message(
                    "matrix-by-position",
                    "a matrix names no stops, so its rows and columns were taken in the order of the stops' "
                    "file",
                )
            )
        elif len(set(beside)) < len(beside) > size:
            raise InputError(
                "matrix-of-pairs",
                "this looks like a list of pairs: pivot it, so that each stop has one row and one column",
            )
        elif naming is None or not naming.matches(above):
            raise InputError(
                "unknown-labels",
                "the labels ({!q}) are neither the stops' ids nor any other of their columns",
                Some(above, 5),
            )
    if naming.heading:
        draft.assume("matrix labels", f"column {quote(naming.heading)}", "the labels")
    with Faults() as faults:
        columns = [shape.margin + place for place in naming.places(above, "column", draft.ids, faults)]
        return Layout(shape, naming.places(beside, "row", draft.ids, faults), columns)


def by_position(draft: Draft, size: int) -> list[int]:
    """Each node's place in a matrix that follows the order of the file: of its stops, or of all its rows."""
    rows = draft.listing.rows if draft.listing else draft.ids
    if size == len(draft.ids):
        return np.argsort(np.argsort(rows)).tolist()
    if draft.listing and size == draft.listing.size:
        return list(draft.listing.rows)
    raise InputError(
        "matrix-size",
        "the matrix has {:,} rows, but there are {:,} stops and depots: "
        "label its rows and columns with an id, a name or another column of the stops",
        size,
        len(draft.ids),
    )


def _namings(draft: Draft) -> list[_Naming]:
    """The stops' columns that could label a matrix. The ids come first, unless they only number the rows."""
    namings = [] if draft.listing and draft.listing.made_up_ids else [_Naming("", [*map(str, draft.ids)])]
    for heading, texts in draft.columns.items():
        distinct = set(texts)
        if capacities.KNOWN.search(headings.phrase(heading)):
            continue
        if all(texts) and (
            len(distinct) == len(texts) or (len(distinct) > 1 and not any(map(looks.amount, distinct)))
        ):
            namings.append(_Naming(heading, texts))
    return namings


def _counters(labels: list[str]) -> list[int] | None:
    """The labels as numbers, if they only count the rows from 0 or from 1."""
    numbers = [int(match[1]) for label in labels if (match := COUNTER.fullmatch(label))]
    counts = any(sorted(numbers) == [*range(start, start + len(labels))] for start in (0, 1))
    return numbers if counts else None
