"""What a fleet's capacity counts. It must be what the stops' demands count, which is most often weight."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables import capacities
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, Option, Word
from emvrp.options import Options
from emvrp.text import headings

NEARLY_ALL = 0.8  # of the stops


def is_counted(heading: str) -> bool:
    """Whether it speaks of pallets, litres or the like, and not of their weight."""
    return bool(capacities.NO_WEIGHT.search(headings.phrase(heading))) and not _is_weight(heading)


def is_of_another_load(heading: str) -> bool:
    return is_counted(heading) and headings.mentions(heading, "capacity")


def find_counted(table: Table, draft: Draft) -> None:
    """Take "Capacity (cases)" as the capacity, where the demands themselves may count cases."""
    for heading, column in table.unused().items():
        is_at_odds = is_counted(heading) and _is_weight(draft.demand_heading)
        if headings.spelling(heading) in ("capacity", "payload", "maxload") and not is_at_odds:
            table.columns.setdefault("capacity", column)


def require_weight(table: Table, draft: Draft, limits: Mapping[str, str]) -> None:
    """Refuse a fleet that can only count what the stops weigh. `limits` holds the roles that limit other loads."""
    counted = [*filter(is_of_another_load, table.others())]
    if "capacity" in table or not counted or not _is_weight(draft.demand_heading):
        return
    error = Message(
        "missing-column",
        "no column holds the capacity in kg, as {!q} counts something else: add one, name one with {}, "
        "or take a typical vehicle's with {vehicle_class}",
        Heading(counted[0]),
        table.option("capacity"),
    )
    raise InputError(error.then("; to plan without weights, pass {columns:demand=}") if limits else error)


def doubts(
    table: Table, draft: Draft, types: Sequence[Mapping[str, Any]], options: Options
) -> Iterator[Message]:
    """A notice if the heading counts what the demands' does not, or if hardly a stop would fit any vehicle."""
    if "capacity" not in table or not draft.weighed or not draft.planner_units:
        return
    heading = table.heading("capacity")
    is_chosen = "capacity" in {**(options.columns or {}), **(options.fleet_columns or {})}
    if is_counted(heading) and not (is_chosen or is_counted(draft.demand_heading)):
        yield Message(
            "doubtful-capacity",
            "{!q} limits the stops' {!q}: if they count the same, pass {}; if not, add a capacity in kg",
            Heading(heading),
            draft.demand_heading,
            table.option("capacity", heading),
        )
    elif not _is_weight(heading) and _fits_few(draft, types):
        counts = [each for each in draft.columns if is_counted(each)]
        yield Message(
            "doubtful-capacity",
            "{!q} was read as kg, which nearly every stop exceeds: if it is in tonnes, add (t) to the heading; "
            "if it counts what a column of the stops does, pass {}, and either {vehicle_class} for the weights or "
            "{columns:demand=} to plan without them",
            Heading(heading),
            Option("fleet_columns", (counts[0] if len(counts) == 1 else Word("COLUMN"), heading)),
        )


def _is_weight(heading: str) -> bool:
    return headings.mentions(heading, "weight")


def _fits_few(draft: Draft, types: Sequence[Mapping[str, Any]]) -> bool:
    loads = draft.demands if draft.pickups is None else np.maximum(draft.demands, draft.pickups)
    largest = max(fields.get("capacity", np.inf) for fields in types)
    return bool((loads > largest).sum() >= NEARLY_ALL * np.count_nonzero(loads) > 0)
