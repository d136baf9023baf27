"""A notice for each column that has no role but may matter, with the option that would use it."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import takewhile

from emvrp.draft import Draft
from emvrp.formats.tables import skills
from emvrp.formats.tables.cells import Row
from emvrp.formats.tables.fleet import Fleet
from emvrp.formats.tables.stops import days, jobs, loads, windows
from emvrp.formats.tables.stops.roles import CONTACT, PICKUP, ROLES, WINDOW
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, Option, Phrase, RowNumber, Some, Word, column_option, joined
from emvrp.options import IGNORE
from emvrp.text import headings, looks

CANCELLED = re.compile(r"cancel\w*|storn\w+|annull?\w+|anulad[oa]|geannuleerd")
NOT_TO_PLAN = re.compile(
    rf"{CANCELLED.pattern}|{jobs.BY_THE_CUSTOMER}|void(ed)?|failed|deleted"
    r"|(ups|usps|fed ?ex|dhl|dpd|gls)( ground| express)?"
    r"|refunded|erstattet|rembourse|reembolsad[oa]|rimborsato|terugbetaald"
    r"|on hold|blocked|gesperrt|bloquee?|bloquead[oa]|bloccato|geblokkeerd"
    r"|delivered|fulfilled|(aus)?geliefert|livree?|entregad[oa]|consegnato|entregue|(af)?geleverd"
)
PART_OF_DAY = re.compile(
    r"[ap] ?m|morning|afternoon|evening|(vor|nach)mittags?|matin|apres midi|manh?an?a|tarde|mattina|pomeriggio"
    r"|ochtend|middag"
)
# A time at which to phone is no window.
TIME_IN_WORDS = re.compile(
    r"^(?!.*\b(call|ring|phone|anrufen|appeler|llamar|chiamare|ligar|bellen)\b)"
    r".*\b(pre[ -]?\d\d?\b"
    r"|(before|by|after|until|vor|bis|ab|nach|avant|apr[eè]s|antes de( las)?|entro( le)?|dopo( le)?|até|voor|na) "
    r"\d\d?([:hu]\d\d| ?([ap]\.?m|uhr|uur|h)\b))",
    re.IGNORECASE | re.DOTALL,
)
HOURS = re.compile(r"\d ?(?:-|–|to|bis|à) ?\d|\d[:h]\d\d")
IN_MINUTES = re.compile(r"\d ?min", re.IGNORECASE)
FIRST_OR_LAST = re.compile(
    r"(first|last|1 st)( (stop|drop))?|zuerst|zuletzt|premier|dernier|primero|ultimo|eerst|laatst"
)
# Marks that choose no stops.
ON_THE_SIDE = re.compile(
    r"pa(id|y)|invoic|tax|vat|bezahl|pag[ao]|betaal|factur|\bcod\b|marketing|fragil|prio"
)
DAYS = re.compile(r"\b(days|\w*tage|jours|dias|giorni|\w*dagen)\b")
ORIGIN = re.compile(r"\b(pick ?up|collection|origin|from) (lat|latitude|lon|lng|longitude)$")
CONSTRAINT = re.compile(
    r"\b(?:windows?|tw|earliest|latest|deadline|due|ready|open\w*|clos\w+|until|times?|hours|service|duration"
    r"|volume|m 3|cbm|pallets?|skills?|vehicles?|pickups?|returns?|backhaul|max\w*|limit|capacity|must|required?)\b"
)


@dataclass(frozen=True)
class Column:
    """`sample` holds some of its cells, and `at_stops` each text that a stop has in it."""

    table: Table
    index: int
    heading: str
    sample: list[str]
    at_depots: list[str]
    at_stops: Collection[str]

    def says(self, pattern: re.Pattern[str] | str) -> bool:
        return bool(re.search(pattern, headings.phrase(self.heading)))

    def mentions(self, wordings: str) -> bool:
        return headings.mentions(self.heading, wordings)

    def holds(self, test: Callable[[str], object]) -> bool:
        return headings.mostly(test, self.sample)

    def option(self, role: str) -> Phrase:
        return self.table.advice(role, self.heading)

    def notice(self, code: str, template: str, *values: object) -> Message:
        """Its text follows the column's heading."""
        return Message(code, "the column {!q} {}", Heading(self.heading), Phrase(template, *values))


