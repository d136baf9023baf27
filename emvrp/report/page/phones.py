"""Phone numbers in a user's text. A link dials a whole number or, where that is in doubt, there is no link.

libphonenumber judges a number that names its country. Any other is dialled as written, if its length suits one.
"""

import re
from collections.abc import Iterator

import phonenumbers

_DASHES = "\\-\u2010-\u2015\u2212"
_GAP = rf"[ \t\u00a0\u2009\u202f.{_DASHES}]"
# Digits with their punctuation, which may be one number, several, or a number and more.
_RUN = re.compile(rf"\(?(?:[+\uff0b] ?\(?)?\d(?:(?:{_GAP}|[()/,\n\u2019'])*\d)*")
# What follows a whole number: anything in brackets, or a figure that belongs to a word or a time, as in 24h.
_BRACKET = re.compile(r"\s*\(")
_CLOSED_REMARK = re.compile(r"\s*\([^()]{1,8}\)\s*[,\n]")
_LAST_FIGURE = re.compile(rf"(?:{_GAP}|[/,\n])+(?:\d\d?[.{_DASHES}])?\d+$")
_ATTACHED = re.compile(r"(?!x ?\d|ext)[^\W\d]|:\d|-[^\W\d]", re.IGNORECASE)
_DIVIDER = re.compile(rf"\s*[/,\n]\s*|\s+[{_DASHES}]\s+")
_HOURS = re.compile(rf"\s\d\d?(?:\.\d\d)? ?[{_DASHES}] ?\d\d?(?:\.\d\d)?$")
_DATE_OR_AMOUNT = re.compile(r"\d{4}-\d\d-\d\d|\d\d?([./])\d\d?\1\d{4}|[1-9]\d*\.\d+|\d+\.0")
_WHOLE = 9  # digits, from which a number needs nothing that follows it
_LONGEST_AREA_CODE = 6
_LONGEST_TEXT = 500


def dialled(text: str) -> list[tuple[str, str]]:
    """The text in pieces, each with its tel: address if it is a phone number."""
    pieces, done, searched = [], 0, 0
    while len(text) <= _LONGEST_TEXT and (run := _RUN.search(text, searched)):
        kept = _without_remark(run)
        for written, number in _numbers(kept):
            start = text.index(written, max(done, run.start()))
            pieces += [(text[done:start], ""), (written, f"tel:{number}")]
            done = start + len(written)
        remark = _CLOSED_REMARK.match(text, run.start() + len(kept)) if kept else None
        searched = remark.end() if remark else run.end()
    return [piece for piece in (*pieces, (text[done:], "")) if piece[0]]


def _digits(text: str) -> str:
    return phonenumbers.normalize_digits_only(text)


def _without_remark(run: re.Match[str]) -> str:
    """Blank if the run is a part of something else, such as 0800 555-TAXI."""
    text, before, after = run[0], run.string[: run.start()], run.string[run.end() :]
    if before[-1:] in (*"*#+",) or (before[-1:].isalpha() and text[0] not in "+0("):
        return ""
    for bracket in _BRACKET.finditer(text):
        last_number = _DIVIDER.split(text[: bracket.start()] + "0")[-1]
        if len(_digits(last_number)) > _WHOLE:
            return text[: bracket.start()]
    if _ATTACHED.match(after):
        rest = _LAST_FIGURE.sub("", text)
        return rest if rest != text and len(_digits(rest)) >= _WHOLE else ""
    return text


def _numbers(run: str) -> Iterator[tuple[str, str]]:
    """Each as written and as dialled. A slash or a dash may follow an area code, or part two numbers."""
    parts = _DIVIDER.split(run)
    each_alone = [_number(part) for part in parts]
    country = 2 * parts[0].lstrip("(").startswith(("+", "00"))
    is_one = not re.search("[,\n]", run) and len(_digits(parts[0])) < _WHOLE + country
    if all(each_alone):
        yield from zip(parts, each_alone, strict=True)
    elif is_one and (number := _number(run)):
        yield run, number
    else:
        for part, number, previous in zip(parts, each_alone, ["", *parts], strict=False):
            follows_code = 0 < len(_digits(previous)) <= _LONGEST_AREA_CODE and not number.startswith(
                ("+", "0")
            )
            if len(_digits(part)) >= _WHOLE and number and not follows_code and not is_one:
                yield part, number


def _number(text: str) -> str:
    """What to dial, or blank."""
    digits, hours = _digits(text), _HOURS.search(text)
    if _DATE_OR_AMOUNT.fullmatch(text) or (hours and len(_digits(text[: hours.start()])) >= _WHOLE):
        return ""
    if text.lstrip("(").startswith(("+", "\uff0b")) or digits.startswith("00"):
        return _international(text)
    has_trunk_prefix = digits.startswith("0")
    has_stray_figure = len(_digits(_LAST_FIGURE.sub("", text))) > _WHOLE and _LAST_FIGURE.search(text)
    return (
        digits
        if len(digits) in (range(8, 13) if has_trunk_prefix else range(6, 12)) and not has_stray_figure
        else ""
    )


def _international(text: str) -> str:
    """In "+44 (0)113", the 0 is dialled only from within the country."""
    try:
        number = phonenumbers.parse("+" + _digits(text.replace("(0)", "")).removeprefix("00"))
    except phonenumbers.NumberParseException:
        return ""
    if phonenumbers.is_possible_number_with_reason(number) != phonenumbers.ValidationResult.IS_POSSIBLE:
        return ""
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)
