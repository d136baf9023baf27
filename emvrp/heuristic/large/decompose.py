"""One plan, which is cut into groups again and again, so that threads can work side by side.

No array spans all pairs of customers. A group's distances are made when its turn comes.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from emvrp.check import route_faults
from emvrp.control import Deadline
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.large.regroup import Group, is_long, regroup
from emvrp.heuristic.large.schedule import Round, retries, schedule
from emvrp.heuristic.large.stretches import Stretch, stretches
from emvrp.heuristic.large.sweep import sweep
from emvrp.heuristic.settings import Settings
from emvrp.heuristic.state.instance import build_instance, to_instance
from emvrp.heuristic.state.rules import rewards_of
from emvrp.heuristic.vns.ruin import Pace
from emvrp.heuristic.worker import Priced, Report, Worker
from emvrp.model import Problem, Tour, Tours
from emvrp.model.layout import planar_points

_COOL = 0.3  # below this temperature, routes are worth remembering
_MENDING_ROUNDS = 4
_FIRST_GROUP_SIZE, _FIRST_SHAKES, _FIRST_HEAT = 250, 8, 0.5  # enough for a sensible plan in a moment

Part = TypeVar("Part")
Outcome = TypeVar("Outcome")


class Trial(NamedTuple):
    """What came of annealing a group. The routes that were tried are kept unless they are worse."""

    kept: list[Priced]
    tried: list[Priced]
    penalties: np.ndarray | None  # in their units


class Decomposition:
    """A first plan may take until the `deadline` of the whole search.

    `remember` is shown the routes that each round tried, once they are cool enough to be worth keeping.
    """

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        deadline: Deadline,
        report: Report,
        remember: Callable[[list[Priced]], None] | None = None,
    ) -> None:
        self.problem, self.workers, self.without = problem, settings.workers, settings.without
        self.deadline, self.report, self.remember = deadline, report, remember
        self.points, self.rewards = planar_points(problem), rewards_of(problem)
        self.rng = np.random.default_rng(settings.seed)
        self.routes: list[Priced] = []
        self.penalties: np.ndarray | None = None  # in their units, as the last round left them

    def cool(self, start: Tours, budget: Budget, retrying: float = 0) -> Tours:
        """One long annealing, from `start` if there is one. Retries follow, if given a share of the budget."""
        start = self._drivable(start)
        with ThreadPoolExecutor(self.workers) as self.threads:
            self._begin(start)
            if start and self._long_routes() and not self._is_feasible():
                self._begin(start := ())  # such a route takes no new stops, and sheds none
            rounds = schedule(
                self.problem, self.effort(budget), retrying, self.rng, from_users_plan=bool(start)
            )
            return self._follow(rounds, budget)

    def retry(self, tours: Tours, budget: Budget) -> Tours:
        """Many short annealings of a few routes each, of which only those that gain are kept."""
        self._take(tours)
        with ThreadPoolExecutor(self.workers) as self.threads:
            return self._follow(retries(self.problem, self.effort(budget), self.rng), budget)

    def effort(self, budget: Budget) -> float:
        """The shakes that the budget holds for each customer."""
        return budget.shakes * self.workers / self.problem.customers

    def _follow(self, rounds: list[Round], budget: Budget) -> Tours:
        for done, step in enumerate(rounds):
            if budget.deadline.expired:
                break
            share = step.effort / sum(later.effort for later in rounds[done:])
            self._round(step, budget.share(share), sectors=done % 2 == 0)
        return self._tours()

    def _tours(self) -> Tours:
        return tuple(route.tour for route in self.routes)

    def _begin(self, start: Tours) -> None:
        self._take(start or sweep(self.problem, self.points))
        self._quick_round(afresh=not start)
        for _ in range(_MENDING_ROUNDS):
            if not self._is_feasible():
                self._quick_round(afresh=False)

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
            self.report(self._tours(), energy)

    def _quick_round(self, *, afresh: bool) -> None:
        """Insert the customers that the plan lacks or, if it is only a sweep's, all. Then mend its faults."""
        groups = self._groups(_FIRST_GROUP_SIZE, sectors=False)
        built = self.threads.map(partial(self._build, afresh), groups, self.rng.spawn(len(groups)))
        self.routes = [*self._long_routes(), *chain.from_iterable(built)]
        self._offer()

    def _round(self, step: Round, budget: Budget, *, sectors: bool) -> None:
        groups, long_routes = self._groups(step.size, sectors=sectors), self._long_routes()
        alone = sum(len(route.tour.nodes) for route in long_routes) / self.problem.customers
        if long_routes:
            long_routes = self._improve_long_routes(long_routes, budget.share(alone), step)
        sizes = [len(group.customers) for group in groups]
        trials = self._in_lanes(partial(self._improve, step), groups, sizes, budget)
        self.routes = [*long_routes, *(route for trial in trials for route in trial.kept)]
        if left := [trial.penalties for trial in trials if trial.penalties is not None]:
            self.penalties = np.exp(np.log(left).mean(axis=0))
        if self.remember and step.cold < _COOL:
            self.remember([route for trial in trials for route in trial.tried])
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

    def _worker(self, group: Group, pace: Pace, rng: np.random.Generator) -> Worker:
        """A worker that holds the group's routes, and has inserted what they lack."""
        instance = build_instance(self.problem, group.customers, group.counts)
        worker = Worker(instance, rng, self.without, pace)
        if self.penalties is not None:
            worker.routes.penalty[:] = self.penalties * worker.annealer.penalty_units
        worker.complete(to_instance(instance, tuple(route.tour for route in group.routes)), strict=True)
        return worker

    def _build(self, afresh: bool, group: Group, rng: np.random.Generator) -> list[Priced]:
        if self.deadline.expired or not any(group.counts) or (group.is_sound and not afresh):
            return group.routes
        worker = self._worker(group, Pace.HURRIED, rng)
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

    def _improve(self, step: Round, group: Group, budget: Budget, rng: np.random.Generator) -> Trial:
        if budget.deadline.expired or not any(group.counts):
            return Trial(group.routes, group.routes, None)
        worker = self._worker(group, step.pace, rng)
        before = worker.solution()
        if step.retry:
            # The best plan of the hot half is nearly always the first, and a runner-up has routes to offer.
            warm = math.sqrt(step.hot * step.cold)
            worker.drift(budget.share(0.5), step.hot, warm)
            worse = worker.cool(budget, warm, step.cold) > before
        else:
            worker.drift(budget, step.hot, step.cold)
            worse = worker.solution().breach > before.breach
        kept = tried = self._routes_of(worker)
        if worse:
            worker.take(before.tours)
            kept = self._routes_of(worker)
        return Trial(kept, tried, worker.routes.penalty / worker.annealer.penalty_units)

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

    def _improve_long_routes(self, routes: list[Priced], budget: Budget, step: Round) -> list[Priced]:
        improved = []
        for done, route in enumerate(routes):
            tour, share = route.tour, budget.share(1 / (len(routes) - done))
            parts = list(stretches(self.problem, tour, route_faults(self.problem, tour)[0], self.rng))
            sizes = [part.stop - part.start for part in parts]
            nodes = np.array(tour.nodes)
            for part, order in zip(
                parts, self._in_lanes(partial(_reorder, step), parts, sizes, share), strict=True
            ):
                nodes[part.start : part.stop] = nodes[part.start - 1 + order]
            new = self._checked(tour._replace(nodes=tuple(nodes.tolist())))
            improved.append(new if new.feasible or not route.feasible else route)
        return improved


def _reorder(step: Round, stretch: Stretch, budget: Budget, rng: np.random.Generator) -> np.ndarray:
    """The stretch's customers in a new order."""
    order = stretch.problem.nodes[1:]
    if budget.deadline.expired:
        return order
    worker = Worker(build_instance(stretch.problem), rng)
    worker.take((Tour(tuple(order.tolist())),))
    before = worker.solution()
    return np.array(min(before, worker.cool(budget, step.hot, step.cold)).tours[0].nodes)
