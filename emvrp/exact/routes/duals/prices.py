"""Duals, and the reduced costs and bounds that follow from them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from emvrp.exact.routes.bits import pack, total_of
from emvrp.exact.routes.duals.cuts import CutBits, Cuts, counted
from emvrp.exact.routes.relaxation.columns import Columns
from emvrp.exact.routes.relaxation.graph import Graph
from emvrp.exact.routes.relaxation.instance import RouteInstance
from emvrp.jit import kernel

# A reduced cost must be below minus this to count as negative.
EPSILON = 1e-6


class Prices:
    """`duals` has one for each customer, then one for each cut, which is never negative.

    No plan costs less than `value` plus the reduced costs of its routes.
    """

    def __init__(self, instance: RouteInstance, cuts: Cuts, duals: np.ndarray) -> None:
        self.instance, self.cuts, self.duals = instance, cuts, duals
        self.of_customers, self.of_cuts = duals[: instance.size - 1], duals[instance.size - 1 :]
        value, self.served = instance.omissions.best_choice(self.of_customers)
        self.value = value + float(self.of_cuts @ cuts.needs)
        self._rewards = cuts.signs(np.arange(len(instance.groups))) * self.of_cuts
        self._charged = pack(self.of_cuts[None] > 0)[0]

    def with_cuts(self, kept: np.ndarray, more: Cuts) -> "Prices":
        duals = np.concatenate([self.of_customers, self.of_cuts[kept], np.zeros(more.size)])
        return Prices(self.instance, self.cuts.take(kept).plus(more), duals)

    def of_arcs(self, graph: Graph, group: int) -> np.ndarray:
        """Each arc's reduced cost when empty. The subset-row cuts are left to the labels."""
        cut_bits, costs = self.cuts.cut_bits, np.empty(len(graph.cost))
        charged = self._charged & ~cut_bits.paired
        _reduce_arcs(graph, self.of_customers, cut_bits.members, charged, self._rewards[group], costs)
        return costs

    def of_routes(self, routes: Columns) -> np.ndarray:
        cut_bits, costs = self.cuts.cut_bits, routes.costs.copy()
        cut_bits = cut_bits._replace(members=cut_bits.members & self._charged)
        state = np.zeros_like(cut_bits.paired)
        _reduce_routes(routes.paths, routes.groups, self.of_customers, cut_bits, state, self._rewards, costs)
        return costs

    def cheapest(self, routes: Columns, count: int) -> Columns:
        """So many of the routes, of least reduced cost."""
        return routes.take(np.argsort(self.of_routes(routes))[:count])


class PricedRoutes(NamedTuple):
    """Routes with their negative reduced costs. If pricing was `exact`, no plan's add up to less than `floor`."""

    routes: Columns
    costs: np.ndarray
    floor: float
    exact: bool


class BoundRound(NamedTuple):
    """Prices and the bound that they give. Unless it is `proven`, that is only an estimate from above."""

    bound: float
    prices: Prices
    proven: bool = True


Pricer = Callable[[Prices], PricedRoutes]


def floor_by_ends(instance: RouteInstance, ends: np.ndarray) -> float:
    """`ends[group, node]` is the least reduced cost of a route with that customer at one end. No two share it."""
    ends, most = np.minimum(ends, 0), instance.most_routes
    by_group = np.sort(ends).sum(where=np.arange(instance.size) < most[:, None])
    return float(max(by_group, np.sort(ends.min(axis=0))[: most.sum()].sum()))


@kernel
def _reduce_arcs(
    graph: Graph,
    duals: np.ndarray,
    members: np.ndarray,
    charged: np.ndarray,
    rewards: np.ndarray,
    costs: np.ndarray,
) -> None:
    for head in range(len(members)):
        dual = duals[head - 1] if head else 0.0
        for arc in range(graph.starts[head], graph.starts[head + 1]):
            cost = graph.cost[arc] - dual
            for word in range(len(charged)):
                entered = members[head, word] & ~members[graph.tails[arc], word]
                cost -= total_of(rewards, word, entered & charged[word])
            costs[arc] = cost


@kernel
def _reduce_routes(
    paths: np.ndarray,
    groups: np.ndarray,
    duals: np.ndarray,
    cut_bits: CutBits,
    state: np.ndarray,
    rewards: np.ndarray,
    costs: np.ndarray,
) -> None:
    for route, group in enumerate(groups):
        for place in range(1, paths.shape[1]):
            tail, node = paths[route, place - 1], paths[route, place]
            for word in range(len(state)):
                costs[route] -= total_of(rewards[group], word, counted(cut_bits, state, tail, node, word))
            if node == 0:
                break
            costs[route] -= duals[node - 1]
