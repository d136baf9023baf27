"""Roads from small map files, through OSRM's real tools and engine."""

import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

import emvrp
from emvrp import InputError, Plan, read
from emvrp.messages import Stop
from emvrp.roads import ferries, offline
from emvrp.roads.offline import memory, preparation
from emvrp.roads.osrm import kilometres_along, road_table, route_geometry
from emvrp.roads.progress import watching
from tests.roads.maps import ISLANDS, KM_PER_DEGREE, ROAD, bridge, needs_maps, osm, position, stops
from validation.osrm_server import prepare, serving

pytestmark = [needs_maps, pytest.mark.usefixtures("map_cache")]

LOW = bridge({"maxheight": "3"})
ACROSS = stops(depot=(0, 0), shop=(4, 0))
VAN, TRUCK = {"vehicle_class": "van"}, {"vehicle_class": "truck-18t"}
MIXED = [{"name": "truck", "class": "truck-18t", "height": None}, {"name": "van", "class": "van"}]


@pytest.fixture
def on_map(save):
    return lambda content, table=ACROSS, **options: read(
        save(table), map=save(content, "town.osm"), **options
    )


@pytest.fixture
def builds(monkeypatch):
    """The folders that OSRM's tools have filled."""
    folders, build = [], preparation._build
    monkeypatch.setattr(preparation, "_build", lambda *given: (folders.append(given[-1]), build(*given)))
    return folders


def codes(problem):
    return [message.code for message in problem.source.messages]


def test_a_van_passes_under_the_low_bridge_and_a_slower_truck_goes_round(on_map):
    problem = on_map(LOW, fleet=MIXED)
    kilometres, minutes = problem.arc_distance([0, 1], 0, 1), problem.arc_duration([0, 1], 0, 1)
    assert kilometres == pytest.approx([10, 4], rel=0.01)
    assert 60 * kilometres / minutes == pytest.approx([0.9 * 55, 55], rel=0.02)


def test_verify_faults_a_truck_that_counts_on_the_bridge_s_time(on_map):
    table = ACROSS.replace("kg\n", "kg,window\n").replace(",0\n", ",0,8:00-18:00\n")
    problem = on_map(LOW, table.replace(",100\n", ",100,8:00-8:08\n"), fleet=MIXED)
    van, truck = (emvrp.verify(problem, Plan([["shop"]], vehicles=[name])) for name in ("van", "truck"))
    assert (van.valid, truck.valid) == (True, False)
    assert "shop" in truck.faults[0].message


def test_the_search_sends_the_van_where_the_truck_must_go_round(on_map):
    fleet = [
        {"name": "truck", "class": "truck-7.5t", "count": 1},
        {"name": "van", "class": "van", "count": 1},
    ]
    table = stops(depot=(0, 0), shop=(4, 0), inn=(-1, 0)).replace(",100\n", ",1500\n")
    result = emvrp.solve_heuristic(on_map(LOW, table, fleet=fleet), iterations=2, workers=1, bound=False)
    assert {route.vehicle: list(route.stops) for route in result.routes} == {
        "van": ["shop"],
        "truck": ["inn"],
    }


def test_a_given_speed_holds_on_every_vehicle_s_roads(on_map):
    problem = on_map(LOW, fleet=MIXED, speed=60)
    assert problem.arc_duration([0, 1], 0, 1) == pytest.approx([10, 4], rel=0.01)


def test_vehicles_that_drive_alike_share_the_plain_matrices(on_map):
    fleet = [{"name": "low", "capacity": 900, "height": 2}, {"name": "high", "capacity": 900, "height": 3.2}]
    assert list(on_map(LOW, fleet=fleet).roads) == ["1.04 t × 3.2 m high × 1.9 m wide"]
    assert on_map(LOW, stops(depot=(0, 0), inn=(-1, 0)), fleet=fleet).roads == {}


def test_of_too_many_sizes_some_take_a_larger_one_s_roads(on_map, monkeypatch):
    monkeypatch.setattr(offline, "MOST_KINDS", 2)
    problem = on_map(LOW, fleet=[*MIXED, {"name": "high", "class": "van", "height": 3.2}])
    assert problem.arc_distance([0, 1, 2], 0, 1) == pytest.approx([10, 10, 10], rel=0.01)
    assert problem.arc_duration(1, 0, 1) < problem.arc_duration(0, 0, 1)
    assert "merged-sizes" in codes(problem)


