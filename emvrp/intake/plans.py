"""Reading a plan from any kind of file."""

from pathlib import Path

from emvrp.formats import result_json, sol
from emvrp.formats.tables import driver_sheet, grid
from emvrp.limits import MAX_TABLE_BYTES
from emvrp.messages import FileName
from emvrp.model import Plan, Problem
from emvrp.options import FilePath
from emvrp.text.files import decode, located, read_bytes


def read_plan(path: FilePath, problem: Problem) -> Plan:
    """Read a plan for `problem` from a JSON result, a .sol file or a driver sheet in CSV, TSV or xlsx.

    A stop that the problem does not have is kept, for `verify` to name.
    """
    suffix = Path(path).suffix.lower()
    with located(FileName(str(path))):
        data = read_bytes(Path(path), MAX_TABLE_BYTES)
        if suffix in grid.SUFFIXES:
            return driver_sheet.parse(data, problem)
        text = decode(data, None, [])
        if suffix == ".json" or text.lstrip().startswith(("{", "[")):
            return result_json.parse(text, problem)
        return sol.parse(text, problem)
