"""Where the first three stages work: on the whole of a small day, or on one part of a large one."""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from emvrp.control import Deadline
from emvrp.heuristic import params
from emvrp.heuristic.ants.system import AntLog
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.clustering import cluster_instance
from emvrp.heuristic.decomposition.groups import Group
from emvrp.heuristic.search import PricedPlan, Search
from emvrp.heuristic.settings import CLUSTERING, VNS
from emvrp.heuristic.state.instance import Instance, build_instance, to_instance, to_problem
from emvrp.heuristic.state.snapshot import Solution
from emvrp.heuristic.worker import Worker


class District:
    """So many `lanes` of districts run side by side, and share the clock. A repair may go on until the `deadline`."""

    def __init__(
        self, search: Search, group: Group, rng: np.random.Generator, lanes: int, deadline: Deadline
    ) -> None:
        self.search, self.settings, self.rng = search, search.settings, rng
        self.lanes, self.deadline = lanes, deadline
        self.builder = next(stage for stage in self.settings.stages if stage != CLUSTERING)
        with self.timing(self.settings.stages[0]):
            self.worker = self._worker(group.customers, group.counts)
        self.clusters: list[np.ndarray] = []  # of customers, in the problem's numbers
        self.ant_logs: list[AntLog] = []
        self._solutions: dict[str, list[Solution]] = defaultdict(list)  # each stage's best, in order

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        began = time.monotonic()
        yield
        self.search.incumbent.log_stage(stage, (time.monotonic() - began) / self.lanes)

    def cluster(self, budget: Budget) -> np.ndarray | None:
        """Each node's cluster, with -1 for the depot, or None if clustering is off."""
        if CLUSTERING not in self.settings.stages:
            return None
        instance = self.worker.instance
        with self.timing(CLUSTERING):
            labels = cluster_instance(
                self.search, instance, budget.deadline.share(params.CLUSTERING_TIME_SHARE)
            )
        self.clusters = [instance.numbers[np.flatnonzero(labels == k)] for k in np.unique(labels[1:])]
        return labels

    def each_cluster(self, labels: np.ndarray | None, budget: Budget) -> Iterator[tuple[Worker, Budget]]:
        """Each cluster as a problem of its own, with one vehicle and a share of the time."""
        assert labels is not None
        types = self.worker.instance.vehicles["type"]
        # A user's clusters may outnumber the vehicles. The customers of the rest are inserted later.
        driven = [
            (k, nodes)
            for k, nodes in zip(np.unique(labels[1:]), self.clusters, strict=True)
            if k < len(types)
        ]
        for done, (k, customers) in enumerate(driven):
            with self.timing(self.builder):
                worker = self._worker(
                    customers, (np.arange(len(self.search.problem.fleet)) == types[k]).tolist()
                )
            share = params.ORDERING_TIME_SHARE / (len(driven) - done)
            yield worker, Budget(budget.deadline.share(share), budget.iterations)

    def improve(self, worker: Worker) -> Solution:
        """Put the plan in the worker's hands through VNS, the paper's or the user's, if that is on."""
        search, vns, instance = self.search, self.settings.vns, worker.instance
        if vns:
            with self.timing(VNS):
                if callable(vns):
                    tours = search.flip(to_problem(instance, worker.solution().tours))
                    worker.complete(to_instance(instance, search.flip(vns(search.stated, tours))))
                else:
                    worker.search_neighbourhoods()
        return worker.solution()

    def insert_greedily(self) -> None:
        """Build a plan without ants."""
        with self.timing(self.builder):
            self.worker.complete(())
        self._keep_and_improve()

    def repair(self) -> None:
        """Mend what the ants could not see, or could not avoid. The paper's plan is mended only after its VNS."""
        stage = self.settings.stages[-1] if self.settings.as_published else self.builder
        if not (best := self._solutions[stage][0]).breach:
            return
        with self.timing(stage):
            self.worker.take(best.tours)
            if self.settings.as_published:
                customers = self.worker.instance.customers
                self.worker.repair(Budget(self.deadline, min(20 * customers, params.PAPER_REPAIR_ITERATIONS)))
                self._record(stage, self.worker.solution())
                return
            self.worker.repair(Budget(self.deadline, params.REPAIR_EFFORT), self.worker.instance.customers)
        self._keep_and_improve()

    def keep(self, built: Solution, improved: Solution) -> None:
        """Record a plan as it was built, and as VNS left it."""
        self._record(self.builder, built)
        if self.settings.vns:
            self._record(VNS, improved)

    def keep_together(self, clusters: Sequence[tuple[Instance, Solution, Solution]]) -> None:
        """Record the clusters' routes, as built and as improved, as two whole plans."""
        instance, wholes = self.worker.instance, []
        for side in (0, 1):
            tours = (tour for part, *plans in clusters for tour in to_problem(part, plans[side].tours))
            self.worker.complete(to_instance(instance, tuple(tours)))
            wholes.append(self.worker.solution())
        self.keep(wholes[0], min(wholes))

    def plans(self, count: int) -> dict[str, list[PricedPlan]]:
        """Up to so many of each stage's plans, the best first."""
        plans = defaultdict(list)
        for stage, solutions in self._solutions.items():
            for solution in solutions[:count]:
                self.worker.take(solution.tours)
                plans[stage].append(self.search.plan_of(self.worker))
        return plans

    def _worker(self, customers: np.ndarray, counts: Sequence[int]) -> Worker:
        instance = build_instance(self.search.problem, customers, counts)
        if self.settings.as_published:
            # The paper's moves never turn a route round, so routes are priced as they are driven.
            return Worker(instance._replace(reversible=False), self.rng)
        worker = Worker(instance, self.rng)
        worker.set_penalties(params.STRICT_PENALTY)
        return worker

    def _keep_and_improve(self) -> None:
        built = self.worker.solution()
        self.keep(built, min(built, self.improve(self.worker)))

    def _record(self, stage: str, solution: Solution) -> None:
        """The plans of a district that is the whole day are offered as they come."""
        instance = self.worker.instance
        self._solutions[stage] = sorted({*self._solutions[stage], solution})[: params.STARTING_PLANS]
        if instance.customers == self.search.problem.customers and not solution.breach:
            self.search.offer(stage, to_problem(instance, solution.tours), solution.energy)
