"""CBC and HiGHS behind one signature, each held to a deadline."""

import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Literal, NamedTuple

import pulp

from emvrp.control import Deadline
from emvrp.exact.errors import SolverError
from emvrp.exact.flow.solvers.cbc import run_cbc, starts
from emvrp.exact.flow.solvers.highs import run_highs
from emvrp.exact.flow.solvers.mps import write_mps
from emvrp.exact.flow.solvers.request import MODEL_FILE, SolverOutcome, SolverRequest
from emvrp.messages import Message
from emvrp.model.display import SOLVER_NAMES

SolverName = Literal["cbc", "highs"]


class MilpSolver(NamedTuple):
    """HiGHS, or CBC as this `program`."""

    key: SolverName
    program: str = ""

    @property
    def name(self) -> str:
        return SOLVER_NAMES[self.key]

    def run(
        self,
        lp: pulp.LpProblem,
        deadline: Deadline,
        start: Mapping[str, float] | None = None,
        *,
        relaxed: bool = False,
    ) -> SolverOutcome:
        """Solve the model or, if `relaxed`, its LP relaxation.

        Raises `SolverError` on a failure, and `OutOfTimeError` if the deadline leaves no answer at all.
        """
        try:
            with tempfile.TemporaryDirectory(prefix="emvrp-") as name:
                columns = write_mps(lp, Path(name, MODEL_FILE), deadline)
                request = SolverRequest(Path(name), columns, start or {}, relaxed)
                return (
                    run_cbc(self.program, request, deadline)
                    if self.key == "cbc"
                    else run_highs(request, deadline)
                )
        except (OSError, SolverError) as error:
            raise SolverError(f"{self.name} failed ({error})") from error


HIGHS = MilpSolver("highs")


def choose_solver(wanted: SolverName | None, notices: list[Message]) -> MilpSolver:
    """PuLP ships no CBC for some machines. One on the path stands in, or else HiGHS, unless CBC was named."""
    if wanted == "highs":
        return HIGHS
    program = pulp.PULP_CBC_CMD.pulp_cbc_path
    if not starts(program):
        if (on_path := shutil.which("cbc")) and starts(on_path):
            program = str(Path(on_path).absolute())
            notices.append(
                Message("other-solver", "PuLP's CBC cannot start on this machine, so {} is used", program)
            )
        elif wanted is None:
            notices.append(Message("other-solver", "CBC cannot start on this machine, so HiGHS is used"))
            return HIGHS
        else:
            notices.append(
                Message(
                    "no-solver",
                    "CBC cannot start on this machine: put a cbc on the path, or use {solver:highs}",
                )
            )
    return MilpSolver("cbc", program)
