"""Clustering → ants → VNS → annealing."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from emvrp.control import Incumbent
from emvrp.heuristic import params
from emvrp.heuristic.ants.system import AntSystem
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.decomposition.cooling import Decomposition
from emvrp.heuristic.decomposition.groups import long_routes
from emvrp.heuristic.district import District
from emvrp.heuristic.districting import build_by_district
from emvrp.heuristic.population.population import Population
from emvrp.heuristic.search import PricedPlan, Search
from emvrp.heuristic.settings import ANNEALING, ANTS, Settings
from emvrp.heuristic.state.snapshot import Solution
from emvrp.heuristic.worker import Worker
from emvrp.model import Problem, Tours


def run(
    problem: Problem, settings: Settings, budget: Budget, incumbent: Incumbent, start: Tours = ()
) -> None:
    """Offer the incumbent each better plan until the budget is spent.

    A `start`, which may be infeasible or partial, takes the place of the plans that the first three stages build.
    """
    search = Search(problem, settings, incumbent)
    if settings.as_published:
        build_by_district(search, partial(_build, budget), budget.deadline)
        return
    plans = [search.price_all(search.flip(start))]
    # A very long route takes no new stops and sheds none, so it is of use only in a feasible start.
    if not start or (long_routes(search.problem, plans[0]) and not search.is_feasible(plans[0])):
        start = ()
        plans = build_by_district(search, partial(_build, _ants_budget(problem, budget)), budget.deadline)
    with incumbent.timing(ANNEALING):
        _anneal(search, plans, budget, keep_shape=bool(start))


def _build(budget: Budget, district: District) -> None:
    """The first three stages, on one district."""
    if district.settings.ant == "free":
        for built, improved in _iterate(district, district.worker, district.cluster(budget), budget):
            district.keep(built, improved)
    elif district.settings.ant == "restricted":
        orders = []
        for worker, share in district.each_cluster(district.cluster(budget), budget):
            built, improved = map(min, zip(*_iterate(district, worker, None, share), strict=True))
            orders.append((worker.instance, built, improved))
        district.keep_together(orders)
    else:
        district.insert_greedily()
    district.repair()


def _iterate(
    district: District, worker: Worker, clusters: np.ndarray | None, budget: Budget
) -> Iterator[tuple[Solution, Solution]]:
    """Each iteration's best ant, and its plan after VNS, from which the pheromones learn."""
    with district.timing(ANTS):
        system = AntSystem(worker, clusters, district.settings)
    yield system.best, system.best  # that of a greedy ant
    for spent in budget.at_least_once():
        with district.timing(ANTS):
            built = system.construct(spent, budget.deadline)
        improved = district.improve(worker)
        with district.timing(ANTS):
            system.learn(built, improved, spent)
        yield built, min(built, improved)
    district.ant_logs.append(system.log())


def _anneal(search: Search, plans: list[PricedPlan], budget: Budget, *, keep_shape: bool) -> None:
    """A small day has time for many plans. On a larger one, all workers cool one plan slowly."""
    customers = search.problem.customers
    if customers <= params.LARGEST_POPULATION_ALONE:
        Population(search).anneal(plans, budget, params.EXPLORATION_SHARE)
    elif customers <= params.LARGEST_POPULATION:
        population = Population(search)
        parts = Decomposition(search, plans[0], population.remember)
        cooled = parts.anneal(budget.share(1 - params.FINISHING_SHARE), keep_shape=keep_shape)
        population.anneal([cooled], budget, exploration=0)
    else:
        Decomposition(search, plans[0]).anneal(budget, keep_shape=keep_shape)


def _ants_budget(problem: Problem, budget: Budget) -> Budget:
    """Few iterations, and fewer on a large day, whose first plan must come soon."""
    iterations = min(params.ANT_ITERATIONS, params.ANT_WORK // max(problem.customers, 1))
    iterations = min(iterations, budget.iterations or iterations)
    return Budget(budget.deadline.share(params.ANT_TIME_SHARE), max(iterations, 1))
