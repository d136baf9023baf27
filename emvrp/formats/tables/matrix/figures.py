"""The figure in a cell of a matrix."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables.cells import CellValue, text_of
from emvrp.messages import Phrase, Stop
from emvrp.text import clock, headings, looks
from emvrp.text.numbers import MINUTES, quantity

NO_ROAD = re.compile(r"\+?inf(inity)?|∞|no (road|route)|unreachable|x|-1([.,]0*)?", re.IGNORECASE)


class Notation(NamedTuple):
    """A file's decimal `mark`, and the factor of the unit that it states, which is one of `units`."""

    mark: str | None
    units: Mapping[str, float]
    stated_factor: float | None

    @property
    def factor(self) -> float:
        return self.stated_factor or 1

    def value(self, cell: CellValue) -> float:
        text, mark = text_of(cell), self.mark if isinstance(cell, str) else "."
        if NO_ROAD.fullmatch(text):
            return math.inf
        try:
            if self.units is MINUTES:
                value = clock.duration(text, mark, self.factor)
            else:
                value = quantity(text, mark, self.units, self.factor)
            if value < 0:
                raise InputError("out-of-range", "{!q} is negative", text)
        except InputError as error:
            both = "" if text else ", and give both directions where there is"
            raise InputError(error.message.then("; write inf where there is no road{}", both)) from None
        return value


def is_figure(text: str) -> bool:
    return looks.distance(text) or looks.duration(text) or bool(NO_ROAD.fullmatch(text))


def unit_in(caption: str, units: Mapping[str, float]) -> float | None:
    return headings.duration_unit(caption) if units is MINUTES else headings.unit(caption, units)


def caption_of(titles: list[str], heading: str) -> str:
    """The words that may name a unit. In a title, a short word such as "m" is more likely something else."""
    return " ".join(
        [*(word for word in headings.words(" ".join(titles)) if len(word) > 3 or word == "km"), heading]
    )


def ends(draft: Draft, origin: int, destination: int) -> Phrase:
    return Phrase("from {!q} to {!q}", Stop(draft.ids[origin]), Stop(draft.ids[destination]))
