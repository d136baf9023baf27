"""Ruling out the arcs and routes that no better plan can use, by their reduced costs."""

import numpy as np

from emvrp.exact.routes.duals.cuts import DECISION
from emvrp.exact.routes.duals.prices import EPSILON, PricedRoutes, Prices, floor_by_ends
from emvrp.exact.routes.pricing.completion import COMPLETION
from emvrp.exact.routes.pricing.labeller import MOST_ROUTES, Labeller
from emvrp.exact.routes.pricing.labels import memory_of, trace
from emvrp.exact.routes.pricing.sweep import ANY_WIDTH, BACKWARD, LISTING
from emvrp.exact.routes.relaxation.columns import Columns, join
from emvrp.exact.routes.relaxation.graph import Graph

_PRICINGS = 12  # elimination takes the work of at least so many


def can_eliminate(labeller: Labeller) -> bool:
    """Whether there is credit enough for it to be likely to finish."""
    return labeller.workspace.credit > _PRICINGS * labeller.work


def eliminate(labeller: Labeller, prices: Prices, gap: float) -> tuple[np.ndarray, list[np.ndarray]]:
    """The arcs of routes whose reduced cost is under the gap, and tight completion bounds for them."""
    useful, tables = np.zeros_like(labeller.allowed), []
    for group, graph in enumerate(labeller.graphs):
        ahead = labeller.forward(graph, group, prices, gap, ANY_WIDTH)
        arrivals = np.minimum.accumulate(ahead.buckets["cheapest"], axis=0)
        (turned, order), limits = graph.reversed(), labeller.instance.limits[group].reversed()
        table = _seen_from_the_end(arrivals, graph.steps)
        memory = memory_of(prices, labeller.neighbourhoods, graph)
        memory = memory._replace(recalls=memory.recalls[order])
        back = labeller.workspace.sweep(limits, memory, ahead.costs[order], table, gap, BACKWARD)
        labeller.workspace.run(turned, limits, memory, back)
        useful[group, turned.heads[back.useful], turned.tails[back.useful]] = True
        firsts = graph.tails == 0
        nodes = graph.heads[firsts]
        useful[group, 0, nodes] = ahead.costs[firsts] + back.buckets["reached"][-1, nodes] < gap
        tables.append(_seen_from_the_end(back.buckets["reached"], graph.steps))
    return useful, tables


def list_routes(
    labeller: Labeller, prices: Prices, gap: float, tables: list[np.ndarray], most: int
) -> Columns:
    """Every route under the gap that an optimal plan may need, if `most` labels are enough."""
    everyone, found = np.ones_like(labeller.neighbourhoods), []
    for group, (graph, table) in enumerate(zip(labeller.graphs, tables, strict=True)):
        limits, memory = labeller.instance.limits[group], memory_of(prices, everyone, graph)
        sweep = labeller.workspace.sweep(limits, memory, prices.of_arcs(graph, group), table, gap, LISTING)
        sweep = sweep._replace(tags=_tags(graph, prices), labels=sweep.labels[: max(most, 3)])
        labeller.workspace.run(graph, limits, memory, sweep)
        labels = sweep.labels[: sweep.tally["labels"][0]]
        ends, most = np.flatnonzero(labels["total"] < gap), most - len(labels)
        routes = labeller.instance.routes(trace(labels, ends), group)
        keys = np.column_stack([sweep.bits[ends, : memory.keeps.shape[1]], labels["tag"][ends]])
        found.append(_cheapest_orders(routes, keys))
    return join(found)


def inspect(pool: Columns, prices: Prices) -> PricedRoutes:
    """Pricing once every route that a better plan could use has been listed."""
    costs = prices.of_routes(pool)
    negative = np.flatnonzero(costs < -EPSILON)
    ends = np.full((len(prices.instance.groups), prices.instance.size), -EPSILON)
    np.minimum.at(ends, (pool.groups[negative], pool.paths[negative, 1]), costs[negative])
    best = negative[np.argsort(costs[negative])[:MOST_ROUTES]]
    return PricedRoutes(pool.take(best), costs[best], floor_by_ends(prices.instance, ends), exact=True)


def _seen_from_the_end(costs: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """One direction's costs by level and node, as completion bounds for the other. Both count the node's step."""
    top = len(costs) - 1
    levels = top - np.arange(top + 1)[:, None] + steps
    table = np.zeros(costs.shape, COMPLETION)  # no label remembers node 0, so only `best` will be read
    table["best"] = np.where(levels <= top, costs[np.minimum(levels, top), np.arange(len(steps))], np.inf)
    return table


def _tags(graph: Graph, prices: Prices) -> np.ndarray:
    """By arc, numbers whose sum tells a route's customers, and how it counts in the branch's decisions."""
    rng, heads = np.random.default_rng(0), graph.heads
    tags = rng.integers(2**64, size=len(graph.steps), dtype=np.uint64)[heads]
    for members in prices.cuts.members[prices.cuts.kinds == DECISION]:
        tags += (members[heads] & ~members[graph.tails]) * rng.integers(2**64, dtype=np.uint64)
    return tags


def _cheapest_orders(routes: Columns, keys: np.ndarray) -> Columns:
    """Of the routes with the same row of keys, the cheapest."""
    order = np.lexsort((routes.costs, *keys.T))
    first = np.ones(routes.size, bool)
    first[1:] = (keys[order[1:]] != keys[order[:-1]]).any(axis=1)
    return routes.take(order[first])
