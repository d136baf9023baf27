"""Slips of typing: one letter dropped, added, changed, or swapped with the next."""

import re
from collections.abc import Iterable, Iterator
from os.path import commonprefix
from string import ascii_lowercase

SHORTEST = 4  # letters in a name, besides its type, for a slip to be told from another name
SHORTEST_IF_ALIKE = 6  # where the first letter or one vowel differs, as in Hill, Mill and Hall
LONGEST = 40


def one_slip_from(key: str, neighbours: Iterable[str]) -> Iterator[str]:
    """The keys whose stem is one slip away. The slip lies no later than where the index parts from the key."""
    stem, bar, marks = key.partition("|")
    if len(stem) > LONGEST:
        return
    shared = max((len(commonprefix([stem, other])) for other in neighbours), default=-1)  # noqa: RUF071
    for at in range(shared + 1):
        head, tail = stem[:at], stem[at:] + bar + marks
        yield from (head + letter + tail for letter in (*ascii_lowercase, "ss"))  # a key has ss for ß
        if at < len(stem):
            yield from (head + letter + tail[1:] for letter in ("", *ascii_lowercase))
        if at + 1 < len(stem):
            yield head + tail[1] + tail[0] + tail[2:]


def is_slip(typed: str, known: str) -> bool:
    """Whether two names that are one slip apart are more likely one name than two. Both are keys with marks."""
    (ours, our_marks), (theirs, their_marks) = typed.split("|"), known.split("|")
    if ours == theirs or re.findall(r"\d+", ours) != re.findall(r"\d+", theirs):
        return False
    if our_marks != their_marks:  # the slip has garbled a type or a direction
        return len(our_marks.split()) != len(their_marks.split())
    changed = [{a, b} for a, b in zip(ours, theirs, strict=False) if a != b]
    one_vowel = len(ours) == len(theirs) and len(changed) == 1 and changed[0] <= set("aeiouy")
    alike = one_vowel or ours[:1] != theirs[:1]
    return max(len(ours), len(theirs)) >= (SHORTEST_IF_ALIKE if alike else SHORTEST)
