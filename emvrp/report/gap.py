"""What a bound means, in a planner's words that rounding leaves true."""

import math

from emvrp.model import Problem, Result, Verdict
from emvrp.model.rules import rules_of
from emvrp.model.units import energy_unit
from emvrp.report.text import count, figure

_BEATING = {
    "energy": "use less than",
    "fuel": "use less than",
    "co2e": "emit less than",
    "cost": "cost less than",
    "distance": "be shorter than",
}


def least(result: Result) -> float | None:
    """The lower bound as it is shown. That of an optimal plan is its energy, and is rounded like it."""
    bound = result.lower_bound
    return bound if bound is None or result.status == "optimal" else rounded_down(bound)


def rounded_down(bound: float) -> float:
    """To two decimals, so that it stays a bound, unless it is too small to round."""
    return bound if abs(bound) < 1 else math.floor(round(100 * bound, 6)) / 100


def promise(result: Result | Verdict) -> str:
    """What the bound means, in a planner's words. Blank without a bound that says anything."""
    if isinstance(result, Verdict) or not result.lower_bound:
        return ""
    problem = result.problem
    unit = "" if energy_unit(problem) in ("cost", "distance") else f" {energy_unit(problem)}"
    claim = f"{_rivals(result)} can {_BEATING[problem.objective]}"
    if result.status == "optimal":
        return f"{claim} this one{_extras(problem)}."
    floor = f"{claim} {figure(least(result))}{unit}{_extras(problem)}"
    if result.energy is None:
        return f"{floor}."
    room = math.ceil(100 * (result.energy - result.lower_bound)) / 100
    return f"{floor}, so a better one would save at most {room:z.2f}{unit}."


def _rivals(result: Result) -> str:
    """The plans that the bound holds for."""
    problem, keep = result.problem, result.settings.get("keep")
    estimated = problem.estimated and "hills" in rules_of(problem)
    words = "Going by partly estimated hills, no plan" if estimated else "No plan"
    if problem.fleet_can_grow:
        words += f" with up to {count(problem.counts[0], 'vehicle')}"
    conditions = {"serves as much": result.status == "partial", f"keeps the stops' {keep}": keep}
    if met := [condition for condition, applies in conditions.items() if applies]:
        words += f" that {' and '.join(met)}"
    return words


def _extras(problem: Problem) -> str:
    """What the objective counts that its unit does not suggest."""
    charges = problem.objective != "cost" and any(rate.fixed for rate in problem.rates)
    weighted = problem.objective == "distance" and any(vehicle.unit_cost != 1 for vehicle in problem.fleet)
    counted = {"fixed costs": charges, "unit costs": weighted, "lost prizes": problem.optional.any()}
    names = [name for name, counts in counted.items() if counts]
    return f" (counting {' and '.join(names)})" if names else ""
