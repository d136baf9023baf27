"""A fleet table, with a row for each vehicle or for each type.

It is opened before the stops, which need to know its depots, loads and skills, and its figures are read after them.
"""

import re
from dataclasses import dataclass
from typing import Any

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables import capacities
from emvrp.formats.tables.fleet import figures, names
from emvrp.formats.tables.grid import grids, load
from emvrp.formats.tables.header import find_table, require_saved_values, settle_hidden_rows
from emvrp.formats.tables.labels import items
from emvrp.formats.tables.table import TOTAL, Table
from emvrp.limits import MAX_TABLE_BYTES, MAX_VEHICLE_TYPES
from emvrp.messages import Heading, Message, Some
from emvrp.options import FIGURES, Options
from emvrp.options.vehicle import SIZES
from emvrp.text import looks
from emvrp.text.faults import Faults
from emvrp.text.headings import Role, loose, phrase

ROLES = {
    **names.ROLES,
    "count": Role(
        "count number quantity qty available vehicles numbervehicles numavailable anzahl",
        "n num units",
        hint=r"^(?!.*pallet).*\bcount\b|^(no|number) of (vehicles|trucks|vans)",
        guess="nombre nombrevehicules quantite cantidad numerovehiculos quantita numeroveicoli quantidade aantal",
        holds=looks.number,
    ),
    "hours": Role(
        guess="hours workinghours shift shifthours arbeitszeit horaires horario orario werktijd",
        holds=looks.span,
    ),
    **{name: figure.column for name, figure in FIGURES.items() if figure.column},
}
ROLES["capacity"] = ROLES["capacity"]._replace(unless=capacities.KNOWN.pattern)
SHARED_ROLES = ("vehicle", "earliest", "latest", "height")  # a table of stops has these too
ACTIVE = re.compile(
    r"(is )?(active|enabled)|in (service|use)|aktiv|verfugbar|actif|activo|attivo|ativo|actief"
)
STATUS = re.compile(r"\b(status|state|availability|zustand|statut|etat|estado|stato)\b")
OFF_THE_ROAD = re.compile(
    r"((in|im|en|em|under) )?(the )?(workshop|repair|maintenance|werkstatt|reparatur|wartung|atelier|panne|taller"
    r"|officina|manutenzione|oficina|manutencao|onderhoud)|vor|off (the )?road|out of (service|order)|sold"
    r"|unavailable|not available|ina[ck]ti(v[eo]?|e?f)|defe[ck]t|hors service|indisponible|fuera de servicio"
)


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
        return [
            heading
            for heading, column in self.table.unused().items()
            if capacities.holds_amounts(self.table, column)
        ]

    def types(self, draft: Draft, options: Options) -> list[dict[str, Any]]:
        """The arguments of `Vehicle` that each row states. A row with a count of 0 is left out."""
        with self.table.faults:
            types = figures.read(self.table, draft, options, self.notices)
            require_saved_values(self.table, self.notices)
        usual = {"count": 1} if self.listed else {}
        named = [usual | fields | {"name": name} for name, fields in zip(self.names, types, strict=True)]
        in_service = [
            fields for fields in named if fields.get("count") != 0 and fields["name"] not in self.idle
        ]
        if not in_service:
            raise InputError("empty-fleet", "the fleet has no vehicles")
        return in_service


def open_fleet(options: Options) -> Fleet:
    notices: list[Message] = []
    found = grids(load(options.fleet, MAX_TABLE_BYTES), options.encoding, notices)
    chosen = {
        role: heading
        for role, heading in (options.columns or {}).items()
        if heading or role not in SHARED_ROLES
    }
    roles = {name: role for name, role in ROLES.items() if options.road_source == "map" or name not in SIZES}
    table = find_table(
        found, roles, notices, chosen, options.decimal, elsewhere=SHARED_ROLES, faults=Faults()
    )
    table.rows = [
        row for row in table.rows if not any(TOTAL.match(table.text(row, role)) for role in names.ROLES)
    ]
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
    return Fleet(table, row_names, listed, _off_the_road(table, row_names, notices), notices)


def _off_the_road(table: Table, row_names: list[str], notices: list[Message]) -> list[str]:
    """The names of the rows that are out of service: "workshop" under Status, say, or no under Active."""
    idle = []
    for heading, column in table.unused().items():
        is_flag = bool(ACTIVE.fullmatch(phrase(heading)))
        if is_flag or STATUS.search(phrase(heading)):
            found = [
                name
                for name, text in zip(row_names, table.column_texts(column), strict=True)
                if OFF_THE_ROAD.fullmatch(phrase(text)) or (is_flag and text.lower() in looks.NO)
            ]
            if found or is_flag:
                table.columns[f"status {column}"] = column
            if found:
                notices.append(
                    Message(
                        "vehicles-left-out", "the column {!q} leaves out {!q}", Heading(heading), Some(found)
                    )
                )
            idle += found
    return idle
