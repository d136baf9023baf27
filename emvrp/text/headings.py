"""Headings, whatever their case, accents, spaces and units, and the role that each plays in its table."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from emvrp.errors import InputError
from emvrp.messages import Heading, Some, column_option
from emvrp.text.numbers import KILOGRAMS, KILOMETRES, MINUTES, MONEY

FILLER = {*KILOGRAMS, *KILOMETRES, *MINUTES, *MONEY, "deg", "degrees", "dd", "wgs", "84"}
FILLER |= {"l", "litre", "litres", "liter", "liters", "kwh", "100", "hh", "mm", "hhmm"}
FILLER |= {"in", "of", "per", "de", "del", "della", "di", "do", "du", "en", "em"}
VAGUE_WEIGHT = re.compile(r"\b(?:tons?|1?000|cwt|oz|q li|quintal\w*)\b")


class Role(NamedTuple):
    """The headings of a column, in four ranks. Spellings are in lower case, without spaces or units.

    First comes a `usual` spelling, then any heading whose words match `hint`, then a `guess`, then a
    `fallback`. A hint or a guess counts only if the column's cells are such as the role `holds`. Two headings
    of one rank are refused, but among guesses, or if the role is a `label`, the earlier spelling wins.
    A heading whose words match `unless` never counts.
    """

    usual: str = ""
    fallback: str = ""
    hint: str = ""
    guess: str = ""
    holds: Callable[[str], object] = bool
    label: bool = False
    unless: str = ""

    def hinted(self, heading: str) -> bool:
        return bool(self.hint and re.search(self.hint, phrase(heading)))

    def ranks(
        self, headings: Sequence[str], samples: Sequence[Sequence[str]]
    ) -> Iterator[tuple[list[int], bool]]:
        """The columns of each rank, and whether the first of them wins. `samples` are some of their cells."""
        spellings = [
            "" if self.unless and re.search(self.unless, phrase(each)) else spelling(each)
            for each in headings
        ]

        def among(known: str) -> list[int]:
            return [column for word in known.split() for column, each in enumerate(spellings) if each == word]

        hinted = [column for column, heading in enumerate(headings) if self.hinted(heading)]
        yield among(self.usual), self.label
        yield [column for column in hinted if mostly(self.holds, samples[column])], self.label
        yield [column for column in among(self.guess) if mostly(self.holds, samples[column])], True
        yield among(self.fallback), self.label


def mostly(holds: Callable[[str], object], texts: Sequence[str]) -> bool:
    """Whether at least half of the texts pass, so that a few faulty cells do not change what a column is."""
    return 2 * sum(bool(holds(text)) for text in texts) >= len(texts) > 0


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    """The words and numbers of a heading, in lower case and without accents."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", heading[:200]) if not unicodedata.combining(c))
    return tuple(re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", plain).casefold()))


def phrase(heading: str) -> str:
    return " ".join(words(heading))


@lru_cache(maxsize=4096)
def spelling(heading: str) -> str:
    """Without units and remarks: "Weight (kg)", "weight_kg" and "WEIGHT" are all "weight"."""
    parts = words(re.sub(r"[(\[].*", "", heading[:200])) or words(heading)
    return "".join(word for word in parts if word not in FILLER) or "".join(parts)


def unit(heading: str, units: Mapping[str, float]) -> float | None:
    """The factor of the unit that a heading names."""
    if units is KILOGRAMS and (vague := VAGUE_WEIGHT.search(phrase(heading))):
        raise InputError(
            "unknown-unit",
            "{!r} in the heading {!q} is not a clear unit: use kg, t or lb",
            vague[0],
            Heading(heading),
        )
    return next((units[word] for word in reversed(words(heading)) if word in units), None)


def duration_unit(heading: str) -> float | None:
    """As `unit`, for a length of time."""
    if re.search(r"(?<!h:)\bmm?:ss|\bhh?[.,]mm", heading, re.IGNORECASE):
        raise InputError(
            "wrong-unit", "times under {!q} must be given as minutes, seconds or h:mm", Heading(heading)
        )
    return unit(heading, MINUTES)


def folded(text: str) -> str:
    """Without what people vary as they type a name: its case and its spaces."""
    return " ".join(text.casefold().split())


def loose(label: str) -> str:
    """As `folded`, and without the leading zeros that a spreadsheet drops from a number."""
    whole = label.removesuffix(".0")
    return whole.lstrip("0") or "0" if whole.isdecimal() else folded(label)


def recognised(cells: Sequence[str], roles: Mapping[str, Role], chosen: Mapping[str, str]) -> int:
    """How many roles a row would fill as the header. A short guess may as well be a cell of data."""
    spellings, texts = {spelling(cell) for cell in cells if cell}, {folded(cell) for cell in cells if cell}
    guesses = {each for each in spellings if len(each) > 3}
    return sum(
        folded(chosen[name]) in texts
        if name in chosen
        else not (
            spellings.isdisjoint(f"{role.usual} {role.fallback}".split())
            and guesses.isdisjoint(role.guess.split())
        )
        for name, role in roles.items()
    )


def assign(
    headings: Sequence[str],
    samples: Sequence[Sequence[str]],
    roles: Mapping[str, Role],
    taken: Mapping[str, int],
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
                    column_option(name),
                )
            if found:
                columns[name] = found[0]
                break
    return columns


def headed(headings: Sequence[str], wanted: str) -> int:
    """The column that a user means by its heading, whose unit may be left out."""
    found = [column for column, heading in enumerate(headings) if folded(heading) == folded(wanted)]
    found = found or [
        column for column, heading in enumerate(headings) if spelling(heading) == "".join(words(wanted)) != ""
    ]
    if len(found) != 1:
        raise InputError(
            "unknown-heading",
            "{} columns are headed {!q}; the headings are {!q}",
            len(found) or "no",
            Heading(wanted),
            Some(headings, 20),
        )
    return found[0]
