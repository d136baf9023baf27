"""Kara's model as a second opinion on a plan that has passed the check."""

import math
from dataclasses import replace
from typing import NamedTuple

from emvrp.control import Deadline
from emvrp.exact import flow
from emvrp.exact.errors import OutOfTimeError, SolverError
from emvrp.messages import Message
from emvrp.model import Fault, Problem, Result, Verdict
from emvrp.model.result import Confirmation, notice_fields
from emvrp.model.rules import rules_of
from emvrp.solve.plans import fleet_for, tours_by_route

_SECONDS_TO_START = 0.04
_SPARE_SECONDS = 0.6
_SECONDS_PER_CUSTOMER = 3e-4


class Opinion(NamedTuple):
    """What the model says of a plan. `milp` is set only if it agrees, and `objection` only if it disagrees."""

    energy: float | None = None
    milp: Confirmation | None = None
    objection: Fault | None = None
    failure: Message | None = None


def expected_seconds(problem: Problem) -> float:
    """A little more than a confirmation takes."""
    flows = 1 + problem.timed + len(rules_of(problem)) / 3
    return _SECONDS_TO_START + _SECONDS_PER_CUSTOMER * flows * problem.customers


def allowance(problem: Problem) -> Deadline:
    """When to give up on a confirmation that begins now."""
    return Deadline(2 * expected_seconds(problem) + _SPARE_SECONDS)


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
    notices = list(result.notice_messages)
    if opinion.failure:
        notices.append(opinion.failure)
    if opinion.objection:
        notices.append(opinion.objection.cause.then(", though it passes the check"))
    return replace(result, **notice_fields(*notices))


def second_opinion(
    checked: Result | Verdict, deadline: Deadline, solver: flow.SolverName | None, notices: list[Message]
) -> Opinion:
    """Fix the plan's arcs in the model, and compare the energies. `notices` learns of a CBC that cannot start."""
    tours = tuple(tours_by_route(checked.problem, checked.plan).values())
    chosen = flow.choose_solver(solver, notices)
    try:
        energy = flow.confirm(fleet_for(checked.problem, len(tours)), tours, deadline, chosen)
    except SolverError as error:
        return Opinion(
            failure=Message("solver-failed", "{}, so Kara's model has not confirmed the plan", error)
        )
    if energy is None:
        return Opinion(objection=Fault.of("milp", "Kara's model finds the plan infeasible"))
    if not math.isclose(energy, checked.energy or 0.0, rel_tol=1e-6, abs_tol=1e-6):
        return Opinion(
            energy, objection=Fault.of("milp", "Kara's model gives the plan an energy of {:.2f}", energy)
        )
    return Opinion(energy, Confirmation(chosen.key, energy))
