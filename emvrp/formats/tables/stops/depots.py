"""Which rows are depots. A driver's home is a depot too, but vehicles do not reload there."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from emvrp.errors import InputError
from emvrp.formats.tables import skills
from emvrp.formats.tables.cells import CellValue, Row
from emvrp.formats.tables.stops.places import split_position
from emvrp.formats.tables.stops.roles import ROLES
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, Option, Phrase, RowNumber, Some, Stop, flag
from emvrp.options import Options, listed
from emvrp.text import headings, looks
from emvrp.text.files import located
from emvrp.text.headings import loose

DEPOT = re.compile(r"\b(?:d[eé]p[oô]t|warehouse|dep[oó]sito)\b", re.IGNORECASE)
LIKE_A_DEPOT = re.compile(
    rf"{DEPOT.pattern}|\b(?:\w*lager|entrep[oô]t|almac[eé]n|magazzino|armaz[eé]m|magazijn|hub|dc)\b",
    re.IGNORECASE,
)
HOME = re.compile(r"\b(?:home|zuhause|wohnort|domicile|domicilio|casa|thuis)\b", re.IGNORECASE)
AMOUNTS = ("demand", "pickup", "quantity")


class Depots(NamedTuple):
    """`idle` rows are depots or homes that no vehicle uses."""

    rows: list[Row]
    homes: list[Row]
    idle: list[Row]
    origin: str


class Finder:
    """`ids` holds each row's id by its number."""

    def __init__(self, table: Table, ids: Mapping[int, str]) -> None:
        self.table, self.ids = table, ids
        self._amounts = [role for role in table.columns if role.split()[0] in AMOUNTS]

    def find(
        self, options: Options, named_by_fleet: Sequence[str], added: Row | None, notices: list[Message]
    ) -> Depots:
        wanted = [row for name in listed(options.depot) for row in self._chosen(str(name).strip())]
        marked = [row for row in self._marked(guess=not (wanted or added)) if row is not added]
        bases = [row for name in named_by_fleet for row in self._called(name) if self._is_unloaded(row)]
        homes = [
            row
            for row in self.table.rows
            if HOME.search(self.table.text(row, "depot"))
            and "demand" in self.table
            and self._is_unloaded(row)
        ]
        if wanted:
            rows, origin = wanted + [row for row in bases if row in marked], flag("depot")
        elif marked or added:
            rows, origin = self._unless_ambiguous(marked), "marked in the table" if marked else ""
        elif bases:
            rows, origin = _without(bases, homes) or bases, flag("fleet")
        else:
            raise InputError(self._no_depot())
        if added:
            rows, origin = [added, *rows], " and ".join(filter(None, (flag("depot_at"), origin)))
        others = _without(marked + homes, rows + bases)
        idle = [row for row in others if self._is_blank(row)]
        if idle:
            notices.append(
                Message(
                    "idle-depot",
                    "marked as a depot or a home, but no vehicle uses it: {!q}",
                    self._stops(idle),
                )
            )
        if routed := _without(others, idle):
            cause = Phrase("of {depot}") if wanted else "its load is not blank"
            notices.append(
                Message(
                    "depot-as-stop",
                    "marked as a depot or a home, but routed as a stop because {}: {!q}",
                    cause,
                    self._stops(routed),
                )
            )
        return Depots(_without(rows, []), _without(bases, rows), idle, origin)

    def _no_depot(self) -> Message:
        """Names any column of yes and no that marks only rows without a load."""
        table = self.table
        message = Message(
            "no-depot",
            "no row is marked as the depot: name it with {depot:ID}, or place it with {depot_at:LAT,LON}",
        )
        for heading, column in table.unused().items():
            ticked = [row for row, tick in zip(table.rows, skills.ticks(table, column), strict=False) if tick]
            if 0 < 2 * len(ticked) <= len(table.rows) and all(map(self._is_unloaded, ticked)):
                return message.then(
                    "; if {!q} marks it, pass {}", Heading(heading), table.option("depot", heading)
                )
        return message

    def _stops(self, rows: list[Row]) -> Some:
        return Some(Stop(self.ids[row.number]) for row in rows)

    def _unless_ambiguous(self, marked: list[Row]) -> list[Row]:
        """Several rows are depots only if a column says so, or their lack of a load does."""
        has_evidence = any(role in self.table for role in (*AMOUNTS, "depot"))
        if not (has_evidence and all(map(self._is_unloaded, marked))):
            self._require_one(marked)
        return marked

    def _chosen(self, name: str) -> list[Row]:
        if not (rows := self._called(name)):
            raise InputError(
                "unknown-depot",
                "{} is not an id or a name in the table: {!q}",
                Option("depot", name),
                Some(self.ids.values(), 5),
            )
        self._require_one(rows)
        return rows

    def _require_one(self, rows: list[Row]) -> None:
        if len({self.ids[row.number] for row in rows}) > 1:
            shown = [
                Phrase("row {} ({!q})", RowNumber(row.number), Stop(self.ids[row.number]))
                for row in rows[:10]
            ]
            raise InputError(
                "ambiguous-depot",
                "the depot is ambiguous, as it could be {}: name one with {depot:ID}",
                Some(shown),
            )

    @cached_property
    def _by_label(self) -> tuple[dict[str, list[Row]], dict[str, list[Row]]]:
        exact: dict[str, list[Row]] = defaultdict(list)
        near: dict[str, list[Row]] = defaultdict(list)
        for row, name in zip(self.table.rows, self.table.texts("name"), strict=True):
            exact[self.ids[row.number]].append(row)
            for label in {loose(self.ids[row.number]), loose(name)} - {""}:
                near[label].append(row)
        return exact, near

    def _called(self, name: str) -> list[Row]:
        exact, near = self._by_label
        return exact.get(name) or near.get(loose(name), [])

    def _is_unloaded(self, row: Row) -> bool:
        return not any(re.search("[1-9]", self.table.text(row, role)) for role in self._amounts)

    def _is_blank(self, row: Row) -> bool:
        return "demand" in self.table and not any(self.table.text(row, role) for role in self._amounts)

    def _marked(self, *, guess: bool) -> list[Row]:
        """By a depot or type column, else by the name Depot, else by such a word in a row with no load.

        A `guess` also takes a word such as Hub, and a mark in any column.
        """
        table = self.table
        is_flag = (
            "depot" in table
            and headings.spelling(table.heading("depot")) not in ROLES["depot"].fallback.split()
        )
        marks = {
            mark
            for mark in set(table.texts("depot"))
            if DEPOT.fullmatch(mark) or (is_flag and mark.lower() in looks.YES)
        }
        if found := [row for row in table.rows if table.text(row, "depot") in marks] or self._called("depot"):
            return found
        unloaded = {row.number: row for row in table.rows if self._is_unloaded(row)}
        labels = {number: f"{self.ids[number]} {table.text(row, 'name')}" for number, row in unloaded.items()}
        found = [unloaded[number] for number, label in labels.items() if DEPOT.search(label)]
        if found or not guess:
            return found
        return [
            row
            for number, row in unloaded.items()
            if LIKE_A_DEPOT.search(labels[number])
            or any(LIKE_A_DEPOT.fullmatch(str(cell)) for cell in row.cells)
        ]


def _without(rows: list[Row], others: list[Row]) -> list[Row]:
    """Each once, in their order."""
    taken = {row.number for row in others}
    return list({row.number: row for row in rows if row.number not in taken}.values())


def add_row(table: Table, place_roles: tuple[str, ...], place: object) -> Row:
    """The row of a depot that the table lacks. It has the header's number, which no other row has."""
    cells: list[CellValue] = [""] * len(table.headings)
    with located(Option("depot_at")):
        if not place_roles:
            raise InputError("no-coordinates", "the stops have no coordinates to place it among")
        text = place if isinstance(place, str) else "; ".join(map(str, listed(place)))
        for role, value in split_position(table, place_roles, text).items():
            cells[table.columns[role]] = value
    table.rows.insert(0, Row(table.header, cells))
    return table.rows[0]
