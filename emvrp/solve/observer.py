"""How a caller watches a solve, and stops it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

from emvrp.control import Progress
from emvrp.errors import InputError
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
                raise InputError(f"{name} must be a function, not {function!r}")
        if not (self.stop is None or hasattr(self.stop, "is_set")):
            raise InputError(f"stop must be a threading.Event, not {self.stop!r}")

    @property
    def stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    def report(self, progress: Progress) -> None:
        if self.progress:
            self.progress(progress)
