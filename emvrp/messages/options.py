"""An option that a message names, and its spelling as a flag or as an argument of the library."""

import json
from collections.abc import Callable
from dataclasses import dataclass

from emvrp.messages.values import quote

# Their flags give one pair at a time.
_SINGULAR = {"columns": "column", "fleet_columns": "fleet_column", "limits": "limit"}


@dataclass(frozen=True)
class Word:
    """One of emvrp's own words, which a flag takes unquoted. In capitals, it is for the user to fill in."""

    text: str


_OFF = Word("False")  # as in {bound:False}, for a switch that is on unless it is turned off

Term = str | Word
Setting = Term | tuple[Term, Term]


@dataclass(frozen=True, init=False)
class Option:
    """`name` is the library's argument. It may have a setting, or several that are (key, value) pairs."""

    name: str
    settings: tuple[Setting, ...]

    def __init__(self, name: str, *settings: Setting) -> None:
        vars(self).update(name=name, settings=settings)


Spelling = Callable[[Option], str]


def column_option(role: str, heading: str | None = None, *, name: str = "columns") -> Option:
    """The option that gives `role` to a column: to none if `heading` is blank, and to any if it is None."""
    return Option(name, (Word(role), heading or Word("HEADING" if heading is None else "")))


def flag(name: str) -> str:
    return "--" + _SINGULAR.get(name, name).replace("_", "-")


def as_flag(option: Option) -> str:
    """As in --column demand='Weight'."""
    if option.settings == (_OFF,):
        return flag(f"no_{option.name}")
    name = flag(option.name)
    return " ".join(f"{name} {_in_shell(setting)}" for setting in option.settings) or name


def as_argument(option: Option) -> str:
    """As in columns={"demand": "Weight"}."""
    values: dict[Term, list[str]] = {}
    for setting in option.settings:
        if not isinstance(setting, tuple):
            return f"{option.name}={_in_python(setting)}"
        values.setdefault(setting[0], []).append(_in_python(setting[1]))
    pairs = (
        f"{_in_python(key)}: {texts[0] if len(texts) == 1 else '[' + ', '.join(texts) + ']'}"
        for key, texts in values.items()
    )
    return f"{option.name}={{{', '.join(pairs)}}}" if values else f"`{option.name}`"


def _in_shell(setting: Setting) -> str:
    match setting:
        case Word(text):
            return text
        case (Word(key), value):
            return f"{key}={_in_shell(value)}"
        case (key, value):
            return quote(f"{key}={value.text if isinstance(value, Word) else value}")
    return quote(setting)


def _in_python(term: Term) -> str:
    if term == _OFF:
        return _OFF.text
    if isinstance(term, Word) and term.text.isupper():
        return f"({term.text})" if "," in term.text else term.text
    return json.dumps(term.text if isinstance(term, Word) else term, ensure_ascii=False)
