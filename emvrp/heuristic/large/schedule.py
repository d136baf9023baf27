"""The rounds in which a large plan is annealed. An effort is a number of shakes for each customer."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emvrp.heuristic.state.instance import suits_sketch
from emvrp.heuristic.vns.ruin import Pace
from emvrp.model import Problem

# A plan is heated only as far as there is time to cool it, and a user's plan so little that it keeps its shape.
_COLD, _WARM, _HOT = 0.04, 1.0, 1.3
_HOT_WITH_WINDOWS = 7.0  # windows make a plan's arcs longer than the typical ones
_EFFORT_TO_COOL = 600  # from the hottest; with less, the search is hurried
_EFFORT_FOR_PATIENCE = 6000
_COOLING_EFFORT, _COOLING_GROUP = 80, 750  # of each round
_MOST_ROUNDS = 60  # each costs a group its tables, so beyond these the rounds grow longer
_RETRY_EFFORT = 300  # of a short one
_EFFORT_FOR_LONG_RETRIES = 5000  # by which, on a sketch, short ones have found nearly all that they can
_RETRY_SHARE, _EFFORT_BEFORE_RETRIES = 0.4, 1000


class Round(NamedTuple):
    """Anneal groups of about `size` customers. A retry ends on the best plan met, other rounds on a recent one."""

    hot: float
    cold: float
    size: int
    pace: Pace = Pace.STEADY
    retry: bool = False
    length: int = 1  # beside that of the other rounds


class _Retry(NamedTuple):
    heats: tuple[float, float]  # shares of the hottest
    cold: float
    sizes: tuple[int, int]
    pace: Pace
    length: int

    def rounds(self, count: int, hottest: float, rng: np.random.Generator) -> list[Round]:
        drawn = zip(hottest * rng.uniform(*self.heats, count), rng.integers(*self.sizes, count), strict=True)
        return [Round(hot, self.cold, size, self.pace, retry=True, length=self.length) for hot, size in drawn]


_SHORT = _Retry((0.12, 0.55), 0.025, (90, 260), Pace.STEADY, 1)
_LONG = _Retry((0.3, 0.65), 0.08, (130, 260), Pace.PATIENT, 3)


def cooling(problem: Problem, effort: float, *, from_users_plan: bool) -> list[Round]:
    """Routes take shape while they are warm, so where there is time they stay warm longer."""
    hottest, pace = _hottest(problem), _pace(effort)
    hot = _WARM if from_users_plan else np.clip(hottest * effort / _EFFORT_TO_COOL, _WARM, hottest)
    steps = 1 + np.clip(round(effort / _COOLING_EFFORT), 2, _MOST_ROUNDS)
    if pace is Pace.HURRIED or from_users_plan:
        temperatures = np.geomspace(hot, _COLD, steps)
    else:
        temperatures = np.linspace(math.sqrt(hot), math.sqrt(_COLD), steps) ** 2
    return [Round(hot, cold, _COOLING_GROUP, pace) for hot, cold in pairwise(temperatures)]


def retry_share(effort: float) -> float:
    """The share of a search that goes to retries. Cooling needs its part first."""
    return _RETRY_SHARE * (1 - _EFFORT_BEFORE_RETRIES / max(effort, _EFFORT_BEFORE_RETRIES))


def retries(problem: Problem, effort: float, rng: np.random.Generator) -> list[Round]:
    """Reheating a whole plan spoils as many places as it mends. Small groups can each keep only their gains."""
    spare = max(effort - _EFFORT_FOR_LONG_RETRIES, 0) if suits_sketch(problem) else 0
    long, hottest = int(spare / _RETRY_EFFORT / _LONG.length), _hottest(problem)
    short = max(1, round(effort / _RETRY_EFFORT)) - long * _LONG.length
    # Long ones go first: later, they would have to beat groups that short ones have perfected.
    return _LONG.rounds(long, hottest, rng) + _SHORT.rounds(short, hottest, rng)


def _pace(effort: float) -> Pace:
    if effort < _EFFORT_TO_COOL:
        return Pace.HURRIED
    return Pace.STEADY if effort < _EFFORT_FOR_PATIENCE else Pace.PATIENT


def _hottest(problem: Problem) -> float:
    return _HOT if problem.windows is None else _HOT_WITH_WINDOWS
