"""Whole solves with vehicles' own roads, speed factors and ferries."""

from dataclasses import replace

import numpy as np
import pytest

import emvrp
from emvrp import InputError, Plan, Problem, Roads, Vehicle
from emvrp.control import Deadline, Incumbent
from emvrp.exact import routes
from emvrp.heuristic import params
from emvrp.model.reach import tied_to_reach
from tests.naive import NO_PLAN, best_outcome, brute_force, random_day

QUICK = {"iterations": 10, "bound": False, "workers": 1}
RULES = ["roads", "speeds", "ferries"]
STOPS = [{"id": "Depot", "x": 0, "y": 0, "demand": 0}, {"id": "Farm", "x": 30, "y": 0, "demand": 5}]


def town(customers, seed=0):
    """Trucks cross the river by a longer way, and cannot enter the old town. A ferry leads north."""
    rng = np.random.default_rng(seed)
    points = np.vstack([(30, 30), rng.uniform(0, 60, (customers, 2))])
    lengths = np.hypot(*(points[:, None] - points).T)
    east, north, old = points[:, 0] > 40, points[:, 1] > 50, np.hypot(*(points - 10).T) < 12
    heavy = np.where(old[:, None] != old, np.inf, lengths + 15 * (east[:, None] != east))
    ferries = (north[:, None] != north) * np.minimum(lengths, 5)
    van = Vehicle(name="van", capacity=15, count=customers // 30, empty_rate=9, full_rate=12, max_shift=600)
    truck = replace(van, name="truck", capacity=45, roads="heavy", speed_factor=0.8)
    return Problem(
        demands=[0] + [1] * customers,
        coordinates=points,
        distances=lengths,
        ferries=ferries,
        roads={"heavy": Roads(distances=heavy, ferries=ferries)},
        fleet=[van, truck],
    ), set(np.flatnonzero(old).tolist())


@pytest.mark.parametrize("seed", range(24))
def test_the_search_and_the_route_model_find_the_optimum(seed):
    problem = random_day(seed, 4, [*RULES[: 1 + seed % 3], *["depots", "hills", "open"][: seed % 4]])
    optimum, proof = brute_force(problem), Incumbent()
    found = emvrp.solve_heuristic(problem, **QUICK).energy
    routes.solve(problem, proof, Deadline())
    assert (np.inf if found is None else found) == pytest.approx(optimum)
    assert (proof.closed, proof.energy) == (True, pytest.approx(optimum))


def test_tying_stops_to_the_vehicles_that_reach_them_loses_no_plan():
    tied = 0
    for seed in range(30):
        problem, rng = random_day(seed, 3, ["roads", "open", "partial"]), np.random.default_rng(seed)
        heavy = problem.roads["heavy"]
        sparse = np.where(rng.random(heavy.distances.shape) < 0.5, np.inf, heavy.distances)
        problem = replace(problem, roads={**problem.roads, "heavy": replace(heavy, distances=sparse)})
        other = tied_to_reach(problem)
        assert best_outcome(other) == best_outcome(problem)
        tied += other is not problem and best_outcome(problem) != NO_PLAN
    assert tied > 5


@pytest.mark.parametrize("customers", [120, params.LARGEST_WHOLE_DISTRICT + 100])
def test_no_truck_enters_the_old_town_at_any_size(customers):
    problem, old_town = town(customers)
    result = emvrp.solve_heuristic(problem, **QUICK)
    assert result.status == "feasible"
    assert {route.vehicle for route in result.routes if old_town & set(route.stops)} == {"van"}
    assert {route.vehicle for route in result.routes} == {"van", "truck"}


def test_a_stop_that_only_an_overloaded_van_could_reach_is_explained():
    problem, old_town = town(60)
    stop = min(old_town)
    result = emvrp.solve_heuristic(replace(problem, demands=20 * (problem.nodes == stop)), **QUICK)
    assert (result.status, result.causes[0].stops) == ("infeasible", (stop,))
    assert "'van' cannot carry its weight, 'truck' would find no road to it" in result.reason


def test_the_paper_preset_refuses_them_by_name():
    with pytest.raises(InputError, match="cannot honour vehicles' own roads, speed factors, ferries"):
        emvrp.solve_heuristic(town(60)[0], preset="paper")


@pytest.mark.parametrize(("cell", "minutes"), [("0.5", 120), ("75%", 80), ("", 30)])
def test_a_fleet_s_speed_factor_outranks_the_option(cell, minutes):
    fleet = [{"name": "truck", "capacity": 9, "speed factor": cell}, {"name": "van", "capacity": 9}]
    problem = emvrp.read(STOPS, fleet=fleet, speed=60, speed_factor=2, depot_hours="8:00-18:00")
    (route,) = emvrp.verify(problem, Plan([["Farm"]], vehicles=["truck"])).routes
    assert route.end - route.start == pytest.approx(minutes)


def test_a_speed_factor_without_a_clock_gets_a_notice():
    problem = emvrp.read(STOPS, capacity=9, speed_factor=0.8)
    assert "--speed-factor has no effect without windows or shifts" in problem.source.notices
