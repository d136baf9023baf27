"""Lanes against NumPy, and the simd against naive pricing."""

from dataclasses import replace
from itertools import chain, product

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emvrp.heuristic.lns.ruin import Pace
from emvrp.heuristic.lns.simd import closing, lanes, links, rows
from emvrp.heuristic.lns.simd.chain import chain as eject
from emvrp.heuristic.lns.simd.links import Link, Piece
from emvrp.heuristic.lns.simd.recreate import reinsert
from emvrp.heuristic.lns.simd.ruin import remove_strings
from emvrp.heuristic.search import variants_for
from emvrp.heuristic.state.instance import build_instance
from emvrp.heuristic.state.routes import LOAD
from emvrp.heuristic.worker import Worker
from emvrp.model import Problem, Tour, Vehicle

CUSTOMERS = 70
seeds, route_counts = st.integers(0, 10**6), st.sampled_from([1, 2, 4, 9, 40])
idle_bonuses = st.sampled_from([0, 2e4])
catch_up, discard, eject, reinsert, remove_strings, cut = (
    numba.njit(helper.py_func)
    for helper in (rows.catch_up, rows.discard, eject, reinsert, remove_strings, rows.cut)
)
move_string, rejoin, unroll, string_back, ends_back = (
    numba.njit(helper.py_func)
    for helper in (links.move_string, links.rejoin, links.unroll, closing.string_back, closing.ends_back)
)


@numba.njit
def use_lanes(numbers, indices, out):
    a, b = lanes.read(numbers, 1), lanes.gather(numbers, lanes.read(indices, 0))
    lanes.write(out[0], 0, 2 * a - b * a + 1)
    lanes.write(out[1], 0, lanes.shifted(a, b))
    lanes.write(out[2], 0, lanes.running_sum(a))
    lanes.write(out[3], 0, lanes.where(lanes.lane_numbers() < 5, lanes.minimum(a, b), 7))
    return lanes.lowest(a), lanes.lane(b, 3), lanes.count_true(a != b), lanes.first_true(a == b)


@given(seeds)
def test_lanes_work_like_arrays(seed):
    rng, out = np.random.default_rng(seed), np.zeros((4, 16), np.float32)
    numbers, indices = rng.integers(-9, 9, 40).astype(np.float32), rng.integers(40, size=16, dtype=np.int32)
    a, b = numbers[1:17], numbers[indices]
    assert use_lanes(numbers, indices, out) == (a.min(), b[3], sum(a != b), [*(a == b), True].index(True))
    expected = [2 * a - b * a + 1, [a[-1], *b[:-1]], a.cumsum(), [*np.minimum(a, b)[:5], *[7] * 11]]
    assert np.array_equal(out, expected)


def day(seed, customers=CUSTOMERS, routes=4, scale=1.0):
    rng = np.random.default_rng(seed)
    demands = scale * rng.uniform(0, 9, customers)
    capacity = max(1.1 * demands.sum() / routes, demands.max())
    return Problem(
        demands=[0, *demands],
        coordinates=scale * rng.uniform(0, 100, (customers + 1, 2)),
        fleet=[Vehicle(capacity=capacity, tare=rng.choice([0.15, 2.5]) * capacity, count=routes + 2)],
        mode="pickup",
    )


def sketching(seed, routes, scale=1.0):
    """A worker whose simd holds a random plan, feasible or not."""
    problem, rng = day(seed, routes=routes, scale=scale), np.random.default_rng(seed)
    worker = Worker(build_instance(problem)._replace(uses_simd=True), rng, pace=Pace.PATIENT)
    worker.take(
        [Tour(tuple(part.tolist())) for part in np.array_split(rng.permutation(CUSTOMERS) + 1, routes)]
    )
    catch_up(worker.annealer.simd, worker.routes)
    return problem, worker, worker.annealer.simd


def plan_in(simd):
    return [simd.nodes[row, : simd.totals["size"][row]].tolist() for row in simd.row]


