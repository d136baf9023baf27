"""Which vehicles are off the road: "workshop" under Status, say, no under Active, or yes under Blocked."""

from collections.abc import Sequence

from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, Some
from emvrp.text import headings, looks
from emvrp.text.roles import Role

ROLES = {"available": Role(), "unavailable": Role()}  # any number of columns may say so, and are found here
ON_THE_ROAD, OFF_THE_ROAD = "available/active", "unavailable | not available/active"
BESIDE = "vehicle truck flag today"
TICKS = {"x", "✓"}


def idle(table: Table, names: Sequence[str], notices: list[Message], *, listed: bool) -> list[str]:
    """The names of the rows that are out of service. `listed` says that each row is one vehicle."""
    if (
        "count" in table
        and _role(table.heading("count"))
        and not any(map(looks.number, table.texts("count")))
    ):
        del table.columns["count"]  # a column Available holds counts only if it holds numbers
    columns = [(table.columns[role], role) for role in ROLES if role in table]
    chosen = {column for column, _ in columns}
    for heading, column in table.unused().items():
        sample = table.sample(column)
        # Beside a type, a 1 under "In workshop" may be one of many.
        are_amounts = any(map(looks.figure, sample)) and not all(map(looks.answer, sample))
        role = _role(heading)
        if role and not are_amounts and (listed or role != "unavailable" or "1" not in sample):
            table.columns[f"status {column}"] = column
            columns.append((column, role))
    is_decided = any(role != "status" for _, role in columns)
    left_out = []
    for column, role in columns:
        texts, shown = table.column_texts(column), Heading(table.headings[column])
        verdicts = _verdicts(texts, role, chosen=column in chosen)
        if off := [name for name, verdict in zip(names, verdicts, strict=True) if verdict]:
            notices.append(Message("vehicles-left-out", "the column {!q} leaves out {!q}", shown, Some(off)))
        left_out += off
        unclear = dict.fromkeys(
            text for text, verdict in zip(texts, verdicts, strict=True) if verdict is None
        )
        if not (unclear and any(texts)) or (is_decided and role == "status"):
            continue
        doubt = Message(
            "unclear-status",
            "{!q} under {!q} does not say whether a vehicle may drive",
            Some(unclear, 3),
            shown,
        )
        if column in chosen:
            table.faults.add(doubt.then(": write yes or no"))
        else:
            notices.append(doubt.then(", so it does: a column Available, of yes and no, would decide"))
    return left_out


def says_off(text: str) -> bool:
    return headings.means(text, OFF_THE_ROAD)


def may_head(heading: str) -> bool:
    """Whether no word of the heading speaks of something else."""
    return headings.keeps_to(
        heading, f"{ON_THE_ROAD} | {OFF_THE_ROAD}", f"{BESIDE} status driver day work service"
    )


def _role(heading: str) -> str | None:
    if headings.means(heading, OFF_THE_ROAD, BESIDE):
        return "unavailable"
    if headings.means(heading, ON_THE_ROAD, f"{BESIDE} status"):
        return "available"
    return (
        "status" if headings.mentions(heading, "status") and not headings.mentions(heading, "load") else None
    )


def _verdicts(texts: list[str], role: str, *, chosen: bool) -> list[bool | None]:
    """Whether each row is off the road. A blank is yes where the other cells all say no, and no among ticks."""
    verdicts = [_is_off(text, role) for text in texts]
    stated = {verdict for text, verdict in zip(texts, verdicts, strict=True) if text}
    are_ticks = stated == {False} and (chosen or {text.lower() for text in texts if text} <= TICKS)
    if role == "available" and (stated == {True} or are_ticks):
        return [verdict if text else are_ticks for text, verdict in zip(texts, verdicts, strict=True)]
    return verdicts


def _is_off(text: str, role: str) -> bool | None:
    if says_off(text):
        return True
    if headings.means(text, ON_THE_ROAD):
        return False
    if looks.answer(text) and role != "status":
        return (text.lower() in looks.YES) == (role == "unavailable")
    return False if role != "available" and text.lower() in looks.NOTHING else None
