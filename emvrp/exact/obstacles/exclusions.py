"""What bars one vehicle type from a stop, rule by rule. Each need is the least that any route could have."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from emvrp.exact.paths import Reach
from emvrp.messages import Message, joined
from emvrp.model import FUELS, TOLERANCE, Problem


class Exclusion:
    """One rule for one vehicle type. `stops` marks the nodes that it excludes, as they need more than is allowed.

    `of_one` follows the vehicle's name. Where every vehicle is barred, `words` follow the stop's: they are made
    from what is needed and what is allowed. `grace` is as for `over`.
    """

    def __init__(
        self,
        needed: np.ndarray,
        allowed: ArrayLike | None,
        of_one: str,
        words: Callable[[float, float], Message],
        grace: np.ndarray | float | None = None,
    ) -> None:
        self.needed, self.of_one, self.words = needed, of_one, words
        self.allowed = np.broadcast_to(np.inf if allowed is None else allowed, needed.shape)
        self.stops = over(needed, self.allowed, grace)

    def of_all(self, place: int) -> Message:
        return self.words(self.needed[place], self.allowed[place])


def over(
    values: np.ndarray | float, limit: np.ndarray | float, grace: np.ndarray | float | None = None
) -> np.ndarray:
    """Whether no rounding error could bring the values within the check's tolerance, which for times is `grace`."""
    return np.greater(values, limit + 2 * (TOLERANCE * limit if grace is None else grace))


def exclusions(reach: Reach, vehicle: int, nodes: np.ndarray) -> Iterator[Exclusion]:
    """An exclusion for each rule. Every vehicle type gets the same rules, in the same order."""
    problem = reach.problem
    yield from _permission(problem, vehicle, nodes)
    yield from _loads(problem, vehicle, nodes)
    yield from _roads(reach, vehicle, nodes)
    yield from _distances(reach, vehicle, nodes)
    yield from _use(reach, vehicle, nodes)
    yield from _times(reach, vehicle, nodes)


def _permission(problem: Problem, vehicle: int, nodes: np.ndarray) -> Iterator[Exclusion]:
    """Who may serve what. An excluded node's `needed` is its number, so that the words can look the node up."""

    def why(node: float, _: float) -> Message:
        needs = problem.needs[int(node)] if problem.needs else ()
        if lacking := [need for need in needs if not any(need in each.has for each in problem.fleet)]:
            return Message("not-allowed", "needs {}, which no vehicle has", ", ".join(lacking))
        if (ties := problem.served_by[int(node)] if problem.served_by else None) is None:
            return Message("not-allowed", "needs {}, and no one vehicle has all of them", ", ".join(needs))
        if not ties:
            return Message("not-allowed", "is open to no vehicle")
        return Message(
            "not-allowed",
            "needs {}, which {!r}, to which it is tied, lacks",
            ", ".join(needs),
            joined(" or ", ties),
        )

    yield Exclusion(nodes * ~problem.may_serve[vehicle, nodes], 0, "may not serve it", why)
    if problem.backhauls:
        collects = problem.collected.any(axis=0)
        has_delivery = (problem.may_serve[vehicle] & ~collects)[problem.depots :].any()
        yield Exclusion(
            nodes * collects[nodes],
            None if has_delivery else 0,
            "would have no delivery to make before it",
            lambda *_: Message("no-delivery", "is a backhaul, and there is no delivery to make before it"),
        )


def _loads(problem: Problem, vehicle: int, nodes: np.ndarray) -> Iterator[Exclusion]:
    def too_bulky(*figures: object) -> Message:
        return Message(
            "too-bulky",
            "has more {} than any vehicle can hold: {:.10g}, and the highest limit is {:.10g}",
            *figures,
        )

    amounts = np.maximum(problem.delivered[:, nodes], problem.collected[:, nodes])
    yield Exclusion(
        amounts[0],
        problem.capacities[0, vehicle],
        "cannot carry its weight",
        lambda *figures: Message(
            "too-heavy",
            "is heavier than any vehicle can carry: its demand is {:.10g} and the largest capacity is {:.10g}",
            *figures,
        ),
    )
    for kind, name in enumerate(problem.load_names, 1):
        yield Exclusion(
            amounts[kind],
            problem.capacities[kind, vehicle],
            f"cannot hold its {name}",
            partial(too_bulky, name),
        )


