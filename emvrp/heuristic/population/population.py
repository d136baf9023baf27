"""The population's rounds, and what it keeps between them."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.population.pool import RoutePool
from emvrp.heuristic.population.recombine import recombine
from emvrp.heuristic.population.worker import PopulationWorker
from emvrp.heuristic.search import PricedPlan, Search, tours_of
from emvrp.heuristic.settings import ANNEALING
from emvrp.heuristic.state.instance import build_instance, to_instance, to_problem
from emvrp.heuristic.state.snapshot import Solution
from emvrp.model import Tours


class Task(NamedTuple):
    """What one worker anneals in a round. With `recombine`, a better plan from the pool may take its place."""

    tours: Tours
    temperature: float
    recombine: bool = False


class Population:
    def __init__(self, search: Search) -> None:
        self.search, self.rng = search, search.rng
        self.instance = build_instance(search.problem)
        streams = self.rng.spawn(search.settings.workers)
        self.workers = [PopulationWorker(self.instance, rng, self._offer) for rng in streams]
        self.pool = RoutePool()
        self.elite: list[Solution] = []  # the best plans so far, in order

    def anneal(self, plans: list[PricedPlan], budget: Budget, exploration: float) -> None:
        """For the share `exploration` of the budget, anneal the starting plans from hot. Then reheat the elite."""
        starts = [to_instance(self.instance, tours_of(plan)) for plan in plans]
        self.workers[0].complete(starts[0], strict=True)
        self._admit(self.workers[0].polish())
        with ThreadPoolExecutor(len(self.workers)) as threads:
            for share, tasks in self._rounds(iter(starts), budget, exploration):
                solutions = list(threads.map(partial(self._work, share), self.workers, tasks))
                for worker, solution in zip(self.workers, solutions, strict=True):
                    self.pool.absorb(worker.pool)
                    self._admit(solution)

    def remember(self, plan: PricedPlan) -> None:
        """Pool the routes of a plan that another search has met."""
        tours, met = to_instance(self.instance, tours_of(plan)), RoutePool()
        renumbered = (route._replace(tour=tour) for route, tour in zip(plan, tours, strict=True))
        met.add_plan(renumbered, sum(route.energy for route in plan))
        self.pool.absorb(met)

    def _rounds(
        self, starts: Iterator[Tours], budget: Budget, exploration: float
    ) -> Iterator[tuple[Budget, list[Task]]]:
        """A longer run buys both more rounds and slower cooling. Greedy insertion follows the starting plans."""
        total, customers, hot = budget.steps, self.instance.customers, cycle(params.EXPLORING_TEMPERATURES)
        length = max(params.SHORTEST_ROUND, params.ROUND_LENGTH * math.sqrt(total * customers))
        slowness = params.SLOWER_WITH_RULES if self.instance.timed or self.instance.rules else 1
        exploring_length = max(
            2 * length, min(params.EXPLORING_ROUND * slowness * customers**3, exploration * total)
        )
        next_recombination = exploration
        while (left := budget.steps) and not budget.deadline.expired:
            spent = 1 - left / total
            steps = exploring_length if spent < exploration else length
            last = left < 1.5 * steps
            if spent < exploration:
                tasks = [Task(next(starts, ()), next(hot)) for _ in self.workers]
            else:
                tasks = [self._reheat(spent) for _ in self.workers]
                if last:
                    tasks[0] = Task(self.elite[0].tours, params.LAST_TEMPERATURE)
                if last or spent >= next_recombination:
                    tasks[0] = tasks[0]._replace(recombine=True)
                    next_recombination = spent + params.RECOMBINATION_INTERVAL
            yield budget.share(1 if last else steps / left), tasks

    def _reheat(self, spent: float) -> Task:
        """Of any of the elite at first, and of its best at the end."""
        parent = self.elite[int(self.rng.random() * len(self.elite) * (1 - spent))]
        return Task(parent.tours, float(self.rng.choice(params.REHEATING_TEMPERATURES)))

    def _work(self, budget: Budget, worker: PopulationWorker, task: Task) -> Solution:
        if task.recombine:
            # HiGHS stops at a node limit, so a run that counts iterations needs no clock here.
            deadline = budget.deadline.share(1 if budget.iterations else params.RECOMBINATION_TIME_SHARE)
            worker.take(self.elite[0].tours)
            best = [] if self.elite[0].breach else worker.priced()
            if tours := recombine(self.instance, best, self.pool.routes, worker.rng, deadline):
                task = Task(tours, params.LAST_TEMPERATURE)
        return worker.reheat(task.tours, task.temperature, budget)

    def _admit(self, solution: Solution) -> None:
        if not solution.breach:
            self._offer(solution.tours, solution.energy)
        if not any(np.allclose(solution[:2], known[:2], rtol=1e-9, atol=0) for known in self.elite):
            self.elite = sorted([*self.elite, solution])[: params.ELITE_SIZE]

    def _offer(self, tours: Tours, energy: float) -> None:
        self.search.offer(ANNEALING, to_problem(self.instance, tours), energy)
