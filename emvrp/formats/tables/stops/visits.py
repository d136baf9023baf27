"""Rows with one id are the lines of one visit. Their loads add up, and each condition of each line holds."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from emvrp.draft import Draft
from emvrp.formats.tables.stops import branches
from emvrp.formats.tables.stops.ids import addresses
from emvrp.formats.tables.table import Table
from emvrp.messages import Message, Phrase, RowNumber, Some, Stop, column_option, quote
from emvrp.model.source import OrderLine

SAME_PLACE = 1e-4  # in degrees or km: rounding, and not another door
# How the lines' values become the visit's. Service is per visit, so it does not add up.
JOINS: dict[str, np.ufunc] = {
    "demands": np.add,
    "pickups": np.add,
    "prizes": np.add,  # NaN, which is a required stop, stays NaN
    "service_times": np.fmax,
    "releases": np.fmax,
    "priorities": np.fmax,
    "heights": np.fmax,
}


def fill_places(table: Table, ids: Sequence[str], place_roles: tuple[str, ...]) -> None:
    """Copy a customer's place from the line above to those that leave it blank."""
    columns = [table.columns[role] for role in place_roles]
    above: dict[str, list[Any]] = {}
    for row, stop in zip(table.rows, ids, strict=True):
        if stop and stop in above and all(row.cells[column] == "" for column in columns):
            for column in columns:
                row.cells[column] = above[stop][column]
        above[stop] = row.cells


def merge(draft: Draft, table: Table, id_role: str, *, collects: bool) -> None:
    """The draft has a node for each row, and is left with one for each visit. So is the table.

    `collects` says that the demands are pickups.
    """
    if id_role == "name" and draft.coordinates is not None:
        branches.number(draft, draft.coordinates, SAME_PLACE)
    lines: dict[Any, list[int]] = defaultdict(list)
    for index, stop in enumerate(draft.ids):
        lines[stop].append(index)
    for index in lines.get("", ()):
        table.fault(table.rows[index], id_role, "blank-cell", "the cell is blank")
    visits = list(lines.values())
    several = {node: visit for node, visit in enumerate(visits) if len(visit) > 1 and draft.ids[visit[0]]}
    if several:
        for visit in several.values():
            _require_agreement(draft, table, visit, id_role)
        _name_repeats(draft, table, several)
        depots = sum(visit[0] < draft.depots for visit in visits)
        draft.lines = {
            node: _order_lines(draft, visit, collects) for node, visit in several.items() if node >= depots
        }
        if draft.lines:
            rows = sum(map(len, draft.lines.values()))
            draft.assume(
                "order lines",
                f"{rows:,} rows make {len(draft.lines):,} of the visits",
                f"column {quote(table.heading(id_role))}",
            )
        _join(draft, visits)
        draft.depots, table.rows = depots, [table.rows[visit[0]] for visit in visits]
    _name_shared_places(draft, table, id_role)


def _require_agreement(draft: Draft, table: Table, visit: list[int], id_role: str) -> None:
    first, stop = table.rows[visit[0]], Stop(draft.ids[visit[0]])
    for index in visit[1:]:
        if draft.coordinates is None:
            roles = addresses(table) if id_role == "name" else ("name",)
            elsewhere = any(
                table.text(table.rows[index], role) not in ("", table.text(first, role)) for role in roles
            )
        else:
            elsewhere = bool(
                np.abs(draft.coordinates[index] - draft.coordinates[visit[0]]).max() > SAME_PLACE
            )
        if elsewhere or visit[0] < draft.depots <= index:
            cause = (
                Phrase("at another place; {columns:id=HEADING} chooses other ids")
                if elsewhere
                else "and is a depot"
            )
            table.fault(
                table.rows[index],
                id_role,
                "duplicate-id",
                "{!q} is a duplicate: row {} has the same id {}",
                stop,
                first.number,
                cause,
            )
            return
    last = table.rows[visit[-1]]
    if draft.windows is not None and draft.windows[visit, 0].max() > draft.windows[visit, 1].min():
        table.fault(
            last,
            id_role,
            "windows-disagree",
            "the lines of {!q} from row {} on have windows that do not meet: "
            "give each visit an id of its own",
            stop,
            first.number,
        )
    if draft.served_by is not None and _common([draft.served_by[index] for index in visit]) == []:
        table.fault(
            last,
            "vehicle",
            "ties-disagree",
            "the lines of {!q} from row {} on are tied to different vehicles",
            stop,
            first.number,
        )


