"""Phone numbers and ids that are stored as numbers. Only their format has their zeros and their plus sign."""

import operator
import re
from collections.abc import Callable

from emvrp.formats.tables.cells import CellValue

# A plus or a leading zero with any punctuation, letters before digits, or digits in groups that are no thousands.
CODE = re.compile(r"(?!\+\d{1,3}(?:\.\d{3})+$)\(?[+0][\d ()./-]+|[A-Z]{1,5}[-/]?\d\d[\d/-]*|[\d(][\d ()-]*\d")
TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|.', re.IGNORECASE | re.DOTALL)
CONDITION = re.compile(r"\[([<>]=?|=)(\d+)\]")
COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
DIGITS = ("0", "#", "?")
OF_QUANTITIES = {".", ",", "%", "/", "@", "e", "E"}
LONGEST_FORMAT = 255  # Excel's own limit


def code_or_number(shown: str, number: float) -> CellValue:
    """The text that a cell shows, if that is a code and has every digit of its number."""
    if number < 0 or not number.is_integer() or not CODE.fullmatch(shown):
        return number
    digits = str(int(number))
    is_code = re.sub(r"\D", "", shown).endswith(digits) and shown.replace(" ", "") != digits
    return shown if is_code and (number or shown.isdecimal()) else number


def code_formatter(code: str) -> Callable[[float], CellValue] | None:
    """What a number shows under a format such as 00000 or "+"00 000 0000. None if it can show no code."""
    sections: list[list[str]] = [[]]
    for token in TOKEN.findall(code[:LONGEST_FORMAT]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append("#" if token.lower() == "general" else token)
    first = sections[0]
    is_signed = len(sections) > 1 and "+" in "".join(first) and "-" in "".join(sections[1][:2])
    has_currency = any(token.startswith("[$") and token[2] != "-" for token in first)
    if is_signed or has_currency or len(first) < 2 or OF_QUANTITIES.intersection(first):
        return None

    def shown(number: float) -> CellValue:
        if not number.is_integer():
            return number
        section = next((each for each in sections if _applies(each, number)), first)
        text = _filled(section, str(int(number)))
        return number if text[:1].isalpha() and section.count("0") < 2 else code_or_number(text, number)

    return shown


def _applies(section: list[str], number: float) -> bool:
    conditions = filter(None, map(CONDITION.fullmatch, section))
    return all(COMPARISONS[each[1]](number, int(each[2])) for each in conditions)


def _filled(section: list[str], digits: str) -> str:
    """The places are filled from the right, and the first takes all the digits that are left."""
    places = sum(token in DIGITS for token in section)
    parts = []
    for token in reversed(section):
        if token in DIGITS:
            places -= 1
            digits, taken = (digits[:-1], digits[-1:]) if places else ("", digits)
            parts.append(taken or "0" * (token == "0"))
        elif token[0] not in "[_*":
            parts.append(token.strip('"').removeprefix("\\"))
    return " ".join("".join(reversed(parts)).split())
