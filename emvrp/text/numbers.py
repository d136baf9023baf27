"""Numbers as text, with either decimal mark and any thousands separator."""

import re
from collections.abc import Iterable, Mapping

from emvrp.errors import InputError

OTHER_MARK = {".": ",", ",": "."}
# Thousands are grouped in threes, or in the Indian way: 12,34,567.
NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} '’]\d{{2,3}})*[{other} '’]\d{{3}})"
        rf"(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    )
    for mark, other in OTHER_MARK.items()
}
TYPOGRAPHY = str.maketrans("−–\u00a0\u202f\u2009\uff0e\uff0c\uff0d", "--   .,-")
WITH_UNIT = re.compile(r"[$€£]? ?(.*[\d.,]) ?([^\W\d_]*|[$€£])\.?")
DEGREES = re.compile(
    r"([NSEW]?) ?([-+]?\d+(?:\.\d*)?) ?[°º]? ?(?:(?<![\d.])(\d+(?:\.\d*)?) ?['’\u2032] ?)?"
    r"(?:(?<![\d.])(\d+(?:\.\d*)?) ?(?:[\"”\u2033]|'') ?)?([NSEW]?)"
)
PLAIN = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?")
LONGEST = 100  # characters in a number


def _units(spellings: Mapping[str, float]) -> dict[str, float]:
    return {word: size for words, size in spellings.items() for word in words.split()}


KILOGRAMS = _units(
    {
        "g gr gram grams gramm grammes gramos": 0.001,
        "kg kgs kilo kilos kilogram kilograms": 1.0,
        "t tonne tonnes tonnen toneladas tonnellate": 1000.0,
        "lb lbs pounds": 0.45359237,
    }
)
KILOMETRES = _units(
    {"km kilometre kilometres kilometer kilometers": 1.0, "mi mile miles": 1.609344, "m metres meters": 0.001}
)
MINUTES = _units(
    {
        "m min mins minute minutes minuten minutos minuti": 1.0,
        "h hr hrs hour hours std stunden": 60.0,
        "s sec secs second seconds sek sekunden secondes segundos secondi seconden": 1 / 60,
    }
)
METRES = _units({"m metres meters": 1.0, "ft feet": 0.3048})
SIZE_METRES = METRES | _units({"cm": 0.01, "mm": 0.001, "inch inches": 0.0254})  # of a vehicle, in metres
CUBIC_METRES = _units({"cbm": 1.0, "l litres liters": 0.001, "ft cuft": 0.3048**3})
MONEY = _units({"$ € £ eur usd gbp chf": 1.0})


def shortest(number: float) -> str:
    """The shortest text that reads back as `number`."""
    return repr(float(number)).removesuffix(".0")


def _split(text: str) -> tuple[dict[str, float], str]:
    """The value under each decimal mark that fits, and the unit that follows it."""
    match = WITH_UNIT.fullmatch(text.translate(TYPOGRAPHY)) if len(text) <= LONGEST else None
    if not match:
        return {}, ""
    readings = {
        mark: float(re.sub(f"[{OTHER_MARK[mark]} '’]", "", match[1]).replace(",", "."))
        for mark, pattern in NUMBER.items()
        if pattern.fullmatch(match[1])
    }
    return readings, match[2].lower()


def _unreadable(text: str, code: str, wanted: str) -> InputError:
    if not text:
        return InputError("blank-cell", "the cell is blank")
    return InputError(code, "{!q} is not {}", text, wanted)


def shown_mark(cells: Iterable[object]) -> str | None:
    """The decimal mark of the first number that can be read in one way only."""
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell) and len(readings := _split(cell)[0]) == 1:
            return next(iter(readings))
    return None


def quantity(text: str, mark: str | None, units: Mapping[str, float], factor: float = 1) -> float:
    """A number such as "1.250,5 kg", times its unit's factor in `units`, or else `factor`.

    `mark` settles a number that can be read in two ways.
    """
    if (mark == "." or text.isdecimal()) and PLAIN.fullmatch(text):
        return float(text) * factor
    readings, unit = _split(text)
    if not readings or (unit and unit not in units):
        raise _unreadable(text, "not-a-number", "a number")
    if len(set(readings.values())) > 1 and mark is None:
        raise InputError(
            "ambiguous-number",
            "{!q} is ambiguous: {:.10g} with {decimal:.} or {:.10g} with {decimal:,}",
            text,
            readings["."],
            readings[","],
        )
    return readings.get(mark or "", next(iter(readings.values()))) * units.get(unit, factor)


def degrees(text: str, hemispheres: str) -> float:
    """An angle such as 60,17 or 60°10'12"N. No angle has thousands, so either mark is decimal."""
    if PLAIN.fullmatch(text):
        return float(text)
    plain = text[:LONGEST].translate(TYPOGRAPHY).replace(",", ".").upper()
    if NUMBER["."].fullmatch(plain) and not re.search("[ '’]", plain):
        return float(plain)
    match = DEGREES.fullmatch(plain)
    if not match or (side := match[1] + match[5]) not in ("", *hemispheres):
        raise _unreadable(text, "not-an-angle", "a number of degrees")
    angle = abs(float(match[2])) + float(match[3] or 0) / 60 + float(match[4] or 0) / 3600
    return -angle if side in ("S", "W") or match[2].startswith("-") else angle
