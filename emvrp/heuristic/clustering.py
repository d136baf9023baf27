"""Capacitated K-Means and K-Medoids (the paper's Algorithm 1), with a repair for tight fleets."""

import threading
import warnings
from collections.abc import Hashable
from functools import cache
from typing import Any

import numpy as np

from emvrp.control import Deadline
from emvrp.errors import InputError
from emvrp.heuristic import params
from emvrp.heuristic.search import Search
from emvrp.heuristic.settings import Clustering, Settings
from emvrp.heuristic.state.instance import Instance
from emvrp.jit import inline, kernel
from emvrp.model import Problem

_FORBIDDEN = 1e6  # what a vehicle that may not serve a customer costs, in greatest distances
_filtering = threading.Lock()  # threads that overlap in `catch_warnings` would leave its filter behind


def cluster_instance(search: Search, instance: Instance, deadline: Deadline) -> np.ndarray:
    """The vehicle whose cluster each node is in, from the depot, which has -1, to the last customer."""
    size, rules = instance.customers + 1, instance.rules
    if search.user_clusters is not None:
        return np.append(
            -1, np.unique(search.user_clusters[instance.numbers[1:size]], return_inverse=True)[1]
        )
    demands, distance = instance.nodes["demand"][:size], instance.distance[:size, :size]
    capacities = instance.vehicles["capacity"] * (rules.duties["trips"] if rules else 1)
    count = min(len(capacities), instance.customers)
    unlimited = count == instance.customers or max(search.problem.counts) >= search.problem.customers
    if unlimited and not instance.use_all_vehicles:
        # With a vehicle for everyone, K follows from the demand (equation 25), with some room to spare.
        count = min(count, 1 + int(np.searchsorted(capacities.cumsum(), params.CLUSTER_ROOM * demands.sum())))
    allowed = at_home = np.ones((count, instance.customers), bool)
    if rules:
        allowed = rules.allowed[instance.vehicles["type"][:count], 1:size]
        at_home = instance.distance[rules.duties["start"][:count], 1:size] <= distance[0, 1:]
    apart = (distance + distance.T) / 2
    if search.settings.pam:
        seeds = _pam(apart[1:, 1:], count)
    else:
        seeds = _farthest_first(apart, demands, allowed * (1 + params.HOME_PREFERENCE * at_home))
    points = search.points[instance.numbers[1:size]]
    labels = cluster(
        points,
        apart[1:, 1:],
        demands[1:].copy(),
        capacities[:count],
        seeds,
        allowed,
        search.settings,
        deadline,
    )
    return np.append(-1, labels)


def ask_user(clustering: Clustering, problem: Problem) -> np.ndarray:
    """Each node's cluster by the user's own function, as a number. Depots have -1."""
    labels, numbers = list(clustering(problem)), dict[Hashable, int]()
    if len(labels) != problem.customers:
        raise InputError(
            "wrong-shape",
            "the clustering function gave {:,} labels for {:,} customers",
            len(labels),
            problem.customers,
        )
    return np.array([-1] * problem.depots + [numbers.setdefault(label, len(numbers)) for label in labels])


def cluster(
    points: np.ndarray,
    apart: np.ndarray,
    demands: np.ndarray,
    capacities: np.ndarray,
    seeds: np.ndarray,
    allowed: np.ndarray,
    settings: Settings,
    deadline: Deadline,
) -> np.ndarray:
    """Each customer's cluster. Cluster k has `capacities[k]`, starts at `seeds[k]`, and takes those `allowed[k]`.

    A cluster is overloaded only where the repair found no way to fit everyone.
    """
    centres = points[seeds] if settings.clustering == "kmeans" else seeds
    seen: dict[bytes, tuple[float, float]] = {}
    for _ in range(
        params.PAPER_CLUSTERING_ITERATIONS if settings.as_published else params.CLUSTERING_ITERATIONS
    ):
        if settings.clustering == "kmeans":
            costs = np.hypot(points[:, :1] - centres[:, 0], points[:, 1:] - centres[:, 1])
        else:
            costs = np.ascontiguousarray(apart[:, centres])
        costs += _FORBIDDEN * costs.max() * ~allowed.T
        labels, room = np.full(len(demands), -1), capacities.copy()
        # Equation 26. Customers without demand fit anywhere, so they go last.
        priorities = costs / np.maximum(demands, 1e-9 * (demands.max() or 1))[:, None]
        _assign(np.argsort(priorities, axis=None), costs, demands, room, labels)
        if labels.tobytes() in seen:
            break
        seen[labels.tobytes()] = -room[room < 0].sum(), costs[np.arange(len(labels)), labels].sum()
        if deadline.expired:
            break
        for k in np.unique(labels):
            members = np.flatnonzero(labels == k)
            if settings.clustering == "kmeans":
                centres[k] = points[members].mean(axis=0)
            else:
                centres[k] = members[apart[np.ix_(members, members)].sum(axis=1).argmin()]
    return np.frombuffer(min(seen, key=seen.__getitem__), labels.dtype)


