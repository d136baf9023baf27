"""A solve can be watched and stopped, leaves nothing behind, and runs beside others."""

import signal
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise

import numpy as np
import pytest

import emvrp
from tests.problems import scattered

NEVER = 3600  # seconds; a solver that ignored its event would hang its test

SOLVERS = {
    "heuristic": partial(emvrp.solve_heuristic, scattered(150, count=16)),
    "in parts": partial(emvrp.solve_heuristic, scattered(1500), bound=False),
    "paper": partial(emvrp.solve_heuristic, scattered(150), preset="paper", iterations=10**6),
    "cbc": partial(emvrp.solve_exact, scattered(60, count=7), method="flow"),
    "highs": partial(emvrp.solve_exact, scattered(60, count=7), method="flow", solver="highs"),
    "routes": partial(emvrp.solve_exact, scattered(150, capacity=150, count=4), method="routes"),
    "bound": partial(emvrp.lower_bound, scattered(150, capacity=150, count=4)),
}


def new_threads(before):
    for thread in set(threading.enumerate()) - before:
        thread.join(20)
    return set(threading.enumerate()) - before


@pytest.mark.parametrize("name", SOLVERS)
def test_an_event_ends_each_solver_with_its_best_plan_and_no_thread(name):
    stop, before = threading.Event(), set(threading.enumerate())
    last_stage = "searching" if name in ("heuristic", "in parts", "paper") else "proving"

    def watch(progress):
        if progress.energy and progress.stage == last_stage:
            stop.set()

    result = SOLVERS[name](time_limit=NEVER if last_stage == "searching" else 10, progress=watch, stop=stop)
    assert (result.interrupted, result.status) == (True, "feasible")
    assert not new_threads(before)


@pytest.mark.parametrize("name", SOLVERS)
def test_an_event_that_is_already_set_starts_nothing(name):
    (stop := threading.Event()).set()
    result = SOLVERS[name](time_limit=NEVER, stop=stop)
    assert (result.interrupted, result.status, result.stages) == (True, "unknown", ())


def test_each_plan_that_is_shown_is_valid_and_better_and_the_last_is_the_result():
    problem, plans, threads = scattered(400, mode="delivery"), [], set()

    def watch(plan):
        plans.append(plan)
        threads.add(threading.current_thread())

    result = emvrp.solve_heuristic(problem, iterations=150, bound=False, on_plan=watch)
    verdicts = [emvrp.verify(problem, plan) for plan in plans]
    assert len(plans) > 1
    assert all(verdict.valid for verdict in verdicts)
    assert all(later.energy < earlier.energy for earlier, later in pairwise(verdicts))
    assert verdicts[-1].energy == pytest.approx(result.energy)
    assert threads == {threading.current_thread()}


def test_an_error_in_the_caller_s_function_ends_the_solve_and_reaches_the_caller():
    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError):
        SOLVERS["heuristic"](time_limit=NEVER, on_plan=lambda _: 1 / 0)
    assert not new_threads(before)


def test_solves_in_several_threads_give_what_each_gives_alone():
    search = partial(emvrp.solve_heuristic, iterations=15, bound=False, workers=2)
    small = scattered(9, capacity=12)
    solves = [
        partial(search, scattered(80)),
        partial(search, scattered(300), seed=1),
        partial(search, scattered(50, pickups=[0] + [1] * 50, mode="delivery"), ant="restricted"),
        partial(emvrp.solve_exact, small, method="routes"),
        partial(emvrp.solve_exact, small, method="flow", solver="highs"),
        partial(emvrp.solve_exact, small, method="flow", solver="cbc"),
    ]
    with ThreadPoolExecutor(len(solves)) as threads:
        together = list(threads.map(lambda solve: solve().energy, solves))
    assert together == pytest.approx([solve().energy for solve in solves])


def test_a_solve_changes_no_global_state():
    def state():
        handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
        return handlers, list(warnings.filters), np.geterr(), np.random.get_state()[1].tolist()

    emvrp.solve_heuristic(scattered(8))  # its imports may add filters of their own
    before = state()
    emvrp.solve_heuristic(scattered(20), time_limit=0.5, compare=True)
    assert state() == before
