"""What the stages of one search share."""

import math
from collections import Counter
from functools import cached_property
from itertools import chain

import numpy as np

from emvrp.check import check_tours, route_faults
from emvrp.control import Incumbent
from emvrp.heuristic.settings import Settings
from emvrp.heuristic.state.rules import priority_worth, rewards_of
from emvrp.heuristic.worker import PricedRoute, Worker
from emvrp.model import Problem, Tour, Tours
from emvrp.model.layout import planar_points
from emvrp.model.mirror import as_pickup
from emvrp.model.reach import tied_to_reach
from emvrp.model.rules import rules_of

PricedPlan = list[PricedRoute]

_TRUSTED_RATIO = 1e6  # a difference that is more times smaller than its terms has too few digits left


class Search:
    """`problem` is the `stated` one as kernels need it: a plain delivery is `mirrored` into a pickup."""

    def __init__(self, stated: Problem, settings: Settings, incumbent: Incumbent) -> None:
        self.stated, self.settings, self.incumbent = stated, settings, incumbent
        self.mirrored = stated.mode == "delivery" and not rules_of(stated)
        self.problem = as_pickup(stated) if self.mirrored else tied_to_reach(stated)
        self.points, self.rewards = planar_points(self.problem), rewards_of(self.problem)
        self.rng = np.random.default_rng(settings.seed)
        self.user_clusters: np.ndarray | None = None  # by node, once a clustering function has given them

    def flip(self, tours: Tours) -> Tours:
        """The tours of `problem` as those of the `stated` one, or the other way round."""
        return tuple(tour.reversed() for tour in tours) if self.mirrored else tours

    def offer(self, stage: str, tours: Tours, energy: float) -> None:
        """Give the incumbent a feasible plan. The search's energy includes the worth of the priority left out."""
        shortfall = math.fsum(self._stakes_missed(tours)) if self.problem.partial else 0.0
        if shortfall:
            energy -= self._worth * shortfall
            if self._worth * shortfall > _TRUSTED_RATIO * abs(energy):
                energy = check_tours(self.problem, tours).energy or 0.0
        self.incumbent.offer(self.flip(tours), energy, shortfall, stage)

    def offer_if_feasible(self, stage: str, plan: PricedPlan) -> None:
        if self.is_feasible(plan):
            energy = math.fsum([self.rewards.sum(), *(route.energy for route in plan)])
            self.offer(stage, tours_of(plan), energy)

    def is_feasible(self, plan: PricedPlan) -> bool:
        problem = self.problem
        idle = problem.use_all_vehicles and len(plan) < sum(problem.counts)
        if idle or not all(route.feasible for route in plan):
            return False
        return problem.partial or not self._stakes_missed(tours_of(plan)).any()

    def price(self, tour: Tour) -> PricedRoute:
        """By the check, which needs no matrix."""
        route, faults = route_faults(self.problem, tour)
        return PricedRoute(tour, route.energy - self.rewards[list(tour.nodes)].sum(), not faults)

    def price_all(self, tours: Tours) -> PricedPlan:
        """Those for which there are vehicles. The check is slow, so all after the first at fault count as such."""
        plan, used, feasible = [], Counter[int](), True
        for tour in tours:
            used[tour.vehicle] += 1
            if used[tour.vehicle] <= self.problem.counts[tour.vehicle]:
                plan.append(self.price(tour) if feasible else PricedRoute(tour, math.inf, False))
                feasible = plan[-1].feasible
        return plan

    def plan_of(self, worker: Worker) -> PricedPlan:
        """The worker's routes in the problem's numbers.

        A customer on a vehicle that may not serve it is left out, to be grouped with one that may.
        """
        plan = []
        for route in worker.priced():
            tour = route.tour.renumbered(worker.instance.numbers)
            allowed = self.problem.may_serve[tour.vehicle]
            if route.feasible or allowed[list(tour.nodes)].all():
                plan.append(route._replace(tour=tour))
            elif any(allowed[node] and node >= self.problem.depots for node in tour.nodes):
                kept = tuple(node for node in tour.nodes if allowed[node])
                plan.append(PricedRoute(Tour(kept, tour.vehicle), math.inf, False))
        return plan

    @cached_property
    def _worth(self) -> float:
        return priority_worth(self.problem)

    def _stakes_missed(self, tours: Tours) -> np.ndarray:
        stakes = self.problem.stakes.copy()
        stakes[list(chain.from_iterable(tour.nodes for tour in tours))] = 0
        return stakes


def tours_of(plan: PricedPlan) -> Tours:
    return tuple(route.tour for route in plan)
