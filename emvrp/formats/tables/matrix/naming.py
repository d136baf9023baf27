"""Which stop each label of a matrix means. Labels may be ids, or any other column of the stops."""

import re
from collections.abc import Sequence

import numpy as np

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables import capacities
from emvrp.formats.tables.labels import LabelIndex
from emvrp.messages import Message, Some, Stop, quote
from emvrp.model import StopId
from emvrp.text import headings, looks
from emvrp.text.faults import Faults

# As data frames head columns that have no names.
COUNTER = re.compile(r"(?:column_?|[VX])?0*(\d{1,9})(?:\.0)?")


class StopLabels:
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


def coverage(namings: Sequence[StopLabels], labels: Sequence[str]) -> float:
    """The greatest share of the stops that the labels name."""
    return max((each.matches(labels) / len(each.distinct) for each in namings), default=0)


def choose_naming(
    draft: Draft, namings: Sequence[StopLabels], labels: Sequence[str]
) -> tuple[StopLabels, bool]:
    """The one that names the most stops, and whether the labels turn out only to count them."""
    naming = max(namings, key=lambda each: each.matches(labels), default=None)
    if (naming is None or 2 * naming.matches(labels) <= len(naming.distinct)) and (
        counted := counters(labels)
    ):
        order, start = by_position(draft, len(counted)), min(counted)
        draft.notices.append(
            Message(
                "matrix-by-position",
                "a matrix names no stops, so its rows and columns were taken in the order of the stops' file",
            )
        )
        return StopLabels("", [str(position + start) for position in order]), True
    if naming is None or not naming.matches(labels):
        raise InputError(
            "unknown-labels",
            "the labels ({!q}) are neither the stops' ids nor any other of their columns",
            Some(labels, 5),
        )
    if naming.heading:
        draft.assume("matrix labels", f"column {quote(naming.heading)}", "the labels")
    return naming, False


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


def namings_of(draft: Draft) -> list[StopLabels]:
    """The stops' columns that could label a matrix. The ids come first, unless they only number the rows."""
    namings = [] if draft.listing and draft.listing.made_up_ids else [StopLabels("", [*map(str, draft.ids)])]
    for heading, texts in draft.columns.items():
        distinct = set(texts)
        if capacities.KNOWN.search(headings.phrase(heading)):
            continue
        if all(texts) and (
            len(distinct) == len(texts) or (len(distinct) > 1 and not any(map(looks.amount, distinct)))
        ):
            namings.append(StopLabels(heading, texts))
    return namings


def counters(labels: Sequence[str]) -> list[int] | None:
    """The labels as numbers, if they only count the rows from 0 or from 1."""
    numbers = [int(match[1]) for label in labels if (match := COUNTER.fullmatch(label))]
    counts = any(sorted(numbers) == [*range(start, start + len(labels))] for start in (0, 1))
    return numbers if counts else None
