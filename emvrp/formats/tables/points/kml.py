"""KML's placemarks."""

import html
import re
from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element

from emvrp.errors import InputError
from emvrp.formats.tables.points.features import Fields, MapFeature, Position
from emvrp.formats.tables.points.markup import figure, parse, text_in

HEADINGS = {"name": "name", "address": "address", "phoneNumber": "phone"}
SHAPES = {"LineString", "LinearRing", "Polygon", "Model", "Track"}
OFF = ("0", "false")
LINE_END = re.compile(r"<(?:br|/p|/div|/li|/?tr)\b[^<>]*>", re.IGNORECASE)
CELL_END = re.compile(r"</t[dh]>", re.IGNORECASE)
TAG = re.compile(r"</?[a-zA-Z!][^<>]*>")
CODE = re.compile(r"<(script|style)\b[^<]*(?:</\1>)?", re.IGNORECASE)


def features(text: str, follow: Callable[[str], str]) -> Iterator[MapFeature]:
    """`follow` gives the text that a network link leads to."""
    placemarks = list(_placemarks(parse(text), follow, "", hidden=False))
    has_folders = len({folder for each, folder, _ in placemarks if each.find(".//Point") is not None}) > 1
    for placemark, folder, hidden in placemarks:
        points = [place for point in placemark.iter("Point") if (place := _position(point))]
        has_shape = any(element.tag in SHAPES for element in placemark.iter())
        yield MapFeature(
            _fields(placemark) | ({"folder": folder} if has_folders else {}), points, has_shape, hidden
        )


def _placemarks(
    element: Element, follow: Callable[[str], str], folder: str, *, hidden: bool
) -> Iterator[tuple[Element, str, bool]]:
    """Each with the name of its folder, and whether it or a folder around it is switched off."""
    hidden = hidden or text_in(element, "visibility") in OFF
    if element.tag == "Placemark":
        yield element, folder, hidden
    else:
        name = text_in(element, "name") or folder
        is_link = element.tag == "NetworkLink"
        for child in [parse(follow(text_in(element, ".//href")))] if is_link else element:
            yield from _placemarks(child, follow, name, hidden=hidden)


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
