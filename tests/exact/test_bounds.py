"""No bound passes the optimum, under any rule or at any moment, and the route model proves what it takes."""

import math
from functools import cache

import numpy as np
import pytest

from emvrp import InputError, Problem, Vehicle
from emvrp.control import Best, Deadline, Incumbent
from emvrp.exact import routes
from emvrp.exact.cheap import cheap_bound
from emvrp.exact.errors import TooHardError
from emvrp.exact.routes import ladder, tree
from emvrp.exact.routes.duals.separation import subset_row_cuts
from emvrp.exact.routes.pricing import workspace
from emvrp.model import Tour
from tests.naive import DAY_RULES, best_outcome, random_day, random_problem

HONOURED = ["depots", "open", "hours", "pallets", "permissions", "distance", "stops", "prizes", "hills"]


class Ticks(Deadline):
    """Runs out once it has been looked at so many times."""

    def __init__(self, ticks):
        super().__init__(60)
        self.ticks = ticks

    @property
    def remaining(self):
        self.ticks -= 1
        return super().remaining * (self.ticks > 0)


class Unhelpful(Incumbent):
    """Holds a dear plan and takes no better one, so that no plan caps a false bound."""

    def __init__(self, shortfall, energy):
        super().__init__()
        if energy < math.inf:
            self.best = Best((), energy + abs(energy) / 3 + 1, shortfall)

    def offer(self, *_):
        pass


def assert_valid(problem, ticks):
    shortfall, optimum = best_outcome(problem)
    most = optimum + 1e-8 * abs(optimum) + 1e-9
    assert cheap_bound(problem, shortfall) <= most
    for deadline in (Ticks(ticks), Deadline(60)):
        incumbent = Unhelpful(shortfall, optimum)
        routes.solve(problem, incumbent, deadline, bound_only=True)
        assert incumbent.bound <= most
    return incumbent.bound, optimum


def proven(problem):
    incumbent = Incumbent()
    routes.solve(problem, incumbent, Deadline(60))
    assert incumbent.closed
    return incumbent.energy


@pytest.mark.parametrize("rule", DAY_RULES)
@pytest.mark.parametrize("seed", range(2))
def test_no_bound_passes_the_optimum_under_one_rule(rule, seed):
    assert_valid(random_day(100 * seed + len(rule), 4, [rule]), ticks=[4, 40][seed])


@pytest.mark.parametrize("seed", range(27))
def test_no_bound_passes_the_optimum_under_a_mix_of_rules(seed):
    assert_valid(random_day(seed, 4), ticks=np.random.default_rng(seed).integers(300))


@pytest.mark.parametrize("seed", range(6))
def test_merged_vehicle_types_still_give_a_bound(seed, monkeypatch):
    monkeypatch.setattr(routes, "_PRICED_NODES", 4 + 4 * (seed % 2))
    monkeypatch.setattr(ladder, "_LP_GROUPS", 1)
    bound, _ = assert_valid(random_problem(seed, 4, mixed=True, windows=seed > 2), ticks=50)
    assert bound > 0


@pytest.mark.parametrize("seed", range(27))
def test_it_proves_the_optimum_under_the_rules_that_it_honours(seed):
    rng = np.random.default_rng(seed)
    rules = [HONOURED[seed % len(HONOURED)], *(rule for rule in HONOURED if rng.random() < 0.25)]
    problem = random_day(seed, 5, rules)
    routes.require_supported(problem)
    assert proven(problem) == pytest.approx(best_outcome(problem)[1])


def test_it_refuses_to_prove_under_other_rules():
    problem = Problem(demands=[0, 1], coordinates=[(0, 0), (0, 1)], fleet=[Vehicle(capacity=1, trips=2)])
    with pytest.raises(InputError, match="the route model cannot honour trips"):
        routes.require_supported(problem)


def test_a_plan_that_serves_more_restarts_the_bound():
    problem = Problem(
        demands=[0, 1, 1], coordinates=[(0, 0), (0, 1), (0, 5)], fleet=[Vehicle(capacity=2)], partial=True
    )
    incumbent = Incumbent()
    incumbent.offer((), 0.0, 2.0)

    class Interrupting(Ticks):
        @property
        def remaining(self):
            if self.ticks == 999:
                incumbent.offer((Tour((2, 1)),), 6.0, 0.0)
            return super().remaining

    routes.solve(problem, incumbent, Interrupting(1000), bound_only=True)
    assert incumbent.bound == pytest.approx(6)


def test_a_stop_with_one_road_out_is_served_that_way():
    lengths = np.array([[0, 1, 1], [np.inf, 0, 9], [1, 1, 0]])
    problem = Problem(demands=[0, 1, 1], distances=lengths, fleet=[Vehicle(capacity=2)], minimise="distance")
    assert proven(problem) == pytest.approx(11)


@cache
def larger(seed):
    """A problem whose LP has a gap more often than not, and its optimum."""
    problem = random_problem(seed, 12, mixed=seed % 2 == 1, windows=seed % 4 > 1)
    return problem, proven(problem)


def too_hard(*_):
    raise TooHardError


@pytest.mark.parametrize("seed", range(6))
def test_branching_alone_reaches_the_optimum_of_cuts_and_enumeration(seed, monkeypatch):
    problem, optimum = larger(seed)
    monkeypatch.setattr(tree.Tree, "_cut", lambda self: None)
    monkeypatch.setattr(tree, "eliminate", too_hard)
    monkeypatch.setattr(tree, "_MOST_BYTES", 1e9 * (seed % 3))
    assert proven(problem) == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(6))
def test_enumeration_alone_reaches_it_too(seed, monkeypatch):
    problem, optimum = larger(seed)
    monkeypatch.setattr(tree.Tree, "_cut", lambda self: None)
    monkeypatch.setattr(tree, "_NARROW_GAP", 1)
    assert proven(problem) == pytest.approx(optimum)


def test_the_methods_for_hard_pricing_reach_it_too(monkeypatch):
    optima, made = [larger(seed) for seed in range(6)], []

    def by_arc(*arguments, by_arc):
        made.append(subset_row_cuts(*arguments, by_arc=True))
        return made[-1]

    monkeypatch.setattr(tree, "subset_row_cuts", by_arc)
    monkeypatch.setattr(tree, "_HEURISTICS_FIRST", dict.fromkeys(tree._HEURISTICS_FIRST, -1))
    monkeypatch.setattr(tree, "eliminate", too_hard)
    for problem, optimum in optima:
        assert proven(problem) == pytest.approx(optimum)
    assert any(cuts.size for cuts in made)


@pytest.mark.parametrize("labels", [4, 40, 150])
def test_running_out_of_labels_changes_the_method(labels, monkeypatch):
    problem, optimum = larger(4)
    monkeypatch.setattr(workspace, "MOST_LABELS", labels)
    incumbent = Unhelpful(0, optimum)
    routes.solve(problem, incumbent, Ticks(5000), bound_only=True)
    assert 0.9 * optimum < incumbent.bound <= optimum * (1 + 1e-8)
    assert not incumbent.notices
