"""A message: a code, a template and its values. It becomes text only when it is shown."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import count
from string import Formatter
from typing import Any, NamedTuple, Self

from emvrp.messages.options import Option, Spelling, Word, as_argument, as_flag
from emvrp.messages.values import FileName, Heading, RouteNumber, RowNumber, Some, Stop, Subject, quote

Naming = Callable[[int | str], str]  # a stop's name by its id, or "" if it has none

_CONVERSIONS: dict[str | None, Callable[[object], str]] = {"q": quote, "r": repr}


@dataclass(frozen=True, init=False)
class Phrase:
    """A template in emvrp's own words, and its values. A user's text is only ever a value.

    The fields are those of `str.format`, and two more. {!q} quotes a value and shortens it. A field with a name
    is an option, with any setting after the colon: {speed}, {mode:pickup}, {columns:demand=HEADING}.
    A value that is a `Subject`, an `Option`, a list (`Some`) or another phrase is kept as data.
    """

    template: str
    values: tuple[object, ...]  # one for each field
    unsaid: tuple[object, ...] = ()

    def __init__(self, template: str, *values: object) -> None:
        filled = tuple(field.fill(values) for field in _parse(template)[0])
        vars(self).update(template=template, values=filled)

    def __str__(self) -> str:
        return self.word()

    def about(self, *subjects: object) -> Self:
        """The same text, which also concerns these stops, this file and so on."""
        return self._with(unsaid=self.unsaid + subjects)

    def word(self, spell: Spelling = as_argument, name_of: Naming | None = None) -> str:
        """The text. `spell` words each option, and `name_of` puts each stop's name beside its id."""
        fields, end = _parse(self.template)
        texts = (
            field.before + (value if isinstance(value, str) else _word(value, field, spell, name_of))
            for field, value in zip(fields, self.values, strict=True)
        )
        return "".join(texts) + end

    def _parts(self) -> tuple[object, ...]:
        return self.values + self.unsaid

    def _with(self, **changes: object) -> Self:
        changed = object.__new__(type(self))
        vars(changed).update(vars(self), **changes)
        return changed


@dataclass(frozen=True, init=False)
class Message(Phrase):
    """A notice, a cause or an error. `code` names its kind, and stays the same from release to release.

    `stops` holds every stop among its `places` and its values. Each of `route`, `option`, `file`, `row` and
    `column` is the first of its kind among them, or None.
    """

    code: str = ""
    places: tuple[Phrase, ...] = ()  # outermost first

    def __init__(self, code: str, template: str, *values: object) -> None:
        super().__init__(template, *values)
        vars(self).update(code=code)

    @classmethod
    def plain(cls, text: object) -> Self:
        """A finished text, of which nothing more is known."""
        return cls("other", "{}", str(text))

    def at(self, *places: object) -> Self:
        """The same message within these places, which begin its text."""
        outer = tuple(place if isinstance(place, Phrase) else Phrase("{}", place) for place in places)
        return self._with(places=outer + self.places)

    def unplaced(self) -> Self:
        """The same message without its places, to be shown where they go without saying."""
        return self._with(places=())

    def then(self, template: str, *values: object) -> Self:
        """The same message with more at its end, such as a remedy."""
        return self._with(template=self.template + "{}", values=(*self.values, Phrase(template, *values)))

    def word(self, spell: Spelling = as_argument, name_of: Naming | None = None) -> str:
        places = [place.word(spell, name_of) for place in self.places]
        return ": ".join([*places, super().word(spell, name_of)])

    def to_dict(self, spell: Spelling = as_flag, name_of: Naming | None = None) -> dict[str, Any]:
        """Its entry among a result's "messages", without the keys that do not apply."""
        entry = {"code": self.code, "text": self.word(spell, name_of), "stops": list(self.stops) or None}
        entry |= {key: getattr(self, key) for key in ("route", "option", "file", "row", "column")}
        return {key: value for key, value in entry.items() if value is not None}

    @property
    def stops(self) -> tuple[int | str, ...]:
        return tuple(dict.fromkeys(each.value for each in _leaves(self) if isinstance(each, Stop)))

    @property
    def option(self) -> str | None:
        """By its name as an argument of the library."""
        return next((each.name for each in _leaves(self) if isinstance(each, Option)), None)

    @property
    def route(self) -> int | None:
        return self._first(RouteNumber)

    @property
    def file(self) -> str | None:
        return self._first(FileName)

    @property
    def row(self) -> int | None:
        return self._first(RowNumber)

    @property
    def column(self) -> str | None:
        return self._first(Heading)

    def _first(self, kind: type[Subject]) -> Any:
        return next((each.value for each in _leaves(self) if isinstance(each, kind)), None)

    def _parts(self) -> tuple[object, ...]:
        return self.places + super()._parts()


def messages_behind(texts: Iterable[str], messages: Iterable[Message]) -> tuple[Message, ...]:
    """For each text, the message that the terminal words so. A caller's own text becomes a plain message."""
    known = {message.word(as_flag): message for message in messages}
    return tuple(known.get(text) or Message.plain(text) for text in texts)


class _Field(NamedTuple):
    """A template's field, and the text `before` it. Its `source` is an option, or the index of a value."""

    before: str
    source: Option | int
    conversion: str | None
    spec: str

    def fill(self, values: tuple[object, ...]) -> object:
        """Any plain value becomes text at once, so that a message can always be hashed and pickled."""
        value = self.source if isinstance(self.source, Option) else values[self.source]
        return value if isinstance(value, (Subject, Option, Some, Phrase)) else self.show(value)

    def show(self, value: object) -> str:
        return _CONVERSIONS[self.conversion](value) if self.conversion else format(value, self.spec)


@cache
def _parse(template: str) -> tuple[tuple[_Field, ...], str]:
    """Its fields, and the text after the last."""
    fields, text, indexes = [], "", count()
    for literal, name, spec, conversion in Formatter().parse(template):
        text += literal
        if name is None:
            continue
        if name.isidentifier():
            fields.append(_Field(text, _option(name, spec or ""), None, ""))
        else:
            fields.append(_Field(text, int(name) if name else next(indexes), conversion, spec or ""))
        text = ""
    return tuple(fields), text


def _option(name: str, setting: str) -> Option:
    key, equals, value = setting.partition("=")
    if equals:
        return Option(name, (Word(key), Word(value)))
    return Option(name, Word(setting)) if setting else Option(name)


def _word(value: object, field: _Field, spell: Spelling, name_of: Naming | None) -> str:
    match value:
        case Phrase():
            return value.word(spell, name_of)
        case Option():
            return spell(value)
        case Some():
            shown = [_word(item, field, spell, name_of) for item in value.items[: value.most]]
            rest = len(value.items) - len(shown)
            return value.joint.join(shown) + (f" and {rest:,} more" if rest else "")
        case Stop() if name_of and (name := name_of(value.value)):
            return f"{field.show(value.value)} ({name})"
        case Subject():
            return field.show(value.value)
    return field.show(value)


def _leaves(value: object) -> Iterator[object]:
    if isinstance(value, Phrase | Some):
        for part in value.items if isinstance(value, Some) else value._parts():
            yield from _leaves(part)
    else:
        yield value
