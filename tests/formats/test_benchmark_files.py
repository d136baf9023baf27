import re

import numpy as np
import pytest
import vrplib as reference

from emvrp import InputError, read, read_plan
from emvrp.check import check
from emvrp.formats import vrplib
from emvrp.model.problem import distance_matrix
from emvrp.report.names import label
from tests.formats.samples import MIXED, SOLOMON, UK, VRP, refused

SYMMETRIC = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
LAYOUTS = {
    "FULL_MATRIX": "-1 1 2 3 1 inf 4 5 2 4 1e99 6 3 5 6 0",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_COL": "1 2 4 3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
}


def explicit(layout, numbers):
    text = VRP.replace("EUC_2D", f"EXPLICIT\nEDGE_WEIGHT_FORMAT : {layout}")
    return text.replace("DEMAND_SECTION", f"EDGE_WEIGHT_SECTION\n{numbers}\nDEMAND_SECTION")


@pytest.mark.parametrize("gap", [" ", "\n"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_matrix_layout_however_it_wraps(save, layout, gap):
    problem = read(save(explicit(layout, LAYOUTS[layout].replace(" ", gap)), "a.vrp"))
    assert problem.distances.tolist() == SYMMETRIC


def test_a_depot_that_is_not_first_takes_its_matrix_row_along(save):
    text = explicit("UPPER_ROW", "1 2 3 4 5 6").replace("SECTION\n1\n-1", "SECTION\n3\n-1")
    problem = read(save(text, "a.vrp"))
    assert problem.ids == (3, 1, 2, 4)
    assert problem.distances[0].tolist() == [0, 2, 4, 6]
    assert "demand of 2" in problem.source.notices[0]


@pytest.mark.parametrize(
    ("kind", "length"), [("EXACT_2D", 5), ("CEIL_2D", 5), ("MAN_2D", 7), ("ATT", 2), ("GEO", 557)]
)
def test_distance_functions(save, kind, length):
    assert read(save(VRP.replace("EUC_2D", kind), "a.vrp")).distance(0, 2) == length


@pytest.mark.parametrize(
    "text",
    [
        VRP.lower(),
        VRP.replace(" : ", " "),
        VRP.replace("_SECTION", "_SECTION :"),
        VRP.replace("\n", "\r\n").encode("utf-16"),
        VRP.replace("CAPACITY : 5\n", "").replace("EOF", "CAPACITY:5"),
        VRP.replace("2 1\n3 2\n", "3 2\n2 1\n"),
    ],
)
def test_dialects_give_the_same_problem(save, text):
    assert vrplib.dumps(read(save(text, "a.txt"))) == vrplib.dumps(read(save(VRP, "b.vrp")))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1\n-1", "1\n9\n-1", "line 18: DEPOT_SECTION has 9, but the file has no such node"),
        ("EOF", "DRAFT_LIMIT_SECTION\n2 1", "line 19: DRAFT_LIMIT_SECTION is not supported"),
        ("CVRP", "CCVRP", "'CCVRP' is not supported"),
        ("CVRP", "VRPTW", "no TIME_WINDOW_SECTION"),
        ("EUC_2D", "EUC_3D", "'EUC_3D' is not supported"),
        ("3 4 3", "3 nan 3", "line 9: NODE_COORD_SECTION has nan"),
        ("3 4 3", "3 1e300 3", "line 9"),
        ("3 4 3", "2 4 3", "used twice"),
        ("4 3\nDEPOT", "4 -3\nDEPOT", "line 15: DEMAND_SECTION has -3"),
        ("4 3\nDEPOT", "DEPOT", "cut off"),
        ("CAPACITY : 5\n", "", "capacity is missing"),
        ("DIMENSION : 4", "DIMENSION : 2000000000", "more than the limit"),
        (VRP, "", "empty"),
    ],
)
def test_refusals_name_the_file_and_the_cause(save, old, new, message):
    with pytest.raises(InputError, match=rf"bad\.vrp: .*{re.escape(message)}"):
        read(save(VRP.replace(old, new), "bad.vrp"))


