"""The kernels for problems with rules, against the naive solver. The fused plain loop, against the merges."""

import math
from dataclasses import replace

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emvrp.heuristic.lns import plain, ruled
from emvrp.heuristic.lns.insertion import Insertion
from emvrp.heuristic.state.edits import cost_change, insert, roll_back
from emvrp.heuristic.state.instance import build_instance, either, to_problem
from emvrp.heuristic.state.routes import UNROUTED
from emvrp.heuristic.vns import moves, pricing
from emvrp.heuristic.worker import Worker
from emvrp.model.mirror import as_pickup
from emvrp.model.rules import rules_of
from tests.naive import DAY_RULES, random_day, random_problem, route_cost

best_insertion = either(plain.best_insertion, ruled.best_insertion)
seeds = st.integers(0, 10**6)


@numba.njit
def change_with(instance, routes, customer, insertion):
    insert(
        instance, routes, insertion.route, insertion.position, (insertion.before, customer, insertion.after)
    )
    change = cost_change(routes) + instance.nodes[customer].reward
    roll_back(instance, routes)
    return change


@numba.njit
def insertion_in(instance, routes, customer, r):
    return best_insertion(instance, routes, customer, r, 1, Insertion(np.inf, UNROUTED, 0, 0, 0), True)


@numba.njit
def price_and_change(instance, routes, kind, r, i, s, j):
    applies, move = moves.propose(routes, kind, r, i, s, j)
    if not applies:
        return 0.0, 0.0
    price = pricing.price(instance, routes, move, np.inf)
    moves.apply(instance, routes, move)
    change = cost_change(routes)
    roll_back(instance, routes)
    return price, change


def day(seed, rule=None):
    rules = [rule, *np.random.default_rng(seed).choice(list(DAY_RULES), 4)]
    problem = random_day(seed, 10, rules)
    return problem if rules_of(problem) else replace(problem, partial=True)


def annealed(problem, seed):
    worker = Worker(build_instance(problem), np.random.default_rng(seed))
    worker.complete(())
    worker.anneal(3.0, steps=20)
    return worker


@pytest.mark.parametrize("rule", DAY_RULES)
def test_each_route_is_priced_as_a_naive_walk_prices_it(rule):
    feasible = 0
    for seed in range(12):
        worker = annealed(problem := day(seed, rule), seed)
        for _ in range(5):
            worker.anneal(3.0, steps=20)
            for route in worker.priced():
                naive = route_cost(problem, *to_problem(worker.instance, (route.tour,))[0])
                reward = worker.instance.nodes["reward"][list(route.tour.nodes)].sum()
                assert (route.energy + reward if route.feasible else math.inf) == pytest.approx(naive)
                feasible += route.feasible
    assert feasible > 20


@given(seeds)
def test_a_move_costs_its_price(seed):
    worker = annealed(day(seed), seed)
    routes, rng = worker.routes, worker.rng
    for r, i, _ in routes.place[1:11].tolist() * 5:
        s = int(rng.integers(len(worker.instance.vehicles)))
        j, kind = int(rng.integers(routes.route["size"][s] + 1)) + 1, int(rng.choice(moves.ALL_KINDS))
        if r != UNROUTED:
            price, change = price_and_change(worker.instance, routes, kind, r, i, s, j)
            assert price == pytest.approx(change, rel=1e-9, abs=1e-9 * np.abs(routes.route["cost"]).sum())


@given(seeds, st.booleans())
def test_an_insertion_costs_what_its_segments_say(seed, has_rules):
    problem = (
        day(seed) if has_rules else as_pickup(random_problem(seed, 10, mixed=seed % 2, windows=seed % 3))
    )
    worker = annealed(problem, seed)
    tours = (tour._replace(nodes=tuple(n for n in tour.nodes if n != 1)) for tour in worker.solution().tours)
    worker.take(tuple(tour for tour in tours if tour.nodes))
    instance, routes = worker.instance, worker.routes
    for r in range(len(instance.vehicles)):
        insertion = insertion_in(instance, routes, 1, r)
        change = change_with(instance, routes, 1, insertion)
        # A detour that is a short cut can mend a fault in a way that only a candidate would see.
        if has_rules and routes.excess[r].any():
            continue
        assert insertion.change == pytest.approx(change, abs=1e-9 * np.abs(routes.route["cost"]).sum())
