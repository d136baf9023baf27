"""The map's own roads, water and town names under the routes."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from matplotlib.path import Path as Outline

import emvrp
from emvrp.report.picture.background import legs_on_roads
from emvrp.roads.mapfile import MapFile
from emvrp.roads.scenery import view
from tests.roads.maps import needs_maps
from validation.drawn_map import DrawnMap, degrees

pytestmark = needs_maps

TOWN = Path(__file__).parents[2] / "instances" / "town.osm.pbf"
DAY = np.array([degrees((0, 0)), degrees((1000, 1000))])


@pytest.fixture(scope="module", autouse=True)
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EMVRP_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def scenery(save):
    return lambda drawn: view.around(MapFile(save(drawn.xml(), "map.osm")), DAY)


def ring(east, north, side):
    return [
        (east, north),
        (east + side, north),
        (east + side, north + side),
        (east, north + side),
        (east, north),
    ]


def is_wet(found, point):
    """By the winding number, as SVG and Matplotlib fill."""
    rings = [each for each in found.layers["water"] if Outline(each).contains_point(degrees(point))]
    areas = [np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]) for x, y in ((each - each[0]).T for each in rings)]
    return np.sign(areas).sum() != 0


def test_the_sea_lies_right_of_a_coast_that_the_extract_cuts_and_islands_stay_dry(scenery):
    drawn = DrawnMap()
    drawn.way([(-400, 200), (500, 250)], {"natural": "coastline"})
    drawn.way([(500, 250), (1400, 200)], {"natural": "coastline"})
    drawn.way(ring(400, -100, 100), {"natural": "coastline"})
    shores = [
        ("way", drawn.way(ring(200, 500, 400), {}), "outer"),
        ("way", drawn.way(ring(300, 600, 100), {}), "inner"),
    ]
    drawn.relation(shores, {"type": "multipolygon", "natural": "water"})
    found = scenery(drawn)
    points = {(100, 100): True, (450, -50): False, (100, 400): False, (250, 550): True, (350, 650): False}
    assert {point: is_wet(found, point) for point in points} == points


def test_a_crowded_layer_keeps_what_is_near_the_day(scenery, monkeypatch):
    monkeypatch.setitem(view.MOST_POINTS, "streets", 10)
    drawn = DrawnMap()
    for north in range(0, 500, 10):
        drawn.way([(0, north), (20, north)], {"highway": "residential"})
    drawn.way([(90_000, 0), (91_000, 0)], {"highway": "primary"})
    found = scenery(drawn)
    assert [*found.layers] == ["streets"]
    assert [line[0, 1] for line in found.layers["streets"]] == [
        degrees((0, north))[1] for north in range(0, 50, 10)
    ]


def plan(map_file):
    addresses = ["30 Station Road, Alderwick", "3 High Street, Fenby", "3 High Street, Marsh Holm"]
    rows = [
        {"id": name, "address": address} for name, address in zip(("Depot", "A", "B"), addresses, strict=True)
    ]
    return emvrp.verify(emvrp.read(rows, map=map_file, capacity=9), emvrp.Plan([["A", "B"]]))


@pytest.mark.parametrize("suffix", ["html", "svg"])
def test_a_drawing_has_the_water_the_names_and_the_credit(tmp_path, suffix):
    emvrp.write(plan(TOWN), path := tmp_path / f"plan.{suffix}")
    text = path.read_text("utf-8")
    assert all(each in text for each in ("#c5dcec", ">Oxlea<", "© OpenStreetMap contributors"))


def test_tiles_take_its_place(tmp_path):
    emvrp.write(plan(TOWN), path := tmp_path / "plan.html", tiles="http://localhost/{z}/{x}/{y}.png")
    assert ">Oxlea<" not in path.read_text("utf-8")


def test_the_picture_s_legs_follow_the_roads():
    verdict = plan(TOWN)
    lengths = [111.2 * np.hypot(*np.diff(line, axis=0).T).sum() for line in legs_on_roads(verdict)]
    assert lengths == pytest.approx([leg.distance for leg in verdict.routes[0].legs], rel=0.02)


def test_a_map_that_has_gone_costs_only_the_background(tmp_path):
    verdict = plan(copy := Path(shutil.copy(TOWN, tmp_path)))
    copy.unlink()
    with pytest.warns(UserWarning, match="without a background"):
        emvrp.write(verdict, tmp_path / "plan.html")
    assert "<polyline" in (tmp_path / "plan.html").read_text("utf-8")
