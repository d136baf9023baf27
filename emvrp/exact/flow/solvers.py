"""CBC and HiGHS behind one signature, each held to a deadline."""

import ctypes
import math
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pulp
from highspy import HighsModelStatus

from emvrp.control import Deadline
from emvrp.highs import has_solution, new_highs, run_mip

_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.2
_START_SECONDS = 0.5
_PR_SET_PDEATHSIG = 1


class SolverOutcome(NamedTuple):
    """The best solution by variable name, and a bound on the objective: inf if there is no solution."""

    values: dict[str, float] | None = None
    bound: float = -math.inf
    failure: str | None = None


class MilpSolver(NamedTuple):
    name: str
    run: Callable[[pulp.LpProblem, Mapping[str, float], Deadline], SolverOutcome]


class _Unnamed(str):
    """A solver's name that the user did not give, so that another solver may stand in for it."""

    __slots__ = ()


DEFAULT_SOLVER: str = _Unnamed("cbc")


def choose_solver(wanted: str, notices: list[str]) -> MilpSolver:
    """PuLP ships no CBC for some machines. One on the path stands in, or else HiGHS, unless CBC was named."""
    highs, program = MilpSolver("HiGHS", run_highs), pulp.PULP_CBC_CMD.pulp_cbc_path
    if wanted == "highs":
        return highs
    if not _starts(program):
        if (on_path := shutil.which("cbc")) and _starts(on_path):
            program = str(Path(on_path).absolute())
            notices.append(f"PuLP's CBC cannot start on this machine, so {program} is used")
        elif isinstance(wanted, _Unnamed):
            notices.append("CBC cannot start on this machine, so HiGHS is used")
            return highs
        else:
            notices.append("CBC cannot start on this machine: put a cbc on the path, or use --solver highs")
    return MilpSolver("CBC", partial(run_cbc, program))


def run_highs(
    lp: pulp.LpProblem, start: Mapping[str, float], deadline: Deadline, *, relaxed: bool = False
) -> SolverOutcome:
    highs = new_highs(solve_relaxation=relaxed)
    with tempfile.TemporaryDirectory(prefix="emvrp-") as folder:
        lp.writeMPS(f"{folder}/model.mps")
        highs.readModel(f"{folder}/model.mps")
    names = highs.getLp().col_names_
    if given := [column for column, name in enumerate(names) if name in start]:
        highs.setSolution(len(given), np.array(given, np.int32), np.array([start[names[c]] for c in given]))
    status = run_mip(highs, deadline)
    if status == HighsModelStatus.kInfeasible:
        return SolverOutcome(bound=math.inf)
    if status not in (HighsModelStatus.kOptimal, HighsModelStatus.kTimeLimit, HighsModelStatus.kInterrupt):
        return SolverOutcome(failure=highs.modelStatusToString(status))
    values = dict(zip(names, highs.getSolution().col_value, strict=True)) if has_solution(highs) else None
    return SolverOutcome(values, highs.getInfo().mip_dual_bound)


def run_cbc(
    program: str, lp: pulp.LpProblem, start: Mapping[str, float], deadline: Deadline
) -> SolverOutcome:
    """PuLP's own call cannot be interrupted and CBC can overrun its limit, so this runs the program itself."""
    with tempfile.TemporaryDirectory(prefix="emvrp-") as name:
        folder = Path(name)
        lp.writeMPS(str(folder / "model.mps"))
        command = [program, "model.mps"]
        if start:
            lines = (f"{row} {name} {value}\n" for row, (name, value) in enumerate(start.items()))
            (folder / "start.txt").write_text("Feasible\n" + "".join(lines))
            command += ["-mipstart", "start.txt"]
        if math.isfinite(seconds := deadline.remaining):
            command += ["-timeMode", "elapsed", "-seconds", f"{max(0.9 * seconds, seconds - 1):.2f}"]
        # CBC's own cuts can remove this model's optimum, and it then calls a worse plan optimal.
        command += ["-cuts", "off", "-preprocess", "off", "-increment", "1e-5"]
        command += ["-solve", "-solution", "solution.txt"]
        code = _supervise(command, folder, deadline)
        if code == 0 and (folder / "solution.txt").exists():
            return _read_cbc((folder / "solution.txt").read_text(), (folder / "log.txt").read_text())
    return SolverOutcome(failure=None if deadline.expired else f"exit code {code}")


def _starts(program: str) -> bool:
    try:
        subprocess.run([program, "-quit"], input=b"", capture_output=True, timeout=_START_SECONDS, check=True)
    except (OSError, subprocess.CalledProcessError):
        return False
    except subprocess.TimeoutExpired:
        pass  # it is only slow
    return True


def _supervise(command: list[str], folder: Path, deadline: Deadline) -> int:
    with (folder / "log.txt").open("w") as log:
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            preexec_fn=_die_with_parent(),
        )
    try:
        while process.poll() is None and not deadline.expired:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
        # Asked politely, CBC writes out its plan and bound. Windows has no way to ask.
        with suppress(subprocess.TimeoutExpired, ValueError):
            process.send_signal(signal.SIGINT)
            process.wait(_GRACE_SECONDS)
    finally:
        process.kill()
        process.wait()
    return process.returncode


def _die_with_parent() -> Callable[[], object] | None:
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _read_cbc(solution: str, log: str) -> SolverOutcome:
    status, _, rows = solution.partition("\n")
    if status.startswith(("Infeasible", "Integer infeasible")):
        return SolverOutcome(bound=math.inf)
    values = {name: float(value) for *_, name, value, _ in map(str.split, rows.splitlines())}
    if status.startswith("Optimal"):
        return SolverOutcome(values, float(status.split()[-1]))
    found = None if "no integer solution" in status else values
    if bound := re.search(r"^Lower bound:\s+(-?[\d.]+)$", log, re.MULTILINE):
        return SolverOutcome(found, float(bound[1]) - 1e-3)  # the log rounds to three decimals
    return SolverOutcome(found)
