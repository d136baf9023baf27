"""The fleet's figures that are in force, each with its origin."""

from collections.abc import Iterator, Sequence
from typing import Any

from emvrp.draft import DEFAULT, FILE, Draft
from emvrp.intake.classes import Typical
from emvrp.intake.times import is_timed, show_clock
from emvrp.intake.vehicles import TARE_RATIO
from emvrp.messages import Message, flag
from emvrp.model import FUELS, Objective, Source, Vehicle
from emvrp.model.fleet import co2e_factor
from emvrp.options import FIGURES, Options
from emvrp.options.kinds import OptionKind

OBJECTIVES = {
    "energy": "weight × distance",
    "fuel": "fuel",
    "co2e": "CO2e",
    "cost": "cost",
    "distance": "distance",
}
MONEY = ("fuel_price", "hourly_cost")  # these count only when cost is minimised
UNSTATED = {
    OptionKind.COUNT: "unlimited",
    OptionKind.RATE: "unknown",
    OptionKind.TEXT: DEFAULT,
    OptionKind.TEXTS: DEFAULT,
}
LEAST_RATE = 2  # litres per 100 km: a smaller figure is likely per km
LONGEST_SHIFT = 5 * 24 * 60  # minutes: a greater figure is likely seconds
PLAIN = Vehicle(capacity=1)


def describe_fleet(draft: Draft, options: Options, fleet: Sequence[Vehicle], objective: Objective) -> None:
    lines = _Lines(draft, options, fleet)
    has_rates = any(vehicle.empty_rate is not None for vehicle in fleet)
    # Any other figure has its line when some vehicle states it.
    shown = {
        "capacity": draft.weighed,
        "tare": objective == "energy",
        "fuel": has_rates,
        "co2e_factor": has_rates,
    }
    shown |= {name: False for name in MONEY if objective != "cost"}
    for name, figure in FIGURES.items():
        if not figure.setting:
            continue
        is_stated = any(getattr(vehicle, name) != getattr(PLAIN, name) for vehicle in fleet)
        if shown.get(name, is_stated):
            lines.add(figure.setting, name, [lines.figure(vehicle, name) for vehicle in fleet])
    for load in draft.load_names:
        lines.add(f"limit on {load}", "limits", [_number(vehicle.limits.get(load)) for vehicle in fleet])
    if any(vehicle.unit_cost != 1 for vehicle in fleet):
        lines.add("unit cost", "unit_cost", [_number(vehicle.unit_cost) for vehicle in fleet])
    if any(vehicle.open for vehicle in fleet):
        lines.add(
            "end",
            "open",
            ["last stop" if vehicle.open else lines.figure(vehicle, "end") for vehicle in fleet],
        )
    implied = DEFAULT if objective == "energy" else "the fleet's figures" if has_rates else "no weights"
    draft.assume("objective", OBJECTIVES[objective], flag("minimise") if options.minimise else implied)
    draft.notices += _fleet_notices(draft, options, fleet, objective)


