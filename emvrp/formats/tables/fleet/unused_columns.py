"""A fleet's columns without a role. Any that could bind a plan is questioned, with the role that it seems to have."""

import re
from collections.abc import Iterator, Mapping
from statistics import median

from emvrp.formats.tables import capacities, skills
from emvrp.formats.tables.fleet import availability
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, Option, Phrase, Word, joined
from emvrp.options import IGNORE
from emvrp.options.vehicle import SIZES
from emvrp.text import clock, headings, looks
from emvrp.text.headings import Role, mentions, mostly

# A heading that surely states a rule. To plan without it takes the user's word.
CONSTRAINT = re.compile(
    r"\b(?:range|max\w*|limit|capacity|start|end|from|until|earliest|latest|depot|skills?|speed"
    r"|breaks?|pau[sz][ae]n?)\b"
)
NO_ROLE = "break | speed | temperature | drive time/hour/duration"
MEANINGS = {
    "count": "the number of such vehicles",
    "available": "yes where a vehicle may drive",
    "unavailable": "yes where it may not",
    "earliest": "the start of the day",
    "latest": "the end of the day",
    "hours": "the working hours",
    "max_shift": "the longest shift",
    "max_distance": "the most km in a day",
    "max_stops": "the most stops in a day",
    "trips": "the most trips in a day",
    "tare": "the empty weight",
    "fixed_cost": "the cost of using a vehicle",
}
YEARS = range(1980, 2100)
MOST_TRIPS, MOST_OF_A_TYPE, LONGEST_DAY_KM = 5, 100, 2_000


def question(table: Table, roles: Mapping[str, Role], notices: list[Message], *, listed: bool) -> list[str]:
    """Returns the headings of the columns that may bind a plan. `listed` says that each row is one vehicle."""
    ignored = []
    for heading, column in table.unused().items():
        if not (sample := table.sample(column)):
            continue
        names_a_load = capacities.KNOWN.search(headings.phrase(heading))
        is_load = names_a_load and names_a_load[0] != "units"  # which may be vehicles
        is_rule = not names_a_load and CONSTRAINT.search(headings.phrase(heading))
        if not (held := _kind_of_cells(table, column)) and not is_rule:
            notices.append(Message("unused-column", "the column {!q} is not used", Heading(heading)))
            continue
        if is_load or (
            "capacity" in table and mentions(heading, "capacity") and not mentions(heading, "weight/battery")
        ):
            remedy = Phrase(
                "if it limits the amounts in one of the stops' columns, pass {}",
                Option("fleet_columns", (Word("COLUMN"), heading)),
            )
        elif any(
            roles[size].said(heading) or headings.spelling(heading) in roles[size].usual.split()
            for size in SIZES
        ):
            remedy = Phrase("it counts only on the roads of a {map}")
        elif skills.EQUIPMENT.search(headings.phrase(heading)) and held == "yes and no":
            remedy = Phrase("no stop needs it, unless the stops get such a column")
        else:
            likely = _by_words(heading, sample, roles) or [*_by_cells(table, column, held, listed=listed)]
            remedy = _remedy(table, heading, [] if mentions(heading, NO_ROLE) else likely)
        remedy = Phrase("{}; to plan without it, pass {}", remedy, table.option(IGNORE, heading))
        if is_rule:
            table.faults.add(
                Message(
                    "unread-rule",
                    "the column {!q} looks like a rule, but has no role: {}",
                    Heading(heading),
                    remedy,
                )
            )
        else:
            notices.append(
                Message(
                    "ignored-column",
                    "the column {!q} holds {}, but is ignored: {}",
                    Heading(heading),
                    held,
                    remedy,
                )
            )
            ignored.append(heading)
    return ignored


