"""What decides the roads that a vehicle may use."""

from typing import NamedTuple

LIGHT_KG = 3500  # anything heavier is a truck


class VehicleSize(NamedTuple):
    """In kg when full, and in metres."""

    weight: float
    height: float
    width: float

    @property
    def is_truck(self) -> bool:
        return self.weight > LIGHT_KG
