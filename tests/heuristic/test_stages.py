"""Clustering and budgets, each on its own."""

import numpy as np
import pytest

from emvrp.control import Deadline, Incumbent
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.clustering import cluster_instance
from emvrp.heuristic.search import Search
from emvrp.heuristic.settings import Settings
from emvrp.heuristic.state.instance import build_instance
from emvrp.heuristic.state.rules import priority_worth
from emvrp.model import Problem, Vehicle
from emvrp.model.layout import planar_points
from emvrp.model.problem import distance_matrix
from tests.naive import route_cost

both_clusterings = pytest.mark.parametrize("clustering", ["kmeans", "kmedoids"])


def clusters_of(problem, clustering):
    search = Search(problem, Settings(clustering=clustering), Incumbent())
    return cluster_instance(search, build_instance(problem), Deadline())[1:]


@both_clusterings
def test_clustering_finds_plain_groups(clustering):
    towns = np.repeat([(100, 0), (0, 100), (-100, -100)], 5, axis=0) + np.random.default_rng(0).random(
        (15, 2)
    )
    problem = Problem(
        demands=[0] + [1] * 15, coordinates=[(0, 0), *towns], fleet=[Vehicle(capacity=6, count=3)]
    )
    labels = clusters_of(problem, clustering).reshape(3, 5)
    assert (labels == labels[:, :1]).all()
    assert set(labels[:, 0]) == {0, 1, 2}


@both_clusterings
@pytest.mark.parametrize("seed", range(5))
def test_repair_packs_a_fleet_with_no_room_to_spare(clustering, seed):
    demands = [0] + [7, 5, 4, 3, 1] * 4
    points = np.random.default_rng(seed).random((21, 2))
    labels = clusters_of(
        Problem(demands=demands, coordinates=points, fleet=[Vehicle(capacity=20, count=4)]), clustering
    )
    assert np.bincount(labels, demands[1:]).tolist() == [20] * 4


def test_points_are_recovered_from_a_matrix(four):
    matrix = distance_matrix(four)
    points = planar_points(Problem(demands=four.demands, distances=matrix, fleet=four.fleet))
    assert np.linalg.norm(points[:, None] - points, axis=2) == pytest.approx(matrix)


def test_shares_of_a_budget_add_up():
    budget = Budget(Deadline(), 10)
    assert [len(list(budget.share(fraction))) for fraction in (0.2, 0.5, 1)] == [2, 4, 4]
    assert budget.steps == 0
    assert not list(Budget(Deadline(0), 10))


def test_progress_inside_a_share_counts_for_the_whole():
    budget = Budget(Deadline(), 10)
    budget.share(0.2)
    assert [budget.fraction_done for _ in budget.share(1).share(0.5)] == pytest.approx([0.2, 0.3, 0.4, 0.5])


@pytest.mark.parametrize(
    "changes",
    [
        {"demands": [0, 0, 0, 0], "pickups": [0, 0, 50, 50]},
        {"coordinates": [(500, 0), (0, 0), (10, 0), (10, 10)], "max_length": 200},
    ],
)
def test_a_unit_of_priority_is_worth_more_than_any_trip(changes):
    fleet = [Vehicle(capacity=100, start=1)]
    day = {"demands": [0, 0, 50, 50], "coordinates": [(0, 0), (0, 0), (10, 0), (10, 10)]} | changes
    problem = Problem(**day, fleet=fleet, depots=2, partial=True)
    assert priority_worth(problem) > route_cost(problem, [2, 3]) > 0


def test_many_unlimited_types_do_not_bring_a_vehicle_each_for_every_customer():
    fleet = [Vehicle(name=str(k), capacity=9) for k in range(500)]
    points = np.random.default_rng(0).random((201, 2))
    instance = build_instance(Problem(demands=[0] + [1] * 200, coordinates=points, fleet=fleet))
    assert (instance.types, len(instance.vehicles)) == (500, 6000)
