"""The variables and the objective of Kara, Kara and Yetis (2007), numbered as in Frías et al. (2023).

X is 1 on the arcs driven, with a copy for each vehicle type, and U is 1 at a stop that is left out. Y is the load
on an arc: the paper's Y less the tare Q0 X, which the objective adds back, so that a heavy vehicle cannot drown
its loads in rounding error.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pulp

from emvrp.control import Deadline
from emvrp.exact.errors import in_time
from emvrp.exact.flow.arcs import ArcTable, FlowArc
from emvrp.model import Problem

Constraints = Iterator[tuple[str, pulp.LpConstraint]]
Flow = dict[FlowArc, pulp.LpVariable]


class Cargo(NamedTuple):
    """One kind of load that goes one way, in multiples of `unit`.

    Its flow `y` is what has been collected on leaving an arc's tail, or else what is still to be delivered on
    reaching its head. So on an arc that reloads, pickups ride the first leg and deliveries the second.
    """

    name: str
    is_collected: bool
    amounts: list[float]
    capacities: list[float]
    unit: float
    y: Flow


class FlowModel:
    """The variables and the objective (1) over the given arcs. Each rule adds its own constraints.

    Building it raises `OutOfTimeError` once the deadline has passed.
    """

    def __init__(self, problem: Problem, arcs: Sequence[FlowArc], deadline: Deadline) -> None:
        self.deadline = deadline
        self.problem, self.arcs, self.table = problem, arcs, ArcTable(problem, arcs)
        self.customers = range(problem.depots, len(problem.ids))
        self.lp = pulp.LpProblem("emvrp", pulp.LpMinimize)
        self.leaving: dict[int, list[FlowArc]] = defaultdict(list)
        self.entering: dict[int, list[FlowArc]] = defaultdict(list)
        for arc in arcs:
            self.leaving[arc.tail].append(arc)
            self.entering[arc.head].append(arc)

        self.x = {
            arc: self.lp.add_variable(f"X_{arc}", cat=pulp.LpBinary) for arc in in_time(arcs, deadline)
        }  # (10)
        avoidable = (i for i in self.customers if problem.partial or problem.optional[i])
        self.u = {i: self.lp.add_variable(f"U_{i}", cat=pulp.LpBinary) for i in avoidable}
        # Weight comes first. Another kind of load needs a flow only if some vehicle limits it.
        self.loads = [
            self._cargoes(kind)
            for kind in np.flatnonzero(np.isfinite(problem.capacities).any(axis=1)).tolist()
        ]

        self.shortfall = pulp.LpAffineExpression({u: float(problem.stakes[i]) for i, u in self.u.items()})
        self.energy = pulp.LpAffineExpression(
            {u: float(problem.prizes[i]) for i, u in self.u.items() if problem.optional[i]}
        )
        a, b = self.table.priced(problem.arc_cost)
        fixed = self.by_vehicle([rate.fixed for rate in problem.rates]) * self.table.first
        self.energy.update(zip(self.x.values(), (a.sum(axis=0) + fixed).tolist(), strict=True))
        for cargo in self.loads[0]:
            per_load = b[0] if cargo.is_collected else np.where(self.table.reloads, b[1], b[0])
            self.energy.update(zip(cargo.y.values(), (per_load * cargo.unit).tolist(), strict=True))

    def flow(self, name: str, arcs: Iterable[FlowArc]) -> Flow:
        return {
            arc: self.lp.add_variable(f"{name}_{arc}", lowBound=0) for arc in in_time(arcs, self.deadline)
        }

    def served(self, customer: int) -> pulp.LpAffineExpression | int:
        return 1 - self.u[customer] if customer in self.u else 1

    def by_arc(self, values: np.ndarray) -> dict[FlowArc, float]:
        return dict(zip(self.arcs, values.tolist(), strict=True))

    def by_vehicle(self, values: Iterable[float | None]) -> np.ndarray:
        """Each arc's figure, from each vehicle type's. None becomes inf."""
        return np.array([math.inf if value is None else value for value in values])[self.table.vehicles]

    def choices(self, driven: Iterable[FlowArc]) -> list[pulp.LpVariable]:
        """The binary variables that are 1 in the plan that drives these arcs."""
        arcs = [arc for arc in driven if arc in self.x]
        visited = {arc.head for arc in arcs}
        return [*(self.x[arc] for arc in arcs), *(u for i, u in self.u.items() if i not in visited)]

    def covers_customers(self, driven: Iterable[FlowArc]) -> bool:
        """Whether these arcs enter each customer once, or not at all if it may be left out."""
        entries = Counter(arc.head for arc in driven)
        return all(entries[i] == 1 or (entries[i] == 0 and i in self.u) for i in self.customers)

    def _cargoes(self, kind: int) -> list[Cargo]:
        """Y goes the way of the problem's demands, and P holds the pickups that come with deliveries."""
        problem, number = self.problem, str(kind or "")
        delivered, collected = problem.delivered[kind], problem.collected[kind]
        capacities = np.minimum(problem.capacities[kind], delivered.sum() + collected.sum())
        unit = unit_for(capacities.max())
        ways = [("Y", True, collected)] if problem.mode == "pickup" else [("Y", False, delivered)]
        if problem.mode == "delivery" and collected.any():
            ways.append(("P", True, collected))
        return [
            Cargo(
                name=letter + number,
                is_collected=is_collected,
                amounts=(amounts / unit).tolist(),
                capacities=(capacities / unit).tolist(),
                unit=unit,
                y=self.flow(letter + number, self.arcs),
            )
            for letter, is_collected, amounts in ways
        ]


def total(flow: dict[FlowArc, pulp.LpVariable], arcs: Iterable[FlowArc]) -> pulp.LpAffineExpression:
    """The sum over those of the arcs that the flow has."""
    return pulp.lpSum(flow[arc] for arc in arcs if arc in flow)


def unit_for(largest: float) -> float:
    """A power of ten that brings quantities up to `largest` into the range where solvers' tolerances work."""
    return 1.0 if largest == 0 or 1 <= largest <= 1e4 else 10.0 ** (math.floor(math.log10(largest)) - 2)
