"""A notice for each column that has no role but may matter, with the option that would use it."""

import re
from collections.abc import Collection

from emvrp.draft import Draft
from emvrp.formats.tables import capacities, skills
from emvrp.formats.tables.fleet import Fleet
from emvrp.formats.tables.stops import jobs, loads
from emvrp.formats.tables.stops.roles import CONTACT, PICKUP, ROLES
from emvrp.formats.tables.stops.unused import times
from emvrp.formats.tables.stops.unused.column import Column
from emvrp.formats.tables.table import Table
from emvrp.messages import Message, Option, Phrase, Some, Word, column_option, joined
from emvrp.options import IGNORE
from emvrp.text import headings, looks

CANCELLED = re.compile(r"cancel\w*|storn\w+|annull?\w+|anulad[oa]|geannuleerd")
NOT_TO_PLAN = re.compile(
    rf"{CANCELLED.pattern}|{jobs.BY_THE_CUSTOMER}|void(ed)?|failed|deleted"
    r"|(ups|usps|fed ?ex|dhl|dpd|gls)( ground| express)?"
    r"|refunded|erstattet|rembourse|reembolsad[oa]|rimborsato|terugbetaald"
    r"|on hold|blocked|gesperrt|bloquee?|bloquead[oa]|bloccato|geblokkeerd"
    r"|delivered|fulfilled|(aus)?geliefert|livree?|entregad[oa]|consegnato|entregue|(af)?geleverd"
)
FIRST_OR_LAST = re.compile(
    r"(first|last|1 st)( (stop|drop))?|zuerst|zuletzt|premier|dernier|primero|ultimo|eerst|laatst"
)
# Marks that choose no stops.
ON_THE_SIDE = re.compile(
    r"pa(id|y)|invoic|tax|vat|bezahl|pag[ao]|betaal|factur|\bcod\b|marketing|fragil|prio"
)
ORIGIN = re.compile(r"\b(pick ?up|collection|origin|from) (lat|latitude|lon|lng|longitude)$")
CONSTRAINT = re.compile(
    r"\b(?:windows?|tw|earliest|latest|deadline|due|ready|open\w*|clos\w+|until|times?|hours|service|duration"
    r"|volume|m 3|cbm|pallets?|skills?|vehicles?|pickups?|returns?|backhaul|max\w*|limit|capacity|must|required?)\b"
)


def add_notices(draft: Draft, table: Table, fleet: Fleet | None) -> None:
    vehicles = fleet.called if fleet else {}
    for heading, index in table.unused().items():
        column = _column(draft, table, index, heading)
        if column.sample and (notice := _cancellations(column) or _likely_role(column, vehicles)):
            draft.notices.append(notice)
    # These have roles, but may say more than their roles take.
    further = {"depot": _jobs, "notes": times.deadlines}
    for role, index in table.columns.items():
        if (kind := role.split()[0]) in ("depot", *CONTACT) and index != table.columns.get("job"):
            column = _column(draft, table, index, table.heading(role))
            found = [_cancellations(column), further[kind](column) if kind in further else None]
            draft.notices += filter(None, found)


def _column(draft: Draft, table: Table, index: int, heading: str) -> Column:
    texts = table.column_texts(index)
    at_depots, at_stops = texts[: draft.depots], dict.fromkeys(texts[draft.depots :])
    return Column(table, index, heading, table.sample(index), at_depots, at_stops)


def _jobs(column: Column) -> Message | None:
    collects = "job" not in column.table and jobs.names_a_collection(column.at_stops)
    if not (collects or jobs.may_name_jobs(column.heading, column.sample)):
        return None
    return column.notice(
        "unused-jobs",
        "speaks of deliveries or collections, but is not clear enough to obey: "
        "once each cell says delivery or collection, {} would",
        column.option("job"),
    )


def _cancellations(column: Column) -> Message | None:
    if column.says(rf"^(is )?({CANCELLED.pattern})( at| on| am| le)?$"):
        dead = [text for text in column.at_stops if text.lower() not in looks.NO | looks.NOTHING]
    elif len(column.at_stops) <= jobs.MOST_SPELLINGS:
        dead = [text for text in column.at_stops if NOT_TO_PLAN.fullmatch(headings.phrase(text))]
    else:
        return None
    live = sorted(set(column.at_stops).difference(dead))
    if not (dead and live):
        return None
    advice = Option("where", *((column.heading, text) for text in live))
    return column.notice(
        "cancelled-orders",
        "marks orders that may need no visit ({!q}), but they are planned: {} would leave them out",
        Some(dead, 3),
        advice,
    )


