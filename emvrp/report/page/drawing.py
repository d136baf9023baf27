"""The page's map, profiles and timeline, as SVG coordinates."""

import math
from typing import NamedTuple

import numpy as np

from emvrp.model import Result, Route, Verdict
from emvrp.model.layout import planar_points
from emvrp.report.page.background import BackgroundDrawing, draw_background
from emvrp.report.profiles import height_profile, load_profile
from emvrp.report.roads import on_earth, trip_lines
from emvrp.report.visits import clock, trip_walks

_SIZE = 1000  # of the map's longer side
_MERCATOR_LIMIT = 85.05
_MOST_TICKS = 12
_MOST_HEIGHTS = 600  # points in a profile
_FLATTEST = 50  # metres that a profile spans at least, so that a plain looks like one


class Map(NamedTuple):
    """`lines` holds each route's trips. `world` is where the square of Web Mercator tiles lies: x, y and its side."""

    points: list[list[float]]
    lines: list[list[str]]
    width: float
    height: float
    world: list[float]
    on_roads: bool
    background: BackgroundDrawing | None


class Ground(NamedTuple):
    outline: str
    lowest: float
    highest: float


class Axis(NamedTuple):
    """The timeline's hours, with each tick's time and its label."""

    begin: float
    end: float
    ticks: list[tuple[float, str]]

    def at(self, time: float) -> float:
        """Where a time lies on the axis, in percent of its width."""
        return round(100 * (time - self.begin) / (self.end - self.begin), 2)


def draw_map(result: Result | Verdict, *, follow_roads: bool = True) -> Map:
    problem = result.problem
    home = problem.coordinates[0, 0] if on_earth(problem) else None
    points = planar_points(problem) * [1, -1] if home is None else _mercator(problem.coordinates, home)
    if home is not None and follow_roads:
        routes, on_roads = trip_lines(result)
        lines = [[_mercator(trip, home) for trip in trips] for trips in routes]
    else:
        lines = [[points[nodes] for nodes in trip_walks(problem, route)] for route in result.routes]
        on_roads = False
    everything = np.vstack([points, *(trip for trips in lines for trip in trips)])
    corner, extent = everything.min(axis=0), np.ptp(everything, axis=0)
    scale = _SIZE / (extent.max() or 1e-5)
    width, height = (extent * scale).round(2).tolist()
    return Map(
        points=((points - corner) * scale).round(2).tolist(),
        lines=[[_polyline((trip - corner) * scale) for trip in trips] for trips in lines],
        width=width,
        height=height,
        world=[*(-corner * scale).tolist(), float(scale)],
        on_roads=on_roads,
        background=draw_background(result, lambda points: (_mercator(points, home) - corner) * scale)
        if home is not None and follow_roads
        else None,
    )


def draw_load(route: Route, capacity: float) -> str:
    """The outline of load against distance, in a box of 100 by 100 whose top is the capacity."""
    return _boxed(load_profile(route), route, 0, max(capacity, route.load))


def draw_ground(route: Route) -> Ground | None:
    """The outline of height against distance, if the route has one."""
    if route.climb is None:
        return None
    points = height_profile(route)
    lowest, highest = float(points[:, 1].min()), float(points[:, 1].max())
    span = max(highest - lowest, _FLATTEST)
    floor = lowest - span / 10
    shown = points[:: math.ceil(len(points) / _MOST_HEIGHTS)]
    outline = np.vstack([(0, floor), shown, points[-1], (route.distance, floor)])
    return Ground(_boxed(outline, route, floor, lowest + span), lowest, highest)


def draw_axis(result: Result | Verdict) -> Axis | None:
    """The axis from a round time before the first start to one after the last end. None without a clock."""
    times = [time for route in result.routes for time in (route.start, route.end) if time is not None]
    if not times:
        return None
    problem, first, last = result.problem, min(times), max(times)
    least = (last - first) / _MOST_TICKS or 1
    unit = 60 if problem.source.planner_units else 1
    power = unit * 10.0 ** math.floor(math.log10(least / unit))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    step = max(step, 15) if problem.source.planner_units else step
    numbers = range(math.floor(first / step), math.floor(last / step) + 2)
    # A tick has no room for its day.
    ticks = [(number * step, clock(problem, number * step).split()[0]) for number in numbers]
    return Axis(ticks[0][0], ticks[-1][0], ticks)


def _boxed(points: np.ndarray, route: Route, bottom: float, top: float) -> str:
    along, up = points.T
    return _polyline(100 * np.column_stack([along / (route.distance or 1), (top - up) / (top - bottom)]))


def _mercator(coordinates: np.ndarray, home: float) -> np.ndarray:
    """Project into the unit square, without a break where the routes cross the date line."""
    longitude = home + (coordinates[:, 0] - home + 180) % 360 - 180
    latitude = np.radians(coordinates[:, 1].clip(-_MERCATOR_LIMIT, _MERCATOR_LIMIT))
    return np.column_stack([longitude / 360 + 0.5, 0.5 - np.arcsinh(np.tan(latitude)) / (2 * np.pi)])


def _polyline(points: np.ndarray) -> str:
    return " ".join(f"{x:g},{y:g}" for x, y in points.round(2).tolist())
