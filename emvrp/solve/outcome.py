"""What a solve has found, checked and put in the user's terms."""

import math
from collections.abc import Sequence
from typing import Any

from emvrp.check import check_tours
from emvrp.control import PROOF_GAP, Incumbent
from emvrp.messages import Message
from emvrp.model import Problem, Tours, Verdict
from emvrp.model.result import cause_fields
from emvrp.solve.changes import Baseline
from emvrp.solve.start import Start
from emvrp.solve.unserved import explain_unserved

_REMEDY = Message("try-partial", "{partial} plans as many of the stops as fit")


def outcome_of(
    stated: Problem, solved: Problem, start: Start, incumbent: Incumbent, obstacles: Sequence[Message]
) -> dict[str, Any]:
    """The fields of a `Result` that hold its status, its plan and its bound. It adds notices to the incumbent's."""
    # A late thread may still offer a plan, so the proof is read first: it holds for any that follows.
    proven, best, bound, source = incumbent.closed, incumbent.best, incumbent.bound, incumbent.bound_source
    outcome: dict[str, Any]
    if best:
        verdict = checked(solved, best.tours)
        energy = verdict.energy or 0.0
        if bound > energy + 100 * PROOF_GAP * abs(energy) + 1e-9:
            raise RuntimeError(f"the bound {bound} from {source} is above a plan's energy, {energy}")
        incumbent.notices += verdict.notice_messages
        bound = energy if proven else bound
        outcome = _plan(stated, start, best.tours, verdict, proven=proven) | {"plan_source": best.source}
    elif bound == math.inf and not obstacles and _another_fleet_may_do(stated):
        cause = Message(
            "none-for-this-fleet",
            "no plan exists for {} vehicles, though one may for another number",
            stated.counts[0],
        )
        outcome = {"status": "unknown", **cause_fields(cause)}
    elif bound == math.inf:
        scope = f" in which {start.condition}" if start.keep else ""
        causes = obstacles or [Message("none-exists", "no plan exists{}, as proven by {}", scope, source)]
        outcome = {"status": "infeasible", **cause_fields(*causes)}
        if not stated.partial:
            incumbent.notices.append(_REMEDY)
    else:
        cause = Message("none-found", "no plan was found, though one may exist")
        outcome = {
            "status": "unknown",
            **cause_fields(cause if stated.partial else cause.then("; {}", _REMEDY)),
        }
    if math.isfinite(bound):
        outcome |= {"lower_bound": float(bound), "bound_source": source}
        if start.keep:
            incumbent.notices.append(
                Message(
                    "conditional-bound",
                    "the bound and the status hold among plans in which {}",
                    start.condition,
                )
            )
    if outcome["status"] in ("optimal", "infeasible") and (ignored := stated.source.ignoring):
        incumbent.notices.append(
            Message("conditional-status", "{} is proven, but {}", outcome["status"], ignored)
        )
    return outcome


def _another_fleet_may_do(problem: Problem) -> bool:
    return problem.fleet_can_grow and (problem.use_all_vehicles or problem.counts[0] < problem.customers)


def _plan(stated: Problem, start: Start, tours: Tours, solved: Verdict, *, proven: bool) -> dict[str, Any]:
    verdict, changes, replan = solved, None, None
    if start.plan:
        baseline, released = Baseline(stated, start.plan), start.release(solved.problem, tours)
        (in_order, changes), replan = baseline.compare(released), baseline.replan(released)
        verdict = checked(stated, in_order)
        if not start.keep:  # so that the reasons number the routes as the result does
            solved, tours = verdict, in_order
    optimal = proven and not solved.shortfall
    return {
        "status": "partial" if verdict.shortfall else "optimal" if optimal else "feasible",
        "routes": verdict.routes,
        "energy": verdict.energy,
        "distance": verdict.distance,
        "unserved": explain_unserved(solved, tours),
        "changes": changes,
        "replan": replan,
    }


def checked(problem: Problem, tours: Tours) -> Verdict:
    """A fault would be a bug in a solver, and must not pass for an answer."""
    verdict = check_tours(problem, tours)
    if not verdict.valid:
        raise RuntimeError(f"the solver's plan failed the check: {verdict.faults[0].message}")
    return verdict
