"""Times that count from long before the day give the same answers as those that count from its start."""

import math
from dataclasses import replace

import numpy as np
import pytest

from emvrp import Plan, Problem, Vehicle, verify
from emvrp.exact import flow, routes
from tests.exact.test_optima import proven
from tests.naive import best_outcome, brute_force, random_day, random_problem
from tests.solve.test_days import outcome
from tests.solve.test_solve import search

MORNING = 1_772_438_400


def later(problem):
    """Only the stated times move, so whatever opened at 0 still does."""

    def moved(times):
        return None if times is None else np.where(np.equal(times, 0), 0, np.add(times, MORNING))

    fleet = [
        replace(v, earliest=v.earliest and v.earliest + MORNING, latest=v.latest and v.latest + MORNING)
        for v in problem.fleet
    ]
    return replace(problem, windows=moved(problem.windows), releases=moved(problem.releases), fleet=fleet)


def pair(mode, opens, late):
    """One route is the shortest plan, but it is `late` at its second stop."""
    legs = [[0, 100, 100], [100, 0, 50], [100, 50, 0]]
    return Problem(
        demands=[0, 1, 1],
        distances=legs,
        mode=mode,
        minimise="distance",
        windows=[(opens, math.inf), *[(MORNING + 100, MORNING + 150 - late)] * 2],
        fleet=[Vehicle(capacity=2, count=2)],
    )


@pytest.mark.parametrize("mode", ["pickup", "delivery"])
@pytest.mark.parametrize("opens", [0, MORNING])
@pytest.mark.parametrize(("late", "optimum"), [(0, 250), (0.01, 400), (1, 400)])
def test_a_moment_late_is_late(mode, opens, late, optimum):
    problem = pair(mode, opens, late)
    assert verify(problem, Plan([[1, 2]])).valid == (not late)
    assert brute_force(problem) == search(problem).energy == optimum
    assert proven(routes.solve, problem) == proven(flow.solve, problem, "highs") == optimum


def test_a_stop_that_closes_a_second_too_soon_is_named():
    problem = replace(pair("pickup", MORNING, 0), windows=[(MORNING, math.inf), *[(0, MORNING + 99)] * 2])
    assert "unreachable inside its window" in search(problem).reason


@pytest.mark.parametrize("seed", range(16))
def test_both_models_and_the_search_agree_with_brute_force(seed):
    problem = random_problem(seed, 2 + seed % 4, mixed=seed % 2 == 1, windows=True)
    if seed % 3 == 0:
        problem = replace(problem, windows=[(0, math.inf), *problem.windows[1:]])
    optimum = pytest.approx(brute_force(problem := later(problem)))
    assert outcome(search(problem))[1] == optimum
    assert proven(routes.solve, problem) == optimum
    assert proven(flow.solve, problem, ["cbc", "highs"][seed % 4 // 2]) == optimum


@pytest.mark.parametrize("seed", range(8))
def test_a_day_s_rules(seed):
    problem = random_day(seed, 3, ["hours", "trips", "releases", "wages"])
    best = best_outcome(problem)
    assert outcome(search(later(problem))) == pytest.approx(best, rel=1e-5)
    assert proven(flow.solve, later(problem), "highs") == pytest.approx(best[1], rel=1e-5)
