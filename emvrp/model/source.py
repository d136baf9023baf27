"""Where a problem came from, and what its file said that no solver needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from emvrp.messages import Heading, Message, Phrase, Some, messages_behind


class Assumption(NamedTuple):
    """A setting in force, such as ("vehicles", "at most 5", "the file's name")."""

    setting: str
    value: str
    origin: str


class OrderLine(NamedTuple):
    """One of several rows that make a visit. `columns` holds the cells in which it differs from the others."""

    delivered: float
    collected: float
    loads: Mapping[str, float]
    columns: Mapping[str, str]


@dataclass(frozen=True, kw_only=True)
class Source:
    """`options` are the arguments to `read` that rebuild the problem.

    `notices` are worded as the terminal shows them. `messages` holds the same as data, one for each notice.
    `columns` holds a table's other columns by heading, one text per node, depots first. `contact` says which
    of them hold the "name", "address", "phone", "notes" and "job". `lines` holds, by node, the rows of each visit that
    has several. `goods` are the columns that may say what is delivered, or None if that is not known.
    `planner_units` means kilograms, kilometres and minutes after midnight; otherwise units are the file's own.
    `geographic` means that the coordinates are (longitude, latitude) in degrees.
    `roster` holds the type of each vehicle, where the file lists its vehicles one by one.
    `routers` holds, by a vehicle's `roads`, the server or the prepared map that they came from.
    `unlocated` says, by node, why an address was not found. No vehicle may serve such a stop, and its
    coordinates, which are the first depot's, only fill its row.
    `by_vehicle` holds each assumption that differs among the vehicle types, with its value for each by name.
    `ignored_columns` are the fleet's columns that may hold a rule, but have no role. No proof takes them into account.
    """

    path: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    assumptions: tuple[Assumption, ...] = ()
    notices: tuple[str, ...] = ()
    messages: tuple[Message, ...] = ()
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    planner_units: bool = False
    geographic: bool = False
    roster: tuple[str, ...] = ()
    contact: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    lines: Mapping[int, tuple[OrderLine, ...]] = field(default_factory=dict)
    goods: tuple[str, ...] | None = None
    routers: Mapping[str | None, Any] = field(default_factory=dict, repr=False, compare=False)
    unlocated: Mapping[int, Message] = field(default_factory=dict)
    ignored_columns: tuple[str, ...] = ()
    by_vehicle: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # A caller may give notices alone, or replace them in a copy.
        object.__setattr__(self, "messages", messages_behind(self.notices, self.messages))

    def contact_of(self, node: int, part: str) -> str:
        """A node's "name", "address", "phone" or "notes", from however many columns hold it."""
        return ", ".join(
            filter(None, (self.columns[heading][node] for heading in self.contact.get(part, ())))
        )

    @property
    def ignoring(self) -> Phrase | None:
        """What a proof must add about the `ignored_columns`."""
        noun, verb = ("column", "was") if len(self.ignored_columns) == 1 else ("columns", "were")
        named = Some(map(Heading, self.ignored_columns))
        return Phrase("the fleet's {} {!q} {} ignored", noun, named, verb) if self.ignored_columns else None

    def show_time(self, time: float) -> str:
        """A time, or a length of time, as this source's user would write it: 26:00 is 2 am next day."""
        if not self.planner_units:
            return f"{time:.10g}"
        hours, minutes = divmod(round(time), 60)
        return f"{hours:02d}:{minutes:02d}"

    def show_clock(self, time: float) -> str:
        """A time of day as a clock shows it, and its day if that is not the first."""
        days, minutes = divmod(round(time), 24 * 60) if self.planner_units else (0, time)
        return self.show_time(minutes) + (
            "" if not days else " next day" if days == 1 else f" on day {days + 1}"
        )
