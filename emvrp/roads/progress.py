"""How far the work on the roads has come, for whoever waits on `read`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# It is told the stage, the fraction that is done, and the same in words.
Watcher = Callable[[str, float, str], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def announce(stage: str, fraction: float, detail: str) -> None:
    if watcher := _watcher.get():
        watcher(stage, fraction, detail)


def report(done: int, total: int, what: str) -> None:
    announce("asking OSRM", done / total, f"{done:,} of {total:,} {what}")
