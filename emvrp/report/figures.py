"""The planner's tables: each route's figures, and the plan against others. Their first row is the headings."""

from typing import NamedTuple

from emvrp.model import Problem, Result, Route, Verdict
from emvrp.report.facts import repeats_a_total, totals, units
from emvrp.report.names import title, vehicle_of, with_names
from emvrp.report.text import count, figure, quantity
from emvrp.report.visits import hours

_COMPARISONS = {
    "shortest": "the shortest plan",
    "level": "the level-road plan",
    "current": "the current plan",
}
_MOST_FAULTS = 3


class Comparison(NamedTuple):
    """`faults` says why the other plan could not be driven."""

    rows: list[list[str]]
    faults: list[str]


def route_table(result: Result | Verdict) -> list[list[str]]:
    """A row for each route, without the columns that no route has a use for."""
    rows = [_route_figures(result.problem, number, route) for number, route in enumerate(result.routes, 1)]
    headings = [heading for heading in (rows[0] if rows else ()) if any(row[heading] for row in rows)]
    return [headings, *([row[heading] for heading in headings] for row in rows)]


def _route_figures(problem: Problem, number: int, route: Route) -> dict[str, str]:
    def told(amount: float | None, unit: str | None) -> str:
        return "" if amount is None else f"{figure(amount)} {unit}".rstrip()

    weight, length = units(problem)
    most = vehicle_of(problem, route).max_use
    reserve = None if most is None or route.peak_use is None else most - route.peak_use
    return {
        "Route": title(problem, number, route),
        "Stops": str(len(route.stops)),
        "Trips": str(len(route.trips)) if any(duty.reloads for duty in problem.duties) else "",
        "Hours": hours(problem, route),
        "Most load": f"{quantity(route.load)} {weight}".rstrip(),
        "Distance": told(route.distance, length),
        "Climb": "" if route.climb is None else f"{route.climb:.0f} m",
        "Energy": figure(route.energy) if problem.objective == "energy" else "",
        "Cost": figure(route.energy) if problem.objective == "cost" else "",
        "Fuel": told(route.fuel, route.fuel_unit),
        "Due to hills": "" if route.hill_fuel is None else f"{route.hill_fuel:z.2f} {route.fuel_unit}",
        "Least left": told(reserve, route.fuel_unit),
        "CO2e": told(route.co2e, "kg"),
    }


def _comparison(result: Result, label: str, *, distinct: bool) -> Comparison:
    """A table of this plan's totals beside another's. A saving is negative."""
    other = result.comparisons[label]
    ours, theirs = ({(t.label, t.unit): t.amount for t in totals(plan)} for plan in (result, other))
    heading = f"Against {_COMPARISONS[label]}"
    if not other.valid:
        heading += " (not feasible)"
    elif other.unserved:
        heading += f" ({count(len(other.unserved), 'stop')} left out)"
    rows = [[heading, "this plan", label, "difference", ""]]
    repeated = (
        ("Work", "Energy" if repeats_a_total(result) and repeats_a_total(other) else "") if distinct else ()
    )
    for name, unit in (key for key in ours | theirs if key[0] not in repeated):
        if name == "Fuel" or (name, unit) in ours.keys() & theirs.keys():
            new, old = ours.get((name, unit), 0.0), theirs.get((name, unit), 0.0)
            share = f"{100 * (new - old) / abs(old):+z.2f}%" if old else ""
            change = figure(round(new - old, 6), "+")
            rows.append([f"{name} ({unit})" if unit else name, figure(new), figure(old), change, share])
    faults = [with_names(other.problem, fault.cause) for fault in other.faults[:_MOST_FAULTS]]
    if len(other.faults) > _MOST_FAULTS:
        faults.append(f"and {count(len(other.faults) - _MOST_FAULTS, 'more fault')}")
    return Comparison(rows, faults)


def comparisons(result: Result | Verdict, *, distinct: bool = False) -> list[Comparison]:
    """`distinct` leaves out the totals that repeat another."""
    if isinstance(result, Verdict) or result.energy is None:
        return []
    return [_comparison(result, label, distinct=distinct) for label in result.comparisons]
