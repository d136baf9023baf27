"""House numbers, with their letters, ranges and flats."""

import re
from functools import lru_cache
from typing import NamedTuple

from emvrp.text import addresses

WIDEST_RANGE = 30
_SUFFIXES = {"bis": "b", "ter": "t", "quater": "q"}


class Numbers(NamedTuple):
    """The numbers that a text states, and those that it implies: 12-16 implies 14, and 12/3 implies 12."""

    stated: frozenset[str]
    implied: frozenset[str]


@lru_cache(maxsize=1 << 14)
def numbers_in(text: str) -> Numbers:
    """Of a list such as "33;35" or "7 A, courtyard". A house's name counts as its number."""
    if text.isascii() and text.isdecimal():
        return Numbers(frozenset([text.lstrip("0")]), frozenset())
    stated, implied = set(), set()
    for part in addresses.parts(text):
        if not part[0][0].isdigit():
            stated.add(addresses.letters(part))
            continue
        suffix = "".join(word.rstrip(".") for word in part[1:2] if is_suffix(word))
        number = re.sub(r"[-/](?=[a-z]$)(?<=\d.)", "", part[0].lstrip("0") + suffix)
        number = re.sub("|".join(_SUFFIXES), lambda found: _SUFFIXES[found[0]], number)
        stated.add(number)
        implied |= _implied(number)
    return Numbers(frozenset(stated), frozenset(implied))


def is_suffix(word: str) -> bool:
    return bool(re.fullmatch(r"[a-z]\.?", word)) or word in _SUFFIXES


def value(number: str) -> int | None:
    digits = re.match(r"\d{1,6}", number)
    return int(digits[0]) if digits else None


def _implied(number: str) -> set[str]:
    if letters := re.fullmatch(r"(\d+)([a-z])[-/]\1?([a-z])", number):
        return {letters[1] + chr(code) for code in range(ord(letters[2]), ord(letters[3]) + 1)}
    if not (pair := re.match(r"((\d{1,6})[a-z]?)([-/])((\d{1,6})[a-z]?)", number)):
        return set()
    first, last = int(pair[2]), int(pair[5])
    if 0 < last - first <= WIDEST_RANGE or (pair[3] == "-" and first - last == 2):
        step = 1 if (last - first) % 2 else 2
        return {pair[1], pair[4], *map(str, range(min(first, last), max(first, last), step))}
    # A Czech house has its number in the town's register, and then that in its street.
    return {pair[1], pair[4]} if pair[3] == "/" and first >= 100 else {pair[1]}
