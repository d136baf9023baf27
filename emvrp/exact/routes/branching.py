"""Splitting a branch on how often a set of customers is entered.

One kind of decision covers them all. The set of all customers counts a group's routes, a single customer tells
who serves it, a pair whether they are neighbours, and a cluster how many routes go there.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emvrp.control import Deadline
from emvrp.exact.routes.duals.cuts import CAPACITY, DECISION, EVERY_GROUP, Cuts
from emvrp.exact.routes.duals.prices import Pricer
from emvrp.exact.routes.programs.master import Master
from emvrp.exact.routes.relaxation.columns import Columns
from emvrp.exact.routes.relaxation.instance import RouteInstance

_IN_DOUBT = 1e-6
_CUSTOMERS_PER_CLUSTER = 4


class Branch(NamedTuple):
    """The plans that obey the decisions among `cuts`, and drive only `allowed` arcs or, once listed, the `pool`."""

    bound: float
    allowed: np.ndarray
    pool: Columns | None
    routes: Columns  # with `cuts`, the master to start from
    cuts: Cuts
    duals: np.ndarray

    @property
    def nbytes(self) -> int:
        return (
            self.allowed.nbytes
            + self.cuts.members.nbytes
            + self.cuts.memory.nbytes
            + sum(array.nbytes for array in (*(self.pool or ()), *self.routes))
        )


def split(
    branch: Branch,
    master: Master,
    each: int,
    cutoff: float,
    pricer: Pricer,
    seconds: float,
    deadline: Deadline,
) -> list[Branch]:
    """Strong branching: of so many sets of each kind, take the one that lifts the master most on both sides.

    A side seems dear if the master merely lacks its routes. So the best sets are tried again with the pricer, for
    about so many `seconds`. There are no branches if nothing is in doubt.
    """
    candidates = list(_candidates(master, each))
    value, duals = master.value, np.append(master.prices.duals, 0)
    master.drop_dear_routes(3 * len(duals))

    def lift(sides: tuple[Cuts, Cuts], pricer: Pricer | None = None) -> float:
        values = np.minimum([master.value_with(side, deadline, pricer) for side in sides], cutoff)
        return float(np.prod(np.maximum(values - value, 1e-3)))

    hopes = sorted(((lift(sides), sides) for sides in candidates), key=lambda hope: -hope[0])
    trials, most, chosen = Deadline(seconds, deadline), 0.0, hopes[0][1] if hopes else ()
    for hope, sides in hopes:
        if hope <= most or trials.expired:
            break
        if (priced := lift(sides, pricer)) > most:
            most, chosen = priced, sides
    return [
        branch._replace(routes=master.routes, cuts=master.cuts.plus(side), duals=duals) for side in chosen
    ]


def _candidates(master: Master, each: int) -> Iterator[tuple[Cuts, Cuts]]:
    instance, (routes, weights) = master.instance, master.support
    size, groups = instance.size, list(range(len(instance.groups))) if len(instance.groups) > 1 else []
    flows = np.zeros((len(instance.groups) + 1, size, size))  # the last is for every group
    np.add.at(flows, (routes.groups[:, None], routes.paths[:, :-1], routes.paths[:, 1:]), weights[:, None])
    flows[EVERY_GROUP] = flows.sum(axis=0)

    singles, apart = np.eye(size, dtype=bool), np.abs(np.nan_to_num(instance.apart, posinf=0, neginf=0))
    one, other = np.nonzero(np.triu(flows[EVERY_GROUP] + flows[EVERY_GROUP].T, 1)[1:]) + np.array([[1], [0]])
    clusters, isolation = _clusters(instance)
    cut_sets = master.cuts.members[master.cuts.kinds == CAPACITY]
    kinds = [
        (~singles[:1], [EVERY_GROUP, *groups], 1.0),
        (singles[1:], [EVERY_GROUP, *groups], np.abs(master.prices.of_customers) + 1),
        (clusters, [EVERY_GROUP], isolation + 1),
        (cut_sets, [EVERY_GROUP], 1.0),
        (singles[one] | singles[other], [EVERY_GROUP], 1 + np.sqrt(apart[one, other] / (apart.mean() or 1))),
    ]
    for sets, among, weight in kinds:
        entries = np.array([(~sets @ flows[group] * sets).sum(axis=1) for group in among])
        doubt = np.abs(entries - entries.round())
        appeal = np.where(doubt > _IN_DOUBT, doubt * weight, 0)
        best = np.argsort(-appeal, axis=None)[:each]
        for row, number in zip(*np.unravel_index(best[appeal.flat[best] > 0], appeal.shape), strict=True):
            fewer = float(np.floor(entries[row, number]))
            yield (
                Cuts.entering(sets[[number]], [(DECISION, among[row], -1, -fewer)]),
                Cuts.entering(sets[[number]], [(DECISION, among[row], 1, fewer + 1)]),
            )


def _clusters(instance: RouteInstance) -> tuple[np.ndarray, np.ndarray]:
    """The sets that the longest links of a minimum spanning tree cut off, and those links' lengths.

    Each such set is a stretch of the order in which Prim's method reaches the customers.
    """
    apart, order, links = instance.apart, [1], [np.inf]
    waiting = np.arange(2, instance.size)
    nearest = apart[1, waiting]
    while len(waiting):
        place = int(nearest.argmin())
        order.append(waiting[place])
        links.append(nearest[place])
        nearest = np.delete(np.minimum(nearest, apart[order[-1], waiting]), place)
        waiting = np.delete(waiting, place)
    ends, sets, isolation = [0, len(order)], [], []
    for middle in np.argsort(links)[::-1][1 : len(order) // _CUSTOMERS_PER_CLUSTER].tolist():
        before, after = max(end for end in ends if end < middle), min(end for end in ends if end > middle)
        sets += [np.isin(range(instance.size), part) for part in (order[before:middle], order[middle:after])]
        isolation += [abs(links[middle])] * 2
        ends.append(middle)
    return np.array(sets, bool).reshape(-1, instance.size), np.array(isolation)
