"""Stopping at a gap, and the bound's history."""

import threading
from itertools import pairwise

import pytest

from emvrp import InputError, lower_bound, read, solve_exact, solve_heuristic
from emvrp.exact import flow
from tests.conftest import INSTANCES
from tests.problems import scattered


@pytest.mark.parametrize("solve", [solve_heuristic, solve_exact, lower_bound])
def test_a_run_ends_at_the_gap_with_a_rising_history(solve):
    result = solve(read(INSTANCES / "clustered-100.vrp"), gap=30, time_limit=6, workers=1)
    assert result.status == "feasible"
    assert 0 < result.gap_percent <= 30
    assert result.settings["gap"] == 30
    assert not any("weakness" in notice for notice in result.notices)
    assert result.bound_history[-1][1] == result.lower_bound
    assert all(
        t <= later and bound < higher for (t, bound), (later, higher) in pairwise(result.bound_history)
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [({"gap": -1}, "the gap"), ({"gap": "1%"}, "the gap"), ({"gap": 1, "bound": False}, "needs the bound")],
)
def test_a_gap_that_cannot_be_reached_is_refused(four, options, message):
    with pytest.raises(InputError, match=message):
        solve_heuristic(four, **options)


@pytest.mark.parametrize("solve", [lower_bound, solve_heuristic])
def test_a_run_whose_time_all_goes_to_cbc_still_has_a_bound(four, monkeypatch, solve):
    released = threading.Event()
    monkeypatch.setattr(flow, "relax", lambda *_: released.wait() and None)
    result = solve(four, time_limit=0.05)
    released.set()
    assert result.bound_source == "combinatorial bound"


def test_the_bound_is_not_blamed_for_the_gap_of_a_plan_that_was_never_annealed():
    result = solve_heuristic(
        scattered(30, count=4), preset="paper", ant="restricted", vns=False, iterations=1
    )
    assert result.gap_percent > 11
    assert not [notice for notice in result.notices if "weakness" in notice]


def test_cbc_gives_a_small_solve_its_first_bound_and_confirms_its_plan():
    result = solve_heuristic(scattered(12, count=2), time_limit=60)
    assert 0.5 * result.energy < result.warm_bound == result.bound_history[0][1] <= result.energy
    assert result.milp == ("cbc", pytest.approx(result.energy))


@pytest.mark.parametrize("method", ["flow", "routes"])
def test_a_model_gets_the_credit_for_a_plan_only_if_it_found_it(method):
    warm, cold = (solve_exact(scattered(7, capacity=12), method=method, cold=cold) for cold in (False, True))
    model = {"flow": "flow model", "routes": "route model"}[method]
    assert warm.plan_source in ("ants", "vns", "annealing")
    assert (cold.plan_source, [stage.name for stage in cold.stages]) == (model, [model])
    assert cold.energy == pytest.approx(warm.energy)
