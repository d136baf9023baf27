"""HiGHS, set up to share a process with other threads and to stop when told.

HiGHS gives each thread a scheduler at its first run, and a later run there with another thread count fails. So
emvrp never runs it on the caller's thread: `run_mip` starts a thread, and a plain `run()` belongs on a solve's own.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import highspy

from emvrp.control import PROOF_GAP, Deadline


def new_highs(**options: bool | int | float | str) -> highspy.Highs:
    highs = highspy.Highs()
    defaults = {"output_flag": False, "threads": 1, "mip_rel_gap": PROOF_GAP / 10, "mip_abs_gap": 0.0}
    for name, value in (defaults | options).items():
        highs.setOptionValue(name, value)
    return highs


def run_mip(highs: highspy.Highs, deadline: Deadline) -> highspy.HighsModelStatus:
    """Solve on a new thread, until the deadline or Ctrl-C."""
    stop = deadline.share(1)

    def poll(event: Any) -> None:
        event.interrupt(stop.expired)

    highs.cbMipInterrupt.subscribe(poll)
    highs.setOptionValue("time_limit", deadline.remaining)
    with ThreadPoolExecutor(1) as thread:
        try:
            thread.submit(highs.run).result()
        finally:
            stop.cancel()
    return highs.getModelStatus()


def has_solution(highs: highspy.Highs) -> bool:
    return highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
