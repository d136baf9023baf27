"""The problem options as flags, made from their descriptions."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import typer

from emvrp.errors import InputError
from emvrp.messages import Option, flag
from emvrp.options import CHOICES, FILES, OPTIONS
from emvrp.options.kinds import NUMBERS, OptionKind

T = TypeVar("T", bound="_Flags")
# Any other kind is taken as text, which `read` understands.
_TYPES = dict.fromkeys(NUMBERS, float) | {
    OptionKind.WHOLE: int,
    OptionKind.TEXTS: list[str],
    OptionKind.PAIRS: list[str],
    OptionKind.TABLE: Path,
    OptionKind.PATH: Path,
}


def _with_flags(group: type[T]) -> type[T]:
    """Give the class a field for each of its options."""
    for name in group.NAMES:
        each = OPTIONS[name]
        flags = filter(None, (flag(name), each.alias))
        shown = typer.Option(*flags, metavar=each.metavar, help=each.help, show_default=False)
        taken: Any = Literal[CHOICES[name]] if name in CHOICES else _TYPES.get(each.kind, str)
        is_switch = each.kind is OptionKind.SWITCH
        group.__annotations__[name] = Annotated[bool if is_switch else taken | None, shown]
        setattr(group, name, False if is_switch else None)
    return group


class _Flags:
    NAMES: Collection[str]

    def given(self) -> dict[str, Any]:
        """The arguments of `emvrp.read`."""
        values = {name: getattr(self, name) for name in self.NAMES}
        given = {
            name: _argument(name, value)
            for name, value in values.items()
            if value not in (None, []) and value is not False
        }
        if "config" not in given:
            return given
        from emvrp.intake.config import with_config

        return with_config(given)  # so that a command knows its inputs before it reads them

    def files(self) -> list[Path]:
        return [path for name, path in self.given().items() if name in FILES]


@dataclass(frozen=True, kw_only=True)
@_with_flags
class ProblemOptions(_Flags):
    NAMES = tuple(OPTIONS)


@dataclass(frozen=True, kw_only=True)
@_with_flags
class AddressOptions(_Flags):
    NAMES = ("map", "places", "columns", "sheet", "encoding", "decimal")


def _argument(name: str, value: Any) -> Any:
    match OPTIONS[name].kind:
        case OptionKind.COUNT:
            return int(value) if value.isdecimal() and len(value) < 20 else value.lower()
        case OptionKind.TEXTS:
            return _one_or_all(value)
        case OptionKind.PAIRS:
            return _pairs(name, value)
    return value


def _pairs(name: str, texts: list[str]) -> dict[str, str | list[str]]:
    pairs: dict[str, list[str]] = {}
    for text in texts:
        key, equals, value = (part.strip() for part in text.partition("="))
        if not (key and equals):
            raise InputError(
                "malformed-option", "{} takes {}, not {!r}", Option(name), OPTIONS[name].metavar, text
            )
        pairs.setdefault(key, []).append(value)
    return {key: _one_or_all(values) for key, values in pairs.items()}


def _one_or_all(values: list[str]) -> str | list[str]:
    return values[0] if len(set(values)) == 1 else values
