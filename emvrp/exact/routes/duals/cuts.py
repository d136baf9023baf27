"""The rows of an LP besides the customers' own. Each counts something about a set of customers."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from emvrp.exact.routes.bits import ONE, lowest, pack
from emvrp.exact.routes.relaxation.columns import Columns
from emvrp.exact.routes.relaxation.instance import RouteInstance
from emvrp.jit import inline, kernel

# A capacity cut and a decision count the entries into their set. A decision states the fleet or a branch, so
# it is never dropped. A subset-row cut counts pairs of visits to its set (Jepsen et al. 2008).
CAPACITY, DECISION, SUBSET_ROW = 0, 1, 2
EVERY_GROUP = -1
SLOTS, ANY_TAIL = 32, np.uint32(2**32 - 1)

# Such a row reads: sign × the count over the routes of its group ≥ need.
ROW = np.dtype([("kind", "i8"), ("group", "i8"), ("sign", "f8"), ("need", "f8")])


class CutBits(NamedTuple):
    """Sets of cuts, with one bit for each cut.

    `members` holds each node's cuts, `memory` those that remember an arc, by its head and slot, and `paired` the
    subset rows.
    """

    members: np.ndarray
    memory: np.ndarray
    paired: np.ndarray


@dataclass(frozen=True)
class Cuts:
    """`members` and `memory` are by cut and node.

    A subset-row cut counts only the pairs between which a route drives arcs that it remembers, so that pricing can
    soon forget it (Pecin et al. 2017). An arc is bit `tail % SLOTS` in the `memory` of its head. Tails
    share slots, which only makes a memory a little longer. No other cut has one.
    """

    members: np.ndarray
    memory: np.ndarray
    rows: np.ndarray

    @classmethod
    def entering(cls, members: np.ndarray, rows: list[tuple[int, int, float, float]]) -> "Cuts":
        return cls(members, np.zeros(members.shape, ANY_TAIL.dtype), np.array(rows, ROW))

    @property
    def size(self) -> int:
        return len(self.rows)

    @property
    def kinds(self) -> np.ndarray:
        return self.rows["kind"]

    @property
    def needs(self) -> np.ndarray:
        return self.rows["need"]

    @cached_property
    def cut_bits(self) -> CutBits:
        members, paired = pack(self.members.T), self.kinds == SUBSET_ROW
        return CutBits(members, remembering(self.memory), pack(paired[None])[0])

    def take(self, which: np.ndarray) -> "Cuts":
        return Cuts(self.members[which], self.memory[which], self.rows[which])

    def plus(self, more: "Cuts") -> "Cuts":
        return Cuts(
            np.vstack([self.members, more.members]),
            np.vstack([self.memory, more.memory]),
            np.concatenate([self.rows, more.rows]),
        )

    def with_full_memory(self) -> "Cuts":
        return Cuts(self.members, self.memory | ANY_TAIL * (self.kinds == SUBSET_ROW)[:, None], self.rows)

    def signs(self, groups: np.ndarray) -> np.ndarray:
        """By each of these groups and by cut, what a count of one adds to the row."""
        own = self.rows["group"]
        return self.rows["sign"] * ((own == EVERY_GROUP) | (own == groups[:, None]))

    def coefficients(self, routes: Columns) -> np.ndarray:
        """By route: its visits to each customer, then its coefficient in each cut."""
        return self._counts(routes, np.arange(routes.size), routes.groups)

    def totals(self, routes: Columns, groups: int) -> np.ndarray:
        """The sum of the routes' coefficients."""
        return self._counts(routes, routes.groups.astype(np.int64), np.arange(groups)).sum(axis=0)

    def _counts(self, routes: Columns, lines: np.ndarray, groups: np.ndarray) -> np.ndarray:
        customers = self.members.shape[1] - 1
        counts = np.zeros((len(groups), customers + self.size))
        _count(routes.paths, self.cut_bits, np.zeros_like(self.cut_bits.paired), lines, counts)
        counts[:, customers:] *= self.signs(groups)
        return counts


def fleet_rows(instance: RouteInstance) -> Cuts:
    """Each group's number of routes, which is how often it enters the set of all customers."""
    problem, rows = instance.problem, []
    for number, (group, most) in enumerate(zip(instance.groups, instance.most_routes, strict=True)):
        if most < problem.customers:
            rows.append((DECISION, number, -1.0, -float(most)))
        if problem.use_all_vehicles:
            rows.append((DECISION, number, 1.0, sum(problem.counts[index] for index in group)))
    return Cuts.entering(np.tile(np.arange(instance.size) > 0, (len(rows), 1)), rows)


def remembering(memory: np.ndarray) -> np.ndarray:
    """By head and slot, the cuts that remember the arc, as bits. None does at the depot, where a route ends."""
    table = np.zeros((memory.shape[1], SLOTS, -(-len(memory) // 64)), np.uint64)
    _transpose(memory, table)
    return table


@kernel
def _transpose(memory: np.ndarray, table: np.ndarray) -> None:
    for cut in range(len(memory)):
        for head in range(1, len(table)):
            slots = np.uint64(memory[cut, head])
            while slots:
                table[head, lowest(slots), cut >> 6] |= ONE << np.uint64(cut & 63)
                slots &= slots - ONE


@inline
def counted(cut_bits: CutBits, state: np.ndarray, tail: int, node: int, word: int) -> np.uint64:
    """The cuts that count a visit to this node. `state` has those that the route is inside of, or has half used."""
    before, members = state[word], cut_bits.members[node, word]
    kept = before & cut_bits.memory[node, tail % SLOTS, word]
    state[word] = kept ^ members
    return members & (kept | ~(before | cut_bits.paired[word]))


@kernel
def _count(
    paths: np.ndarray, cut_bits: CutBits, state: np.ndarray, lines: np.ndarray, counts: np.ndarray
) -> None:
    customers = len(cut_bits.members) - 1
    for route, line in enumerate(lines):
        for place in range(1, paths.shape[1]):
            tail, node = paths[route, place - 1], paths[route, place]
            for word in range(len(state)):
                bits = counted(cut_bits, state, tail, node, word)
                while bits:
                    counts[line, customers + 64 * word + lowest(bits)] += 1
                    bits &= bits - ONE
            if node == 0:
                break
            counts[line, node - 1] += 1
