"""A large day is cut into districts, each with its own vehicles, and their plans are put together again."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import NamedTuple

import numpy as np

from emvrp.control import Deadline
from emvrp.heuristic import params
from emvrp.heuristic.ants.system import AntLog
from emvrp.heuristic.clustering import ask_user
from emvrp.heuristic.decomposition.groups import Group, long_routes, regroup
from emvrp.heuristic.decomposition.sweep import sweep
from emvrp.heuristic.district import District
from emvrp.heuristic.search import PricedPlan, Search
from emvrp.heuristic.settings import ANNEALING, CLUSTERING
from emvrp.heuristic.trace import trace_of

Build = Callable[[District], None]


class Built(NamedTuple):
    """What is kept of a district once its matrices have gone. `plans` are by stage, the best first."""

    plans: dict[str, list[PricedPlan]]
    clusters: list[np.ndarray]
    ant_logs: list[AntLog]


def build_by_district(search: Search, build: Build, deadline: Deadline) -> list[PricedPlan]:
    """Let `build` work on each district, and return plans for the whole day, the best first."""
    problem = search.problem
    if callable(clustering := search.settings.clustering):
        with search.incumbent.timing(CLUSTERING):
            search.user_clusters = ask_user(clustering, search.stated)
    if problem.customers > params.LARGEST_WHOLE_DISTRICT and not search.settings.as_published:
        return [_build_in_parts(search, build, deadline)]
    everyone = Group([], problem.nodes[problem.depots :], list(problem.counts))
    district = District(search, everyone, search.rng, 1, deadline)
    build(district)
    search.incumbent.trace = trace_of(search, district.clusters, district.ant_logs)
    return [*district.plans(params.STARTING_PLANS).values()][-1]


def _build_in_parts(search: Search, build: Build, deadline: Deadline) -> PricedPlan:
    """Districts are groups of a sweep's routes, which stand in wherever `build` has no time, or finds no plan."""
    problem, workers, began = search.problem, search.settings.workers, time.monotonic()
    swept = search.price_all(sweep(problem, search.points))
    apart = long_routes(problem, swept)
    groups = regroup(problem, search.points, swept, params.DISTRICT_SIZE, workers, search.rng)
    search.incumbent.log_stage(search.settings.stages[0] if groups else ANNEALING, time.monotonic() - began)

    def build_one(group: Group, rng: np.random.Generator) -> Built:
        if deadline.expired or not any(group.counts):
            return Built({}, [], [])
        build(district := District(search, group, rng, min(workers, len(groups)), deadline))
        return Built(district.plans(1), district.clusters, district.ant_logs)

    with ThreadPoolExecutor(workers) as threads:
        parts = list(threads.map(build_one, groups, search.rng.spawn(len(groups))))
    for stage in search.settings.stages:
        if any(stage in part.plans for part in parts) and not deadline.expired:
            routes = chain.from_iterable(part.plans[stage][0] for part in parts if part.plans)
            search.offer_if_feasible(stage, [*apart, *routes])
    clusters = [cluster for part in parts for cluster in part.clusters]
    search.incumbent.trace = trace_of(search, clusters, [log for part in parts for log in part.ant_logs])
    return [*apart, *chain.from_iterable(map(_best_of, groups, parts))]


def _best_of(group: Group, built: Built) -> PricedPlan:
    if not built.plans:
        return group.routes
    plan = [*built.plans.values()][-1][0]
    return plan if all(route.feasible for route in plan) or not group.is_feasible else group.routes