@pytest.mark.parametrize(
    ("limit", "nodes", "there_and_back"),
    [
        ({"hgv": "no"}, None, (10, 10)),
        ({"maxweight:forward": "7.5"}, None, (10, 4)),
        ({}, {(2, 0): {"barrier": "arch", "maxwidth": "2.2"}}, (10, 10)),
    ],
)
def test_other_limits_turn_a_truck_away(on_map, limit, nodes, there_and_back):
    assert on_map(bridge(limit, nodes), **TRUCK).distance([0, 1], [1, 0]) == pytest.approx(
        there_and_back, 0.01
    )


def test_a_limit_except_for_access_lets_a_truck_in_but_not_through(on_map):
    town = bridge({"maxweight": "7.5", "maxweight:conditional": "none @ destination"})
    problem = on_map(town, stops(depot=(0, 0), shop=(4, 0), mill=(2, 0)), **TRUCK)
    assert problem.distance(0, [1, 2]) == pytest.approx([10, 2], rel=0.01)


def test_a_turn_that_is_forbidden_is_not_taken(on_map):
    members = '<member type="way" ref="1" role="from"/><member type="node" ref="3" role="via"/>'
    members += '<member type="way" ref="2" role="to"/>'
    tags = '<tag k="type" v="restriction"/><tag k="restriction" v="no_straight_on"/>'
    town = bridge({}).replace("</osm>", f'<relation id="1">{members}{tags}</relation></osm>')
    assert on_map(town, **VAN).distance([0, 1], [1, 0]) == pytest.approx([10, 4], rel=0.01)


@pytest.mark.parametrize("headings", ["GVW (t),Height (cm),width", "weight_t,height_cm,width_m"])
def test_the_fleet_s_columns_state_the_size_in_any_unit(on_map, save, headings):
    fleet = save(f"name,capacity,{headings}\nLuton,1000,3.5,320,2.2\n", "fleet.csv")
    problem = on_map(bridge({"maxheight": "3"}), fleet=fleet)
    assert (problem.fleet[0].gross_weight, problem.fleet[0].height) == pytest.approx((3500, 3.2))
    assert problem.distance(0, 1) == pytest.approx(10, rel=0.01)


def test_a_preparation_is_kept_and_shared_by_vehicles_that_no_limit_tells_apart(on_map, builds):
    town, seen = bridge({"maxheight": "2.9"}), []
    with watching(lambda stage, *_: seen.append(stage)):
        on_map(town, **VAN)
    on_map(town, capacity=500, height=2.9)
    assert (len(builds), seen[0]) == (1, "preparing the map")
    hierarchy = next(builds[0].parent.glob("osrm-*/*.hsgr"))
    hierarchy.write_bytes(bytes(hierarchy.stat().st_size))
    assert on_map(town, **VAN).distance(0, 1) == pytest.approx(4, rel=0.01)
    assert len(builds) == 2


def test_a_killed_run_hinders_no_later_one_and_two_may_run_at_once(save, tmp_path, monkeypatch):
    monkeypatch.setenv("EMVRP_CACHE_DIR", str(tmp_path / "cache"))
    files = save(ACROSS), save(bridge({"name": "Two at once"}), "town.osm")
    script = f"""if True:
        import os, sys, emvrp
        from emvrp.roads.progress import watching
        def watch(stage, fraction, detail):
            if detail == sys.argv[1]:
                os._exit(9)
            print(detail)
        with watching(watch):
            print(round(emvrp.read({str(files[0])!r}, map={str(files[1])!r}, capacity=500).distance(0, 1).item()))
    """

    def start(last_words):
        return subprocess.Popen([sys.executable, "-c", script, last_words], stdout=subprocess.PIPE, text=True)

    killed = start("finding the quickest ways")
    killed.communicate()
    said = [run.communicate()[0] for run in [start(""), start("")]]
    assert (killed.returncode, [text.split()[-1] for text in said]) == (9, ["4", "4"])
    assert sum("finding the quickest ways" in text for text in said) == 1
    assert [len(list(tmp_path.glob(f"cache/*/{name}"))) for name in ("*/*.hsgr", "*unfinished*")] == [1, 0]


@pytest.mark.parametrize(("vehicle", "kilometres", "climb"), [("van", 8, 0), ("truck", 20, 2 * 3000 / 92.66)])
@pytest.mark.parametrize("at_first", [0, 6000])
def test_each_vehicle_is_drawn_and_surveyed_on_its_own_roads(
    on_map, save, tmp_path, monkeypatch, vehicle, kilometres, climb, at_first
):
    monkeypatch.setattr(
        "emvrp.intake.hills.likely_arcs", lambda *_: [(0, 1), (1, 0)] if at_first else [(0, 1)]
    )
    # The ground rises to the north, by 1 m in 93, so only the way round climbs.
    ground = save(np.tile(np.arange(1200, -1, -1)[:, None], 1201).astype(">i2").tobytes(), "N00E010.hgt")
    problem = pickle.loads(pickle.dumps(on_map(LOW, heights=ground, fleet=MIXED)))
    verdict = emvrp.verify(problem, Plan([["shop"]], vehicles=[vehicle]))
    assert verdict.routes[0].climb == pytest.approx(climb, abs=2)
    emvrp.write(verdict, tmp_path / "plan.geojson")
    shapes = [each["geometry"] for each in json.loads((tmp_path / "plan.geojson").read_text())["features"]]
    (line,) = (shape["coordinates"] for shape in shapes if shape["type"] == "LineString")
    assert kilometres_along(np.array(line))[-1] == pytest.approx(kilometres, rel=0.01)


