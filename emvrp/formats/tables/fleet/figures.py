"""What each row of a fleet table states. A figure's description in `emvrp.options` says how its cells are read."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables import capacities, skills, units
from emvrp.formats.tables.cells import Row
from emvrp.formats.tables.labels import items
from emvrp.formats.tables.table import Table
from emvrp.messages import Some
from emvrp.options import CHOICES, FIGURES
from emvrp.options.kinds import OptionKind
from emvrp.text import clock, headings, looks
from emvrp.text.numbers import KILOGRAMS, KILOMETRES, MINUTES, MONEY, SIZE_METRES, quantity

UNLIMITED = ("unlimited", "any", "inf", "∞")
# These limit nothing, so "unlimited" cannot mean that they are absent.
FINITE = {"tare", "empty_rate", "full_rate", "climb_rate", "regeneration", "co2e_factor", "speed_factor"}
FINITE |= {"fuel_price", "hourly_cost", "fixed_cost", "reload_time", "gross_weight"}
OPEN_ENDS = ("last stop", "last", "open", "none", "anywhere")
FUELS = dict.fromkeys(("gasoline", "benzin", "essence", "gasolina", "benzina", "benzine"), "petrol")
FUELS |= dict.fromkeys(("gazole", "gasoil", "gasoleo", "gasolio"), "diesel")
FUELS |= dict.fromkeys(("electricity", "ev", "bev", "battery", "elektro", "elektrisch"), "electric")
FUELS |= dict.fromkeys(("electrique", "electrico", "elettrico", "eletrico"), "electric")
UNITS = {OptionKind.WEIGHT: KILOGRAMS, OptionKind.DISTANCE: KILOMETRES, OptionKind.MONEY: MONEY}
UNITS[OptionKind.SIZE] = SIZE_METRES


def read(table: Table, draft: Draft, limits: dict[str, str]) -> list[dict[str, Any]]:
    """`limits` holds the load that each of some roles limits."""
    reader = _RowReader(table, draft)
    return [reader.fields(row, limits) for row in table.rows]


class _RowReader:
    def __init__(self, table: Table, draft: Draft) -> None:
        self.table, self.draft = table, draft
        self.spellings: dict[str, str] = {}  # the first of each skill

    def fields(self, row: Row, limits: dict[str, str]) -> dict[str, Any]:
        table = self.table
        fields: dict[str, Any] = {
            field: text
            for field, role in (("kind", "model"), ("kind", "type"), ("driver", "driver"))
            if (text := table.text(row, role))
        }
        rate_units = (
            set(headings.words(table.heading("empty_rate").lower())) if "empty_rate" in table else set()
        )
        if "kwh" in rate_units and "l" not in rate_units:
            fields["fuel"] = "electric"
        for role in table.columns:
            text = table.text(row, role).lower()
            with table.faults.noted(row.number):
                if role == "end" and text in OPEN_ENDS:
                    fields["open"] = True
                elif role == "trips" and text in UNLIMITED:
                    fields[role] = None
                elif text in looks.NOTHING or (text in UNLIMITED and role not in FINITE):
                    continue
                elif role in limits:
                    amount = table.number(row, role, table.quantities(role, {}))
                    fields.setdefault("limits", {})[limits[role]] = amount * capacities.conversion(
                        table.heading(role), limits[role]
                    )
                elif role == "count":
                    fields[role] = (
                        int(text in looks.YES) if text in looks.YES | looks.NO else self._whole(row, role)
                    )
                elif role == "hours":
                    fields["earliest"], fields["latest"] = table.parse(row, role, _hours)
                elif role == "has":
                    fields.setdefault("has", []).extend(map(self._skill, items(table.text(row, role))))
                elif role.startswith("has ") and text not in looks.NO:
                    fields.setdefault("has", []).append(self._skill(role.removeprefix("has ")))
                elif role in FIGURES:
                    fields[role] = self._figure(row, role)
        return fields

    def _figure(self, row: Row, role: str) -> Any:
        table, kind = self.table, FIGURES[role].kind
        if role in ("start", "end"):
            return table.parse(row, role, self._depot)
        if role == "reload_at":
            return table.parse(row, role, self._depots)
        if kind is OptionKind.CHOICE:
            return table.parse(row, role, partial(_choice, CHOICES[role]))
        if kind in (OptionKind.WHOLE, OptionKind.COUNT):
            return self._whole(row, role)
        number = table.number(row, role, self._parser(role, kind))
        if (
            kind is OptionKind.WEIGHT
            and "unit" in table
            and not headings.unit(table.heading(role), KILOGRAMS)
        ):
            number *= table.parse(row, "unit", units.kilograms)
        if FIGURES[role].positive and not number:
            raise table.error(row, role, "out-of-range", "a {} must be above 0", role)
        return number

    def _parser(self, role: str, kind: OptionKind) -> Callable[[str, str | None], float]:
        heading = self.table.heading(role)
        match kind if self.draft.planner_units else None:
            case OptionKind.SHIFT:
                return partial(clock.shift, factor=headings.duration_unit(heading))
            case OptionKind.DURATION:
                return partial(clock.duration, factor=headings.duration_unit(heading) or 1)
            case OptionKind.CLOCK if headings.unit(heading, MINUTES) in (None, 60) or ":" in heading:
                return _clock_time
            case OptionKind.CLOCK:
                return self.table.quantities(role, MINUTES)
        if kind is OptionKind.SHARE:
            return lambda text, mark: (
                quantity(text.rstrip("% "), mark, {}) / (100 if "%" in text + heading else 1)
            )
        return self.table.quantities(role, UNITS.get(kind, {}))

    def _whole(self, row: Row, role: str) -> int:
        parser = self.table.quantities(role, {})
        number = self.table.number(row, role, lambda text, mark: parser(text.strip("x× "), mark))
        if not number.is_integer():
            raise self.table.error(row, role, "not-whole", "{:g} is not a whole number", number)
        return int(number)

    def _skill(self, name: str) -> str:
        return self.spellings.setdefault(skills.key(name), name)

    def _depots(self, text: str) -> list[object]:
        """One name may hold a comma."""
        return [*map(self._depot, items(text) if self.draft.depot_called(text) is None else [text])]

    def _depot(self, name: str) -> object:
        if (depot := self.draft.depot_called(name)) is None:
            depots = [str(stop) for stop in self.draft.ids[: self.draft.depots]]
            raise InputError(
                "unknown-depot",
                "{!q} is neither a depot ({!q}) nor a row of the stops without a load",
                name,
                Some(depots),
            )
        return depot


def _clock_time(text: str, _mark: str | None) -> float:
    text = looks.plain(text)
    if text.isdecimal() and not looks.time_of_day(text):
        raise InputError(
            "not-a-time",
            "{!q} is not a clock time: if it counts from midnight, add (min) or (s) to the heading",
            text,
        )
    return clock.clock_time(text)


def _hours(text: str) -> tuple[float, float | None]:
    first, last = clock.split_range(text)
    opens, closes = clock.window(
        clock.clock_time(first) if first else 0, clock.clock_time(last) if last else math.inf
    )
    return opens, closes if last else None


def _choice(choices: tuple[str, ...], text: str) -> str:
    choice = FUELS.get(headings.phrase(text), text.lower())
    if choice not in choices:
        raise InputError("unknown-choice", "{!q} is not one of {}", text, ", ".join(choices))
    return choice
