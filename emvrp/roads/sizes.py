"""What decides the roads that a vehicle may use."""

from typing import NamedTuple

LIGHT_KG = 3500  # anything heavier is a truck


class VehicleSize(NamedTuple):
    """In kg when full, and in metres."""

    weight: float
    height: float
    width: float

    def __str__(self) -> str:
        return f"{self.weight / 1000:.10g} t × {self.height:.10g} m high × {self.width:.10g} m wide"

    @property
    def is_truck(self) -> bool:
        return self.weight > LIGHT_KG
