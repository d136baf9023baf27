"""Notices for the columns without a role that speak of times or days."""

import re
from itertools import takewhile

from emvrp.formats.tables.cells import Row
from emvrp.formats.tables.stops import days, windows
from emvrp.formats.tables.stops.roles import WINDOW
from emvrp.formats.tables.stops.unused.column import Column
from emvrp.formats.tables.table import Table
from emvrp.messages import Message, Option, RowNumber, Some
from emvrp.text import headings, looks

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
DAYS = re.compile(r"\b(days|\w*tage|jours|dias|giorni|\w*dagen)\b")


def holds_clock_times(column: Column) -> bool:
    """Whether the cells are times of day. 9-12 counts only beside a cell such as "by 11", or under Hours."""
    if column.table.holds_times(column.index) or any(
        re.match(r"\d\d?[:h]\d\d", text) for text in column.sample
    ):
        return True
    has_words = any(looks.span(text) and re.search("[a-z]", text.lower()) for text in column.sample)
    return column.holds(looks.span) and (has_words or column.mentions(WINDOW))


def clock_times(column: Column) -> Message | None:
    table = column.table
    if column.holds(looks.date) and column.says(days.OTHER_EVENT):
        return None
    if windows.are_stays(column.sample):
        return durations(column)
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


def durations(column: Column) -> Message:
    return column.notice(
        "unused-durations",
        "holds times that the plan does not count: if they are spent at the stop, pass {}",
        column.option("service"),
    )


def holds_durations(column: Column) -> bool:
    is_timed = column.mentions("time/hour/duration") or column.holds(IN_MINUTES.search)
    return is_timed and column.holds(looks.duration)


def part_of_day(column: Column) -> Message | None:
    if column.holds(lambda text: PART_OF_DAY.fullmatch(headings.phrase(text))):
        return column.notice(
            "unused-times",
            "names parts of the day, which are not obeyed: write 8-12, and pass {}",
            column.option("window"),
        )
    return None


def deadlines(notes: Column) -> Message | None:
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


def days_of_service(column: Column) -> Message | None:
    if _may_name_days(column):
        advice = Option("where", (column.heading, column.sample[0]))
        return column.notice(
            "unused-days",
            "may name days of service, but every row is planned: {}, which may be repeated, chooses",
            advice,
        )
    return None


def _may_name_days(column: Column) -> bool:
    """Whether the cells name days without being dates: MWF under Days, 1 under Day, Monday or 20260302."""
    if len(set(column.sample)) < 2 or column.says(days.OTHER_EVENT):
        return False
    if all(map(days.names_a_day, column.sample)):
        return True
    if column.holds(looks.number):
        return bool(days.DAY.fullmatch(headings.phrase(column.heading)))
    return column.says(DAYS) or (column.says(days.DAY) and column.holds(re.compile(r"\d").search))