def naive_cost(problem, plan, penalty):
    vehicle, total = problem.fleet[0], 0.0
    for nodes in filter(None, plan):
        legs = problem.distance(np.array([0, *nodes]), np.array([*nodes, 0]))
        loads = np.cumsum([0, *problem.demands[list(nodes)]])
        total += vehicle.tare * legs.sum() + min(legs @ loads, legs @ (loads[-1] - loads))
        total += penalty * max(loads[-1] - vehicle.capacity, 0)
    return total


def naive_bonus(problem, plan, idle_bonus):
    loads = np.array([problem.demands[nodes].sum() for nodes in plan])
    return idle_bonus * np.sum(np.maximum(1 - loads / problem.fleet[0].capacity, 0) ** 2)


@given(seeds, route_counts, idle_bonuses)
def test_drafts_keep_every_customer_and_their_price_and_leave_no_trace(seed, routes, idle_bonus):
    problem, worker, simd = sketching(seed, routes)
    simd.state["idle_bonus"] = idle_bonus
    state, penalty = (simd, worker.instance, worker.routes), worker.routes.penalty[LOAD]
    before = plan_in(simd)
    cost = naive_cost(problem, before, penalty)

    def price(plan):
        gain = naive_bonus(problem, plan, idle_bonus) - naive_bonus(problem, before, idle_bonus)
        return naive_cost(problem, plan, penalty) - gain

    def assert_sound(waiting=0):
        plan = plan_in(simd)
        assert sorted([*chain(*plan), *simd.waiting[:waiting]]) == [*range(1, CUSTOMERS + 1)]
        assert cost + simd.state["change"][0] == pytest.approx(price(plan), rel=1e-4)

    for centre in worker.rng.integers(1, CUSTOMERS + 1, 6).tolist():
        allowance = cost * worker.rng.choice([0, 1e-3, 1e-1])
        if eject(*state, centre, allowance):
            assert price(plan_in(simd)) < (cost + allowance) * (1 + 1e-5)
        assert_sound()
        discard(simd)
        count = remove_strings(*state, worker.annealer.ruin, centre)
        assert count
        assert_sound(count)
        assert reinsert(*state, count, np.inf)
        assert_sound()
        discard(simd)
        assert plan_in(simd) == before


