"""Typical diesel vehicles, for a planner who does not know the fleet's own figures.

Weights: table 2 of the documentation of carculator_truck (Paul Scherrer Institute), after Hill et al. 2015.
Rates: the UK government's (DESNZ) conversion factors 2025 for goods vehicles, 0% and 100% laden, divided by its
factor for diesel. It gives vans only an average, which stands here for half a load, and a van's tonne of load is
taken to cost what a 7.5 t truck's does.
"""

from typing import Any, NamedTuple

from emvrp.errors import InputError


class Typical(NamedTuple):
    capacity: float
    tare: float
    empty_rate: float
    full_rate: float


CLASSES = {
    "van": Typical(1648, 1852, 10.1, 11.6),
    "truck-7.5t": Typical(3532, 3968, 17.9, 21.0),
    "truck-12t": Typical(5651, 6349, 21.4, 27.5),
    "truck-18t": Typical(8477, 9524, 30.1, 43.1),
    "truck-40t": Typical(25000, 15000, 25.2, 41.6),
}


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
    return {field: value for field, value in figures._asdict().items() if field not in own}
