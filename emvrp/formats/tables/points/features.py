"""What the readers of map files find, and the table that it makes."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from emvrp.errors import InputError
from emvrp.formats.tables.cells import CellValue, Row, SheetMarks, filled_rows, text_of
from emvrp.limits import MAX_COLUMNS, MAX_CUSTOMERS, MAX_TABLE_CELLS
from emvrp.messages import Message, Phrase, Some
from emvrp.text import headings

Position = Sequence[CellValue]  # a longitude, a latitude and perhaps a height in metres
Fields = dict[str, CellValue]

# A file that was made from a table keeps that table's coordinates, which go stale when a pin is moved.
COPIES = {
    "longitude": re.compile("lon|lng|long|longitud(?:e|ine)?"),
    "latitude": re.compile("lat|latitud(?:e|ine)?"),
}


class MapFeature(NamedTuple):
    """It `has_shape` if it has a line or an area. With neither that nor a point, it is a stop that lacks its place."""

    fields: Fields
    points: Sequence[Position]
    has_shape: bool = False
    hidden: bool = False


def tabulate(features: Iterable[MapFeature], notices: list[Message]) -> tuple[list[Row], SheetMarks]:
    records: list[Fields] = []
    shapes: list[Phrase] = []
    marks = SheetMarks()
    for number, feature in enumerate(features, 1):
        if feature.has_shape and not feature.points:
            shapes.append(_called(feature, number))
            continue
        if len(feature.points) > 1 and any(feature.fields.values()):
            raise InputError(
                "not-a-position",
                "{} has {:,} points, but a stop has one: split it into single points",
                _called(feature, number),
                len(feature.points),
            )
        for position in feature.points or [()]:
            records.append(_record(feature.fields, position))
            if feature.hidden:
                marks.hidden.add(len(records))
            if len(records) > 2 * MAX_CUSTOMERS:
                raise InputError("too-large", "the file is past the limit of {:,} customers", MAX_CUSTOMERS)
    if not records:
        raise InputError("no-points", "the file has no points{}", ", only lines or areas" if shapes else "")
    if shapes:
        notices.append(Message("not-a-point", "lines and areas are not planned: {}", Some(shapes)))
    _require_degrees(records)
    return _rows(records), marks


def _called(feature: MapFeature, number: int) -> Phrase:
    name = next((value for key, value in feature.fields.items() if key.lower() == "name"), "")
    return Phrase("{!q}", text_of(name)) if name else Phrase("feature {}", number)


def _record(fields: Fields, position: Position) -> Fields:
    record: Fields = {}
    for key, value in fields.items():
        axis = next((axis for axis, copy in COPIES.items() if copy.fullmatch(headings.spelling(key))), None)
        record[axis or key] = value
    return (
        dict(zip(["elevation"], position[2:], strict=False))
        | record
        | dict(zip(COPIES, position, strict=False))
    )


def _require_degrees(records: list[Fields]) -> None:
    """One stray point is a fault of its row. If all are out of range, the file is on a map grid."""
    places = [[record.get(axis) for axis in COPIES] for record in records]
    if all(any(isinstance(each, float) and abs(each) > 360 for each in place) for place in places):
        raise InputError(
            "doubtful-unit", "the points lie on a map grid, not in degrees: export them in WGS 84 (EPSG:4326)"
        )


def _rows(records: list[Fields]) -> list[Row]:
    """Blank columns go, and so does an elevation of 0 throughout, which stands for none."""
    filled = (
        key
        for record in records
        for key, value in record.items()
        if value != "" and (value or key != "elevation")
    )
    header = list(dict.fromkeys(filled))
    if len(header) > MAX_COLUMNS or len(header) * len(records) > MAX_TABLE_CELLS:
        raise InputError(
            "too-large",
            "the points' fields are past the limit of {:,} cells or {:,} columns",
            MAX_TABLE_CELLS,
            MAX_COLUMNS,
        )
    cells = ([record.get(key, "") for key in header] for record in records)
    return list(filled_rows(enumerate([[*header], *cells])))
