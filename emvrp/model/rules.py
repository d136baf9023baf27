"""The rules of a real day, by name. A method that cannot honour one refuses it, or relaxes it for a bound.

A problem with none of them is plain: one depot, one trip, and one kind of load that goes one way. It may still
have a mixed fleet, windows, shifts and a length limit.
"""

from collections.abc import Callable, Collection

import numpy as np

from emvrp.errors import InputError
from emvrp.model.fleet import Vehicle, fuel_weight
from emvrp.model.problem import Problem


def _use_counts(problem: Problem, vehicle: Vehicle) -> bool:
    return fuel_weight(vehicle, problem.objective) is not None or vehicle.max_use is not None


def _ferries_count(problem: Problem, k: int) -> bool:
    counts = problem.objective != "distance" or problem.fleet[k].max_use is not None
    return counts and problem.network_of(k).ferries is not None


# A figure that can bind no plan, such as pallets that no vehicle limits, brings no rule into force.
RULES: dict[str, Callable[[Problem], object]] = {
    "several depots": lambda problem: problem.depots > 1,
    "open routes": lambda problem: any(vehicle.open for vehicle in problem.fleet),
    "vehicles' hours": lambda problem: any(v.earliest or v.latest is not None for v in problem.fleet),
    "trips": lambda problem: any(duty.reloads for duty in problem.duties),
    "release times": lambda problem: problem.releases is not None and problem.releases.any(),
    "deliveries with pickups": lambda problem: problem.mode == "delivery" and problem.collected.any(),
    "backhauls": lambda problem: problem.backhauls and problem.collected.any(),
    "several capacities": lambda problem: np.isfinite(problem.capacities[1:]).any(),
    "who may serve what": lambda problem: not problem.may_serve.all(),
    "a kept order": lambda problem: problem.ranks is not None and problem.ranks.any(),
    "a limit on distance": lambda problem: any(vehicle.max_distance is not None for vehicle in problem.fleet),
    "a limit on stops": lambda problem: any(vehicle.max_stops is not None for vehicle in problem.fleet),
    "a limit on use": lambda problem: any(vehicle.max_use is not None for vehicle in problem.fleet),
    "hourly costs": lambda problem: any(duty.wage for duty in problem.duties),
    "optional stops": lambda problem: problem.optional.any(),
    "partial plans": lambda problem: problem.partial,
    "hills": lambda problem: problem.hilly and any(_use_counts(problem, v) for v in problem.fleet),
    "vehicles' own roads": lambda problem: problem.own_networks,
    "speed factors": lambda problem: problem.timed and any(v.speed_factor != 1 for v in problem.fleet),
    "ferries": lambda problem: any(_ferries_count(problem, k) for k in range(len(problem.fleet))),
}


def rules_of(problem: Problem) -> tuple[str, ...]:
    """The names of the rules in force."""
    return tuple(name for name, in_force in RULES.items() if in_force(problem))


def require_only(problem: Problem, honoured: Collection[str], method: str, remedy: str) -> None:
    if refused := [name for name in rules_of(problem) if name not in honoured]:
        raise InputError("rule-not-honoured", "{} cannot honour {}: {}", method, ", ".join(refused), remedy)
