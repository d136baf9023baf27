"""Clock times and lengths of time as people type them, in minutes."""

import math
import re
from collections.abc import Iterable

from emvrp.errors import InputError
from emvrp.text import dates
from emvrp.text.headings import folded
from emvrp.text.numbers import MINUTES, quantity

DAY = 24 * 60
CLOCK = re.compile(
    r"(\d\d?)(?: ?[:.,hu] ?([0-5]\d)(?:[:.]([0-5]\d(?:\.\d+)?))?)? ?(?:([ap])\.? ?m?\.?|h|hrs?|uhr|uur|u)?"
)
WORDS = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}
HOURS_AND_MINUTES = re.compile(
    r"(\d{1,6}) ?(?::|h|hrs?|hours?) ?([0-5]?\d)(?::([0-5]\d))? ?(?:m|mins?|minutes|h)?"
)
ISO_DURATION = re.compile(r"PT(?=\d)(?:(\d{1,6})H)?(?:(\d{1,6})M)?(?:(\d{1,6})S)?", re.IGNORECASE)
RANGE = re.compile(r"[-–—/]|\.\.|\b(?:to|until|till|and|bis|à|às|alle|tot|hasta|até)\b|(?<=[\dh] )a(?= \d)")
RANGE_START = re.compile(
    r"^(?:from|after|between|von|ab|dalle|dopo(?: le)?|van|vanaf|após|après"
    r"|(?:[aà] partir |después |depois )?(?:de|des|dès|desde|das)(?: las)?)\b"
)
RANGE_END = re.compile(r"^(?:by|before|vor|avant|antes (?:de(?: las)?|das)|hasta las|entro(?: le)?|voor)\b")
LONGEST_SHIFT_IN_HOURS = 24


def clock_time(text: str) -> float:
    """Minutes after midnight of 8:30, 08h30, 8.30 am, 0830 or 8. Hours past 24 are on the next day."""
    plain = folded(stamp.time if (stamp := dates.split(text)).zone is None else text)
    if re.fullmatch(r"0[.,]\d{3,}", plain):  # a time cell that has lost its format is a share of the day
        return round(float(plain.replace(",", ".")) * DAY * 60) / 60
    plain = re.sub(r"^(\d\d?)(\d\d)(?!\d)", r"\1:\2", WORDS.get(plain, plain))
    match = CLOCK.fullmatch(plain)
    if not match or int(match[1]) > (12 if match[4] else 47):
        raise InputError("not-a-time", "{!q} is not a clock time such as 8:30, 08h30 or 8.30 am", text)
    hours = int(match[1]) % 12 + 12 * (match[4] == "p") if match[4] else int(match[1])
    return 60 * hours + int(match[2] or 0) + float(match[3] or 0) / 60


def counts_minutes(texts: Iterable[str]) -> bool | None:
    """Whether a table's bare numbers are minutes after midnight (480) and not clock times (8 or 0800).

    None means that they could be either, like 600.
    """
    texts = list(texts)
    bare = [text for text in texts if re.fullmatch(r"\d{1,9}", text)]
    large = [int(text) for text in bare if int(text) > 24]
    if not large or len(bare) < len(texts) or any(len(text) == 4 and text[0] == "0" for text in bare):
        return False
    return True if any(number < 100 or number % 100 >= 60 or number > 2400 for number in large) else None


def duration(text: str, mark: str | None = ".", factor: float = 1) -> float:
    """Minutes in 1:30, 1h30, 1.5 h, 90 min, 90' or PT90M. A bare number counts `factor` minutes."""
    if iso := ISO_DURATION.fullmatch(text):
        return 60 * int(iso[1] or 0) + int(iso[2] or 0) + int(iso[3] or 0) / 60
    if match := HOURS_AND_MINUTES.fullmatch(folded(text)):
        return 60 * int(match[1]) + int(match[2]) + int(match[3] or 0) / 60
    return quantity(re.sub("['’]$", " min", text), mark, MINUTES, factor)


def shift(text: str, mark: str | None = ".", factor: float | None = None) -> float:
    """As `duration`, but with no unit anywhere, 8 is hours and 480 is minutes."""
    minutes = duration(text, mark, factor or 1)
    return duration(text, mark, 60) if factor is None and minutes <= LONGEST_SHIFT_IN_HOURS else minutes


def split_range(text: str) -> tuple[str, str]:
    """The two ends of 8:00-17:00, each with any date that it has. One may be blank, as in "before 12"."""
    ends = [end.strip() for end in _ends(folded(text))]
    if len(ends) != 2:
        raise InputError("not-a-span", "{!q} is not one span of time such as 8:00-17:00", text)
    first, last = (CLOCK.fullmatch(end) for end in ends)
    if first and last and last[4] == "p" and not first[4] and int(first[1]) <= int(last[1]) % 12:
        ends[0] += "" if first[1].startswith("0") else " pm"  # 2-4 pm, but neither 9-5 pm nor 08:00-9 pm
    return ends[0], ends[1]


def _ends(text: str) -> list[str]:
    """Split a span into its ends, but not at the dashes and strokes inside a date."""
    dated = list(dates.DATE.finditer(text))
    if len(dated) == 2:
        return [re.sub(rf"(?:{RANGE.pattern}) ?$", "", text[: dated[1].start()]), text[dated[1].start() :]]
    if dated and dates.split(text).zone is not None:
        return [text]
    if dated and dated[0].start() == 0:
        return [end.strip() and f"{dated[0]['date']} {end.strip()}" for end in _ends(text[dated[0].end() :])]
    ends = RANGE.split(RANGE_END.sub("-", RANGE_START.sub("", text)))
    return [*ends, ""] if len(ends) == 1 and RANGE_START.match(text) else ends


def window(opens: float, closes: float) -> tuple[float, float]:
    """Check a window. Closing at 0:00 means the end of the day, and 0:00 to 0:00 means no window."""
    if closes == 0 == opens:
        return 0, math.inf
    if closes == 0 < opens:
        closes = DAY
    if closes < opens:
        raise InputError(
            "reversed-window",
            "the window closes before it opens (write 14:00 for 2 pm, and 26:00 for 2 am next day)",
        )
    return opens, closes
