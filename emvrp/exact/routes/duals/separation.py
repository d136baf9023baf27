"""Finding the cuts that a solution breaks."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emvrp.exact.routes.duals.cuts import ANY_TAIL, CAPACITY, EVERY_GROUP, ROW, SLOTS, SUBSET_ROW, Cuts
from emvrp.exact.routes.relaxation.columns import Columns, Flows
from emvrp.exact.routes.relaxation.instance import RouteInstance
from emvrp.jit import kernel

_LEAST_VIOLATION = 0.02
_MOST_GROWTH = 200_000  # customers added, over all seeds
_MOST_OVERLAP = 0.9
_CUTS_PER_CUSTOMER = 4


class Growth(NamedTuple):
    """A set grows from every customer, each time by the customer that is most strongly linked to it."""

    starts: np.ndarray  # of each customer's `mates`, and the flow both ways on their `links`
    mates: np.ndarray
    links: np.ndarray
    visits: np.ndarray
    loads: np.ndarray  # by node and kind
    held: np.ndarray  # by kind, what each number of the largest vehicles holds
    bonus: np.ndarray  # by node, added to its link
    orders: np.ndarray  # by seed, the customers as they were added
    excess: np.ndarray  # by seed and size, the entries that the set lacks
    needs: np.ndarray


def capacity_cuts(instance: RouteInstance, flows: Flows, most: int) -> Cuts:
    """Rounded capacity cuts: a set is entered by at least as many routes as its required customers fill."""
    found = []
    for greed in (0.0, 1.0):  # how much a customer's load counts beside its link
        growth = _growth(instance, flows, greed)
        _grow(growth, np.zeros(instance.size), np.zeros(instance.size, np.int64), np.zeros(len(growth.held)))
        sizes = growth.excess.round(6).argmax(axis=1)
        excess = growth.excess[np.arange(instance.size), sizes]
        found += [
            (
                -round(excess[seed], 3),
                sizes[seed],
                growth.orders[seed, : sizes[seed] + 1],
                growth.needs[seed, sizes[seed]],
            )
            for seed in np.flatnonzero(excess > _LEAST_VIOLATION).tolist()
        ]
    return _unlike(
        instance, [(nodes, need) for *_, nodes, need in sorted(found, key=lambda each: each[:2])], most
    )


def _unlike(instance: RouteInstance, sets: list[tuple[np.ndarray, int]], most: int) -> Cuts:
    """Cuts for the first of these sets, but for those that are much like an earlier one."""
    members, sizes = np.zeros((most, instance.size), bool), np.zeros(most)
    rows: list[tuple[int, int, float, float]] = []
    for nodes, need in sets:
        if (count := len(rows)) == most:
            break
        if (
            members[:count, nodes].sum(axis=1) <= _MOST_OVERLAP * np.maximum(sizes[:count], len(nodes))
        ).all():
            members[count, nodes], sizes[count] = True, len(nodes)
            rows.append((CAPACITY, EVERY_GROUP, 1, need))
    return Cuts.entering(members[: len(rows)], rows)


def _growth(instance: RouteInstance, flows: Flows, greed: float) -> Growth:
    size, (tails, heads, amounts) = instance.size, flows
    tails, heads, inner = tails.astype(int), heads.astype(int), (tails > 0) & (heads > 0)
    pairs = np.concatenate([(tails * size + heads)[inner], (heads * size + tails)[inner]])
    pairs, places = np.unique(pairs, return_inverse=True)
    required = np.append(False, instance.omissions.required)
    # A last kind of load, which any vehicle holds, makes a set with a required customer need one.
    loads = np.vstack([instance.loads, np.ones(size)]) * required
    capacities = np.vstack([instance.capacities, np.full(len(instance.groups), size)])
    fleet = -np.sort(-np.repeat(capacities, instance.most_routes, axis=1), axis=1)
    kinds = np.append(instance.loads.any(axis=1), True)
    shape = size, min(size - 1, _MOST_GROWTH // size)
    return Growth(
        starts=np.searchsorted(pairs, np.arange(size + 1) * size),
        mates=pairs % size,
        links=np.bincount(places, np.tile(amounts[inner], 2)).astype(float),
        visits=np.bincount(heads, amounts, size).astype(float),
        loads=loads[kinds].T.copy(),
        held=np.pad(fleet[kinds].cumsum(axis=1), ((0, 0), (1, 0))),
        bonus=greed * (loads[kinds] / fleet[kinds, :1].clip(1e-300)).max(axis=0),
        orders=np.zeros(shape, np.int64),
        excess=np.zeros(shape),
        needs=np.zeros(shape, np.int64),
    )


@kernel
def _grow(growth: Growth, pull: np.ndarray, frontier: np.ndarray, loads: np.ndarray) -> None:
    """`pull` is each customer's link to the set, and −inf for its members."""
    for seed in range(1, len(pull)):
        for node in range(len(pull)):
            pull[node] = 0.0
        for kind in range(len(loads)):
            loads[kind] = 0.0
        frontier[0], waiting, entries, need, outside = seed, 1, 0.0, 0, 1
        for size in range(growth.orders.shape[1]):
            if waiting == 0:  # the set is cut off from the other customers, so go on with any of them
                while pull[outside]:
                    outside += 1
                frontier[0], waiting = outside, 1
            best, most = 0, -np.inf
            for place in range(waiting):
                node = frontier[place]
                appeal = pull[node] - growth.visits[node] + growth.bonus[node]
                if appeal > most:
                    best, most = place, appeal
            node, waiting = frontier[best], waiting - 1
            frontier[best] = frontier[waiting]
            entries += growth.visits[node] - pull[node]
            pull[node] = -np.inf
            for link in range(growth.starts[node], growth.starts[node + 1]):
                mate = growth.mates[link]
                if pull[mate] == 0:
                    frontier[waiting], waiting = mate, waiting + 1
                pull[mate] += growth.links[link]
            for kind in range(len(loads)):
                loads[kind] += growth.loads[node, kind]
                while need < growth.held.shape[1] and loads[kind] > growth.held[kind, need]:
                    need += 1
            growth.orders[seed, size], growth.needs[seed, size] = node, need
            growth.excess[seed, size] = need - entries


