"""What is delivered and collected at each row: its weight, and any other load that a vehicle limits."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables import capacities
from emvrp.formats.tables.stops import jobs
from emvrp.formats.tables.stops.roles import PICKUP, QUANTITIES
from emvrp.formats.tables.table import NumberParser, Table
from emvrp.messages import Heading, Message, Option, Phrase, Some, quote
from emvrp.options import Options
from emvrp.text import headings
from emvrp.text.files import located
from emvrp.text.numbers import KILOGRAMS

WEIGHT_UNITS = KILOGRAMS | {"to": 1000.0, "tne": 1000.0, "kgm": 1.0}  # with the codes of order systems
UNIT = re.compile("unit|uom|einh|unid|eenh")
WEIGHTS = ("demand", "unit_weight", "pickup")


def read(draft: Draft, table: Table, options: Options, fleet_loads: Sequence[str]) -> None:
    reader = _Amounts(draft, table)
    others = {name: reader.other(role) for name, role in _limited(table, options, fleet_loads).items()}
    returned = {name: reader.other(role) for name, role in _returned(table, others).items()}
    weights, pickups = reader.demands(), reader.weights("pickup", blank=0)
    draft.weighed = any(role in table for role in WEIGHTS)
    if draft.weighed:
        shown = {role: quote(table.heading(role)) for role in ("quantity", *WEIGHTS) if role in table}
        pickup = shown.pop("pickup", "")
        draft.assume(
            "demand", "kg", "column " + " and ".join(filter(None, (" × ".join(shown.values()), pickup)))
        )
    else:
        _allow_no_weights(draft, table, options)
    collects = jobs.collections(table, draft.depots, options, draft.notices)
    delivered, collected = weights * ~collects, weights * collects + pickups
    collects |= (collected > 0) & (delivered == 0)
    for name, amounts in others.items():
        back = collects & (name not in returned)
        draft.loads[name], draft.pickup_loads[name] = amounts * ~back, amounts * back + returned.get(name, 0)
    collected[: draft.depots] = 0
    draft.demands, draft.pickups = delivered, collected


def settle_direction(draft: Draft) -> None:
    """A table of collections alone is a pickup problem, and one of deliveries alone has no pickups."""
    assert draft.pickups is not None
    stops = slice(draft.depots, None)
    delivers = any(amounts[stops].any() for amounts in (draft.demands, *draft.loads.values()))
    collects = any(amounts.any() for amounts in (draft.pickups, *draft.pickup_loads.values()))
    if collects and delivers:
        draft.mode = "delivery"
        return
    if collects:
        draft.mode, draft.demands, draft.loads = "pickup", draft.pickups, draft.pickup_loads
    draft.pickups, draft.pickup_loads = None, {}


def _limited(table: Table, options: Options, fleet_loads: Sequence[str]) -> dict[str, str]:
    """Give a role to each column that --limit or the fleet limits. Returns the roles by heading."""
    free = table.others(*(role for role in table.columns if role != "quantity"))
    amounts = [heading for heading, column in free.items() if capacities.holds_amounts(table, column)]
    found = [name for heading in fleet_loads for name in capacities.matching(heading, amounts)[:1]]
    for wanted in options.limits or ():
        with located(Option("limits")):
            if len(names := capacities.matching(wanted, free)) != 1:
                others = Phrase("{!q}", Some(free, 20)) if free else "none"
                raise InputError(
                    "unknown-heading",
                    "{} columns of amounts are headed {!q}; those without a role are {}",
                    len(names) or "no",
                    Heading(wanted),
                    others,
                )
        found += names
    table.columns |= {f"load {name}": free[name] for name in found}
    return {name: f"load {name}" for name in found}


def _returned(table: Table, names: Iterable[str]) -> dict[str, str]:
    """As `_limited`, for a column such as "Pallets collected" beside one of `names`."""
    roles: dict[str, str] = {}
    for heading, column in table.unused().items():
        rest, marks = re.subn(PICKUP, "", headings.phrase(heading))
        for name in capacities.matching(rest, names)[:1] if marks else ():
            table.columns[roles.setdefault(name, f"pickup_load {name}")] = column
    return roles


def _allow_no_weights(draft: Draft, table: Table, options: Options) -> None:
    """Plan without weights, unless a capacity was given and an unused column could hold them."""
    draft.assume("demand", "none", "no column holds it")
    if (
        "demand" in (options.columns or {})
        or (options.capacity, options.fleet, options.vehicle_class) == (None,) * 3
    ):
        return
    if found := [
        heading for heading, column in table.unused().items() if capacities.holds_amounts(table, column)
    ]:
        raise InputError(
            "missing-column",
            "no column holds the demand, though {!q} could: name one with {columns:demand=HEADING}, or plan "
            "without weights with {columns:demand=}",
            Some(map(Heading, found)),
        )
    draft.notices.append(
        Message(
            "no-weights",
            "no column holds weights, so the vehicles drive empty; {columns:demand=HEADING} names one",
        )
    )


class _Amounts:
    def __init__(self, draft: Draft, table: Table) -> None:
        self.table, self.depots = table, draft.depots
        self.id_of = {row.number: stop for row, stop in zip(table.rows, draft.ids, strict=True)}

    def demands(self) -> np.ndarray:
        table = self.table
        blank = 0 if "pickup" in table else None
        if "unit_weight" not in table:
            return self.weights("demand", blank=blank)
        counts = self._column("quantity", table.quantities("quantity", {}), blank)
        return counts * self.weights("unit_weight", blank=blank)

    def weights(self, role: str, *, blank: float | None) -> np.ndarray:
        if role not in self.table:
            return np.zeros(len(self.table.rows))
        weights = self._column(role, self.table.quantities(role, KILOGRAMS), blank)
        if headings.unit(self.table.heading(role), KILOGRAMS):
            return weights
        return weights * self._row_units(self.table.columns[role])

    def other(self, role: str) -> np.ndarray:
        amounts = self._column(role, self.table.quantities(role, {}), 0)
        amounts[: self.depots] = 0
        return amounts

    def _row_units(self, weights: int) -> np.ndarray | float:
        """Kilograms in each row's unit, from the column of units that stands nearest after the `weights`."""
        table = self.table
        is_quantity = headings.spelling(table.headings[weights]) in QUANTITIES
        nearest = sorted(
            table.unused().values(), key=lambda column: (column < weights, abs(column - weights))
        )
        for column in nearest:
            is_next = column == weights + 1
            if is_next or UNIT.search(headings.phrase(table.headings[column])):
                weighs = [text.lower() in WEIGHT_UNITS for text in table.sample(column)]
                # Quantities in kg on some rows and in pallets on others cannot be added.
                if any(weighs) and (2 * sum(weighs) >= len(weighs) or (is_next and is_quantity)):
                    table.columns.setdefault("unit", column)
        return np.array(table.values("unit", _kilograms, np.nan)) if "unit" in table else 1.0

    def _column(self, role: str, parser: NumberParser, blank: float | None) -> np.ndarray:
        table, column = self.table, self.table.columns[role]
        for row in table.rows[: self.depots]:
            if role in (*WEIGHTS, "quantity") and not re.search(r"\d", table.text(row, role)):
                row.cells[column] = 0.0
        amounts = table.numbers(role, parser, blank=blank)
        for node, row in enumerate(table.rows if table.grid.marks.merged and role != "unit_weight" else ()):
            first, _ = table.grid.marks.merged.get((row.number, column), (row.number, column))
            if first != row.number and amounts[node]:
                amounts[node] = 0
                if self.id_of.get(first) != self.id_of[row.number]:
                    table.fault(
                        row,
                        role,
                        "merged-cell",
                        "the cell is merged with row {}, so it is not clear what each stop gets",
                        first,
                    )
        return amounts


def _kilograms(unit: str) -> float:
    if unit and unit.lower() not in WEIGHT_UNITS:
        raise InputError("unknown-unit", "{!q} is not kg, g, t or lb", unit)
    return WEIGHT_UNITS.get(unit.lower(), 1.0)
