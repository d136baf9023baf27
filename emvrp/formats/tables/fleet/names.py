"""Whether a fleet's rows are vehicles or types, and what each is called."""

import re
from string import ascii_uppercase

from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message
from emvrp.text import looks
from emvrp.text.headings import mentions
from emvrp.text.roles import Role

ROLES = {
    "vehicle": Role(
        "name vehiclename", says="name/bezeichnung", beside="vehicle", unless="^nombre", label=True
    ),
    "vehicle_id": Role(
        hint=r"\b(plate|reg|regn?o|registration|vrn|vrm|vin|kennzeichen|immatriculation|matricula|placas?"
        r"|patente|targa|kenteken|nummerplaat|plaque|kontrollschild)\b|^unit$",
        # "Vehicle no" is an id, but "No vehicles" is a count.
        says="vehicle/truck/fleet/unit/asset id/number",
        unless=r"^(num\w*|no|nr|nb|n) (?!.*(plate|reg|immat|matric|placa|targa))",
        label=True,
    ),
    "type": Role(
        "vehicletype type",
        says="type",
        beside="vehicle truck body name",
        unless="^types$",
        label=True,
    ),
    "label": Role(
        "vehicle truck", says="vehicle/truck", holds=lambda text: not looks.clock_times(text), label=True
    ),
    "model": Role(says="model", beside="make vehicle", label=True),
    "own_id": Role("id", label=True),
    "driver": Role(says="driver", beside="name", label=True),
}
# The columns that may name a row, best first.
OF_A_VEHICLE = ("vehicle", "label", "vehicle_id", "own_id")
OF_A_TYPE = ("vehicle", "type", "label", "model", "own_id", "vehicle_id")
OF_TYPES = re.compile("type|class|size|cat", re.IGNORECASE)
CODE = re.compile(r"[A-Z].*\d\d|\d\d.*[A-Z]{2}")
NUMBERED = re.compile(r"(\D*?)[ _#-]*(\d+)")
NUMBER_PLATE = re.compile(
    r"[A-Z]{2}\d\d ?[A-Z]{3}|[A-ZÄÖÜ]{1,3}[- ][A-Z]{1,2}[- ]?\d{1,4}|[A-Z]{2}[- ]?\d{3}[- ]?[A-Z]{2}"
    r"|\d{4} ?[A-Z]{3}|\d\d?-[A-Z]{2,3}-\d{1,3}"
)


def lists_vehicles(table: Table, notices: list[Message]) -> bool:
    """Whether each row is one vehicle: it has an id or a plate or, without a count, a driver or a name like Van 2."""
    if "count" in table and not _says_yes_or_no(table):
        return _tells_rows_apart(table, "vehicle_id") and set(table.texts("count")) <= {"", "0", "1"}
    if "count" not in table and _may_be_counts(table):
        heading = table.heading("vehicle_id")
        notices.append(
            Message(
                "rows-are-vehicles",
                "each row is taken for one vehicle, with its number under {!q}: if that says how many "
                "there are, pass {}",
                Heading(heading),
                table.option("count", heading),
            )
        )
    if "vehicle_id" in table or "count" in table or ("label" in table and "#" in table.heading("label")):
        return True
    has_serial_ids = all(re.search(r"\d", text) for text in table.texts("own_id"))
    if _tells_rows_apart(table, "own_id") and (has_serial_ids or "type" in table):
        return True
    if not any(role in table for role in OF_A_VEHICLE):
        _find_numbered(table)
    numbered = any(_are_numbered(table.texts(role)) for role in OF_A_VEHICLE if role in table)
    types_repeat = "type" in table and all(table.texts("type")) and not _tells_rows_apart(table, "type")
    by_names = numbered or (types_repeat and not any(role in table for role in OF_A_VEHICLE))
    if by_names == ("driver" in table):
        if not by_names:
            notices += _doubt_types(table)
        return by_names
    notice = Message("rows-are-vehicles", "each row is taken for one vehicle")
    if not by_names:
        notice = notice.then(
            ", as it has a driver: {} makes them types without a limit", table.option("driver", "")
        )
    notices.append(
        notice.then("; a column count would say how many there are, and a blank in it is unlimited")
    )
    return True


