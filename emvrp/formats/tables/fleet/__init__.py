"""A fleet table, with a row for each vehicle or for each type.

It is opened before the stops, which need to know its depots, loads and skills, and its figures are read after them.
"""

from dataclasses import dataclass
from typing import Any

from emvrp.draft import Draft, in_brief
from emvrp.errors import InputError
from emvrp.formats.tables import capacities
from emvrp.formats.tables.cells import Row, is_note, text_of
from emvrp.formats.tables.fleet import availability, capacity, columns, figures, names, unused_columns
from emvrp.formats.tables.fleet.roles import OTHER_NAMES, ROLES, ROLES_WITHOUT_A_MAP, SHARED_ROLES
from emvrp.formats.tables.grid import grids, load
from emvrp.formats.tables.header import find_table, require_saved_values, settle_hidden_rows
from emvrp.formats.tables.labels import items
from emvrp.formats.tables.table import TOTAL, Table
from emvrp.limits import MAX_TABLE_BYTES, MAX_VEHICLE_TYPES
from emvrp.messages import Message, RowNumber, flag
from emvrp.options import IGNORE, Options
from emvrp.text.faults import Faults, name_rows
from emvrp.text.headings import loose
from emvrp.text.roles import Role

__all__ = ["ROLES", "SHARED_ROLES", "Fleet", "open_fleet"]


@dataclass(frozen=True)
class Fleet:
    """`names` has an entry for each row, and `listed` says that each row is one vehicle.

    `idle` holds the names of those that are off the road.
    """

    table: Table
    names: list[str]
    listed: bool
    idle: list[str]
    notices: list[Message]

    @property
    def depots(self) -> list[str]:
        """The places where vehicles start, end or reload, as the table calls them."""
        reloads = [name for text in self.table.texts("reload_at") for name in (text, *items(text))]
        return [
            name
            for name in dict.fromkeys([*self.table.texts("start"), *self.table.texts("end"), *reloads])
            if name
        ]

    @property
    def skills(self) -> list[str]:
        return [skill for text in self.table.texts("has") for skill in items(text)]

    @property
    def called(self) -> dict[str, list[str]]:
        """The names of the rows that each name, plate, type or driver stands for, by its `loose` spelling."""
        called: dict[str, list[str]] = {}
        for labels in (self.names, *map(self.table.texts, names.ROLES)):
            for label, name in zip(labels, self.names, strict=True):
                if label:
                    called.setdefault(loose(label), []).append(name)
        return called

    @property
    def loads(self) -> list[str]:
        """The headings of the columns that may limit a load."""
        table = self.table
        chosen = [
            role.removeprefix(columns.LIMIT) for role in table.columns if role.startswith(columns.LIMIT)
        ]
        return chosen + [
            heading for heading, column in table.unused().items() if capacities.holds_amounts(table, column)
        ]

    def types(self, draft: Draft, options: Options) -> list[dict[str, Any]]:
        """The arguments of `Vehicle` that each row states. A row with a count of 0 is left out."""
        with self.table.faults:
            limits = columns.settle_roles(self.table, draft, options)
            columns.check_units(self.table, options)
            self.notices.extend(columns.doubts(self.table, options))
            draft.ignored_columns = tuple(
                unused_columns.question(self.table, ROLES, self.notices, listed=self.listed)
            )
            types = figures.read(self.table, draft, limits)
            require_saved_values(self.table, self.notices)
        self.notices.extend(capacity.doubts(self.table, draft, types, options))
        usual = {"count": 1} if self.listed else {}
        named = [usual | fields | {"name": name} for name, fields in zip(self.names, types, strict=True)]
        in_service = [
            fields for fields in named if fields.get("count") != 0 and fields["name"] not in self.idle
        ]
        if not in_service:
            raise InputError("empty-fleet", "the fleet has no vehicles that may drive")
        draft.assume("fleet columns", self.table.roles_shown(), flag("fleet"))
        if self.table.titles:
            draft.assume("fleet title", str(name_rows(self.table.titles)), "above the header")
        if none := [str(fields["name"]) for fields in named if fields.get("count") == 0]:
            draft.assume("vehicles left out", in_brief(none), "their count")
        return in_service


def open_fleet(options: Options) -> Fleet:
    notices: list[Message] = []
    found = grids(load(options.fleet, MAX_TABLE_BYTES), options.encoding, notices)
    chosen, own = _chosen(options)
    roles = ROLES if options.road_source == "map" else ROLES_WITHOUT_A_MAP
    table = find_table(
        found,
        roles | {role: Role() for role in own if role.startswith(columns.LIMIT)},
        notices,
        chosen | own,
        options.decimal,
        elsewhere=set(SHARED_ROLES) - set(own),
        faults=Faults(),
        option="fleet_columns",
    )
    _drop_totals_and_notes(table, notices)
    settle_hidden_rows(table, options.hidden_rows, notices)
    if len(table.rows) > MAX_VEHICLE_TYPES:
        raise InputError(
            "too-large",
            "{:,} rows are more than the limit of {:,}: give types a count",
            len(table.rows),
            MAX_VEHICLE_TYPES,
        )
    if not table.rows:
        with table.faults:
            raise InputError("empty-fleet", "the fleet has no vehicles")
    listed = names.lists_vehicles(table, notices)
    row_names = names.of_rows(table, listed=listed)
    return Fleet(
        table, row_names, listed, availability.idle(table, row_names, notices, listed=listed), notices
    )


def _chosen(options: Options) -> tuple[dict[str, Any], dict[str, Any]]:
    """The columns that the options name for both tables, and for the fleet alone. Any other word is a load's."""
    shared = {
        role: heading
        for role, heading in (options.columns or {}).items()
        if role != IGNORE and (heading or role not in SHARED_ROLES)
    }
    own = {}
    for word, heading in (options.fleet_columns or {}).items():
        role = "_".join(word.lower().replace("-", " ").split())
        role = OTHER_NAMES.get(role, role)
        own[role if role in (*ROLES, IGNORE) else columns.LIMIT + word] = heading
    return shared, own


def _drop_totals_and_notes(table: Table, notices: list[Message]) -> None:
    vehicles: list[Row] = []
    for row in table.rows:
        labels = [text_of(row.cells[0]), *(table.text(row, role) for role in names.ROLES)]
        if any(map(TOTAL.match, labels)):
            notices.append(
                Message("totals-row", "row {} is a totals row, and no vehicle", RowNumber(row.number))
            )
        elif "capacity" in table and is_note(row, vehicles[-1] if vehicles else None):
            notices.append(Message("note-row", "row {} is a note, and no vehicle", RowNumber(row.number)))
        else:
            vehicles.append(row)
    table.rows = vehicles
