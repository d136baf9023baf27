"""Which rows are planned, and in which order: depots, then drivers' homes, then stops."""

from collections.abc import Mapping, Sequence
from typing import Any

from emvrp.draft import Draft, in_brief
from emvrp.errors import InputError
from emvrp.formats.tables.cells import Row, cell_of, text_of
from emvrp.formats.tables.header import settle_hidden_rows
from emvrp.formats.tables.stops import days
from emvrp.formats.tables.stops.depots import Depots
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, Option, RowNumber, Some, flag
from emvrp.options import Options, listed
from emvrp.text import dates, headings
from emvrp.text.files import located
from emvrp.text.headings import loose

MOST_VALUES = 400  # a year of days


def select(draft: Draft, table: Table, id_of: Mapping[int, str], depots: Depots, options: Options) -> None:
    """Leave the table with the rows to plan, and give the draft a node for each."""
    listed_stops = len(table.rows) - len(_no_stops(depots))
    bases, stops, asked = _chosen(table, id_of, depots, options, draft.notices)
    if len(stops) < listed_stops:
        origins = [flag("where")] * bool(asked) + [flag("hidden_rows")] * (options.hidden_rows == "skip")
        draft.assume("rows", f"{len(stops):,} of {listed_stops:,}", " and ".join(origins))
    days.require_one_day(table, stops, asked, draft.notices)
    table.rows = [*bases, *depots.homes, *stops]
    draft.ids = [id_of[row.number] for row in table.rows]
    names, homes = (list(dict.fromkeys(id_of[row.number] for row in rows)) for rows in (bases, depots.homes))
    draft.depots, draft.homes = len(bases) + len(depots.homes), len(homes)
    draft.assume("depot", in_brief(names), depots.origin)
    if homes:
        draft.assume("drivers' homes", in_brief(homes), flag("fleet"))


def values_under(
    heading: str, table: Table, id_of: Mapping[int, str], depots: Depots, options: Options
) -> list[str]:
    """A value for each group of the chosen stops: days in order, and then the rest as they come."""
    _, stops, _ = _chosen(table, id_of, depots, options, [])
    with located(Option("each")):
        column = headings.headed(table.headings, heading)
        text_in = _texts(table, column, id_of)
        stated = [text for row in stops if (text := text_in[row.number])]
        values: list[str] = []
        texts, taken = {*text_in.values()}, set()
        for value in dict.fromkeys([*days.days_under(table, stops, column), *stated]):
            if value not in taken and len(values) <= MOST_VALUES:
                values.append(value)
                taken |= _matches(texts, value, heading)
        if not values:
            raise InputError("no-matching-row", "no stop has a value under {!q}", Heading(heading))
        if len(values) > MOST_VALUES:
            raise InputError(
                "too-large", "{!q} has more values than the limit of {}", Heading(heading), MOST_VALUES
            )
    return values


def _no_stops(depots: Depots) -> set[int]:
    return {row.number for row in (*depots.rows, *depots.homes, *depots.idle)}


def _chosen(
    table: Table, id_of: Mapping[int, str], depots: Depots, options: Options, notices: list[Message]
) -> tuple[Sequence[Row], list[Row], list[int]]:
    """The depots and the stops that the options choose, and the columns in which `where` does."""
    no_stops = _no_stops(depots)
    table.grid.marks.hidden -= no_stops
    settle_hidden_rows(table, options.hidden_rows, notices)
    bases, stops = depots.rows, [row for row in table.rows if row.number not in no_stops]
    asked = []
    with located(Option("where")):
        for heading, values in (options.where or {}).items():
            asked.append(column := headings.headed(table.headings, str(heading)))
            bases, stops = _where(table, column, values, bases, stops, id_of, notices)
    return bases, stops, asked


def _texts(table: Table, column: int, id_of: Mapping[int, str]) -> dict[int, str]:
    """By row number. A blank follows the line above with its id."""
    above: dict[str, str] = {}
    text_in = {}
    for row, text in zip(table.rows, table.column_texts(column), strict=True):
        stop = id_of[row.number]
        text_in[row.number] = above[stop] = text or above.get(stop, "")
    return text_in


def _where(
    table: Table,
    column: int,
    values: Any,
    depots: Sequence[Row],
    stops: Sequence[Row],
    id_of: Mapping[int, str],
    notices: list[Message],
) -> tuple[list[Row], list[Row]]:
    """The depots and the stops that have one of the `values`.

    A depot stays, unless it states another value where some depot states a wanted one.
    """
    text_in = _texts(table, column, id_of)
    heading, texts = table.headings[column], set(text_in.values())
    wanted = {text for value in listed(values) for text in _matches(texts, text_of(cell_of(value)), heading)}
    if "" not in wanted and (blank := [RowNumber(row.number) for row in stops if not text_in[row.number]]):
        notices.append(
            Message(
                "blank-rows-left-out",
                "{where} leaves out the rows that are blank under {!q}: {}",
                Heading(heading),
                Some(blank),
            )
        )
    if any(text_in[row.number] in wanted for row in depots):
        depots = [row for row in depots if text_in[row.number] in wanted | {""}]
    return list(depots), [row for row in stops if text_in[row.number] in wanted]


def _matches(texts: set[str], value: str, heading: str) -> set[str]:
    """The cells that say `value`. A date may be spelt in any way, and matches at any time of its day."""
    found = {text for text in texts if loose(text) == loose(value)}
    if (stamp := dates.split(value)).date and not stamp.time:
        day_of = {text: days.date_in(text) for text in texts}
        readings = dates.readings({*day_of.values(), stamp.date})
        either = [
            {text for text, day in day_of.items() if each.get(day) == each[stamp.date]} for each in readings
        ]
        if all(either) and either[0] != either[1]:
            raise InputError(
                "ambiguous-date",
                "{!q} may be {!q} or {!q}: write it as the table does",
                value,
                min(either[0]),
                min(either[1]),
            )
        found = either[0] or either[1]
    if not found:
        raise InputError(
            "no-matching-row",
            "no row has {!q} under {!q}, only {!q}",
            value,
            Heading(heading),
            Some(sorted(texts - {""})),
        )
    return found
