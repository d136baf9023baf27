"""The line that each trip follows on a map."""

import warnings
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from emvrp.errors import InputError
from emvrp.model import Problem, Result, Verdict
from emvrp.report.names import vehicle_of
from emvrp.report.visits import trip_walks

OSM_CREDIT = "© OpenStreetMap contributors"
OSM_LICENCE = "https://www.openstreetmap.org/copyright"


class TripLines(NamedTuple):
    """The coordinates of each trip, by route."""

    routes: list[list[np.ndarray]]
    on_roads: bool


def on_earth(problem: Problem) -> bool:
    """Whether the coordinates are longitude and latitude."""
    return problem.coordinates is not None and (problem.source.geographic or problem.metric == "great-circle")


def trip_lines(result: Result | Verdict) -> TripLines:
    """Each trip's line: along the roads if the problem has a map, or a server that answers, else from stop to stop."""
    problem = result.problem
    walks = tuple(tuple(map(tuple, trip_walks(problem, route))) for route in result.routes)
    return _lines(problem, tuple(vehicle_of(problem, route).roads for route in result.routes), walks)


@lru_cache(maxsize=1)  # all the maps of one plan ask the server once
def _lines(
    problem: Problem, networks: tuple[str | None, ...], walks: tuple[tuple[tuple[int, ...], ...], ...]
) -> TripLines:
    straight = [[problem.coordinates[list(nodes)] for nodes in trips] for trips in walks]
    if not (routers := problem.source.routers):
        return TripLines(straight, on_roads=False)
    from emvrp.roads.osrm import route_geometry

    try:
        roads = [
            [route_geometry(routers.get(network, routers[None]), points) for points in trips]
            for network, trips in zip(networks, straight, strict=True)
        ]
    except InputError as error:
        warnings.warn(f"the routes are drawn as straight lines: {error}", stacklevel=1)
        return TripLines(straight, on_roads=False)
    return TripLines(roads, on_roads=True)


def wrapped(points: np.ndarray) -> np.ndarray:
    """Longitudes from −180 to 180, and six decimals, which is about 10 cm."""
    longitude, latitude = points.T
    inside = np.where(abs(longitude) <= 180, longitude, (longitude + 180) % 360 - 180)
    return np.stack([inside, latitude], axis=-1).round(6)