class _Lines:
    def __init__(self, draft: Draft, options: Options, fleet: Sequence[Vehicle]) -> None:
        self.draft, self.options, self.fleet = draft, options, fleet

    def add(self, setting: str, name: str, values: list[str]) -> None:
        origins = dict.fromkeys(self._origin(own, name) for own in self.draft.types or [{}])
        names = (vehicle.name for vehicle in self.fleet)
        self.draft.assume_each(setting, dict(zip(names, values, strict=True)), " and ".join(origins))

    def figure(self, vehicle: Vehicle, name: str) -> str:
        figure, scale, fuel = FIGURES[name], self.draft.scale, FUELS[vehicle.fuel].unit
        value: Any = co2e_factor(vehicle) if name == "co2e_factor" else getattr(vehicle, name)
        if value is None or value == ():
            return UNSTATED.get(figure.kind, "none")
        match figure.kind:
            case OptionKind.WEIGHT:
                return _number(value, "kg" * (scale.per_hour > 1))
            case OptionKind.DISTANCE:
                return _number(value, "km" * self.draft.planner_units)
            case OptionKind.DURATION:
                return _number(value, "min" * self.draft.planner_units)
            case OptionKind.RATE:
                return (
                    f"{value * scale.per_km:g} to {(vehicle.full_rate or 0) * scale.per_km:g} {fuel}/100 km"
                )
            case OptionKind.SHIFT:
                return Source(planner_units=self.draft.planner_units).show_time(value)
            case OptionKind.CLOCK:
                return show_clock(self.draft, value)
            case OptionKind.TEXTS:
                return " or ".join(value)
            case OptionKind.TEXT | OptionKind.CHOICE:
                return str(value)
        return _number(value, figure.unit.format(fuel=fuel))

    def _origin(self, own: dict[str, Any], name: str) -> str:
        options = self.options
        if name in own:
            return FILE if options.fleet is None else flag("fleet")
        if name in options.given():
            return flag(name)
        if name in self.draft.vehicle:
            return FILE
        if name == "tare" and options.tare_ratio is not None:
            return f"{flag('tare_ratio')} {options.tare_ratio:g}"
        stated = {*own, *options.given()}
        if name in ("capacity", "tare") and "gross_weight" in stated and stated & {"capacity", "tare"}:
            return "the gross weight"
        if name in Typical._fields and (typical := own.get("vehicle_class", options.vehicle_class)):
            return f"typical of the class {typical}"
        return {"tare": f"default ratio {TARE_RATIO}", "co2e_factor": "DESNZ 2025"}.get(name, DEFAULT)


def _number(number: float | None, unit: str = "") -> str:
    return "none" if number is None else f"{number:.10g} {unit}".strip()


def _fleet_notices(
    draft: Draft, options: Options, fleet: Sequence[Vehicle], objective: Objective
) -> Iterator[Message]:
    """A notice for each figure that has no effect, or that seems to be in the wrong unit."""
    rated = [vehicle for vehicle in fleet if vehicle.empty_rate is not None]
    has_hills = options.heights is not None or draft.heights is not None
    if (
        objective not in ("energy", "distance")
        and not has_hills
        and (options.tare, options.tare_ratio) != (None, None)
    ):
        yield Message(
            "no-effect", "the tare has no effect: the empty and full rates already say what weight costs"
        )
    if rated and any(co2e_factor(vehicle) is None for vehicle in fleet):
        yield Message(
            "no-co2e-factor", "CO2e is not reported: give your electricity's factor with {co2e_factor}"
        )
    if (
        draft.planner_units
        and draft.geographic
        and any(v.fuel != "electric" and 0 < (v.full_rate or 0) < LEAST_RATE for v in rated)
    ):
        yield Message(
            "doubtful-unit",
            "the rates are litres per 100 km, and one below {} looks like litres per km",
            LEAST_RATE,
        )
    if draft.planner_units and any((vehicle.max_shift or 0) > LONGEST_SHIFT for vehicle in fleet):
        yield Message(
            "doubtful-unit",
            "a shift of over five days was read as minutes, but looks like seconds: if so, write s after it",
        )
    if any(vehicle.speed_factor != 1 for vehicle in fleet) and not is_timed(draft, fleet, objective):
        yield Message("no-effect", "{speed_factor} has no effect without windows or shifts")
    if objective != "cost" and options.fuel_price is not None:
        yield Message("no-effect", "{fuel_price} has no effect on the plan without {minimise:cost}")
    if objective != "cost" and any(vehicle.hourly_cost for vehicle in fleet):
        yield Message(
            "no-effect",
            "the hourly cost has no effect on the plan without {minimise:cost}, which needs rates and a fuel price",
        )
    if (
        any(vehicle.reload_time or vehicle.reload_at for vehicle in fleet)
        and all(vehicle.trips == 1 for vehicle in fleet)
        and draft.planner_units
    ):
        yield Message("no-effect", "no vehicle reloads, as each makes one trip: {trips} allows more")
    if any(vehicle.fixed_cost for vehicle in fleet):
        if objective == "co2e":
            yield Message("no-effect", "fixed costs are not counted when CO2e is minimised")
        elif objective != "cost" and options.fleet is not None:
            yield (
                Message(
                    "fixed-cost-unit",
                    "each fixed cost is counted as that much {}; to count money, give rates and fuel "
                    "prices, and {minimise:cost}",
                    OBJECTIVES[objective],
                )
            )
