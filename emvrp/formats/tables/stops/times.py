"""The times of day in a table, which are read together."""

import math
import re
from collections import Counter
from datetime import date
from functools import cache

from emvrp.draft import FILE, Draft
from emvrp.errors import InputError
from emvrp.formats.tables.cells import Row
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, column_option
from emvrp.text import clock, dates, headings, looks
from emvrp.text.numbers import MINUTES

End = tuple[str, str]  # a window's start or end: the role of its column, and its text
WindowEnds = tuple[End, End]
LATEST_MINUTE = 10 * clock.DAY  # a greater number counts seconds


def stated(text: str) -> str:
    return "" if text.lower() in looks.NOTHING else text


class Clock:
    """Reads a table's times on one day and in one zone.

    Bare numbers count in their heading's unit, or in the one that the table's times imply together.
    """

    def __init__(self, draft: Draft, table: Table, ends: list[End]) -> None:
        self.table, self.notices = table, draft.notices
        uses = Counter(end for end in ends if end[1])
        self.stamps = {text: dates.split(text) for _, text in uses}
        self.counts_minutes = clock.counts_minutes(self.stamps)
        self.large = bool(self.counts_minutes) and max(map(int, self.stamps)) >= LATEST_MINUTE
        self.factors = {role: self._factor(role) for role in dict.fromkeys(role for role, _ in uses)}
        self.in_seconds = MINUTES["s"] in self.factors.values()
        self.days = dates.readings({stamp.date for stamp in self.stamps.values()})[0]
        self.today: date | None = None
        self.zone = self._zone(draft, uses)
        self._minutes = cache(self._read_minutes)

    def window(self, row: Row, pair: WindowEnds, *, at_depot: bool) -> tuple[float, float]:
        times = []
        try:
            for (role, text), unlimited in zip(pair, (0, math.inf), strict=True):
                times.append(self._minutes(role, text) if text else unlimited)
            overnight = bool(self.days) and self._is_overnight(pair[0][1], pair[1][1], at_depot=at_depot)
            return clock.window(times[0], times[1] + clock.DAY * overnight)
        except InputError as error:
            fault = error.message.at(self.table.place(row, role))
            if len(times) < 2:
                fault = fault.then("; if this column is no window, pass {}", column_option(role, ""))
            self.table.faults.add(fault, row.number)
            return 0, math.inf

    def release(self, text: str) -> float:
        """Goods that were released on an earlier day are ready."""
        if not stated(text):
            return 0.0
        day = self.days.get(self.stamps[text].date)
        self.today = self.today or max(self.days.values(), default=None)
        days_later = (day - self.today).days if day and self.today else 0
        return max(0.0, self._minutes("release", text) + clock.DAY * days_later)

    def _is_overnight(self, first: str, last: str, *, at_depot: bool) -> bool:
        opens, closes = (self.days.get(self.stamps[text].date) if text else None for text in (first, last))
        overnight = bool(opens and closes and (closes - opens).days == 1)
        if not at_depot:
            self.today = self.today or opens or closes
            for day, text in ((opens, first), (None if overnight else closes, last)):
                if day not in (None, self.today):
                    raise InputError(
                        "several-days",
                        "{!q} is not on {}, but a plan covers one day: choose it with {where}",
                        text,
                        self.today,
                    )
        return overnight

    def _factor(self, role: str) -> float | None:
        heading = self.table.heading(role)
        # Under a heading that says h, 08.30 is still half past eight.
        is_clock = {"mm", "24"} & set(headings.words(heading)) or self.table.holds_dotted_times(
            self.table.columns[role]
        )
        unit = None if is_clock else headings.unit(heading, MINUTES)
        if unit is not None or not self.counts_minutes:
            return unit
        implied = "seconds" if self.large else "minutes"
        self.notices.append(
            Message(
                "assumed-unit",
                "the numbers under {!q} were read as {} after midnight",
                Heading(heading),
                implied,
            )
        )
        return MINUTES[implied]

    def _zone(self, draft: Draft, uses: Counter[End]) -> int | None:
        """The zone of most of the times. Any other is converted to it."""
        zones: Counter[int | None] = Counter()
        for (_, text), count in uses.items():
            zones[self.stamps[text].zone] += count
        named = [zone for zone, _ in zones.most_common() if zone is not None]
        if not named:
            return None
        shown = [dates.show_zone(zone) for zone in named]
        draft.assume("time zone", shown[0], FILE)
        if len(named) > 1:
            self.notices.append(
                Message(
                    "several-zones",
                    "the times are in several zones: those in {} were converted to {}",
                    ", ".join(shown[1:]),
                    shown[0],
                )
            )
        if None in zones:
            self.notices.append(
                Message("assumed-zone", "some times name no zone, and were read as {}", shown[0])
            )
        return named[0]

    def _read_minutes(self, role: str, text: str) -> float:
        factor, stamp = self.factors[role], self.stamps[text]
        digits = 2 if factor == 60 else 9  # 0830 is no number of hours
        if factor is not None and re.fullmatch(rf"\d{{1,{digits}}}(\.\d+)?", text):
            return float(text) * factor
        if (
            self.counts_minutes is None
            and int(text) > 24
            and "hhmm" not in "".join(headings.words(self.table.heading(role)))
        ):
            raise InputError(
                "ambiguous-time",
                "{!q} is ambiguous: write {}:{} for a clock time, or add (min) to the heading for minutes "
                "after midnight",
                text,
                text[:-2],
                text[-2:],
            )
        minutes = clock.clock_time(stamp.time) if stamp.time else 0
        if (
            stamp.zone is not None
            and self.zone is not None
            and (minutes := minutes + self.zone - stamp.zone) < 0
        ):
            raise InputError(
                "several-days",
                "{!q} is on the day before in {}, the zone of the other times",
                text,
                dates.show_zone(self.zone),
            )
        return minutes
