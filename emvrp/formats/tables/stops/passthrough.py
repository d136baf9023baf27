"""The columns that only pass through to the outputs."""

import re

from emvrp.draft import Draft
from emvrp.formats.tables.stops import days, places
from emvrp.formats.tables.stops.roles import CONTACT, PICKUP, ROLES
from emvrp.formats.tables.table import Table
from emvrp.options import Options
from emvrp.text import headings, looks
from emvrp.text.faults import name_rows

# The problem holds these whole, so the outputs need no copy.
ABSORBED = ("demand", "pickup", *places.GLOBE, *places.PLANE, *places.POSITION, *days.WINDOW, "service")


def find_contact(table: Table, options: Options) -> None:
    """An address, a phone number and notes may each take several columns."""
    for role in CONTACT:
        for heading, column in table.unused().items():
            if role not in (options.columns or {}) and ROLES[role].hinted(heading):
                table.columns[f"{role} {column}"] = column


def keep_columns(draft: Draft, table: Table, id_role: str) -> None:
    """Give the draft the columns that the outputs show, and say which of them hold a stop's contact."""
    others = table.others(id_role, *ABSORBED)
    draft.columns = {heading: tuple(table.as_written(column)) for heading, column in others.items()}
    role_of = {column: role.split()[0] for role, column in reversed(table.columns.items())}
    contact = {
        role: tuple(heading for heading, column in others.items() if role_of.get(column) == role)
        for role in ("name", "job", *CONTACT)
    }
    draft.contact = {role: found for role, found in contact.items() if found}
    draft.goods = tuple(
        heading
        for heading, column in others.items()
        if role_of.get(column) in (None, "quantity", "unit_weight")
        and not re.search(PICKUP, headings.phrase(heading))
        and not headings.mostly(looks.date, table.sample(column))
    )
    draft.assume("columns", table.roles_shown(), "the headings and the cells")
    if table.titles:
        draft.assume("title", str(name_rows(table.titles)), "above the header")
    if unused := table.unused():
        draft.assume("columns with no role", ", ".join(unused), "passed on to the outputs")
