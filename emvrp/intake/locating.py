"""Finding the addresses of a table: for `read`, and for `locate`, which hands the table back."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any, Literal

from emvrp.errors import InputError
from emvrp.formats.tables.grid import load
from emvrp.formats.tables.stops.located import LocatedTable, locate_rows
from emvrp.formats.tables.stops.locator import Locator, OwnPlaces
from emvrp.intake.options import check
from emvrp.limits import MAX_TABLE_BYTES
from emvrp.messages import Message
from emvrp.model.location import Location
from emvrp.options import Options, Tabular, place_of
from emvrp.roads.mapfile import MapFile
from emvrp.text.files import FilePath, located

if TYPE_CHECKING:
    from emvrp.roads.geocoding.matching import Geocoder


def locate(
    table: Tabular,
    *,
    map: FilePath | None = None,
    places: Tabular | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
) -> list[dict[str, Any]]:
    """Find a table's addresses in an OpenStreetMap extract, or among your own `places`.

    Returns the same rows in the same order, as dicts that `read` and data frames take. Each has a "latitude" and a
    "longitude", which may be None; a "match" of "given", "house", "street", "place", "ambiguous" or "none"; under
    "found" the address as the map has it, or the candidates; and under "typed" the address before any correction.
    The arguments are those of `read`.
    """
    options = Options(
        map=map, places=places, columns=columns, sheet=sheet, encoding=encoding, decimal=decimal
    )
    return locate_table(table, options).records()


def locate_table(table: Tabular, options: Options) -> LocatedTable:
    check(options)
    notices: list[Message] = []
    with open_locator(options, notices) as locator:
        if locator is None:
            raise InputError("missing-option", "addresses are found with {map} or {places}: give one or both")
        with located(place_of(table, "stops")):
            return locate_rows(load(table, MAX_TABLE_BYTES), options, locator, notices)


@contextmanager
def open_locator(options: Options, notices: list[Message]) -> Iterator[Locator | None]:
    """The map's addresses are indexed only once a row needs them."""
    own = None
    if options.places is not None:
        with located(place := place_of(options.places, "places")):
            own = OwnPlaces(options.places)
        notices += (notice.at(place) for notice in own.notices)
    if options.map is None:
        yield None if own is None else Locator(own, None)
        return
    file = MapFile(options.map)
    with ExitStack() as stack:

        @cache
        def geocoder() -> "Geocoder":
            from emvrp.roads.geocoding.matching import Geocoder

            return stack.enter_context(closing(Geocoder(file)))

        @cache
        def in_map(address: str) -> Location:
            return geocoder().find(address)

        yield Locator(own, in_map)
