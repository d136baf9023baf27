"""What each stop counts for in a partial plan. A table gives weights, of which more is more, or ranks from 1."""

import re
from collections.abc import Iterator

import numpy as np

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, flag, quote
from emvrp.options import Options
from emvrp.text import headings, looks
from emvrp.text.numbers import quantity

WORDS = dict.fromkeys(("low", "niedrig", "basse", "baja", "bassa", "baixa", "laag"), 0.5)
WORDS |= dict.fromkeys(
    ("normal", "regular", "medium", "standard", "mittel", "normale", "moyenne", "media", "normaal", "no"), 1.0
)
WORDS |= dict.fromkeys(("high", "hoch", "haute", "alta", "hoog", "yes"), 10.0)
WORDS |= dict.fromkeys(("urgent", "critical", "dringend", "urgente"), 100.0)
RANK = re.compile(r"p(?:rio)? ?(\d\d?)", re.IGNORECASE)  # P1 comes first
FIRST_IS_HIGHEST = re.compile(r"\b1 (is )?(high|top|most|urgent|hoch|haut|alt[ao]|hoog)|\brank")


def read(draft: Draft, table: Table, options: Options) -> None:
    if options.partial and "priority" not in table and "priority" not in (options.columns or {}):
        draft.notices += _likely_columns(table)
    if not ("priority" in table and options.partial):
        if options.priority:
            draft.notices.append(
                Message("no-effect", "{priority} has no effect without {partial} and a column of priorities")
            )
        return
    heading = table.heading("priority")
    says_ranks = FIRST_IS_HIGHEST.search(headings.phrase(heading)) or any(
        map(RANK.fullmatch, table.sample(table.columns["priority"]))
    )
    low_first = options.priority == "low-first" or (says_ranks and not options.priority)
    draft.priorities = table.numbers("priority", _rank if low_first else _weight, blank=1)
    at_stops = draft.priorities[draft.depots :]
    texts = table.texts("priority")[draft.depots :]
    numeric = np.array([looks.number(text) or RANK.fullmatch(text) for text in texts], dtype=bool)
    numbers, all_have_one = at_stops[numeric], numeric.all()
    if low_first and len(numbers):
        # The last rank counts 1, as a blank does, or 2 where some stops have no rank at all.
        at_stops[numeric] = numbers.max() - numbers + (1 if all_have_one else 2)
        draft.priorities[: draft.depots] = 1
    origin = flag("priority") if options.priority else f"column {quote(heading)}"
    draft.assume("priority", f"a {'lower' if low_first else 'greater'} number counts for more", origin)
    # A lone 1 among blanks is surely meant to count for more than they do.
    is_graded = len(set(numbers)) > 1 or (set(numbers) == {1} and not all_have_one)
    if is_graded and not (options.priority or says_ranks):
        draft.notices.append(
            Message(
                "assumed-priority",
                "a greater number under {!q} counts for more: if 1 comes first, pass {priority:low-first}; "
                "if not, pass {priority:high-first}",
                Heading(heading),
            )
        )


def _likely_columns(table: Table) -> Iterator[Message]:
    """A notice for each column without a role whose cells grade the stops, as High and Low do."""
    for heading, column in table.unused().items():
        grades = {*map(headings.phrase, table.sample(column))}
        is_graded = all(RANK.fullmatch(text) or text in WORDS for text in grades)
        if is_graded and len(grades) > 1 and not any(map(looks.answer, grades)):
            yield Message(
                "unused-priorities",
                "the column {!q} may hold priorities, but every stop counts the same: if it does, pass {}",
                Heading(heading),
                table.option("priority", heading),
            )


def _rank(text: str, mark: str | None) -> float:
    if rank := RANK.fullmatch(text):
        return float(rank[1])
    if looks.number(text):
        return quantity(text, mark, {})
    if (priority := WORDS.get(headings.phrase(text))) is None:
        raise InputError("not-a-number", "{!q} is not a number, nor low, normal, high or urgent", text)
    return priority


def _weight(text: str, mark: str | None) -> float:
    if not (priority := _rank(text, mark)):
        raise InputError(
            "out-of-range",
            "a priority must be above 0, unless it is a rank, with {priority:low-first}; "
            "a stop with a prize is optional",
        )
    return priority
