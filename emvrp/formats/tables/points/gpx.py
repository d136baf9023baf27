"""GPX 1.0 and 1.1: the waypoints, and the points of the routes."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from emvrp.formats.tables.points.features import Fields, MapFeature
from emvrp.formats.tables.points.markup import figure, parse, text_in

# A point's `time` is when it was recorded, so it is no window.
HEADINGS = {"name": "name", "desc": "notes", "cmt": "comment", "type": "type"}
# What Garmin's and OsmAnd's extensions say of a point's symbol and its recording.
NOT_OF_THE_STOP = {"DisplayMode", "CreationTime", "Proximity", "Subclass", "CalculationMode", "ElevationMode"}
NOT_OF_THE_STOP |= {"DepartureTime", "ArrivalTime", "icon", "color", "background", "visited_date"}


def features(text: str) -> Iterator[MapFeature]:
    """A route repeats its waypoints, and may end where it began, so each of its places counts once."""
    root = parse(text)
    waypoints = [_feature(point) for point in root.iterfind("wpt")]
    yield from waypoints
    seen = {_identity(each) for each in waypoints}
    for route in root.iterfind("rte"):
        points = [
            _feature(point) for point in route.iterfind("rtept") if point.find(".//ShapingPoint") is None
        ]
        # Beside named stops, a point without a name only shapes the route.
        stops = [each for each in points if each.fields["name"]] or ([] if waypoints else points)
        if len(stops) < len(points):
            yield _line(route)
        for stop in stops:
            if _identity(stop) not in seen:
                seen.add(_identity(stop))
                yield stop
    yield from map(_line, root.iterfind("trk"))


def _identity(feature: MapFeature) -> tuple[object, ...]:
    return feature.fields["name"], *feature.points[0][:2]


def _line(element: Element) -> MapFeature:
    return MapFeature({"name": text_in(element, "name")}, [], has_shape=True)


def _feature(point: Element) -> MapFeature:
    fields: Fields = {heading: text_in(point, tag) for tag, heading in HEADINGS.items()}
    if fields["comment"] == fields["notes"]:
        fields["comment"] = ""
    for leaf in point.iterfind("extensions//*"):
        if leaf.tag not in NOT_OF_THE_STOP and text_in(leaf) and not fields.get(leaf.tag):
            fields[leaf.tag] = text_in(leaf)
    place = point.get("lon", ""), point.get("lat", ""), text_in(point, "ele")
    return MapFeature(fields, [[*map(figure, place)]])