@cache
def pam_class() -> Any:
    try:
        with _filtering, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            from sklearn_extra.cluster import KMedoids
    except (ImportError, ValueError) as error:
        raise InputError(
            "missing-extra",
            'PAM seeding needs the pam extra: run pip install ".[pam]" in emvrp\'s folder ({})',
            error,
        ) from None
    return KMedoids


def _pam(apart: np.ndarray, count: int) -> np.ndarray:
    if count == len(apart):
        return np.arange(count)
    model = pam_class()(count, metric="precomputed", method="pam" if count > 1 else "alternate", init="build")
    with _filtering, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return np.array(model.fit(np.ascontiguousarray(apart)).medoid_indices_)


def _farthest_first(apart: np.ndarray, demands: np.ndarray, preferences: np.ndarray) -> np.ndarray:
    """For each vehicle's row of `preferences`, a heavy customer that is far from the depot and from the others."""
    weights = demands[1:] if demands.any() else 1.0
    gaps, seeds = apart[0, 1:], np.zeros(len(preferences), np.int64)
    for k, preference in enumerate(preferences):
        seeds[k] = np.argmax(gaps * weights * preference)
        gaps = np.minimum(gaps, apart[1 + seeds[k], 1:])
    return seeds


@kernel
def _assign(
    pairs: np.ndarray, costs: np.ndarray, demands: np.ndarray, room: np.ndarray, labels: np.ndarray
) -> None:
    """Take (customer, cluster) pairs in order while they fit, then force the rest in and repair the overloads."""
    for pair in pairs:
        customer, k = divmod(pair, len(room))
        if labels[customer] < 0 and demands[customer] <= room[k]:
            _move(customer, k, demands, room, labels)
    for pair in pairs:
        customer, k = divmod(pair, len(room))
        if labels[customer] < 0:
            _move(customer, k, demands, room, labels)
    for _ in range(len(labels)):
        if not _relieve(costs, demands, room, labels):
            break


@inline
def _relieve(costs: np.ndarray, demands: np.ndarray, room: np.ndarray, labels: np.ndarray) -> bool:
    """Make the transfer or swap that sheds overload at the least distance per unit, if there is one."""
    least, choice = np.inf, (0, 0, 0)
    for customer in range(len(labels)):
        home = labels[customer]
        if room[home] >= 0:
            continue
        # A negative `other` stands for a cluster that gives nobody in return.
        for other in range(-len(room), len(labels)):
            k = labels[other] if other >= 0 else -1 - other
            load, extra = demands[customer], costs[customer, k] - costs[customer, home]
            if other >= 0:
                load, extra = load - demands[other], extra + costs[other, home] - costs[other, k]
            relief = min(load, -room[home]) - max(load - room[k], 0.0)
            if load > 0 and relief > 1e-9 * load and extra < least * relief:
                least, choice = extra / relief, (customer, k, other)
    if least == np.inf:
        return False
    customer, k, other = choice
    if other >= 0:
        _move(other, labels[customer], demands, room, labels)
    _move(customer, k, demands, room, labels)
    return True


@inline
def _move(customer: int, k: int, demands: np.ndarray, room: np.ndarray, labels: np.ndarray) -> None:
    if labels[customer] >= 0:
        room[labels[customer]] += demands[customer]
    labels[customer] = k
    room[k] -= demands[customer]