def _roads(reach: Reach, vehicle: int, nodes: np.ndarray) -> Iterator[Exclusion]:
    if reach.problem.any_road_missing:
        there, back = reach.cut_off(vehicle)[:, nodes]
        yield Exclusion(
            there * 1,
            0,
            "would find no road to it",
            lambda *_: Message("unreachable", "is unreachable: no road leads to it"),
        )
        yield Exclusion(
            (back & ~there) * 1,
            0,
            "would find no road back",
            lambda *_: Message("dead-end", "is a dead end: no road leads back"),
        )


def _distances(reach: Reach, vehicle: int, nodes: np.ndarray) -> Iterator[Exclusion]:
    problem = reach.problem
    if problem.length_limit is None and all(each.max_distance is None for each in problem.fleet):
        return
    there_and_back = reach.distances(vehicle)[:, nodes].sum(axis=0)
    yield Exclusion(
        there_and_back + problem.service_times[nodes],
        problem.length_limit,
        "cannot reach it within the route-length limit",
        lambda needed, limit: Message(
            "too-far",
            "is unreachable within the route-length limit of {:.10g}: the trip is at least {:.10g}",
            limit,
            needed,
        ),
    )
    yield Exclusion(
        there_and_back,
        problem.fleet[vehicle].max_distance,
        "may not drive so far",
        lambda *figures: Message(
            "too-far",
            "is further than any vehicle may drive: the trip is at least {:.10g} and the limit is {:.10g}",
            *figures,
        ),
    )


def _use(reach: Reach, vehicle: int, nodes: np.ndarray) -> Iterator[Exclusion]:
    kind = reach.problem.fleet[vehicle]
    unit = FUELS[kind.fuel].unit
    yield Exclusion(
        np.zeros(len(nodes)) if kind.max_use is None else reach.use(vehicle)[nodes],
        kind.max_use,
        "would run out of fuel or charge",
        lambda needed, limit: Message(
            "out-of-reach",
            "is beyond every vehicle's range: the trip uses at least {:.2f} {} and the limit is {:.10g}",
            needed,
            unit,
            limit,
        ),
    )


def _times(reach: Reach, vehicle: int, nodes: np.ndarray) -> Iterator[Exclusion]:
    problem = reach.problem
    if not problem.timed:
        return
    duty, show, clock = problem.duties[vehicle], problem.source.show_time, problem.source.show_clock
    opens, closes = (0.0, np.inf) if problem.windows is None else problem.windows[nodes].T
    out, back = reach.times(vehicle)[:, nodes]
    arrivals, onward = duty.earliest + out, problem.service_times[nodes] + back
    if problem.releases is not None:
        arrivals = np.maximum(arrivals, problem.releases[nodes] + reach.time_from_loading(vehicle)[nodes])
    returns = np.maximum(arrivals, opens) + onward
    yield Exclusion(
        arrivals,
        closes,
        "cannot reach it inside its window",
        lambda arrival, closing: Message(
            "window-too-early",
            "is unreachable inside its window: it closes at {} and no vehicle can arrive before {}",
            clock(closing),
            clock(arrival),
        ),
        problem.grace(closes),
    )
    yield Exclusion(
        returns,
        duty.latest,
        "cannot serve it and finish in time",
        lambda finish, closing: Message(
            "outside-hours",
            "cannot be served inside its window and the working hours: "
            "the route would end at {} at best, and must end by {}",
            clock(finish),
            clock(closing),
        ),
        problem.grace(duty.latest),
    )
    yield Exclusion(
        np.maximum(out + onward, returns - duty.last_start) - 2 * problem.clock_error,
        problem.fleet[vehicle].max_shift,
        "cannot serve it within a shift",
        lambda needed, shift: Message(
            "shift-too-short",
            "is unreachable within a shift: the trip takes at least {} and the shift is {}",
            show(needed),
            show(shift),
        ),
    )
