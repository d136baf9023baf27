"""A VRPLIB file's fleet. Vehicles that are listed one by one become types, in the order in which each first appears."""

from collections import Counter

from emvrp.draft import Draft, VehicleFields
from emvrp.formats.vrplib.keywords import VEHICLE_FIELDS, VEHICLE_KEYS, Blocks, kind
from emvrp.formats.vrplib.loads import carries_nothing, load_name
from emvrp.limits import MAX_MAGNITUDE, MAX_VEHICLES
from emvrp.messages import Message, Stop
from emvrp.text.block import Block

# What a file states for one vehicle: the numbers under each keyword.
VehicleRow = tuple[tuple[str, tuple[float, ...]], ...]

ALLOWED, RELOADS = "VEHICLES_ALLOWED_CLIENTS", "VEHICLES_RELOAD_DEPOT"


def read_fleet(draft: Draft, blocks: Blocks) -> None:
    if key := blocks.get("VEHICLES"):
        draft.vehicles = key.count()
        key.require(key.values <= MAX_VEHICLES, "too-large", f"the limit is {MAX_VEHICLES:,}")
    if carries_nothing(blocks):
        draft.vehicle |= {"capacity": 1, "tare": 1}
        draft.vehicles = draft.vehicles or (1 if "TSP" in kind(blocks) else None)
    if "O" in kind(blocks):
        draft.vehicle["open"], draft.mode = True, "delivery"
    shared = {key: _numbers(draft, key, blocks[key]) for key in VEHICLE_KEYS if key in blocks}
    rows = _rows(draft, blocks)
    counts = Counter(rows or [()])
    types = [shared | dict(row) for row in counts]
    if len(types) == 1:
        draft.vehicles = len(rows) or draft.vehicles
        draft.vehicle |= _fields(draft, types[0])
        _without_depots(draft)
    else:
        names = {row: f"type {number}" for number, row in enumerate(counts, 1)}
        draft.roster = tuple(names[row] for row in rows)
        draft.types = [
            {"name": name, "count": counts[row], **_fields(draft, stated)}
            for (row, name), stated in zip(names.items(), types, strict=True)
        ]
    if ALLOWED in types[0]:
        allowed = {f"type {number}": set(stated[ALLOWED]) for number, stated in enumerate(types, 1)}
        servers = ([name for name, stops in allowed.items() if stop in stops] for stop in draft.ids)
        draft.served_by = [None if len(names) == len(types) else names for names in servers]


def _rows(draft: Draft, blocks: Blocks) -> list[VehicleRow]:
    """A row for each vehicle, or none if the file does not list them."""
    columns: dict[str, list[tuple[float, ...]]] = {}
    count = draft.vehicles
    for key in VEHICLE_KEYS:
        if section := blocks.get(f"{key}_SECTION"):
            if key in (ALLOWED, RELOADS):
                lines = section.lines(count)
                columns[key] = [_numbers(draft, key, line) for line in lines]
            else:
                width = 1 + len(draft.loads) if key == "CAPACITY" else 1
                numbers, values = section.nodes(count or max(1, len(section.values) // (1 + width)), width)
                columns[key] = [tuple(row) for _, row in sorted(zip(numbers, values.tolist(), strict=True))]
                _require_meaning(draft, key, section, section.values.reshape(-1, 1 + width)[:, 1].tolist())
            count = len(columns[key])
    if section := blocks.get("CTSP_SET_SECTION"):
        columns[ALLOWED] = _colours(draft, section, count)
    return [tuple(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def _numbers(draft: Draft, key: str, block: Block) -> tuple[float, ...]:
    """What a key states for every vehicle, or a line for one."""
    if key == ALLOWED:
        return tuple(sorted(set(block.members(draft.ids, "node")) - set(draft.ids[: draft.depots])))
    if key == RELOADS:
        return tuple(block.members(draft.ids[: draft.depots], "depot"))
    numbers = block.rows(1, 1 + len(draft.loads) if key == "CAPACITY" else 1)[0].tolist()
    block.require_range()
    _require_meaning(draft, key, block, numbers)
    return tuple(numbers)


def _require_meaning(draft: Draft, key: str, block: Block, numbers: list[float]) -> None:
    for number in set(numbers):
        if key == "VEHICLES_DEPOT" and number not in draft.ids[: draft.depots]:
            raise block.error("unknown-depot", "names {:g}, which is not a depot of the file", number)
        if key == "VEHICLES_MAX_RELOADS" and not number.is_integer():
            raise block.error("not-whole", "has {:g}, but it must be a whole number", number)


def _colours(draft: Draft, section: Block, count: int | None) -> list[tuple[float, ...]]:
    """The stops that each of LKH-3's coloured salesmen may visit: their own, and those of no colour."""
    own = [set(line.members(draft.ids, "node")) for line in section.lines(count)]
    shared = set(draft.ids[draft.depots :]).difference(*own)
    return [tuple(sorted(map(float, stops | shared))) for stops in own]


def _fields(draft: Draft, stated: dict[str, tuple[float, ...]]) -> VehicleFields:
    """Arguments of `Vehicle`."""
    fields: VehicleFields = {field: stated[key][0] for key, field in VEHICLE_FIELDS.items() if key in stated}
    for name in fields.keys() & {"max_shift", "max_distance"}:
        fields[name] = None if fields[name] == MAX_MAGNITUDE else fields[name]
    if others := stated.get("CAPACITY", ())[1:]:
        fields["limits"] = {load_name(n): limit for n, limit in enumerate(others, 1) if limit < MAX_MAGNITUDE}
    if depot := stated.get("VEHICLES_DEPOT"):
        fields["start"] = int(depot[0])
    (reloads,) = stated.get("VEHICLES_MAX_RELOADS", (MAX_MAGNITUDE,))
    if stated.get(RELOADS):
        fields["reload_at"] = stated[RELOADS]
        fields["trips"] = None if reloads == MAX_MAGNITUDE else int(reloads) + 1
    elif RELOADS not in stated and 0 < reloads < MAX_MAGNITUDE:
        draft.notices.append(
            Message("no-effect", "VEHICLES_MAX_RELOADS has no effect without a {}_SECTION", RELOADS)
        )
    return fields


def _without_depots(draft: Draft) -> None:
    """Several depots, and no word on whose they are: an unlimited fleet has vehicles at each."""
    if draft.depots == 1 or draft.vehicle.keys() & {"start", "reload_at"}:
        return
    depots = draft.ids[: draft.depots]
    if draft.vehicles:
        draft.notices.append(
            Message(
                "assumed-depot",
                "there is no VEHICLES_DEPOT_SECTION, so every vehicle is at depot {}",
                Stop(depots[0]),
            )
        )
    else:
        draft.types = [{"name": f"depot {depot}", "start": depot} for depot in depots]
