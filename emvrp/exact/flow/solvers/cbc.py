"""CBC. PuLP's own call cannot be interrupted and CBC can overrun its limit, so this runs the program itself."""

import math
import re
import subprocess
from contextlib import suppress
from functools import cache

import numpy as np

from emvrp.control import Deadline
from emvrp.exact.errors import SolverError
from emvrp.exact.flow.solvers.child import LOG_FILE, own_limit, run_child
from emvrp.exact.flow.solvers.request import MODEL_FILE, SolverOutcome, SolverRequest

_START_SECONDS = 0.5
_START_FILE, _STATUS_FILE, _VALUES_FILE = "start.txt", "solution.txt", "solution.bin"


def run_cbc(program: str, request: SolverRequest, deadline: Deadline) -> SolverOutcome:
    command, limit = [program, MODEL_FILE], own_limit(deadline)
    if request.start:
        lines = (f"{row} {name} {value}\n" for row, (name, value) in enumerate(request.start.items()))
        (request.folder / _START_FILE).write_text("Feasible\n" + "".join(lines))
        command += ["-mipstart", _START_FILE]
    if math.isfinite(seconds := limit.remaining):
        command += ["-timeMode", "elapsed", "-seconds", str(seconds)]
    # CBC's own cuts can remove this model's optimum, and it then calls a worse plan optimal.
    command += ["-cuts", "off", "-preprocess", "off", "-increment", "1e-5"]
    command += ["-initialSolve" if request.relaxed else "-solve"]
    command += ["-solution", _STATUS_FILE, "-saveSolution", _VALUES_FILE]
    run_child(command, request.folder, _VALUES_FILE, deadline)
    return _read(request, cut_short=limit.expired)


def starts(program: str) -> bool:
    try:
        _probe(program)
    except (OSError, subprocess.CalledProcessError):
        return False
    return True


@cache
def _probe(program: str) -> None:
    """Start the program. Only a success is remembered, as a failure may pass."""
    with suppress(subprocess.TimeoutExpired):  # it is only slow
        subprocess.run([program, "-quit"], input=b"", capture_output=True, timeout=_START_SECONDS, check=True)


def _read(request: SolverRequest, *, cut_short: bool) -> SolverOutcome:
    """CBC may take an LP that it had no time for as infeasible, so a run that was cut short settles nothing."""
    status = (request.folder / _STATUS_FILE).read_text().partition("\n")[0]
    if status.startswith(("Infeasible", "Integer infeasible")):
        return SolverOutcome() if cut_short else SolverOutcome(bound=math.inf)
    stopped = status.startswith(("Stopped on time", "Stopped on iterations", "Stopped on ctrl-c"))
    if not (stopped or status.startswith("Optimal")):
        raise SolverError(status.partition(" - ")[0] or "it wrote no status")
    if not (stopped or cut_short):
        return SolverOutcome(_values(request), float(status.split()[-1]))
    found = None if request.relaxed or "no integer solution" in status else _values(request)
    log = (request.folder / LOG_FILE).read_text()
    if bound := re.search(r"^Lower bound:\s+(-?[\d.]+)$", log, re.MULTILINE):
        return SolverOutcome(found, float(bound[1]) - 1e-3)  # the log rounds to three decimals
    return SolverOutcome(found)


def _values(request: SolverRequest) -> dict[str, float]:
    """From the binary file, as the text has only eight digits. It ends with the values and the reduced costs."""
    numbers, count = np.fromfile(request.folder / _VALUES_FILE, offset=8), len(request.columns)
    if len(numbers) <= 2 * count:
        raise SolverError("its solution is cut off")
    return dict(zip(request.columns, numbers[-2 * count : -count].tolist(), strict=True))
