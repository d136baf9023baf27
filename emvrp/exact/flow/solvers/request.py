"""What a solver is asked, and what it answers."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

MODEL_FILE = "model.mps"


class SolverRequest(NamedTuple):
    """The `MODEL_FILE` in `folder`, whose variables are `columns`, with values to `start` from."""

    folder: Path
    columns: list[str]
    start: Mapping[str, float]
    relaxed: bool


class SolverOutcome(NamedTuple):
    """The best solution by variable name, and a bound on the objective: inf if there is proven to be no solution."""

    values: dict[str, float] | None = None
    bound: float = -math.inf
