"""The fleet's columns whose roles depend on the stops, and those that have no role."""

import re

from emvrp.draft import Draft
from emvrp.formats.tables import capacities, skills
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message
from emvrp.options import Options
from emvrp.text import headings, looks
from emvrp.text.numbers import KILOGRAMS

CONSTRAINT = re.compile(
    r"\b(?:range|max\w*|limit|capacity|start|end|from|until|earliest|latest|depot|skills?|speed"
    r"|breaks?|pau[sz][ae]n?)\b"
)
PER = {
    "co2e_factor": "kg per litre or kWh",
    "fuel_price": "per litre or kWh",
    "fixed_cost": "per vehicle used",
}
FOREIGN_RATE = re.compile(r"mpg|mile|gal|km ?(?:/|per) ?(?:l|kwh)|(?:/|per) ?km", re.IGNORECASE)


def settle_roles(table: Table, draft: Draft, options: Options) -> dict[str, str]:
    """Give a role to each column that limits one of the stops' loads. Returns the loads by role."""
    limits = {}
    for heading, column in table.unused().items():
        for name in capacities.matching(heading, draft.load_names)[:1]:
            table.columns[role := f"limit {heading}"] = column
            limits[role] = name
    needed = {skills.key(need) for needs in draft.needs or () for need in needs}
    for heading, column in table.unused().items():
        if skills.key(heading) in needed and skills.ticks(table, column):
            table.columns[f"has {heading}"] = column
    # "Capacity (cases)" limits no other load where the demands themselves count cases.
    for heading, column in table.unused().items():
        if "capacity" not in table and headings.spelling(heading) in ("capacity", "payload", "maxload"):
            table.columns["capacity"] = column
    if draft.weighed and not (options.vehicle_class or "vehicle_class" in table):
        table.require("capacity")
    if "start" not in table and draft.depots > 1:
        _find_bases(table, draft)
    has_rates = "empty_rate" in table or options.empty_rate is not None
    names_depots = any(draft.depot_called(text) is not None for text in table.texts("start"))
    # A battery's size or a van's base may be listed for the record only.
    for role, usable in (("max_use", has_rates), ("start", names_depots)):
        if role in table and not usable and not CONSTRAINT.search(headings.phrase(table.heading(role))):
            del table.columns[role]
    return limits


def _find_bases(table: Table, draft: Draft) -> None:
    """Give the role start to a column that holds only the names of depots, whatever its heading."""
    for column in table.unused().values():
        sample = table.sample(column)
        if sample and all(draft.depot_called(text) is not None and not looks.number(text) for text in sample):
            table.columns.setdefault("start", column)


def _holds_times(table: Table, column: int) -> bool:
    sample, on_the_left = table.sample(column), table.sample(column - 1) if column else []
    return headings.mostly(looks.clock_times, sample) or looks.dotted_times(sample, on_the_left)


def check_headings(table: Table, notices: list[Message]) -> None:
    for heading, column in table.unused().items():
        words = headings.phrase(heading)
        if not table.sample(column):
            continue
        if capacities.KNOWN.search(words):
            notices.append(
                Message(
                    "unused-limit",
                    "the column {!q} limits nothing, as the stops have no such amounts",
                    Heading(heading),
                )
            )
        elif CONSTRAINT.search(words):
            table.faults.add(
                Message(
                    "unsupported-rule",
                    "the column {!q} is a limit that is not supported: "
                    "remove it, or give it a role with {columns:ROLE=HEADING}",
                    Heading(heading),
                )
            )
        elif _holds_times(table, column):
            notices.append(
                Message(
                    "unused-times",
                    "the column {!q} holds times that are not obeyed: head it earliest, latest or hours",
                    Heading(heading),
                )
            )
        else:
            notices.append(Message("unused-column", "the column {!q} is not used", Heading(heading)))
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
        if role in table and {"km", "mile", "g"} & set(headings.words(table.heading(role))):
            table.faults.add(
                Message("wrong-unit", "the column {!q} must be {}", Heading(table.heading(role)), wanted)
            )