@pytest.mark.parametrize(
    ("line", "options", "count", "soft"),
    [
        ("NAME : a", {}, 2, True),
        ("NAME : a-n4-k3", {}, 3, True),
        ("COMMENT : No of trucks: 4", {}, 4, True),
        ("VEHICLES : 3", {}, 3, False),
        ("VEHICLES : 3", {"vehicles": 9}, 9, False),
        ("VEHICLES : 3", {"vehicles": "unlimited"}, None, False),
    ],
)
def test_where_the_fleet_size_comes_from(save, line, options, count, soft):
    problem = read(save(VRP.replace("NAME : four", line), "a.vrp"), **options)
    assert (problem.fleet[0].count, problem.fleet_can_grow) == (count, soft)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tare": 1, "tare_ratio": 1}, "--tare and --tare-ratio"),
        ({"vehicles": "unlimited", "use_all_vehicles": True}, "--use-all-vehicles"),
        ({"vehicles": 0}, "--vehicles"),
        ({"capacity": float("nan")}, "--capacity"),
        ({"empty_rate": 5}, "--full-rate"),
        ({"empty_rate": 5, "full_rate": 4}, "below the empty rate"),
        ({"fuel": "petrol"}, "--fuel needs"),
        ({"matrix": "m.csv", "osrm": "x"}, "--osrm and --matrix"),
        ({"depot": "2"}, "--depot is for tables"),
    ],
)
def test_contradictory_options(save, options, message):
    with refused(message):
        read(save(VRP, "a.vrp"), **options)


def test_equal_vehicles_become_one_type_and_are_written_back(save):
    problem = read(save(MIXED, "a.vrp"))
    assert [(v.count, v.capacity, v.fixed_cost) for v in problem.fleet] == [(2, 3, 10), (1, 6, 20)]
    assert read(save(vrplib.dumps(problem), "b.vrp")).fleet == problem.fleet


@pytest.mark.parametrize("space", [" ", "\u00a0"])
def test_solomon(save, space):
    problem = read(save(SOLOMON.replace(" ", space), "s.txt"))
    assert (problem.name, problem.fleet[0].count, problem.fleet_can_grow) == ("S3", 2, False)
    assert problem.windows.tolist() == [[0, 100], [10, 20], [30, 40]]


def test_uk_keeps_metres_and_seconds(save):
    path = save(UK, "uk.txt")
    problem = read(path)
    assert (problem.fleet[0].tare, problem.travel_time(0, 1), problem.distance(1, 0)) == (6000, 40, 1100)
    assert label(problem, 1) == "Long Eaton (1)"
    assert read(path, speed=36).travel_time(0, 1) == 100
    assert read(path, empty_rate=20, full_rate=30).rates[0].empty * 100_000 == pytest.approx(20)


def test_public_solutions_have_their_stated_distance(benchmarks):
    solutions = [*benchmarks.glob("formats/*.sol"), *benchmarks.glob("large/*.sol")]
    assert solutions
    for path in solutions:
        problem = read(path.with_suffix(".vrp"), round="none" if path.stem == "CMT6" else "nearest")
        plan = read_plan(path, problem)
        verdict = check(problem, plan)
        assert verdict.valid
        assert verdict.distance == pytest.approx(plan.distance, abs=0.005)


def test_public_mixed_fleet_solution_has_its_stated_cost(benchmarks):
    problem = read(benchmarks / "mixed-fleet/X110-HD.vrp", minimise="distance")
    plan = read_plan(benchmarks / "mixed-fleet/X110-HD.sol", problem)
    assert check(problem, plan).energy / 100 == pytest.approx(plan.distance, abs=0.01)


@pytest.mark.parametrize("pattern", ["A/*", "CMT/*", "Golden/*", "formats/[EO]*.vrp", "windows/[CRO]*.txt"])
def test_agrees_with_the_vrplib_package(benchmarks, pattern):
    paths = sorted(benchmarks.glob(pattern))
    assert paths
    for path in paths:
        ours = read(path)
        theirs = reference.read_instance(path, "solomon" if path.name[0] in "CR" and ours.timed else "vrplib")
        assert np.array_equal(ours.demands, theirs["demand"])
        assert np.allclose(distance_matrix(ours), theirs["edge_weight"], atol=1e-4)
        assert np.array_equal(ours.windows, theirs.get("time_window"))
        assert (ours.fleet[0].capacity, ours.max_length) == (theirs["capacity"], theirs.get("distance"))


def test_a_name_after_the_coordinates_stands_beside_the_id(save):
    text = 'TYPE : TSP\nDIMENSION : 2\nNODE_COORD_SECTION\n1 0 0 Ashby\n2 3 4 "Long Eaton"\nEOF\n'
    assert label(read(save(text, "a.vrp")), 2) == "Long Eaton (2)"
