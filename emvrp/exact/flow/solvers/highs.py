"""HiGHS. It heeds no interrupt while it reads, presolves or solves a MIP's first LP, so a large model gets a child."""

import math
import os
import pickle
import signal
import sys
import time
from pathlib import Path

import numpy as np
from highspy import HighsModelStatus

from emvrp.control import Deadline
from emvrp.exact.errors import SolverError
from emvrp.exact.flow.solvers.child import own_limit, run_child
from emvrp.exact.flow.solvers.request import MODEL_FILE, SolverOutcome, SolverRequest
from emvrp.highs import has_solution, new_highs, run_mip

# Up to so many variables, those steps take a fraction of a second, which is less than starting Python.
_MOST_IN_MIP, _MOST_IN_LP = 1_500, 20_000
_REQUEST_FILE, _ANSWER_FILE = "request.pickle", "answer.pickle"


def run_highs(request: SolverRequest, deadline: Deadline) -> SolverOutcome:
    if len(request.columns) <= (_MOST_IN_LP if request.relaxed else _MOST_IN_MIP):
        return _solve(request, deadline)
    ends_at = time.time() + own_limit(deadline).remaining
    (request.folder / _REQUEST_FILE).write_bytes(pickle.dumps((request, ends_at)))
    command = [sys.executable, "-c", f"from {__name__} import answer_parent; answer_parent()"]
    paths = os.pathsep.join(str(Path(path).absolute()) for path in sys.path)
    run_child(command, request.folder, _ANSWER_FILE, deadline, os.environ | {"PYTHONPATH": paths})
    answer = pickle.loads((request.folder / _ANSWER_FILE).read_bytes())
    if isinstance(answer, SolverError):
        raise answer
    return answer


def answer_parent() -> None:
    """The child's work: solve the request in its working folder, until its limit or SIGINT."""
    request, ends_at = pickle.loads(Path(_REQUEST_FILE).read_bytes())
    limit = Deadline(ends_at - time.time())
    signal.signal(signal.SIGINT, lambda *_: limit.cancel())
    try:
        answer: SolverOutcome | SolverError = _solve(request, limit)
    except SolverError as error:
        answer = error
    Path(_ANSWER_FILE).write_bytes(pickle.dumps(answer))


def _solve(request: SolverRequest, deadline: Deadline) -> SolverOutcome:
    folder, columns, start, relaxed = request
    highs = new_highs(solve_relaxation=relaxed)
    if relaxed:
        highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(deadline.expired))
    highs.readModel(str(folder / MODEL_FILE))
    if given := [column for column, name in enumerate(columns) if name in start]:
        highs.setSolution(len(given), np.array(given, np.int32), np.array([start[columns[c]] for c in given]))
    status, info = run_mip(highs, deadline), highs.getInfo()
    if status == HighsModelStatus.kInfeasible:
        return SolverOutcome(bound=math.inf)
    if status in (HighsModelStatus.kTimeLimit, HighsModelStatus.kInterrupt):
        if relaxed or not info.valid:
            return SolverOutcome()
    elif status != HighsModelStatus.kOptimal:
        raise SolverError(highs.modelStatusToString(status))
    values = dict(zip(columns, highs.getSolution().col_value, strict=True)) if has_solution(highs) else None
    return SolverOutcome(values, info.objective_function_value if relaxed else info.mip_dual_bound)
