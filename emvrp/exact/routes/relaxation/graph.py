"""A group's arcs, and the levels by which pricing orders its routes.

Each customer lifts a route by a whole number of levels, and by at least one, so no route can circle for ever.
Any such steps are valid, since the top level and each level's least load are worked out from them.
"""

from typing import NamedTuple

import numpy as np

from emvrp.exact.routes.relaxation.instance import RouteInstance

FINE_CELLS, COARSE_CELLS = 256, 64

_PREFERENCE = 1.15  # for steps by weight, which alone tell the load


class LevelGrid(NamedTuple):
    steps: np.ndarray  # by node
    loads: np.ndarray  # by level, the least that is on board


class Graph(NamedTuple):
    """The arcs into node j are those from `starts[j]` up to `starts[j + 1]`, with the depot's first."""

    starts: np.ndarray
    tails: np.ndarray
    cost: np.ndarray
    haul: np.ndarray
    demands: np.ndarray
    capacity: float
    steps: np.ndarray
    loads: np.ndarray

    @property
    def heads(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.steps), dtype=np.int16), np.diff(self.starts))

    def reversed(self) -> tuple["Graph", np.ndarray]:
        """The graph with its arcs turned and its levels counted from the top, and where each arc came from."""
        order = np.argsort(self.tails, kind="stable")
        turned = self._replace(
            starts=np.searchsorted(self.tails[order], np.arange(len(self.starts))),
            tails=self.heads[order],
            cost=self.cost[order],
            haul=self.haul[order],
            loads=self.loads[::-1].copy(),
        )
        return turned, order


def graphs_of(instance: RouteInstance, allowed: np.ndarray, grids: list[LevelGrid]) -> list[Graph]:
    graphs = []
    for group, (arcs, grid) in enumerate(zip(allowed, grids, strict=True)):
        into = arcs.T
        graphs.append(
            Graph(
                np.append(0, into.sum(axis=1).cumsum()),
                np.broadcast_to(np.arange(instance.size, dtype=np.int16), into.shape)[into],
                instance.cost[group].T[into],
                instance.haul[group].T[into],
                instance.demands,
                float(instance.capacities[0, group]),
                *grid,
            )
        )
    return graphs


def short_arcs(instance: RouteInstance, count: int) -> np.ndarray:
    """By group: the depot's arcs, and about so many of the cheapest into and out of each customer."""
    chosen, count = np.ones_like(instance.allowed), min(count, instance.size - 2)
    for group, allowed in enumerate(instance.allowed):
        half_full = instance.cost[group] + instance.haul[group] * instance.capacities[0, group] / 2
        costs = np.where(allowed, half_full, np.inf)[1:, 1:]
        costs -= np.nan_to_num(costs.min(axis=0), posinf=0)  # what any way in costs is no reason to choose
        chosen[group, 1:, 1:] = False
        rows = np.arange(1, instance.size)[:, None]
        chosen[group, rows, costs.argpartition(count, axis=1)[:, : count + 1] + 1] = True
        chosen[group, costs.T.argpartition(count, axis=1)[:, : count + 1] + 1, rows] = True
    return chosen & instance.allowed


def grids_of(instance: RouteInstance, cells: int = FINE_CELLS) -> list[LevelGrid]:
    """For each group, a grid of about so many levels."""
    return [_grid(instance, group, cells) for group in range(len(instance.groups))]


def _grid(instance: RouteInstance, group: int, cells: int) -> LevelGrid:
    """Steps by the limit that makes the most routes necessary."""
    weights, capacity = instance.demands[1:], instance.capacities[0, group]
    against = instance.against
    needs, allowances = instance.limits[group].least_needs()
    limits = [(weights, capacity), *zip(needs[:, 1:], allowances, strict=True)]
    if instance.loads[against].any():
        limits.append((weights + instance.loads[against, 1:], capacity + instance.capacities[against, group]))
    choices: list[tuple[float, LevelGrid]] = []
    for amounts, limit in limits:
        steps = _steps(amounts, limit, cells)
        levels = np.arange(steps.sum() + 1)
        top = min(
            np.searchsorted(_least(steps, each, levels), most, side="right") - 1 for each, most in limits
        )
        merit = steps.sum() / max(top, 1) * (1 if choices else _PREFERENCE)
        choices.append((merit, LevelGrid(np.append(0, steps), _least(steps, weights, levels[: top + 1]))))
    return max(choices, key=lambda choice: choice[0])[1]


def _steps(amounts: np.ndarray, limit: float, cells: int) -> np.ndarray:
    """In cells of the amounts' common divisor, unless that makes too many."""
    divisor = 0 if (amounts % 1).any() else np.gcd.reduce(amounts.astype(np.int64))
    cell = max(divisor, min(limit, amounts.sum()) / cells) or 1.0
    return np.clip(amounts // cell, 1, 2 * cells).astype(np.int64)


def _least(steps: np.ndarray, amounts: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """The least amount with which customers, or parts of them, reach each level."""
    order = np.argsort(amounts / steps)
    return np.interp(levels, np.append(0, steps[order].cumsum()), np.append(0, amounts[order].cumsum()))
