"""Where trials run: in local processes."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Generator, Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager
from typing import Any

from emvrp.bench.trials import Record, Trial, run_trial

# Each trial as it ends, with its record or its error, and None whenever nothing has ended for a moment.
Outcomes = Generator[tuple[Trial, Record | BaseException] | None, None, None]

_POLL_SECONDS = 0.02
_MOST_WINDOWS_JOBS = 61  # a pool there refuses more, as a process can wait on only 63 handles


def run_locally(trials: Sequence[Trial], jobs: int) -> Outcomes:
    if sys.platform == "win32":
        jobs = min(jobs, _MOST_WINDOWS_JOBS)
    pool = futures.ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _die_with_parent)
    others = set(multiprocessing.active_children())  # which the library's caller started
    own = set()
    try:
        with _deaf_to_ctrl_c():
            pending = {pool.submit(run_trial, trial): trial for trial in trials}
            own = set(multiprocessing.active_children()) - others
        yield from collect(pending)
    finally:
        for child in own:
            child.kill()
        pool.shutdown(cancel_futures=True)


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Children inherit this, so that Ctrl-C reaches the parent alone. Only the main thread can see to it."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _die_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def collect(pending: dict[Any, Trial]) -> Outcomes:
    while pending:
        for future in [future for future in pending if future.done()]:
            try:
                outcome = future.result()
            except Exception as error:
                outcome = error
            yield pending.pop(future), outcome
        yield None
        time.sleep(_POLL_SECONDS)
