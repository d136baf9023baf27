"""Where a table's stops are, and which of them seem to be in the wrong place."""

import re
from collections.abc import Collection
from functools import partial

import numpy as np

from emvrp.draft import DEFAULT, Draft
from emvrp.errors import InputError
from emvrp.formats.tables.cells import CellValue, Row
from emvrp.formats.tables.stops.positions import (
    angle,
    find_geometry,
    find_pairs,
    halves,
    likely_degrees,
    position,
)
from emvrp.formats.tables.table import Table
from emvrp.limits import MAX_MAGNITUDE
from emvrp.messages import (
    Heading,
    Message,
    Option,
    Phrase,
    RowNumber,
    Some,
    Stop,
    Word,
    column_option,
    joined,
)
from emvrp.model.metrics import METRICS
from emvrp.options import Options
from emvrp.text import headings, looks
from emvrp.text.numbers import KILOMETRES, METRES, quantity

GLOBE, PLANE, POSITION = ("longitude", "latitude"), ("x", "y"), ("position",)
SIZE = re.compile(r"(length|width|depth|lange|breite)\b")
FAR = 8  # times the radius that holds three quarters of the stops
NEVER_FAR_KM = 30
# Points in degrees lie in a small patch far from the origin: its greatest side, and its least distance in sides.
SURELY_DEGREES, MAYBE_DEGREES = (3, 10), (15, 4)
WIDEST_KM, MAP_GRID_OFFSET = 2_000, 10_000


def roles(table: Table, notices: list[Message], *, needed: bool, findable: bool = False) -> tuple[str, ...]:
    """The columns that place the stops. Any others of their kind lose their roles.

    A table that has none gets blank ones, if its rows are `findable` by their addresses.
    """
    choices = (GLOBE, PLANE, POSITION)
    whole: tuple[str, ...] = next((choice for choice in choices if all(role in table for role in choice)), ())
    if not whole and (find_geometry(table, needed=needed) or (needed and find_pairs(table, notices))):
        whole = POSITION
    if findable and not whole and not any(role in table for role in GLOBE):
        whole = _add_columns(table)
    if needed and not whole:
        for role in next((choice for choice in choices if any(role in table for role in choice)), ()):
            table.require(role)
        raise InputError(_no_coordinates(table))
    for role in {*GLOBE, *PLANE, *POSITION} - set(whole):
        table.columns.pop(role, None)
    return whole


def _no_coordinates(table: Table) -> Message:
    way = Phrase("name them with {columns:ROLE=HEADING}")
    if len(likely := likely_degrees(table)) == 2:
        advice = Option("columns", (Word("latitude"), likely[0]), (Word("longitude"), likely[1]))
        way = Phrase(
            "if {!q} is the latitude and {!q} the longitude, pass {}; else name them with {columns:ROLE=HEADING}",
            *map(Heading, likely),
            advice,
        )
    return Message(
        "no-coordinates",
        "no columns hold latitude and longitude, or x and y: {}, find addresses with {map}, or give {matrix} "
        "(the headings are {!q})",
        way,
        Some(table.headings, 20),
    )


def _add_columns(table: Table) -> tuple[str, ...]:
    for role in reversed(GLOBE):
        table.columns[role] = len(table.headings)
        table.headings.append(f"{role} (found)")
    table.rows = [Row(row.number, [*row.cells, "", ""]) for row in table.rows]
    return GLOBE


def on_globe(table: Table) -> tuple[str, ...]:
    """As `roles`, for a table that must have latitudes and longitudes."""
    if "position" in table and not all(role in table for role in GLOBE):
        return POSITION
    for role in reversed(GLOBE):
        table.require(role)
    return GLOBE


def is_unplaced(table: Table, row: Row, place_roles: tuple[str, ...]) -> bool:
    """An order system writes zeros where it found no coordinates."""
    texts = (table.text(row, role).lower() for role in place_roles)
    return all(text in looks.NOTHING or re.fullmatch(r"[0.,; ()\[\]]+", text) for text in texts)


def point_of(table: Table, row: Row, place_roles: tuple[str, ...]) -> tuple[float, float] | None:
    """The longitude and the latitude that a row states."""
    if is_unplaced(table, row, place_roles):
        return None
    if place_roles == GLOBE:
        longitude, latitude = (table.parse(row, role, partial(angle, role)) for role in GLOBE)
    else:
        longitude, latitude = table.parse(row, "position", partial(position, lon_first="lon_lat" in table))
    return longitude, latitude


def as_text(point: tuple[float, float]) -> str:
    return f"{point[1]:.6f}; {point[0]:.6f}"


def put(table: Table, row: Row, place_roles: tuple[str, ...], point: tuple[float, float]) -> None:
    for role, value in split_position(table, place_roles, as_text(point)).items():
        row.cells[table.columns[role]] = value


def settle_height(table: Table, chosen: Collection[str]) -> None:
    """Drop the role of a height that is a parcel's: beside a length or a width, or in centimetres."""
    if "height" in table and "height" not in chosen:
        has_sizes = any(SIZE.match(headings.phrase(heading)) for heading in table.unused())
        if has_sizes or headings.words(table.heading("height"))[-1] in ("cm", "mm", "in"):
            del table.columns["height"]


