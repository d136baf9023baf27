"""A driver sheet, read back after a planner has edited it."""

import re
from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from emvrp.errors import InputError
from emvrp.formats.tables.cells import Row, text_of
from emvrp.formats.tables.grid import grids
from emvrp.formats.tables.header import find_table
from emvrp.formats.tables.labels import LabelIndex
from emvrp.formats.tables.table import TOTAL, Table
from emvrp.limits import MAX_MAGNITUDE
from emvrp.messages import Phrase, Stop
from emvrp.model import Plan, Problem, StopId
from emvrp.model.plan import Briefing
from emvrp.text import clock, looks
from emvrp.text.roles import Role

ROLES = {
    "vehicle": Role("route vehicle", label=True),
    "vehicle_type": Role("vehicletype", "vehicle"),
    "order": Role("order sequence seq", label=True),
    "stop": Role("stop stopid id", label=True),
}
# The apostrophe that keeps a spreadsheet from taking a text for a formula.
GUARD = re.compile(r"^'(?=\s*[-=+@']|[\t\r\n])")
UNSERVED = "unserved"  # in place of a vehicle


class SheetRow(NamedTuple):
    """`depot` is the stop's node, if it is a depot."""

    order: float
    stop: StopId
    depot: int | None
    vehicle_type: str
    row: Row


def parse(data: object, problem: Problem) -> Plan:
    """`data` is a file's bytes, a data frame or a list of dicts."""
    table = find_table(grids(data, None, []), ROLES, [])
    if "vehicle" not in table or "stop" not in table:
        raise InputError("missing-column", "a driver sheet needs the columns vehicle and stop")
    fleet = LabelIndex([vehicle.name for vehicle in problem.fleet])
    routes = _entries(table, problem)
    routes.pop(UNSERVED, None)
    types = _vehicle_types(routes, fleet)
    indexes = {key: fleet.node(types[key]) for key in routes}
    names = [types[key] if index is None else problem.fleet[index].name for key, index in indexes.items()]
    return Plan(
        [_stops(problem, key, routes[key], index) for key, index in indexes.items()],
        vehicles=names if "vehicle_type" in table or any(names) else None,
        briefing=_briefing(table, problem, list(routes.values())),
    )


def _briefing(table: Table, problem: Problem, routes: list[list[SheetRow]]) -> Briefing:
    """It binds nothing, so a time that cannot be read is passed over."""
    column_of = {heading: column for column, heading in enumerate(table.headings)}
    named = [
        column_of.get(f"input {each}", column_of.get(each)) for each in problem.source.contact.get("name", ())
    ]

    def name(entry: SheetRow) -> str:
        texts = (GUARD.sub("", text_of(entry.row.cells[column])) for column in named if column is not None)
        return ", ".join(filter(None, texts))

    def time(entry: SheetRow, heading: str) -> float | None:
        with suppress(InputError, KeyError):
            minutes = clock.duration(text_of(entry.row.cells[column_of[heading]]))
            return minutes if 0 <= minutes <= MAX_MAGNITUDE else None
        return None

    stops = {str(entry.stop): entry for route in routes for entry in route if entry.depot is None}
    names = {stop: name(entry) for stop, entry in stops.items()}
    arrivals = {stop: time(entry, "arrival") for stop, entry in stops.items()}
    starts = {
        index: time(route[0], "departure") for index, route in enumerate(routes) if route[0].depot is not None
    }
    return Briefing(
        names={stop: text for stop, text in names.items() if text not in ("", stop)},
        arrivals={stop: each for stop, each in arrivals.items() if each is not None},
        starts={index: each for index, each in starts.items() if each is not None},
    )


def _entries(table: Table, problem: Problem) -> dict[str, list[SheetRow]]:
    """By vehicle. A row with none belongs to the route above it, and one with no order follows the row above."""
    labels = LabelIndex(problem.ids)
    routes: dict[str, list[SheetRow]] = {}
    vehicle = ""
    for row in table.rows:
        text = table.text(row, "stop")
        node = labels.node(GUARD.sub("", text))
        node = labels.node(text) if node is None else node
        if not text or (node is None and any(TOTAL.match(table.text(row, role)) for role in table.columns)):
            continue
        vehicle = looks.plain(table.text(row, "vehicle")) or vehicle
        if not vehicle:
            raise table.error(row, "vehicle", "blank-cell", "the cell is blank")
        entries = routes.setdefault(vehicle.casefold(), [])
        order = entries[-1].order if entries else 0.0
        if table.text(row, "order"):
            order = table.number(row, "order", table.quantities("order", {}))
        stop = text if node is None else problem.ids[node]
        depot = node if node is not None and node < problem.depots else None
        entries.append(SheetRow(order, stop, depot, GUARD.sub("", table.text(row, "vehicle_type")), row))
    return routes


def _stops(problem: Problem, key: str, entries: list[SheetRow], vehicle: int | None) -> list[StopId]:
    """Without the rows for the start and the end, wherever edits left them. Any other depot is a reload."""
    duty = problem.duties[vehicle or 0]
    ordered = sorted(entries, key=lambda entry: entry.order)
    depots = [entry for entry in ordered if entry.depot is not None]
    ends: dict[str, tuple[SheetRow, int | None]] = {}
    # A sheet written by hand may list only what lies between the start and the end.
    has_start = not duty.reloads or entries[0] in depots or ordered[0] in depots
    if depots and has_start:
        ends["starts"] = depots.pop(0), duty.start
    if depots and ((has_start and duty.end is not None) or ordered[-1] is depots[-1]):
        ends["ends"] = depots.pop(), duty.end
    known = vehicle is not None or len(problem.fleet) == 1
    for verb, (entry, depot) in ends.items():
        if known and entry.depot not in (duty.start, duty.end):
            own = "its last stop" if depot is None else Phrase("{!r}", Stop(problem.ids[depot]))
            raise InputError(
                "wrong-depot",
                "vehicle {} {} at {!r} in the sheet, but at {} in the fleet",
                key,
                verb,
                Stop(entry.stop),
                own,
            )
    return [entry.stop for entry in ordered if all(entry is not end for end, _ in ends.values())]


def _vehicle_types(routes: dict[str, list[SheetRow]], fleet: LabelIndex) -> dict[str, str]:
    """A planner may write a vehicle's name in place of a route's number. Such rows join that route in `routes`."""
    types = {key: _stated_type(entries) for key, entries in routes.items()}
    numbers = [key for key in routes if key.isdecimal() and types[key]]
    for key in [key for key in routes if key not in numbers and fleet.node(key) is not None]:
        same = [number for number in numbers if fleet.node(types[number]) == fleet.node(key)]
        if len(same) == 1:
            routes[same[0]] += routes.pop(key)
        else:
            types[key] = key
    return types


def _stated_type(entries: list[SheetRow]) -> str:
    """A route's vehicle type, by its depot rows if it can: a stop that was moved may show its old route's type."""
    stated = [entry for entry in entries if entry.vehicle_type]
    deciding = [entry for entry in stated if entry.depot is not None] or stated
    return Counter(entry.vehicle_type for entry in deciding).most_common(1)[0][0] if deciding else ""
