"""The population's rounds, its elite and its pool."""

import numpy as np
import pytest

from emvrp.check import check_tours
from emvrp.control import Deadline, Incumbent
from emvrp.heuristic import params
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.population.population import Population
from emvrp.heuristic.search import Search
from emvrp.heuristic.settings import Settings
from emvrp.heuristic.worker import PricedRoute
from emvrp.model import Tour
from tests.problems import scattered


@pytest.fixture(scope="module")
def annealed():
    search = Search(scattered(120), Settings(workers=2), Incumbent())
    (population := Population(search)).anneal([[]], Budget(Deadline(), 120), exploration=0.25)
    return population


def test_the_elite_holds_different_plans_in_order_and_the_incumbent_its_best(annealed):
    energies = [solution.energy for solution in annealed.elite]
    assert 1 < len(energies) <= params.ELITE_SIZE
    assert (np.diff(energies) > 0).all()
    assert annealed.search.incumbent.energy == pytest.approx(energies[0])
    for solution in annealed.elite:
        assert check_tours(annealed.search.problem, solution.tours).energy == pytest.approx(solution.energy)


def test_the_pool_holds_the_routes_of_the_best_plan_and_others_met_on_the_way(annealed):
    pooled = {frozenset(route.tour.nodes) for route in annealed.pool.routes}
    assert pooled > {frozenset(tour.nodes) for tour in annealed.elite[0].tours}


def test_it_pools_the_feasible_routes_that_it_is_shown(four):
    population = Population(Search(four, Settings(), Incumbent()))
    population.remember([kept := PricedRoute(Tour((1, 2, 3)), 20, True), PricedRoute(Tour((4,)), 90, False)])
    assert population.pool.routes == [kept]
