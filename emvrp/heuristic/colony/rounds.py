"""The schedule of rounds, and what the colony keeps between them."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from emvrp.heuristic.budget import Budget
from emvrp.heuristic.colony.forager import Forager
from emvrp.heuristic.colony.pool import RoutePool
from emvrp.heuristic.colony.recombine import recombine
from emvrp.heuristic.colony.tactics import AFRESH, FINISH, QUENCH, Tactic, deck
from emvrp.heuristic.settings import Settings
from emvrp.heuristic.state.instance import build_instance, to_instance, to_problem
from emvrp.heuristic.state.snapshot import Solution
from emvrp.heuristic.worker import Priced, Report
from emvrp.model import Problem, Tours
from emvrp.model.layout import planar_points
from emvrp.model.rules import rules_of

_ELITE_SIZE = 6
_EXPLORATION = 0.25  # the share of the budget in which every plan is built afresh
_RECOMBINATION_INTERVAL = 0.1
_FRESH = 0.01  # the shakes that a fresh plan deserves, in units of customers³
_INTRICATE = 6  # and so many times more with windows or rules, under which plans cool slowly
_ROUND = 3.5  # a round's shakes, in units of √(customers × the budget's shakes)
_SHORTEST_ROUND = 4000
_LAST_ROUND = 1.5  # it may be this many times as long as the others
_RECOMBINING = 0.8  # the most of a round that recombination may take


def can_explore(problem: Problem, shakes: float) -> bool:
    """Whether a worker with so many shakes has time to build a plan afresh."""
    return _fresh_shakes(problem) <= _EXPLORATION * shakes


def _fresh_shakes(problem: Problem) -> float:
    return (
        _FRESH
        * problem.customers**3
        * (_INTRICATE if problem.windows is not None or rules_of(problem) else 1)
    )


class Task(NamedTuple):
    """What one forager is to do in a round."""

    tactic: Tactic
    parent: Solution
    scouting: bool = False  # a new plan that comes of it is a lead
    recombine: bool = False  # first, and if that gives a better plan, finish it instead


class Colony:
    def __init__(self, problem: Problem, settings: Settings, report: Report) -> None:
        self.instance = instance = build_instance(problem)
        self.settings, self.report = settings, report
        self.rng, points = np.random.default_rng(settings.seed), planar_points(problem)[instance.numbers]
        streams = self.rng.spawn(settings.workers)
        self.foragers = [Forager(instance, rng, settings.without, points, self._report) for rng in streams]
        self.fresh_shakes = _fresh_shakes(problem)
        self.pool = RoutePool()
        self.elite: list[Solution] = []  # the best plans so far, in order
        # Late fresh plans. Each is quenched until that gains no more, for only then can it be judged.
        self.leads: list[Solution] = []

    def run(self, start: Tours, budget: Budget, *, explore: bool) -> Tours:
        """The best plan. With `explore`, the first rounds build every plan afresh."""
        # A first plan at once, however short the time.
        self.foragers[0].complete(to_instance(self.instance, start), strict=True)
        self._admit(self.foragers[0].polish())
        with ThreadPoolExecutor(len(self.foragers)) as threads:
            for share, tasks in self._rounds(budget, _EXPLORATION if explore else 0):
                outcomes = list(threads.map(partial(self._work, share), self.foragers, tasks))
                for forager, (task, solution) in zip(self.foragers, outcomes, strict=True):
                    self.pool.absorb(forager.pool)
                    self._learn(task, solution)
        return to_problem(self.instance, self.elite[0].tours)

    def remember(self, routes: list[Priced]) -> None:
        """Keep the routes of a plan that another search has met, to recombine them."""
        tours, met = to_instance(self.instance, tuple(route.tour for route in routes)), RoutePool()
        renumbered = (route._replace(tour=tour) for route, tour in zip(routes, tours, strict=True))
        met.add_plan(renumbered, sum(route.energy for route in routes))
        self.pool.absorb(met)

    def _rounds(self, budget: Budget, exploration: float) -> Iterator[tuple[Budget, list[Task]]]:
        """The schedule. A longer run buys both more rounds and slower cooling."""
        total, workers, afresh = budget.shakes, len(self.foragers), cycle(AFRESH)
        length = max(_SHORTEST_ROUND, _ROUND * math.sqrt(total * self.instance.customers))
        fresh_length = max(2 * length, min(self.fresh_shakes, exploration * total))
        recombined = exploration - _RECOMBINATION_INTERVAL
        while (left := budget.shakes) and not budget.deadline.expired:
            spent = 1 - left / total
            exploring = spent < exploration
            shakes = fresh_length if exploring else length
            last = left < _LAST_ROUND * shakes
            if exploring:
                tasks = [Task(next(afresh), self._parent(spent)) for _ in range(workers)]
            elif last:
                tasks = [Task(tactic, self._parent(spent)) for tactic in [FINISH, *[QUENCH] * (workers - 1)]]
            else:
                tasks = [self._draw(spent, scouts=length >= self.fresh_shakes) for _ in range(workers)]
            if not exploring and (last or spent > recombined + _RECOMBINATION_INTERVAL):
                recombined, tasks[0] = spent, tasks[0]._replace(recombine=True)
            yield budget.share(1 if last else shakes / left), tasks

    def _draw(self, spent: float, *, scouts: bool) -> Task:
        if self.leads:
            return Task(QUENCH, self.leads.pop(), scouting=True)
        tactics = deck(self.settings.without, scouts=scouts)
        tactic = tactics[self.rng.integers(len(tactics))]
        return Task(tactic, self._parent(spent), scouting=tactic.afresh)

    def _parent(self, spent: float) -> Solution:
        """From all of the elite at first, and from its head at the end."""
        return self.elite[int(self.rng.random() * len(self.elite) * (1 - spent))]

    def _work(self, budget: Budget, forager: Forager, task: Task) -> tuple[Task, Solution]:
        """The task that was done in the end, and its plan."""
        if task.recombine and "recombination" not in self.settings.without:
            # HiGHS stops at a node limit, so a run that counts iterations needs no clock here.
            deadline = budget.deadline.share(1 if budget.iterations else _RECOMBINING)
            forager.take(self.elite[0].tours)
            plan = [] if self.elite[0].breach else forager.priced()
            if tours := recombine(self.instance, plan, self.pool.routes, forager.rng, deadline):
                return Task(FINISH, self.elite[0]), forager.forage(tours, FINISH, budget)
        if task.tactic == QUENCH:
            return task, forager.quench(task.parent, budget)
        return task, forager.forage(task.parent.tours, task.tactic, budget)

    def _learn(self, task: Task, solution: Solution) -> None:
        if solution is task.parent:
            return
        # A quenched plan is its parent with a few repairs, and keeping both would cost variety.
        if task.tactic == QUENCH and task.parent in self.elite:
            self.elite.remove(task.parent)
        if task.scouting:
            self.leads.append(solution)
        self._admit(solution)

    def _report(self, tours: Tours, energy: float) -> None:
        self.report(to_problem(self.instance, tours), energy)

    def _admit(self, solution: Solution) -> None:
        if not solution.breach:
            self._report(solution.tours, solution.energy)
        if not any(np.allclose(solution[:2], known[:2], rtol=1e-9, atol=0) for known in self.elite):
            self.elite = sorted([*self.elite, solution])[:_ELITE_SIZE]
