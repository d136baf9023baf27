"""Kara's constraints 2 to 9: routes that visit each customer once, and loads that fit."""

from collections import defaultdict

from emvrp.exact.flow.arcs import FlowArc
from emvrp.exact.flow.model import Cargo, Constraints, FlowModel, total

# A demand below this share of the capacity could hide in a solver's tolerances.
_NEGLIGIBLE = 1e-4


def routes(model: FlowModel) -> Constraints:
    problem, x = model.problem, model.x
    for name, ends in (("c2_departures", model.leaving), ("c3_returns", model.entering)):
        at_depots = _by_vehicle([a for depot in range(problem.depots) for a in ends[depot]])
        for k, m in enumerate(problem.counts):
            used = total(x, at_depots[k])
            yield f"{name}_{k}", used == m if problem.use_all_vehicles else used <= m
    for i in model.customers:
        yield f"c4_enter_{i}", total(x, model.entering[i]) == model.served(i)
        yield f"c5_leave_{i}", total(x, model.leaving[i]) == model.served(i)
        out, into = _by_vehicle(model.leaving[i]), _by_vehicle(model.entering[i])
        for k in sorted({*out, *into})[1:]:
            yield f"same_vehicle_{i}_{k}", total(x, out[k]) == total(x, into[k])


def loads(model: FlowModel) -> Constraints:
    """Each kind of load is a flow, or two if it is both delivered and collected. Then their sum must fit."""
    for cargoes in model.loads:
        for cargo in cargoes:
            suffix = "" if cargo.name == "Y" else f"_{cargo.name}"
            yield from ((name + suffix, row) for name, row in _carry(model, cargo))
        if len(cargoes) == 2:
            drops, pickups = cargoes
            for a in (a for a in model.arcs if not a.reloads):
                on_board = drops.y[a] + pickups.y[a]
                yield f"both_ways_{a}_{drops.name}", on_board <= drops.capacities[a.vehicle] * model.x[a]


def no_empty_cycles(model: FlowModel) -> Constraints:
    """Constraint 6 allows a cycle of customers without demand, or one that reloads. N counts along it."""
    weights = model.loads[0]
    negligible = _NEGLIGIBLE * max(weights[0].capacities)
    light = [i for i in model.customers if all(cargo.amounts[i] <= negligible for cargo in weights)]
    counted = model.customers if model.table.reloads.any() else light
    n = model.flow("N", (a for i in counted for a in model.leaving[i]))
    for i in counted:
        yield f"count_{i}", total(n, model.leaving[i]) == total(n, model.entering[i]) + model.served(i)
    for a in n:
        yield f"count_limit_{a}", n[a] <= len(counted) * model.x[a]


def _carry(model: FlowModel, cargo: Cargo) -> Constraints:
    x, y, q = model.x, cargo.y, cargo.amounts
    # A delivery's load grows against the direction of driving.
    after, before = (model.leaving, model.entering) if cargo.is_collected else (model.entering, model.leaving)
    for i in model.customers:
        out, into = _by_vehicle(after[i]), _by_vehicle(before[i])
        for k in sorted({*out, *into}):
            kept_on_board = total(y, (a for a in into[k] if not a.reloads))
            yield f"c6_load_{i}_{k}", total(y, out[k]) - kept_on_board == q[i] * total(x, into[k])
    for a in model.arcs:
        i, j = (a.tail, a.head) if cargo.is_collected else (a.head, a.tail)
        if i < model.problem.depots:
            yield f"c7_empty_{a}", y[a] == 0
        else:
            yield (
                f"c8_capacity_{a}",
                y[a] <= (cargo.capacities[a.vehicle] - (0 if a.reloads else q[j])) * x[a],
            )
            yield f"c9_least_load_{a}", y[a] >= q[i] * x[a]


def _by_vehicle(arcs: list[FlowArc]) -> dict[int, list[FlowArc]]:
    groups = defaultdict(list)
    for arc in arcs:
        groups[arc.vehicle].append(arc)
    return groups
