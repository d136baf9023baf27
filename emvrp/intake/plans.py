"""Reading a plan from any kind of file."""

from pathlib import Path

from emvrp.formats import result_json, sol
from emvrp.formats.tables import driver_sheet, grid
from emvrp.limits import MAX_TABLE_BYTES
from emvrp.model import Plan, Problem
from emvrp.options import Tabular, place_of
from emvrp.text.files import decode, file_name, located


def read_plan(path: Tabular, problem: Problem) -> Plan:
    """Read a plan for `problem` from a JSON result, a .sol file or a driver sheet in CSV, TSV or xlsx.

    `path` may also be a file object, or a sheet's rows as a data frame or a list of dicts.
    A stop that the problem does not have is kept, for `verify` to name.
    """
    suffix = Path(file_name(path)).suffix.lower()
    with located(place_of(path, "plan")):
        data = grid.load(path, MAX_TABLE_BYTES)
        if suffix in grid.SUFFIXES or not isinstance(data, bytes) or data.startswith(grid.WORKBOOKS):
            return driver_sheet.parse(data, problem)
        text = decode(data, None, [])
        if suffix == ".json" or text.lstrip().startswith(("{", "[")):
            return result_json.parse(text, problem)
        if suffix == ".sol" or sol.recognises(text) or not any(mark in text for mark in grid.SEPARATORS):
            return sol.parse(text, problem)
        return driver_sheet.parse(data, problem)
