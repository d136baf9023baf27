"""CBC and HiGHS: which one runs, and what is made of one that fails."""

import math
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

import highspy
import pulp
import pytest

from emvrp import Plan, solve_exact, solve_heuristic, verify
from emvrp.control import Deadline, Incumbent
from emvrp.exact import flow
from emvrp.exact.flow.solvers import highs
from tests.naive import brute_force

PLAN = Plan([[1, 2, 3], [4]])


def answering(status):
    """A script that writes this status, and a solution of zeros."""
    return f"echo '{status}' > solution.txt; head -c 8008 /dev/zero > solution.bin"


@pytest.fixture
def fake_cbc(tmp_path, monkeypatch):
    """Puts a shell script in CBC's place, and the solver's files in the test's folder."""

    def install(script):
        cbc = tmp_path / "cbc"
        cbc.write_text(f"#!/bin/sh\n[ $1 = -quit ] && exit\ntrap '' INT\n{script}\n")
        cbc.chmod(0o755)
        monkeypatch.setattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", str(cbc))
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
        return cbc

    return install


@pytest.fixture
def children(monkeypatch):
    """Every process that is started."""
    started, popen = [], subprocess.Popen

    def start(*arguments, **options):
        started.append(popen(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", start)
    return started


@pytest.mark.parametrize(
    ("solver", "on_path", "used", "notice"),
    [
        (None, False, "HiGHS", "so HiGHS is used"),
        (None, True, "CBC", "cbc is used"),
        ("cbc", False, None, "use --solver highs"),
    ],
)
def test_another_solver_stands_in_for_a_cbc_that_cannot_start_unless_cbc_was_named(
    four, tmp_path, monkeypatch, solver, on_path, used, notice
):
    if on_path:
        (tmp_path / "cbc").symlink_to(pulp.PULP_CBC_CMD.pulp_cbc_path)
    foreign = tmp_path / "for another processor"
    foreign.write_bytes(b"\xcf\xfa\xed\xfe")
    foreign.chmod(0o755)
    monkeypatch.setattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", str(foreign))
    monkeypatch.setenv("PATH", str(tmp_path))
    result = solve_exact(four, method="flow", solver=solver)
    assert (result.bound_source if result.status == "optimal" else None) == (used and f"flow model ({used})")
    verdict = verify(four, PLAN, milp=True, solver=solver)
    assert (verdict.valid, verdict.milp) == (True, used and (used.lower(), pytest.approx(81)))
    assert notice in result.notices[0]
    assert notice in verdict.notices[0]


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("kill -SEGV $$", "exit code -11"),
        ("exit", "it wrote no solution"),
        (answering(""), "it wrote no status"),
        (answering("Unbounded - objective value 0"), "Unbounded"),
        (answering("Stopped on difficulties - objective value 0"), "Stopped on difficulties"),
        (
            "echo 'Optimal - objective value 1' > solution.txt; echo 12345678 > solution.bin",
            "its solution is cut off",
        ),
    ],
)
def test_a_cbc_that_fails_proves_nothing_and_finds_no_fault(four, tmp_path, fake_cbc, script, cause):
    cbc = fake_cbc(script)
    flow.solve(four, incumbent := Incumbent(), Deadline())
    assert incumbent.bound == -math.inf
    assert list(map(str, incumbent.notices)) == [f"CBC failed ({cause}), so nothing is proven by it"]
    verdict = verify(four, PLAN, milp=True)
    assert (verdict.status, verdict.milp, verdict.milp_energy) == ("feasible", None, None)
    assert verdict.notices == (f"CBC failed ({cause}), so Kara's model has not confirmed the plan",)
    assert flow.relax(four, Deadline()) is None
    assert list(tmp_path.iterdir()) == [cbc]


def test_an_optimum_that_is_no_solution_proves_nothing(four, fake_cbc):
    fake_cbc(answering("Optimal - objective value 0"))
    flow.solve(four, incumbent := Incumbent(), Deadline())
    assert incumbent.bound == -math.inf
    assert "its solution misses or repeats a stop" in str(incumbent.notices[0])


@pytest.mark.parametrize("then", ["exec sleep 600", f"sleep 0.1; {answering('Integer infeasible')}"])
def test_a_cbc_that_is_cut_short_proves_nothing_and_leaves_nothing(four, tmp_path, fake_cbc, children, then):
    class UntilCbcRuns(Deadline):
        @property
        def remaining(self):
            if any(tmp_path.glob("*/running")):
                self.cancel()
            return super().remaining

    cbc = fake_cbc(f"touch running; {then}")
    flow.solve(four, incumbent := Incumbent(), UntilCbcRuns())
    assert (incumbent.bound, incumbent.notices) == (-math.inf, [])
    assert list(tmp_path.iterdir()) == [cbc]
    assert None not in [child.returncode for child in children]


def test_cbc_is_probed_only_once(four, children):
    verify(four, PLAN, milp=True)
    children.clear()
    verify(four, PLAN, milp=True)
    assert len(children) == 1


def test_highs_proves_a_large_model_in_a_child(four, monkeypatch, children):
    monkeypatch.setattr(highs, "_MOST_IN_MIP", 0)
    flow.solve(four, incumbent := Incumbent(), Deadline(60), "highs")
    assert incumbent.energy == incumbent.bound == pytest.approx(brute_force(four))
    assert [child.args[0] for child in children] == [sys.executable]


def test_a_highs_that_fails_finds_no_fault(four, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    verdict = verify(four, PLAN, milp=True, solver="highs")
    assert (verdict.status, verdict.milp) == ("feasible", None)
    assert verdict.notices == ("HiGHS failed (Not Set), so Kara's model has not confirmed the plan",)


@pytest.mark.parametrize("caller_first", [True, False])
def test_the_caller_s_own_use_of_highs_and_ours_leave_each_other_working(four, caller_first):
    def theirs():
        model = highspy.Highs()
        model.silent()
        model.setOptionValue("threads", 4)
        model.maximize(model.addBinary())
        return model.getObjectiveValue()

    def ours():
        results = [solve_exact(four, method=method, solver="highs") for method in ("flow", "routes")]
        results.append(solve_heuristic(four, iterations=20))
        assert [(result.status, result.notices) for result in results] == [("optimal", ())] * 3
        return verify(four, PLAN, milp=True, solver="highs").milp

    steps = [theirs, ours] if caller_first else [ours, theirs]
    with ThreadPoolExecutor(1) as caller:  # a thread that has never used HiGHS
        outcomes = {step: caller.submit(step).result() for step in steps}
    assert outcomes == {theirs: 1, ours: ("highs", pytest.approx(81))}