def _kind_of_cells(table: Table, column: int) -> str:
    """Blank for mere words, dates and row numbers."""
    sample = table.sample(column)
    if mostly(looks.answer, sample) and not all(map(looks.number, sample)):
        return "yes and no"
    if mostly(looks.date, sample) or _counts_rows(table.headings[column], sample):
        return ""
    if table.holds_times(column) or mostly(looks.span, sample):
        return "times"
    if mostly(looks.figure, sample):
        return "numbers"
    return "statuses" if any(map(availability.says_off, sample)) else ""


def _counts_rows(heading: str, sample: list[str]) -> bool:
    is_index = not headings.words(heading) or headings.means(heading, "number/id")
    return looks.row_numbers(sample, fewest=1 if is_index else 4)


def _by_words(heading: str, sample: list[str], roles: Mapping[str, Role]) -> list[str]:
    """The roles that the heading mentions among other words, if its cells suit them."""
    return [
        name
        for name, role in roles.items()
        if not (role.label or name in SIZES)
        and role.holds is not bool
        and mentions(heading, role.says)
        and mostly(role.holds, sample)
    ][:2]


def _by_cells(table: Table, column: int, held: str, *, listed: bool) -> Iterator[str]:
    heading, sample = table.headings[column], table.sample(column)
    wholes = [int(number) for text in sample if looks.whole(number := text.strip("x× "))]
    largest = max(wholes) if len(wholes) == len(sample) else None
    # A unit in a cell says as much as one in the heading.
    said = " ".join([heading, *filter(str.isalpha, headings.words(sample[0]))])
    if held == "statuses":
        yield "available"
    elif held == "yes and no" or (listed and largest is not None and largest <= 1):
        yield from availability.ROLES
    elif held == "times":
        yield from _of_times(heading, sample)
    elif mentions(heading, "unavailable"):
        return  # so many of a type are off the road, which a count would have to leave out
    elif not held or (largest and all(number in YEARS for number in wholes) and not mentions(said, "weight")):
        return
    elif mentions(heading, "from/earliest | to/latest") and mostly(looks.time, sample):
        yield "earliest" if mentions(heading, "from/earliest") else "latest"
    elif mentions(said, "cost") or re.search("[$€£]", heading + sample[0]):
        yield "fixed_cost"
    elif mentions(said, "distance"):
        yield from ["max_distance"] * all(len(re.sub(r"\D", "", text)) < 5 for text in sample)
    elif mentions(said, "time/hour/duration/shift"):
        yield "max_shift"
    elif mentions(said, "weight") or (largest or 0) > LONGEST_DAY_KM:
        yield "tare" if "capacity" in table else "capacity"
    elif largest is not None and largest <= MOST_OF_A_TYPE:
        yield from ["count"] * (not listed and "count" not in table)
        yield "trips" if largest <= MOST_TRIPS else "max_stops"
    elif mostly(looks.amount, sample):
        yield from ("max_distance", "fixed_cost") if "capacity" in table else ["capacity"]


def _of_times(heading: str, sample: list[str]) -> Iterator[str]:
    times = [clock.clock_time(text) for text in sample if looks.time_of_day(text) and not looks.date(text)]
    if mostly(looks.span, sample):
        yield "hours"
    elif (
        len(times) < len(sample) / 2
        or mentions(heading, "max/duration")
        or any("min" in text for text in sample)
    ):
        yield "max_shift"
    elif mentions(heading, "from/earliest/departure") != mentions(heading, "to/latest/return"):
        yield "latest" if mentions(heading, "to/latest/return") else "earliest"
    else:
        yield from ("earliest", "max_shift") if median(times) < clock.DAY / 2 else ("latest", "earliest")


def _remedy(table: Table, heading: str, likely: list[str]) -> Phrase:
    """Each remedy names what the column must mean, since only the user knows whether it does."""
    ways = [
        Phrase(
            "if it is {}, pass {}",
            MEANINGS.get(role, f"the {role.replace('_', ' ')}"),
            table.advice(role, heading),
        )
        for role in [role for role in likely if role not in table] or likely
    ]
    return (
        Phrase("{}", joined("; ", ways)) if ways else Phrase("{fleet_columns:ROLE=HEADING} gives it a role")
    )
