"""Steps of ruin and recreate under simulated annealing, with penalties that keep the plan near feasibility."""

import math
from typing import NamedTuple

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.lns.kick import kick, kinds_of_kick
from emvrp.heuristic.lns.recreate import reinsert
from emvrp.heuristic.lns.ruin import WAITING, Ruin, remove_strings, ruin_for
from emvrp.heuristic.state.edits import commit, cost_change, lower_top, roll_back, violation_change
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.rng import below, uniform
from emvrp.heuristic.state.routes import (
    LIMITS,
    Routes,
    is_customer,
    is_first_idle,
    penalty_units,
    reprice,
    total_cost,
    total_violation,
)
from emvrp.heuristic.state.snapshot import blank, save
from emvrp.jit import inline, kernel


class Annealer(NamedTuple):
    """The last three are copies of `params`, so that an ablation can change them without a compilation."""

    best: np.ndarray  # a snapshot of the best feasible plan met
    penalty_units: np.ndarray
    waiting: np.ndarray
    kicks: np.ndarray
    ruin: Ruin
    kick_share: float
    fault_share: float
    most_violation: float


def new_annealer(instance: Instance) -> Annealer:
    return Annealer(
        best=blank(instance),
        penalty_units=penalty_units(instance),
        waiting=np.zeros(instance.customers, WAITING),
        kicks=np.array(kinds_of_kick(instance), np.int64),
        ruin=ruin_for(instance),
        kick_share=params.KICK_SHARE,
        fault_share=params.FAULT_SHARE,
        most_violation=params.MOST_VIOLATION,
    )


@kernel
def anneal(
    instance: Instance,
    routes: Routes,
    annealer: Annealer,
    steps: int,
    temperature: float,
    record: float,
) -> float:
    """Take so many steps. Save each feasible plan that beats `record`, and return the new record."""
    violation = total_violation(routes)
    # With no vehicle to spare, the only way to a feasible plan may lead through a large violation.
    most = annealer.most_violation if _has_spares(instance, routes) else np.inf
    for step in range(1, steps + 1):
        # Drawing the Metropolis threshold first lets a hopeless step stop early.
        allowance = -temperature * math.log(1 - uniform(routes.stream))
        centre = 1 + below(routes.stream, instance.customers)
        if violation and uniform(routes.stream) < annealer.fault_share:
            centre = _customer_at_fault(instance, routes, centre)
        accepted = _step(annealer, instance, routes, centre, allowance, max(most - violation, 0.0))
        if accepted:
            violation = total_violation(routes) if violation_change(routes) else violation
            commit(routes)
        elif routes.state[0].edited:
            roll_back(instance, routes)
        if (accepted or step == 1) and not violation and total_cost(routes) < record:
            record = total_cost(routes)
            save(instance, routes, annealer.best)
        if step % params.PENALTY_INTERVAL == 0:
            lower_top(instance, routes)
            _adapt_penalties(routes, annealer)
    return record


@inline
def _has_spares(instance: Instance, routes: Routes) -> bool:
    """Whether a vehicle of every type is idle."""
    state, idle = routes.state[0], 0
    state.looks += 1
    for r in range(state.top):
        if not routes.route[r].size:
            idle += is_first_idle(instance, routes, r)
    return idle == instance.types


@inline
def _step(
    annealer: Annealer, instance: Instance, routes: Routes, centre: int, allowance: float, leeway: float
) -> bool:
    """Whether the edits add less than `allowance` to the cost, and at most `leeway` to the violation.

    A kick that is good enough on its own needs no ruin.
    """
    kicked = uniform(routes.stream) < annealer.kick_share and kick(instance, routes, annealer.kicks, centre)
    if kicked and cost_change(routes) < allowance and violation_change(routes) <= leeway:
        return True
    count = remove_strings(instance, routes, annealer.ruin, centre, annealer.waiting)
    return (
        reinsert(instance, routes, annealer.waiting, count, allowance) and violation_change(routes) <= leeway
    )


@inline
def _customer_at_fault(instance: Instance, routes: Routes, otherwise: int) -> int:
    """A random customer of a route that breaks a limit."""
    top = routes.state[0].top
    first = below(routes.stream, top)
    for step in range(top):
        r = (first + step) % top
        if routes.route[r].size and routes.route[r].cost > routes.route[r].energy:
            node = routes.visits[r, 1 + below(routes.stream, routes.route[r].size)].node
            return node if is_customer(instance, node) else otherwise
    return otherwise


@inline
def _adapt_penalties(routes: Routes, annealer: Annealer) -> None:
    """Equal steps up and down settle each price where its limit is broken half of the time."""
    for limit in range(LIMITS):
        broken = False
        for r in range(routes.state[0].top):
            broken |= routes.excess[r, limit] > 0
        factor = params.PENALTY_STEP if broken else 1 / params.PENALTY_STEP
        unit = annealer.penalty_units[limit]
        routes.penalty[limit] = min(
            max(routes.penalty[limit] * factor, params.LEAST_PENALTY * unit), params.MOST_PENALTY * unit
        )
    for r in range(routes.state[0].top):
        reprice(routes, r)
