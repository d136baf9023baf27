"""Inequalities that remove no plan, and only tighten the relaxation."""

from collections import defaultdict

import numpy as np
from pulp import lpSum

from emvrp.control import Deadline
from emvrp.exact.flow.capacity import violated_sets
from emvrp.exact.flow.model import Constraints, FlowModel, total
from emvrp.exact.flow.solvers import HIGHS

_ROUNDS = 12
_MOST_ARCS = 2_500  # beyond this, a round is too slow to be worth its cuts


def no_two_cycles(model: FlowModel) -> Constraints:
    """No plan drives i → j → i."""
    between = defaultdict(list)
    for a in model.arcs:
        between[min(a.tail, a.head), max(a.tail, a.head)].append(a)
    for (i, j), arcs in sorted(between.items()):
        if i >= model.problem.depots and len(arcs) > 1:
            yield f"two_cycle_{i}_{j}", total(model.x, arcs) <= model.served(i)


def add_capacity_cuts(model: FlowModel, deadline: Deadline) -> None:
    """Add the rounded capacity inequalities that the relaxation breaks. They assume that every stop is served."""
    if model.u or len(model.arcs) > _MOST_ARCS:
        return
    extra_depots = model.problem.depots - 1
    for _ in range(_ROUNDS):
        if (values := HIGHS.run(model.lp, deadline, relaxed=True).values) is None:
            return
        flows = _flows(model, np.array([values[x.name] for x in model.x.values()]))
        needs: dict[tuple[int, ...], int] = {}
        for cargo in (cargo for cargoes in model.loads for cargo in cargoes):
            amounts = np.array(cargo.amounts[extra_depots:])
            for members, need in violated_sets(flows, amounts, max(cargo.capacities), deadline):
                needs[members] = max(need, needs.get(members, 0))
        if not needs:
            return
        for members, need in needs.items():
            inside = [member + extra_depots for member in members]
            entries = (a for i in inside for a in model.entering[i] if a.reloads or a.tail not in inside)
            model.lp += lpSum(model.x[a] for a in entries) >= need


def _flows(model: FlowModel, driven: np.ndarray) -> np.ndarray:
    """The flow between nodes, with all the depots as node 0. An arc that reloads links no customers."""
    table, size = model.table, model.problem.customers + 1
    tails, heads = (np.maximum(nodes - model.problem.depots + 1, 0) for nodes in (table.tails, table.heads))
    flows = np.zeros((size, size))
    np.add.at(flows, (np.where(table.reloads, 0, tails), heads), driven)
    return flows
