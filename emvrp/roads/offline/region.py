"""The part of a map that a day needs."""

import math
from typing import NamedTuple, Self

import numpy as np

KM_PER_DEGREE = 111.2
GRID_DEGREES = 0.25  # a region's edges lie on this grid, so that most days of one depot share a region


class Region(NamedTuple):
    """In degrees."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, points: np.ndarray) -> Self:
        return cls(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())

    def widened(self, kilometres: float) -> "Region":
        up = kilometres / KM_PER_DEGREE
        across = up / max(0.05, math.cos(math.radians(max(abs(self.south), abs(self.north)))))
        return Region(self.west - across, self.south - up, self.east + across, self.north + up)

    def on_grid(self) -> "Region":
        low = (math.floor(edge / GRID_DEGREES) * GRID_DEGREES for edge in self[:2])
        high = (math.ceil(edge / GRID_DEGREES) * GRID_DEGREES for edge in self[2:])
        return Region(*low, *high)

    @property
    def area(self) -> float:
        return (self.east - self.west) * (self.north - self.south)

    @property
    def corners(self) -> np.ndarray:
        return np.reshape(self, (2, 2))

    def holds(self, points: np.ndarray) -> np.ndarray:
        return ((points >= self[:2]) & (points <= self[2:])).all(axis=1)

    def meets(self, x1: float, y1: float, x2: float, y2: float) -> bool:
        """Whether it overlaps the box between two points."""
        west, south, east, north = self
        apart = (x1 < west > x2) or (x1 > east < x2) or (y1 < south > y2) or (y1 > north < y2)
        return not apart


EARTH = Region(-180.0, -90.0, 180.0, 90.0)
