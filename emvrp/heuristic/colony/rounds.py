"""The schedule of rounds, and what the colony keeps between them."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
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


def can_explore(problem: Problem, budget: Budget) -> bool:
    """Whether there is time for each worker to build a plan afresh."""
    return _fresh_shakes(problem) <= _EXPLORATION * budget.shakes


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
    budget: Budget
    recombine: bool  # first, and if that gives a better plan, finish it instead


class Colony:
    def __init__(self, problem: Problem, settings: Settings, report: Report) -> None:
        self.instance = instance = build_instance(problem)
        self.settings, self.report = settings, report
        self.rng, points = np.random.default_rng(settings.seed), planar_points(problem)[instance.numbers]
        streams = self.rng.spawn(settings.workers)
        self.foragers = [Forager(instance, rng, settings.without, points, self._report) for rng in streams]
        self.deck, self.fresh_shakes = deck(settings.without), _fresh_shakes(problem)
        self.pool = RoutePool()
        self.elite: list[Solution] = []  # the best plans so far, in order

    def run(self, start: Tours, budget: Budget, *, explore: bool) -> Tours:
        """The best plan. Without `explore`, no plan is built afresh."""
        # A first plan at once, however short the time.
        self.foragers[0].complete(to_instance(self.instance, start), strict=True)
        self._admit(self.foragers[0].polish())
        with ThreadPoolExecutor(len(self.foragers)) as threads:
            for tasks in self._rounds(budget, _EXPLORATION if explore else 0):
                outcomes = list(threads.map(self._work, self.foragers, tasks))
                for forager, task, (tactic, solution) in zip(self.foragers, tasks, outcomes, strict=True):
                    self.pool.absorb(forager.pool)
                    # A quenched plan is its parent with a few repairs, and keeping both would cost variety.
                    if tactic == QUENCH and solution is not task.parent and task.parent in self.elite:
                        self.elite.remove(task.parent)
                    self._admit(solution)
        return to_problem(self.instance, self.elite[0].tours)

    def remember(self, routes: list[Priced]) -> None:
        """Keep the routes of a plan that another search has met, to recombine them."""
        tours, met = to_instance(self.instance, tuple(route.tour for route in routes)), RoutePool()
        renumbered = (route._replace(tour=tour) for route, tour in zip(routes, tours, strict=True))
        met.add_plan(renumbered, sum(route.energy for route in routes))
        self.pool.absorb(met)

    def _rounds(self, budget: Budget, exploration: float) -> Iterator[list[Task]]:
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
            tactics = [
                next(afresh) if exploring else self.deck[self.rng.integers(len(self.deck))]
                for _ in range(workers)
            ]
            if last and not exploring:
                tactics = [FINISH] + [QUENCH] * (workers - 1)
            if due := not exploring and (last or spent > recombined + _RECOMBINATION_INTERVAL):
                recombined = spent
            share = budget.share(1 if last else shakes / left)
            yield [
                Task(tactic, self._parent(spent), share, due and k == 0) for k, tactic in enumerate(tactics)
            ]

    def _parent(self, spent: float) -> Solution:
        """From all of the elite at first, and from its head at the end."""
        return self.elite[int(self.rng.random() * len(self.elite) * (1 - spent))]

    def _work(self, forager: Forager, task: Task) -> tuple[Tactic, Solution]:
        """The tactic that was followed in the end, and its plan."""
        tactic, parent, budget, _ = task
        if task.recombine and "recombination" not in self.settings.without:
            # HiGHS stops at a node limit, so a run that counts iterations needs no clock here.
            deadline = budget.deadline.share(1 if budget.iterations else _RECOMBINING)
            forager.take(self.elite[0].tours)
            plan = [] if self.elite[0].breach else forager.priced()
            if tours := recombine(self.instance, plan, self.pool.routes, forager.rng, deadline):
                return FINISH, forager.forage(tours, FINISH, budget)
        if tactic == QUENCH:
            return tactic, forager.quench(parent, budget)
        return tactic, forager.forage(parent.tours, tactic, budget)

    def _report(self, tours: Tours, energy: float) -> None:
        self.report(to_problem(self.instance, tours), energy)

    def _admit(self, solution: Solution) -> None:
        if not solution.breach:
            self._report(solution.tours, solution.energy)
        if not any(np.allclose(solution[:2], known[:2], rtol=1e-9, atol=0) for known in self.elite):
            self.elite = sorted([*self.elite, solution])[:_ELITE_SIZE]
