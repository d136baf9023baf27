"""The points of a GeoJSON, KML, GPX or WKT file, as the rows of a table of stops."""

import re
from collections.abc import Callable, Iterable

from emvrp.errors import InputError
from emvrp.formats.tables.cells import Row, SheetMarks
from emvrp.formats.tables.points import geojson, gpx, kml, markup
from emvrp.formats.tables.points.features import MapFeature, tabulate
from emvrp.messages import Message, Phrase
from emvrp.text import wkt
from emvrp.text.files import decode, located

SUFFIXES = (".geojson", ".geojsonl", ".geojsons", ".kml", ".kmz", ".gpx", ".wkt")
HEAD = 20_000  # bytes that show a file's format
JSON = re.compile(r'[\[\s]*\{\s*"')
BELOW_A_TITLE = re.compile(r'^\{\s*"type" ?: ?"FeatureCollection"', re.MULTILINE)
XML_ROOT = re.compile(r"<(?:\w+:)?(kml|gpx|Placemark)[\s>]")


def read_points(
    data: bytes, encoding: str | None, notices: list[Message]
) -> tuple[list[Row], SheetMarks] | None:
    """The header, as row 0, and a row for each point. None if the file is of another kind."""
    data = kml.unzipped(data) or data
    if (parse := _parser(data)) is None:
        return None
    text = decode(data, encoding or markup.declared_encoding(data), notices)
    try:
        return tabulate(parse(text), notices)
    except RecursionError:
        raise InputError("damaged-file", "its parts are nested too deeply") from None


def holds_points(data: bytes) -> bool:
    return _parser(data) is not None


def _parser(data: bytes) -> Callable[[str], Iterable[MapFeature]] | None:
    """Without its zeros and its byte-order mark, the start of any such file is ASCII."""
    head = data[:HEAD].replace(b"\0", b"").decode("ascii", "ignore").strip()
    if JSON.match(head) or BELOW_A_TITLE.search(head):
        return geojson.features
    if head.startswith("<") and (root := XML_ROOT.search(head)):
        return gpx.features if root[1] == "gpx" else kml.features
    first_line = head.partition("\n")[0]
    if wkt.GEOMETRY.match(head) and not re.search(r"\)\s*[,;\t|]", first_line[first_line.rfind(")") :]):
        return _wkt_features
    return None


def _wkt_features(text: str) -> Iterable[MapFeature]:
    """One geometry after another. Each begins on a line of its own."""
    for number, geometry in enumerate(re.split(r"(?<=[)Yy])[ \t]*\n\s*(?=[A-Za-z])", text.strip()), 1):
        with located(Phrase("geometry {}", number)):
            vertices = wkt.vertices(geometry)
        if geometry.upper().count("POINT") and wkt.is_shape(geometry):
            raise InputError("not-a-position", "geometry {} mixes points with lines or areas", number)
        yield MapFeature({}, [] if wkt.is_shape(geometry) else vertices, has_shape=wkt.is_shape(geometry))
