"""The fleet's columns whose roles depend on the stops, and the units that its headings name."""

import re
from collections.abc import Iterator
from dataclasses import replace

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables import capacities, skills, units
from emvrp.formats.tables.fleet import capacity
from emvrp.formats.tables.fleet.roles import ROLES
from emvrp.formats.tables.fleet.unused_columns import CONSTRAINT
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message
from emvrp.options import IGNORE, Options
from emvrp.text import headings, looks
from emvrp.text.faults import Faults
from emvrp.text.numbers import KILOGRAMS, KILOMETRES

LIMIT = "limit "  # and the heading of a load, as a role
VOLUME_UNIT = re.compile("m[3³]|cbm|l|litres|liters|cuft", re.IGNORECASE)
PER = {
    "co2e_factor": "kg per litre or kWh",
    "fuel_price": "per litre or kWh",
    "fixed_cost": "per vehicle used",
}
PER_DISTANCE = {*KILOMETRES, "g"} - {"m"}
MEASURES = dict.fromkeys(("capacity", "tare", "gross_weight"), units.WEIGHT)
MEASURES |= {"max_distance": units.DISTANCE, "reload_time": units.TIME}
FOREIGN_RATE = re.compile(r"mpg|mile|gal|km ?(?:/|per) ?(?:l|kwh)|(?:/|per) ?km", re.IGNORECASE)


def settle_roles(table: Table, draft: Draft, options: Options) -> dict[str, str]:
    """Give a role to each column that limits one of the stops' loads. Returns the loads by role."""
    limits = {role: _load(role, draft) for role in table.columns if role.startswith(LIMIT)}
    unlimited = [name for name in draft.load_names if name not in limits.values()]
    for heading, column in table.unused().items():
        holds_units = headings.mostly(VOLUME_UNIT.fullmatch, table.sample(column))
        for name in () if holds_units else capacities.matching(heading, unlimited)[:1]:
            table.columns[role := LIMIT + heading] = column
            limits[role] = name
    for role in limits:
        _take_unit(table, table.columns[role])
    needed = {skills.key(need) for needs in draft.needs or () for need in needs}
    for heading, column in table.unused().items():
        if skills.key(heading) in needed and skills.ticks(table, column):
            table.columns[f"has {heading}"] = column
    capacity.find_counted(table, draft)
    _settle_gross_weight(table, options)
    is_implied = (
        options.vehicle_class or "vehicle_class" in table or {"gross_weight", "tare"} <= {*table.columns}
    )
    if draft.weighed and not is_implied:
        capacity.require_weight(table, draft, limits)
        table.require("capacity", _likely_capacity(table))
    if "capacity" in table and not headings.unit(table.heading("capacity"), KILOGRAMS):
        units.find_column(table, table.columns["capacity"])
    if "start" not in table and draft.depots > 1:
        _find_bases(table, draft)
    has_rates = "empty_rate" in table or options.empty_rate is not None
    names_depots = any(draft.depot_called(text) is not None for text in table.texts("start"))
    # A battery's size or a van's base may be listed for the record only.
    for role, usable in (("max_use", has_rates), ("start", names_depots)):
        if role in table and not usable and not CONSTRAINT.search(headings.phrase(table.heading(role))):
            del table.columns[role]
    return limits


def _take_unit(table: Table, column: int) -> None:
    """The next column may give a volume's unit."""
    named = set(table.sample(column + 1)) if column + 1 in table.unused().values() else set()
    if len(named) == 1 and VOLUME_UNIT.fullmatch(unit := named.pop()):
        table.units[column], table.columns[f"remark unit {column}"] = unit, column + 1


def _settle_gross_weight(table: Table, options: Options) -> None:
    """Without a map it is a remark if every row has its tare and its capacity. A capacity in pallets gives no tare."""
    if "gross_weight" not in table or options.road_source == "map":
        return
    if all(table.texts("capacity") + table.texts("tare")):
        table.columns["remark gross_weight"] = table.columns.pop("gross_weight")
    elif "capacity" in table and capacity.is_counted(table.heading("capacity")):
        del table.columns["gross_weight"]


def _likely_capacity(table: Table) -> str | None:
    """The only column that speaks of weight or, under headings that say nothing, the only one of large numbers."""
    samples = {heading: table.sample(column) for heading, column in table.unused().items()}
    weights = [
        heading
        for heading, sample in samples.items()
        if headings.mostly(looks.weight, sample) and not headings.mentions(heading, "gross")
    ]
    likely = [heading for heading in weights if headings.mentions(heading, "capacity/weight/load")] or [
        heading
        for heading in weights
        if not headings.is_understood(heading)
        and all(len(text) > 2 for text in samples[heading])
        and not looks.years(samples[heading])
    ]
    return likely[0] if len(likely) == 1 else None


def _load(role: str, draft: Draft) -> str:
    wanted = role.removeprefix(LIMIT)
    if not (names := capacities.matching(wanted, draft.load_names)):
        raise InputError(
            "unknown-role",
            "{fleet_columns}: {!q} is neither a column of amounts among the stops, nor one of the roles {}",
            wanted,
            ", ".join([*ROLES, IGNORE]),
        )
    return names[0]


def _find_bases(table: Table, draft: Draft) -> None:
    """Give the role start to a column that holds only the names of depots, whatever its heading."""
    for column in table.unused().values():
        sample = table.sample(column)
        if sample and all(draft.depot_called(text) is not None and not looks.number(text) for text in sample):
            table.columns.setdefault("start", column)


def check_units(table: Table, options: Options) -> None:
    for role in ("empty_rate", "full_rate"):
        if role in table and FOREIGN_RATE.search(table.heading(role)):
            table.faults.add(
                Message(
                    "wrong-unit",
                    "the column {!q} must be in litres or kWh per 100 km",
                    Heading(table.heading(role)),
                )
            )
        elif role in table and headings.unit(table.heading(role), KILOGRAMS):
            table.faults.add(
                Message(
                    "wrong-unit",
                    "the column {!q} is a weight: head it tare or capacity",
                    Heading(table.heading(role)),
                )
            )
    for role, wanted in PER.items():
        if role not in table or PER_DISTANCE.isdisjoint(headings.words(heading := table.heading(role))):
            continue
        if _is_chosen(role, options):
            table.faults.add(Message("wrong-unit", "the column {!q} must be {}", Heading(heading), wanted))
        else:
            del table.columns[role]  # as with a register's grams of CO2 per km, which is then questioned


def doubts(table: Table, options: Options) -> Iterator[Message]:
    """Notices of unknown units, and of a "Max weight" that exceeds each tare, as a gross weight would."""
    yield from units.question(table, MEASURES)
    if not {"capacity", "tare"} <= {*table.columns} or _is_chosen("capacity", options):
        return
    heading = table.heading("capacity")
    if headings.spelling(heading) == "maxweight":
        quiet = replace(table, faults=Faults())  # a cell's fault is found when its row is read
        weights, tares = (
            quiet.numbers(role, table.quantities(role, KILOGRAMS), blank=0) for role in ("capacity", "tare")
        )
        if tares.any() and (weights > tares).all():
            yield Message(
                "doubtful-capacity",
                "{!q} was read as the load alone: if it includes the tare, pass {}; if not, pass {}",
                Heading(heading),
                table.option("gross_weight", heading),
                table.option("capacity", heading),
            )


def _is_chosen(role: str, options: Options) -> bool:
    return role in (options.fleet_columns or {}) or role in (options.columns or {})
