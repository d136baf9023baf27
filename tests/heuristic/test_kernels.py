"""The compiled kernels against naive versions."""

import math

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emvrp.heuristic.ants.construction import send_ants
from emvrp.heuristic.ants.pheromones import DEPART, ONWARD, Pheromones
from emvrp.heuristic.settings import AntParameters
from emvrp.heuristic.state.edits import commit, cost_change, roll_back
from emvrp.heuristic.state.instance import build_instance
from emvrp.heuristic.state.snapshot import restore
from emvrp.heuristic.vns import moves, pricing
from emvrp.heuristic.worker import Worker
from emvrp.model import Problem, Tour, Vehicle
from emvrp.model.mirror import as_pickup
from tests.naive import random_problem, route_cost

seeds = st.integers(0, 10**6)


@numba.njit
def try_move(instance, routes, kind, r, i, s, j, keep):
    """Whether the move applies, its price, and the change that making it caused."""
    applies, move = moves.propose(routes, kind, r, i, s, j)
    if not applies:
        return False, 0.0, 0.0
    price = pricing.price(instance, routes, move, np.inf)
    moves.apply(instance, routes, move)
    change = cost_change(routes)
    if keep:
        commit(routes)
    else:
        roll_back(instance, routes)
    return True, price, change


def scattered(seed, **variation):
    """A worker that holds a random plan, feasible or not."""
    problem, rng = as_pickup(random_problem(seed, 12, **variation)), np.random.default_rng(seed)
    worker = Worker(build_instance(problem), rng)
    types = worker.instance.vehicles["type"][:4].tolist()
    parts = np.array_split(rng.permutation(12) + 1, len(types))
    worker.take([Tour(tuple(part.tolist()), k) for part, k in zip(parts, types, strict=True)])
    return problem, worker


def naive_energy(problem, tours):
    return sum(route_cost(problem, *tour) for tour in tours)


def sequences(worker):
    visits, sizes = worker.routes.visits["node"], worker.routes.route["size"]
    return [visits[r, 1 : size + 1].tolist() for r, size in enumerate(sizes)]


@pytest.mark.parametrize(
    ("kind", "s", "j", "expected"),
    [
        (moves.MoveKind.RELOCATE_AFTER, 1, 2, [[1, 3, 4], [5, 6, 2, 7, 8]]),
        (moves.MoveKind.RELOCATE_AFTER, 0, 4, [[1, 3, 4, 2], [5, 6, 7, 8]]),
        (moves.MoveKind.RELOCATE_BEFORE, 1, 2, [[1, 3, 4], [5, 2, 6, 7, 8]]),
        (moves.MoveKind.RELOCATE_BEFORE, 0, 1, [[2, 1, 3, 4], [5, 6, 7, 8]]),
        (moves.MoveKind.SWAP, 1, 3, [[1, 7, 3, 4], [5, 6, 2, 8]]),
        (moves.MoveKind.SWAP, 0, 4, [[1, 4, 3, 2], [5, 6, 7, 8]]),
        (moves.MoveKind.EXCHANGE_PAIRS, 1, 3, [[1, 7, 8, 4], [5, 6, 2, 3]]),
        (moves.MoveKind.RELOCATE_PAIR, 1, 1, [[1, 4], [5, 2, 3, 6, 7, 8]]),
        (moves.MoveKind.TWO_OPT, 0, 4, [[1, 2, 4, 3], [5, 6, 7, 8]]),
        (moves.MoveKind.TAILS, 1, 2, [[1, 2, 6, 7, 8], [5, 3, 4]]),
        (moves.MoveKind.TAIL_FOR_HEAD, 1, 2, [[1, 2, 6, 5], [4, 3, 7, 8]]),
        (moves.MoveKind.HEAD_FOR_TAIL, 1, 3, [[8, 7, 2, 3, 4], [5, 6, 1]]),
        (moves.MoveKind.REVERSE, 0, 1, [[4, 3, 2, 1], [5, 6, 7, 8]]),
        (moves.MoveKind.EXCHANGE_VEHICLES, 1, 1, [[5, 6, 7, 8], [1, 2, 3, 4]]),
    ],
)
def test_what_each_move_does_to_customer_2(kind, s, j, expected):
    problem = Problem(
        demands=[0] + [1] * 8,
        coordinates=[(k, k * k) for k in range(9)],
        fleet=[Vehicle(capacity=8, count=2)],
    )
    worker = Worker(build_instance(problem), np.random.default_rng(0))
    worker.take([Tour((1, 2, 3, 4)), Tour((5, 6, 7, 8))])
    assert try_move(worker.instance, worker.routes, int(kind), 0, 2, s, j, True)[0]
    assert sequences(worker) == expected


@given(seeds, st.booleans(), st.booleans())
def test_a_move_costs_its_price_and_can_be_undone(seed, mixed, windows):
    _, worker = scattered(seed, mixed=mixed, windows=windows)
    rng, routes = worker.rng, worker.routes
    for step in range(150):
        before, tolerance = sequences(worker), 1e-9 * routes.route["cost"].sum()
        r, i, _ = routes.place[rng.integers(1, 13)].tolist()
        s = int(rng.integers(len(before)))
        j, kind = int(rng.integers(len(before[s]) + 1)) + 1, int(rng.choice(moves.ALL_KINDS))
        _, price, change = try_move(worker.instance, routes, kind, r, i, s, j, step % 2 == 0)
        assert price == pytest.approx(change, abs=tolerance)
        assert step % 2 == 0 or sequences(worker) == before
        assert sorted(node for route in sequences(worker) for node in route) == [*range(1, 13)]