def add_notices(draft: Draft, table: Table, fleet: Fleet | None) -> None:
    vehicles = fleet.called if fleet else {}
    for heading, index in table.unused().items():
        column = _column(draft, table, index, heading)
        if column.sample and (notice := _cancellations(column) or _likely_role(column, vehicles)):
            draft.notices.append(notice)
    # These have roles, but may say more than their roles take.
    further = {"depot": _jobs, "notes": _deadlines}
    for role, index in table.columns.items():
        if (kind := role.split()[0]) in ("depot", *CONTACT) and index != table.columns.get("job"):
            column = _column(draft, table, index, table.heading(role))
            found = [_cancellations(column), further[kind](column) if kind in further else None]
            draft.notices += filter(None, found)


def _column(draft: Draft, table: Table, index: int, heading: str) -> Column:
    texts = table.column_texts(index)
    at_depots, at_stops = texts[: draft.depots], dict.fromkeys(texts[draft.depots :])
    return Column(table, index, heading, table.sample(index), at_depots, at_stops)


def _deadlines(notes: Column) -> Message | None:
    table = notes.table
    rows = [
        RowNumber(row.number)
        for row, text in zip(table.rows, table.column_texts(notes.index), strict=True)
        if text and (_names_a_closure(text) or (not _has_window(table, row) and TIME_IN_WORDS.match(text)))
    ]
    if not rows:
        return None
    return notes.notice(
        "unused-times",
        "names times that the plan does not obey (rows {}): a column window can say when each stop may be visited",
        Some(rows),
    )


def _has_window(table: Table, row: Row) -> bool:
    return any(table.text(row, role) for role in days.WINDOW)


def _names_a_closure(text: str) -> bool:
    return bool(HOURS.search(text)) and headings.mentions(text, "break")


def _jobs(column: Column) -> Message | None:
    collects = "job" not in column.table and jobs.names_a_collection(column.at_stops)
    if not (collects or jobs.may_name_jobs(column.heading, column.sample)):
        return None
    return column.notice(
        "unused-jobs",
        "speaks of deliveries or collections, but is not clear enough to obey: "
        "once each cell says delivery or collection, {} would",
        column.option("job"),
    )


def _cancellations(column: Column) -> Message | None:
    if column.says(rf"^(is )?({CANCELLED.pattern})( at| on| am| le)?$"):
        dead = [text for text in column.at_stops if text.lower() not in looks.NO | looks.NOTHING]
    elif len(column.at_stops) <= jobs.MOST_SPELLINGS:
        dead = [text for text in column.at_stops if NOT_TO_PLAN.fullmatch(headings.phrase(text))]
    else:
        return None
    live = sorted(set(column.at_stops).difference(dead))
    if not (dead and live):
        return None
    advice = Option("where", *((column.heading, text) for text in live))
    return column.notice(
        "cancelled-orders",
        "marks orders that may need no visit ({!q}), but they are planned: {} would leave them out",
        Some(dead, 3),
        advice,
    )


def _likely_role(column: Column, vehicles: Collection[str]) -> Message | None:
    """A notice if the column seems to have a role. Dates, unit weights and net weights need none."""
    if ROLES["unit_weight"].hinted(column.heading):
        return None
    if _holds_clock_times(column):
        return _clock_times(column)
    if column.holds(looks.date):
        return None
    if column.mentions("weight") and not column.mentions("max") and column.holds(looks.weight):
        return None if column.mentions("net") else _weights(column)
    if (column.mentions("time/hour/duration") or column.holds(IN_MINUTES.search)) and column.holds(
        looks.duration
    ):
        return _durations(column)
    return (
        _jobs(column)
        or _rule(column, vehicles)
        or _amounts(column)
        or _deadlines(column)
        or _constraint(column)
        or _marks(column)
    )