def test_a_large_map_is_cut_to_the_stops_and_the_cut_serves_other_days(on_map, builds, monkeypatch):
    monkeypatch.setattr(offline, "WHOLE_BYTES", 0)
    country = osm((ROAD, (0, 0), (4, 0), (9, 0)), (ROAD, (9, 0), (200, 0)), (ROAD, (200, 0), (300, 0)))
    assert on_map(country, **VAN).distance(0, 1) == pytest.approx(4, rel=0.01)
    on_map(country, stops(depot=(1, 0), shop=(3, 0)), **VAN)
    (facts,) = builds[0].parent.glob("roads-*/facts.json")
    assert (json.loads(facts.read_text())["nodes"], len(builds)) == (4, 1)


def test_a_cut_is_widened_for_a_long_way_round(on_map, monkeypatch):
    monkeypatch.setattr(offline, "WHOLE_BYTES", 0)
    fjord = osm((ROAD, (0, 0), (0, 70)), (ROAD, (0, 70), (4, 70)), (ROAD, (4, 70), (4, 0)))
    assert on_map(fjord, **VAN).distance(0, 1) == pytest.approx(144, rel=0.01)


def test_what_memory_cannot_hold_is_refused(on_map, monkeypatch):
    monkeypatch.setattr(memory, "free_bytes", lambda: 10**8)
    with pytest.raises(InputError, match=r"town\.osm: preparing .* more than the 0\.1 GB of memory"):
        on_map(bridge({"name": "Too large"}), **VAN)


