"""Compiling kernels before a run's clock starts. Numba compiles one at a time, so each set gets a process."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import cache, partial

from emvrp.cache import cache_folder, is_marked, mark
from emvrp.control import Progress, cores
from emvrp.exact import routes
from emvrp.heuristic import kernels
from emvrp.heuristic.settings import Settings
from emvrp.model import Problem
from emvrp.solve.observer import POLL_SECONDS, Observer, OnProgress

_ROUTE_MODEL = "route-model"
# Each set's subpackage, and what compiles it.
SETS: dict[str, tuple[str, Callable[[], None]]] = {
    **{name: ("heuristic", partial(kernels.warm_up, name)) for name in kernels.SETS},
    _ROUTE_MODEL: ("exact", routes.compile_kernels),
}
_compiling = threading.Lock()


def compile_kernels(*, progress: OnProgress | None = None) -> None:
    """Compile every kernel now, so that no solve on this machine has to wait for it."""
    _prepare(SETS, Observer(progress))


def compile_for(problem: Problem, settings: Settings, observer: Observer, *, route_model: bool) -> None:
    """Compile or load the kernels that a run needs, unless it is stopped first."""
    _prepare([*kernels.sets_for(problem, settings), *[_ROUTE_MODEL] * route_model], observer)


@cache
def load(name: str) -> None:
    """Load a set into this process. It compiles whatever the cache lacks, or holds only damaged."""
    subpackage, warm_up = SETS[name]
    warm_up()
    mark(subpackage, name)


def _prepare(names: Collection[str], observer: Observer) -> None:
    if _missing(names):
        observer.report(Progress("compiling"))
        while not _compiling.acquire(timeout=POLL_SECONDS):  # another thread may be making the same sets
            if observer.stopped:
                return
        try:
            _compile_side_by_side([name for name in _missing(names) if cache_folder(SETS[name][0])], observer)
        finally:
            _compiling.release()
    for name in names:
        if not observer.stopped:
            load(name)


def _missing(names: Collection[str]) -> list[str]:
    return [name for name in names if not is_marked(SETS[name][0], name)]


def _compile_side_by_side(waiting: list[str], observer: Observer) -> None:
    """A process that fails, or cannot start, only leaves its set for `load` to compile."""
    running: list[subprocess.Popen[bytes]] = []
    try:
        while (waiting or running) and not observer.stopped:
            while waiting and len(running) < cores():
                with suppress(OSError):
                    running.append(_start(waiting.pop(0)))
            time.sleep(POLL_SECONDS)
            running = [process for process in running if process.poll() is None]
    finally:
        for process in running:
            process.kill()
            process.wait()


def _start(name: str) -> "subprocess.Popen[bytes]":
    """The process finds the same modules as this one, and no others."""
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import load; load({name!r})"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
