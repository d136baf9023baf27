"""What a planner must see first: faults, stops left out, and changes from the plan before."""

from typing import NamedTuple

from emvrp.model import Change, Result, Verdict
from emvrp.model.result import excused
from emvrp.report.names import label, with_names
from emvrp.report.text import count


class Alert(NamedTuple):
    """`kind` is "faults", "unserved" or "changes". Each row holds a subject and what is said of it."""

    kind: str
    heading: str
    rows: list[tuple[str, str]]


def alerts(result: Result | Verdict) -> list[Alert]:
    problem, found = result.problem, []
    if isinstance(result, Verdict) and result.faults:
        rows = [(f"Fault ({fault.kind})", with_names(problem, fault.cause)) for fault in result.faults]
        found.append(Alert("faults", count(len(rows), "fault"), rows))
    if isinstance(result, Result) and result.status == "infeasible" and result.causes:
        rows = [("Cause", with_names(problem, cause)) for cause in result.causes]
        found.append(Alert("faults", "Why there is no plan", rows))
    if rows := [(label(problem, each.stop), with_names(problem, each.cause)) for each in excused(result)]:
        found.append(Alert("unserved", f"{count(len(rows), 'stop')} left out", rows))
    if isinstance(result, Result) and result.changes is not None and result.energy is not None:
        rows = [(label(problem, change.stop), _told(change)) for change in result.changes]
        number = count(len(rows), "change") if rows else "No change"
        found.append(Alert("changes", f"{number} from the plan before", rows))
    return found


def changes(result: Result | Verdict) -> dict[str, str]:
    """What changed for each stop, by its id as text."""
    listed = result.changes if isinstance(result, Result) else None
    return {str(change.stop): _told(change) for change in listed or ()}


def _told(change: Change) -> str:
    if change.kind == "moved":
        return f"moved from {change.before} to {change.after}" if change.before != change.after else "moved"
    if change.kind == "added":
        return f"added to {change.after}" if change.after else "added"
    if change.kind == "reordered":
        return f"reordered on {change.after}" if change.after else "reordered"
    return f"{change.kind}, was on {change.before}" if change.before else change.kind
