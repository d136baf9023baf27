"""A table becomes a problem for each day and each fleet, or the reason why it has none."""

import hashlib
import io
import pickle
from collections.abc import Mapping
from typing import Any, NamedTuple

from emvrp.bench.cases import Case, digest_of
from emvrp.errors import InputError
from emvrp.intake.config import with_config
from emvrp.intake.problems import read, values_under
from emvrp.limits import MAX_FILE_BYTES
from emvrp.options import FILES, Options, Tabular, place_of
from emvrp.text.files import file_name, is_file, is_path, located, read_bytes

# Without a fleet table, these say what the user's own vehicles are. The rules of their day hold for any fleet.
_OWN_VEHICLE = {
    "vehicles",
    "vehicle_class",
    "capacity",
    "tare",
    "tare_ratio",
    "gross_weight",
    "height",
    "width",
}
_OWN_VEHICLE |= {"fuel", "empty_rate", "full_rate", "co2e_factor", "fuel_price", "max_use"}


class DayCases(NamedTuple):
    """`cases` has the day with the user's own fleet and then, if there is one, with the other."""

    value: str | None
    cases: tuple[Case | InputError, ...]


def read_days(
    table: Tabular, each: str | None, compare_fleet: Tabular | None, arguments: Mapping[str, Any]
) -> list[DayCases]:
    """Raises InputError if, with either fleet, no day can be read. `arguments` are those of `read`."""
    own = {name: value for name, value in with_config(arguments).items() if value is not None}
    own.pop("config", None)
    if "save_config" in own:
        raise InputError(
            "options-contradict", "{save_config} keeps one day's options: save them with {where}"
        )
    own |= {name: _held(own[name], name) for name in FILES if name in own}
    table, fleets = _held(table, "stops"), [own]
    if compare_fleet is not None:
        shared = {name: value for name, value in own.items() if "fleet" in own or name not in _OWN_VEHICLE}
        # Only a partial plan can name the stops that no longer fit.
        fleets.append(shared | {"fleet": _held(compare_fleet, "compare_fleet"), "partial": True})
    if each is None:
        days = [DayCases(None, tuple(_case("", table, options) for options in fleets))]
    else:
        days = [
            DayCases(value, tuple(_case(value, table, _on(options, each, value)) for options in fleets))
            for value in values_under(each, table, Options(**own))
        ]
    for cases in zip(*(day.cases for day in days), strict=True):
        errors = [case for case in cases if isinstance(case, InputError)]
        if len(errors) == len(days):
            raise InputError.listing([*dict.fromkeys(fault for error in errors for fault in error.messages)])
    return days


def _on(options: Mapping[str, Any], heading: str, value: str) -> dict[str, Any]:
    return {**options, "where": {**options.get("where", {}), heading: value}}


def _held(source: Any, name: str) -> Any:
    """A file object can be read only once, so it is copied."""
    if is_path(source) or not is_file(source):
        return source
    with located(place_of(source, name)):
        copy = io.BytesIO(read_bytes(source, MAX_FILE_BYTES))
    copy.name = file_name(source)
    return copy


def _case(name: str, table: Tabular, options: Mapping[str, Any]) -> Case | InputError:
    in_memory = [source for source in (table, *map(options.get, FILES)) if not is_path(source)]
    for source in in_memory:
        if isinstance(source, io.BytesIO):
            source.seek(0)
    try:
        problem = read(table, **options)
    except InputError as error:
        return error
    return Case(
        name, problem, digest_of(problem) + hashlib.sha256(pickle.dumps(in_memory)).hexdigest(), {}, None
    )
