"""What is delivered and collected at each row: its weight, and any other load that a vehicle limits."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables import capacities, units
from emvrp.formats.tables.stops import jobs
from emvrp.formats.tables.stops.roles import PICKUP
from emvrp.formats.tables.stops.weights import is_limited
from emvrp.formats.tables.table import NumberParser, Table
from emvrp.messages import Heading, Message, Option, Phrase, Some, quote
from emvrp.options import Options
from emvrp.text import headings, looks
from emvrp.text.files import located
from emvrp.text.numbers import KILOGRAMS

WEIGHTS = ("demand", "unit_weight", "pickup")


def read(draft: Draft, table: Table, options: Options, fleet_loads: Sequence[str]) -> None:
    reader = _Amounts(draft, table)
    others = {name: reader.other(role) for name, role in _limited(table, options, fleet_loads).items()}
    returned = {name: reader.other(role) for name, role in _returned(table, others).items()}
    weights, pickups = reader.demands(), reader.weights("pickup", blank=0)
    draft.weighed = any(role in table for role in WEIGHTS)
    if draft.weighed:
        draft.demand_heading = next(table.heading(role) for role in WEIGHTS if role in table)
        shown = {
            role: " + ".join(quote(table.heading(each)) for each in table.columns if each.split()[0] == role)
            for role in ("quantity", *WEIGHTS)
            if role in table
        }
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


def could_be_carried(table: Table, column: int) -> bool:
    """Whether a column holds amounts of goods. Beside a word for a job, even "amount" or "total" says so."""
    heading = table.headings[column]
    of_goods = headings.mentions(heading, "delivery/pickup/return/demand/load amount/gross/quantity | weight")
    is_numeric = headings.mostly(looks.weight, table.sample(column))
    return capacities.holds_amounts(table, column) or (
        of_goods and is_numeric and not headings.mentions(heading, "cost")
    )


def _allow_no_weights(draft: Draft, table: Table, options: Options) -> None:
    """Plan without weights, unless a capacity was given and an unused column could hold them."""
    draft.assume("demand", "none", "no column holds it")
    if "demand" in (options.columns or {}) or not is_limited(options):
        return
    if found := [heading for heading, column in table.unused().items() if could_be_carried(table, column)]:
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
        """The sum of the role's columns. Among several, a blank is 0."""
        parts = [each for each in self.table.columns if each.split()[0] == role]
        amounts = (self._weights(each, blank if len(parts) == 1 else 0) for each in parts)
        return sum(amounts, np.zeros(len(self.table.rows)))

    def _weights(self, role: str, blank: float | None) -> np.ndarray:
        weights = self._column(role, self.table.quantities(role, KILOGRAMS), blank)
        if headings.unit(self.table.heading(role), KILOGRAMS):
            return weights
        units.find_column(self.table, self.table.columns[role])
        return weights * (self.table.values("unit", units.kilograms, np.nan) if "unit" in self.table else 1)

    def other(self, role: str) -> np.ndarray:
        amounts = self._column(role, self.table.quantities(role, {}), 0)
        amounts[: self.depots] = 0
        return amounts

    def _column(self, role: str, parser: NumberParser, blank: float | None) -> np.ndarray:
        table, column = self.table, self.table.columns[role]
        for row in table.rows[: self.depots]:
            if role.split()[0] in (*WEIGHTS, "quantity") and not re.search(r"\d", table.text(row, role)):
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