def _doubt_types(table: Table) -> list[Message]:
    """A notice if a column may tell vehicles apart: one headed Vehicle, one of codes, or the first of any."""
    likely = {table.heading("label"): table.columns["label"]} if "label" in table else {}
    is_named = any(role in table for role in OF_A_TYPE)
    for heading, column in reversed(table.unused().items()):
        texts = table.column_texts(column)
        if all(CODE.search(text[:50]) for text in texts) or not (is_named or column):
            likely[heading] = column
    return [
        Message(
            "rows-are-types",
            "each row is taken for a type without a limit: if {!q} tells vehicles apart, pass {}",
            Heading(heading),
            table.option("vehicle_id", heading),
        )
        for heading, column in likely.items()
        if len(set(table.column_texts(column)) - {""}) == len(table.rows)
    ][:1]


def _find_numbered(table: Table) -> None:
    """Take a first column such as "MAN 1, MAN 2" for the vehicles' names, whatever its heading."""
    texts = table.column_texts(0)
    is_free = 0 in table.unused().values() and not any(map(looks.number, texts))
    if is_free and len(set(texts)) == len(texts) > 1 and _are_numbered(texts):
        table.columns["label"] = 0


def _may_be_counts(table: Table) -> bool:
    """Whether "Vehicle number" holds a few small numbers beside types that all differ."""
    texts = table.texts("vehicle_id")
    are_small = all(looks.whole(text) and len(text) < 3 for text in texts) and not looks.row_numbers(texts, 2)
    return are_small and mentions(table.heading("vehicle_id"), "number") and _tells_rows_apart(table, "type")


def _says_yes_or_no(table: Table) -> bool:
    return any(looks.answer(text) and not text.isdecimal() for text in table.texts("count"))


def _tells_rows_apart(table: Table, role: str) -> bool:
    texts = table.texts(role)
    return all(texts) and len(set(texts)) == len(texts)


def _are_numbered(names: list[str]) -> bool:
    """Van 1 and Truck 1 are vehicles, as are V101 and V102, or Van A and Van B. Sprinter 314 is a type.

    Van 1 and Van 2 make a vehicle of a plain Lorry too.
    """
    if all(NUMBER_PLATE.fullmatch(name) for name in names):
        return True
    if len(names) > 1 and names == [f"{names[0][:-2]} {letter}" for letter in ascii_uppercase[: len(names)]]:
        return not OF_TYPES.match(names[0])
    parts = [match for name in names if (match := NUMBERED.fullmatch(name[:50]))]
    numbered = {(match[1], int(match[2])) for match in parts if not OF_TYPES.match(match[1])}
    if any(stem and (stem, 2) in numbered for stem, number in numbered if number == 1):
        return True
    if len(parts) < len(names) or OF_TYPES.match(names[0]):
        return False
    numbers = [int(match[2]) for match in parts]
    one_series = len(names) > 1 and len({match[1] for match in parts}) == 1
    lowest = min(numbers) if one_series else 0
    return max(numbers) - lowest <= 2 * len(names) + 2


def of_rows(table: Table, *, listed: bool) -> list[str]:
    """Each row's name. Rows of one name are told apart by their depots or, if they are counted, by numbers."""
    present = [role for role in ((*OF_A_VEHICLE, "type", "model") if listed else OF_A_TYPE) if role in table]
    if not present:
        return [f"{'vehicle' if listed else 'type'} {number}" for number in range(1, len(table.rows) + 1)]
    role = next((role for role in present if _tells_rows_apart(table, role)), present[0])
    names = table.texts(role)
    if len(set(names)) < len(names) and not listed and all(starts := table.texts("start")):
        names = [f"{name} at {start}" for name, start in zip(names, starts, strict=True)]
    elif len(set(names)) < len(names) and (listed or "count" in table) and role not in OF_A_VEHICLE:
        names = [f"{name} {names[: place + 1].count(name)}" for place, name in enumerate(names)]
    first: dict[str, int] = {}
    for row, name in zip(table.rows, names, strict=True):
        if not name:
            table.fault(row, role, "blank-cell", "the cell is blank")
        elif first.setdefault(name, row.number) != row.number:
            table.fault(
                row, role, "duplicate-id", "{!q} is a duplicate: row {} has the same id", name, first[name]
            )
    return names
