"""A fleet's columns without a role. Any that could bind a plan is questioned, with the role that it seems to have."""

import re
from collections.abc import Iterator, Mapping
from statistics import median

from emvrp.formats.tables import capacities, skills
from emvrp.formats.tables.fleet import availability, capacity
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, Option, Phrase, Word, joined
from emvrp.options import IGNORE
from emvrp.options.vehicle import SIZES
from emvrp.text import clock, headings, looks
from emvrp.text.headings import mentions, mostly
from emvrp.text.roles import Role

# A heading that surely states a rule. To plan without it takes the user's word.
CONSTRAINT = re.compile(
    r"\b(?:range|max\w*|limit|capacity|start|end|from|until|earliest|latest|depot|skills?|speed"
    r"|breaks?|pau[sz][ae]n?)\b"
)
NO_ROLE = (
    "break/temperature/extra/id/latitude/longitude | drive time/hour/duration | cost distance"
    " | latest from | fuel capacity"
)
RATE = re.compile(r"\b(?:per|pro|par|por|je) (.*)")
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
    "gross_weight": "the weight when full",
    "fixed_cost": "the cost of using a vehicle",
}
MOST_TRIPS, MOST_OF_A_TYPE, LONGEST_DAY_KM, HEAVIEST_TARE = 5, 100, 2_000, 20_000


def question(table: Table, roles: Mapping[str, Role], notices: list[Message], *, listed: bool) -> list[str]:
    """Returns the headings of the columns that may bind a plan. `listed` says that each row is one vehicle."""
    ignored = []
    for heading, column in table.unused().items():
        if not table.sample(column):
            continue
        held, is_rule = _kind_of_cells(table, column), _is_a_rule(table, heading, listed=listed)
        if not (held or is_rule):
            notices.append(Message("unused-column", "the column {!q} is not used", Heading(heading)))
            continue
        likely = _by_words(table, column, roles) or [
            role for role in _by_cells(table, column, held, listed=listed) if roles[role].allows(heading)
        ]
        remedy = _without_a_role(table, heading, held, roles) or _with_a_role(table, heading, likely)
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


def _is_a_rule(table: Table, heading: str, *, listed: bool) -> bool:
    """Whether its words leave no doubt that it binds a plan. So does a number of vehicles, where none is known."""
    words = headings.phrase(heading)
    if capacities.KNOWN.search(words) or capacity.is_of_another_load(heading):
        return False
    counts = mentions(heading, "vehicle/truck/vehicles number/count/quantity/amount | vehicles available")
    return bool(CONSTRAINT.search(words)) or (counts and not listed and "count" not in table)


def _without_a_role(table: Table, heading: str, held: str, roles: Mapping[str, Role]) -> Phrase | None:
    """What would make a column count, if no role of the fleet's would."""
    words = headings.phrase(heading)
    load = capacities.KNOWN.search(words)
    is_second_capacity = capacity.is_of_another_load(heading) or (
        "capacity" in table and mentions(heading, "capacity")
    )
    if (load and load[0] != "units") or (is_second_capacity and not mentions(heading, "weight/battery/fuel")):
        option = Option("fleet_columns", (Word("COLUMN"), heading))
        return Phrase("if it limits the amounts in one of the stops' columns, pass {}", option)
    if any(roles[size].said(heading) for size in ("height", "width")):
        return Phrase("a vehicle's size counts only on the roads of a {map}")
    if "capacity" in table and mentions(heading, "max weight"):
        return _with_a_role(table, heading, ["gross_weight"])
    if skills.EQUIPMENT.search(words) and held == "yes and no":
        return Phrase("no stop needs it, unless the stops get such a column")
    if mentions(heading, "return depot/base") and held == "yes and no":
        return Phrase("a column end can say last stop where a vehicle does not return")
    if mentions(heading, "consumption") and "empty_rate" not in table:
        return Phrase("fuel is counted from two columns, empty rate and full rate")
    if mentions(heading, "speed"):
        return Phrase("{speed} gives the fleet its speed")
    return None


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


def _by_words(table: Table, column: int, roles: Mapping[str, Role]) -> list[str]:
    """The roles that the heading mentions among other words, if its cells are figures that suit them."""
    heading, sample = table.headings[column], table.sample(column)
    unlikely = {*SIZES, *["trips"] * any(looks.whole(text) and int(text) > 2 * MOST_TRIPS for text in sample)}
    return [
        name
        for name, role in roles.items()
        if not (role.label or name in unlikely or role.holds is bool)
        and mentions(heading, role.says)
        and mostly(role.holds, sample)
        and mostly(looks.figure, sample)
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
        yield from availability.ROLES if availability.may_head(heading) else ()
    elif held == "times":
        yield from _of_times(heading, sample)
    elif mentions(heading, "unavailable"):
        return  # so many of a type are off the road, which a count would have to leave out
    elif _is_a_rate(heading):
        return
    elif not held or (
        (looks.years(sample) or (largest or 0) > HEAVIEST_TARE) and not mentions(said, "weight")
    ):
        return  # a year or an odometer
    elif mentions(heading, "from/earliest | to/latest") and mostly(looks.time, sample):
        yield "earliest" if mentions(heading, "from/earliest") else "latest"
    elif mentions(said, "cost") or re.search("[$€£]", heading + sample[0]):
        yield "fixed_cost"
    elif mentions(said, "distance"):
        yield from ["max_distance"] * all(len(re.sub(r"\D", "", text)) < 5 for text in sample)
    elif mentions(said, "time/hour/duration/shift"):
        yield "max_shift"
    elif mentions(said, "weight") or (largest or 0) > LONGEST_DAY_KM:
        yield from ["tare" if "capacity" in table else "capacity"] * ("gross_weight" not in table)
    elif not headings.FILLER.isdisjoint(headings.words(heading.partition("(")[2])):
        return  # a unit that no role has, such as litres
    elif largest is not None and largest <= MOST_OF_A_TYPE:
        yield from ["count"] * (not (listed or "count" in table or mentions(heading, "max")))
        yield "trips" if largest <= MOST_TRIPS else "max_stops"
    elif mostly(looks.amount, sample):
        yield from ("max_distance", "fixed_cost") if "capacity" in table else ["capacity"]


def _is_a_rate(heading: str) -> bool:
    """Whether it is per km, per month or the like. A vehicle's figures are for its day."""
    rate = RATE.search(headings.phrase(heading.replace("/", " per ")))
    return bool(rate and not mentions(rate[1], "day/shift/vehicle/truck"))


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


def _with_a_role(table: Table, heading: str, likely: list[str]) -> Phrase:
    """Each remedy names what the column must mean, since only the user knows whether it does."""
    likely = [] if mentions(heading, NO_ROLE) else likely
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
