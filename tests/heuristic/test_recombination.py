"""The pool of routes, and the plans that set partitioning makes of it."""

import math
from itertools import combinations

import highspy
import numpy as np

from emvrp.control import Deadline
from emvrp.heuristic.population.pool import RoutePool
from emvrp.heuristic.population.recombine import recombine
from emvrp.heuristic.state.instance import build_instance
from emvrp.heuristic.worker import PricedRoute
from emvrp.model import Problem, Tour, Vehicle


def priced(energies):
    return [PricedRoute(Tour(nodes), energy, True) for nodes, energy in energies.items()]


def recombined(problem, plan, pool):
    tours = recombine(build_instance(problem), plan, pool, np.random.default_rng(0), Deadline())
    return tours and {tour.nodes for tour in tours}


def pickups(points, capacity):
    demands = [0] + [1] * len(points)
    return Problem(
        demands=demands,
        coordinates=[(0, 0), *points],
        fleet=[Vehicle(capacity=capacity, tare=25)],
        mode="pickup",
    )


def test_the_pool_keeps_the_best_order_of_each_feasible_route():
    pool = RoutePool()
    pool.add_plan([*priced({(2, 1, 3): 30}), PricedRoute(Tour((4,)), 1, False)], 31)
    pool.add_plan(priced({(1, 2, 3): 20}), 90)
    assert pool.routes == priced({(1, 2, 3): 20})


def test_routes_of_different_plans_are_joined_within_the_fleet(four):
    plan, pool = priced({(2, 3): 1, (1, 4): 40}), priced({(1, 2, 3): 20, (4,): 10, (1,): 1})
    assert recombined(four, plan, pool) == recombined(four, [], pool) == {(1, 2, 3), (4,)}
    assert recombined(four, pool[:2], plan + pool) is None
    assert recombined(four, [], pool[1:]) is None


def test_an_answer_that_serves_a_customer_twice_is_not_taken(four, monkeypatch):
    def with_every_column(model, real=highspy.Highs.getSolution):
        solution = real(model)
        solution.col_value = [1.0] * model.getNumCol()
        return solution

    monkeypatch.setattr(highspy.Highs, "getSolution", with_every_column)
    assert recombined(four, priced({(2, 3): 1, (1, 4): 40}), priced({(1, 2, 3): 20, (4,): 10})) is None


def test_a_plan_may_lose_a_route():
    problem = pickups([(1, 0), (2, 0)], capacity=2)
    assert recombined(problem, priced({(1,): 2, (2,): 2}), priced({(1, 2): 3})) == {(1, 2)}


def test_a_pool_too_large_for_one_model_gives_the_best_plan_of_each_town():
    def pairings(nodes):
        for mate in nodes[1:]:
            for rest in pairings([node for node in nodes[1:] if node != mate]) if nodes[2:] else [[]]:
                yield [(nodes[0], mate), *rest]

    rng, towns = np.random.default_rng(0), np.arange(1, 201).reshape(-1, 8).tolist()
    problem = pickups([(100 * k, stop) for k, town in enumerate(towns) for stop in range(len(town))], 2)
    energies = {pair: rng.uniform(1, 2) for town in towns for pair in combinations(town, 2)}
    plan = priced({pair: energies[pair] for town in towns for pair in next(pairings(town))})
    best = [min(pairings(town), key=lambda pairs: math.fsum(map(energies.get, pairs))) for town in towns]
    assert recombined(problem, plan, priced(energies)) == {pair for pairs in best for pair in pairs}
