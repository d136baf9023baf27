"""Finding ng-routes of negative reduced cost."""

from typing import NamedTuple

import numpy as np

from emvrp.control import Deadline
from emvrp.exact.routes.duals.prices import EPSILON, PricedRoutes, Prices, floor_by_ends
from emvrp.exact.routes.pricing.completion import completion_table
from emvrp.exact.routes.pricing.labels import memory_of, trace
from emvrp.exact.routes.pricing.sweep import ANY_WIDTH, FORWARD, Sweep
from emvrp.exact.routes.pricing.workspace import Workspace
from emvrp.exact.routes.relaxation.columns import Columns, join
from emvrp.exact.routes.relaxation.graph import COARSE_CELLS, Graph, graphs_of, grids_of
from emvrp.exact.routes.relaxation.instance import RouteInstance


class Effort(NamedTuple):
    """How hard pricing tries: the most labels in a bucket, whether on every arc, and whether on the fine grid."""

    width: int
    every_arc: bool = False
    fine: bool = False


QUICK, NARROW, BROAD = Effort(1), Effort(4), Effort(2, every_arc=True)
WIDE, EXACT = Effort(16, every_arc=True, fine=True), Effort(ANY_WIDTH, every_arc=True, fine=True)

MOST_ROUTES = 150  # from one pricing

_NEIGHBOURS, _FEWEST_NEIGHBOURS, _MOST_NEIGHBOURS = 8, 2, 24
_ROUTES_PER_END = 3
_NO_LOAD = 1e-100


class Labeller:
    """The ng-neighbourhoods and the workspace, which every branch shares. `work` is the last exact pricing's."""

    def __init__(self, instance: RouteInstance, deadline: Deadline, promising: np.ndarray) -> None:
        self.instance, self.workspace, self.work = instance, Workspace(instance.size, deadline), 0
        self._rank = instance.apart.argsort(axis=1, kind="stable").argsort(axis=1)
        self.neighbourhoods = self._rank < _NEIGHBOURS
        self._promising = promising.copy()
        self._grids, self._coarse = grids_of(instance), grids_of(instance, COARSE_CELLS)
        self.confine(instance.allowed)

    def confine(self, allowed: np.ndarray) -> None:
        """From now on, drive only these arcs."""
        self.allowed, self.graphs = allowed, graphs_of(self.instance, allowed, self._grids)
        self._sparse = graphs_of(self.instance, allowed & self._promising, self._grids)

    def favour(self, routes: Columns) -> None:
        """Count these routes' arcs among the promising ones."""
        arcs = routes.groups[:, None], routes.paths[:, :-1], routes.paths[:, 1:]
        if not (self._promising[arcs] | (arcs[1] == arcs[2])).all():
            self._promising[arcs] = True
            self._sparse = graphs_of(self.instance, self.allowed & self._promising, self._grids)

    def price(self, prices: Prices, effort: Effort, per_end: int = _ROUTES_PER_END) -> PricedRoutes:
        """Find routes of negative reduced cost. With less effort than EXACT, some may be missed."""
        instance = self.instance
        ends, per_load = np.full((len(instance.groups), instance.size), -EPSILON), 0.0
        found, costs, work = [], [], 0
        for group, graph in enumerate(self.graphs if effort.every_arc else self._sparse):
            graph = graph if effort.fine else graph._replace(**self._coarse[group]._asdict())
            sweep = self.forward(graph, group, prices, -EPSILON, effort.width)
            labels, work = sweep.labels[: sweep.tally["labels"][0]], work + int(sweep.tally["work"][0])
            negative = np.flatnonzero(labels["total"] < -EPSILON)
            totals, nodes = labels["total"][negative], labels["node"][negative]
            np.minimum.at(ends[group], nodes, totals)
            per_load = min(per_load, (totals / np.maximum(labels["load"][negative], _NO_LOAD)).min(initial=0))
            best = _best_by_end(totals, nodes, per_end)[: max(MOST_ROUTES, instance.size)]
            found.append(instance.routes(trace(labels, negative[best]), group))
            costs.append(totals[best])
        routes = join(found)
        if effort == EXACT:
            self.work = work
        if effort.every_arc:
            self.favour(routes)
        # A plan's routes carry no more than the whole demand, however many they are.
        by_load = per_load * (instance.demands.sum() + _NO_LOAD * instance.size) - EPSILON * instance.size
        return PricedRoutes(
            routes, np.concatenate(costs), max(floor_by_ends(instance, ends), by_load), effort == EXACT
        )

    def forbid_cycles(self, routes: Columns, most: float = _MOST_NEIGHBOURS) -> bool:
        """Widen the neighbourhoods against these routes' cycles, and return whether any had room to grow."""
        before = self.neighbourhoods.sum()
        for path in routes.take(~routes.elementary()).paths.tolist():
            for place, customer in enumerate(path):
                if customer and customer in path[place + 1 :]:
                    cycle = path[place + 1 : path.index(customer, place + 1)]
                    if self.neighbourhoods[cycle].sum(axis=1).max() < most:
                        self.neighbourhoods[cycle, customer] = True
        return bool(self.neighbourhoods.sum() > before)

    def narrow(self) -> bool:
        """Halve the neighbourhoods, and return whether they had room to shrink."""
        widest = int(self.neighbourhoods.sum(axis=1).max())
        self.neighbourhoods &= self._rank < max(min(widest // 2, _NEIGHBOURS), _FEWEST_NEIGHBOURS)
        return widest > _FEWEST_NEIGHBOURS

    def forward(self, graph: Graph, group: int, prices: Prices, limit: float, width: int) -> Sweep:
        memory = memory_of(prices, self.neighbourhoods, graph)
        costs, limits = prices.of_arcs(graph, group), self.instance.limits[group]
        completions = completion_table(graph, costs, self.workspace.deadline)
        sweep = self.workspace.sweep(limits, memory, costs, completions, limit, FORWARD)
        self.workspace.run(graph, limits, memory, sweep := sweep._replace(width=width))
        return sweep


def _best_by_end(totals: np.ndarray, nodes: np.ndarray, per_end: int) -> np.ndarray:
    """The best routes: a few for each last customer, since the very best are alike."""
    order = np.lexsort((totals, nodes))
    nodes = nodes[order]
    places = np.arange(len(order)) - np.searchsorted(nodes, nodes)
    order = order[places < per_end]
    return order[np.argsort(totals[order])]
