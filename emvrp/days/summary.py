"""The days as the terminal shows them: a table, and then what a fleet's manager must know to trust it."""

from collections.abc import Iterator, Sequence

from emvrp.days.outcome import Day, Days
from emvrp.days.tally import Tally
from emvrp.messages import Message, Phrase, Some, as_flag
from emvrp.model import Result
from emvrp.report.names import label, with_names
from emvrp.report.text import columns, figure, printable

_COUNTS = {"stops": "Stops", "left_out": "Left out", "routes": "Routes"}
_FIGURES = {"distance": "km", "litres": "Litres", "kwh": "kWh", "co2e": "CO2e kg", "cost": "Cost"}
_LABELS = 3  # the columns before the numbers
_MOST_CAUSES = 3
_NO_COST = Phrase(
    "A cost needs rates and a fuel price, and an hourly cost needs times, as {depot_hours} gives."
)


def summary(days: Days) -> str:
    parts = (_table(days), _failures(days), _unfit(days), _batteries(days), _basis(days))
    return "\n\n".join(filter(None, ("\n".join(map(printable, lines)) for lines in parts))) + "\n"


def _sides(days: Days, day: Day) -> Iterator[tuple[str, Result | None, Sequence[Message], Tally | None]]:
    yield "own" * days.compared, day.result, day.errors, day.totals
    if days.compared:
        yield "other", day.other_result, day.other_errors, day.other_totals


def _table(days: Days) -> Iterator[str]:
    rows = [[days.each or "", "Fleet", "Status", *_COUNTS.values(), *_FIGURES.values()]]
    for day in days.days:
        for fleet, result, errors, totals in _sides(days, day):
            status = result.status if result else "error" if errors else "not run"
            rows.append([day.value or "", fleet, status, *_cells(totals)])
    own, other = days.totals, days.other_totals
    if days.counted and len(days.days) > 1:
        rows.append(["Total", "own" * days.compared, "", *_cells(own)])
        rows += [["Total", "other", "", *_cells(other)]] if other else []
    if days.counted and other:
        rows.append(["", "change", "", *_changes(own, other)])
    kept = [
        column
        for at, column in enumerate(zip(*rows, strict=True))
        if set(column[1:]) - ({""} if at < _LABELS else {"", "-", "0", "+0", "0.00", "+0.00"})
    ]
    numbers = [at for at, column in enumerate(kept) if column[0] in rows[0][_LABELS:]]
    yield from columns(list(zip(*kept, strict=True)), right=numbers)
    if 0 < len(days.counted) < len(days.days):
        plans = "a plan with each fleet" if other else "a plan"
        yield f"The totals count only those with {plans}: {len(days.counted)} of {len(days.days)}."
    if other and other.stops != own.stops:
        yield "The fleets serve different numbers of stops, so the change is not for the same work."
    if any(totals and totals.cost is None for totals in (own, other)):
        yield _NO_COST.word(as_flag)


def _cells(totals: Tally | None) -> list[str]:
    if totals is None:
        return [""] * (len(_COUNTS) + len(_FIGURES))
    return [
        *(str(getattr(totals, name)) for name in _COUNTS),
        *(figure(getattr(totals, name)) for name in _FIGURES),
    ]


def _changes(own: Tally, other: Tally) -> Iterator[str]:
    for name in (*_COUNTS, *_FIGURES):
        before, after = getattr(own, name), getattr(other, name)
        if before is None or after is None:
            yield "-"
        else:
            yield f"{after - before:+}" if name in _COUNTS else figure(after - before, "+")


def _failures(days: Days) -> Iterator[str]:
    for day in days.days:
        for fleet, result, errors, totals in _sides(days, day):
            causes = [with_names(result.problem, cause) for cause in result.causes] if result else []
            causes += (error.word(as_flag) for error in errors)
            if causes and not totals:
                which = " ".join(
                    filter(None, (day.value and f"for {day.value}", fleet and f"with the {fleet} fleet"))
                )
                yield f"No plan {which}: {_brief(causes, _MOST_CAUSES, '; ')}"


def _unfit(days: Days) -> Iterator[str]:
    unfit = [
        (day.value or "", _brief([label(day.result.problem, stop) for stop in day.no_longer_fit], 10, ", "))
        for day in days.days
        if day.result and day.no_longer_fit
    ]
    if unfit:
        yield "Stops that no longer fit"
        yield from (f"  {line}" for line in columns(unfit))


def _batteries(days: Days) -> Iterator[str]:
    """For each electric vehicle, its battery and the most that it used on any day."""
    stated: dict[tuple[str, str], float | None] = {}
    needed: dict[tuple[str, str], dict[str, float]] = {}
    for day in days.days:
        for fleet, result, _, totals in _sides(days, day):
            for vehicle in result.problem.fleet if result and totals else ():
                if vehicle.fuel == "electric" and vehicle.empty_rate is not None:
                    stated[fleet, vehicle.name] = vehicle.max_use
            for name, peak in totals.batteries.items() if totals else ():
                needed.setdefault((fleet, name), {})[day.value or ""] = peak
    if not stated:
        return
    rows = [["Fleet" * days.compared, "Vehicle", "Battery kWh", "Needed kWh", "On" if days.each else ""]]
    for vehicle_key, battery in stated.items():
        peaks = needed.get(vehicle_key, {})
        worst = max(peaks, key=peaks.__getitem__, default="")
        rows.append([*vehicle_key, figure(battery), figure(peaks[worst]) if peaks else "not used", worst])
    yield from columns(rows, right={2, 3})


def _basis(days: Days) -> Iterator[str]:
    """The assumptions that move the figures most."""
    for setting in ("objective", "distances"):
        values = {
            assumption.value: None
            for day in days.days
            for _, result, _, _ in _sides(days, day)
            for assumption in (result.problem.source.assumptions if result else ())
            if assumption.setting == setting
        }
        if values:
            yield f"{setting.capitalize()}: {'; '.join(values)}"
    if days.counted and days.totals.cost is not None:
        yield "Cost: fuel, hourly and fixed costs, whatever the objective"


def _brief(texts: Sequence[str], most: int, joint: str) -> str:
    return str(Phrase("{}", Some(texts, most, joint)))
