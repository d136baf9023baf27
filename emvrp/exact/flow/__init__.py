"""Kara's flow model: the prover for small problems, and the independent verifier of any plan."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from emvrp.control import Deadline, Incumbent
from emvrp.errors import InputError
from emvrp.exact.errors import OutOfTimeError, SolverError, in_time
from emvrp.exact.flow import clock, kara, tallies
from emvrp.exact.flow.arcs import ArcTable, FlowArc, arcs_of, permitted, possible_arcs
from emvrp.exact.flow.model import Constraints, FlowModel
from emvrp.exact.flow.proof import SOURCE, Proof, limit_shortfall, minimise
from emvrp.exact.flow.solvers import MilpSolver, SolverName, choose_solver
from emvrp.exact.flow.tightening import no_two_cycles
from emvrp.exact.plans import offer_if_valid
from emvrp.limits import MAX_FLOW_CUSTOMERS
from emvrp.model import Problem, Tours

__all__ = [
    "SolverName",
    "choose_solver",
    "confirm",
    "relax",
    "require_supported",
    "solve",
    "suits",
    "write_model",
]

# Depots, open routes, permissions and backhauls need no constraint: they decide which arcs there are.
_DEFINITION = (
    kara.routes,
    kara.loads,
    kara.no_empty_cycles,
    tallies.length_limit,
    tallies.distance_limit,
    tallies.stop_limit,
    tallies.trip_limit,
    tallies.use_limit,
    tallies.kept_order,
    clock.timetable,
)
_TIGHTENED = (*_DEFINITION, no_two_cycles)
_QUICK_CUSTOMERS = 12
_RELAXED_CUSTOMERS = 20  # the most whose relaxation takes about a fifth of a second under many rules
# A relaxation's value is lowered by these, against the solver's tolerances: in the scaled objective, and as a share.
_MARGIN, _MARGIN_SHARE = 1.0, 1e-5


def suits(problem: Problem) -> bool:
    """Whether the model is small enough to be proven in seconds."""
    return _size(problem) <= _QUICK_CUSTOMERS


def require_supported(problem: Problem) -> None:
    if (size := _size(problem)) > MAX_FLOW_CUSTOMERS:
        limit = f"{int(MAX_FLOW_CUSTOMERS * problem.customers / size)} customers"
        limit += f" with {len(problem.fleet)} vehicle types" if len(problem.fleet) > 1 else ""
        limit += " when vehicles reload" if any(duty.reloads for duty in problem.duties) else ""
        raise InputError(
            "too-large",
            "the flow model is limited to {}, and this problem has {:,}",
            limit,
            problem.customers,
        )


def solve(
    problem: Problem, incumbent: Incumbent, deadline: Deadline, solver: SolverName | None = None
) -> None:
    """Improve the incumbent's plan and bound until they meet or the deadline passes."""
    chosen = choose_solver(solver, incumbent.notices)
    try:
        model = _build(problem, possible_arcs(problem), _TIGHTENED, deadline)
    except OutOfTimeError:
        return
    proof = Proof(model, chosen, incumbent)
    if model.arcs:
        proof.run(deadline)
    else:
        offer_if_valid(problem, incumbent, (), SOURCE)
        incumbent.least_shortfall = math.fsum(problem.stakes)
        incumbent.raise_bound(incumbent.energy, proof.source)


def relax(problem: Problem, deadline: Deadline, solver: SolverName | None = None) -> tuple[float, str] | None:
    """A lower bound from the model's LP relaxation, and its source.

    None if the problem is partial or not small, or if no bound is reached, for whatever reason.
    """
    if problem.partial or _size(problem) > _RELAXED_CUSTOMERS:
        return None
    chosen = choose_solver(solver, [])
    try:
        model = _build(problem, possible_arcs(problem), _TIGHTENED, deadline)
        unit = minimise(model, model.energy, 0.0)
        value = chosen.run(model.lp, deadline, relaxed=True).bound
    except (OutOfTimeError, SolverError):
        return None
    # A value that is tiny beside the dearest term, such as a vast prize, is lost in the tolerances.
    if not 100 * _MARGIN < abs(value) < math.inf:
        return None
    return (value - _MARGIN - _MARGIN_SHARE * abs(value)) * unit, f"{SOURCE}'s relaxation ({chosen.name})"


def confirm(problem: Problem, tours: Tours, deadline: Deadline, solver: MilpSolver) -> float | None:
    """The plan's energy with its arcs fixed in the model, or None if the model does not allow it.

    Raises `SolverError` if the solver fails, and `OutOfTimeError` if the deadline passes first.
    """
    driven = Counter(arcs_of(problem, tours))
    if not permitted(problem, ArcTable(problem, list(driven))).all():
        return None
    model = _build(problem, list(driven), _DEFINITION, deadline)
    for arc, times in in_time(driven.items(), deadline):
        model.lp += model.x[arc] == times
    minimise(model, model.energy, sum(map(abs, model.energy.values())))
    # The arcs settle which stops are left out, so no integer is left to choose.
    values, bound = solver.run(model.lp, deadline, relaxed=True)
    if bound == math.inf:
        return None
    if values is None:
        raise OutOfTimeError
    return math.fsum(cost * values[variable.name] for variable, cost in model.energy.items())


def write_model(problem: Problem, path: str | PathLike[str], shortfall: float | None = None) -> None:
    """Write the model as MPS if the path ends in .mps, and otherwise in LP format.

    Where a plan may be partial, it minimises the energy within this `shortfall` or, without one, the shortfall.
    """
    require_supported(problem)
    model = _build(problem, possible_arcs(problem), _DEFINITION, Deadline())
    model.lp.setObjective(model.shortfall if problem.partial and shortfall is None else model.energy)
    if shortfall is not None:
        limit_shortfall(model, shortfall)
    (model.lp.writeMPS if Path(path).suffix.lower() == ".mps" else model.lp.writeLP)(str(path))


def _size(problem: Problem) -> float:
    """The number of customers that gives as many arcs with one vehicle type that makes one trip."""
    stops = problem.may_serve[:, problem.depots :].sum(axis=1)
    return math.sqrt(np.dot(stops**2, [1 + len(duty.reloads) for duty in problem.duties]))


def _build(
    problem: Problem,
    arcs: Sequence[FlowArc],
    parts: Sequence[Callable[[FlowModel], Constraints]],
    deadline: Deadline,
) -> FlowModel:
    model = FlowModel(problem, arcs, deadline)
    for name, constraint in in_time((named for part in parts for named in part(model)), deadline):
        model.lp.addConstraint(constraint, name)
    return model
