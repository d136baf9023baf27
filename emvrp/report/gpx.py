"""The plan as GPX 1.1, for a satnav: each route's stops in order and, where the roads are known, its track."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from emvrp.model import Problem, Result, Verdict
from emvrp.report import driver
from emvrp.report.names import label, title, with_names
from emvrp.report.roads import OSM_CREDIT, OSM_LICENCE, trip_lines, wrapped
from emvrp.report.text import printable
from emvrp.version import __version__

_NAMESPACE = "http://www.topografix.com/GPX/1/1"


def dumps(result: Result | Verdict) -> bytes:
    """The schema fixes the order: the metadata, the waypoints, the routes and then the tracks."""
    problem, lines = result.problem, trip_lines(result)
    root = Element("gpx", version="1.1", creator=f"emvrp {__version__}", xmlns=_NAMESPACE)
    metadata = _describe(SubElement(root, "metadata"), name=problem.name)
    if lines.on_roads:
        _describe(SubElement(metadata, "copyright", author=OSM_CREDIT), license=OSM_LICENCE)
    for each in result.unserved:
        stop, cause = each.stop, each.cause
        if problem.node_of[str(stop)] in problem.source.unlocated:
            continue
        point = _point(root, "wpt", problem.coordinates[problem.node_of[str(stop)]])
        _describe(point, name=f"Left out: {label(problem, stop)}", desc=with_names(problem, cause))
    titles = [title(problem, number, route) for number, route in enumerate(result.routes, 1)]
    for name, route in zip(titles, result.routes, strict=True):
        element = _describe(SubElement(root, "rte"), name=name, desc=driver.outline(problem, route))
        for call in driver.calls(problem, route):
            _route_point(element, problem, call)
    for name, trips in zip(titles, lines.routes, strict=True) if lines.on_roads else ():
        track = _describe(SubElement(root, "trk"), name=name)
        for trip in trips:
            segment = SubElement(track, "trkseg")
            for place in trip:
                _point(segment, "trkpt", place)
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"


def _route_point(route: Element, problem: Problem, call: driver.Call) -> None:
    visit = call.visit
    told = (call.time, call.window, *call.tasks, call.phone, call.notes)
    _describe(
        _point(route, "rtept", problem.coordinates[visit.node]),
        name=f"{visit.order}. {label(problem, visit.leg.stop)}",
        cmt=call.address,
        desc="; ".join(filter(None, told)),
        type=visit.kind,
    )


def _point(parent: Element, tag: str, place: np.ndarray) -> Element:
    longitude, latitude = wrapped(place).tolist()
    west_of_180 = -180 if longitude == 180 else longitude  # the schema's range is open at the top
    return SubElement(parent, tag, lat=f"{latitude:.6f}", lon=f"{west_of_180:.6f}")


def _describe(element: Element, **texts: str) -> Element:
    for tag, text in texts.items():
        if text:
            SubElement(element, tag).text = printable(text)
    return element
