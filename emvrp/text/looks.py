"""What a cell looks like. A column is judged by its cells as well as by its heading."""

import re
from collections.abc import Callable, Sequence

from emvrp.errors import InputError
from emvrp.text import clock, dates
from emvrp.text.numbers import KILOGRAMS, KILOMETRES, METRES, MONEY, degrees, quantity

YES = {"1", "x", "y", "yes", "true", "ja", "oui", "si", "sí", "sì", "sim", "wahr", "vrai", "✓"}
NO = {"0", "n", "no", "false", "nein", "nee", "non", "não", "nao", "falsch", "faux"}
NOTHING = {"", "-", "–", "n/a", "none", "null", "any", "anytime", "any time", "all day"}
NOTHING |= {"ganztägig", "toute la journée", "todo el día", "tutto il giorno", "dia todo", "hele dag"}
_CLEAR_TIME = re.compile(r"\d ?[:hu] ?\d\d|\d ?(?:[ap]\.?m|uhr)\b", re.IGNORECASE)
DOTTED_TIME = re.compile(r"[012]\d\.[0-5]\d")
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


def weight(text: str) -> bool:
    return _weight(text) and not _CODE.fullmatch(text)


def amount(text: str) -> bool:
    """A number, but none such as a phone or a postcode has."""
    return number(text) and not _CODE.fullmatch(text) and not re.search("[-$€£]", text)


def time(text: str) -> bool:
    """Anything that may stand for a time of day, such as 480."""
    return time_of_day(text) or (text.isdecimal() and len(text) <= 5)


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


def serial(texts: Sequence[str]) -> bool:
    """Whether the texts are serial numbers, such as 1001, 1002 and 1004."""
    numbers = [int(text) for text in texts if text.isdecimal() and 3 < len(text) < 20]
    return len(set(numbers)) == len(texts) > 1 and max(numbers) - min(numbers) < min(numbers) / 10