@given(seeds, st.sampled_from([3, 4, 9]))
def test_a_last_link_is_priced_right_and_no_single_customer_beats_it(seed, routes):
    problem, worker, simd = sketching(seed, routes)
    rejoin(simd, Piece(0, CUSTOMERS // routes - 1, 0), Piece(1, int(worker.rng.integers(1, 5)), 1))
    full, roomy = plan_in(simd)[:2]
    rate = worker.routes.penalty[LOAD] * simd.state["per_energy"][0]

    def length(*plan):
        return sum(problem.distance(np.array([0, *nodes]), np.array([*nodes, 0])).sum() for nodes in plan)

    def price(*plan):
        excess = sum(max(problem.demands[nodes].sum() - problem.fleet[0].capacity, 0) for nodes in plan)
        return length(*plan) - length(full, roomy) + rate * excess

    cheapest = min(
        price(full[:i] + full[i + 1 :], [*roomy[:j], full[i], *roomy[j:]])
        for i, j in product(range(len(full)), range(len(roomy) + 1))
    )
    unroll(simd, 0, 0)
    unroll(simd, 1, 1)
    nothing = Link(np.float32(1e3 + abs(cheapest)), -1, Piece(0, 0, 0), Piece(0, 0, 0))
    string, ends = string_back(simd, 0, 1, 0, nothing), ends_back(simd, 0, 1, 0.0, nothing)
    assert string.price < cheapest + 0.01
    link = string if seed % 2 or ends == nothing else ends
    if link.length:
        move_string(simd, link.own, link.other, link.length)
    else:
        rejoin(simd, link.own, link.other)
    assert price(*plan_in(simd)[:2]) == pytest.approx(link.price, abs=0.01)


@given(seeds, st.sampled_from([1, 2, 3]), idle_bonuses)
def test_a_customer_returns_to_the_cheapest_spot_of_all(seed, routes, idle_bonus):
    # With so few vehicles, every reinsertion looks at all of them.
    problem, worker, simd = sketching(seed, routes)
    simd.blinks[:], simd.state["idle_bonus"] = 0, idle_bonus

    def price(plan):
        return naive_cost(problem, plan, worker.routes.penalty[LOAD]) - naive_bonus(problem, plan, idle_bonus)

    position = int(worker.rng.integers(CUSTOMERS // routes))
    cut(simd, 0, position, position + 1, 0, 1, 0)
    plan, customer = plan_in(simd), int(simd.waiting[0])
    cheapest = min(
        price([*plan[:r], [*nodes[:k], customer, *nodes[k:]], *plan[r + 1 :]])
        for r, nodes in enumerate(plan)
        for k in range(len(nodes) + 1)
    )
    assert reinsert(simd, worker.instance, worker.routes, 1, np.inf)
    assert price(plan_in(simd)) == pytest.approx(cheapest, rel=1e-5)


def gathered_room(tare, temperature):
    """The mean, over an annealing, of the sum of the squares of the vehicles' spare room."""
    problem = day(0, routes=9)
    vehicle = replace(problem.fleet[0], tare=tare * problem.fleet[0].capacity)
    instance = build_instance(replace(problem, fleet=[vehicle]))._replace(uses_simd=True)
    worker, sums = Worker(instance, np.random.default_rng(0)), []
    worker.complete(())
    for _ in range(30):
        worker.anneal(temperature)
        plan = [list(tour.nodes) for tour in worker.solution().tours]
        sums.append(naive_bonus(problem, plan, 1) + vehicle.count - len(plan))
    return np.mean(sums)


@pytest.mark.parametrize(
    ("tare", "temperature", "gathers"), [(2.5, 1, True), (2.5, 0.1, False), (0.5, 1, False)]
)
def test_the_bonus_gathers_room_only_in_a_warm_plan_of_heavy_vehicles(
    monkeypatch, tare, temperature, gathers
):
    with_bonus = gathered_room(tare, temperature)
    monkeypatch.setattr("emvrp.heuristic.worker._PACKING", 0)
    without = gathered_room(tare, temperature)
    assert with_bonus > without + 0.2 if gathers else with_bonus == without


@given(seeds, route_counts, st.sampled_from([1e-6, 1.0, 1e8]))
def test_annealing_a_sketch_improves_the_routes_and_reports_their_exact_energy(seed, routes, scale):
    problem, worker, _ = sketching(seed, routes, scale)
    before = worker.solution()
    record = worker.anneal(0.2)
    assert naive_cost(problem, [tour.nodes for tour in worker.solution().tours], 0) < 0.9 * before.energy
    if record < np.inf:
        worker.take_record()
        breach, _, tours = worker.solution()
        assert not breach
        assert sorted(node for tour in tours for node in tour.nodes) == [*range(1, CUSTOMERS + 1)]
        assert record == pytest.approx(naive_cost(problem, [tour.nodes for tour in tours], 0), rel=1e-12)


@pytest.mark.parametrize(
    "change",
    [
        {"max_length": 900},
        {"use_all_vehicles": True},
        {"windows": [(0, 1e4)] * 201},
        {"fleet": [Vehicle(capacity=200), Vehicle(capacity=300, name="large")]},
        {"fleet": [Vehicle(capacity=200, open=True)]},
        {"distances": 1 + np.triu(np.ones((201, 201)), 1) - np.eye(201)},
    ],
    ids=lambda change: next(iter(change)),
)
def test_only_a_problem_that_a_sketch_can_price_gets_one(change):
    simple = day(0, customers=200)
    assert build_instance(simple).uses_simd
    assert "uses_simd" in variants_for(simple)
    assert not build_instance(replace(simple, **change)).uses_simd
    assert "uses_simd" not in variants_for(replace(simple, **change))
