"""The values that say what a message is about, and lists of values."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Subject:
    """It is worded as its bare `value` would be, and its type says which of the message's fields it fills."""

    value: int | str


class Stop(Subject):
    """A stop or a depot, by its id."""


class RouteNumber(Subject):
    """A route's place in its plan, from 1."""


class FileName(Subject):
    """A file, as the user called it."""


class RowNumber(Subject):
    """A table's row, or a text file's line."""


class Heading(Subject):
    """A table's column."""


@dataclass(frozen=True, init=False)
class Some:
    """A list that shows `most` of its items, and counts the rest. A field's conversion applies to each item."""

    items: tuple[object, ...]
    most: int | None
    joint: str

    def __init__(self, items: Iterable[object], most: int | None = 10, joint: str = ", ") -> None:
        vars(self).update(items=tuple(items), most=most, joint=joint)


def joined(joint: str, items: Iterable[object]) -> Some:
    """A list that shows every item."""
    return Some(items, None, joint)


def quote(text: object) -> str:
    """A user's text as a message shows it: short, and with control characters escaped."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")
