import math
from dataclasses import replace

import numpy as np
import pytest

from emvrp import Problem, Vehicle
from emvrp.exact.obstacles import find_obstacles, least_shortfall
from tests.naive import best_outcome, random_day

INF = math.inf
OPEN = (0, INF)
BATTERY = {"fuel": "electric", "empty_rate": 100, "full_rate": 100}


def fleet(**figures):
    return [Vehicle(**{"capacity": 6, "count": 2} | figures)]


def pair(first, second):
    return fleet(name="van", count=1, **first) + fleet(name="truck", **second)


def obstacle(problem):
    return "; ".join(map(str, find_obstacles(problem))) or None


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"demands": [0, 1, 7, 1, 1]}, "stop 2 is heavier than any vehicle"),
        ({"demands": [0, 4, 4, 4, 4]}, "more than the fleet holds"),
        ({"max_length": 9}, "stop 2 is unreachable within the route-length limit"),
        (
            {"windows": [(0, 99), (0, 2), (0, 99), (0, 99), (0, 99)]},
            "stop 1 is unreachable inside its window",
        ),
        ({"windows": [(0, 99), (0, 99), (0, 99), (98, 99), (0, 99)]}, "stop 3 cannot be served"),
        ({"fleet": [Vehicle(capacity=6, max_shift=9)]}, "stop 4 is unreachable within a shift"),
        ({"fleet": [Vehicle(capacity=6, count=5)], "use_all_vehicles": True}, "only 4 customers"),
        ({"demands": [0, 3.5, 3.5, 3.5, 0]}, "3 stops each have a demand of over half a vehicle"),
        ({"pickups": [0, 7, 0, 0, 0]}, "stop 1 is heavier than any vehicle"),
        ({"pickups": [0, 4, 3, 3, 3]}, "the total pickup of 13"),
        ({"fleet": fleet(capacity=4, count=1, trips=2)}, "its capacity over all trips is 8"),
        ({"fleet": fleet(limits={"cages": 2}), "loads": {"cages": [0, 3, 0, 0, 0]}}, "stop 1 has more cages"),
        ({"fleet": fleet(limits={"cages": 2}), "loads": {"cages": [0, 2, 1, 1, 1]}}, "demand in cages of 5"),
        ({"needs": [[], ["crane"], [], [], []]}, "stop 1 needs crane, which no vehicle has"),
        (
            {"fleet": pair({"has": ["a"]}, {"has": ["b"]}), "needs": [[], [], ["a", "b"], [], []]},
            "no one vehicle",
        ),
        ({"fleet": pair({}, {}), "served_by": [None] * 3 + [["van"]] * 2}, "only 'van' may serve, the total"),
        (
            {"fleet": pair({"capacity": 3}, {"max_distance": 9})},
            "'van' cannot carry its weight, 'truck' may not",
        ),
        ({"fleet": fleet(max_distance=9)}, "stop 2 is further than any vehicle may drive"),
        ({"fleet": fleet(max_distance=11, count=1, capacity=10)}, "a distance of at least 14"),
        ({"fleet": fleet(max_use=9, **BATTERY)}, "the trip uses at least 10.00 kWh"),
        ({"fleet": fleet(max_stops=1)}, "there are 4 stops, and the fleet may make only 2"),
        ({"fleet": fleet(max_shift=20), "service_times": [0, 9, 9, 9, 9]}, "takes at least 50"),
        ({"fleet": fleet(earliest=5, latest=14)}, "would end at 15 at best, and must end by 14"),
        ({"releases": [0, 8, 0, 0, 0], "windows": [OPEN, (0, 10), OPEN, OPEN, OPEN]}, "arrive before 11"),
        ({"backhauls": True}, "stop 1 is a backhaul"),
        ({"no_road": np.tile([0, 0, 1, 0, 0], (5, 1))}, "stop 2 is unreachable: no road leads to it"),
        ({"no_road": np.tile([0, 0, 1, 0, 0], (5, 1)).T}, "stop 2 is a dead end"),
    ],
)
def test_the_obstacle_is_named(four, change, words):
    assert words in obstacle(replace(four, **change))


