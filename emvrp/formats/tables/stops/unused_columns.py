"""A notice for each column that has no role but may matter, with the option that would use it."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from emvrp.draft import Draft
from emvrp.formats.tables import capacities, skills
from emvrp.formats.tables.fleet import Fleet
from emvrp.formats.tables.stops import days, jobs, windows
from emvrp.formats.tables.stops.roles import CONTACT, OPENS, PICKUP, QUANTITIES, ROLES, WEIGHT, WINDOW
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, Option, Phrase, RowNumber, Some, Word, column_option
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
DURATION = re.compile(
    r"\b(times?|duration|\w*dauer|\w*zeit|duree|temps|duraci?on|tiempo|durata|duracao|tempo|duur|\w*tijd)\b"
    r"|.\b(mins?|minut\w+|secs?|seconds|hours)$"
)
IN_MINUTES = re.compile(r"\d ?min", re.IGNORECASE)
FIRST_OR_LAST = re.compile(
    r"(first|last|1 st)( (stop|drop))?|zuerst|zuletzt|premier|dernier|primero|ultimo|eerst|laatst"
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

    def holds(self, test: Callable[[str], object]) -> bool:
        return headings.mostly(test, self.sample)

    def option(self, role: str) -> Option:
        return column_option(role, self.heading)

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
        if text and not any(table.text(row, role) for role in days.WINDOW) and TIME_IN_WORDS.match(text)
    ]
    if not rows:
        return None
    return notes.notice(
        "unused-times",
        "names times that the plan does not obey (rows {}): a column window would hold them",
        Some(rows),
    )


def _jobs(column: Column) -> Message | None:
    collects = "job" not in column.table and jobs.names_a_collection(column.at_stops)
    if not (collects or jobs.may_name_jobs(column.heading, column.sample)):
        return None
    return column.notice(
        "unused-jobs",
        "speaks of deliveries or collections, but is not clear enough to obey: see {}",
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
    if column.says(rf"^(?!.*\b(max|limit)).*\b{WEIGHT}\b") and column.holds(looks.weight):
        if column.says(r"\b(net|liquido)"):
            return None
        return column.notice(
            "unused-weights",
            "holds weights that are not carried: {} or {} would carry them",
            column.option("demand"),
            column.option("pickup"),
        )
    if (column.says(DURATION) or column.holds(IN_MINUTES.search)) and column.holds(looks.duration):
        return _durations(column)
    return (
        _jobs(column)
        or _rule(column, vehicles)
        or _amounts(column)
        or _deadlines(column)
        or _constraint(column)
    )


def _holds_clock_times(column: Column) -> bool:
    """Whether the cells are times of day. 9-12 counts only beside a cell such as "by 11", or under Hours."""
    if column.holds(looks.clock_times) or any(re.match(r"\d\d?[:h]\d\d", text) for text in column.sample):
        return True
    if looks.dotted_times(column.sample, column.table.sample(column.index - 1) if column.index else []):
        return True
    has_words = any(looks.span(text) and re.search("[a-z]", text.lower()) for text in column.sample)
    return column.holds(looks.span) and (has_words or column.says(WINDOW))


def _clock_times(column: Column) -> Message | None:
    table = column.table
    if column.holds(looks.date) and column.says(days.OTHER_EVENT):
        return None
    if windows.are_stays(column.sample):
        return _durations(column)
    opens = column.says(rf"\b{OPENS}\b") or windows.precedes_next_column(table, column.index)
    end = "earliest" if opens else "latest"
    role = "window" if column.holds(looks.span) else end
    is_taken = "window" in table or any(
        each in table for each in (days.WINDOW if role == "window" else [end])
    )
    if column.says(r"\b(ready|bereit\w*|pret)\b") and "release" not in table:
        role, remark = "release", ", if goods are ready then"
    else:
        remark = ", but a stop has only one window" if is_taken else ""
    return column.notice(
        "unused-times",
        "holds clock times, but the plan does not obey them: {} would{}",
        column.option(role),
        remark,
    )


def _durations(column: Column) -> Message:
    return column.notice(
        "unused-durations",
        "holds times that the plan does not count: {}, or another role, would",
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
    if at_depot or not at_stop or looks.serial(column.sample):
        return None
    if not capacities.holds_amounts(table, column.index) or column.says(r"\b(max|min)"):
        return None
    limit = Option("limits", (heading, Word("AMOUNT")))
    notice = column.notice(
        "unused-amounts",
        "looks like a load, but nothing limits it: {}, or a fleet column with that heading, would",
        limit,
    )
    if column.says(f"^{PICKUP}$"):
        return notice.then("; if these are weights to collect, pass {}", column.option("pickup"))
    if "demand" in table and not {headings.spelling(heading), *headings.words(heading)}.isdisjoint(
        QUANTITIES
    ):
        advice = column_option("unit_weight", table.heading("demand"))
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
