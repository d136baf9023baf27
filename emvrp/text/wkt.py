"""Geometry as well-known text, such as POINT (4.4 51.2). The longitude comes first."""

import re

from emvrp.errors import InputError

GEOMETRY = re.compile(
    r"(?:SRID=\d+; ?)?(?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(?:ZM?|M)?\s*(?:\(|EMPTY\b)",
    re.IGNORECASE,
)
_OTHER_SHAPE = re.compile("LINESTRING|POLYGON", re.IGNORECASE)
_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?"
_VERTEX = re.compile(
    rf"(?<=[(,])\s*({_NUMBER})\s+({_NUMBER})(?:\s+{_NUMBER}){{0,2}}\s*(?=[),])", re.IGNORECASE
)


def is_shape(text: str) -> bool:
    """Whether it has a line or an area."""
    return bool(_OTHER_SHAPE.search(text))


def vertices(text: str) -> list[tuple[float, float]]:
    """Each one's x and y."""
    is_whole = GEOMETRY.match(text) and text.count("(") == text.count(")")
    if not is_whole or re.search(r"\d", _VERTEX.sub("", text[text.find("(") :])):
        raise InputError("not-a-position", "{!q} is not a point such as POINT (24.94 60.17)", text)
    return [(float(x), float(y)) for x, y in _VERTEX.findall(text)]


def point(text: str) -> list[float]:
    """The longitude and the latitude of a cell's one point."""
    found = vertices(text)
    if len(found) != 1 or is_shape(text):
        raise InputError("not-a-position", "{!q} is not one point, as a stop must be", text)
    x, y = found[0]
    if abs(x) > 180 or abs(y) > 90:
        raise InputError(
            "out-of-range",
            "{!q} is not a longitude and then a latitude: export it in WGS 84 (EPSG:4326)",
            text,
        )
    return [x, y]