def _weights(column: Column) -> Message:
    """The advice adds the column to those that are carried, since naming it alone would drop them."""
    table = column.table
    ways = []
    for role, what in (("demand", "delivered"), ("pickup", "collected")):
        carried = [table.heading(each) for each in table.columns if each.split()[0] == role]
        both = Option("columns", *((Word(role), heading) for heading in (*carried, column.heading)))
        if role == "pickup" or not ("unit_weight" in table or column.mentions("pickup/return")):
            ways.append(Phrase("if they are {}{}, pass {}", what, " as well" * bool(carried), both))
    return column.notice("unused-weights", "holds weights that are not carried: {}", joined("; ", ways))


def _holds_clock_times(column: Column) -> bool:
    """Whether the cells are times of day. 9-12 counts only beside a cell such as "by 11", or under Hours."""
    if column.table.holds_times(column.index) or any(
        re.match(r"\d\d?[:h]\d\d", text) for text in column.sample
    ):
        return True
    has_words = any(looks.span(text) and re.search("[a-z]", text.lower()) for text in column.sample)
    return column.holds(looks.span) and (has_words or column.mentions(WINDOW))


def _clock_times(column: Column) -> Message | None:
    table = column.table
    if column.holds(looks.date) and column.says(days.OTHER_EVENT):
        return None
    if windows.are_stays(column.sample):
        return _durations(column)
    if column.mentions("break"):
        return column.notice(
            "unused-times",
            "may hold times at which a stop is closed, which the plan does not obey: "
            "give such a stop a window that ends before them or begins after them",
        )
    if column.says(r"\b(ready|bereit\w*|pret)\b") and "release" not in table:
        return column.notice(
            "unused-times",
            "holds clock times that are not obeyed: if goods are ready then, pass {}",
            column.option("release"),
        )
    role = "window" if column.holds(looks.span) else _end_of_window(column)
    rivals = days.WINDOW if role == "window" else (role, "window")
    is_later = _times_on_the_left(column) > 1
    if is_later or any(each in table for each in rivals):
        notice = column.notice(
            "unused-times", "holds clock times that are not obeyed, as a stop keeps one window"
        )
        return (
            notice.then(": {} would change it", column.option(role))
            if role in table and not is_later
            else notice
        )
    meaning = {"window": "a visit must start within them", "earliest": "no visit may start before them"}
    return column.notice(
        "unused-times",
        "holds clock times that are not obeyed: if {}, pass {}",
        meaning.get(role, "no visit may start after them"),
        column.option(role),
    )


def _times_on_the_left(column: Column) -> int:
    """How many columns of times stand right before it. After two, as "open 2" does, it is of another window."""
    table = column.table

    def is_an_end(index: int) -> bool:
        sample = table.sample(index)
        return table.holds_times(index) and not (windows.are_stays(sample) or any(map(looks.date, sample)))

    return len([*takewhile(is_an_end, reversed(range(column.index)))])


def _end_of_window(column: Column) -> str:
    """By its words, or else by its place among its neighbours."""
    if column.mentions("from/earliest | to/latest/close | open"):
        return (
            "latest"
            if column.mentions("to/latest/close") and not column.mentions("from/earliest")
            else "earliest"
        )
    is_first = not _times_on_the_left(column) and windows.precedes_next_column(column.table, column.index)
    return "earliest" if is_first else "latest"


def _durations(column: Column) -> Message:
    return column.notice(
        "unused-durations",
        "holds times that the plan does not count: if they are spent at the stop, pass {}",
        column.option("service"),
    )


