"""What a driver's sheet must point out: its route's faults, and how it differs from the sheet before."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from emvrp.model import Fault, Result, StopId, Verdict
from emvrp.report.attention import Alert, AlertRow, changes, former_label
from emvrp.report.names import with_names
from emvrp.report.text import count
from emvrp.report.visits import Visit, clock, time_of, visits


class Marks(NamedTuple):
    """What stands beside a visit. `time_before` is its time on the same vehicle's last sheet, if that differs."""

    change: str
    time_before: float | None
    faults: list[str]


class Remarks:
    """Routes are known by their numbers in the result, from 1."""

    def __init__(self, result: Result | Verdict) -> None:
        self.result, self.problem, self.changes = result, result.problem, changes(result)
        self.replan = result.replan if isinstance(result, Result) else None
        listed = result.changes if isinstance(result, Result) else None
        self._change_of = {str(change.stop): change for change in listed or ()}
        self._faults = _faults_by_route(result) if isinstance(result, Verdict) else {}
        self._faults_at: dict[tuple[int, StopId], list[str]] = defaultdict(list)
        for number, faults in self._faults.items():
            for fault in faults:
                for stop in fault.cause.stops:
                    self._faults_at[number, stop].append(self._word(fault))

    def marks(self, number: int, visit: Visit) -> Marks:
        route, stop = self.result.routes[number - 1], visit.leg.stop
        # Of a depot's visits, it is the last that can be late.
        is_meant = visit.kind == "stop" or (
            visit.order > 0 and all(leg.stop != stop for leg in route.legs[visit.order :])
        )
        faults = self._faults_at.get((number, stop), []) if is_meant else []
        return Marks(self.changes.get(str(stop), ""), self._time_before(number, visit), faults)

    def alerts(self, number: int) -> Iterator[Alert]:
        """For the head of the sheet."""
        if faults := self._faults.get(number):
            rows = [AlertRow("", self._word(fault)) for fault in faults]
            yield Alert("faults", f"This route has {count(len(rows), 'fault')}", rows)
        if not self.replan:
            return
        if (index := self.replan.predecessors[number - 1]) is None:
            yield Alert("changes", "This route is new since the plan before", [])
        else:
            rows = list(self._revisions(number, index + 1))
            same = "The same stops and times" if self.replan.plan.briefing.arrivals else "The same stops"
            yield Alert(
                "changes", "Changed since the plan before" if rows else f"{same} as in the plan before", rows
            )

    def taken_off(self, number: int) -> list[str]:
        """Each stop that the route's vehicle has lost, and what became of it."""
        if not self.replan or (index := self.replan.predecessors[number - 1]) is None:
            return []
        kept = set(map(str, self.result.routes[number - 1].stops))
        lost = (
            self._change_of.get(str(stop)) for stop in self.replan.plan.routes[index] if str(stop) not in kept
        )
        return [
            f"{former_label(self.result, each.stop)}, {f'moved to {each.after}' if each.after else each.kind}"
            for each in lost
            if each
        ]

    def _revisions(self, number: int, former_number: int) -> Iterator[AlertRow]:
        route = self.result.routes[number - 1]
        if former_number != number:
            yield AlertRow("Number", f"this was route {former_number}")
        yield from (AlertRow("Taken off", told) for told in self.taken_off(number))
        retimed = []
        for visit in visits(self.problem, route):
            if change := self._change_of.get(str(visit.leg.stop)):
                told = f"{visit.order}. {former_label(self.result, change.stop)}"
                yield AlertRow("Reordered" if change.kind == "reordered" else "New stop", told)
            if (before := self._time_before(number, visit)) is None:
                continue
            if visit.kind == "start":
                times = (clock(self.problem, time) for time in (route.start or 0.0, before))
                yield AlertRow("New start", ", was ".join(times))
            else:
                retimed.append(visit.order)
        if retimed:
            yield AlertRow("New times", f"at {'stop' if len(retimed) == 1 else 'stops'} {_runs(retimed)}")

    def _time_before(self, number: int, visit: Visit) -> float | None:
        if not self.replan or (index := self.replan.predecessors[number - 1]) is None:
            return None
        briefing, stop = self.replan.plan.briefing, str(visit.leg.stop)
        change = self._change_of.get(stop)
        if visit.kind == "start":
            before = briefing.starts.get(index)
        else:
            before = briefing.arrivals.get(stop) if not change or change.kind == "reordered" else None
        if before is None or (now := time_of(visit)) is None:
            return None
        return None if clock(self.problem, before) == clock(self.problem, now) else before

    def _word(self, fault: Fault) -> str:
        return with_names(self.problem, fault.cause.unplaced())


def _faults_by_route(verdict: Verdict) -> dict[int, list[Fault]]:
    """A fault that is no one route's, such as a second visit, belongs to each route that has its stop."""
    shown_as = {stated: number for number, stated in enumerate(verdict.route_numbers, 1)}
    visitors = defaultdict(set)
    for number, route in enumerate(verdict.routes, 1):
        for stop in route.stops:
            visitors[stop].add(number)
    found = defaultdict(list)
    for fault in verdict.faults:
        if fault.kind == "repeated":
            numbers = {number for stop in fault.cause.stops for number in visitors[stop]}
        else:
            numbers = {shown_as.get(fault.cause.route or 0, 0)}
        for number in numbers:
            found[number].append(fault)
    return found


def _runs(numbers: list[int]) -> str:
    """As in "2, 5–9"."""
    runs = (
        [number for _, number in run]
        for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    )
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
