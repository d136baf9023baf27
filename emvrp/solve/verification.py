"""`verify`: the independent check and, if asked for, Kara's model as a second opinion."""

from dataclasses import replace
from typing import Literal

from emvrp.check import check
from emvrp.control import Deadline
from emvrp.messages import Option
from emvrp.model import Plan, Problem, Result, Verdict
from emvrp.model.result import notice_fields
from emvrp.model.validate import require_choice
from emvrp.solve.plans import as_plan
from emvrp.solve.surveys import surveyed


def verify(
    problem: Problem,
    plan: Plan | Result,
    *,
    milp: bool = False,
    solver: Literal["cbc", "highs"] | None = None,
) -> Verdict:
    """Measure a plan and name every fault in it.

    With `milp`, a plan without faults also has its arcs fixed in Kara's model, which must agree on the energy.
    That runs in CBC and, unless `solver` is given, in HiGHS if CBC cannot start. A solver that fails leaves a
    notice, and is no fault of the plan.
    """
    if solver is not None:
        require_choice(Option("solver"), solver, ("cbc", "highs"))
    plan = as_plan(plan)
    verdict = check(surveyed(problem, [plan]), plan)
    if not (milp and verdict.valid):
        return verdict
    from emvrp.solve.confirmation import second_opinion  # a plain check need not load PuLP and HiGHS

    notices = list(verdict.notice_messages)
    opinion = second_opinion(verdict, Deadline(), solver, notices)
    return replace(
        verdict,
        milp=opinion.milp,
        milp_energy=opinion.energy,
        faults=(opinion.objection,) if opinion.objection else (),
        **notice_fields(*notices, *filter(None, [opinion.failure])),
    )