def subset_row_cuts(
    instance: RouteInstance, routes: Columns, weights: np.ndarray, known: Cuts, most: int, *, by_arc: bool
) -> Cuts:
    """The most violated triples, spread over the customers. A known triple's memory only grows.

    A cut remembers the ways that routes take between its members: any arc into their nodes or, `by_arc`, only their
    own arcs. That is far easier to price, and easier to evade.
    """
    paths = routes.paths.tolist()
    serves = np.zeros((routes.size, instance.size))
    serves[np.arange(routes.size)[:, None], routes.paths] = 1
    serves[:, 0] = 0
    known = known.take(known.kinds == SUBSET_ROW)
    memories = {row.tobytes(): kept for row, kept in zip(known.members, known.memory, strict=True)}
    members, memory = np.zeros((most, instance.size), bool), np.zeros((most, instance.size), ANY_TAIL.dtype)
    uses: Counter[int] = Counter()
    count = 0
    for triple in _violated_triples(instance, serves, weights):
        if count == most:
            break
        if all(uses[customer] < _CUTS_PER_CUSTOMER for customer in triple):
            uses.update(triple)
            members[count, triple] = True
            memory[count] = memories.get(members[count].tobytes(), 0)
            ways = [_between(paths[k], triple) for k in np.flatnonzero(serves[:, triple].sum(axis=1) > 1)]
            for way in ([*triple, triple[0]], *ways):
                for tail, head in (*pairwise(way), *pairwise(way[::-1])):
                    memory[count, head] |= 1 << tail % SLOTS if by_arc else ANY_TAIL
            count += 1
    return Cuts(members[:count], memory[:count], np.array([(SUBSET_ROW, EVERY_GROUP, -1, -1)] * count, ROW))


def _violated_triples(instance: RouteInstance, serves: np.ndarray, weights: np.ndarray) -> list[list[int]]:
    together = np.einsum("ri,rj->ij", serves * weights[:, None], serves)
    np.fill_diagonal(together, 0)
    triples, uses = [np.zeros((0, 3), int)], [np.zeros(0)]
    for i in range(1, instance.size):
        # One member of a violated triple shares a route with each of the others.
        mates, own = np.flatnonzero(together[i]), serves[:, i] > 0
        shared, links = serves[own][:, mates], together[i, mates]
        all_three = np.einsum("rj,rk->jk", shared * weights[own, None], shared)
        used = links[:, None] + links + together[mates][:, mates] - 2 * all_three
        j, k = np.nonzero(np.triu(used, 1) > 1 + _LEAST_VIOLATION)
        triples.append(np.column_stack([np.full(len(j), i), mates[j], mates[k]]))
        uses.append(used[j, k])
    found, first = np.unique(np.sort(np.concatenate(triples), axis=1), axis=0, return_index=True)
    # Among equals, close customers need less memory.
    spread = instance.apart[found, np.roll(found, 1, axis=1)].sum(axis=1)
    return found[np.lexsort((spread, -np.concatenate(uses)[first].round(2)))].tolist()


def _between(path: list[int], triple: list[int]) -> list[int]:
    """The shortest stretch of the path from one member to another."""
    visits = [place for place, node in enumerate(path) if node in triple]
    return min((path[first : second + 1] for first, second in pairwise(visits)), key=len)
