"""Typical diesel vehicles, for a planner who does not know the fleet's own figures.

Weights: table 2 of the documentation of carculator_truck (Paul Scherrer Institute), after Hill et al. 2015.
Rates: the UK government's (DESNZ) conversion factors 2025 for goods vehicles, 0% and 100% laden, divided by its
factor for diesel. It gives vans only an average, which stands here for half a load, and a van's tonne of load is
taken to cost what a 7.5 t truck's does.
Heights and widths: round figures for a box body, up to the EU's limits of 4 m and 2.55 m.
"""

from typing import Any, NamedTuple

from emvrp.errors import InputError
from emvrp.model import Vehicle
from emvrp.roads.sizes import VehicleSize


class Typical(NamedTuple):
    capacity: float
    tare: float
    empty_rate: float
    full_rate: float
    gross_weight: float
    height: float
    width: float


CLASSES = {
    "van": Typical(1648, 1852, 10.1, 11.6, 3500, 2.6, 2.05),
    "truck-7.5t": Typical(3532, 3968, 17.9, 21.0, 7500, 3.4, 2.5),
    "truck-12t": Typical(5651, 6349, 21.4, 27.5, 12000, 3.6, 2.55),
    "truck-18t": Typical(8477, 9524, 30.1, 43.1, 18000, 3.8, 2.55),
    "truck-40t": Typical(25000, 15000, 25.2, 41.6, 40000, 4.0, 2.55),
}
CAR = VehicleSize(2000, 2.0, 1.9)  # that of OSRM's own profile
GREATEST_METRES, LIGHTEST_KG = 6, 100


def typical_figures(name: str, known: dict[str, Any]) -> dict[str, float]:
    """What the class adds to the `known` figures. Under another capacity, each kilogram costs the same fuel."""
    typical = CLASSES[name]
    if known.get("fuel", "diesel") != "diesel" and "empty_rate" not in known:
        raise InputError(
            "no-rates",
            "the rates of the class {} are for diesel: give the {} vehicle's own",
            name,
            known["fuel"],
        )
    share = known.get("capacity", typical.capacity) / typical.capacity
    figures = typical._replace(
        full_rate=typical.empty_rate + share * (typical.full_rate - typical.empty_rate)
    )
    own = known.keys() | (
        {"empty_rate", "full_rate"} if known.keys() & {"empty_rate", "full_rate"} else set()
    )
    if known.get("tare") is not None:
        own.add("gross_weight")
    return {field: value for field, value in figures._asdict().items() if field not in own}


def size_of(vehicle: Vehicle) -> VehicleSize:
    """A height or a width that is not stated is that of the lightest class that is as heavy."""
    weight = vehicle.gross_weight or round(vehicle.tare + vehicle.capacity, -1)
    sizes = [CAR, *(VehicleSize(each.gross_weight, each.height, each.width) for each in CLASSES.values())]
    typical = next((size for size in sizes if size.weight >= weight), sizes[-1])
    return VehicleSize(weight, vehicle.height or typical.height, vehicle.width or typical.width)


def require_possible_size(vehicle: Vehicle) -> None:
    """A figure in the wrong unit would close or open roads without a word."""
    for name, metres in (("height", vehicle.height), ("width", vehicle.width)):
        if metres is not None and metres > GREATEST_METRES:
            raise InputError(
                "wrong-unit",
                "a {} of {:g} m is no road vehicle's: give metres, or in a table name the unit, as in (cm) or (ft)",
                name,
                metres,
            )
    if vehicle.gross_weight is not None and vehicle.gross_weight < LIGHTEST_KG:
        raise InputError(
            "wrong-unit",
            "a gross weight of {:g} kg is no road vehicle's: give kg, or in a table name the unit, as in (t)",
            vehicle.gross_weight,
        )
