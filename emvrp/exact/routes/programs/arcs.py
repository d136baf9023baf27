"""The arc LP: Kara's model without integers, with capacity cuts, on the arcs that pricing shows it to need.

An arc is two columns, its lightest and its heaviest crossing, so it needs no row of its own. Each group has two
balances at each customer: of vehicles and of load. They cancel along a route, so the other duals serve the
route model as they are.
"""

from collections.abc import Iterator

import numpy as np

from emvrp.control import Deadline
from emvrp.exact.routes.duals.cuts import Cuts
from emvrp.exact.routes.duals.prices import BoundRound
from emvrp.exact.routes.duals.separation import capacity_cuts
from emvrp.exact.routes.programs.program import ZERO, Program, sparse
from emvrp.exact.routes.relaxation.columns import Flows
from emvrp.exact.routes.relaxation.graph import graphs_of, grids_of, short_arcs
from emvrp.exact.routes.relaxation.instance import RouteInstance

CROSSING = np.dtype([("group", "i8"), ("tail", "i8"), ("head", "i8"), ("load", "f8")])

_FIRST_ARCS = 4
_ROUNDS_PER_PURGE = 4
_CUSTOMERS_PER_CUT, _CUTS = 3, (30, 200)  # in one round
_WORTH_ADDING = 1e-3
_TAILING_OFF, _WEAK_ROUNDS = 1e-3, 3  # it ends when so many rounds raise its value by less than this share


def solve_arcs(instance: RouteInstance, cuts: Cuts, deadline: Deadline) -> Iterator[BoundRound]:
    """Price and cut, until that gains next to nothing."""
    program, bounds = ArcProgram(instance, cuts), [-np.inf] * _WEAK_ROUNDS
    while True:
        program.solve(deadline)
        floor, crossings = program.price()
        yield BoundRound(program.prices.value + floor, program.prices)
        bounds.append(max(bounds[-1], program.prices.value + floor))
        if program.value < bounds[-1 - _WEAK_ROUNDS] + _TAILING_OFF * abs(program.value):
            return
        cuts = capacity_cuts(instance, program.flows(), np.clip(instance.size // _CUSTOMERS_PER_CUT, *_CUTS))
        if not (cuts.size or len(crossings)):
            return
        if len(bounds) % _ROUNDS_PER_PURGE == 0:
            program.drop_cuts(program.slack_cuts())
        program.add_crossings(crossings)
        program.add_cuts(cuts)


class ArcProgram(Program):
    def __init__(self, instance: RouteInstance, cuts: Cuts) -> None:
        super().__init__(instance, 2 * len(instance.groups) * instance.size)
        self._graphs = graphs_of(instance, instance.allowed, grids_of(instance, 1))
        self._crossings, self._scale = np.zeros(0, CROSSING), instance.capacities[0].max() or 1
        self.add_cuts(cuts)
        groups, tails, heads = np.nonzero(short_arcs(instance, _FIRST_ARCS))
        lightest, heaviest = (
            _crossings(groups, tails, heads, loads) for loads in self._load_range(groups, tails, heads)
        )
        self.add_crossings(np.concatenate([lightest, heaviest[heaviest["load"] > lightest["load"]]]))

    def flows(self) -> Flows:
        driven = self.weights > ZERO
        return Flows(self._crossings["tail"][driven], self._crossings["head"][driven], self.weights[driven])

    def price(self) -> tuple[float, np.ndarray]:
        """A floor under a plan's reduced costs, and the best crossings into each customer and home from it."""
        instance, found = self.instance, []
        floors = np.zeros(2 * instance.size)
        balances = self._row_duals[instance.size : self._first_cut].reshape(-1, 2, instance.size)
        balances[:, :, 0] = 0
        for group, (graph, (vehicles, loads)) in enumerate(zip(self._graphs, balances, strict=True)):
            tails, heads, loads = graph.tails.astype(int), graph.heads.astype(int), loads / self._scale
            slopes = graph.haul - loads[tails] + loads[heads]
            lightest, heaviest = self._load_range(group, tails, heads)
            on_board = np.where(slopes < 0, heaviest, lightest)
            costs = self.prices.of_arcs(graph, group) + slopes * on_board
            costs += (vehicles + loads * instance.demands)[heads] - vehicles[tails]
            # A plan has one arc into each customer, and at most one home from it.
            arcs = np.flatnonzero(costs < 0)
            places = np.where(heads[arcs], heads[arcs], instance.size + tails[arcs])
            np.minimum.at(floors, places, costs[arcs])
            arcs = arcs[costs[arcs] < -_WORTH_ADDING]
            arcs = arcs[np.argsort(costs[arcs])]
            arcs = np.union1d(*(arcs[np.unique(ends[arcs], return_index=True)[1]] for ends in (tails, heads)))
            found.append(_crossings(group, tails[arcs], heads[arcs], on_board[arcs]))
        return float(floors.sum()), np.concatenate(found)

    def add_crossings(self, crossings: np.ndarray) -> None:
        instance, (groups, tails, heads, loads) = (
            self.instance,
            (crossings[name] for name in CROSSING.names or ()),
        )
        vehicles = instance.size * (1 + 2 * groups)
        weights, leaves, enters = vehicles + instance.size, tails > 0, heads > 0
        rows = np.column_stack(
            [heads - 1, vehicles + tails, vehicles + heads, weights + tails, weights + heads]
        )
        onward = (loads + instance.demands[heads]) * enters
        values = np.column_stack([enters, leaves, -1.0 * enters, loads / self._scale, -onward / self._scale])
        in_cuts = _entries(self.cuts, crossings)
        count, starts, places, values = sparse(np.hstack([values, in_cuts]))
        lines = np.repeat(np.arange(len(crossings)), np.diff(starts, append=count))
        own = rows.shape[1]
        places = np.where(
            places < own, rows[lines, np.minimum(places, own - 1)], places - own + self._first_cut
        )
        costs = instance.cost[groups, tails, heads] + instance.haul[groups, tails, heads] * loads
        self._add_columns(costs, (count, starts, places, values))
        self._crossings = np.concatenate([self._crossings, crossings])

    def _coefficients(self, cuts: Cuts) -> np.ndarray:
        return _entries(cuts, self._crossings)

    def _load_range(
        self, groups: np.ndarray | int, tails: np.ndarray, heads: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        demands = self.instance.demands
        return demands[tails], (self.instance.capacities[0, groups] - demands[heads]) * (tails > 0)


def _crossings(
    groups: np.ndarray | int, tails: np.ndarray, heads: np.ndarray, loads: np.ndarray
) -> np.ndarray:
    crossings = np.empty(len(tails), CROSSING)
    crossings["group"], crossings["tail"], crossings["head"], crossings["load"] = groups, tails, heads, loads
    return crossings


def _entries(cuts: Cuts, crossings: np.ndarray) -> np.ndarray:
    members = cuts.members.T
    return (members[crossings["head"]] & ~members[crossings["tail"]]) * cuts.signs(crossings["group"])
