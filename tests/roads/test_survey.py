"""Heights as `read` takes them: from a column, from a map, and along a real OSRM server's roads."""

from itertools import pairwise, permutations

import numpy as np
import pytest

import emvrp
from emvrp import InputError, Plan, read
from emvrp.roads import survey
from emvrp.roads.raster import VOID
from tests.roads.conftest import helsinki
from validation.osrm_server import prepare, serving

TRUCK = {"capacity": 10_000, "tare": 8000, "empty_rate": 20, "full_rate": 30}
TABLE = "id,lat,lon,kg,height\ndepot,60.1,24.5,0,{}\nfarm,60.2,24.5,10000,{}\n"


@pytest.fixture
def tile(save):
    """Around Helsinki, ground that rises by 5 m every row to the north: 54 m in a km."""

    def tile(void=np.s_[:0]):
        grid = np.tile(np.arange(6000, -1, -5)[:, None], 1201).astype(">i2")
        grid[void] = VOID
        return save(grid.tobytes(), "N60E024.hgt")

    return tile


def test_a_height_column_gives_an_even_slope(save):
    problem = read(save(TABLE.format(-5, 495)), **TRUCK)
    assert emvrp.verify(problem, Plan([["farm"]])).energy == pytest.approx(0.3 * 11.1195 + 5.99295, abs=1e-4)


def test_a_map_fills_the_columns_blanks(save, tile):
    assert read(save(TABLE.format(20, "")), heights=tile(), **TRUCK).heights == pytest.approx([20, 1200])


@pytest.mark.parametrize(
    ("heights", "tare", "notice"), [((5, ""), 8000, "no height for 'farm'"), ((5, 90), None, "add --tare")]
)
def test_a_column_that_cannot_be_used_leaves_the_roads_level_and_says_why(save, heights, tare, notice):
    problem = read(save(TABLE.format(*heights)), **TRUCK | {"tare": tare})
    assert problem.heights is None
    assert any(notice in each for each in problem.source.notices)


def test_a_map_asks_for_the_real_tare(save, tile):
    with pytest.raises(InputError, match="real weight of each empty vehicle"):
        read(save(TABLE.format("", "")), heights=tile(), **TRUCK | {"tare": None})


def test_the_fleet_table_overrides_the_constants(save):
    fleet = "name,capacity,tare,empty rate,full rate,fuel,climb rate,regeneration\n"
    fleet += "e,10000,8000,80,110,electric,1.25,50%"
    problem = read(save(TABLE.format(0, 500)), fleet=save(fleet, "fleet.csv"))
    assert (problem.fleet[0].climb_rate, problem.fleet[0].regeneration) == (1.25, 0.5)
    assert ("climbing", "1.25 kWh per kWh of lifting, 50% regained", "--fleet") in problem.source.assumptions


def test_stops_in_a_void_or_off_the_map_are_all_named(save, tile):
    table = save(TABLE.format("", "") + "mill,61.2,24.5,5,\n")
    with pytest.raises(InputError, match=r"not cover 'mill' \(SRTM tile 'N61E024'\); .* void at 'farm'"):
        read(table, heights=tile(np.s_[950:970]), **TRUCK)


def test_every_profile_follows_its_road(save, server, tile):
    problem = read(save(helsinki(server, 8)), depot="0", osrm=server, heights=tile(), **TRUCK)
    assert (set(problem.profiles), problem.survey) == (set(permutations(range(8), 2)), None)
    for arc, heights in problem.profiles.items():
        assert len(heights) == pytest.approx(problem.distance(*arc) * 20 + 1.5, abs=1)
    # One-way streets lead up and down again, where an even slope would not.
    assert max(np.abs(np.diff(h)).sum() - abs(h[-1] - h[0]) for h in problem.profiles.values()) > 5


def test_a_level_map_gives_exactly_the_level_road(save, server):
    options = {"path": save(helsinki(server, 6)), "depot": "0", "osrm": server, **TRUCK}
    level = read(**options, heights=save(np.full((9, 9), 377, ">i2").tobytes(), "N60E024.hgt"))
    plan = Plan([level.ids[1:]])
    assert not level.hilly
    assert emvrp.verify(level, plan).energy == emvrp.verify(read(**options), plan).energy


def test_a_void_on_the_road_is_named(save, server, tile):
    table = save("id,lat,lon,kg\ndepot,60.1665,24.945,0\nshop,60.174,24.945,5\n")
    problem = read(table, osrm=server, heights=tile(np.s_[994:997]), **TRUCK)
    assert any(
        "void at 60.17" in each and "from 'depot' to 'shop'" in each for each in problem.source.notices
    )


def test_a_large_problem_fetches_the_likely_roads_and_later_the_plans(save, server, tile, monkeypatch):
    options = {"path": save(helsinki(server, 25)), "depot": "0", "osrm": server, "heights": tile(), **TRUCK}
    whole = read(**options)
    monkeypatch.setattr(survey, "ARCS_AT_FIRST", 0)
    part, plan = read(**options), Plan([whole.ids[1:]])
    assert not set(pairwise(range(25))) <= set(part.profiles) < set(whole.profiles)
    assert emvrp.verify(part, plan).energy == pytest.approx(emvrp.verify(whole, plan).energy, rel=1e-6)


def test_a_real_tunnel_is_no_mountain(benchmarks, save, tmp_path):
    # The Dos Valires tunnel runs 3 km under a ridge that is 550 m higher.
    table = save("id,lat,lon,kg\ndepot,42.556,1.535,0\nCanillo,42.567,1.60,5\n")
    with serving(prepare(benchmarks / "terrain/andorra.osm.pbf", tmp_path)) as url:
        heights = read(table, osrm=url, heights=benchmarks / "terrain", **TRUCK).profiles[0, 1]
    assert heights.max() < heights[-1] + 5
    assert np.diff(heights).clip(0).sum() < 400
