"""Headings, whatever their case, accents, spaces and units, and the role that each plays in its table."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

from emvrp.errors import InputError
from emvrp.messages import Heading, Option, Some, column_option
from emvrp.text import glossary
from emvrp.text.glossary import Senses
from emvrp.text.numbers import KILOGRAMS, KILOMETRES, MINUTES, MONEY

T = TypeVar("T")

FILLER = {*KILOGRAMS, *KILOMETRES, *MINUTES, *MONEY, "deg", "degrees", "dd", "wgs", "84"}
FILLER |= {"l", "litre", "litres", "liter", "liters", "kwh", "100", "hh", "mm", "hhmm"}
FILLER |= {"in", "of", "per", "de", "del", "della", "di", "do", "du", "en", "em"}
# What each unit measures. An m may be a metre or a minute.
MEASURES = {
    word: frozenset(["time", "hour"][: 1 + (size == 60)]) for word, size in MINUTES.items() if word != "m"
}
MEASURES |= {word: frozenset(["distance"]) for word, size in KILOMETRES.items() if size >= 1}
MEASURES |= dict.fromkeys(KILOGRAMS, frozenset(["weight"])) | dict.fromkeys(MONEY, frozenset(["cost"]))
MEASURES |= {"kwh": frozenset(["kwh"])}
MOST_WORDED = 200  # cells of a row that are looked up in the glossary, in the search for a header
VAGUE_WEIGHT = re.compile(r"\b(?:tons?|1?000|cwt|oz|q li|quintal\w*)\b")


class Role(NamedTuple):
    """How a column is known, in four ranks: a `usual` spelling, a `hint`, what it `says`, and a `fallback`.

    Spellings are in lower case, without spaces or units. A hint is a pattern for the heading's own words.
    `says` and `beside` are as in `means`. These two ranks count only if the cells are such as the role `holds`.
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

    def hinted(self, heading: str) -> bool:
        return bool(self.hint and re.search(self.hint, phrase(heading)))

    def said(self, heading: str) -> bool:
        return means(heading, self.says, self.beside)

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


def means(heading: str, wordings: str, beside: str = "") -> bool:
    """Whether the heading has one of the `wordings`, such as "max distance | range", and says nothing else.

    A wording lists senses from the glossary or plain words, in any order. Those with a stroke between them are
    alternatives. The senses `beside` may be there too, and after "..." so may words that the glossary lacks.
    """
    spoken, said = _senses(heading)
    return any(
        all(term & said for term in terms)
        and all(word & allowed or (is_open and not glossary.is_known(word)) for word in spoken)
        for terms, allowed, is_open in (_wordings(wordings, beside) if spoken else ())
    )


def mentions(heading: str, wordings: str) -> bool:
    """As `means`, whatever else the heading says."""
    _, said = _senses(heading)
    return any(all(term & said for term in terms) for terms, _, _ in _wordings(wordings, ""))


@lru_cache(maxsize=1024)
def _wordings(wordings: str, beside: str) -> list[tuple[list[Senses], Senses, bool]]:
    parsed = []
    for wording in filter(None, wordings.split("|")):
        terms = [frozenset(term.split("/")) for term in wording.split() if term != "..."]
        parsed.append((terms, frozenset(beside.split()).union(*terms), "..." in wording))
    return parsed


@lru_cache(maxsize=4096)
def _senses(heading: str) -> tuple[tuple[Senses, ...], Senses]:
    """Those of each word and unit, but not of a remark in brackets; and all that the heading has.

    A unit stands for what it measures, but says nothing alone. One of a single letter may be anything.
    """
    every = words(heading)
    dotted = words(" ".join(re.findall(r"\w+\.", heading[:200])))
    abbreviated = {*dotted, *(word for word in every if len(word) > 3 and len(every) > 1)}
    spoken = [*glossary.read(_without_remark(heading), abbreviated, FILLER)]
    units = [word for word in every if word in MEASURES]
    said = frozenset().union(
        *spoken, *glossary.read(every, abbreviated, FILLER), *map(MEASURES.__getitem__, units)
    )
    return (*spoken, *(MEASURES[word] for word in units if spoken and len(word) > 1)), said


def _without_remark(heading: str) -> tuple[str, ...]:
    return words(re.sub(r"[(\[\uff08].*", "", heading[:200])) or words(heading)


def mostly(holds: Callable[[T], object], texts: Sequence[T]) -> bool:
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
    parts = _without_remark(heading)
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
    return " ".join((text if text.isascii() else unicodedata.normalize("NFC", text)).casefold().split())


def loose(label: str) -> str:
    """As `folded`, and without the leading zeros that a spreadsheet drops from a number."""
    whole = label.removesuffix(".0")
    return whole.lstrip("0") or "0" if whole.isdecimal() else folded(label)


def recognised(cells: Sequence[str], roles: Mapping[str, Role], chosen: Mapping[str, str]) -> int:
    """How many roles a row would fill as the header. A short word may as well be a cell of data."""
    spellings, texts = {spelling(cell) for cell in cells if cell}, {folded(cell) for cell in cells if cell}
    worded = [
        cell
        for cell in set(cells[:MOST_WORDED])
        if len(spelling(cell)) > 3 and any(map(glossary.is_known, _senses(cell)[0]))
    ]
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
