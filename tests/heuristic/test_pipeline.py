"""Each stage runs, says so, and hands its output to the next."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

import emvrp
from emvrp import Plan, solve_heuristic
from emvrp.heuristic.population.worker import PopulationWorker
from tests.conftest import INSTANCES
from tests.naive import DAY_RULES, random_day
from tests.problems import scattered

HYBRIDS = list(product(("free", "restricted"), ("kmeans", "kmedoids")))
PROBLEMS = {
    "plain": lambda: scattered(40, count=5),
    "day": lambda: emvrp.read(INSTANCES / "day.csv", fleet=INSTANCES / "vans.csv", speed=40),
    "large": lambda: scattered(1300, mode="delivery"),
}


def search(problem, iterations=5, **options):
    return solve_heuristic(problem, iterations=iterations, bound=False, workers=1, **options)


def energies(result):
    return {stage.name: stage.energy for stage in result.stages}


def by_quarter(problem):
    return [tuple(point > 50) for point in problem.coordinates[1:]]


@pytest.mark.parametrize(("ant", "clustering"), HYBRIDS)
@pytest.mark.parametrize("name", PROBLEMS)
def test_each_hybrid_reports_four_stages_that_each_gain(name, ant, clustering):
    result = search(PROBLEMS[name](), 10, ant=ant, clustering=clustering)
    found = energies(result)
    assert list(found) == ["clustering", "ants", "vns", "annealing"]
    assert found["clustering"] is None
    assert found["ants"] >= found["vns"] >= found["annealing"] * (1 - 1e-9)
    assert found["ants"] > result.energy == pytest.approx(found[result.plan_source])
    assert all(stage.seconds > 0 for stage in result.stages)


@pytest.mark.parametrize(
    ("options", "stages"),
    [
        ({"ant": "none"}, ["vns", "annealing"]),
        ({"clustering": "none"}, ["ants", "vns", "annealing"]),
        ({"vns": False}, ["clustering", "ants", "annealing"]),
        ({"preset": "paper"}, ["clustering", "ants", "vns"]),
    ],
)
def test_a_stage_that_is_off_is_not_reported(options, stages):
    assert list(energies(search(scattered(30), **options))) == stages


def test_restricted_ants_drive_one_route_for_each_cluster():
    problem = scattered(24, capacity=99, count=4)
    result = search(problem, preset="paper", ant="restricted", clustering=by_quarter)
    quarters = defaultdict(set)
    for stop, quarter in enumerate(by_quarter(problem), 1):
        quarters[quarter].add(stop)
    assert {frozenset(route.stops) for route in result.routes} == set(map(frozenset, quarters.values()))


def test_free_ants_start_with_more_pheromone_inside_the_clusters():
    trace = search(scattered(60), 1, clustering=by_quarter).trace
    trails = trace.pheromones[1:, 1:].tocoo()
    labels = np.array([trace.clusters[stop] for stop in range(1, 61)])
    inside = labels[trails.row] == labels[trails.col]
    assert len(set(labels)) == 4
    assert np.median(trails.data[inside]) > 4 * np.median(trails.data[~inside])


@pytest.mark.parametrize("mode", ["pickup", "delivery"])
def test_vns_is_given_each_iteration_s_best_ant(mode):
    problem, given = scattered(30, mode=mode), []

    def watch(problem, plan):
        given.append(emvrp.verify(problem, plan).energy)
        return plan

    result = search(problem, 6, preset="paper", vns=watch)
    assert given == pytest.approx([iteration.ants for iteration in result.trace.iterations])
    assert len(given) == 6


@pytest.mark.parametrize("mode", ["pickup", "delivery"])
def test_the_ants_reinforce_the_plan_that_vns_returns(mode):
    problem = scattered(30, mode=mode)
    best = search(problem, 30)
    result = search(problem, 1, preset="paper", clustering="none", vns=lambda *_: best)
    assert (result.plan_source, result.energy) == ("vns", pytest.approx(best.energy))
    trails = result.trace.pheromones.toarray()
    driven = {arc for route in best.routes for arc in pairwise((0, *route.stops, 0))}
    assert set(zip(*np.nonzero(trails == trails.max()), strict=True)) == driven


def test_annealing_starts_from_the_best_plan_of_vns(monkeypatch):
    starts, reheat = [], PopulationWorker.reheat

    def watch(worker, tours, *rest):
        starts.append(Plan([tour.nodes for tour in tours]))
        return reheat(worker, tours, *rest)

    monkeypatch.setattr(PopulationWorker, "reheat", watch)
    result = search(problem := scattered(60), 20)
    assert emvrp.verify(problem, starts[0]).energy == pytest.approx(energies(result)["vns"])


def test_a_large_day_s_annealing_starts_from_the_plans_of_its_districts():
    result = search(scattered(1300), 1)
    assert set(result.trace.clusters) == set(range(1, 1301))
    first_two = [energy for _, energy in result.history[:2]]
    assert first_two == [energies(result)["ants"], energies(result)["vns"]]


@pytest.mark.parametrize(("ant", "clustering"), [("free", "kmedoids"), ("restricted", "kmeans")])
@pytest.mark.parametrize("rule", DAY_RULES)
def test_the_hybrids_plan_under_every_rule_what_annealing_alone_can(rule, ant, clustering):
    for seed in range(3):
        problem = random_day(seed, 6, [rule])
        alone, hybrid = search(problem, 20, ant="none"), search(problem, 20, ant=ant, clustering=clustering)
        assert (hybrid.status, hybrid.energy) == (alone.status, pytest.approx(alone.energy))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"clustering": lambda _: [0, 1]}, "2 labels for 12 customers"),
        ({"vns": lambda _, plan: replace(plan, routes=[stops[1:] for stops in plan.routes])}, "each once"),
        ({"vns": lambda *_: None}, "must be a Plan"),
    ],
)
def test_a_user_s_stage_that_breaks_its_contract_is_refused(options, message):
    with pytest.raises(emvrp.InputError, match=message):
        search(scattered(12), **options)
