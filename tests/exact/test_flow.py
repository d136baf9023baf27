import math
from dataclasses import replace

import numpy as np
import pytest

from emvrp import InputError, Problem, Vehicle
from emvrp.check import check_tours
from emvrp.control import PROOF_GAP, Deadline, Incumbent
from emvrp.exact import flow
from emvrp.highs import new_highs, run_mip
from emvrp.model import Tour
from tests.naive import DAY_RULES, NO_PLAN, best_outcome, brute_force, random_day, random_problem


def proven(problem, solver="highs"):
    flow.solve(problem, incumbent := Incumbent(), Deadline(60), solver)
    assert (incumbent.closed, incumbent.notices) == (True, [])
    return (incumbent.best.shortfall, incumbent.energy) if incumbent.best else NO_PLAN


def confirm(problem, tours, solver="cbc"):
    return flow.confirm(problem, tours, Deadline(), flow.choose_solver(solver, []))


def random_plan(problem, rng):
    """Most are faulty. Any stop may be left out where that is allowed, and any reload made."""
    avoidable = problem.optional | problem.partial
    stops = [
        i for i in rng.permutation(problem.nodes[problem.depots :]) if not avoidable[i] or rng.random() < 0.7
    ]
    tours = []
    for route in np.split(stops, np.flatnonzero(rng.random(len(stops)) < 0.3)):
        vehicle, nodes = int(rng.integers(len(problem.fleet))), []
        for stop in route.tolist():
            reloads = nodes and problem.duties[vehicle].reloads and rng.random() < 0.4
            nodes += [int(rng.integers(problem.depots)), stop] if reloads else [stop]
        tours.append(Tour(tuple(nodes), vehicle))
    return tuple(tour for tour in tours if tour.nodes)


def optimum_of(path):
    highs = new_highs()
    highs.readModel(str(path))
    run_mip(highs, Deadline())
    return highs.getObjectiveValue()


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("rule", DAY_RULES)
def test_each_rule_with_trips_gives_the_optimum_of_brute_force(rule, solver):
    problem = random_day(list(DAY_RULES).index(rule) + 100 * len(solver), 3, [rule, "trips"])
    assert proven(problem, solver) == pytest.approx(best_outcome(problem))


@pytest.mark.parametrize("seed", range(40))
def test_the_model_allows_the_plans_that_the_check_passes_and_no_others(seed):
    problem, rng = random_day(seed), np.random.default_rng(seed)
    for tours in {random_plan(problem, rng) for _ in range(8)}:
        verdict = check_tours(problem, tours)
        energy = confirm(problem, tours, ["cbc", "highs"][seed % 2])
        assert energy == (pytest.approx(verdict.energy) if verdict.valid else None)


@pytest.mark.parametrize(("max_use", "energy"), [(10.5, 2), (9.5, None)])
def test_a_full_battery_regains_nothing(max_use, energy):
    """8 kWh come back on the way down, which a full battery cannot take. The way up then needs 10."""
    weight = 3.6e6 / 9.80665 / 1000  # a kWh for each 1,000 m
    van = Vehicle(
        capacity=1, tare=weight, fuel="electric", empty_rate=10, full_rate=10, climb_rate=1, regeneration=1
    )
    problem = Problem(
        demands=[0, 0],
        coordinates=[(0, 0), (10, 0)],
        heights=[9000, 0],
        fleet=[replace(van, max_use=max_use)],
    )
    assert confirm(problem, (Tour((1,)),)) == pytest.approx(energy)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_a_vast_prize_or_priority_does_not_hide_the_small_ones(four, solver):
    prized = replace(four, prizes=[0, 1e11, 1, 30, 1e11])
    ranked = replace(four, fleet=[Vehicle(capacity=6, count=1)], partial=True, priorities=[1, 1e10, 2, 2, 3])
    for problem in (prized, ranked):
        assert proven(problem, solver) == pytest.approx(best_outcome(problem))


def test_confirm_gives_the_energy_worked_by_hand(four):
    tours = (Tour((1, 2, 3)), Tour((4,)))
    assert confirm(four, tours) == pytest.approx(3 * 1 + 4 * 2 + 3 * 4 + 4 * 7 + 5 * 1 + 5 * 5)


