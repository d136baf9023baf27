"""The JSON object that describes a result, and the plan inside one."""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from emvrp.errors import InputError
from emvrp.limits import MAX_MAGNITUDE
from emvrp.messages import Phrase, RouteNumber, RowNumber
from emvrp.model import Leg, Plan, Problem, Result, Route, StopId, Vehicle, Verdict
from emvrp.model.plan import Briefing
from emvrp.model.result import briefing_of
from emvrp.model.units import energy_unit, tonne_km
from emvrp.text.files import located
from emvrp.version import __version__

FORMAT_VERSION = 1
_TIMES = ("arrival", "waiting", "departure")


def to_dict(result: Result | Verdict) -> dict[str, Any]:
    """The result as plain values that strict JSON can hold."""
    problem = result.problem
    body = _outcome(result) if isinstance(result, Result) else _verdict(result)
    return _plain(
        {
            "format_version": FORMAT_VERSION,
            "status": body.pop("status"),
            **_totals(result),
            **body,
            "milp": result.milp and result.milp._asdict(),
            "objective": problem.objective,
            "unit": energy_unit(problem),
            "routes": _routes(result),
            "stop_names": briefing_of(result).names,
            "shortfall": result.shortfall,
            "unserved": [each._asdict() for each in result.unserved],
            "name": problem.name,
            "file": problem.source.path,
            "options": problem.source.options,
            "assumptions": [assumption._asdict() for assumption in problem.source.assumptions],
            "notices": list(dict.fromkeys([*problem.source.notices, *result.notices])),
            "messages": [message.to_dict() for message in result.messages],
            "version": __version__,
        }
    )


def _totals(result: Result | Verdict) -> dict[str, Any]:
    return {
        "energy": result.energy,
        "distance": result.distance,
        "fuel": result.fuel,
        "co2e": result.co2e,
        "tonne_km": tonne_km(result),
    }


def _outcome(result: Result) -> dict[str, Any]:
    return {
        "status": result.status,
        "lower_bound": result.lower_bound,
        "gap_percent": result.gap_percent,
        "bound_source": result.bound_source,
        "seconds": result.seconds,
        "method": result.method,
        "stages": [stage._asdict() for stage in result.stages],
        "plan_source": result.plan_source,
        "warm_bound": result.warm_bound,
        "reason": result.reason,
        "interrupted": result.interrupted,
        "seed": result.settings.get("seed"),
        "settings": result.settings,
        "comparisons": {label: _comparison(result, other) for label, other in result.comparisons.items()},
    } | ({} if result.changes is None else {"changes": [change._asdict() for change in result.changes]})


def _verdict(verdict: Verdict) -> dict[str, Any]:
    return {
        "status": verdict.status,
        "lower_bound": None,
        "gap_percent": None,
        "seconds": None,
        **_validity(verdict),
        "milp_energy": verdict.milp_energy,
    }


def _validity(verdict: Verdict) -> dict[str, Any]:
    return {"valid": verdict.valid, "faults": [fault._asdict() for fault in verdict.faults]}


def _comparison(result: Result, other: Verdict) -> dict[str, Any]:
    """`difference` is the result's figure less the other plan's: a saving is negative."""
    ours, theirs = _totals(result), _totals(other)
    difference: dict[str, Any] = {
        key: None if ours[key] is None or theirs[key] is None else ours[key] - theirs[key]
        for key in ours
        if key != "fuel"
    }
    units = sorted(result.fuel | other.fuel) if result.energy is not None else []
    difference["fuel"] = {unit: result.fuel.get(unit, 0) - other.fuel.get(unit, 0) for unit in units}
    return {**theirs, "difference": difference, **_validity(other), "routes": _routes(other)}


def _routes(result: Result | Verdict) -> list[dict[str, Any]]:
    vehicles = {vehicle.name: vehicle for vehicle in result.problem.fleet}
    return [_route(route, vehicles[route.vehicle]) for route in result.routes]


def _route(route: Route, vehicle: Vehicle) -> dict[str, Any]:
    names = ["stops", "energy", "distance", "load", "vehicle", "fuel", "fuel_unit", "co2e"]
    names += ["trips", "start_depot", "end_depot", "ferry"]
    if route.climb is not None:
        names += ["climb", "hill_fuel", "peak_use", "lost_charge"]
    fields = {name: getattr(route, name) for name in names}
    fields |= {"vehicle_type": vehicle.kind, "driver": vehicle.driver}
    fields["loads"] = {name: max(leg.loads[name] for leg in route.legs) for name in route.legs[0].loads}
    customers = set(route.stops)
    visits = [leg for leg in route.legs if leg.stop in customers]
    reloads = [leg for leg in route.legs[: len(route.itinerary)] if leg.stop not in customers]
    fields["reloads"] = [{"depot": leg.stop, **_times(leg)} for leg in reloads]
    if route.start is not None:
        fields |= {"start": route.start, "end": route.end}
        fields |= {name: [getattr(leg, name) for leg in visits] for name in _TIMES}
    return fields


