"""Checks on numbers and choices that come from outside."""

from collections.abc import Collection, Iterable
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from emvrp.errors import InputError
from emvrp.limits import MAX_MAGNITUDE
from emvrp.messages import Option, Phrase

Named = str | Option | Phrase  # what a message calls the value


def require_number(
    name: Named, value: object, *, positive: bool = False, at_least: float = 0, at_most: float = MAX_MAGNITUDE
) -> None:
    """Refuse anything but a number from `at_least` (or above 0, if `positive`) to `at_most`."""
    if not (isinstance(value, Real) and at_least <= float(value) <= at_most) or (positive and value == 0):
        lowest = "above 0 and up" if positive else f"from {at_least:g}"
        raise InputError(
            "out-of-range", "{} must be a number {} to {:g}, not {!r}", name, lowest, at_most, value
        )


def require_whole(name: Named, value: object, *, at_least: int, at_most: float = MAX_MAGNITUDE) -> None:
    if not (isinstance(value, Integral) and at_least <= int(value) <= at_most):
        raise InputError(
            "not-whole", "{} must be a whole number from {} to {:g}, not {!r}", name, at_least, at_most, value
        )


def require_choice(name: Named, value: object, choices: Collection[str]) -> None:
    if value not in tuple(choices):
        raise InputError("unknown-choice", "{} must be one of {}, not {!r}", name, ", ".join(choices), value)


def names_of(name: str, values: object) -> tuple[str, ...]:
    """A collection of names or ids as texts, each once. One name alone is taken as a collection of one."""
    if isinstance(values, str | Integral):
        return (str(values),)
    if not isinstance(values, Iterable):
        raise InputError("wrong-type", "{} must be a list of names, not {!r}", name, values)
    return tuple(dict.fromkeys(map(str, values)))


def frozen_array(name: str, values: ArrayLike, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """`values` as read-only floats: a copy, unless they are that already."""
    is_frozen = isinstance(values, np.ndarray) and values.base is None and not values.flags.writeable
    try:
        array = (np.asarray if is_frozen else np.array)(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError("wrong-type", "{} must be an array of numbers: {}", name, error) from None
    if shape is not None and array.shape != shape:
        raise InputError(
            "wrong-shape", "{} must have shape {}, with the depot first, not {}", name, shape, array.shape
        )
    array.flags.writeable = False
    return array


def store(frozen: object, name: str, value: object) -> None:
    """Replace a frozen dataclass's argument with its settled form."""
    object.__setattr__(frozen, name, value)
