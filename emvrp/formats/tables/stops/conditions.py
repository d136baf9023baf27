"""Who may serve each stop, and what it is worth. A column that can bind no plan stays a remark."""

import numpy as np

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables import skills
from emvrp.formats.tables.fleet import Fleet
from emvrp.formats.tables.labels import items
from emvrp.formats.tables.stops import priorities
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, Phrase, Some, quote
from emvrp.options import Options
from emvrp.text import looks
from emvrp.text.headings import loose
from emvrp.text.numbers import MONEY


def read(draft: Draft, table: Table, options: Options, fleet: Fleet | None) -> None:
    if "needs" in table:
        _read_needs(draft, table, options, fleet)
    if fleet is not None:
        _read_ticked_needs(draft, table, fleet)
    if "vehicle" in table:
        _read_ties(draft, table, options, fleet)
    if "prize" in table:
        _read_prizes(draft, table)
    priorities.read(draft, table, options)


def _set_aside(draft: Draft, table: Table, role: str, options: Options, cause: Phrase) -> None:
    draft.notices.append(message := table.set_aside(role, cause))
    if role in (options.columns or {}):
        table.faults.add(message)


def _read_needs(draft: Draft, table: Table, options: Options, fleet: Fleet | None) -> None:
    if fleet is None or "has" not in fleet.table:
        _set_aside(draft, table, "needs", options, Phrase("no {fleet} has a column 'has'"))
        return
    known = {skills.key(skill): skill for skill in reversed(fleet.skills)}

    def needs(text: str) -> list[str]:
        named = [need for need in items(text) if skills.key(need) in known or need.lower() not in looks.NO]
        unknown = [need for need in named if skills.key(need) not in known]
        if unknown and not options.partial:
            has = Phrase("{!q}", Some(sorted(known.values()))) if known else "nothing"
            raise InputError(
                "unmet-need",
                "no vehicle has {!q}: the fleet has {}; {partial} leaves such stops out",
                Some(unknown),
                has,
            )
        return [known.get(skills.key(need), need) for need in named]

    draft.needs = table.values("needs", needs, [])


def _read_ticked_needs(draft: Draft, table: Table, fleet: Fleet) -> None:
    """A yes under "Tail lift" is a need, if the fleet lists tail lifts or has such a column too."""
    ticked = [
        heading for heading, column in fleet.table.unused().items() if skills.ticks(fleet.table, column)
    ]
    offered = {skills.key(skill): skill for skill in (*ticked, *reversed(fleet.skills))}
    for heading, column in table.unused().items():
        if (skill := offered.get(skills.key(heading))) and (ticks := skills.ticks(table, column)):
            table.columns[f"needs {heading}"] = column
            others = draft.needs or [()] * len(ticks)
            draft.needs = [
                [*needs, skill] if tick else needs for needs, tick in zip(others, ticks, strict=True)
            ]


def _read_ties(draft: Draft, table: Table, options: Options, fleet: Fleet | None) -> None:
    """A stop may name vehicles, plates, types or drivers."""
    if fleet is None:
        _set_aside(draft, table, "vehicle", options, Phrase("no {fleet} names the vehicles"))
        return
    called = fleet.called

    def labels(text: str) -> list[str]:
        return [text] if loose(text) in called else items(text)

    def vehicles(text: str) -> list[str] | None:
        if unknown := [label for label in labels(text) if loose(label) not in called]:
            raise InputError(
                "unknown-vehicle",
                "{!q} is not a vehicle of the fleet ({!q}); if this column ties no stop, pass "
                "{columns:vehicle=}",
                Some(unknown),
                Some(fleet.names),
            )
        return [name for label in labels(text) for name in called[loose(label)]] or None

    # An order system may fill such a column with its own words, but a planner ties only some stops.
    texts = set(table.texts("vehicle")[draft.depots :])
    if all(texts) and not any(loose(label) in called for text in texts for label in labels(text)):
        _set_aside(draft, table, "vehicle", options, Phrase("it names none of the fleet's vehicles"))
        return
    draft.served_by = table.values("vehicle", vehicles, None)


def _read_prizes(draft: Draft, table: Table) -> None:
    heading = table.heading("prize")
    draft.prizes = prizes = table.numbers("prize", table.quantities("prize", MONEY), blank=np.nan)
    draft.assume("optional stops", "each with a prize, in the objective's unit", f"column {quote(heading)}")
    if (prizes[draft.depots :] == 0).any():
        draft.notices.append(
            Message(
                "zero-prize",
                "a 0 under {!q} makes a stop worth no detour: leave it blank if it is required",
                Heading(heading),
            )
        )