@given(seeds, st.booleans(), st.booleans())
def test_running_totals_match_a_naive_walk_after_annealing(seed, mixed, windows):
    problem, worker = scattered(seed, mixed=mixed, windows=windows)
    for _ in range(10):
        worker.anneal(1.0, steps=30)
        breach, energy, tours = worker.solution()
        naive = naive_energy(problem, tours)
        idle = problem.use_all_vehicles and len(tours) < sum(problem.counts)
        assert (breach > 0) == (naive == math.inf or idle)
        assert breach or energy == pytest.approx(naive)


@given(seeds)
def test_descent_ends_where_no_swap_helps(seed):
    problem, worker = scattered(seed)
    worker.anneal(0.1, steps=200)
    breach, energy, tours = worker.polish()
    if breach:
        return
    for a, b in np.ndindex(12, 12):
        swap = {a + 1: b + 1, b + 1: a + 1}
        swapped = [Tour(tuple(swap.get(node, node) for node in tour.nodes)) for tour in tours]
        assert naive_energy(problem, swapped) >= energy * (1 - 1e-9)


@given(seeds)
def test_each_ant_routes_every_customer(seed):
    _, worker = scattered(seed, mixed=seed % 2, windows=seed % 3 == 0)
    instance = worker.instance
    arcs = Pheromones(instance, instance.neighbours, AntParameters()).attractiveness()
    assert np.isfinite(arcs.weights).all()
    costs, plans = send_ants(worker, arcs, np.zeros(3, np.int64))
    assert [sorted(plan[plan > 0]) for plan in plans] == [[*range(1, 13)]] * 3
    for cost, plan in zip(costs, plans, strict=True):
        restore(instance, worker.routes, plan)
        assert worker.routes.route["cost"].sum() == pytest.approx(cost)


def test_ants_choose_in_proportion_to_equation_29():
    problem = Problem(
        demands=[0, 1, 1, 1],
        coordinates=[(0, 0), (10, 0), (10, 3), (10, -4)],
        fleet=[Vehicle(capacity=3, count=1)],
    )
    instance = build_instance(problem)._replace(reversible=False)
    pheromones = Pheromones(instance, instance.neighbours, AntParameters(exploitation=0))
    pheromones.trail[1, ONWARD + 1] = 2
    worker = Worker(instance, np.random.default_rng(1))
    _, plans = send_ants(worker, pheromones.attractiveness(), np.ones(4000, np.int64))
    d = instance.distance
    near, far = (tau**2 * d[1, j] ** -4 * (d[1, 0] + d[0, j] - d[1, j]) ** 1.5 for j, tau in ((2, 1), (3, 2)))
    assert np.mean(plans[:, 1] == 2) == pytest.approx(near / (near + far), abs=0.03)


def test_pheromones_follow_the_best_worst_rules(four):
    instance = build_instance(four)
    pheromones = Pheromones(instance, instance.neighbours, AntParameters())
    pheromones._floor_ratio = 0.01  # four customers would leave no room between the bounds
    pheromones.rescale(100)
    pheromones.reset(np.array([-1, 0, 0, 0, 1]))
    best, worst = (pheromones.arcs_of([Tour(nodes), Tour((4,))]) for nodes in ((1, 2, 3), (3, 2, 1)))
    assert best.sum() == 6
    assert best[:, DEPART].tolist() == [False, True, False, False, True]
    pheromones.reinforce(best)
    pheromones.weaken(worst & ~best)

    def trail(i, j):
        return pheromones.trail[i, pheromones.heads[i].tolist().index(j)]

    assert [trail(1, 2), trail(1, 3), trail(2, 1), trail(1, 4)] == pytest.approx([0.05, 0.04, 0.032, 0.008])
    before = pheromones.trail.copy()
    pheromones.mutate(best, 1, np.random.default_rng(0))
    assert (pheromones.trail != before).any()
    assert 0.0005 <= pheromones.trail.min() <= pheromones.trail.max() <= 0.05


@pytest.mark.parametrize(("vehicles", "capped"), [(40, True), (8, False)])
def test_overload_is_capped_while_a_vehicle_is_idle(vehicles, capped):
    points = [(0, 0), *(np.random.default_rng(0).random((40, 2)) + 5)]
    problem = Problem(
        demands=[0] + [1] * 40, coordinates=points, fleet=[Vehicle(capacity=5, count=vehicles, tare=50)]
    )
    worker = Worker(build_instance(problem), np.random.default_rng(0))
    worker.routes.penalty[:] = 0
    worker.take(tuple(Tour(tuple(range(first, first + 5))) for first in range(1, 41, 5)))
    worker.anneal(1.0, steps=99)
    overload = sum(max(0, len(tour.nodes) - 5) for tour in worker.solution().tours)
    assert (overload <= 2) == capped


@pytest.mark.parametrize("types", [1, 3])
def test_the_search_keeps_a_few_idle_vehicles_in_view_however_long_it_runs(types):
    rng = np.random.default_rng(0)
    fleet = [Vehicle(name=str(k), capacity=20 + k, tare=50) for k in range(types)]
    problem = Problem(demands=[0] + [1] * 100, coordinates=rng.random((101, 2)), fleet=fleet, mode="pickup")
    worker = Worker(build_instance(problem), rng)
    worker.complete(())
    worker.anneal(0.5, steps=20_000)
    driven, top = np.flatnonzero(worker.routes.route["size"]), worker.routes.state["top"][0]
    assert top == driven[-1] + 1 + types
