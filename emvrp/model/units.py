"""The units in which a result is told."""

import math

from emvrp.model.fleet import FUELS
from emvrp.model.problem import Problem
from emvrp.model.result import Measured


def energy_unit(problem: Problem) -> str:
    """The unit of the problem's objective, and so of every `energy` and bound."""
    planner = problem.source.planner_units
    return {
        "energy": "kg·km" if planner else "weight × distance",
        "distance": "km" if planner else "distance",
        "fuel": FUELS[problem.fleet[0].fuel].unit,
        "co2e": "kg CO2e",
        "cost": "cost",
    }[problem.objective]


def tonne_km(result: Measured) -> float | None:
    """Gross weight × distance driven, for a plan in kilograms and kilometres whose objective is that."""
    problem = result.problem
    if result.energy is None or not problem.source.planner_units or problem.objective != "energy":
        return None
    tares = {vehicle.name: vehicle.tare for vehicle in problem.fleet}
    return (
        math.fsum(
            (leg.distance - leg.ferry) * (tares[r.vehicle] + leg.load)
            for r in result.routes
            for leg in r.legs
        )
        / 1000
    )
