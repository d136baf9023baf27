"""CVRPLIB's solution files, in which nodes count from 0, depots first, and a depot inside a route is a reload."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import dropwhile

from emvrp.errors import InputError
from emvrp.limits import MAX_MAGNITUDE
from emvrp.model import Duty, Plan, Problem, Result, Route, StopId, Verdict
from emvrp.model.result import unserved_nodes
from emvrp.text.block import Block, on_line
from emvrp.text.numbers import shortest

ROUTE = re.compile(r"route\s*#?\s*(\d{1,9})\s*:(.*)", re.IGNORECASE)
TOTAL = re.compile(r"(cost|energy)\s*[:=\s](.*)", re.IGNORECASE)
IDS = re.compile(r"Ids (\[.*)")


def roster(problem: Problem) -> tuple[str, ...]:
    """The type of each vehicle of a mixed fleet. An unlimited type has one vehicle per customer."""
    types = zip(problem.fleet, problem.counts, strict=True)
    return problem.source.roster or tuple(vehicle.name for vehicle, count in types for _ in range(count))


def recognises(text: str) -> bool:
    return any(ROUTE.fullmatch(line) or TOTAL.fullmatch(line) for line in map(str.strip, text.split("\n")))


def parse(text: str, problem: Problem) -> Plan:
    numbered: list[tuple[int, Block]] = []
    totals: dict[str, float] = {}
    ids = problem.ids
    for line_number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if match := ROUTE.fullmatch(line):
            numbered.append((int(match[1]), Block("the route", match[2], line_number)))
        elif match := TOTAL.fullmatch(line):
            total = Block(match[1], match[2], line_number)
            totals[match[1].lower()] = float(total.rows(1, 1)[0, 0])
        elif match := IDS.fullmatch(line):
            ids = _ids(match[1], line_number)
        elif line[:1].isdigit() or re.match(r"route\b", line, re.IGNORECASE):
            raise InputError("malformed-line", "expected 'Route #1: 3 1 2', not {!q}", line).at(
                on_line(line_number)
            )
    if not numbered and not totals:
        raise InputError("no-routes", "there is no line such as 'Route #1: 3 1 2'")
    mixed = len(problem.fleet) > 1
    types = dict(enumerate(roster(problem), 1)) if mixed else {}
    names = [types.get(number, f"vehicle {number}") for number, _ in numbered]
    duties = {vehicle.name: duty for vehicle, duty in zip(problem.fleet, problem.duties, strict=True)}
    routes = [
        _between_depots(_stops(route, ids), problem, duties.get(name, problem.duties[0]))
        for (_, route), name in zip(numbered, names, strict=True)
    ]
    return Plan(
        routes, vehicles=names if mixed else None, energy=totals.get("energy"), distance=totals.get("cost")
    )


def _ids(text: str, line: int) -> list[StopId]:
    with suppress(RecursionError, ValueError):
        ids = json.loads(text)
        if all(type(stop) in (int, str) for stop in ids):
            return ids
    raise InputError("malformed-line", 'expected Ids such as ["depot", "a"], not {!q}', text).at(
        on_line(line)
    )


def _stops(route: Block, ids: Sequence[StopId]) -> list[StopId]:
    """A number that is no node becomes "#number", which cannot be taken for an id of the file."""
    route.require_range(-MAX_MAGNITUDE)
    route.require(route.values % 1 == 0, "not-whole", "a customer is a whole number")
    return [ids[node] if 0 <= node < len(ids) else f"#{node}" for node in map(int, route.values)]


def _between_depots(stops: list[StopId], problem: Problem, duty: Duty) -> list[StopId]:
    """Some files list a route's own start and end."""
    stops = list(dropwhile(lambda stop: stop == problem.ids[duty.start], stops))
    while stops and duty.end is not None and stops[-1] == problem.ids[duty.end]:
        stops.pop()
    return stops


def dumps(result: Result | Verdict) -> str:
    return "".join(" ".join(words) + "\n" for words in _lines(result))


def _lines(result: Result | Verdict) -> Iterator[list[str]]:
    problem, routes = result.problem, sorted(_numbered(result.problem, result.routes).items())

    def node(stop: StopId | None) -> str:
        return "-" if stop is None else str(problem.node_of[str(stop)])

    for number, route in routes:
        yield [f"Route #{number}:", *map(node, route.itinerary if route else ())]
    if result.distance is not None and result.energy is not None:
        absent = unserved_nodes(result) if problem.objective == "distance" else []
        prizes = [problem.prizes[node] for node in absent if problem.optional[node]]
        yield ["Cost", shortest(result.distance + sum(prizes))]
        yield ["Energy", shortest(result.energy)]
    if routes and (problem.depots > 1 or any(vehicle.open for vehicle in problem.fleet)):
        yield ["Starts", *(node(route.start_depot if route else None) for _, route in routes)]
        yield ["Ends", *(node(route.end_depot if route else None) for _, route in routes)]
    if result.unserved:
        yield ["Unserved", *(node(each.stop) for each in result.unserved)]
    if any(isinstance(stop, str) for stop in problem.ids):
        # A table's rows may move before the plan is read again. Other readers take "Route" anywhere for a route.
        yield ["Ids", json.dumps(problem.ids).replace("Route", r"\u0052oute")]


def _numbered(problem: Problem, routes: tuple[Route, ...]) -> dict[int, Route | None]:
    """In a mixed fleet, route k is vehicle k, and an idle vehicle of a counted type has an empty route."""
    if len(problem.fleet) == 1:
        return dict(enumerate(routes, 1))
    waiting = {v.name: [r for r in reversed(routes) if r.vehicle == v.name] for v in problem.fleet}
    counted = {vehicle.name for vehicle in problem.fleet if vehicle.count}
    numbered = {
        number: waiting[name].pop() if waiting[name] else None
        for number, name in enumerate(roster(problem), 1)
        if waiting[name] or name in counted
    }
    for name, left in waiting.items():
        if left:
            raise InputError(
                "format-cannot-hold",
                "a .sol file cannot hold more routes than there are vehicles of type {!q}",
                name,
            )
    return numbered
