"""A matrix as a list: each row has an origin, a destination and a figure."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from emvrp.draft import Draft
from emvrp.errors import MOST_LISTED, InputError
from emvrp.formats.tables.cells import column_letter
from emvrp.formats.tables.matrix.figures import Notation, ends
from emvrp.formats.tables.matrix.naming import StopLabels, choose_naming, counters
from emvrp.formats.tables.matrix.pair_columns import PairList, PairRow
from emvrp.messages import Heading, Message, Phrase, RowNumber, Some, quote
from emvrp.text.faults import Faults
from emvrp.text.numbers import MINUTES


def read_pairs(
    pairs: PairList, draft: Draft, namings: Sequence[StopLabels], notation: Notation
) -> np.ndarray:
    """The figures are gathered by label, since stops may share one, and then spread over the nodes."""
    labels = list(
        dict.fromkeys(label for pair in pairs.records() for label in (pair.origin, pair.destination))
    )
    naming, is_counted = choose_naming(draft, namings, labels)
    texts = [*map(str, counters(labels) or ())] if is_counted else labels
    places = {label: naming.labels.node(text) for label, text in zip(labels, texts, strict=True)}
    figures = np.full((len(naming.distinct),) * 2, np.nan)
    value_of = lru_cache(100_000)(notation.value)  # most lists repeat their figures
    with Faults() as faults:
        for pair in pairs.records():
            tail, head = places[pair.origin], places[pair.destination]
            if tail is None or head is None or tail == head or len(faults) >= 100 * MOST_LISTED:
                continue
            try:
                value = value_of(pair.cell)
                if not math.isnan(earlier := figures.item(tail, head)) and earlier != value:
                    raise InputError("duplicate-pair", "an earlier row gives this pair another figure")
                figures[tail, head] = value
            except InputError as error:
                faults.add(error.at(_place(pairs, pair)), pair.row)
    np.fill_diagonal(figures, 0)
    by_node = [naming.labels.exact[text] for text in naming.texts]
    origin, destination, figure = (quote(pairs.title(column)) for column in pairs.columns)
    setting = "pairs of travel times" if notation.units is MINUTES else "pairs of distances"
    draft.assume(setting, f"{figure}, from {origin} to {destination}", "the headings and the cells")
    return _completed(figures[np.ix_(by_node, by_node)], draft)


def _place(pairs: PairList, pair: PairRow) -> Phrase:
    column = pairs.columns[2]
    place = Phrase(
        "row {}, column {} (from {!q} to {!q})",
        RowNumber(pair.row),
        column_letter(column),
        pair.origin,
        pair.destination,
    )
    return place.about(Heading(pairs.names[column])) if pairs.names[column] else place


def _completed(matrix: np.ndarray, draft: Draft) -> np.ndarray:
    """A list that has every pair in just one direction means both. Any other gap may be a row that was lost."""
    missing = np.isnan(matrix)
    if missing.any() and not ((matrix > 0) & (matrix.T > 0)).any():
        matrix = np.where(missing, matrix.T, matrix)
        missing = np.isnan(matrix)
        draft.notices.append(
            Message(
                "one-direction",
                "the list has each pair in one direction, so the way back is taken to be the same",
            )
        )
    if count := int(missing.sum()):
        examples = [ends(draft, *divmod(int(arc), len(matrix))) for arc in np.flatnonzero(missing)[:5]]
        raise InputError(
            "missing-pair",
            "the list lacks {:,} of the stops' pairs, such as {}: add them, with inf where there is no road",
            count,
            Some(examples),
        )
    return matrix
