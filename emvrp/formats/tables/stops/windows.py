"""A table's time windows, release times and service times."""

import re
from functools import partial

import numpy as np

from emvrp.draft import Draft
from emvrp.formats.tables.stops.roles import ROLES, SURE_ENDS
from emvrp.formats.tables.stops.times import Clock, WindowEnds, stated
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, Phrase, column_option, quote
from emvrp.options import Options
from emvrp.text import clock, dates, headings, looks
from emvrp.text.roles import assign

ENDS = ("earliest", "latest")
DEADLINE = re.compile(r"deadline|due|\bby\b|before|cut ?off|latest|limite|spatest|entro|uiterlijk")
SHORTEST_SERVICE, LONGEST_SERVICE = 1, 180  # minutes, for the usual stop
LONGEST_STAY = 120  # minutes. No window opens or closes this early at every stop


def settle_roles(table: Table, options: Options, notices: list[Message]) -> None:
    """A column of bare dates gives the day, and no time.

    Two columns for the ends outrank one for both, but a single end narrows it.
    """
    for role in (*ENDS, "window", "release"):
        sample = table.sample(table.columns[role]) if role in table else []
        if sample and all(looks.date(text) and not dates.split(text).time for text in sample):
            del table.columns[role]
    if "service" in table and "service" not in (options.columns or {}):
        _pass_over_service_levels(table)
    present = [role for role in ENDS if role in table]
    if len(present) == 1 and present[0] not in (options.columns or {}) and _is_doubtful(table, present[0]):
        del table.columns[present[0]]
    if "release" in table and options.speed is None and options.durations is None and not options.road_source:
        notices.append(
            table.set_aside(
                "release", Phrase("the plan has no clock: add {speed}, {durations}, {map} or {osrm}")
            )
        )
    if "window" in table:
        filled = [role for role in ENDS if role in table and table.sample(table.columns[role])]
        has_spans = headings.mostly(looks.span, table.sample(table.columns["window"]))
        replaced = len(filled) == len(ENDS) or (filled and not has_spans)
        for role in ["window"] if replaced else set(ENDS) - set(filled):
            table.columns.pop(role, None)


def _pass_over_service_levels(table: Table) -> None:
    """Drop the role of a column Service that holds words such as "Next day", and look for the minutes elsewhere."""
    sample = table.sample(table.columns["service"])
    in_words = headings.mostly(lambda text: text[0].isalpha() and not looks.duration(text), sample)
    if in_words and headings.phrase(table.heading("service")) == "service":
        free = table.unused()
        del table.columns["service"]
        columns = [*free.values()]
        found = assign([*free], [*map(table.sample, columns)], {"service": ROLES["service"]}, {})
        table.columns.update({role: columns[index] for role, index in found.items()})


def _is_doubtful(table: Table, role: str) -> bool:
    """Whether neither the heading nor the cells are surely times, as with bare numbers under "Ship to"."""
    heading = table.heading(role)
    is_known = ROLES[role].spelt(heading) or headings.means(heading, SURE_ENDS[role], "time")
    return not is_known and not headings.mostly(looks.clock_times, table.sample(table.columns[role]))


def are_stays(texts: list[str]) -> bool:
    """Whether the times are all so early, like 00:20, that they must be durations."""
    return 0 < max((_minutes(text) or 0 for text in texts), default=0) <= LONGEST_STAY


def _minutes(text: str) -> float | None:
    return clock.clock_time(dates.split(text).time) if looks.time_of_day(text) else None


def precedes_next_column(table: Table, column: int) -> bool:
    """Whether the next column's times are mostly later than this one's, as a window's end is."""
    following = column + 1
    if following == len(table.headings):
        return False
    sample = table.sample(following)
    if not (
        headings.mostly(looks.clock_times, sample) or headings.mostly(looks.DOTTED_TIME.fullmatch, sample)
    ):
        return False
    texts = set(zip(table.column_texts(column), table.column_texts(following), strict=True))
    pairs = [(_minutes(first), _minutes(last)) for first, last in texts]
    rising = [first < last for first, last in pairs if first is not None and last is not None]
    return 2 * sum(rising) > len(rising)


