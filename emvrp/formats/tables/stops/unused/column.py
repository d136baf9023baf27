"""A column of the stops that has no role."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, Phrase
from emvrp.text import headings


@dataclass(frozen=True)
class Column:
    """`sample` holds some of its cells, and `at_stops` each text that a stop has in it."""

    table: Table
    index: int
    heading: str
    sample: list[str]
    at_depots: list[str]
    at_stops: Collection[str]

    def says(self, pattern: re.Pattern[str] | str) -> bool:
        return bool(re.search(pattern, headings.phrase(self.heading)))

    def mentions(self, wordings: str) -> bool:
        return headings.mentions(self.heading, wordings)

    def holds(self, test: Callable[[str], object]) -> bool:
        return headings.mostly(test, self.sample)

    def option(self, role: str) -> Phrase:
        return self.table.advice(role, self.heading)

    def notice(self, code: str, template: str, *values: object) -> Message:
        """Its text follows the column's heading."""
        return Message(code, "the column {!q} {}", Heading(self.heading), Phrase(template, *values))
