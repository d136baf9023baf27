"""Shakes under simulated annealing, with penalties that adapt to keep the plan near feasibility."""

import math
from typing import NamedTuple

import numpy as np

from emvrp.heuristic.state.edits import commit, cost_change, debt_change, lower_top, roll_back
from emvrp.heuristic.state.instance import Instance, either
from emvrp.heuristic.state.rng import below, uniform
from emvrp.heuristic.state.routes import (
    LIMITS,
    UNROUTED,
    Routes,
    is_customer,
    is_first_idle,
    penalty_units,
    reprice,
    total_cost,
    total_debt,
)
from emvrp.heuristic.state.snapshot import blank, save
from emvrp.heuristic.vns import plain, ruled
from emvrp.heuristic.vns.moves import Kind, apply, propose
from emvrp.heuristic.vns.recreate import reinsert
from emvrp.heuristic.vns.ruin import WAITING, Pace, Ruin, remove_strings, ruin_for
from emvrp.jit import helper, inline, kernel

_KICK = 0.4  # the share of shakes that begin with a kick
_KICK_TRIES = 8
_KICK_NEIGHBOURS = 10
_KICK_NEARBY = 0.9  # the share of tries whose partner is a neighbour
_MEND = 0.15  # the share of an infeasible plan's shakes that aim at a route at fault
# The most debt that a shake may run up. With more, a plan sheds a whole route, and later rebuilds it in haste.
_OVERDRAFT = 2.5
_SHAKES_PER_REVIEW = 100
_PENALTY_STEP = 1.06
_LEAST_PENALTY, _MOST_PENALTY = 1e-3, 1e5  # in their units

_price = either(plain.price, ruled.price)


class Annealer(NamedTuple):
    best: np.ndarray  # a snapshot of the best feasible plan met
    penalty_units: np.ndarray
    waiting: np.ndarray
    kicks: np.ndarray  # the kinds of move that strings cannot make
    ruin: Ruin


def new_annealer(instance: Instance, pace: Pace, *, kicking: bool) -> Annealer:
    kicks = [Kind.TWO_OPT, Kind.TAILS, Kind.TAIL_FOR_HEAD, Kind.HEAD_FOR_TAIL]
    if instance.types > 1 or not instance.reversible:
        kicks.append(Kind.REVERSE)
    if instance.types > 1:
        kicks.append(Kind.EXCHANGE_VEHICLES)
    return Annealer(
        blank(instance),
        penalty_units(instance),
        np.zeros(instance.customers, WAITING),
        np.array(kicks * kicking, np.int64),
        ruin_for(instance, pace),
    )


@kernel
def anneal(
    instance: Instance,
    routes: Routes,
    annealer: Annealer,
    focus: np.ndarray,
    shakes: int,
    temperature: float,
    record: float,
) -> float:
    """Shake around the customers in `focus`. Save each feasible plan that beats `record`; return the new record."""
    debt = total_debt(routes)
    # With no vehicle to spare, the only way to a feasible plan may lead through deep debt.
    overdraft = _OVERDRAFT if _has_spares(instance, routes) else np.inf
    for shake in range(1, shakes + 1):
        # Drawing the Metropolis threshold first lets a hopeless shake stop early.
        allowance = -temperature * math.log(1 - uniform(routes.stream))
        centre = focus[below(routes.stream, len(focus))]
        if debt and uniform(routes.stream) < _MEND:
            centre = _customer_at_fault(instance, routes, centre)
        kicked = uniform(routes.stream) < _KICK and _kick(instance, routes, annealer.kicks, centre)
        credit = max(overdraft - debt, 0.0)
        accepted = kicked and cost_change(routes) < allowance and debt_change(routes) <= credit
        if not accepted:
            count = remove_strings(instance, routes, annealer.ruin, centre, annealer.waiting)
            accepted = reinsert(instance, routes, annealer.waiting, count, allowance)
            accepted = accepted and debt_change(routes) <= credit
        if accepted:
            debt = total_debt(routes) if debt_change(routes) else debt
            commit(routes)
        else:
            roll_back(instance, routes)
        if (accepted or shake == 1) and not debt and total_cost(routes) < record:
            record = total_cost(routes)
            save(instance, routes, annealer.best)
        if shake % _SHAKES_PER_REVIEW == 0:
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


@helper
def _kick(instance: Instance, routes: Routes, kinds: np.ndarray, centre: int) -> bool:
    """Make the best of a few random moves, however bad it is."""
    r, i, stream = routes.place[centre].route, routes.place[centre].position, routes.stream
    if r == UNROUTED or not len(kinds):
        return False
    reach = min(_KICK_NEIGHBOURS, instance.neighbours.shape[1])
    least, chosen = np.inf, propose(routes, kinds[0], r, i, r, i)[1]
    for _ in range(_KICK_TRIES):
        kind = kinds[below(stream, len(kinds))]
        if reach and kind != Kind.EXCHANGE_VEHICLES and uniform(stream) < _KICK_NEARBY:
            partner = routes.place[instance.neighbours[centre, below(stream, reach)]]
            s, j = partner.route, partner.position
        else:
            s = below(stream, routes.state[0].top)
            j = 1 + below(stream, routes.route[s].size + 1)
        applies, move = propose(routes, kind, r, i, s, j)
        if applies and s != UNROUTED:
            change = _price(instance, routes, move, least)
            if change < least and abs(change) > 1e-9 * abs(routes.route[r].cost):
                least, chosen = change, move
    if least < np.inf:
        apply(instance, routes, chosen)
    return least < np.inf


@inline
def _customer_at_fault(instance: Instance, routes: Routes, otherwise: int) -> int:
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
        factor = _PENALTY_STEP if broken else 1 / _PENALTY_STEP
        unit = annealer.penalty_units[limit]
        routes.penalty[limit] = min(
            max(routes.penalty[limit] * factor, _LEAST_PENALTY * unit), _MOST_PENALTY * unit
        )
    for r in range(routes.state[0].top):
        reprice(routes, r)
