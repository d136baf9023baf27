"""The plan as a table: one row per visit, which `read_plan` reads back after a planner has edited it."""

from collections.abc import Iterator
from functools import lru_cache

from emvrp.formats.tables.driver_sheet import UNSERVED
from emvrp.model import Problem, Result, Route, Verdict
from emvrp.report.driver import time_of_issue
from emvrp.report.names import vehicle_of
from emvrp.report.remarks import Remarks
from emvrp.report.spreadsheet import SheetCell, SheetRows
from emvrp.report.visits import Visit, times, visits, window
from emvrp.text.headings import spelling, words

SheetRecord = dict[str, SheetCell]

_KEYS = ("vehicle", "vehicle_type", "order", "stop")
_ISSUED = "issued"
_RESERVED = ("route", "vehicletype", _ISSUED)
_CLOCK_TIMES = ("arrival", "departure", "earliest", "latest", "time_before")


def rows(result: Result | Verdict) -> SheetRows:
    """The headings, and then the records with their times as the user would write them.

    A planner's sheet ends with its time of issue, in every row so that it outlasts a filter. A benchmark's has
    none, so that the same run writes the same file.
    """
    problem = result.problem
    found = [as_written(problem, record) for record in records(result)]
    keys, stamp = list(found[0] if found else _KEYS), [time_of_issue()] * problem.source.planner_units
    return [keys + [_ISSUED] * len(stamp), *([*record.values(), *stamp] for record in found)]


def records(result: Result | Verdict) -> list[SheetRecord]:
    """Each visit and then each stop left out, all with the same keys. A column appears once it has a use."""
    problem, layout = result.problem, _SheetColumns(result)
    found = [
        (visit.node, layout.visit(number, route, visit))
        for number, route in enumerate(result.routes, 1)
        for visit in visits(problem, route)
    ]
    for stop, reason in result.unserved:
        node = problem.node_of[str(stop)]
        found.append((node, layout.unserved(node, reason)))
    blank = dict.fromkeys([*_KEYS, *(key for _, record in found for key in record)])
    names = (_free(heading, tuple(blank)) for heading in problem.source.contact.get("name", ()))
    first = dict.fromkeys([*_KEYS, *names])  # so that the name stands beside the id
    return [first | with_own_columns(problem, node, blank | record) for node, record in found]


def suffixes(problem: Problem) -> tuple[str, str, str]:
    """For the headings of weights, distances and lengths of time."""
    return ("_kg", "_km", "_min") if problem.source.planner_units else ("", "", "")


def as_written(problem: Problem, record: SheetRecord) -> SheetRecord:
    """The record with its times of day as the problem's user would write them."""
    if not problem.source.planner_units:
        return record
    stated = ((name, record.get(name)) for name in _CLOCK_TIMES)
    return record | {name: problem.source.show_time(time) for name, time in stated if isinstance(time, float)}


def with_own_columns(problem: Problem, node: int, record: SheetRecord) -> SheetRecord:
    """The record with the user's other columns, renamed where a heading is already taken."""
    own = tuple(record)
    return record | {_free(heading, own): texts[node] for heading, texts in problem.source.columns.items()}


@lru_cache(maxsize=1024)
def _free(heading: str, own: tuple[str, ...]) -> str:
    """A heading that is not taken, and that `read_plan` would not mistake for one of its own."""
    taken = any(words(heading) == words(each) for each in own) or spelling(heading) in _RESERVED
    return f"input {heading}" if taken else heading


def amounts(problem: Problem, node: int, weight_suffix: str = "") -> SheetRecord:
    """What is dropped or collected at a node. The demand is the delivery, where there are pickups too."""
    found: SheetRecord = {f"demand{weight_suffix}": float(problem.demands[node])}
    if problem.pickups is not None:
        found[f"pickup{weight_suffix}"] = float(problem.pickups[node])
    found |= {f"demand {name}": float(each[node]) for name, each in problem.loads.items()}
    return found | {f"pickup {name}": float(each[node]) for name, each in problem.pickup_loads.items()}


def on_board(problem: Problem, visit: Visit, weight_suffix: str = "") -> SheetRecord:
    names = (f"load_on_board{weight_suffix}", *(f"on_board {name}" for name in problem.load_names))
    return dict(zip(names, visit.on_board, strict=True))


class _SheetColumns:
    """The columns that this result has a use for."""

    def __init__(self, result: Result | Verdict) -> None:
        self.problem = problem = result.problem
        self.kg, self.km, self.minutes = suffixes(problem)
        self.burns = bool(result.fuel)
        self.drivers = any(vehicle.driver for vehicle in problem.fleet)
        self.trips = any(len(route.trips) > 1 for route in result.routes)
        self.remarks = Remarks(result)

    def visit(self, number: int, route: Route, visit: Visit) -> SheetRecord:
        marks = self.remarks.marks(number, visit)
        taken_off = self.remarks.taken_off(number) if visit.kind == "start" else ()
        remarks: SheetRecord = {
            "time_before": marks.time_before,
            "taken_off": "; ".join(taken_off) or None,
            "fault": "; ".join(marks.faults) or None,
        }
        record = dict(self._cells(number, route, visit)) | self._place(visit.node)
        return record | {name: cell for name, cell in remarks.items() if cell is not None}

    def unserved(self, node: int, reason: str) -> SheetRecord:
        problem = self.problem
        record: SheetRecord = {
            "vehicle": UNSERVED,
            "stop": problem.ids[node],
            **amounts(problem, node, self.kg),
        }
        return {**record, **window(problem, node), **self._place(node), "reason": reason}

    def _cells(self, number: int, route: Route, visit: Visit) -> Iterator[tuple[str, SheetCell]]:
        problem, leg = self.problem, visit.leg
        yield from zip(_KEYS, (number, route.vehicle, visit.order, leg.stop), strict=True)
        if self.drivers:
            yield "driver", vehicle_of(problem, route).driver
        if self.trips:
            yield from {"trip": visit.trip, "visit": visit.kind}.items()
        yield from (amounts(problem, visit.node, self.kg) | on_board(problem, visit, self.kg)).items()
        yield f"leg_distance{self.km}", leg.distance
        yield f"running_distance{self.km}", visit.running_distance
        if self.burns:
            yield from (("fuel", leg.fuel), ("fuel_unit", route.fuel_unit))
        else:
            yield "energy", leg.energy
        for name, time in times(problem, visit).items():
            yield name + (self.minutes if name == "waiting" else ""), time

    def _place(self, node: int) -> SheetRecord:
        problem = self.problem
        record: SheetRecord = {}
        if problem.source.geographic and node not in problem.source.unlocated:
            record["longitude"], record["latitude"] = problem.coordinates[node].tolist()
        if self.remarks.changes:
            record["change"] = self.remarks.changes.get(str(problem.ids[node]))
        return record
