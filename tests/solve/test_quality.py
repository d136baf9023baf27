"""Runs of fixed iterations, which notice a search that has become worse but is still correct."""

from functools import cache
from itertools import product

import pytest

import emvrp
from tests.problems import scattered
from validation.quick import CASES, stored

HYBRIDS = list(product(("free", "restricted"), ("kmeans", "kmedoids")))


@cache
def optimum(customers):
    problem = scattered(customers, capacity=14, count=4, mode=("pickup", "delivery")[customers % 2])
    proven = emvrp.solve_exact(problem, method="flow", solver="cbc", cold=True)
    assert (proven.status, proven.plan_source) == ("optimal", "flow model")
    return proven


def percent_above_cbc(customers, **options):
    best = optimum(customers)
    found = emvrp.solve_heuristic(best.problem, bound=False, workers=1, **options)
    return 100 * (found.energy / best.energy - 1)


@pytest.mark.parametrize("hybrid", [{}, *({"ant": a, "clustering": c} for a, c in HYBRIDS)], ids=str)
@pytest.mark.parametrize("customers", [10, 11, 12, 13])
def test_the_default_and_each_hybrid_reach_cbc_s_optimum(customers, hybrid):
    assert percent_above_cbc(customers, iterations=10, **hybrid) == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize(("ant", "clustering"), HYBRIDS)
def test_the_published_hybrids_come_close_to_cbc_s_optima_without_annealing(ant, clustering):
    """Restricted Ant cannot move a customer to another cluster, so the clustering limits it."""
    above = [percent_above_cbc(n, preset="paper", ant=ant, clustering=clustering) for n in (10, 11, 12, 13)]
    assert min(above) > -1e-4
    assert sum(above) / len(above) < {"free": 0.1, "restricted": 12}[ant]


@pytest.mark.parametrize(
    ("name", "iterations", "percent"),
    [("town", 200, 3), ("CMT5", 200, 0.5), ("X-n420-k130", 200, 1), ("R1_10_1", 150, 2), ("PR11A", 100, 2)],
)
def test_a_short_run_of_a_realistic_size_ends_near_a_long_one(request, name, iterations, percent):
    case = CASES[name]
    problem = case.read(request.getfixturevalue("benchmarks") if case.public else None)
    found = emvrp.solve_heuristic(problem, iterations=iterations, bound=False, workers=1)
    assert found.energy < (1 + percent / 100) * stored()[name].energy
