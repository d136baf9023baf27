"""The ways in which a step of an exact model ends early. Each leaves the bound so far valid."""

from emvrp.control import Deadline


class OutOfTimeError(Exception):
    pass


class TooHardError(Exception):
    """A sweep has outgrown its memory or its share of the time, so another method must take over."""


class StuckError(Exception):
    """Precision has run out. The message completes "the route model stopped because"."""


def require_time(deadline: Deadline) -> None:
    if deadline.expired:
        raise OutOfTimeError
