"""The kernels against a list of every elementary route."""

from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

from emvrp.control import Deadline
from emvrp.exact.routes.duals.cuts import CAPACITY, EVERY_GROUP, ROW, SUBSET_ROW, Cuts
from emvrp.exact.routes.duals.prices import Prices
from emvrp.exact.routes.duals.separation import capacity_cuts
from emvrp.exact.routes.pricing.completion import QRoutes
from emvrp.exact.routes.pricing.elimination import eliminate, list_routes
from emvrp.exact.routes.pricing.labeller import EXACT, Labeller
from emvrp.exact.routes.relaxation.instance import RouteInstance
from emvrp.model import Tour
from tests.naive import random_day, route_cost

pytestmark = pytest.mark.kernels

STOPS = 5


def priced_routes(seed):
    """Every route of a problem's first vehicle type, with random prices and the reduced costs by hand."""
    rules = [["hills", "open"], ["pallets", "distance"], ["depots", "hours", "stops"], []][seed % 4]
    problem, rng = random_day(seed, STOPS, rules), np.random.default_rng(seed)
    orders = [order for size in range(STOPS) for order in permutations(problem.nodes[-STOPS:], size + 1)]
    costs = {Tour(order): cost for order in orders if (cost := route_cost(problem, order)) < np.inf}
    instance = RouteInstance(problem, [(0,)], 1e5, 0, Deadline())
    every = instance.from_tours(tuple(costs))
    assert every.costs == pytest.approx(list(costs.values()))

    members = np.array([[False, *(rng.permutation(STOPS) < 3)] for _ in range(5)])
    rows = np.array([(SUBSET_ROW, EVERY_GROUP, -1, -1)] * 3 + [(CAPACITY, EVERY_GROUP, 1, 1)] * 2, ROW)
    remembered = (rng.random((*members.shape, STOPS + 1)) < 0.7) & (rows["kind"] == SUBSET_ROW)[:, None, None]
    memory = (remembered @ 2 ** np.arange(STOPS + 1)).astype(np.uint32)
    cuts, typical = Cuts(members, memory, rows), np.abs(every.costs).mean()
    prices = Prices(instance, cuts, typical * rng.random(STOPS + 5) * np.repeat([1, 0.3], [STOPS, 5]))
    counts = np.array([coefficients(cuts, path) for path in every.paths.tolist()])
    assert (cuts.coefficients(every) == counts).all()
    return every, prices, every.costs - counts @ prices.duals


def coefficients(cuts, path):
    counts = [path.count(stop) for stop in range(1, STOPS + 1)]
    for members, memory, kind in zip(cuts.members, cuts.memory, cuts.kinds, strict=True):
        stretches = np.cumsum([0, *(not memory[head] >> tail & 1 for tail, head in pairwise(path))])
        pairs = (np.bincount(stretches, members[path]) // 2).sum()
        entries = sum(members[head] and not members[tail] for tail, head in pairwise(path))
        counts.append(-pairs if kind == SUBSET_ROW else entries)
    return counts


def cheapest(routes):
    return {frozenset(routes.paths[r].tolist()): routes.costs[r] for r in np.argsort(-routes.costs)}


@pytest.mark.parametrize("seed", range(24))
def test_pricing_misses_no_route(seed):
    every, prices, costs = priced_routes(seed)
    assert prices.of_routes(every) == pytest.approx(costs)
    priced = Labeller(prices.instance, Deadline(), prices.instance.allowed).price(prices, EXACT)
    assert priced.costs.min(initial=0) == pytest.approx(min(costs.min(), 0), abs=1e-5)
    assert priced.costs == pytest.approx(prices.of_routes(priced.routes))
    rough = QRoutes(prices.instance, Deadline()).exactly(prices)
    assert rough.costs.min(initial=0) <= costs.min() + 1e-6


@pytest.mark.parametrize("seed", range(24))
def test_elimination_and_enumeration_keep_every_route_inside_the_gap(seed):
    every, prices, costs = priced_routes(seed)
    labeller, gap = (
        Labeller(prices.instance, Deadline(), prices.instance.allowed),
        np.quantile(costs, 0.3) + 1e-3,
    )
    useful, _ = eliminate(labeller, prices, gap)
    assert every.take(costs < gap).within(useful).all()

    # Where a cut's count depends on the order, the cheapest order of a set may lie outside the gap.
    prices = Prices(prices.instance, prices.cuts.take([]), prices.of_customers)
    costs = prices.of_routes(every)
    gap = np.median(costs) + 1e-3
    useful, tables = eliminate(labeller, prices, gap)
    labeller.confine(useful)
    listed = list_routes(labeller, prices, gap, tables, 1000)
    assert cheapest(listed) == pytest.approx(cheapest(every.take(costs < gap)))


@pytest.mark.parametrize("seed", range(8))
def test_a_capacity_cut_is_broken_by_the_flows_and_by_no_plan(seed):
    every, prices, _ = priced_routes(seed)
    instance, weights = prices.instance, np.full(every.size, 0.5 / every.size)
    cuts = capacity_cuts(instance, every.flows(weights), 10)
    assert cuts.size
    assert (weights @ cuts.coefficients(every)[:, STOPS:] < cuts.needs).all()
    served = {frozenset(path) - {0} for path in every.paths.tolist()}
    for members, need in zip(cuts.members, cuts.needs, strict=True):
        too_few = combinations(served, min(int(need) - 1, instance.most_routes[0]))
        assert not any(set(np.flatnonzero(members)) <= set().union(*routes) for routes in too_few)
