"""Bound ≤ brute force = flow model = route model, on small problems of every variation."""

import math

import pytest

from emvrp import read, solve_exact
from emvrp.control import Deadline, Incumbent
from emvrp.exact import flow, routes
from emvrp.exact.cheap import cheap_bound
from emvrp.exact.obstacles import find_obstacles
from tests.naive import brute_force, random_problem


def varied(seed, customers=None):
    return random_problem(seed, customers, mixed=seed % 2 == 1, windows=seed % 4 > 1)


def proven(solve, problem, *options):
    incumbent = Incumbent()
    solve(problem, incumbent, Deadline(60), *options)
    assert incumbent.closed
    assert incumbent.bound == pytest.approx(incumbent.energy, rel=1e-6)
    return incumbent.energy


@pytest.mark.parametrize("seed", range(60))
def test_every_method_agrees_with_brute_force(seed):
    problem = varied(seed, customers=1 + seed % 5)
    optimum = brute_force(problem)
    assert cheap_bound(problem) <= optimum * (1 + 1e-9)
    assert optimum == math.inf or not find_obstacles(problem)
    assert proven(routes.solve, problem) == pytest.approx(optimum)
    assert proven(flow.solve, problem, "cbc") == pytest.approx(optimum)
    assert proven(flow.solve, problem, "highs") == pytest.approx(optimum)


@pytest.mark.parametrize("seed", [66, 72, 208, 237, 246, 362])
def test_cbc_keeps_the_optima_that_its_own_cuts_remove(seed):
    problem = varied(seed)
    assert proven(flow.solve, problem) == pytest.approx(proven(routes.solve, problem))


@pytest.mark.parametrize(
    ("file", "vehicles", "tare_ratio", "method", "optimum"),
    [
        ("formats/P-n16-k8", 8, 0.15, "flow", 8474.02),
        ("formats/D022-04g", 4, 0.15, "routes", 1200251.55),
        ("A/A-n38-k5", 5, 0, "routes", 26215.41),
    ],
)
def test_known_optima(benchmarks, file, vehicles, tare_ratio, method, optimum):
    problem = read(benchmarks / f"{file}.vrp", vehicles=vehicles, tare_ratio=tare_ratio)
    result = solve_exact(problem, method=method)
    assert (result.status, result.energy) == ("optimal", pytest.approx(optimum, abs=0.01))