@pytest.mark.parametrize(
    "routes",
    [[(1, 2, 3, 4)], [(1, 2, 3)], [(1, 2), (3,), (4,)], [(1, 2, 3), (1, 4)], [(1, 2, 3), (4,), (4,)]],
)
def test_confirm_rejects_faulty_plans(four, routes):
    assert confirm(four, tuple(map(Tour, routes))) is None


def test_customers_without_demand_form_no_cycle_of_their_own():
    points = [(0, 0), (1, 0), (50, 0), (50, 1), (51, 0)]
    problem = Problem(coordinates=points, demands=[0, 1, 0, 0, 0], fleet=[Vehicle(capacity=1, tare=1)])
    flow.solve(problem, incumbent := Incumbent(), Deadline())
    assert incumbent.bound == pytest.approx(brute_force(problem))


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_a_written_model_has_the_optimal_energy(four, tmp_path, name):
    for problem in (four, random_day(3, 3, set(DAY_RULES) - {"partial", "backhauls", "use"})):
        flow.write_model(problem, tmp_path / name)
        assert optimum_of(tmp_path / name) == pytest.approx(brute_force(problem))
        assert brute_force(problem) < math.inf


def test_a_partial_problem_is_written_in_two_stages(four, tmp_path):
    problem, path = replace(four, fleet=[Vehicle(capacity=6, count=1)], partial=True), tmp_path / "model.lp"
    flow.write_model(problem, path)
    flow.write_model(problem, path, shortfall := optimum_of(path))
    assert (shortfall, optimum_of(path)) == pytest.approx(best_outcome(problem))


@pytest.mark.parametrize("rule", [rule for rule in DAY_RULES if rule != "partial"])
def test_the_relaxation_lies_below_the_optimum_and_never_closes_the_gap(rule):
    others, bounded = [each for each in DAY_RULES if each != "partial"], 0
    for seed in range(8):
        problem = random_day(seed, 1 + seed % 4, [rule, *np.random.default_rng(seed).choice(others, 2)])
        if warm := flow.relax(problem, Deadline(), ["cbc", "highs"][seed > 5]):
            optimum = brute_force(problem)
            assert optimum == math.inf or warm[0] < optimum - 10 * PROOF_GAP * abs(optimum)
            bounded += 1
    assert bounded >= 3


def test_the_relaxation_of_one_customer_is_its_round_trip_less_a_margin():
    problem = Problem(coordinates=[(0, 0), (3, 4)], demands=[0, 2], fleet=[Vehicle(capacity=2, tare=1)])
    bound, source = flow.relax(problem, Deadline())
    assert 19.99 < bound < 20
    assert source == "flow model's relaxation (CBC)"


def test_there_is_no_relaxation_of_a_large_partial_or_infeasible_problem_or_without_time(four):
    overloaded = replace(four, fleet=[Vehicle(capacity=6, count=1)])
    for problem in (random_problem(0, 40), replace(four, partial=True), overloaded):
        assert flow.relax(problem, Deadline()) is None
    assert flow.relax(four, Deadline(0)) is None


def test_too_large_a_problem_is_refused():
    with pytest.raises(InputError, match="flow model is limited to 200 customers"):
        flow.require_supported(replace(random_problem(0, 201), distances=None))


def test_a_plan_without_routes_is_confirmed_only_where_nothing_is_required(four):
    nothing = Problem(demands=[0], coordinates=[(0, 0)], fleet=four.fleet)
    problems = (nothing, four, replace(four, prizes=[0, 1, 2, 3, 4]))
    assert [confirm(problem, ()) for problem in problems] == [0, None, 10]


def test_a_vehicle_that_may_serve_nothing_changes_nothing(four):
    idle = Vehicle(name="idle", capacity=9, trips=2)
    problem = replace(four, fleet=[*four.fleet, idle], served_by=[["vehicle"]] * 5)
    assert proven(problem) == pytest.approx(best_outcome(four))
