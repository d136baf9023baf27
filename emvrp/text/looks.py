"""What a cell looks like. A column is judged by its cells as well as by its heading."""

import re
from collections.abc import Callable, Sequence

from emvrp.errors import InputError
from emvrp.text import clock, dates
from emvrp.text.numbers import KILOGRAMS, KILOMETRES, METRES, MONEY, degrees, quantity

YES = {"1", "x", "y", "yes", "true", "ja", "oui", "si", "sí", "sì", "sim", "wahr", "vrai", "✓"}
NO = {"0", "n", "no", "false", "nein", "nee", "non", "não", "nao", "falsch", "faux"}
YES |= {"tak", "evet", "igen", "kyllä", "да", "是"}
NO |= {"nej", "nei", "nie", "hay\u0131r", "nem", "ei", "нет", "否"}
NOTHING = {"", "-", "–", "n/a", "none", "null", "any", "anytime", "any time", "all day"}
NOTHING |= {"ganztägig", "toute la journée", "todo el día", "tutto il giorno", "dia todo", "hele dag"}
_CLEAR_TIME = re.compile(r"\d ?[:hu] ?\d\d|\d ?(?:[ap]\.?m|uhr)\b", re.IGNORECASE)
DOTTED_TIME = re.compile(r"[012]\d\.[0-5]\d")
_WHOLE = re.compile(r"(0|[1-9]\d*)[.,]0|(\d)[.,]00")  # but 14.00 may be a time
_FIGURE = re.compile(r"[-+−(\[$€£x× ]*\d")
_WORDS = re.compile(r"[^\W\d_]{4}|[^\W\d_][\W_]+[^\W\d_]")  # more than a unit
_CODE = re.compile(r"0\d+|\d{6,}|\+.*")


def read_by(parser: Callable[[str], object]) -> Callable[[str], bool]:
    def reads(text: str) -> bool:
        try:
            parser(text)
        except InputError:
            return False
        return True

    return reads


number = read_by(lambda text: quantity(text, ".", {}))
distance = read_by(lambda text: quantity(text, ".", KILOMETRES))
height = read_by(lambda text: quantity(text, ".", METRES))
money = read_by(lambda text: quantity(text, ".", MONEY))
angle = read_by(lambda text: degrees(text, "NSEW"))
duration = read_by(clock.duration)
_weight = read_by(lambda text: quantity(text, ".", KILOGRAMS))
time_of_day = read_by(lambda text: clock.clock_time(dates.split(text).time))
_span = read_by(
    lambda text: [clock.clock_time(dates.split(end).time) for end in clock.split_range(text) if end]
)


def plain(text: str) -> str:
    """A cell of 2.0 is 2. Programs write a column of whole numbers so, once it has a blank."""
    return match[1] or match[2] if text[-1:] == "0" and (match := _WHOLE.fullmatch(text)) else text


def figure(text: str) -> bool:
    """A number, a time, a date or a place, as no heading is."""
    return len(text) < 50 and bool(_FIGURE.match(text)) and not _WORDS.search(text)


def answer(text: str) -> bool:
    return text.lower() in YES or text.lower() in NO


def whole(text: str) -> bool:
    return text.isdecimal() and not _CODE.fullmatch(text)


def weight(text: str) -> bool:
    return _weight(text) and not _CODE.fullmatch(text)


def amount(text: str) -> bool:
    """A number, but none such as a phone or a postcode has."""
    return number(text) and not _CODE.fullmatch(text) and not re.search("[-$€£]", text)


def time(text: str) -> bool:
    """Anything that may stand for a time of day, such as 480."""
    return time_of_day(text) or (text.isdecimal() and len(text) <= 5)


def stay(text: str) -> bool:
    """A length of time, but none that looks like a time of day, such as 09:30."""
    return duration(text) and (":" not in text or clock.duration(text) < 4 * 60)


def span(text: str) -> bool:
    return _span(text) and any(map(str.isdecimal, text))


def clock_times(text: str) -> bool:
    """What can only be a time of day, or a span of them."""
    return bool(_CLEAR_TIME.search(text)) and (time_of_day(text) or _span(text) or text[0].isdecimal())


def dotted_times(texts: Sequence[str], on_the_left: Sequence[str]) -> bool:
    """Whether cells such as 14.00 are times and not prices: one here or on the left must have a leading zero."""

    def is_dotted(column: Sequence[str]) -> bool:
        return bool(column) and all(map(DOTTED_TIME.fullmatch, column))

    evidence = [*texts, *on_the_left] if is_dotted(on_the_left) else texts
    return is_dotted(texts) and any(text.startswith("0") for text in evidence)


def date(text: str) -> bool:
    return bool(dates.split(text).date) and not text.isdecimal()


def years(texts: Sequence[str]) -> bool:
    return all(re.fullmatch(r"19[89]\d|20\d\d", text) for text in texts)


def serial(texts: Sequence[str]) -> bool:
    """Whether the texts are serial numbers, such as 1001, 1002 and 1004."""
    numbers = [int(text) for text in texts if text.isdecimal() and 3 < len(text) < 20]
    return len(set(numbers)) == len(texts) > 1 and max(numbers) - min(numbers) < min(numbers) / 10


def row_numbers(texts: Sequence[str], fewest: int = 4) -> bool:
    """Whether the texts count up from 0 or 1, for too long to be chance."""
    return len(texts) >= fewest and any(
        [*texts] == [str(first + row) for row in range(len(texts))] for first in (0, 1)
    )
