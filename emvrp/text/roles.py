"""The role that each column plays in its table."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from emvrp.errors import InputError
from emvrp.messages import Heading, Option, Some, column_option
from emvrp.text.headings import folded, is_understood, keeps_to, means, mostly, phrase, spelling

MOST_WORDED = 200  # cells of a row that are looked up in the glossary, in the search for a header


class Role(NamedTuple):
    """How a column is known, in four ranks: a `usual` spelling, a `hint`, what it `says`, and a `fallback`.

    Spellings are in lower case, without spaces or units. A hint is a pattern for the heading's own words.
    `says` and `beside` are as in `headings.means`. These two ranks need cells such as the role `holds`.
    Two headings of one rank are refused, but the earlier wins if the role is a `label`, or if each says no more
    than the role. A heading whose words match `unless` never counts.
    """

    usual: str = ""
    fallback: str = ""
    hint: str = ""
    says: str = ""
    beside: str = ""
    holds: Callable[[str], object] = bool
    label: bool = False
    unless: str = ""

    def spelt(self, heading: str) -> bool:
        return spelling(heading) in f"{self.usual} {self.fallback}".split()

    def hinted(self, heading: str) -> bool:
        return bool(self.hint and re.search(self.hint, phrase(heading)))

    def said(self, heading: str) -> bool:
        return means(heading, self.says, self.beside)

    def allows(self, heading: str) -> bool:
        """Whether no word that the glossary knows speaks against the role."""
        return not self.says or keeps_to(heading, self.says, self.beside)

    def ranks(
        self, headings: Sequence[str], samples: Sequence[Sequence[str]]
    ) -> Iterator[tuple[list[int], bool]]:
        """The columns of each rank, and whether the first of them wins. `samples` are some of their cells."""
        spellings = {
            column: spelling(heading)
            for column, heading in enumerate(headings)
            if not (self.unless and re.search(self.unless, phrase(heading)))
        }

        def among(known: str) -> list[int]:
            return [column for word in known.split() for column, each in spellings.items() if each == word]

        def fitting(columns: Iterable[int]) -> list[int]:
            return [column for column in columns if mostly(self.holds, samples[column])]

        yield among(self.usual), self.label
        yield fitting(column for column in spellings if self.hinted(headings[column])), self.label
        last = among(self.fallback)
        for wording in filter(None, self.says.split("|")):
            said = [column for column in spellings if means(headings[column], wording, self.beside)]
            yield fitting(column for column in said if column not in last), self.label or "..." not in wording
        yield last, self.label


def recognised(cells: Sequence[str], roles: Mapping[str, Role], chosen: Mapping[str, str]) -> int:
    """How many roles a row would fill as the header. A short word may as well be a cell of data."""
    spellings, texts = {spelling(cell) for cell in cells if cell}, {folded(cell) for cell in cells if cell}
    worded = [cell for cell in set(cells[:MOST_WORDED]) if len(spelling(cell)) > 3 and is_understood(cell)]
    return sum(
        folded(chosen[name]) in texts
        if name in chosen
        else not spellings.isdisjoint(f"{role.usual} {role.fallback}".split()) or any(map(role.said, worded))
        for name, role in roles.items()
    )


def assign(
    headings: Sequence[str],
    samples: Sequence[Sequence[str]],
    roles: Mapping[str, Role],
    taken: Mapping[str, int],
    option: Callable[[str], Option] = column_option,
) -> dict[str, int]:
    """The column of each role, besides those that are `taken`. An earlier role has the first choice."""
    columns = dict(taken)
    for name, role in roles.items():
        for rank, first_wins in role.ranks(headings, samples):
            found = [column for column in rank if column not in columns.values()]
            if len(found) > 1 and not first_wins:
                rivals = Some(Heading(headings[column]) for column in found)
                raise InputError(
                    "ambiguous-column",
                    "the columns {!q} could each be the {}: choose one with {}",
                    rivals,
                    name,
                    option(name),
                )
            if found:
                columns[name] = found[0]
                break
    return columns
