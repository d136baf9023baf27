"""How a caller watches a solve, and stops it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

from emvrp.control import Progress
from emvrp.errors import InputError
from emvrp.messages import Option
from emvrp.model import Plan

OnProgress = Callable[[Progress], object]
OnPlan = Callable[[Plan], object]

POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Observer:
    """Both functions are called in the caller's own thread."""

    progress: OnProgress | None = None
    on_plan: OnPlan | None = None
    stop: threading.Event | None = None

    def __post_init__(self) -> None:
        for name in ("progress", "on_plan"):
            if not ((function := getattr(self, name)) is None or callable(function)):
                raise InputError("wrong-type", "{} must be a function, not {!r}", Option(name), function)
        if not (self.stop is None or hasattr(self.stop, "is_set")):
            raise InputError("wrong-type", "{stop} must be a threading.Event, not {!r}", self.stop)

    @property
    def stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    def report(self, progress: Progress) -> None:
        if self.progress:
            self.progress(progress)