def read(draft: Draft, table: Table) -> None:
    """A blank service time is NaN, for --service-time to fill."""
    readings = _pairs(table)
    ends = [end for pairs in readings for pair in pairs for end in pair]
    releases = [("release", stated(text)) for text in table.texts("release")]
    times = Clock(draft, table, ends + releases)
    if any(text for _, text in ends):
        draft.windows = _windows(table, readings, times, draft.depots)
        roles = [role for role in (*ENDS, "window") if role in table]
        draft.assume(
            "windows",
            "waiting is allowed",
            " and ".join(f"column {quote(table.heading(role))}" for role in roles),
        )
        _question_half_window(table, roles, draft.notices)
    if "release" in table:
        draft.releases = np.array(table.values("release", times.release, 0.0))
        draft.releases[: draft.depots] = 0
    if "service" in table:
        draft.service_times = _service_times(table, times.in_seconds, draft.notices)


def _pairs(table: Table) -> list[list[WindowEnds]]:
    """Each row's window, as the column of spans states it, and as the columns of ends do."""
    readings: list[list[WindowEnds]] = []
    if "window" in table:
        spans = table.values(
            "window", lambda text: clock.split_range(text) if stated(text) else ("", ""), ("", "")
        )
        readings.append([(("window", first), ("window", last)) for first, last in spans])
    if any(role in table for role in ENDS):
        opens, closes = ([(role, stated(text)) for text in table.texts(role)] for role in ENDS)
        readings.append(list(zip(opens, closes, strict=True)))
    return readings


def _windows(table: Table, readings: list[list[WindowEnds]], times: Clock, depots: int) -> np.ndarray:
    each = np.array(
        [
            [times.window(table.rows[node], pair, at_depot=node < depots) for node, pair in enumerate(pairs)]
            for pairs in readings
        ]
    )
    opens, closes = each[..., 0].max(axis=0), each[..., 1].min(axis=0)
    for node in np.flatnonzero(opens > closes):
        (end,) = (role for role in ENDS if role in table)
        table.fault(
            table.rows[node],
            end,
            "windows-disagree",
            "the time is outside the window under {!q}",
            Heading(table.heading("window")),
        )
    return np.column_stack([opens, closes])


def _question_half_window(table: Table, roles: list[str], notices: list[Message]) -> None:
    if roles in (["earliest"], ["latest"]) and not DEADLINE.search(headings.phrase(table.heading(roles[0]))):
        has, lacks = ("open", "latest") if roles == ["earliest"] else ("close", "earliest")
        notices.append(
            Message(
                "half-window",
                "the windows {} at {!q}, but no column gives their other end: if one should, name it with {}",
                has,
                Heading(table.heading(roles[0])),
                column_option(lacks),
            )
        )


def _service_times(table: Table, windows_in_seconds: bool, notices: list[Message]) -> np.ndarray:
    heading = table.heading("service")
    factor = headings.duration_unit(heading)
    times = table.numbers("service", partial(clock.duration, factor=factor or 1), blank=np.nan)
    bare = factor is None and all(map(looks.number, table.sample(table.columns["service"])))
    if not (bare and (times > 0).any()):
        return times
    usual, numbers = np.median(times[times > 0]), Phrase("the numbers under {!q}", Heading(heading))
    if usual >= LONGEST_SERVICE and windows_in_seconds:
        notices.append(Message("assumed-unit", "{} were read as seconds", numbers))
        return times / 60
    if not SHORTEST_SERVICE <= usual < LONGEST_SERVICE:
        unit = "hours" if usual < SHORTEST_SERVICE else "seconds"
        notices.append(
            Message(
                "doubtful-unit",
                "{} were read as minutes, but look like {}: if so, add ({}) to the heading",
                numbers,
                unit,
                unit[0],
            )
        )
    return times
