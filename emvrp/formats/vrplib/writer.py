"""A problem as a VRPLIB file, in PyVRP's dialect."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from emvrp.errors import InputError
from emvrp.formats.sol import roster
from emvrp.formats.vrplib.keywords import VEHICLE_FIELDS
from emvrp.formats.vrplib.weights import METRICS
from emvrp.limits import MAX_MAGNITUDE
from emvrp.model import Problem, Vehicle
from emvrp.model.problem import distance_matrix
from emvrp.model.rules import rules_of
from emvrp.text.numbers import shortest

NumberRows = Sequence[Sequence[float]]

FUNCTIONS = {metric: name for name, metric in reversed(METRICS.items())}
PLAIN = Vehicle(capacity=1)
HELD = {
    *("several depots", "open routes", "trips", "release times", "deliveries with pickups", "backhauls"),
    *("several capacities", "who may serve what", "a limit on distance", "optional stops"),
}


def dumps(problem: Problem) -> str:
    """Nodes are numbered from 1, depots first. The format has no place for tare, mode, rounding or fuel."""
    if refused := list(_refused(problem)):
        raise InputError("format-cannot-hold", "a VRPLIB file cannot hold {}", ", ".join(refused))
    explicit = problem.distances is not None or problem.metric not in FUNCTIONS or problem.detour != 1
    keys, sections = _vehicle_keywords(problem)
    lines = [f"{key} : {value}" for key, value in _header(problem, explicit, keys, bool(sections))]
    if explicit:
        lines += ["EDGE_WEIGHT_SECTION", *map(_line, distance_matrix(problem).tolist())]
    for name, rows in [*((name, rows.tolist()) for name, rows in _node_sections(problem)), *sections.items()]:
        lines += [f"{name}_SECTION", *(_line([number, *row]) for number, row in enumerate(rows, 1))]
    return "\n".join([*lines, "DEPOT_SECTION", *map(str, range(1, problem.depots + 1)), "-1", "EOF", ""])


def _refused(problem: Problem) -> Iterator[str]:
    yield from (rule for rule in rules_of(problem) if rule not in HELD)
    duties = problem.duties
    for name, present in {
        "travel times that differ from its distances": problem.timed
        and (problem.durations is not None or problem.speed != 1),
        "open routes beside closed ones": len({duty.end is None for duty in duties}) > 1,
        "a route that ends at another depot": any(duty.end not in (None, duty.start) for duty in duties),
        "a reload time": any(vehicle.reload_time and vehicle.trips != 1 for vehicle in problem.fleet),
        "missing roads": problem.missing_roads is not None,
        "a prize of 0": problem.prizes is not None and not problem.prizes.all(),
    }.items():
        if present:
            yield name


def _line(numbers: Iterable[float]) -> str:
    return " ".join(shortest(min(number, MAX_MAGNITUDE)) for number in numbers)


def _header(
    problem: Problem, explicit: bool, keys: dict[str, str], listed: bool
) -> Iterator[tuple[str, object]]:
    first = problem.fleet[0]
    yield "NAME", " ".join(problem.name.split())
    if problem.fleet_can_grow:
        yield "COMMENT", f"No of trucks: {first.count}"
    yield "TYPE", _type(problem)
    yield "DIMENSION", len(problem.ids)
    if listed or len(problem.fleet) > 1 or (first.count and not problem.fleet_can_grow):
        yield "VEHICLES", sum(problem.counts)
    yield from keys.items()
    if problem.max_length is not None:
        yield "DISTANCE", shortest(problem.max_length)
    if _one_service_time(problem) and problem.service_times.any():
        yield "SERVICE_TIME", shortest(problem.service_times[-1])
    yield "EDGE_WEIGHT_TYPE", "EXPLICIT" if explicit else FUNCTIONS[problem.metric]
    if explicit:
        yield "EDGE_WEIGHT_FORMAT", "FULL_MATRIX"


def _type(problem: Problem) -> str:
    rules = rules_of(problem)
    before = "MD" * (problem.depots > 1) + "O" * ("open routes" in rules)
    after = "B" if "backhauls" in rules else "SPD" * ("deliveries with pickups" in rules)
    after += "TW" * (problem.windows is not None)
    if before or after:
        return f"{before}VRP{after}"
    return "HFVRP" if len(problem.fleet) > 1 else "CVRP"


def _node_sections(problem: Problem) -> Iterator[tuple[str, np.ndarray]]:
    if problem.coordinates is not None:
        yield "NODE_COORD", problem.coordinates
    yield "DEMAND", (problem.delivered if problem.mode == "delivery" else problem.collected).T
    if "deliveries with pickups" in rules_of(problem):
        yield "BACKHAUL", problem.collected.T
    if not _one_service_time(problem):
        yield "SERVICE_TIME", problem.service_times[:, None]
    if problem.windows is not None:
        yield "TIME_WINDOW", problem.windows
    if problem.releases is not None:
        yield "RELEASE_TIME", problem.releases[:, None]
    if problem.optional.any():
        yield "PRIZE", np.where(problem.optional, problem.prizes, 0)[:, None]


def _one_service_time(problem: Problem) -> bool:
    return len(np.unique(problem.service_times[problem.depots :])) <= 1


def _vehicle_keywords(problem: Problem) -> tuple[dict[str, str], dict[str, NumberRows]]:
    """The keys that hold for every vehicle, and the sections with a row for each."""
    keys: dict[str, str] = {}
    sections: dict[str, NumberRows] = {}
    for key, rows in _rows_by_type(problem):
        if key in VEHICLE_FIELDS and len(rows[0]) == 1 and all(row == rows[0] for row in rows):
            keys[key] = _line(rows[0])
        else:
            by_name = {vehicle.name: row for vehicle, row in zip(problem.fleet, rows, strict=True)}
            sections[key] = [by_name[name] for name in roster(problem)]
    return keys, sections


def _rows_by_type(problem: Problem) -> Iterator[tuple[str, NumberRows]]:
    """Each keyword that the fleet needs, with its numbers for each type."""
    yield "CAPACITY", problem.capacities.T.tolist()
    for key, field in VEHICLE_FIELDS.items():
        values = [getattr(vehicle, field) for vehicle in problem.fleet]
        if field != "capacity" and set(values) != {getattr(PLAIN, field)}:
            yield key, [[MAX_MAGNITUDE if value is None else value] for value in values]
    if problem.depots > 1:
        yield "VEHICLES_DEPOT", [[duty.start + 1] for duty in problem.duties]
    if any(duty.reloads for duty in problem.duties):
        yield "VEHICLES_RELOAD_DEPOT", [[depot + 1 for depot in duty.reloads] for duty in problem.duties]
        yield "VEHICLES_MAX_RELOADS", [[duty.trips - 1] for duty in problem.duties]
    if not problem.may_serve.all():
        customers = problem.nodes[problem.depots :]
        allowed = problem.may_serve[:, customers]
        yield "VEHICLES_ALLOWED_CLIENTS", [(customers[row] + 1).tolist() for row in allowed]
