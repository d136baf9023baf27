"""Measure how soon each solver answers `stop=`, and how soon its last thread has ended."""

import threading
import time
from collections.abc import Callable
from functools import partial

import emvrp
from validation.harness import Table
from validation.scale import ruled_day, windows_day

MOMENTS = (0.1, 0.7, 2, 4)  # seconds into a run
LONG = 40

Solver = Callable[..., emvrp.Result]


def solvers() -> dict[str, Solver]:
    town = windows_day(250)
    small = emvrp.Problem(demands=town.demands[:81], coordinates=town.coordinates[:81], fleet=town.fleet)
    return {
        "heuristic, 250 stops": partial(emvrp.solve_heuristic, town),
        "heuristic, 1,000 stops with rules": partial(emvrp.solve_heuristic, ruled_day(1000)),
        "heuristic, 3,000 stops": partial(emvrp.solve_heuristic, windows_day(3000)),
        "heuristic, 20,000 stops": partial(emvrp.solve_heuristic, windows_day(20_000)),
        "paper preset, 1,000 stops": partial(emvrp.solve_heuristic, windows_day(1000), preset="paper"),
        "route model, 250 stops": partial(emvrp.solve_exact, town, cold=True),
        "bound, 1,000 stops": partial(emvrp.lower_bound, windows_day(1000)),
        "CBC, 80 stops": partial(emvrp.solve_exact, small, method="flow", cold=True),
        "HiGHS, 80 stops": partial(emvrp.solve_exact, small, method="flow", cold=True, solver="highs"),
    }


def delays(solve: Solver, moment: float) -> tuple[float, float]:
    stop, due = threading.Event(), time.monotonic() + moment
    threading.Timer(moment, stop.set).start()
    solve(time_limit=LONG, stop=stop)
    answered = time.monotonic() - due
    for thread in set(threading.enumerate()) - {threading.current_thread()}:
        thread.join()
    return answered, time.monotonic() - due


def main() -> None:
    emvrp.compile_kernels()
    for name, solve in solvers().items():
        answered, ended = map(max, zip(*(delays(solve, moment) for moment in MOMENTS), strict=True))
        Table("stopping", "solver").put({"solver": name, "answer_seconds": answered, "end_seconds": ended})


if __name__ == "__main__":
    main()
