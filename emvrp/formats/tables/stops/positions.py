"""A latitude and a longitude in one cell, in either order."""

import re

from emvrp.errors import InputError
from emvrp.formats.tables.table import Table
from emvrp.messages import Heading, Message, column_option
from emvrp.text import headings, looks, wkt
from emvrp.text.numbers import degrees

ORDERS = ("lat_lon", "lon_lat")  # the role position, with its order stated
DEGREES = re.compile(r"-?1?\d?\d[.,]\d+")
PAIR = re.compile(rf"[(\[]? ?{DEGREES.pattern}(?:[,;] ?| ){DEGREES.pattern} ?[)\]]?")


def settle_order(table: Table, notices: list[Message]) -> None:
    """Give the column of positions one of the `ORDERS` as well: as the user, the heading or the cells say."""
    if stated := [role for role in ORDERS if role in table]:
        table.columns["position"] = table.columns[stated[0]]
        return
    if "position" not in table:
        return
    heading, column = table.heading("position"), table.columns["position"]
    sample = table.sample(column)
    fitting = [order for order in ORDERS if all(_fits(text, order) for text in sample)]
    named = re.search("(lon|lng).*lat|(lat).*(lon|lng)", heading, re.IGNORECASE)
    order = ORDERS[bool(named[1])] if named else "lat_lon"
    if not named and fitting == ["lon_lat"]:
        if any(_fits(text, "lat_lon") for text in sample):
            doubt = Message(
                "doubtful-order", "some places under {!q} have the longitude first", Heading(heading)
            )
            table.faults.add(doubt.then(": if all do, pass {}", column_option("lon_lat", heading)))
        else:
            order = "lon_lat"
    # People write the latitude first. Programs write brackets, and either order.
    if not named and len(fitting) == 2 and any(text[0] in "[(" for text in sample):
        notices.append(
            Message(
                "doubtful-order",
                "{!q} under {!q} was read latitude first, but programs often write the longitude first: "
                "if so, pass {}; if not, pass {}",
                sample[0],
                Heading(heading),
                column_option("lon_lat", heading),
                column_option("lat_lon", heading),
            )
        )
    table.columns[order] = column


def find_geometry(table: Table, *, needed: bool) -> bool:
    """Take a column of well-known text, under any heading. If no places are needed, it must be all points."""
    for column in range(len(table.headings)):
        if headings.mostly(wkt.GEOMETRY.match, table.sample(column)) and (
            needed or all(map(looks.read_by(wkt.point), table.column_texts(column)))
        ):
            _take(table, column)
            return True
    return False


def find_pairs(table: Table, notices: list[Message]) -> bool:
    """Take the only column whose cells are two numbers of degrees, under any heading."""
    found = [
        column
        for column in range(len(table.headings))
        if headings.mostly(PAIR.fullmatch, table.sample(column))
    ]
    if len(found) == 1:
        _take(table, found[0])
        settle_order(table, notices)
    return len(found) == 1


def likely_degrees(table: Table) -> list[str]:
    """The headings of the columns without a role that hold fractions such as degrees are."""
    return [
        heading
        for heading, column in table.unused().items()
        if headings.mostly(DEGREES.fullmatch, table.sample(column))
    ]


def _take(table: Table, column: int) -> None:
    table.columns = {role: other for role, other in table.columns.items() if other != column}
    table.columns["position"] = column


def _fits(text: str, order: str) -> bool:
    return looks.read_by(lambda text: position(text, lon_first=order == "lon_lat"))(text)


def halves(text: str) -> list[str]:
    for separator in (";", r",\s", ",", r"\s"):
        if len(parts := re.split(separator, text.strip("()[] "))) == 2:
            return [part.strip() for part in parts]
    raise InputError("not-a-position", "{!q} is not a latitude and a longitude, such as 60.17, 24.94", text)


def position(text: str, *, lon_first: bool) -> list[float]:
    """The longitude and the latitude."""
    if wkt.GEOMETRY.match(text):
        return wkt.point(text)
    longitude, latitude = halves(text) if lon_first else reversed(halves(text))
    return [angle("longitude", longitude), angle("latitude", latitude)]


def angle(role: str, text: str) -> float:
    hemispheres, limit = ("NS", 90) if role == "latitude" else ("EW", 180)
    value = degrees(text, hemispheres)
    if abs(value) > limit:
        doubt = "are the columns swapped" if abs(value) <= 180 else "has it lost its decimal mark"
        raise InputError(
            "out-of-range", "{!q} is no {}, which lies from -{} to {}: {}?", text, role, limit, limit, doubt
        )
    return value
