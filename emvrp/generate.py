"""Random problems. The same recipe always gives the same problem."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState  # its streams, unlike a Generator's, are frozen across NumPy's releases

from emvrp.errors import InputError
from emvrp.limits import MAX_CUSTOMERS, MAX_MATRIX_CUSTOMERS
from emvrp.messages import Option
from emvrp.model import Problem, Vehicle
from emvrp.model.metrics import euclidean
from emvrp.model.validate import require_number, require_whole

DEPOT_NAME = "Main store"

_SIDE = 100  # of the square that holds the points, with the depot at its centre
_HEAVIEST = 30
_KG_PER_UNIT = 15
_CENTRE = (-1.55, 52.45)  # longitude and latitude
_DEGREES_PER_UNIT = (0.008, 0.005)  # about 55 km across
_DAY = 600


@dataclass(frozen=True, kw_only=True)
class Recipe:
    customers: int
    layout: str = "uniform"
    seed: int = 0
    demands: str = "whole"
    coincident: bool = False
    windows: bool = False
    service_time: float | None = None
    capacity: float | None = None
    vehicles: int | None = None
    asymmetric: bool = False
    max_length: float | None = None

    def __post_init__(self) -> None:
        most = MAX_MATRIX_CUSTOMERS if self.asymmetric else MAX_CUSTOMERS
        require_whole(Option("customers"), self.customers, at_least=1, at_most=most)
        require_whole(Option("seed"), self.seed, at_least=0, at_most=2**32 - 1)
        if self.capacity is not None:
            require_number(Option("capacity"), self.capacity, positive=True)
        if self.service_time is not None:
            require_number(Option("service_time"), self.service_time, at_most=_DAY / 2)


def instance(recipe: Recipe) -> Problem:
    """A benchmark problem. Without a number of vehicles, its fleet is unlimited and left to the reader."""
    random = RandomState(recipe.seed)
    points, capacity = _points(recipe, random), recipe.capacity or 100
    demands = np.minimum(_demands(recipe, random), capacity)
    distances = None
    if recipe.asymmetric:
        detours = random.uniform(1, 1.5, (len(points), len(points)))
        distances = (euclidean(points[:, None], points) * detours).round(1)
    service = recipe.service_time or 0.0
    windows = None
    if recipe.windows:
        windows = _windows(random, 1.5 * euclidean(points[0], points), service)
    return Problem(
        name=f"{recipe.layout}-{recipe.customers}-seed{recipe.seed}",
        demands=demands,
        coordinates=None if recipe.asymmetric else points,
        distances=distances,
        fleet=[Vehicle(capacity=capacity, count=recipe.vehicles)],
        max_length=recipe.max_length,
        service_times=[0.0] + [service] * recipe.customers,
        windows=windows,
    )


def stops_table(recipe: Recipe) -> list[list[str | int | float | None]]:
    """A planner's table of stops in kilograms, with its headings first and the depot next."""
    for name in ("capacity", "vehicles", "asymmetric", "max_length"):
        if getattr(recipe, name) not in (None, False):
            raise InputError(
                "format-cannot-hold", "a table of stops has no place for {}: write a .vrp file", Option(name)
            )
    random = RandomState(recipe.seed)
    points = _points(recipe, random)
    longitudes, latitudes = (_CENTRE + (points - _SIDE / 2) * _DEGREES_PER_UNIT).round(5).T.tolist()
    digits = len(str(recipe.customers))
    columns: dict[str, list] = {
        "Name": [DEPOT_NAME, *(f"Shop {number:0{digits}}" for number in range(1, len(points)))],
        "Type": ["depot"] + ["stop"] * recipe.customers,
        "Latitude": latitudes,
        "Longitude": longitudes,
        "Demand (kg)": (_KG_PER_UNIT * _demands(recipe, random)).round(2).tolist(),
    }
    if recipe.windows:
        # A unit of the square is about 550 m, which takes under a minute at 40 km/h.
        windows = 8 * 60 + _windows(random, euclidean(points[0], points), recipe.service_time or 0.0)
        for heading, minutes in zip(("Earliest", "Latest"), windows.T.astype(int), strict=True):
            columns[heading] = [f"{time // 60:02}:{time % 60:02}" for time in minutes]
    if recipe.service_time:
        columns["Service (min)"] = [0] + [recipe.service_time] * recipe.customers
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _points(recipe: Recipe, random: RandomState) -> np.ndarray:
    size = recipe.customers
    if recipe.layout == "clustered":
        clusters = max(2, round(math.sqrt(size) / 1.3))
        centres = random.uniform(0.1 * _SIDE, 0.9 * _SIDE, (clusters, 2))
        spread = 0.15 * _SIDE / math.sqrt(clusters)
        points = centres[np.arange(size) % clusters] + random.normal(0, spread, (size, 2))
    else:
        points = random.uniform(0, _SIDE, (size, 2))
    points = np.vstack([[_SIDE / 2, _SIDE / 2], points.round(2)])
    if recipe.coincident:
        # Every fourth customer shares a place with the node before it, so the first is at the depot.
        points[1::4] = points[:-1:4]
    return points


def _demands(recipe: Recipe, random: RandomState) -> np.ndarray:
    demands = random.uniform(1, _HEAVIEST, recipe.customers + 1).round(
        2 if recipe.demands == "fractional" else 0
    )
    demands[:: 3 if recipe.demands == "some-zero" else len(demands)] = 0
    return demands


def _windows(random: RandomState, reach: np.ndarray, service: float) -> np.ndarray:
    """Two hours wide, on the half hour, and each within reach of a vehicle that serves it alone."""
    visits = random.uniform(reach, _DAY - reach - service)
    opening = np.maximum(30 * (visits // 30) - 60, 0)
    windows = np.column_stack([opening, np.minimum(opening + 120, _DAY)])
    windows[0] = 0, _DAY
    return windows
