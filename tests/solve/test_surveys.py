"""Plans on partly estimated hills, with a made-up survey."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import emvrp
from emvrp import InputError, Plan, Problem, Vehicle

# One route serves three stops in a row: 1, 2 and 3. The way home from 3 seems short, but crosses a pass.
DISTANCES = [[0, 10, 20, 40], [30, 0, 10, 20], [20, 11, 0, 10], [10, 20, 12, 0]]
REAL = {arc: np.zeros(3) for arc in permutations(range(4), 2)} | {(3, 0): np.array([0, 1500, 0])}
TRUCK = Vehicle(capacity=9000, tare=9000, count=1, empty_rate=20, full_rate=20)
QUICK = {"time_limit": 0.3, "workers": 1}


def survey(arcs):
    return {arc: REAL[arc] for arc in arcs}


@pytest.fixture
def problem():
    known = {arc: heights for arc, heights in REAL.items() if arc != (3, 0)} | {(0, 3): [0, 1, 0]}
    return Problem(
        demands=[0, 1, 1, 1],
        distances=DISTANCES,
        fleet=[TRUCK],
        heights=[0] * 4,
        profiles=known,
        survey=survey,
    )


def truth(problem, plan):
    return emvrp.verify(replace(problem, profiles=REAL, survey=None), replace(plan, energy=None))


def test_verify_fetches_the_roads_that_a_plan_drives(problem):
    verdict = emvrp.verify(problem, Plan([[1, 2, 3]]))
    assert (verdict.energy, verdict.routes[0].climb) == (truth(problem, verdict.plan).energy, 1500)


@pytest.mark.parametrize("solve", [emvrp.solve_heuristic, emvrp.solve_exact])
def test_a_plan_is_measured_on_its_real_roads_and_nothing_is_called_proven(problem, solve):
    result = solve(problem, time_limit=5, workers=1)
    assert (result.status, result.energy) == ("feasible", truth(problem, result.plan).energy)
    assert emvrp.verify(problem, result).valid
    assert result.milp.energy == pytest.approx(result.energy)
    assert result.lower_bound is None or result.bound_source.endswith("on partly estimated hills")


def test_a_plan_that_the_real_pass_would_strand_is_replaced(problem):
    problem = replace(problem, fleet=[replace(TRUCK, max_use=13)])  # it seems to need 8 L, and needs 16
    result = emvrp.solve_heuristic(problem, **QUICK)
    assert (result.plan.routes, result.changes) == (((1, 3, 2),), None)
    assert truth(problem, result.plan).valid


def test_a_repaired_plan_is_confirmed_anew_and_not_shown_as_a_better_one(problem):
    shown = []
    problem = replace(problem, fleet=[replace(TRUCK, max_use=13)])
    result = emvrp.solve_exact(problem, time_limit=5, workers=1, on_plan=shown.append)
    assert (result.plan.routes, shown[-1].routes) == (((1, 3, 2),), ((1, 2, 3),))
    assert result.milp.energy == pytest.approx(result.energy)


def test_a_cold_model_is_repaired_cold(problem):
    result = emvrp.solve_exact(replace(problem, fleet=[replace(TRUCK, max_use=13)]), time_limit=5, cold=True)
    assert (result.plan.routes, result.plan_source) == (((1, 3, 2),), "flow model")


def test_no_plan_is_shown_if_none_holds_on_the_real_roads(problem):
    result = emvrp.solve_heuristic(
        replace(problem, fleet=[replace(TRUCK, max_use=9)]), time_limit=1, workers=1
    )
    assert (result.status, result.routes, result.milp, result.plan_source) == ("unknown", (), None, None)
    assert "real roads" in result.reason


def test_the_result_is_still_no_worse_than_its_start(problem):
    result = emvrp.solve_heuristic(problem, start=Plan([[1, 3, 2]]), **QUICK)
    assert (result.energy, result.changes, result.plan_source) == (pytest.approx(12.4), (), "start")


def test_a_server_that_has_gone_leaves_the_plan_with_a_notice(problem):
    def gone(arcs):
        raise InputError("no answer")

    result = emvrp.solve_heuristic(replace(problem, survey=gone), **QUICK)
    assert result.energy == pytest.approx(8, abs=0.01)
    assert any("partly an estimate" in notice for notice in result.notices)


def test_a_proof_on_level_estimates_falls_when_the_real_roads_are_hilly(problem):
    result = emvrp.solve_exact(replace(problem, profiles={}), time_limit=5, workers=1)
    assert (result.status, result.routes[0].climb) == ("feasible", 1500)
