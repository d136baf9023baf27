"""Which columns hold the weights."""

from emvrp.errors import InputError
from emvrp.formats.tables import capacities
from emvrp.formats.tables.stops.roles import AMOUNT, AMOUNTS, ROLES
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, Some, column_option
from emvrp.options import Options
from emvrp.text import headings, looks
from emvrp.text.numbers import KILOGRAMS
from emvrp.text.roles import assign


def settle_roles(table: Table, options: Options, notices: list[Message]) -> None:
    """The demand is a column of weights, else quantity × unit weight, else a bare amount such as Qty."""
    columns, chosen = table.columns, options.columns or {}
    if "delivery" in table:
        columns["demand"] = columns.pop("delivery")
    if "unit_weight" in table and "demand" in table:
        del columns["demand" if "unit_weight" in chosen else "unit_weight"]
    if "unit_weight" in table:
        _find_quantity(table, notices)
    else:
        columns.pop("quantity", None)
    if not {"demand", "unit_weight"} & {*columns, *chosen}:
        _find_amounts(table, options)
    if "pickup" in table and "pickup" not in chosen and _is_flag(table):
        del table.columns["pickup"]


def is_limited(options: Options) -> bool:
    """Whether the vehicles have a capacity."""
    return any(each is not None for each in (options.capacity, options.fleet, options.vehicle_class))


def _find_amounts(table: Table, options: Options) -> None:
    names = [
        heading if _may_be_demand(table, column, options) else ""
        for column, heading in enumerate(table.headings)
    ]
    samples = [*map(table.sample, range(len(names)))]
    table.columns = assign(names, samples, {"demand": AMOUNT}, table.columns)
    if "demand" not in table and is_limited(options):
        taken = {*table.columns, *(options.columns or ())}
        free = {name: role for name, role in AMOUNTS.items() if name not in taken}
        table.columns = assign(names, samples, free, table.columns)


def _find_quantity(table: Table, notices: list[Message]) -> None:
    """The amounts whose heading names the same unit, as Pallets does for "Weight per pallet", or says quantity."""
    heading = table.heading("unit_weight")
    amounts = {
        name: column for name, column in table.unused().items() if capacities.holds_amounts(table, column)
    }
    unit = set(capacities.kind(heading).split())
    of_the_unit = [name for name in amounts if unit & {*capacities.kind(name).split(), *headings.words(name)}]
    for name in of_the_unit + [name for name in amounts if headings.mentions(name, ROLES["quantity"].says)]:
        table.columns.setdefault("quantity", amounts[name])
    if "quantity" in table:
        return
    doubt = Message(
        "no-quantity",
        "{!q} is the weight of one unit: name the number of units with {columns:quantity=HEADING}",
        Heading(heading),
    )
    if amounts:
        raise InputError(
            doubt.then(", such as {!q}, or pass {}", Some(amounts), column_option("demand", heading))
        )
    table.columns["demand"] = table.columns.pop("unit_weight")
    notices.append(doubt.then(", or each row is one unit"))


def _may_be_demand(table: Table, column: int, options: Options) -> bool:
    heading, sample = table.headings[column], table.sample(column)
    is_a_load = capacities.matching(heading, options.limits or ())
    counts_orders = headings.spelling(heading) in ("order", "delivery") and looks.serial(sample)
    return (
        not is_a_load
        and not counts_orders
        and any(looks.weight(text) or looks.amount(text) for text in sample)
    )


def _is_flag(table: Table) -> bool:
    """Whether the column of pickups holds only 0 and 1, for no and yes, beside demands that are far greater."""
    if "demand" not in table or headings.unit(table.heading("pickup"), KILOGRAMS):
        return False
    heavy = any(len(text) > 1 for text in table.sample(table.columns["demand"]) if text.isdecimal())
    return heavy and set(table.sample(table.columns["pickup"])) <= {"0", "1"}