def test_a_stop_that_only_a_detour_reaches_is_no_obstacle():
    distances = np.array([[0, 1, 99], [99, 0, 1], [1, 99, 0]])
    problem = Problem(distances=distances, demands=[0, 1, 1], fleet=[Vehicle(capacity=2)], max_length=3)
    assert obstacle(problem) is None


@pytest.mark.parametrize(
    "change",
    [
        {"fleet": fleet(capacity=4, count=1, trips=3)},
        {"fleet": fleet(max_distance=9, open=True, count=4)},
        {"demands": [0, 1, 7, 9, 1], "prizes": [0, None, 1, 1, None]},
        {"demands": [0, 1, 7, 9, 1], "partial": True},
        {"no_road": [[0, 0, 1, 0, 0], *np.zeros((4, 5))]},
    ],
    ids=["trips", "open routes", "optional stops", "partial", "a way round"],
)
def test_a_rule_that_lets_the_day_fit_removes_the_obstacle(four, change):
    assert obstacle(replace(four, **change)) is None


def test_a_descent_that_recharges_brings_a_stop_within_range():
    """The 12 kWh of level road are beyond it, but 5 km of height give 5 back."""
    figures = {"tare": 3.6e3 / 9.80665, "climb_rate": 1, "regeneration": 1, "max_use": 8, "open": True}
    level = Problem(demands=[0, 0], coordinates=[(0, 0), (12, 0)], fleet=fleet(**BATTERY, **figures))
    assert "at least 12.00 kWh" in obstacle(level)
    assert obstacle(replace(level, heights=[5000, 0])) is None
    assert "beyond every vehicle's range" in obstacle(replace(level, heights=[3000, 0]))


def test_every_cause_is_named_and_a_missing_road_is_only_one(four):
    problem = replace(
        four,
        demands=[0, 7, 2, 2, 2],
        windows=[OPEN, OPEN, (0, 1), (0, 9), OPEN],
        no_road=np.tile([0, 0, 0, 1, 0], (5, 1)),
    )
    causes = [str(cause).split(":")[0] for cause in find_obstacles(problem)]
    assert causes == [
        "stop 1 is heavier than any vehicle can carry",
        "stop 2 is unreachable inside its window",
        "stop 3 is unreachable",
        "the total demand of 13 is more than the fleet holds",
    ]


def test_the_least_shortfall_counts_hopeless_stops_and_whole_stops_that_overflow(four):
    problem = replace(
        four, demands=[0, 7, 3, 3, 3], fleet=fleet(count=1), priorities=[1, 5, 1, 2, 3], partial=True
    )
    assert least_shortfall(problem) == 6


def harsh_day(seed):
    """About half have no plan."""
    problem, rng = random_day(seed, 2 + seed % 2), np.random.default_rng(seed)
    limits = ("capacity", "max_shift", "max_use", "max_distance")
    fleet = [
        replace(
            each,
            **{name: getattr(each, name) and getattr(each, name) * rng.choice([0.5, 1]) for name in limits},
        )
        for each in problem.fleet
    ]
    missing = rng.random((len(problem.ids),) * 2) < rng.choice([0, 0, 0.4])
    return replace(
        problem, fleet=fleet, no_road=missing, round=str(rng.choice(["none", "dimacs"])), speed=0.7
    )


@pytest.mark.parametrize("seed", range(80))
def test_no_obstacle_or_shortfall_is_claimed_that_brute_force_avoids(seed):
    problem = replace(harsh_day(seed), partial=True, use_all_vehicles=False)
    shortfall, _ = best_outcome(problem)
    assert least_shortfall(problem) <= shortfall + 1e-9
    assert shortfall or obstacle(replace(problem, partial=False)) is None