def _rule(column: Column, vehicles: Collection[str]) -> Message | None:
    """A notice if the column states a rule of the day in a form that is not read."""
    if column.holds(lambda text: PART_OF_DAY.fullmatch(headings.phrase(text))):
        return column.notice(
            "unused-times",
            "names parts of the day, which are not obeyed: write 8-12, and pass {}",
            column.option("window"),
        )
    if column.holds(lambda text: headings.loose(text) in vehicles and not looks.number(text)):
        return column.notice(
            "unused-vehicles",
            "names vehicles or drivers of the fleet, but ties no stop: {} would",
            column.option("vehicle"),
        )
    if column.says(skills.EQUIPMENT) and skills.ticks(column.table, column.index):
        return column.notice(
            "unused-need",
            "looks like a need, but no vehicle offers it: give {fleet} a column of yes and no with that "
            "heading",
        )
    if column.says(r"^(is )?optional$") and skills.ticks(column.table, column.index):
        return column.notice(
            "unused-optional", "is not obeyed: a stop is optional if a column prize says what it is worth"
        )
    if _may_name_days(column):
        advice = Option("where", (column.heading, column.sample[0]))
        return column.notice(
            "unused-days",
            "may name days of service, but every row is planned: {}, which may be repeated, chooses",
            advice,
        )
    if column.holds(lambda text: FIRST_OR_LAST.fullmatch(headings.phrase(text))):
        return column.notice(
            "unused-order",
            "puts stops first or last, which is not obeyed: a window can make a stop early or late",
        )
    if column.says(ORIGIN):
        return column.notice(
            "unused-places", "holds places that are not visited: each load comes from a depot, or goes to one"
        )
    return None


def _may_name_days(column: Column) -> bool:
    """Whether the cells name days without being dates: MWF under Days, "Tu 3-3" under Date, 1 under Day."""
    if len(set(column.sample)) < 2 or column.says(days.OTHER_EVENT):
        return False
    if column.holds(looks.number):
        return bool(days.DAY.fullmatch(headings.phrase(column.heading)))
    return column.says(DAYS) or (column.says(days.DAY) and column.holds(re.compile(r"\d").search))


def _amounts(column: Column) -> Message | None:
    """A notice if the column looks like a load that nothing limits. A load has no amount at a depot."""
    table, heading = column.table, column.heading
    at_depot, at_stop = (
        any(map(re.compile("[1-9]").search, texts)) for texts in (column.at_depots, column.at_stops)
    )
    if at_depot or not at_stop or looks.serial(column.sample) or looks.row_numbers(column.sample):
        return None
    if not loads.could_be_carried(table, column.index) or column.says(r"\b(max|min)"):
        return None
    limit = Option("limits", (heading, Word("AMOUNT")))
    notice = column.notice(
        "unused-amounts",
        "looks like a load, but nothing limits it: {}, or a fleet column with that heading, would",
        limit,
    )
    if column.says(PICKUP):
        return notice.then("; if these are weights to collect, pass {}", column.option("pickup"))
    if "demand" in table and column.mentions(ROLES["quantity"].says):
        advice = Option(
            "columns", (Word("unit_weight"), table.heading("demand")), (Word("quantity"), heading)
        )
        return notice.then("; if the weights are for one unit, pass {}", advice)
    return notice


def _constraint(column: Column) -> Message | None:
    if not column.says(CONSTRAINT):
        return None
    return column.notice(
        "unused-constraint",
        "looks like a constraint, but the plan does not obey it; "
        "{columns:ROLE=HEADING} gives a column its role",
    )


def _marks(column: Column) -> Message | None:
    """A notice if yes and no divide the stops, unless they are known to be about something else."""
    said = sorted(column.at_stops)
    if (
        len(said) != 2
        or not all(text == "" or looks.answer(text) for text in said)
        or column.says(ON_THE_SIDE)
    ):
        return None
    return column.notice(
        "unused-marks",
        "marks some stops, but all are planned alike: if it says which to plan, pass {} or {}; if not, pass {}",
        *(Option("where", (column.heading, text)) for text in said),
        column_option(IGNORE, column.heading),
    )
