"""The ways in which a step of an exact model ends early. Each leaves the bound so far valid."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from emvrp.control import Deadline

Item = TypeVar("Item")


class OutOfTimeError(Exception):
    pass


class TooHardError(Exception):
    """A sweep has outgrown its memory or its share of the time, so another method must take over."""


class StuckError(Exception):
    """Precision has run out. The message completes "the route model stopped because"."""


class SolverError(Exception):
    """CBC or HiGHS could not run, or gave no answer that can be trusted. That proves nothing about the model."""


def require_time(deadline: Deadline) -> None:
    if deadline.expired:
        raise OutOfTimeError


def in_time(items: Iterable[Item], deadline: Deadline) -> Iterator[Item]:
    """The items, until the deadline raises `OutOfTimeError`."""
    for item in items:
        require_time(deadline)
        yield item