def read(draft: Draft, table: Table, place_roles: tuple[str, ...], options: Options) -> None:
    if place_roles == PLANE:
        axes = [
            table.numbers(role, table.quantities(role, KILOMETRES), lowest=-MAX_MAGNITUDE) for role in PLANE
        ]
        draft.coordinates = np.column_stack(axes)
        draft.assume("distances", "straight-line, in km", DEFAULT)
        stated = set(PLANE) & set(options.columns or ()) or any(
            headings.unit(table.heading(role), KILOMETRES) for role in PLANE
        )
        if not stated and options.matrix is None:
            # A depot that was placed as LAT,LON would stand far from stops whose x is the longitude.
            _question_plane(draft, table, draft.coordinates[options.depot_at is not None :])
    elif place_roles:
        if place_roles == GLOBE:
            draft.coordinates = np.column_stack(
                [table.values(role, partial(angle, role), np.nan) for role in GLOBE]
            )
        else:
            draft.coordinates = np.array(
                table.values("position", partial(position, lon_first="lon_lat" in table), [np.nan] * 2)
            )
        draft.metric = "great-circle"
        draft.assume("distances", "great-circle, in km (roads are longer)", DEFAULT)
    if "height" in table:
        draft.heights = table.numbers(
            "height", table.quantities("height", METRES), blank=np.nan, lowest=-MAX_MAGNITUDE
        )


def split_position(table: Table, place_roles: tuple[str, ...], text: str) -> dict[str, CellValue]:
    """The cells of a row that stands at "LAT,LON" or, on a plane, at "X,Y"."""
    if place_roles == PLANE:
        return {role: quantity(part, ".", {}) for role, part in zip(PLANE, halves(text), strict=True)}
    longitude, latitude = position(text, lon_first=False)
    if place_roles == GLOBE:
        return {"longitude": longitude, "latitude": latitude}
    return {"position": f"{longitude}; {latitude}" if "lon_lat" in table else f"{latitude}; {longitude}"}


def _question_plane(draft: Draft, table: Table, points: np.ndarray) -> None:
    points = points[np.isfinite(points).all(axis=1) & points.any(axis=1)]
    if len(points) < 2:
        return
    x, y = map(table.heading, PLANE)
    side, reach = np.ptp(points, axis=0).max(), np.abs(points).max(axis=0)
    could_be_degrees = reach.max() <= 180 and reach.min() <= 90 and (points % 1 != 0).mean() >= 0.5
    fits = [
        could_be_degrees and side <= most and reach.max() >= sides * side
        for most, sides in (SURELY_DEGREES, MAYBE_DEGREES)
    ]
    longitude, latitude = (y, x) if reach[1] > 90 else (x, y)
    in_degrees = Option("columns", (Word("longitude"), longitude), (Word("latitude"), latitude))
    message = Message(
        "doubtful-unit",
        "the numbers under {!q} and {!q} look like degrees, but x and y are kilometres: "
        "if they are degrees, pass {}, or the other way round; if not, pass {}",
        Heading(x),
        y,
        in_degrees,
        column_option("x", x),
    )
    if fits[0]:
        table.faults.add(message)
    elif fits[1]:
        draft.notices.append(message)
    elif side > WIDEST_KM and np.abs(points).min() > MAP_GRID_OFFSET:
        draft.notices.append(
            Message(
                "doubtful-unit",
                "{!q} and {!q} were read as kilometres, but look like metres: "
                "if so, add (m) to both headings",
                Heading(x),
                y,
            )
        )


def name_strays(draft: Draft, table: Table) -> None:
    if (points := draft.coordinates) is None:
        return
    measure, centre = METRICS[draft.metric], np.quantile(points, 0.5, axis=0, method="lower")
    away = measure(points, centre)
    radius = np.quantile(away, 0.75, method="lower")
    far = max(FAR * radius, NEVER_FAR_KM * draft.geographic) if radius and len(points) > 3 else np.inf
    at_origin = (points[:, 0] == 0) & (points[:, 1] == 0)
    at_origin[: draft.depots] &= draft.geographic  # a plane is often drawn around its depot
    is_far = (away > far) & ~at_origin
    swapped = is_far & (measure(points[:, ::-1], centre) <= far)
    for strays, code, what in (
        (at_origin, "stop-at-origin", "at (0, 0), which often stands for an address that was not found"),
        (swapped, "swapped-coordinates", "far from all other stops, probably with swapped coordinates"),
        (is_far & ~swapped, "stop-far-away", "far from all other stops"),
    ):
        if names := [_name(draft, table, node) for node in np.flatnonzero(strays).tolist()]:
            draft.notices.append(Message(code, "{}: {}", what, Some(names, 20)))


def _name(draft: Draft, table: Table, node: int) -> Phrase:
    row = table.rows[node]
    labels = dict.fromkeys(filter(None, (draft.ids[node], table.text(row, "name"))))
    return Phrase("{!q} (row {})", joined(" ", labels), RowNumber(row.number)).about(Stop(draft.ids[node]))
