"""What a planner must see first: faults, stops left out, and changes from the plan before."""

from collections.abc import Iterator
from typing import NamedTuple

from emvrp.model import Change, Result, StopId, Verdict
from emvrp.model.result import Replan, excused
from emvrp.report.names import label, with_names
from emvrp.report.text import count


class AlertRow(NamedTuple):
    """What is `told` of a subject, and the stop that it concerns, if any."""

    subject: str
    told: str
    stop: StopId | None = None

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.subject, self.told)))


class Alert(NamedTuple):
    """`kind` is "faults", "unserved" or "changes"."""

    kind: str
    heading: str
    rows: list[AlertRow]


def alerts(result: Result | Verdict) -> list[Alert]:
    problem, found = result.problem, []
    if isinstance(result, Verdict) and result.faults:
        rows = [
            AlertRow(f"Fault ({fault.kind})", with_names(problem, fault.cause), *fault.cause.stops[:1])
            for fault in result.faults
        ]
        found.append(Alert("faults", count(len(rows), "fault"), rows))
    if isinstance(result, Result) and result.status == "infeasible" and result.causes:
        rows = [AlertRow("Cause", with_names(problem, cause)) for cause in result.causes]
        found.append(Alert("faults", "Why there is no plan", rows))
    if left_out := excused(result):
        rows = [
            AlertRow(label(problem, each.stop), with_names(problem, each.cause), each.stop)
            for each in left_out
        ]
        found.append(Alert("unserved", f"{count(len(rows), 'stop')} left out", rows))
    if isinstance(result, Result) and result.changes is not None and result.energy is not None:
        rows = [AlertRow(former_label(result, each.stop), _told(each), each.stop) for each in result.changes]
        number = count(len(rows), "change") if rows else "No change"
        rows += _given_up(result.replan) if result.replan else ()
        found.append(Alert("changes", f"{number} from the plan before", rows))
    return found


def changes(result: Result | Verdict) -> dict[str, str]:
    """What changed for each stop, by its id as text."""
    listed = result.changes if isinstance(result, Result) else None
    return {str(change.stop): _told(change) for change in listed or ()}


def former_label(result: Result | Verdict, stop: StopId) -> str:
    """As `label`. A cancelled stop has left the table, so only the plan before knows its name."""
    replan = result.replan if isinstance(result, Result) else None
    if (
        replan
        and str(stop) not in result.problem.node_of
        and (name := replan.plan.briefing.names.get(str(stop)))
    ):
        return f"{name} ({stop})"
    return label(result.problem, stop)


def _given_up(replan: Replan) -> Iterator[AlertRow]:
    """Their drivers get no new sheet, so the planner must tell them."""
    for index, (stops, name) in enumerate(zip(replan.plan.routes, replan.labels, strict=True)):
        if stops and index not in replan.predecessors:
            is_vehicle = name in (replan.plan.vehicles or ())
            yield (
                AlertRow(name, "has no route now")
                if is_vehicle
                else AlertRow(f"The former {name}", "is given up")
            )


def _told(change: Change) -> str:
    if change.kind == "moved":
        former = "the former " if change.before == change.after else ""  # the routes were numbered afresh
        return f"moved from {former}{change.before} to {change.after}"
    if change.kind == "added":
        return f"added to {change.after}" if change.after else "added"
    if change.kind == "reordered":
        return f"reordered on {change.after}" if change.after else "reordered"
    return f"{change.kind}, was on {change.before}" if change.before else change.kind
