"""The rounds in which one plan is annealed in parts."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emvrp.heuristic import params
from emvrp.model import Problem


class Round(NamedTuple):
    """Anneal groups of about `size` customers. A retry ends on the best plan met, other rounds on a recent one."""

    hot: float
    cold: float
    size: int
    effort: float
    retry: bool = False


def schedule(problem: Problem, effort: float, rng: np.random.Generator, *, keep_shape: bool) -> list[Round]:
    """A cooling and, with effort to spare, retries. With `keep_shape`, the plan is only warmed."""
    hottest = params.HOTTEST if problem.windows is None else params.HOTTEST_WITH_WINDOWS
    spare = params.RETRY_SHARE * max(effort - params.EFFORT_BEFORE_RETRIES, 0)
    return [*_cooling(hottest, effort - spare, keep_shape), *_retries(hottest, spare, rng)]


def _cooling(hottest: float, effort: float, keep_shape: bool) -> list[Round]:
    """Routes take shape while they are warm, so where there is time they stay warm longer."""
    count = np.clip(round(effort / params.ROUND_EFFORT), 2, params.MOST_ROUNDS)
    if keep_shape or effort < params.EFFORT_TO_COOL:
        start = params.WARM if keep_shape else max(hottest * effort / params.EFFORT_TO_COOL, params.WARM)
        temperatures = np.geomspace(start, params.COLD, count + 1)
    else:
        temperatures = np.linspace(math.sqrt(hottest), math.sqrt(params.COLD), count + 1) ** 2
    return [Round(hot, cold, params.GROUP_SIZE, effort / count) for hot, cold in pairwise(temperatures)]


def _retries(hottest: float, effort: float, rng: np.random.Generator) -> list[Round]:
    """Reheating a whole plan spoils as many places as it mends. Small groups can each keep only their gains."""
    count = max(1, round(effort / params.RETRY_EFFORT)) if effort else 0
    heats, sizes = (
        rng.uniform(*params.RETRY_TEMPERATURES, count),
        rng.integers(*params.RETRY_GROUP_SIZES, count),
    )
    return [
        Round(hottest * heat, params.RETRY_COLD, int(size), effort / count, retry=True)
        for heat, size in zip(heats, sizes, strict=True)
    ]
