"""The library's commands, end to end."""

import math
from dataclasses import replace

import numpy as np
import pytest

import emvrp
from emvrp import Plan, Problem, Vehicle, solve_heuristic
from tests.naive import brute_force, random_problem
from tests.problems import scattered

HYBRIDS = [(ant, clustering) for ant in ("free", "restricted") for clustering in ("kmeans", "kmedoids")]


def search(problem, iterations=10, **options):
    return solve_heuristic(problem, iterations=iterations, bound=False, **options)


@pytest.mark.parametrize("windows", [False, True])
@pytest.mark.parametrize("mixed", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_the_heuristic_the_milp_and_brute_force_agree(seed, mixed, windows):
    problem = random_problem(seed, mixed=mixed, windows=windows)
    optimum = brute_force(problem)
    found, proven = search(problem), emvrp.solve_exact(problem, method="flow")
    if optimum == math.inf:
        assert (found.energy, proven.status) == (None, "infeasible")
    else:
        assert (found.status, proven.status) == ("feasible", "optimal")
        assert [found.energy, proven.energy] == pytest.approx([optimum, optimum], rel=1e-6)


@pytest.mark.parametrize("preset", ["default", "paper"])
@pytest.mark.parametrize(("ant", "clustering"), [*HYBRIDS, ("free", "none")])
def test_every_hybrid_copes_with_a_tight_fleet_and_a_length_limit(preset, ant, clustering):
    problem = scattered(40, capacity=28, count=4, max_length=230, mode="delivery")
    assert problem.demands.sum() > 0.97 * 4 * 28
    result = search(problem, 30, preset=preset, ant=ant, clustering=clustering)
    assert emvrp.verify(problem, result).valid


@pytest.mark.parametrize(
    ("customers", "options"),
    [(200, {}), (200, {"preset": "paper"}), (200, {"ant": "restricted"}), (400, {}), (1300, {})],
)
def test_a_run_can_be_repeated(customers, options):
    """Each is too large for so short a run to reach the optimum, so another seed gives another plan."""
    problem = scattered(customers)
    first, again, other = (search(problem, 4, seed=seed, workers=2, **options).plan for seed in (1, 1, 2))
    assert first == again != other


def test_the_bound_leaves_a_counted_run_as_it_was():
    problem = scattered(30, count=4)
    bounded = solve_heuristic(problem, iterations=1, preset="paper", ant="restricted")
    assert bounded.plan == search(problem, 1, preset="paper", ant="restricted").plan
    assert 0.7 * bounded.energy < bounded.lower_bound < bounded.energy


def test_the_search_stops_when_the_gap_closes():
    result = solve_heuristic(scattered(12, count=2), time_limit=600)
    assert (result.status, result.gap_percent) == ("optimal", 0)


@pytest.mark.parametrize(("customers", "preset"), [(60, "default"), (60, "paper"), (700, "default")])
def test_a_start_is_never_made_worse(customers, preset):
    problem = scattered(customers, mode="delivery")
    good = search(problem, 60)
    assert search(problem, 1, start=good, preset=preset).energy <= good.energy * (1 + 1e-12)


def test_an_infeasible_start_is_only_a_hint(four):
    result = search(four, start=Plan([[1, 2, 2, 4]]))
    assert result.energy == pytest.approx(brute_force(four))
    assert "only a hint" in result.notices[0]


def test_a_start_for_another_problem_is_refused(four):
    with pytest.raises(emvrp.InputError, match="stop 9"):
        search(four, start=Plan([[9]]))


def test_a_guessed_fleet_grows_no_more_than_it_must():
    problem = Problem(
        demands=[0] + [6] * 9,
        coordinates=np.random.default_rng(0).random((10, 2)),
        fleet=[Vehicle(capacity=10, count=2)],
        fleet_can_grow=True,
    )
    for result in (search(problem), emvrp.solve_exact(problem), emvrp.lower_bound(problem)):
        assert result.problem.counts == (9,)
        assert "the fleet grew from 2" in result.notices[0]
    assert search(replace(problem, fleet_can_grow=False)).status == "infeasible"


def test_none_found_is_not_called_infeasible():
    problem = scattered(14, count=2, capacity=99, max_length=150)
    assert search(problem).status == "unknown"
    assert emvrp.solve_exact(problem).status == "infeasible"


@pytest.mark.parametrize(
    "problem",
    [
        scattered(900, count=93),
        scattered(900, max_length=160, mode="delivery"),
        scattered(900, count=120, use_all_vehicles=True),
        scattered(900, windows=[(0, 400), *((k % 200, k % 200 + 90) for k in range(900))]),
        scattered(1000, capacity=9999, count=1),
    ],
    ids=["tight", "length", "all vehicles", "windows", "one long route"],
)
def test_large_problems_are_solved_in_parts(problem):
    result = search(problem, 60)
    assert emvrp.verify(problem, result).valid
    assert len(result.history) > 1


def test_an_interrupt_returns_the_best_plan_so_far():
    def interrupt(progress):
        if progress.energy:
            raise KeyboardInterrupt

    result = solve_heuristic(scattered(200), time_limit=600, progress=interrupt)
    assert (result.interrupted, result.status) == (True, "feasible")


def test_comparisons_hold_the_shortest_and_the_current_plan():
    problem = scattered(25, count=3)
    result = search(problem, 30, compare=True, compare_with=Plan([range(1, 26)]))
    shortest = result.comparisons["shortest"]
    assert shortest.distance < result.distance
    assert shortest.energy > result.energy
    assert not result.comparisons["current"].valid


@pytest.mark.parametrize("seed", range(4))
def test_the_same_route_is_no_saving_whatever_its_vehicle_or_direction(seed):
    truck = Vehicle(name="truck", capacity=8000, empty_rate=25, full_rate=33, max_shift=999)
    van = Vehicle(name="van", capacity=1000, empty_rate=10, full_rate=15, max_shift=999)
    points = [(0, 0), (1, 0), (10, 0), (10, 10)]
    problem = Problem(demands=[0, 900, 10, 10], coordinates=points, fleet=[truck, van])
    result = search(problem, compare=True, seed=seed)
    assert result.comparisons["shortest"].energy == pytest.approx(result.energy)


def test_equal_rates_give_the_shortest_plan():
    problem = scattered(7, capacity=12)
    truck = Vehicle(capacity=12, empty_rate=20, full_rate=20)
    result = search(replace(problem, fleet=[truck]))
    assert result.distance == pytest.approx(brute_force(replace(problem, minimise="distance")))
    assert result.fuel == {"L": pytest.approx(result.distance / 5)}


def test_no_customers_need_no_routes():
    result = solve_heuristic(Problem(demands=[0], coordinates=[(0, 0)], fleet=[Vehicle(capacity=1)]))
    assert (result.status, result.energy, result.routes) == ("optimal", 0, ())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_limit": 0}, "time limit"),
        ({"iterations": 0}, "iterations"),
        ({"seed": -1}, "seed"),
        ({"ant": "restricted", "clustering": "none"}, "inside clusters"),
        ({"pam": True}, "kmedoids"),
        ({"ant": "none", "parameters": {"alpha": 1}}, "need ants"),
        ({"ant": "none", "preset": "paper"}, "need ants"),
        ({"vns": "yes"}, "True, False or a function"),
        ({"stop": True}, "threading.Event"),
        ({"on_plan": []}, "must be a function"),
        ({"preset": "paper", "parameters": {"rho": 1}}, "rho"),
        ({"preset": "paper", "parameters": {"evaporation": 0}}, "evaporation"),
    ],
)
def test_bad_settings_are_refused(four, options, message):
    with pytest.raises(emvrp.InputError, match=message):
        solve_heuristic(four, **options)


def test_a_fleet_that_must_all_drive_grows_by_one_at_a_time():
    problem = Problem(
        demands=[0, 1, 1, 1, 1, 0],
        pickups=[0, 0, 0, 0, 0, 1],
        backhauls=True,
        coordinates=[(x, 0) for x in range(6)],
        fleet=[Vehicle(capacity=1, count=1)],
        fleet_can_grow=True,
        use_all_vehicles=True,
    )
    result = emvrp.solve_exact(problem)
    assert (result.status, len(result.routes)) == ("optimal", 4)


def test_a_vast_priority_that_is_left_out_does_not_blur_the_energy():
    problem = Problem(
        demands=[0, 1, 1.0007, 99],
        coordinates=[(0, 0), (1, 0), (0, 1), (1, 1)],
        fleet=[Vehicle(capacity=5, tare=1, count=1)],
        partial=True,
        priorities=[1, 1, 1, 1e12],
    )
    result = search(problem)
    assert result.history[-1][1] == pytest.approx(result.energy, rel=1e-9)
