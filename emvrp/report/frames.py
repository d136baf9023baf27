"""A result as pandas or Polars frames. Neither library is needed until a frame is asked for."""

from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any, get_args

from emvrp.formats.tables.driver_sheet import UNSERVED
from emvrp.model import Result, Verdict
from emvrp.model.display import Library
from emvrp.model.validate import require_choice
from emvrp.report import sheet
from emvrp.report.names import vehicle_of

# In the sheet, the route's number is the vehicle that a planner moves a stop to.
_RENAMED = {"vehicle": "route", "vehicle_type": "vehicle"}


def stops_frame(result: Result | Verdict, library: Library | None) -> Any:
    records = [{_RENAMED.get(key, key): cell for key, cell in each.items()} for each in sheet.records(result)]
    records = [record | {"route": None} if record["route"] == UNSERVED else record for record in records]
    return _frame(records, ("route", "vehicle", "order", "stop"), library)


def routes_frame(result: Result | Verdict, library: Library | None) -> Any:
    problem = result.problem
    kg, km, _ = sheet.suffixes(problem)
    records: list[sheet.SheetRecord] = [
        {
            "route": number,
            "vehicle": route.vehicle,
            "driver": vehicle_of(problem, route).driver,
            "stops": len(route.stops),
            "trips": len(route.trips),
            **{name: getattr(route, name) for name in ("start_depot", "end_depot", "start", "end")},
            f"load{kg}": route.load,
            f"distance{km}": route.distance,
            **{name: getattr(route, name) for name in ("energy", "fuel", "fuel_unit")},
            "co2e_kg": route.co2e,
            **({} if route.climb is None else {"climb_m": route.climb, "hill_fuel": route.hill_fuel}),
        }
        for number, route in enumerate(result.routes, 1)
    ]
    return _frame(records, ("route", "vehicle", "stops", "energy"), library)


def _frame(records: Sequence[sheet.SheetRecord], when_empty: Sequence[str], library: str | None) -> Any:
    library = library or next(filter(find_spec, get_args(Library)), None)
    if library is None:
        raise ImportError("a frame needs pandas or polars: install either")
    require_choice("library", library, get_args(Library))
    names = records[0] if records else when_empty
    columns = {name: _one_type([each[name] for each in records]) for name in names}
    if library == "polars":
        return import_module("polars").DataFrame(columns)
    # Left to itself, pandas turns whole numbers into floats around a blank.
    whole = [name for name, cells in columns.items() if {*map(type, cells)} == {int, type(None)}]
    return import_module("pandas").DataFrame(columns).astype(dict.fromkeys(whole, "Int64"))


def _one_type(cells: list[Any]) -> list[Any]:
    """The values as one column. Ids that mix numbers with text all become text."""
    if any(isinstance(cell, str) for cell in cells):
        return [None if cell is None else str(cell) for cell in cells]
    return cells
