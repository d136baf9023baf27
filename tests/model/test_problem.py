"""What the model refuses."""

import math
import pickle
from dataclasses import replace

import pytest

from emvrp import InputError, Plan, Problem, Vehicle, verify
from tests.naive import brute_force


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demands": [0, 1, -2, 3, 4]}, "stop 2 has -2"),
        ({"demands": [0, 1, math.nan, 3, 4]}, "stop 2 has nan"),
        ({"demands": [1, 1, 2, 3, 4]}, "depot"),
        ({"coordinates": [(0, 0)]}, "shape"),
        ({"coordinates": None}, "coordinates or distances"),
        ({"ids": "abcda"}, "'a' is used twice"),
        ({"windows": [(0, 9)] * 4 + [(5, 4)]}, "stop 4 closes before"),
        ({"fleet": [Vehicle(capacity=6)], "use_all_vehicles": True}, "unlimited"),
        ({"depots": 2}, "the depot 1 has 1 under demands"),
        ({"fleet": [Vehicle(capacity=6, start=3)]}, "starts at 3, which is not a depot"),
        ({"fleet": [Vehicle(capacity=6, limits={"cages": 1})]}, "no such load"),
        ({"served_by": [None, "lorry", None, None, None]}, "stop 1 is tied to 'lorry'"),
        ({"pickups": [0, 1, 0, 0, 0], "backhauls": True}, "stop 1 has a delivery and a pickup"),
        ({"priorities": [1, 1, 0, 1, 1]}, "stop 2 has a priority of 0"),
        ({"prizes": [0, 1, -1, 1, 1]}, "stop 2 has -1"),
        ({"minimise": "co2e"}, "needs an empty and a full rate"),
        (
            {
                "fleet": [
                    Vehicle(name=f, fuel=f, capacity=6, empty_rate=1, full_rate=2)
                    for f in ("diesel", "electric")
                ]
            },
            "co2e or cost",
        ),
    ],
)
def test_a_bad_problem_is_refused(four, changes, message):
    with pytest.raises(InputError, match=message):
        replace(four, **changes)


def test_an_infinite_arc_has_no_road_and_no_plan_may_use_it():
    inf = float("inf")
    matrix = [[inf, 1, 50], [50, 0, inf], [1, 50, 0]]
    problem = Problem(demands=[0, 1, 1], distances=matrix, fleet=[Vehicle(capacity=2, count=1)])
    problem = replace(problem, minimise="distance")
    assert verify(problem, Plan([[1, 2]])).faults == (("forbidden", "route 1: there is no road from 1 to 2"),)
    assert verify(problem, Plan([[2, 1]])).valid
    assert brute_force(problem) == 150
    assert brute_force(replace(problem, durations=[[0, 1, inf], [1, 0, 1], [1, 1, 0]])) == inf


@pytest.mark.parametrize(("stated", "valid"), [(None, True), (23, True), (22, False)])
def test_the_limit_that_bars_a_missing_road_is_settled_afresh_in_a_copy(stated, valid):
    roads = [[0, 1, 1], [1, 0, float("inf")], [1, 1, 0]]
    first = Problem(demands=[0, 1, 1], distances=roads, fleet=[Vehicle(capacity=5)], max_length=stated)
    slower = replace(pickle.loads(pickle.dumps(first)), service_times=[0, 10, 10])
    assert verify(slower, Plan([[2, 1]])).valid == valid
    assert (slower.max_length, slower.length_limit) == (stated, stated or 29)
    assert slower.distance(1, 2) == 58


def test_missing_roads_leave_the_stated_fields_as_stated():
    roads = [[0, 1, 2], [1, 0, float("inf")], [2, 3, 0]]
    problem = Problem(demands=[0, 1, 1], distances=roads, durations=roads, fleet=[Vehicle(capacity=5)])
    assert problem.distances.tolist() == problem.durations.tolist() == roads
    assert (problem.max_length, problem.no_road) == (None, None)
    assert problem.missing_roads.tolist() == [[0, 0, 0], [0, 0, 1], [0, 0, 0]]
    mended = replace(problem, distances=[[0, 1, 2], [1, 0, 500], [2, 3, 0]], durations=None)
    assert (mended.missing_roads, mended.length_limit) == (None, None)
    assert verify(mended, Plan([[1, 2]])).distance == 503


def test_a_road_that_is_closed_between_coordinates_can_be_opened_again(four):
    closed = replace(four, no_road=[[0, 1, 0, 0, 0], *[[0] * 5] * 4])
    assert (closed.distances, closed.distance(1, 0)) == (None, 3)
    assert closed.distance(0, 1) == 2 * closed.length_limit
    opened = replace(closed, no_road=None, coordinates=2 * four.coordinates)
    assert (opened.distance(0, 1), opened.length_limit, opened.arc_lengths) == (6, None, None)
