"""KML's placemarks, from a plain file or a KMZ archive."""

import html
import re
from collections.abc import Iterator
from io import BytesIO
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from emvrp.errors import InputError
from emvrp.formats.tables.points.features import Fields, MapFeature, Position
from emvrp.formats.tables.points.markup import figure, parse, text_in
from emvrp.limits import MAX_TABLE_BYTES
from emvrp.text.files import require_within

HEADINGS = {"name": "name", "address": "address", "phoneNumber": "phone"}
SHAPES = {"LineString", "LinearRing", "Polygon", "Model", "Track"}
OFF = ("0", "false")
LINE_END = re.compile(r"<(?:br|/p|/div|/li|/?tr)\b[^<>]*>", re.IGNORECASE)
CELL_END = re.compile(r"</t[dh]>", re.IGNORECASE)
TAG = re.compile(r"</?[a-zA-Z!][^<>]*>")
CODE = re.compile(r"<(script|style)\b[^<]*(?:</\1>)?", re.IGNORECASE)


def unzipped(data: bytes) -> bytes | None:
    """The first KML file in an archive, if this is an archive and has one."""
    if not data.startswith(b"PK"):
        return None
    try:
        with ZipFile(BytesIO(data)) as archive:
            members = [each for each in archive.infolist() if each.filename.lower().endswith(".kml")]
            if not members:
                return None
            main = min(members, key=lambda each: each.filename.count("/"))
            require_within(main.file_size, MAX_TABLE_BYTES)
            with archive.open(main) as file:
                return file.read(main.file_size)
    except InputError:
        raise
    except Exception:  # of many kinds; the reader of workbooks will say that the archive is damaged
        return None


def features(text: str) -> Iterator[MapFeature]:
    root = parse(text)
    if root.find(".//NetworkLink") is not None:
        raise InputError(
            "network-link",
            "the file links to places that are kept elsewhere: export it without network links",
        )
    placemarks = list(_placemarks(root, "", hidden=False))
    has_folders = len({folder for each, folder, _ in placemarks if each.find(".//Point") is not None}) > 1
    for placemark, folder, hidden in placemarks:
        points = [place for point in placemark.iter("Point") if (place := _position(point))]
        has_shape = any(element.tag in SHAPES for element in placemark.iter())
        yield MapFeature(
            _fields(placemark) | ({"folder": folder} if has_folders else {}), points, has_shape, hidden
        )


def _placemarks(element: Element, folder: str, *, hidden: bool) -> Iterator[tuple[Element, str, bool]]:
    """Each with the name of its folder, and whether it or a folder around it is switched off."""
    hidden = hidden or text_in(element, "visibility") in OFF
    if element.tag == "Placemark":
        yield element, folder, hidden
    else:
        name = text_in(element, "name") or folder
        for child in element:
            yield from _placemarks(child, name, hidden=hidden)


def _position(point: Element) -> Position:
    """An altitude is above the sea only in the absolute mode."""
    if not (text := text_in(point, "coordinates")):
        return []
    parts = [figure(part.strip()) for part in text.split(",")]
    if len(parts) not in (2, 3):
        raise InputError(
            "not-a-position", "{!q} is not a longitude and a latitude, such as 24.94,60.17", text
        )
    return parts[: 3 if text_in(point, "altitudeMode") == "absolute" else 2]


def _fields(placemark: Element) -> Fields:
    data: Fields = {}
    for element in placemark.iterfind("ExtendedData//*"):
        if element.tag == "Data":
            data[element.get("name") or text_in(element, "displayName")] = text_in(element, "value")
        elif element.tag == "SimpleData":
            data[element.get("name", "")] = text_in(element)
        elif element.tag not in ("value", "displayName") and text_in(element):
            data[element.tag] = text_in(element)
    data.pop("gx_media_links", None)  # the addresses of Google My Maps' photos
    own: Fields = {heading: text_in(placemark, tag) for tag, heading in HEADINGS.items()}
    fields = _described(placemark.findtext("description") or "", data) | data
    taken = {key.lower() for key, value in fields.items() if value}
    return {key: value for key, value in own.items() if key not in taken} | fields


def _described(description: str, data: Fields) -> Fields:
    """The fields in a balloon's HTML table, as ArcGIS writes them, and the rest as notes.

    Lines such as "kg: 120" that only repeat the `data` are left out.
    """
    if CELL_END.search(description):
        description = " ".join(description.split())
    plain = TAG.sub("", CELL_END.sub("\0", LINE_END.sub("\n", CODE.sub("", description))))
    fields: Fields = {}
    notes = []
    for line in plain.split("\n"):
        cells = [html.unescape(cell).strip() for cell in line.strip().removesuffix("\0").split("\0")]
        if len(cells) == 2 and cells[0]:
            fields[cells[0].removesuffix(":")] = "" if cells[1] == "<Null>" else cells[1]
        elif (text := " ".join(cells).strip()) and text.partition(":")[0] not in data:
            notes.append(text)
    heading = "notes" if "notes" not in data | fields else "other notes"
    return fields | {heading: "\n".join(note for note in notes if note not in fields.values())}