def _times(leg: Leg) -> dict[str, float]:
    return {} if leg.arrival is None else {name: getattr(leg, name) for name in _TIMES}


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def parse(text: str, problem: Problem) -> Plan:
    """Only the routes' stops are needed, so a plan can be written by hand."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        place = Phrase("line {}, column {}", RowNumber(error.lineno), error.colno)
        raise InputError("invalid-json", "not valid JSON ({})", error.msg).at(place) from None
    except (RecursionError, ValueError):
        raise InputError(
            "invalid-json", "the JSON is nested too deeply, or holds a number that is too long"
        ) from None
    if not isinstance(document, dict):
        document = {"routes": document}
    version = document.get("format_version", FORMAT_VERSION)
    if version not in (FORMAT_VERSION, str(FORMAT_VERSION)):
        raise InputError(
            "newer-format",
            "format_version is {!q}, but emvrp {} reads version {}: a newer result needs a newer emvrp",
            version,
            __version__,
            FORMAT_VERSION,
        )
    if not isinstance(document.get("routes"), list):
        raise InputError("no-routes", 'a plan needs "routes": a list such as [{{"stops": [3, 1, 2]}}]')
    routes = [route if isinstance(route, dict) else {"stops": route} for route in document["routes"]]
    vehicles = [str(route.get("vehicle") or "") for route in routes]
    reloads = {
        v.name: duty.reloads or (duty.start,) for v, duty in zip(problem.fleet, problem.duties, strict=True)
    }
    itineraries = []
    for number, (route, name) in enumerate(zip(routes, vehicles, strict=True), 1):
        with located(Phrase("route {}", RouteNumber(number))):
            depot = reloads.get(name, reloads[problem.fleet[0].name])[0]
            itineraries.append(_itinerary(route, problem.ids[depot]))
    return Plan(
        itineraries,
        vehicles=vehicles if any(vehicles) else None,
        energy=_total(document, "energy"),
        distance=_total(document, "distance"),
        briefing=_briefing(document.get("stop_names"), routes),
    )


def _briefing(names: object, routes: list[dict[str, Any]]) -> Briefing:
    """What cannot be read is passed over. Times go by the trips, which an edit of `stops` leaves as they were."""

    def is_time(value: object) -> bool:
        return isinstance(value, int | float) and 0 <= value <= MAX_MAGNITUDE

    arrivals = {}
    for route in routes:
        with suppress(TypeError, ValueError):
            stops = [stop for trip in route.get("trips") or [route.get("stops", ())] for stop in trip]
            times = dict(zip(map(str, stops), route.get("arrival") or (), strict=True))
            arrivals.update({stop: time for stop, time in times.items() if is_time(time)})
    return Briefing(
        names={stop: str(name) for stop, name in names.items() if name} if isinstance(names, dict) else {},
        arrivals=arrivals,
        starts={index: route["start"] for index, route in enumerate(routes) if is_time(route.get("start"))},
    )


def _itinerary(route: dict[str, Any], usual_depot: StopId) -> list[StopId]:
    """`stops` outranks a single trip, so that editing it alone is enough."""
    trips, reloads = route.get("trips") or [], route.get("reloads") or []
    if not isinstance(trips, list) or not isinstance(reloads, list):
        raise InputError("wrong-type", '"trips" and "reloads" must be lists')
    if len(trips) < 2 and ("stops" in route or not trips):
        return _ids(route.get("stops"), '"stops"')
    first, *later = trips = [_ids(trip, 'each of "trips"') for trip in trips]
    listed = [str(stop) for trip in trips for stop in trip]
    if "stops" in route and list(map(str, _ids(route["stops"], '"stops"'))) != listed:
        raise InputError("conflicting-stops", '"stops" and "trips" differ: make them agree, or remove one')
    depots = _ids([each.get("depot") if isinstance(each, dict) else each for each in reloads], '"reloads"')
    depots += [usual_depot] * len(later)
    return first + [stop for depot, trip in zip(depots, later, strict=False) for stop in (depot, *trip)]


def _ids(stops: object, what: str) -> list[StopId]:
    if not isinstance(stops, list):
        raise InputError("wrong-type", "{} must be a list of ids", what)
    stops = [int(stop) if isinstance(stop, float) and stop.is_integer() else stop for stop in stops]
    for stop in stops:
        if type(stop) not in (int, str):
            raise InputError("wrong-type", "{!q} is not a stop's id", stop)
    return stops


def _total(document: dict[str, Any], key: str) -> float | None:
    value = document.get(key)
    if value is not None and not (type(value) in (int, float) and abs(value) < 1e300):
        raise InputError("not-a-number", '"{}" must be a number, not {!q}', key, value)
    return value
