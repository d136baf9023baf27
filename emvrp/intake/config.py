"""A company's options and columns as a TOML file, under the names of `read`'s arguments."""

import datetime
import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from emvrp.errors import InputError
from emvrp.folders import replace_file
from emvrp.formats.tables.stops.days import names_a_day
from emvrp.intake.options import check_kind
from emvrp.limits import MAX_CONFIG_BYTES
from emvrp.messages import FileName, Message, Option, Some
from emvrp.options import CONFIG_OPTIONS, EXCLUSIVE, FILES, OPTIONS, Options, listed
from emvrp.options.kinds import OptionKind
from emvrp.text.faults import Faults
from emvrp.text.files import FilePath, decode, is_path, located, read_bytes
from emvrp.text.headings import folded

FORMAT_VERSION = 1
PATHS = (OptionKind.TABLE, OptionKind.PATH)
# An argument puts the config's rival aside, and the options that only serve that rival.
RIVALS = (*EXCLUSIVE, ("depot", "depot_at"))
SERVES = {"fleet_columns": "fleet", "osrm_cache": "osrm"}
_PAIRED = ("depot_at", "depot_hours")  # texts that may also be lists of two values


def with_config(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `read`, together with those of their config, which they outrank."""
    given = {name: value for name, value in arguments.items() if value is not None}
    if "config" not in given:
        return dict(arguments)
    check_kind("config", given["config"])
    overruled = {name for pair in RIVALS for name, rival in (pair, pair[::-1]) if rival in given}
    overruled |= {name for name, served in SERVES.items() if served in overruled}
    kept = {name: value for name, value in load(given["config"]).items() if name not in overruled}
    for name, pairs in kept.items():
        if isinstance(pairs, Mapping) and isinstance(given.get(name), Mapping):
            given[name] = _outranked(name, pairs, given[name])
    return kept | given


def _outranked(name: str, kept: Mapping[str, Any], given: Mapping[Any, Any]) -> dict[str, Any]:
    """Pairs give way one by one: to the same key or, among columns, to a new role for the same heading."""
    keys = {folded(str(key)) for key in given}
    claimed = {folded(str(each)) for value in given.values() for each in listed(value) if each}
    merged = {}
    for key, value in kept.items():
        left = [each for each in listed(value) if not name.endswith("columns") or folded(each) not in claimed]
        if left and folded(key) not in keys:
            merged[key] = left if isinstance(value, list) else value
    return merged | dict(given)


def load(path: FilePath) -> dict[str, Any]:
    """Its options. The files that it names are found from its own folder."""
    with located(FileName(os.fspath(path))):
        document = _parse(decode(read_bytes(path, MAX_CONFIG_BYTES), None, []))
        options: dict[str, Any] = {}
        with Faults() as faults:
            for key, value in document.items():
                name = key.lower().replace("-", "_")
                with faults.noted():
                    if name in options:
                        raise InputError("duplicate-option", "{!q} is given twice", name)
                    options[name] = _value(name, value, Path(path).parent)
        return options


def _parse(text: str) -> dict[str, Any]:
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = error if isinstance(error, tomllib.TOMLDecodeError) else "a value is too large"
        raise InputError("invalid-config", "this is not valid TOML: {}", cause) from None
    version = document.pop("format_version", FORMAT_VERSION)
    if str(version) != str(FORMAT_VERSION):
        raise InputError(
            "unknown-version",
            "its format_version is {!q}, but this emvrp reads version {}",
            version,
            FORMAT_VERSION,
        )
    return document


def _value(name: str, value: Any, folder: Path) -> Any:
    if name not in OPTIONS or name in CONFIG_OPTIONS:
        from difflib import get_close_matches

        fault = Message("unknown-option", "{!q} is not one of the problem options", name)
        near = get_close_matches(name[:50], [each for each in OPTIONS if each not in CONFIG_OPTIONS], 1)
        raise InputError(fault.then(": is it {}?", near[0]) if near else fault)
    kind = OPTIONS[name].kind
    if kind is OptionKind.PAIRS and isinstance(value, dict):
        types = (str,) if name.endswith("columns") else (str, int, float)
        value = {
            key: _checked(f"{name}.{key}", each, types, many=name != "limits") for key, each in value.items()
        }
    elif kind is OptionKind.SWITCH:
        value = _checked(name, value, (bool,))
    elif kind in PATHS:
        value = folder / _checked(name, value, (str,))
    elif kind is OptionKind.TEXT:
        value = _checked(name, value, (str, int, float) if name in _PAIRED else (str,), many=name in _PAIRED)
    else:
        value = _checked(name, value, (str, int, float), many=kind is OptionKind.TEXTS)
    if kind in (OptionKind.CHOICE, OptionKind.COUNT) and isinstance(value, str):
        value = value.lower()
    check_kind(name, value)
    return value


def _checked(name: str, value: Any, types: tuple[type, ...], *, many: bool = False) -> Any:
    """TOML's dates and times become text, as a flag would give them."""
    if many and isinstance(value, list):
        return [_checked(name, each, types) for each in value]
    value = str(value) if isinstance(value, datetime.date | datetime.time) else value
    if type(value) not in types or "\0" in str(value):
        wanted = {bool: "true or false", str: "a text in quotation marks"}.get(
            types[-1], "a number or a text"
        )
        raise InputError("wrong-type", "{!q} must be {}", name, wanted)
    return value


def require_replaceable(path: FilePath) -> None:
    """Refuse, before anything is read, a place where a config cannot go or would destroy another file."""
    with located(Option("save_config", os.fspath(path))):
        if Path(path).suffix.lower() != ".toml":
            raise InputError("cannot-write", "the name must end in .toml")
        if not _is_free(Path(path)):
            raise InputError("cannot-write", "that would overwrite a file that is not such a config")


def _is_free(path: Path) -> bool:
    """Whether nothing but a config would be lost. What cannot be looked at fails when it is written."""
    try:
        if path.is_file() and path.stat().st_size:
            load(path)
        return path.is_file() or not path.exists()
    except InputError:
        return False
    except (OSError, ValueError):
        return True


def left_unsaved(options: Options) -> list[Message]:
    """A notice for each option that `save` leaves out."""
    notices = [
        Message("not-saved", "{} is not saved, as {}", Option(name), cause)
        for name, cause in _unfit(options).items()
    ]
    if days := _days(options):
        notices.append(
            Message("not-saved", "{where} on {!q} is not saved, as tomorrow is another day", Some(days))
        )
    return notices


def _unfit(options: Options) -> dict[str, str]:
    """The options that no file should hold, each with the reason."""
    from emvrp.roads.address import Address

    given = options.given()
    unfit = {name: "it is not a file" for name in FILES if name in given and not is_path(given[name])}
    if options.osrm is not None and Address(options.osrm).has_credentials:
        unfit["osrm"] = "it holds a password or a key"
    return unfit


def _days(options: Options) -> list[str]:
    """The columns in which `where` chooses a day."""
    chosen = options.stated().get("where", {})
    return [
        heading
        for heading, values in chosen.items()
        if any(names_a_day(str(each)) for each in listed(values))
    ]


def save(options: Options, path: FilePath) -> None:
    """Write the options that will hold tomorrow too."""
    import tomli_w

    stated, unfit, days = options.stated(), _unfit(options), _days(options)
    stated["where"] = {
        heading: values for heading, values in stated.get("where", {}).items() if heading not in days
    }
    document = {
        name: _from(Path(path).parent, value) if OPTIONS[name].kind in PATHS else value
        for name, value in stated.items()
        if name not in unfit and value != {}
    }
    try:
        replace_file(
            Path(os.path.realpath(path)),
            tomli_w.dumps({"format_version": FORMAT_VERSION} | document).encode(),
        )
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError("cannot-write", "cannot write {}: {}", FileName(os.fspath(path)), cause) from None


def _from(folder: Path, file: str) -> str:
    """The way to a file within the config's folder, so that the two can move together. Any other is absolute."""
    whole, base = Path(file).parent.resolve() / Path(file).name, folder.resolve()
    return (whole.relative_to(base) if whole.is_relative_to(base) else whole).as_posix()
