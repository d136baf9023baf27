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
_RETRY_SHARE, _EFFORT_BEFORE_RETRIES = 0.4, 1000
_RETRY_EFFORT, _RETRY_GROUPS = 300, (90, 260)
_RETRY_HEATS, _RETRY_COLD = (0.12, 0.55), 0.025  # the heats are shares of the hottest

# On a sketch, given this effort, the first retries are hot enough to lay a group out anew.
_EFFORT_FOR_LAYOUTS = 3000
_LAYOUT_SHARES = np.array([0.48, 0.4, 0.12])  # for the cooling, for those retries, and for the usual ones
_LAYOUT_EFFORT, _LAYOUT_GROUPS, _LAYOUT_HEATS = 450, (160, 260), (1.1, 0.45)
_ROUGH = 0.11  # where the cooling ends and so do they, since a polished layout would beat a better rough one


class Round(NamedTuple):
    """Anneal groups of about `size` customers. A retry ends on the best plan met, other rounds on a recent one."""

    hot: float
    cold: float
    size: int
    effort: float
    pace: Pace = Pace.STEADY
    retry: bool = False


def retry_share(effort: float) -> float:
    """The share of a search that goes to retries. Cooling needs its part first."""
    return _RETRY_SHARE * (1 - _EFFORT_BEFORE_RETRIES / max(effort, _EFFORT_BEFORE_RETRIES))


def schedule(
    problem: Problem, effort: float, retrying: float, rng: np.random.Generator, *, from_users_plan: bool
) -> list[Round]:
    """A cooling, and then retries for the share `retrying` of the effort or, with new layouts, for more."""
    if retrying and suits_sketch(problem) and effort >= _EFFORT_FOR_LAYOUTS and not from_users_plan:
        first, second, last = effort * _LAYOUT_SHARES
        return [*_cooling(problem, first, _ROUGH), *_layouts(second, rng), *retries(problem, last, rng)]
    cooling = _cooling(problem, (1 - retrying) * effort, _COLD, from_users_plan=from_users_plan)
    return cooling + retries(problem, retrying * effort, rng) if retrying else cooling


def retries(problem: Problem, effort: float, rng: np.random.Generator) -> list[Round]:
    """Reheating a whole plan spoils as many places as it mends. Small groups can each keep only their gains."""
    heats = _hottest(problem) * rng.uniform(*_RETRY_HEATS, max(1, round(effort / _RETRY_EFFORT)))
    return _retry_rounds(heats, _RETRY_COLD, _RETRY_GROUPS, effort, rng)


def _layouts(effort: float, rng: np.random.Generator) -> list[Round]:
    heats = np.linspace(*_LAYOUT_HEATS, round(effort / _LAYOUT_EFFORT))
    return _retry_rounds(heats, _ROUGH, _LAYOUT_GROUPS, effort, rng)


def _retry_rounds(
    heats: np.ndarray, cold: float, sizes: tuple[int, int], effort: float, rng: np.random.Generator
) -> list[Round]:
    return [Round(hot, cold, int(rng.integers(*sizes)), effort / len(heats), retry=True) for hot in heats]


def _cooling(problem: Problem, effort: float, end: float, *, from_users_plan: bool = False) -> list[Round]:
    """Routes take shape while they are warm, so where there is time they stay warm longer."""
    hottest, pace = _hottest(problem), _pace(effort)
    start = _WARM if from_users_plan else np.clip(hottest * effort / _EFFORT_TO_COOL, _WARM, hottest)
    count = np.clip(round(effort / _COOLING_EFFORT), 2, _MOST_ROUNDS)
    if pace is Pace.HURRIED or from_users_plan:
        temperatures = np.geomspace(start, end, count + 1)
    else:
        temperatures = np.linspace(math.sqrt(start), math.sqrt(end), count + 1) ** 2
    return [Round(hot, cold, _COOLING_GROUP, effort / count, pace) for hot, cold in pairwise(temperatures)]


def _pace(effort: float) -> Pace:
    if effort < _EFFORT_TO_COOL:
        return Pace.HURRIED
    return Pace.STEADY if effort < _EFFORT_FOR_PATIENCE else Pace.PATIENT


def _hottest(problem: Problem) -> float:
    return _HOT if problem.windows is None else _HOT_WITH_WINDOWS
