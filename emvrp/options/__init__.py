"""The problem options. Each is described once, for its flag, its argument of `read` and its fleet column.

Nothing here imports NumPy, because `--help` is made from it.
"""

# ruff: noqa: RUF009 - `option` returns a field

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Literal, Protocol, get_args

from emvrp.messages import FileName, Option, Phrase
from emvrp.options.kinds import Description, OptionKind, option
from emvrp.options.vehicle import COLUMNS, VehicleOptions
from emvrp.text.files import FilePath, Readable, file_name, is_path


class Frame(Protocol):
    """A pandas or Polars data frame."""

    @property
    def columns(self) -> Any: ...


class Array(Protocol):
    def __array__(self) -> Any: ...


Tabular = Readable | Frame | Sequence[Mapping[Any, Any]]
MatrixSource = Tabular | Array | Sequence[Sequence[float]]


@dataclass(frozen=True, kw_only=True)
class Options(VehicleOptions):
    """The arguments of `read`. None means not given."""

    tare_ratio: float | None = option(OptionKind.NUMBER, "R", "Empty weight / capacity. Default: 0.15.")
    limits: Mapping[str, float | str] | None = option(
        OptionKind.PAIRS, "COLUMN=AMOUNT", "Another capacity, as in pallets=8. Repeatable.", tables_only=True
    )
    vehicles: int | Literal["unlimited"] | None = option(
        OptionKind.COUNT, "M|unlimited", "At most M vehicles, as a hard limit."
    )
    use_all_vehicles: bool = option(OptionKind.SWITCH, None, "Exactly M routes.")
    fleet: Tabular | None = option(OptionKind.TABLE, "FILE", "A table of vehicles, or of their types.")

    depot: str | int | Sequence[str | int] | None = option(
        OptionKind.TEXTS, "ID", "A depot's id or name in a table. Repeatable.", tables_only=True
    )
    depot_at: str | tuple[float, float] | None = option(
        OptionKind.TEXT, "LAT,LON", "A depot that is not in the table; or its address.", tables_only=True
    )
    depot_hours: str | tuple[float | str, float | str] | None = option(
        OptionKind.TEXT, "FROM-TO", "As in 7:00-18:00."
    )
    open: bool = option(OptionKind.SWITCH, None, "Routes end at their last stop.")
    mode: Literal["pickup", "delivery"] | None = option(
        OptionKind.CHOICE, None, "Default: delivery for tables, else pickup."
    )
    backhauls: bool = option(OptionKind.SWITCH, None, "Each trip makes all its deliveries before any pickup.")
    service_time: float | str | None = option(
        OptionKind.DURATION, "MINUTES", "At each stop that states none."
    )
    partial: bool = option(OptionKind.SWITCH, None, "If not every stop fits, serve the most priority.")
    priority: Literal["high-first", "low-first"] | None = option(
        OptionKind.CHOICE, None, "Which end of the scale matters most. Default: high-first.", tables_only=True
    )
    minimise: Literal["energy", "fuel", "co2e", "cost", "distance"] | None = option(
        OptionKind.CHOICE, None, "Default: fuel if rates are given, else energy.", alias="--minimize"
    )

    matrix: MatrixSource | None = option(
        OptionKind.TABLE, "FILE", "Distances, from each row's stop to each column's."
    )
    durations: MatrixSource | None = option(
        OptionKind.TABLE, "FILE", "Travel times, laid out as the distances are."
    )
    speed: float | None = option(
        OptionKind.NUMBER, "KM/H", "Turns distances into travel times.", positive=True
    )
    detour: float | None = option(
        OptionKind.NUMBER,
        "FACTOR",
        "Stretches straight lines, as in 1.5, where there are no roads.",
        tables_only=True,
    )
    round: Literal["none", "nearest", "dimacs"] | None = option(
        OptionKind.CHOICE, None, "Of each arc; dimacs cuts arcs and times to one decimal. Default: none."
    )
    map: FilePath | None = option(
        OptionKind.PATH,
        "FILE",
        "An OpenStreetMap extract, .osm.pbf or .osm, for roads and addresses.",
        tables_only=True,
    )
    places: Tabular | None = option(
        OptionKind.TABLE, "FILE", "Your own coordinates, by id, address or postcode.", tables_only=True
    )
    osrm: str | None = option(
        OptionKind.TEXT, "URL", "Your OSRM server, for road distances and times.", tables_only=True
    )
    osrm_cache: FilePath | None = option(
        OptionKind.PATH, "FOLDER", "Keeps the OSRM server's answers for the next run.", tables_only=True
    )
    heights: FilePath | None = option(
        OptionKind.PATH,
        "FILE_OR_FOLDER",
        "A height map: SRTM .hgt files, zipped or not, or GeoTIFF.",
        tables_only=True,
    )

    columns: Mapping[str, Any] | None = option(
        OptionKind.PAIRS, "ROLE=HEADING", "Name a table's column, as in demand=Weight. Repeatable."
    )
    fleet_columns: Mapping[str, Any] | None = option(
        OptionKind.PAIRS, "ROLE=HEADING", "Name a column of the fleet, as in count=Owned. Repeatable."
    )
    where: Mapping[str, Any] | None = option(
        OptionKind.PAIRS,
        "COLUMN=VALUE",
        "Plan only these rows, such as one day. Repeatable.",
        tables_only=True,
    )
    sheet: str | None = option(
        OptionKind.TEXT, "NAME", "The worksheet that holds the stops.", tables_only=True
    )
    hidden_rows: Literal["keep", "skip"] | None = option(
        OptionKind.CHOICE, None, "The rows that a workbook hides. Default: keep, with a notice."
    )
    encoding: str | None = option(OptionKind.TEXT, "NAME", "The text encoding, such as cp1250.")
    decimal: Literal[".", ","] | None = option(OptionKind.CHOICE, None, "The decimal mark in tables.")

    config: FilePath | None = option(
        OptionKind.PATH, "FILE", "Take these options from a TOML file. Flags outrank it."
    )
    save_config: FilePath | None = option(
        OptionKind.PATH, "FILE", "Keep these options in a TOML file, for the next run."
    )

    @property
    def road_source(self) -> Literal["osrm", "map"] | None:
        """The option that gives the roads. A server or a matrix outranks a map, which has other uses too."""
        if self.osrm is not None:
            return "osrm"
        return "map" if self.map is not None and self.matrix is None else None

    def given(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in OPTIONS}
        return {
            name: value
            for name, value in values.items()
            if value is not None and value is not False and not (isinstance(value, Mapping) and not value)
        }

    def stated(self) -> dict[str, Any]:
        """Those given, as JSON can hold them. That leaves out any table that is not a path.

        A config is left out too, since its options are among the rest.
        """
        return {
            name: _plain(value)
            for name, value in self.given().items()
            if name not in CONFIG_OPTIONS and (name not in FILES or is_path(value))
        }


