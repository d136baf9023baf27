"""Kara's model as a second opinion on a solve's plan."""

from dataclasses import replace

import pytest

from emvrp import InputError, Plan, Result, verify
from emvrp.check import check_tours
from emvrp.control import Deadline, Incumbent
from emvrp.exact import flow
from emvrp.solve.confirmation import confirmed, expected_seconds
from tests.naive import DAY_RULES, random_day, random_problem

PLAN = Plan([[1, 2, 3], [4]])


def as_result(verdict):
    fields = {
        name: getattr(verdict, name) for name in ("problem", "routes", "energy", "distance", "unserved")
    }
    return Result(**fields, status="feasible", method="heuristic", seconds=1.0)


@pytest.mark.parametrize("rule", DAY_RULES)
def test_the_model_confirms_a_plan_under_each_rule(rule):
    plans = 0
    for seed in range(6):
        problem = random_day(seed, 3, [rule, list(DAY_RULES)[3 * seed]])
        flow.solve(problem, incumbent := Incumbent(), Deadline(60))
        if incumbent.best:
            result = as_result(check_tours(problem, incumbent.best.tours))
            after = confirmed(result, Deadline())
            assert (after.milp, after.notices) == (("cbc", pytest.approx(result.energy, rel=1e-9)), ())
            plans += 1
    assert plans >= 2


def test_verify_confirms_in_cbc_unless_highs_is_named(four):
    assert verify(four, PLAN).milp is None
    for solver, used in ((None, "cbc"), ("highs", "highs")):
        verdict = verify(four, PLAN, milp=True, solver=solver)
        assert verdict.milp == (used, verdict.milp_energy) == (used, pytest.approx(81))
    with pytest.raises(InputError, match="solver"):
        verify(four, PLAN, milp=True, solver="glpk")


def test_a_disagreement_is_a_notice_on_a_result(four):
    result = as_result(verify(four, PLAN))
    for wrong, words in (
        (replace(result, energy=80.0), "gives the plan an energy of 81.00"),
        (replace(result, routes=result.routes[:1]), "finds the plan infeasible"),
    ):
        after = confirmed(wrong, Deadline())
        assert (after.milp, after.notices) == (None, (f"Kara's model {words}, though it passes the check",))


def test_a_disagreement_is_a_fault_in_a_verdict(four, monkeypatch):
    monkeypatch.setattr(flow, "confirm", lambda *_: 80.0)
    verdict = verify(four, PLAN, milp=True)
    assert (verdict.milp, verdict.milp_energy, verdict.faults[0].kind) == (None, 80, "milp")


def test_without_a_plan_or_time_the_result_is_unchanged(four):
    result = as_result(verify(four, PLAN))
    nothing = replace(result, routes=(), energy=None)
    assert confirmed(nothing, Deadline()) is nothing
    assert confirmed(result, Deadline(1e-4)) is result


def test_more_stops_and_a_clock_are_expected_to_take_longer():
    problems = random_problem(0, 5), random_problem(0, 50), random_problem(0, 50, windows=True)
    small, large, timed = map(expected_seconds, problems)
    assert 0 < small < large < timed < 1
