"""The flow model's arcs: which there are, what lies along them, and the routes that they make."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from emvrp.model import TOLERANCE, Problem, Tour, Tours

DIRECT = -1


class FlowArc(NamedTuple):
    """A vehicle type's way from one node to the next. Between two customers it may reload at the depot `via`.

    An open route ends with an arc to its start, which is not driven.
    """

    tail: int
    head: int
    vehicle: int
    via: int = DIRECT

    @property
    def reloads(self) -> bool:
        return self.via != DIRECT

    def __str__(self) -> str:
        name = f"{self.tail}_{self.head}" + (f"_v{self.vehicle}" if self.vehicle else "")
        return f"{name}_r{self.via}" if self.reloads else name


class ArcTable:
    """Arcs as arrays. Each has two legs, of which the second leaves a reload, and is otherwise empty."""

    def __init__(self, problem: Problem, arcs: Sequence[FlowArc] | np.ndarray) -> None:
        self.tails, self.heads, self.vehicles, self.vias = np.array(arcs, dtype=int).reshape(-1, 4).T
        self.reloads = self.vias != DIRECT
        self.first, self.last = self.tails < problem.depots, self.heads < problem.depots
        is_open = np.array([vehicle.open for vehicle in problem.fleet])[self.vehicles]
        ends = np.where(self.last & is_open, self.tails, self.heads)
        turns = np.where(self.reloads, self.vias, ends)
        self.legs = (self.tails, turns), (turns, ends)

    def along(self, measure: Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]) -> np.ndarray:
        """What `Problem.arc_distance` or one of its like gives, by leg and arc."""
        return np.array([measure(self.vehicles, *leg) for leg in self.legs])

    def priced(self, price: Callable[..., tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
        """The a and b of `Problem.arc_cost` or `arc_use`, each by leg and arc."""
        prices = np.zeros((2, 2, len(self.tails)))
        for vehicle in np.unique(self.vehicles).tolist():
            own = self.vehicles == vehicle
            for leg, (origins, destinations) in enumerate(self.legs):
                prices[:, leg, own] = price(vehicle, origins[own], destinations[own])
        return prices


def possible_arcs(problem: Problem) -> list[FlowArc]:
    """Every arc that the rules permit, and whose two ends one vehicle can carry and reach in time."""
    blocks: list[np.ndarray] = []
    for vehicle, duty in enumerate(problem.duties):
        stops = np.flatnonzero(problem.may_serve[vehicle])[problem.depots :].tolist()
        ways = [([duty.start, *stops], [_last_node(problem, vehicle), *stops], DIRECT)]
        ways += ((stops, stops, depot) for depot in duty.reloads)
        blocks += (
            np.array(np.meshgrid(i, j, vehicle, via, indexing="ij")).reshape(4, -1).T for i, j, via in ways
        )
    arcs = np.concatenate(blocks).astype(int)  # an empty block is of floats
    table = ArcTable(problem, arcs)
    possible = (table.tails != table.heads) & ~(table.first & table.last) & permitted(problem, table)
    possible &= _can_carry(problem, table) & _in_time(problem, table)
    return [FlowArc(*arc) for arc in arcs[possible].tolist()]


def permitted(problem: Problem, arcs: ArcTable) -> np.ndarray:
    """The rules that need no constraint, since each rules out single arcs."""
    allowed = problem.may_serve[arcs.vehicles, arcs.tails] & problem.may_serve[arcs.vehicles, arcs.heads]
    for vehicle in np.unique(arcs.vehicles[arcs.reloads]).tolist():
        allowed &= (arcs.vehicles != vehicle) | np.isin(arcs.vias, [DIRECT, *problem.duties[vehicle].reloads])
    if problem.any_road_missing:
        allowed &= ~arcs.along(problem.arc_missing).any(axis=0)
    if problem.backhauls:
        collects = problem.collected.any(axis=0)
        begins_trip = arcs.first | arcs.reloads
        allowed &= np.where(
            begins_trip, ~collects[arcs.heads], arcs.last | collects[arcs.heads] | ~collects[arcs.tails]
        )
    return allowed


def arcs_of(problem: Problem, tours: Iterable[Tour]) -> list[FlowArc]:
    arcs = []
    for nodes, vehicle in tours:
        tail, via = problem.duties[vehicle].start, DIRECT
        for node in nodes:
            if node < problem.depots:
                via = node
            else:
                arcs.append(FlowArc(tail, node, vehicle, via))
                tail, via = node, DIRECT
        if nodes:
            arcs.append(FlowArc(tail, _last_node(problem, vehicle), vehicle))
    return arcs


def tours_of(problem: Problem, driven: Sequence[FlowArc]) -> Tours:
    """The routes that these arcs make from the depots."""
    onward = {arc.tail: arc for arc in driven}
    tours = []
    for first in (arc for arc in driven if arc.tail < problem.depots):
        nodes = [first.head]
        while (arc := onward.pop(nodes[-1], None)) and arc.head >= problem.depots:
            nodes += [arc.via, arc.head] if arc.reloads else [arc.head]
        tours.append(Tour(tuple(nodes), first.vehicle))
    return tuple(tours)


def _last_node(problem: Problem, vehicle: int) -> int:
    duty = problem.duties[vehicle]
    return duty.start if duty.end is None else duty.end


def _can_carry(problem: Problem, arcs: ArcTable) -> np.ndarray:
    """The loads before, on and after an arc. After a reload, its two ends are not on board together."""
    (drop, next_drop), (take, next_take) = (
        (amounts[:, arcs.tails], amounts[:, arcs.heads]) for amounts in (problem.delivered, problem.collected)
    )
    together = np.max([drop + next_drop, take + next_drop, take + next_take], axis=0)
    apart = np.max([drop, take, next_drop, next_take], axis=0)
    room = problem.capacities[:, arcs.vehicles] * (1 + TOLERANCE)
    return (np.where(arcs.reloads, apart, together) <= room).all(axis=0)


def _in_time(problem: Problem, arcs: ArcTable) -> np.ndarray | bool:
    if problem.windows is None:
        return True
    opens, closes = problem.windows.T
    ready = (opens + problem.service_times)[arcs.tails] + arcs.along(problem.arc_duration).sum(axis=0)
    latest = np.array([duty.latest for duty in problem.duties])[arcs.vehicles]
    due = np.where(arcs.last, latest, closes[arcs.heads])
    return ready <= due + problem.grace(due)
