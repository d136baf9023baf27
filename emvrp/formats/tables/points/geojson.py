"""GeoJSON (RFC 7946): a collection, a feature or a geometry, or a list or a sequence of them."""

import json
import re
from collections.abc import Iterator
from typing import Any

from emvrp.errors import InputError
from emvrp.formats.tables.cells import CellValue, cell_of, text_of
from emvrp.formats.tables.points.features import Fields, MapFeature, Position
from emvrp.messages import Phrase, RowNumber
from emvrp.text.files import located

SHAPES = ("linestring", "multilinestring", "polygon", "multipolygon")
GAP = re.compile(r"\s*")  # which takes in the record separator of RFC 8142
SURROGATE = re.compile("[\ud800-\udfff]")


def features(text: str) -> Iterator[MapFeature]:
    members = (member for document in _documents(text) for member in _members(document))
    for number, member in enumerate(members, 1):
        with located(Phrase("feature {}", number)):
            yield _feature(member)


def _documents(text: str) -> Iterator[Any]:
    """Whole numbers stay text, since they may be long ids."""
    decoder, end = json.JSONDecoder(parse_int=str, strict=False), 0
    while (gap := GAP.match(text, end)) and gap.end() < len(text):
        try:
            document, end = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            raise InputError(
                "damaged-file", "line {} is not valid JSON: {}", RowNumber(error.lineno), error.msg
            ) from None
        yield document


def _kind(member: Any) -> str:
    return str(member.get("type")).lower() if isinstance(member, dict) else ""


def _members(document: Any) -> list[Any]:
    if _kind(document) == "featurecollection":
        return _listed(document, "features")
    return document if isinstance(document, list) else [document]


def _listed(holder: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(items := holder.get(key), list):
        raise InputError("unknown-format", "this is not GeoJSON, as it has no list of {}", key)
    return items


def _feature(member: Any) -> MapFeature:
    fields: Fields = {}
    if _kind(member) == "feature":
        fields = dict(_flattened("", member.get("properties") or {}))
        if "id" in member and "id" not in map(str.lower, fields):
            fields = {"id": _cell(member["id"])} | fields
        member = member.get("geometry")
    parts = [] if member is None else list(_parts(member))
    return MapFeature(fields, [part for part in parts if part], has_shape=None in parts)


def _parts(geometry: Any) -> Iterator[Position | None]:
    """Its points, and None for each line or area."""
    kind = _kind(geometry)
    if kind == "point":
        yield _position(_listed(geometry, "coordinates"))
    elif kind == "multipoint":
        yield from map(_position, _listed(geometry, "coordinates"))
    elif kind == "geometrycollection":
        for member in _listed(geometry, "geometries"):
            yield from _parts(member)
    elif kind in SHAPES:
        yield None
    else:
        raise InputError("unknown-format", "this is JSON, but not a GeoJSON feature or geometry")


def _position(numbers: Any) -> Position:
    try:
        if isinstance(numbers, list) and len(numbers) != 1:
            return [float(number) for number in numbers[:3]]
    except (TypeError, ValueError):
        pass
    raise InputError("not-a-position", "{!q} is not a longitude and a latitude", _cell(numbers))


def _flattened(heading: str, value: Any) -> Iterator[tuple[str, CellValue]]:
    """{"window": {"from": "8:00"}} is headed "window from"."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _flattened(f"{heading} {_cell(key[:200])}".strip()[-200:], inner)
    else:
        yield heading or "properties", _cell(value)


def _cell(value: Any) -> CellValue:
    if isinstance(value, list):
        return ", ".join(text_of(_cell(item)) for item in value)
    return SURROGATE.sub("\ufffd", value) if isinstance(value, str) else cell_of(value)