def _common(ties: list[Any]) -> list[str] | None:
    stated = [names for names in ties if names is not None]
    return [name for name in stated[0] if all(name in names for names in stated)] if stated else None


def _name_repeats(draft: Draft, table: Table, several: Mapping[int, list[int]]) -> None:
    repeated = [
        Stop(draft.ids[visit[0]])
        for visit in several.values()
        if visit[0] >= draft.depots and len({tuple(table.rows[index].cells) for index in visit}) < len(visit)
    ]
    if repeated:
        draft.notices.append(
            Message(
                "repeated-rows", "some rows are there twice, and both are carried: see {!q}", Some(repeated)
            )
        )


def _order_lines(draft: Draft, visit: list[int], collects: bool) -> tuple[OrderLine, ...]:
    assert draft.pickups is not None
    differing = {
        heading: texts
        for heading, texts in draft.columns.items()
        if len({texts[index] for index in visit}) > 1
    }
    return tuple(
        OrderLine(
            delivered=0.0 if collects else float(draft.demands[index]),
            collected=float(draft.pickups[index] + collects * draft.demands[index]),
            loads={
                name: float(draft.loads[name][index] + draft.pickup_loads[name][index])
                for name in draft.loads
            },
            columns={heading: texts[index] for heading, texts in differing.items()},
        )
        for index in visit
    )


def _join(draft: Draft, visits: list[list[int]]) -> None:
    order = np.concatenate(visits)
    starts = np.cumsum([0, *map(len, visits)])[:-1]

    def joined(values: np.ndarray, join: np.ufunc) -> np.ndarray:
        return join.reduceat(values[order], starts)

    def listed(values: Sequence[Any], join: Callable[[list[Any]], Any]) -> tuple[Any, ...]:
        return tuple(
            join([values[index] for index in visit]) if len(visit) > 1 else values[visit[0]]
            for visit in visits
        )

    for name, join in JOINS.items():
        if (values := getattr(draft, name)) is not None:
            setattr(draft, name, joined(values, join))
    for loads in (draft.loads, draft.pickup_loads):
        loads |= {name: joined(amounts, np.add) for name, amounts in loads.items()}
    if draft.windows is not None:
        draft.windows = np.column_stack(
            [joined(draft.windows[:, 0], np.maximum), joined(draft.windows[:, 1], np.minimum)]
        )
    if draft.coordinates is not None:
        draft.coordinates = draft.coordinates[order[starts]]
    if draft.needs is not None:
        draft.needs = listed(draft.needs, lambda lines: [need for needs in lines for need in needs])
    if draft.served_by is not None:
        draft.served_by = listed(draft.served_by, _common)
    draft.ids = listed(draft.ids, min)
    draft.columns = {
        heading: listed(texts, lambda lines: "; ".join(dict.fromkeys(filter(None, lines))))
        for heading, texts in draft.columns.items()
    }


def _name_shared_places(draft: Draft, table: Table, id_role: str) -> None:
    """Add a notice of the rows that share a place and a name, or a place where nothing names them."""
    if draft.coordinates is None or (id_role and "name" not in table):
        return
    stops = list(zip(table.texts("name"), *draft.coordinates.T.tolist(), strict=True))[draft.depots :]
    counts = Counter(stops)
    shared = [
        node for node, stop in enumerate(stops, draft.depots) if counts[stop] > 1 and (stop[0] or not id_role)
    ]
    if shared:
        rows = Some(RowNumber(table.rows[node].number) for node in shared)
        # As the id, a name would be refused where its rows are at different places.
        option = column_option("id", "" if id_role else None)
        if id_role and len(counts) == len({name for name, *_ in counts}):
            option = column_option("id", table.heading("name"))
        notice = Message(
            "shared-place",
            "some rows seem to be for one customer, but get a visit each (rows {}): "
            "{} gives a customer one visit",
            rows,
            option,
        )
        draft.notices.append(notice.about(*(Stop(draft.ids[node]) for node in shared)))
