"""The plan as GeoJSON (RFC 7946): a line for each route, and a point for each depot and stop."""

import json
import math
import warnings
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from emvrp.model import Problem, Result, Route, Verdict
from emvrp.model.units import energy_unit
from emvrp.report import facts, sheet
from emvrp.report.attention import changes
from emvrp.report.names import vehicle_of
from emvrp.report.roads import OSM_CREDIT, on_earth, trip_lines, wrapped
from emvrp.report.visits import times, visits, walk, window

Feature = dict[str, Any]
_TOTALS = (
    "stops",
    "trips",
    "start_depot",
    "end_depot",
    "load",
    "distance",
    "energy",
    "fuel",
    "fuel_unit",
    "co2e",
)


def dumps(result: Result | Verdict) -> str:
    problem, lines, changed = result.problem, trip_lines(result), changes(result)
    if not on_earth(problem):
        warnings.warn("the GeoJSON holds the file's x and y, not longitude and latitude", stacklevel=1)
    features = [_point(problem, node, "depot", {}, changed) for node in range(problem.depots)]
    for number, (route, trips) in enumerate(zip(result.routes, lines.routes, strict=True), 1):
        features += [_route(problem, number, route, trips), *_stops(problem, number, route, changed)]
    for stop, reason in result.unserved:
        node = problem.node_of[str(stop)]
        properties = {"reason": reason, **_amounts(problem, node), **window(problem, node)}
        features.append(_point(problem, node, "unserved", properties, changed))
    credit = {"attribution": OSM_CREDIT} if lines.on_roads else {}
    return json.dumps({"type": "FeatureCollection", **credit, "features": features}, allow_nan=False) + "\n"


def _route(problem: Problem, number: int, route: Route, trips: list[np.ndarray]) -> Feature:
    weight, length = facts.units(problem)
    properties = {
        "kind": "route",
        "vehicle": number,
        "vehicle_type": route.vehicle,
        "driver": vehicle_of(problem, route).driver,
        **{name: getattr(route, name) for name in _TOTALS},
        "load_unit": weight or None,
        "distance_unit": length or None,
        "energy_unit": energy_unit(problem),
        "co2e_unit": "kg",
    }
    if route.climb is not None:
        properties |= {"climb": route.climb, "climb_unit": "m", "hill_fuel": route.hill_fuel}
    line = np.vstack([trips[0], *(trip[1:] for trip in trips[1:])])
    if len(line) < 2:  # the roads put all its stops on one spot, but a line needs two positions
        line = problem.coordinates[walk(problem, route)]
    parts = _cut_at_antimeridian(wrapped(line).tolist()) if on_earth(problem) else [line.tolist()]
    if len(parts) > 1:
        return _feature("MultiLineString", parts, properties)
    return _feature("LineString", parts[0], properties)


def _cut_at_antimeridian(line: list[list[float]]) -> list[list[list[float]]]:
    """Cut the line at the antimeridian, or a map would draw it the long way round the world."""
    parts = [line[:1]]
    for (x, y), (next_x, next_y) in pairwise(line):
        if abs(next_x - x) > 180:
            edge = math.copysign(180, x)
            share = (edge - x) / ((next_x + 2 * edge - x) or 1)
            crossing = round(y + share * (next_y - y), 6)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_x, next_y])
    return parts


def _stops(problem: Problem, number: int, route: Route, changed: Mapping[str, str]) -> Iterator[Feature]:
    for visit in visits(problem, route):
        if visit.kind == "stop":
            properties: sheet.SheetRecord = {"vehicle": number, "order": visit.order, "trip": visit.trip}
            properties |= _amounts(problem, visit.node) | sheet.on_board(problem, visit)
            properties |= times(problem, visit)
            if problem.timed:
                properties["waiting_unit"] = "min" if problem.source.planner_units else None
            yield _point(problem, visit.node, "stop", properties, changed)


def _amounts(problem: Problem, node: int) -> sheet.SheetRecord:
    return sheet.amounts(problem, node) | {"load_unit": facts.units(problem)[0] or None}


def _point(
    problem: Problem, node: int, kind: str, own: sheet.SheetRecord, changed: Mapping[str, str]
) -> Feature:
    stop, place = problem.ids[node], problem.coordinates[node]
    properties: sheet.SheetRecord = {"kind": kind, "stop": stop, **sheet.as_written(problem, own)}
    if changed:
        properties["change"] = changed.get(str(stop))
    position = wrapped(place) if on_earth(problem) else place
    feature = _feature("Point", position.tolist(), sheet.with_own_columns(problem, node, properties))
    return feature | {"geometry": None} if node in problem.source.unlocated else feature


def _feature(shape: str, coordinates: list[Any], properties: Mapping[str, Any]) -> Feature:
    return {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates},
        "properties": properties,
    }
