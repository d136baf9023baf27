"""One plan is cut into groups of routes again and again, and threads anneal the groups side by side."""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from emvrp.control import Deadline
from emvrp.heuristic import params
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.decomposition.groups import Group, long_routes, regroup
from emvrp.heuristic.decomposition.schedule import Round, schedule
from emvrp.heuristic.decomposition.sections import reorder, sections
from emvrp.heuristic.search import PricedPlan, Search, tours_of
from emvrp.heuristic.settings import ANNEALING
from emvrp.heuristic.state.instance import build_instance, to_instance
from emvrp.heuristic.worker import PricedRoute, Worker

Part = TypeVar("Part")
Annealed = TypeVar("Annealed")


class GroupOutcome(NamedTuple):
    """What came of annealing a group. The routes that were tried are kept unless they are worse."""

    kept: PricedPlan
    tried: PricedPlan
    penalties: np.ndarray | None


class Decomposition:
    """`remember` is shown the routes that each round tried, once they are cool enough to be worth pooling."""

    def __init__(
        self, search: Search, plan: PricedPlan, remember: Callable[[PricedPlan], None] | None = None
    ) -> None:
        self.search, self.problem, self.workers = search, search.problem, search.settings.workers
        self.plan, self.remember = plan, remember
        self.penalties: np.ndarray | None = None  # as the last round left them

    def anneal(self, budget: Budget, *, keep_shape: bool) -> PricedPlan:
        search = self.search
        with ThreadPoolExecutor(self.workers) as self.threads:
            search.offer_if_feasible(ANNEALING, self.plan)
            for _ in range(params.MENDING_ROUNDS):
                if not (search.is_feasible(self.plan) or budget.deadline.expired):
                    self._mend(budget.deadline)
            effort = budget.steps * self.workers / self.problem.customers
            rounds = schedule(self.problem, effort, search.rng, keep_shape=keep_shape)
            for done, this in enumerate(rounds):
                if not budget.deadline.expired:
                    self._round(this, budget.share(this.effort / sum(each.effort for each in rounds[done:])))
        return self.plan

    def _mend(self, deadline: Deadline) -> None:
        """Insert the customers that the plan lacks, and repair its faults."""

        def mend(group: Group, rng: np.random.Generator) -> PricedPlan:
            if deadline.expired or not any(group.counts) or group.is_feasible:
                return group.routes
            worker = self._worker(group, rng)
            worker.repair(Budget(deadline, params.REPAIR_EFFORT), len(group.customers))
            worker.polish()
            return self.search.plan_of(worker)

        groups = self._groups(params.DISTRICT_SIZE)
        mended = self.threads.map(mend, groups, self.search.rng.spawn(len(groups)))
        self.plan = [*long_routes(self.problem, self.plan), *chain.from_iterable(mended)]
        self.search.offer_if_feasible(ANNEALING, self.plan)

    def _round(self, this: Round, budget: Budget) -> None:
        groups, apart = self._groups(this.size), long_routes(self.problem, self.plan)
        if apart:
            share = budget.share(sum(len(route.tour.nodes) for route in apart) / self.problem.customers)
            apart = [
                self._anneal_long_route(this, route, share.share(1 / (len(apart) - done)))
                for done, route in enumerate(apart)
            ]
        sizes = [len(group.customers) for group in groups]
        outcomes = self._in_lanes(partial(self._anneal_group, this), groups, sizes, budget)
        self.plan = [*apart, *(route for outcome in outcomes for route in outcome.kept)]
        if left := [outcome.penalties for outcome in outcomes if outcome.penalties is not None]:
            self.penalties = np.exp(np.log(left).mean(axis=0))
        if self.remember and this.cold < params.POOLING_TEMPERATURE:
            self.remember([route for outcome in outcomes for route in outcome.tried])
        self.search.offer_if_feasible(ANNEALING, self.plan)

    def _anneal_group(
        self, this: Round, group: Group, budget: Budget, rng: np.random.Generator
    ) -> GroupOutcome:
        if budget.deadline.expired or not any(group.counts):
            return GroupOutcome(group.routes, group.routes, None)
        worker = self._worker(group, rng)
        before = worker.solution()
        if this.retry:
            # The best plan of the hot half is nearly always the first, and a runner-up has routes to offer.
            warm = math.sqrt(this.hot * this.cold)
            worker.cool_partly(budget.share(0.5), this.hot, warm)
            worse = worker.cool(budget, warm, this.cold) > before
        else:
            worker.cool_partly(budget, this.hot, this.cold)
            worse = worker.solution().breach > before.breach
        kept = tried = self.search.plan_of(worker)
        if worse:
            worker.take(before.tours)
            kept = self.search.plan_of(worker)
        return GroupOutcome(kept, tried, worker.penalties)

    def _anneal_long_route(self, this: Round, route: PricedRoute, budget: Budget) -> PricedRoute:
        parts, nodes = list(sections(self.problem, route.tour, self.search.rng)), np.array(route.tour.nodes)
        sizes = [part.stop - part.start for part in parts]
        orders = self._in_lanes(partial(reorder, this.hot, this.cold), parts, sizes, budget)
        for part, order in zip(parts, orders, strict=True):
            nodes[part.start : part.stop] = nodes[part.start - 1 + order]
        new = self.search.price(route.tour._replace(nodes=tuple(nodes.tolist())))
        return new if new.feasible or not route.feasible else route

    def _groups(self, size: int) -> list[Group]:
        return regroup(self.problem, self.search.points, self.plan, size, self.workers, self.search.rng)

    def _worker(self, group: Group, rng: np.random.Generator) -> Worker:
        """A worker that holds the group's routes, and has inserted what they lack."""
        worker = Worker(build_instance(self.problem, group.customers, group.counts), rng)
        if self.penalties is not None:
            worker.set_penalties(self.penalties)
        worker.complete(to_instance(worker.instance, tours_of(group.routes)), strict=True)
        return worker

    def _in_lanes(
        self,
        work: Callable[[Part, Budget, np.random.Generator], Annealed],
        parts: Sequence[Part],
        sizes: Sequence[int],
        budget: Budget,
    ) -> list[Annealed]:
        """Each thread takes its parts in turn, and gives each a share of the budget that suits its size."""

        def drive(lane: range, rng: np.random.Generator) -> Iterable[tuple[int, Annealed]]:
            own = Budget(budget.deadline, budget.iterations)
            waiting = np.cumsum([sizes[k] for k in lane[::-1]])[::-1]
            return [
                (k, work(parts[k], own.share(sizes[k] / left), rng))
                for k, left in zip(lane, waiting, strict=True)
            ]

        lanes = [range(first, len(parts), self.workers) for first in range(min(self.workers, len(parts)))]
        outcomes = dict(
            chain.from_iterable(self.threads.map(drive, lanes, self.search.rng.spawn(len(lanes))))
        )
        return [outcomes[k] for k in range(len(parts))]
