"""The points of a GeoJSON, KML, GPX or WKT file, as the rows of a table of stops."""

import re
from collections.abc import Callable, Iterable
from functools import partial

from emvrp.errors import InputError
from emvrp.formats.tables.cells import Row, SheetMarks
from emvrp.formats.tables.points import geojson, gpx, kml, kmz, markup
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
    files = kmz.unzipped(data)
    data = files.pop(next(iter(files))) if files else data

    def text_in(content: bytes) -> str:
        return decode(content, encoding or markup.declared_encoding(content), notices)

    parsers: dict[str, Callable[[str], Iterable[MapFeature]]] = {
        "geojson": geojson.features,
        "gpx": gpx.features,
        "kml": partial(kml.features, follow=lambda link: text_in(kmz.take_linked(files, link))),
        "wkt": _wkt_features,
    }
    if not (kind := map_format(data)):
        return None
    try:
        return tabulate(parsers[kind](text_in(data)), notices)
    except RecursionError:
        raise InputError("damaged-file", "its parts are nested too deeply") from None


def map_format(data: bytes) -> str:
    """Its name, or blank. Without its zeros and its byte-order mark, the start of any such file is ASCII."""
    head = data[:HEAD].replace(b"\0", b"").decode("ascii", "ignore").strip()
    if JSON.match(head) or BELOW_A_TITLE.search(head):
        return "geojson"
    if head.startswith("<") and (root := XML_ROOT.search(head)):
        return "gpx" if root[1] == "gpx" else "kml"
    first_line = head.partition("\n")[0]
    if wkt.GEOMETRY.match(head) and not re.search(r"\)\s*[,;\t|]", first_line[first_line.rfind(")") :]):
        return "wkt"
    return ""


def _wkt_features(text: str) -> Iterable[MapFeature]:
    """One geometry after another. Each begins on a line of its own."""
    for number, geometry in enumerate(re.split(r"(?<=[)Yy])[ \t]*\n\s*(?=[A-Za-z])", text.strip()), 1):
        with located(Phrase("geometry {}", number)):
            vertices = wkt.vertices(geometry)
        if geometry.upper().count("POINT") and wkt.is_shape(geometry):
            raise InputError("not-a-position", "geometry {} mixes points with lines or areas", number)
        yield MapFeature({}, [] if wkt.is_shape(geometry) else vertices, has_shape=wkt.is_shape(geometry))
