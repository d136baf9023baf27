"""Kara's model as a second opinion on a plan that has passed the check."""

import math
from dataclasses import replace
from typing import NamedTuple

from emvrp.control import Deadline
from emvrp.exact import flow
from emvrp.exact.errors import OutOfTimeError, SolverError
from emvrp.model import Problem, Result, Verdict
from emvrp.model.result import Confirmation
from emvrp.model.rules import rules_of
from emvrp.solve.plans import fleet_for, tours_by_route

_SECONDS_TO_START = 0.04
_SECONDS_PER_CUSTOMER = 3e-4


class Opinion(NamedTuple):
    """What the model says of a plan. `milp` is set only if it agrees, and `objection` only if it disagrees."""

    energy: float | None = None
    milp: Confirmation | None = None
    objection: str | None = None
    failure: str | None = None


def expected_seconds(problem: Problem) -> float:
    """A little more than a confirmation takes."""
    flows = 1 + problem.timed + len(rules_of(problem)) / 3
    return _SECONDS_TO_START + _SECONDS_PER_CUSTOMER * flows * problem.customers


def confirmed(result: Result, deadline: Deadline, solver: flow.SolverName | None = None) -> Result:
    """The result with `milp` set, or else with a notice of why not. Unchanged without a plan, or out of time."""
    if result.energy is None or deadline.expired:
        return result
    try:
        opinion = second_opinion(result, deadline, solver, [])  # `milp` names any solver that stood in
    except OutOfTimeError:
        return result
    if opinion.milp:
        return replace(result, milp=opinion.milp)
    notice = opinion.failure or f"{opinion.objection}, though it passes the check"
    return replace(result, notices=(*result.notices, notice))


def second_opinion(
    checked: Result | Verdict, deadline: Deadline, solver: flow.SolverName | None, notices: list[str]
) -> Opinion:
    """Fix the plan's arcs in the model, and compare the energies. `notices` learns of a CBC that cannot start."""
    tours = tuple(tours_by_route(checked.problem, checked.plan).values())
    chosen = flow.choose_solver(solver, notices)
    try:
        energy = flow.confirm(fleet_for(checked.problem, len(tours)), tours, deadline, chosen)
    except SolverError as error:
        return Opinion(failure=f"{error}, so Kara's model has not confirmed the plan")
    if energy is None:
        return Opinion(objection="Kara's model finds the plan infeasible")
    if not math.isclose(energy, checked.energy or 0.0, rel_tol=1e-6, abs_tol=1e-6):
        return Opinion(energy, objection=f"Kara's model gives the plan an energy of {energy:.2f}")
    return Opinion(energy, Confirmation(chosen.key, energy))
