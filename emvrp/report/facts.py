"""What every report says about a result as a whole, in the same words."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from emvrp.messages import flag
from emvrp.model import Problem, Result, Verdict
from emvrp.model.display import SOLVER_NAMES
from emvrp.model.units import energy_unit, tonne_km
from emvrp.report import stages
from emvrp.report.gap import least, rounded_down
from emvrp.report.names import with_names
from emvrp.report.text import count, figure
from emvrp.report.visits import pickups_among_deliveries


class Fact(NamedTuple):
    label: str
    value: str
    note: str = ""


class Total(NamedTuple):
    label: str
    amount: float
    unit: str

    def __str__(self) -> str:
        return f"{figure(self.amount)} {self.unit}".rstrip()


def units(problem: Problem) -> tuple[str, str]:
    """Of weight and of distance, where they are known."""
    return ("kg", "km") if problem.source.planner_units else ("", "")


def describe(problem: Problem) -> str:
    depots = f", {problem.depots:,} depots" if problem.depots > 1 else ""
    work = "delivery and pickup" if pickups_among_deliveries(problem).any() else problem.mode
    return f"{count(problem.customers, 'customer')}{depots}, {work}, least {problem.objective}"


def facts(result: Result | Verdict) -> list[Fact]:
    """The status, the totals, the bound and the method."""
    found = [_status(result)]
    if result.energy is not None:
        trips = sum(len(route.trips) for route in result.routes)
        note = f"{trips:,} trips" if trips > len(result.routes) else ""
        found.append(Fact("Routes", str(len(result.routes)), note))
        if result.unserved:
            found.append(Fact("Left out", count(len(result.unserved), "stop")))
        caveat = {"Fuel" if result.fuel else "Distance": _straight_lines(result.problem)}
        found += (Fact(total.label, str(total), caveat.get(total.label, "")) for total in totals(result))
        found += _ferries(result)
        found += _hills(result)
    if result.milp:
        solver = SOLVER_NAMES[result.milp.solver]
        found.append(
            Fact("MILP energy", figure(result.milp.energy), f"confirmed by Kara's model in {solver}")
        )
    if isinstance(result, Verdict):
        return found
    if result.warm_bound is not None:
        value = f"{figure(rounded_down(result.warm_bound))} {energy_unit(result.problem)}"
        found.append(Fact("Warm bound", value, "the relaxation of Kara's model"))
    if result.lower_bound is not None:
        found.append(bound(result))
    if result.gap_percent is not None:
        found.append(Fact("Gap", f"{result.gap_percent:.2f}%"))
    ran = Fact("Method", stages.method(result)), Fact("Plan from", stages.plan_source(result))
    return [*found, *(fact for fact in ran if fact.value), duration(result)]


def totals(result: Result | Verdict) -> Iterator[Total]:
    problem = result.problem
    yield Total("Energy", result.energy or 0.0, energy_unit(problem))
    yield Total("Distance", result.distance or 0.0, units(problem)[1])
    for unit, amount in result.fuel.items():
        yield Total("Fuel", amount, unit)
    if result.co2e is not None:
        yield Total("CO2e", result.co2e, "kg")
    if (work := tonne_km(result)) is not None:
        yield Total("Work", work, "tonne-km")


def _straight_lines(problem: Problem) -> str:
    """What a planner's totals rest on, if it is not roads."""
    if not problem.source.planner_units or problem.distances is not None:
        return ""
    remedy = f"{flag('map' if problem.source.geographic else 'matrix')} gives real roads"
    if problem.detour > 1:
        return f"on straight lines × {problem.detour:g}; {remedy}"
    return f"on straight lines, so too low; {remedy}, and {flag('detour')} an estimate"


def _ferries(result: Result | Verdict) -> Iterator[Fact]:
    if crossed := math.fsum(route.ferry for route in result.routes):
        value = f"{figure(crossed)} {units(result.problem)[1]}".rstrip()
        yield Fact("By ferry", value, "part of the distance; the ferries' own fuel is not counted")


def distinct(result: Result | Verdict, told: list[Fact]) -> list[Fact]:
    """The facts with each total once. Energy that is the fuel, the distance or the CO2e goes by that name."""
    work = next((fact.value for fact in told if fact.label == "Work"), "")
    shown = []
    for fact in told:
        if fact.label == "Energy" and result.problem.objective == "cost":
            shown.append(Fact("Cost", figure(result.energy)))
        elif fact.label == "Energy" and not repeats_a_total(result):
            shown.append(fact._replace(note=work))
        elif fact.label not in ("Energy", "Work"):
            shown.append(fact)
    return shown


def repeats_a_total(result: Result | Verdict) -> bool:
    """Whether the energy reads the same as the total that is minimised. Prizes may set the two apart."""
    energy, *others = totals(result)
    return any(
        total.label.lower() == result.problem.objective and figure(total.amount) == figure(energy.amount)
        for total in others
    )


def _hills(result: Result | Verdict) -> Iterator[Fact]:
    if result.problem.heights is None:
        return
    yield Fact("Climb", f"{math.fsum(route.climb or 0 for route in result.routes):.0f} m")
    for unit, fuel in result.fuel.items():
        extra = math.fsum(route.hill_fuel or 0 for route in result.routes if route.fuel_unit == unit)
        share = f"{100 * extra / (fuel - extra):+z.1f}% over level road" if fuel - extra > 0 else ""
        yield Fact("Due to hills", f"{extra:z.2f} {unit}", share)


def bound(result: Result) -> Fact:
    value = f"{figure(least(result))} {energy_unit(result.problem)}"
    return Fact("Lower bound", value, result.bound_source or "")


def duration(result: Result) -> Fact:
    return Fact("Time", f"{result.seconds:.1f} s", "interrupted" if result.interrupted else "")


def _status(result: Result | Verdict) -> Fact:
    if isinstance(result, Result):
        proven = result.status in ("optimal", "infeasible")  # the causes of infeasibility are listed apart
        note = "proven" if proven else with_names(result.problem, *result.causes)
        if proven and (ignored := result.problem.source.ignoring):
            note = f"proven, but {ignored}"
    else:
        note = "the plan is valid" if result.valid else f"the plan has {count(len(result.faults), 'fault')}"
    return Fact("Status", result.status, note)
