"""One long annealing of one plan, which is cut into groups again and again, so that threads can work side by side.

No array spans all pairs of customers. A group's distances are made when its turn comes.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from emvrp.check import route_faults
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.large.regroup import Group, is_long, regroup
from emvrp.heuristic.large.stretches import Stretch, stretches
from emvrp.heuristic.large.sweep import sweep
from emvrp.heuristic.settings import Settings
from emvrp.heuristic.state.instance import build_instance, to_instance
from emvrp.heuristic.state.rules import rewards_of
from emvrp.heuristic.worker import Priced, Report, Worker
from emvrp.model import Problem, Tour, Tours
from emvrp.model.layout import planar_points

# A plan is heated only as far as there is time to cool it, and a user's plan so little that it keeps its shape.
_COLD, _COOL, _WARM, _HOT = 0.04, 0.3, 1.0, 1.3
_SHAKES_TO_COOL = 600  # from the hottest, for each customer; with fewer, the search is hurried
_HOT_WITH_WINDOWS = 7.0  # windows make a plan's arcs longer than the typical ones
_MENDING_ROUNDS = 4
_SHAKES_PER_CUSTOMER = 80  # in each round
_GROUP_SIZE = 750
_FIRST_GROUP_SIZE, _FIRST_SHAKES, _FIRST_HEAT = 250, 8, 0.5  # enough for a sensible plan in a moment

Part = TypeVar("Part")
Outcome = TypeVar("Outcome")


class Heat(NamedTuple):
    hot: float
    cold: float


class Decomposition:
    def __init__(self, problem: Problem, settings: Settings, budget: Budget, report: Report) -> None:
        self.problem, self.workers, self.budget, self.report = problem, settings.workers, budget, report
        self.without = settings.without
        self.points, self.rewards = planar_points(problem), rewards_of(problem)
        self.rng = np.random.default_rng(settings.seed)
        self.hurried = self._effort() < _SHAKES_TO_COOL
        self.routes: list[Priced] = []
        self.penalties: np.ndarray | None = None  # in their units, as the last round left them

    def run(self, start: Tours, remember: Callable[[list[Priced]], None] | None = None) -> Tours:
        """`remember` is shown the routes after each round, once they are cool enough to be worth keeping."""
        start = self._drivable(start)
        with ThreadPoolExecutor(self.workers) as self.threads:
            self._begin(start)
            if start and self._long_routes() and not self._is_feasible():
                self._begin(start := ())  # such a route takes no new stops, and sheds none
            heats = self._heats(from_users_plan=bool(start))
            for done, heat in enumerate(heats):
                if self.budget.deadline.expired:
                    break
                self._round(self.budget.share(1 / (len(heats) - done)), heat, sectors=done % 2 == 0)
                if remember and heat.cold < _COOL:
                    remember(self.routes)
        return tuple(route.tour for route in self.routes)

    def _begin(self, start: Tours) -> None:
        self._take(start or sweep(self.problem, self.points))
        self._quick_round(afresh=not start)
        for _ in range(_MENDING_ROUNDS):
            if not self._is_feasible():
                self._quick_round(afresh=False)

    def _effort(self) -> float:
        """The shakes that are left for each customer."""
        return self.budget.shakes * self.workers / self.problem.customers

    def _heats(self, *, from_users_plan: bool) -> list[Heat]:
        """One for each round. Routes take shape while they are warm, so where there is time they stay warm longer."""
        effort, hottest = self._effort(), _HOT if self.problem.windows is None else _HOT_WITH_WINDOWS
        hot = _WARM if from_users_plan else np.clip(hottest * effort / _SHAKES_TO_COOL, _WARM, hottest)
        steps = 1 + max(2, round(effort / _SHAKES_PER_CUSTOMER))
        if self.hurried or from_users_plan:
            temperatures = np.geomspace(hot, _COLD, steps)
        else:
            temperatures = np.linspace(math.sqrt(hot), math.sqrt(_COLD), steps) ** 2
        return list(map(Heat._make, pairwise(temperatures)))

    def _drivable(self, tours: Tours) -> Tours:
        """The tours for which there are vehicles."""
        used: Counter[int] = Counter()
        kept = []
        for tour in tours:
            used[tour.vehicle] += 1
            if used[tour.vehicle] <= self.problem.counts[tour.vehicle]:
                kept.append(tour)
        return tuple(kept)

    def _take(self, tours: Tours) -> None:
        """The check is slow, so after the first fault the rest of the routes are taken to be at fault too."""
        self.routes, feasible = [], True
        for tour in tours:
            self.routes.append(self._checked(tour) if feasible else Priced(tour, math.inf, False))
            feasible = self.routes[-1].feasible
        self._offer()

    def _checked(self, tour: Tour) -> Priced:
        route, faults = route_faults(self.problem, tour)
        return Priced(tour, route.energy - self.rewards[list(tour.nodes)].sum(), not faults)

    def _is_feasible(self) -> bool:
        problem = self.problem
        missed = np.zeros(len(problem.ids)) if problem.partial else problem.stakes.copy()
        missed[list(chain.from_iterable(route.tour.nodes for route in self.routes))] = 0
        idle = problem.use_all_vehicles and len(self.routes) < sum(problem.counts)
        return all(route.feasible for route in self.routes) and not missed.any() and not idle

    def _offer(self) -> None:
        if self._is_feasible():
            energy = math.fsum([self.rewards.sum(), *(route.energy for route in self.routes)])
            self.report(tuple(route.tour for route in self.routes), energy)

    def _quick_round(self, *, afresh: bool) -> None:
        """Insert the customers that the plan lacks or, if it is only a sweep's, all. Then mend its faults."""
        groups = self._groups(_FIRST_GROUP_SIZE, sectors=False)
        built = self.threads.map(partial(self._build, afresh), groups, self.rng.spawn(len(groups)))
        self.routes = [*self._long_routes(), *chain.from_iterable(built)]
        self._offer()

    def _round(self, budget: Budget, heat: Heat, *, sectors: bool) -> None:
        groups, long_routes = self._groups(_GROUP_SIZE, sectors=sectors), self._long_routes()
        alone = sum(len(route.tour.nodes) for route in long_routes) / self.problem.customers
        if long_routes:
            long_routes = self._improve_long_routes(long_routes, budget.share(alone), heat)
        sizes = [len(group.customers) for group in groups]
        outcomes = self._in_lanes(partial(self._improve, heat), groups, sizes, budget)
        self.routes = [*long_routes, *(route for routes, _ in outcomes for route in routes)]
        if left := [penalties for _, penalties in outcomes if penalties is not None]:
            self.penalties = np.exp(np.log(left).mean(axis=0))
        self._offer()

    def _groups(self, size: int, *, sectors: bool) -> list[Group]:
        return regroup(self.problem, self.points, self.routes, size, self.workers, self.rng, sectors=sectors)

    def _long_routes(self) -> list[Priced]:
        return [route for route in self.routes if is_long(self.problem, route.tour)]

    def _in_lanes(
        self,
        work: Callable[[Part, Budget, np.random.Generator], Outcome],
        parts: Sequence[Part],
        sizes: Sequence[int],
        budget: Budget,
    ) -> list[Outcome]:
        """Each thread takes its parts in turn, and gives each a share of the budget that suits its size."""

        def drive(lane: range, rng: np.random.Generator) -> Iterable[tuple[int, Outcome]]:
            own = Budget(budget.deadline, budget.iterations)
            waiting = np.cumsum([sizes[k] for k in lane[::-1]])[::-1]
            return [
                (k, work(parts[k], own.share(sizes[k] / left), rng))
                for k, left in zip(lane, waiting, strict=True)
            ]

        lanes = [range(first, len(parts), self.workers) for first in range(min(self.workers, len(parts)))]
        outcomes = dict(chain.from_iterable(self.threads.map(drive, lanes, self.rng.spawn(len(lanes)))))
        return [outcomes[k] for k in range(len(parts))]

    def _worker(self, group: Group, rng: np.random.Generator) -> Worker:
        """A worker that holds the group's routes, and has inserted what they lack."""
        instance = build_instance(self.problem, group.customers, group.counts)
        worker = Worker(instance, rng, self.without, hurried=self.hurried)
        if self.penalties is not None:
            worker.routes.penalty[:] = self.penalties * worker.annealer.penalty_units
        worker.complete(to_instance(instance, tuple(route.tour for route in group.routes)), strict=True)
        return worker

    def _build(self, afresh: bool, group: Group, rng: np.random.Generator) -> list[Priced]:
        if self.budget.deadline.expired or not any(group.counts) or (group.is_sound and not afresh):
            return group.routes
        worker = self._worker(group, rng)
        swept = worker.solution()
        if afresh:
            worker.complete((), strict=True)
            worker.take(min(swept, worker.solution()).tours)
        if afresh or swept.breach:
            if worker.shake(_FIRST_HEAT, shakes=_FIRST_SHAKES * len(group.customers)) < math.inf:
                worker.take_record()
            else:
                worker.polish()
        return self._routes_of(worker)

    def _improve(
        self, heat: Heat, group: Group, budget: Budget, rng: np.random.Generator
    ) -> tuple[list[Priced], np.ndarray | None]:
        """The group's new routes, and the penalties that it settled on."""
        if budget.deadline.expired or not any(group.counts):
            return group.routes, None
        worker = self._worker(group, rng)
        before = worker.solution()
        worker.drift(budget, *heat)
        if worker.solution().breach > before.breach:
            worker.take(before.tours)
        return self._routes_of(worker), worker.routes.penalty / worker.annealer.penalty_units

    def _routes_of(self, worker: Worker) -> list[Priced]:
        """A customer on a vehicle that may not serve it is left out, to be grouped with one that may."""
        routes = []
        for route in worker.priced():
            tour = route.tour.renumbered(worker.instance.numbers)
            allowed = self.problem.may_serve[tour.vehicle]
            if route.feasible or allowed[list(tour.nodes)].all():
                routes.append(route._replace(tour=tour))
            elif any(allowed[node] and node >= self.problem.depots for node in tour.nodes):
                routes.append(
                    Priced(tour._replace(nodes=tuple(n for n in tour.nodes if allowed[n])), math.inf, False)
                )
        return routes

    def _improve_long_routes(self, routes: list[Priced], budget: Budget, heat: Heat) -> list[Priced]:
        improved = []
        for done, route in enumerate(routes):
            tour, share = route.tour, budget.share(1 / (len(routes) - done))
            parts = list(stretches(self.problem, tour, route_faults(self.problem, tour)[0], self.rng))
            sizes = [part.stop - part.start for part in parts]
            nodes = np.array(tour.nodes)
            for part, order in zip(
                parts, self._in_lanes(partial(_reorder, heat), parts, sizes, share), strict=True
            ):
                nodes[part.start : part.stop] = nodes[part.start - 1 + order]
            new = self._checked(tour._replace(nodes=tuple(nodes.tolist())))
            improved.append(new if new.feasible or not route.feasible else route)
        return improved


def _reorder(heat: Heat, stretch: Stretch, budget: Budget, rng: np.random.Generator) -> np.ndarray:
    """The stretch's customers in a new order."""
    order = stretch.problem.nodes[1:]
    if budget.deadline.expired:
        return order
    worker = Worker(build_instance(stretch.problem), rng)
    worker.take((Tour(tuple(order.tolist())),))
    before = worker.solution()
    return np.array(min(before, worker.cool(budget, *heat)).tours[0].nodes)
