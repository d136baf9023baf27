"""How an option is described."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from emvrp.text.roles import Role


class OptionKind(Enum):
    """What a value is. This decides how a flag takes it, how a cell is read, and how it is shown."""

    SWITCH = auto()
    CHOICE = auto()  # one of the texts that the option's type lists
    TEXT = auto()
    TEXTS = auto()  # a repeatable flag, or a list in a cell
    PAIRS = auto()  # a repeatable NAME=VALUE
    TABLE = auto()  # a file that is read as a table
    PATH = auto()  # any other file or folder
    NUMBER = auto()
    WEIGHT = auto()
    DISTANCE = auto()
    SIZE = auto()  # in metres
    MONEY = auto()
    RATE = auto()  # litres or kWh per 100 km
    SHARE = auto()
    WHOLE = auto()
    COUNT = auto()  # a whole number, or "unlimited"
    DURATION = auto()
    SHIFT = auto()  # a duration in which a small bare number counts hours
    CLOCK = auto()


NUMBERS = (
    OptionKind.NUMBER,
    OptionKind.WEIGHT,
    OptionKind.DISTANCE,
    OptionKind.SIZE,
    OptionKind.MONEY,
    OptionKind.RATE,
    OptionKind.SHARE,
)
TIMES = (OptionKind.DURATION, OptionKind.SHIFT, OptionKind.CLOCK)


@dataclass(frozen=True)
class Description:
    """`metavar` and `help` make the flag, which may have an `alias`.

    One that describes a vehicle has a `column` in the fleet table, and is the argument of `Vehicle` with its
    name. Its line among the assumptions is called `setting`, where {fuel} in its `unit` is L or kWh.
    """

    kind: OptionKind
    metavar: str | None = None
    help: str = ""
    alias: str = ""
    positive: bool = False
    tables_only: bool = False
    column: Role | None = None
    setting: str = ""
    unit: str = ""


def option(kind: OptionKind, metavar: str | None, text: str, **more: Any) -> Any:
    """A field of `Options`, with its description."""
    described = {Description: Description(kind, metavar, text, **more)}
    return field(default=False if kind is OptionKind.SWITCH else None, metadata=described)