def _likely_role(column: Column, vehicles: Collection[str]) -> Message | None:
    """A notice if the column seems to have a role. Dates, unit weights and net weights need none."""
    if ROLES["unit_weight"].hinted(column.heading):
        return None
    if times.holds_clock_times(column):
        return times.clock_times(column)
    if column.holds(looks.date):
        return None
    if column.mentions("weight") and not column.mentions("max") and column.holds(looks.weight):
        return None if column.mentions("net") else _weights(column)
    if times.holds_durations(column):
        return times.durations(column)
    return (
        _jobs(column)
        or times.part_of_day(column)
        or _rule(column, vehicles)
        or times.days_of_service(column)
        or _amounts(column)
        or times.deadlines(column)
        or _constraint(column)
        or _marks(column)
    )


def _weights(column: Column) -> Message:
    """The advice adds the column to those that are carried, since naming it alone would drop them."""
    table = column.table
    ways = []
    for role, what in (("demand", "delivered"), ("pickup", "collected")):
        carried = [table.heading(each) for each in table.columns if each.split()[0] == role]
        both = Option("columns", *((Word(role), heading) for heading in (*carried, column.heading)))
        if role == "pickup" or not ("unit_weight" in table or column.mentions("pickup/return")):
            ways.append(Phrase("if they are {}{}, pass {}", what, " as well" * bool(carried), both))
    return column.notice("unused-weights", "holds weights that are not carried: {}", joined("; ", ways))


def _rule(column: Column, vehicles: Collection[str]) -> Message | None:
    """A notice if the column states a rule of the day in a form that is not read."""
    if column.holds(lambda text: headings.loose(text) in vehicles and not looks.number(text)):
        return column.notice(
            "unused-vehicles",
            "names vehicles or drivers of the fleet, but ties no stop: {} would",
            column.option("vehicle"),
        )
    if column.says(skills.EQUIPMENT) and skills.ticks(column.table, column.index):
        return column.notice(
            "unused-need",
            "looks like a need, but no vehicle offers it: give {fleet} a column of yes and no with that "
            "heading",
        )
    if column.says(r"^(is )?optional$") and skills.ticks(column.table, column.index):
        return column.notice(
            "unused-optional", "is not obeyed: a stop is optional if a column prize says what it is worth"
        )
    if column.holds(lambda text: FIRST_OR_LAST.fullmatch(headings.phrase(text))):
        return column.notice(
            "unused-order",
            "puts stops first or last, which is not obeyed: a window can make a stop early or late",
        )
    if column.says(ORIGIN):
        return column.notice(
            "unused-places", "holds places that are not visited: each load comes from a depot, or goes to one"
        )
    return None


def _amounts(column: Column) -> Message | None:
    """A notice if the column looks like a load that nothing limits. A load has no amount at a depot."""
    table, heading = column.table, column.heading
    at_depot, at_stop = (
        any(map(re.compile("[1-9]").search, texts)) for texts in (column.at_depots, column.at_stops)
    )
    if at_depot or not at_stop or looks.serial(column.sample) or looks.row_numbers(column.sample):
        return None
    if all(map(looks.answer, column.sample)) and "0" in column.at_stops and not column.says(capacities.KNOWN):
        return None  # ones and zeros are marks
    if not loads.could_be_carried(table, column.index) or column.says(r"\b(max|min)"):
        return None
    limit = Option("limits", (heading, Word("AMOUNT")))
    notice = column.notice(
        "unused-amounts",
        "looks like a load, but nothing limits it: {}, or a fleet column with that heading, would",
        limit,
    )
    if column.says(PICKUP):
        return notice.then("; if these are weights to collect, pass {}", column.option("pickup"))
    may_be_of_one = "demand" in table and not headings.mentions(
        table.heading("demand"), "total/totaal/gesamt"
    )
    if may_be_of_one and column.mentions(ROLES["quantity"].says):
        advice = Option(
            "columns", (Word("unit_weight"), table.heading("demand")), (Word("quantity"), heading)
        )
        return notice.then("; if the weights are for one unit, pass {}", advice)
    return notice


def _constraint(column: Column) -> Message | None:
    if not column.says(CONSTRAINT):
        return None
    return column.notice(
        "unused-constraint",
        "looks like a constraint, but the plan does not obey it; "
        "{columns:ROLE=HEADING} gives a column its role",
    )


def _marks(column: Column) -> Message | None:
    """A notice if yes and no divide the stops, unless they are known to be about something else."""
    said = sorted(column.at_stops)
    if (
        len(said) != 2
        or not all(text == "" or looks.answer(text) for text in said)
        or column.says(ON_THE_SIDE)
    ):
        return None
    return column.notice(
        "unused-marks",
        "marks some stops, but all are planned alike: if it says which to plan, pass {} or {}; if not, pass {}",
        *(Option("where", (column.heading, text)) for text in said),
        column_option(IGNORE, column.heading),
    )
