"""The cheapest ways home over q-routes without 2-cycles (Christofides, Mingozzi and Toth 1981).

A q-route may come back to a customer, knows no limit but its top level, and carries each level's least load. So
it costs no more than a route does, and the best of them are found in a time that is known beforehand.
"""

import numpy as np

from emvrp.control import Deadline
from emvrp.exact.errors import require_time
from emvrp.exact.routes.duals.cuts import fleet_rows
from emvrp.exact.routes.duals.prices import PricedRoutes, Prices, floor_by_ends
from emvrp.exact.routes.relaxation.columns import Columns
from emvrp.exact.routes.relaxation.graph import (
    COARSE_CELLS,
    FINE_CELLS,
    Graph,
    graphs_of,
    grids_of,
    short_arcs,
)
from emvrp.exact.routes.relaxation.instance import RouteInstance
from emvrp.jit import kernel

# `best` is by way of `successor`, and `second` by way of another node, `alternative`.
COMPLETION = np.dtype([("best", "f8"), ("second", "f8"), ("successor", "i4"), ("alternative", "i4")])

_ARCS_PER_CALL = 20_000_000
_QUICK_CELLS = 600  # over all groups
_SHORT_ARCS = 6
_LIFE, _FOR_EVER = 3, np.int8(127)  # for how many exact pricings an arc stays promising


def completion_table(graph: Graph, costs: np.ndarray, deadline: Deadline) -> np.ndarray:
    """By level and node, the least reduced cost of getting home."""
    table = np.empty((len(graph.loads), len(graph.steps)), COMPLETION)
    levels = _ARCS_PER_CALL // (len(costs) + 1) + 1
    for above in range(len(table), 0, -levels):
        require_time(deadline)
        _fill(graph, costs, table, max(above - levels, 0), above)
    return table


class QRoutes:
    """Prices the best q-route through each first customer. The routes' true costs are left at 0."""

    def __init__(self, instance: RouteInstance, deadline: Deadline) -> None:
        self.instance, self.deadline = instance, deadline
        self._graphs = self._sparse = graphs_of(instance, instance.allowed, grids_of(instance))
        self._grids = grids_of(
            instance, min(max(_QUICK_CELLS // len(instance.groups), COARSE_CELLS), FINE_CELLS)
        )
        self._lives = short_arcs(instance, _SHORT_ARCS) * _FOR_EVER

    @property
    def promising(self) -> np.ndarray:
        """By group, the arcs that quick pricing drives."""
        return (self._lives > 0) & self.instance.allowed

    def exactly(self, prices: Prices) -> PricedRoutes:
        """Price on every arc. Those that lie on a best way home join the quick pricing for a while."""
        self._lives -= (self._lives > 0) & (self._lives < _FOR_EVER)
        priced = self._price(self._graphs, prices, exact=True)
        paths = priced.routes.paths
        self._lives[priced.routes.groups[:, None], paths[:, :-1], paths[:, 1:]] = _FOR_EVER
        self._sparse = graphs_of(self.instance, self.promising, self._grids)
        return priced

    def quickly(self, prices: Prices) -> PricedRoutes:
        return self._price(self._sparse, prices, exact=False)

    def with_fleet(self, prices: Prices) -> Prices:
        """The prices with the fleet's rows, at duals that make up for each group's best q-route."""
        fleet = fleet_rows(self.instance)
        tables = (
            completion_table(graph, prices.of_arcs(graph, k), self.deadline)
            for k, graph in enumerate(self._graphs)
        )
        least = np.nan_to_num([table["best"][0, 0] for table in tables], posinf=0)
        duals = np.maximum(fleet.rows["sign"] * least[fleet.rows["group"]], 0)
        return Prices(self.instance, prices.cuts.plus(fleet), np.append(prices.duals, duals))

    def _price(self, graphs: list[Graph], prices: Prices, *, exact: bool) -> PricedRoutes:
        size = self.instance.size
        ends = np.full((len(graphs), size), np.inf)
        paths = np.zeros((len(graphs), size, max(len(graph.loads) for graph in graphs) + 1), np.int16)
        for group, graph in enumerate(graphs):
            costs = prices.of_arcs(graph, group)
            table = completion_table(graph, costs, self.deadline)
            _trace(graph, costs, table, ends[group], paths[group])
            if exact:
                arcs = group, np.arange(size), table["successor"]
                self._lives[arcs] = np.maximum(self._lives[arcs], _LIFE)
        firsts = np.flatnonzero(ends.min(axis=0) < 0)
        groups = ends[:, firsts].argmin(axis=0)
        chosen = paths[groups, firsts]
        chosen = chosen[:, : chosen.any(axis=0).sum() + 2].copy()
        routes = Columns(chosen, groups.astype(np.int16), np.zeros(len(firsts)))
        return PricedRoutes(routes, ends[groups, firsts], floor_by_ends(self.instance, ends), exact)


@kernel
def _fill(graph: Graph, costs: np.ndarray, table: np.ndarray, lowest: int, above: int) -> None:
    for level in range(above - 1, lowest - 1, -1):
        load, ways = graph.loads[level], table[level]
        for node in range(len(ways)):
            way = ways[node]
            way.best, way.second, way.successor, way.alternative = np.inf, np.inf, 0, 0
        for head in range(len(ways)):
            best, second, successor = 0.0, 0.0, 0
            if head:
                if level + graph.steps[head] >= len(table):
                    continue
                onward = table[level + graph.steps[head], head]
                best, successor = onward.best, onward.successor
                second = onward.second if successor else best
            # Unsigned indices spare each access a test for a negative one.
            for arc in range(np.uint64(graph.starts[head]), np.uint64(graph.starts[head + 1])):
                tail = np.uint16(graph.tails[arc])
                cost = costs[arc] + graph.haul[arc] * load + (second if tail == successor else best)
                way = ways[tail]
                if cost < way.second:
                    if cost < way.best:
                        way.second, way.alternative = way.best, way.successor
                        way.best, way.successor = cost, head
                    else:
                        way.second, way.alternative = cost, head


@kernel
def _trace(graph: Graph, costs: np.ndarray, table: np.ndarray, ends: np.ndarray, paths: np.ndarray) -> None:
    for first in range(1, len(ends)):
        arc, level = graph.starts[first], graph.steps[first]
        if arc == graph.starts[first + 1] or graph.tails[arc] or level >= len(table):
            continue
        ends[first] = costs[arc] + table[level, first].best
        node, place = first, 1
        while node and ends[first] < 0:
            paths[first, place], way = node, table[level, node]
            turns_back = place > 1 and way.successor == paths[first, place - 1]
            node = way.alternative if turns_back else way.successor
            level, place = level + graph.steps[node], place + 1
