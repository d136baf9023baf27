"""Vehicles' own roads, speed factors and ferries, in figures that can be worked out by hand."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from emvrp import InputError, Plan, Problem, Roads, Vehicle, verify
from emvrp.model.rules import rules_of
from emvrp.report.terminal import summary

BRIDGE, ROUND = [[0, 10], [10, 0]], [[0, 25], [25, 0]]
RATES = {"capacity": 9, "tare": 3600, "empty_rate": 20, "full_rate": 20}
VAN, TRUCK = Vehicle(name="van", **RATES), Vehicle(name="truck", roads="heavy", **RATES)
RIVER = Problem(demands=[0, 1], distances=BRIDGE, roads={"heavy": Roads(distances=ROUND)}, fleet=[VAN, TRUCK])


def driven(problem, vehicle):
    return verify(problem, Plan([[1]], vehicles=[vehicle]))


def test_a_truck_that_counts_on_the_bridge_is_late():
    problem = pickle.loads(pickle.dumps(replace(RIVER, windows=[(0, 99), (0, 20)])))
    assert (driven(problem, "van").valid, driven(problem, "van").energy) == (True, 4)
    assert driven(problem, "truck").faults == (("late", "route 1: it reaches 1 at 25, after 20"),)
    assert driven(problem, "truck").energy == 10


def test_a_road_may_be_missing_for_one_vehicle_alone():
    problem = replace(RIVER, roads={"heavy": Roads(distances=[[0, np.inf], [25, 0]])})
    assert driven(problem, "van").valid
    assert driven(problem, "truck").faults[0].message == "route 1: there is no road for 'truck' from 0 to 1"


def test_a_long_way_round_is_not_taken_for_a_missing_road():
    problem = replace(RIVER, distances=[[0, np.inf], [1, 0]])
    assert (driven(problem, "van").valid, driven(problem, "truck").valid) == (False, True)


def test_a_speed_factor_divides_the_travel_times_and_not_the_service():
    problem = replace(RIVER, service_times=[0, 7], fleet=[replace(TRUCK, speed_factor=0.5, max_shift=200)])
    assert driven(problem, "truck").routes[0].end == 50 + 7 + 50


def test_a_ferry_takes_its_time_and_burns_nothing():
    problem = replace(RIVER, ferries=[[0, 6], [6, 0]], fleet=[replace(VAN, max_shift=99, max_use=1.7)])
    verdict = driven(problem, "van")
    (route,) = verdict.routes
    assert (verdict.valid, route.distance, route.ferry, route.end) == (True, 20, 12, 20)
    assert (route.energy, route.fuel, route.co2e) == pytest.approx((1.6, 1.6, 1.6 * 2.57082))
    assert verdict.to_dict()["routes"][0]["ferry"] == 12
    assert "By ferry  12.00" in summary(verdict)
    assert driven(replace(problem, minimise="distance"), "van").energy == 20


def test_a_vehicle_meets_its_own_hills_or_else_the_problem_s():
    problem = replace(RIVER, heights=[0, 0], profiles={(0, 1): [0, 100, 0]})
    own = replace(problem, roads={"heavy": Roads(distances=ROUND, profiles={(0, 1): [0, 900, 0]})})
    climbs = [driven(each, name).routes[0].climb for each in (problem, own) for name in ("van", "truck")]
    assert climbs == [100, 100, 100, 900]


def test_a_vehicle_s_own_survey_fetches_its_hills():
    roads = Roads(distances=ROUND, survey=lambda arcs: dict.fromkeys(arcs, np.array([0, 2000, 0])))
    verdict = driven(replace(RIVER, heights=[0, 0], roads={"heavy": roads}), "truck")
    assert (verdict.routes[0].climb, verdict.energy > 10) == (4000, True)


def test_what_no_vehicle_uses_brings_no_rule_into_force():
    idle = replace(RIVER, fleet=[replace(VAN, speed_factor=2)], ferries=np.zeros((2, 2)))
    assert (rules_of(idle), rules_of(RIVER)) == ((), ("vehicles' own roads",))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"roads": {}}, "'truck' drives the roads 'heavy', which the problem lacks"),
        ({"roads": {"heavy": ROUND}}, "roads must map each name to a Roads"),
        ({"roads": {"heavy": Roads(distances=[[0]])}}, "the roads 'heavy': distances must have shape"),
        ({"durations": BRIDGE}, "the roads 'heavy': they need durations"),
        ({"ferries": ROUND}, "the ferry from 0 to 1 is 25 long, but the whole way only 10"),
        ({"ferries": BRIDGE, "distances": None, "coordinates": BRIDGE}, "they need that matrix"),
    ],
)
def test_roads_that_make_no_sense_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        replace(RIVER, **change)