OPTIONS: dict[str, Description] = {field.name: field.metadata[Description] for field in fields(Options)}
CHOICES = {
    field.name: get_args(get_args(field.type)[0])
    for field in fields(Options)
    if OPTIONS[field.name].kind is OptionKind.CHOICE
}
SWITCHES = tuple(name for name, each in OPTIONS.items() if each.kind is OptionKind.SWITCH)
FILES = tuple(name for name, each in OPTIONS.items() if each.kind is OptionKind.TABLE)
# All that describes a vehicle, with or without a flag.
FIGURES = {name: each for name, each in OPTIONS.items() if each.column} | COLUMNS
CONFIG_OPTIONS = ("config", "save_config")
IGNORE = "ignore"  # the role of any columns that are not to be read or questioned
EXCLUSIVE = (
    ("tare", "tare_ratio"),
    ("durations", "speed"),
    ("osrm", "matrix"),
    ("fleet", "vehicles"),
    ("fleet", "capacity"),
)


def place_of(source: object, name: str) -> FileName | Phrase:
    """What a message calls a table: its file's name or, if it has none, `name`."""
    if file := file_name(source):
        return FileName(file)
    place = Phrase("the {}", name)
    return place.about(Option(name)) if name in OPTIONS else place


def listed(value: Any) -> list[Any]:
    """The values of an option that takes one or several."""
    return [] if value is None else list(value) if isinstance(value, tuple | list | set) else [value]


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return str(Path(value))
    if isinstance(value, bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, tuple | list | set):
        return [_plain(item) for item in value]
    return (
        {str(key): _plain(item) for key, item in value.items()} if isinstance(value, Mapping) else str(value)
    )
