"""A planner's table of stops: find the columns' roles, choose the rows, read each, and merge them into visits."""

import numpy as np

from emvrp.draft import PLANNER, Draft, Listing, require_size
from emvrp.errors import InputError
from emvrp.formats.tables import units
from emvrp.formats.tables.fleet import SHARED_ROLES, Fleet
from emvrp.formats.tables.grid import grids
from emvrp.formats.tables.header import find_table, require_saved_values
from emvrp.formats.tables.stops import (
    conditions,
    depots,
    ids,
    loads,
    passthrough,
    places,
    positions,
    selection,
    unused,
    visits,
    weights,
    windows,
)
from emvrp.formats.tables.stops.locating import Placing
from emvrp.formats.tables.stops.locator import Locator
from emvrp.formats.tables.stops.roles import ROLES
from emvrp.formats.tables.stops.rows import drop_totals_and_notes
from emvrp.formats.tables.table import Table
from emvrp.messages import Message
from emvrp.options import Options
from emvrp.text import headings
from emvrp.text.faults import Faults

MEASURES = dict.fromkeys(loads.WEIGHTS, units.WEIGHT) | {"service": units.TIME}


def parse(
    data: object, name: str, options: Options, fleet: Fleet | None, locator: Locator | None = None
) -> Draft:
    """`data` is a file's bytes, or a data frame."""
    draft = Draft(name=name, ids=[], demands=np.zeros(0), scale=PLANNER)
    with Faults() as faults:
        table = _open(data, options, fleet, draft.notices, faults)
        placing, id_role, id_of, found = _identify(table, options, fleet, locator, draft.notices)
        place_roles = placing.roles
        selection.select(draft, table, id_of, found, options)
        placing.fill(draft)
        visits.fill_places(table, [*map(str, draft.ids)], place_roles)
        places.read(draft, table, place_roles, options)
        windows.read(draft, table)
        conditions.read(draft, table, options, fleet)
        loads.read(draft, table, options, fleet.loads if fleet else ())
        draft.notices += units.question(table, MEASURES)
        require_saved_values(table, draft.notices)
        passthrough.keep_columns(draft, table, id_role)
        unused.add_notices(draft, table, fleet)
        visits.merge(draft, table, id_role, collects=options.mode == "pickup")
    require_size(
        len(draft.ids) - draft.depots,
        matrix=any(each is not None for each in (options.matrix, options.durations, options.road_source)),
    )
    placing.leave_out(draft)
    loads.settle_direction(draft)
    places.name_strays(draft, table)
    listed_at = {number: index for index, number in enumerate(id_of)}
    draft.listing = Listing(
        [listed_at[row.number] for row in table.rows], len(listed_at), made_up_ids=not id_role
    )
    return draft


def values_under(
    heading: str, data: object, options: Options, fleet: Fleet | None, locator: Locator | None
) -> list[str]:
    """What `where` could choose in this column. The faults of a row are left to each day's reading."""
    table = _open(data, options, fleet, [], Faults())
    _, _, id_of, found = _identify(table, options, fleet, locator, [])
    return selection.values_under(heading, table, id_of, found, options)


def _identify(
    table: Table, options: Options, fleet: Fleet | None, locator: Locator | None, notices: list[Message]
) -> tuple[Placing, str, dict[int, str], depots.Depots]:
    """How the rows are placed, the role that holds their ids, each row's id, and which rows are depots."""
    named_by_fleet = fleet.depots if fleet else []
    placing = Placing(table, options, locator, notices, needed=options.matrix is None)
    drop_totals_and_notes(table, placing.telling_roles, notices)
    if not table.rows:
        raise InputError("empty-table", "the table has no rows under its header")
    id_role = ids.settle_role(table, placing.telling_roles, options, named_by_fleet)
    depot_at = placing.depot_at(notices)
    added = None if depot_at is None else depots.add_row(table, placing.roles, depot_at)
    id_of = ids.of_rows(table, id_role, added)
    found = depots.Finder(table, id_of).find(options, named_by_fleet, added, notices)
    return placing, id_role, id_of, found


def _open(
    data: object, options: Options, fleet: Fleet | None, notices: list[Message], faults: Faults
) -> Table:
    chosen = options.columns or {}
    in_fleet = {*map(headings.folded, fleet.table.headings)} if fleet else set()
    elsewhere = [role for role in SHARED_ROLES if headings.folded(chosen.get(role, "")) in in_fleet]
    found = grids(data, options.encoding, notices, options.sheet)
    table = find_table(found, ROLES, notices, chosen, options.decimal, elsewhere=elsewhere, faults=faults)
    weights.settle_roles(table, options, notices)
    windows.settle_roles(table, options, notices)
    if not all(role in table for role in places.GLOBE):
        positions.settle_order(table, notices)
    places.settle_height(table, chosen)
    passthrough.find_contact(table, options)
    return table
