"""GeoJSON and GPX."""

import json
from dataclasses import replace

import gpxpy
import numpy as np
import pytest

from emvrp import InputError, Plan, Problem, Vehicle, verify, write


@pytest.fixture
def written(tmp_path):
    def written(result, suffix):
        write(result, path := tmp_path / f"plan.{suffix}")
        return path.read_text("utf-8")

    return written


def features(text, kind):
    return [each for each in json.loads(text)["features"] if each["properties"]["kind"] == kind]


def lines_of(text):
    return [each["geometry"]["coordinates"] for each in features(text, "route")]


def with_osrm(result):
    source = replace(result.problem.source, routers={None: object()})
    return replace(result, problem=replace(result.problem, source=source))


def test_geojson_has_longitude_first(awkward, written):
    assert lines_of(written(awkward, "geojson"))[1] == [[-1.5, 52.4], [-1.58, 52.35], [-1.5, 52.4]]


def test_geojson_shows_trips_depots_and_stops_left_out_with_units(day, written):
    text = written(day, "geojson")
    depots, routes, stops, (left_out,) = (
        [each["properties"] for each in features(text, kind)]
        for kind in ("depot", "route", "stop", "unserved")
    )
    assert [depot["Customer"] for depot in depots] == ["North yard", "South yard"]
    assert [(each["trips"], each["end_depot"]) for each in routes] == [
        ([["01", "02"], ["03", "04"]], "N"),
        ([["05", "06"]], None),
    ]
    assert [routes[0][f"{name}_unit"] for name in ("load", "distance", "energy")] == ["kg", "km", "L"]
    assert [stop["trip"] for stop in stops] == [1, 1, 2, 2, 1, 1]
    assert [stops[5][name] for name in ("demand", "pickup", "load_on_board", "demand pallets")] == [
        60,
        25,
        25,
        0.5,
    ]
    assert (left_out["stop"], left_out["reason"]) == day.unserved[0]
    assert [len(line) for line in lines_of(text)] == [7, 3]


def test_geojson_cuts_a_line_at_the_antimeridian(written):
    places = [(179, -16), (-179, -18)]
    problem = Problem(coordinates=places, metric="great-circle", demands=[0, 1], fleet=[Vehicle(capacity=1)])
    (route,) = features(written(verify(problem, Plan([[1]])), "geojson"), "route")
    assert route["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [
            [[179, -16], [180, -17]],
            [[-180, -17], [-179, -18], [-180, -17]],
            [[180, -17], [179, -16]],
        ],
    }


def test_gpx_lists_each_route_s_visits_in_order(day, written):
    gpx = gpxpy.parse(written(day, "gpx"))
    first, second = gpx.routes
    assert first.name == "Route 1: Van 1 (Luton), Driver A"
    assert [point.type for point in first.points] == [
        "start",
        "stop",
        "stop",
        "reload",
        "stop",
        "stop",
        "end",
    ]
    last = second.points[-1]
    assert (last.name, last.latitude, last.longitude) == ("2. Clinic (06)", 53.76, -1.61)
    assert last.description.endswith("Drop 60 kg, 0.5 pallets; Collect 25 kg; 07700 900006; Side door")
    assert ([point.name for point in gpx.waypoints], gpx.tracks) == (["Left out: Foundry (07)"], [])


def test_names_in_gpx_stay_text(awkward, written):
    assert (
        gpxpy.parse(written(awkward, "gpx")).routes[0].points[1].name
        == f"1. ]]><b>&amp; ({awkward.problem.ids[1]})"
    )


def test_routes_follow_the_roads_and_credit_them(day, written, monkeypatch):
    monkeypatch.setattr("emvrp.roads.osrm.route_geometry", lambda *_: np.array([(1, 2), (3, 4)]))
    on_roads = with_osrm(day)
    assert lines_of(written(on_roads, "geojson"))[1] == [[1, 2], [3, 4]]
    assert [len(track.segments) for track in gpxpy.parse(written(on_roads, "gpx")).tracks] == [2, 1]
    for suffix in ("geojson", "gpx", "html"):
        assert "OpenStreetMap contributors" in written(on_roads, suffix)
    assert "OpenStreetMap" not in written(day, "html")


def test_a_failing_server_gives_straight_lines_and_a_warning(awkward, written, monkeypatch):
    def fail(*_):
        raise InputError("no answer")

    monkeypatch.setattr("emvrp.roads.osrm.route_geometry", fail)
    with pytest.warns(UserWarning, match="straight lines: no answer"):
        assert len(lines_of(written(with_osrm(awkward), "geojson"))[1]) == 3


def test_a_line_has_two_points_even_if_the_roads_give_one(day, written, monkeypatch):
    monkeypatch.setattr("emvrp.roads.osrm.route_geometry", lambda *_: np.array([(1, 2)]))
    assert lines_of(written(with_osrm(day), "geojson")) == lines_of(written(day, "geojson"))
