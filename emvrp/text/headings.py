"""What a heading says, whatever its case, accents, spaces and units."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import TypeVar

from emvrp.errors import InputError
from emvrp.messages import Heading, Some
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
REMARKS = {
    "optional",
    "required",
    "approx",
    "est",
    "estimated",
    "actual",
    "planned",
}  # in brackets, but no units
VAGUE_WEIGHT = re.compile(r"\b(?:tons?|tn|mt|1?000|cwt|oz|q li|quintal\w*)\b")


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


def keeps_to(heading: str, wordings: str, beside: str = "") -> bool:
    """Whether each of its words that the glossary knows is in the `wordings`, or may stand `beside` them."""
    own = frozenset().union(*(allowed for _, allowed, _ in _wordings(wordings, beside)))
    return all(word & own for word in _senses(heading)[0] if glossary.is_known(word))


def is_understood(heading: str) -> bool:
    """Whether the glossary knows any of its words."""
    return any(map(glossary.is_known, _senses(heading)[0]))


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
    return unit(heading, MINUTES) or (MINUTES["h"] if means(_bracketed(heading), "hour") else None)


def strange_unit(heading: str) -> str:
    """A lone word in brackets that is no known unit, and no word such as "gross" either. Blank if there is none."""
    word = _bracketed(heading)
    is_word = (len(word) > 2 and is_understood(word)) or phrase(word) in REMARKS
    return "" if is_word or not FILLER.isdisjoint(words(word)) else word


def _bracketed(heading: str) -> str:
    return found[1] if (found := re.search(r"[(\[] ?([^\W\d_]{1,12})\.? ?[)\]]", heading[:200])) else ""


def folded(text: str) -> str:
    """Without what people vary as they type a name: its case and its spaces."""
    return " ".join((text if text.isascii() else unicodedata.normalize("NFC", text)).casefold().split())


def loose(label: str) -> str:
    """As `folded`, and without the leading zeros that a spreadsheet drops from a number."""
    whole = label.removesuffix(".0")
    return whole.lstrip("0") or "0" if whole.isdecimal() else folded(label)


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