@pytest.mark.parametrize(
    ("content", "table", "message"),
    [
        (LOW[:-200], ACROSS, "the map is cut off"),
        ("<html>", ACROSS, "this is not an OpenStreetMap extract"),
        (osm(({"building": "yes"}, (0, 0), (4, 0))), ACROSS, "the map has no roads"),
        (
            osm((ROAD | {"access": "no"}, (0, 0), (4, 0))),
            ACROSS,
            "the map has no roads that the vehicle may use",
        ),
        (
            LOW.replace('id="1" lon', 'id="-1" lon').replace('ref="1"', 'ref="-1"'),
            ACROSS,
            "the map has .* negative",
        ),
        (LOW, stops(depot=(0, 0), far=(40, 0)), "the map does not cover 'far': its roads lie between 0.3"),
        (LOW, ACROSS.replace("lat,lon", "lon,lat"), "the map does not cover .* seem to be swapped"),
        (LOW, stops(depot=(0, 0), field=(2, 1.5)), r"not covered .* 1\.5 km from a road: 'field'"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_map_that_cannot_serve_is_named(on_map, content, table, message):
    with pytest.raises(InputError, match=rf"^[^ ]*town\.osm: {message}"):
        on_map(content, table, **VAN)


DEAD_END = osm(
    (ROAD, (-1, 0), (0, 0), (1, 0)), (ROAD | {"maxweight": "3.5"}, (1, 0), (2, 0)), (ROAD, (2, 0), (5, 0))
)


def test_a_stop_beyond_a_weak_bridge_is_refused_or_left_out(on_map):
    table = stops(depot=(0, 0), shop=(4, 0), inn=(-1, 0))
    with pytest.raises(InputError, match="no road leads both ways between 'depot' and 'shop'"):
        on_map(DEAD_END, table, **TRUCK)
    problem = on_map(DEAD_END, table, partial=True, **TRUCK)
    assert (problem.missing_roads[0].tolist(), "no-road" in codes(problem)) == ([False, True, False], True)


def test_a_stop_beyond_a_weak_bridge_is_left_to_the_van(on_map, sea):
    problem = on_map(
        DEAD_END, stops(depot=(0, 0), shop=(4, 0), mill=(5, 0), inn=(-1, 0)), fleet=MIXED, heights=sea
    )
    assert problem.arc_missing([[0], [1]], 0, [1, 2, 3]).tolist() == [[True, True, False], [False] * 3]
    assert "no road that allows 'truck' leads to 'shop', 'mill'" in problem.source.notices


# A yard that joins nothing, and a one-way street that leaves the map, each 100 m from the road.
CUT_OFF = osm(
    (ROAD, (-1, 0), (3, 0), (7, 0)),
    ({"highway": "service"}, (-0.05, 0.1), (0.05, 0.1)),
    (ROAD | {"oneway": "yes"}, (3, 0), (3, 0.1), (5, 0.1)),
)


@pytest.mark.parametrize(
    ("depot", "shop", "moved"),
    [((0, 0.1), (4, 0), ("depot",)), ((0, 0), (4, 0.1), ("shop",)), ((0, 0.1), (4, 0.1), ("depot", "shop"))],
)
def test_a_stop_by_a_cut_off_road_is_served_from_a_connected_one(on_map, sea, depot, shop, moved):
    problem = on_map(CUT_OFF, stops(depot=depot, shop=shop, inn=(1, 0)), heights=sea, **VAN)
    assert problem.distances == pytest.approx(np.array([[0, 4, 1], [4, 0, 3], [1, 3, 0]]), abs=0.03)
    told = {each.code: each.stops for each in problem.source.messages}
    assert told["moved-to-connected-road"] == moved
    line = route_geometry(pickle.loads(pickle.dumps(problem.source.routers[None])), problem.coordinates)
    assert kilometres_along(line)[-1] == pytest.approx(7, abs=0.05)


@pytest.fixture
def sea(save):
    """Level land, 5 m high, and a sea bed at -300 m from the first quay of ISLANDS to the second."""
    east = (10 + np.arange(1201) / 1200 - position(0, 0)[0]) * KM_PER_DEGREE
    grid = np.tile(np.where((east > 2) & (east < 22), -300, 5), (1201, 1))
    return save(grid.astype(">i2").tobytes(), "N00E010.hgt")


def test_a_ferry_takes_its_time_but_burns_no_fuel_and_climbs_no_hills(on_map, sea):
    problem = on_map(ISLANDS, stops(depot=(0, 0), inn=(24, 0)), heights=sea, **TRUCK)
    (route,) = emvrp.verify(problem, Plan([["inn"]])).routes
    assert (route.distance, route.ferry, route.climb) == pytest.approx((48, 40, 0), abs=0.1)
    assert route.fuel == pytest.approx(8 * 0.301, rel=0.01)
    assert problem.travel_time(0, 1) == pytest.approx(60 + 60 * 4 / 49.5, abs=0.2)


def test_every_arc_s_ferries_are_found_from_a_few_routes(on_map, monkeypatch, tmp_path):
    east = np.r_[np.linspace(-2.5, 1.5, 10), np.linspace(22.5, 25.5, 10), np.linspace(31.5, 34.5, 10)]
    problem = on_map(ISLANDS, stops(depot=(0, 0), inn=(24, 0)), **VAN)
    points, ids = np.array([position(x, 0) for x in east]), [Stop(n) for n in range(30)]
    afloat, asked, ask = np.repeat([0, 20, 25], 10), [], ferries.crossings_of
    monkeypatch.setattr(ferries, "crossings_of", lambda *given: asked.extend(given[-1]) or ask(*given))
    (engine,) = problem.source.routers.values()
    found = ferries.ferry_kilometres(engine, points, ids, road_table(engine, points, ids))
    assert found == pytest.approx(np.abs(afloat[:, None] - afloat), rel=0.005)
    assert len(asked) < 150  # of 600


def test_a_map_agrees_with_a_real_server(on_map, save, tmp_path):
    table = stops(depot=(0, 0), inn=(24, 0), farm=(33, 0), shop=(-2, 0))
    ours = on_map(ISLANDS, table, **VAN)
    with serving(prepare(save(ISLANDS, "islands.osm"), tmp_path)) as url:
        theirs = read(save(table), osrm=url, **VAN)
    assert (ours.distances, ours.durations) == (
        pytest.approx(theirs.distances),
        pytest.approx(theirs.durations),
    )
    assert (ours.ferries[0, 2], ours.ferries) == (pytest.approx(25, rel=0.005), pytest.approx(theirs.ferries))
    assert "trains-as-roads" not in codes(theirs)


def test_a_shuttle_train_is_told_apart_on_a_map_and_gets_a_notice_on_a_server(on_map, save, tmp_path):
    tunnel, table = ISLANDS.replace('"ferry"', '"shuttle_train"'), stops(depot=(0, 0), inn=(24, 0))
    assert on_map(tunnel, table, **VAN).ferries[0, 1] == pytest.approx(20, rel=0.005)
    with serving(prepare(save(tunnel, "tunnel.osm"), tmp_path)) as url:
        assert "trains-as-roads" in codes(read(save(table), osrm=url, **VAN))
