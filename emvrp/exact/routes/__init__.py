"""The route model: bounds and proofs from a set-partitioning formulation. `ladder.py` has its stages."""

import math
from functools import cache

import numpy as np

from emvrp.control import Deadline, Incumbent
from emvrp.errors import InputError
from emvrp.exact.cheap import cheap_bound
from emvrp.exact.errors import OutOfTimeError, StuckError
from emvrp.exact.plans import offer_if_valid
from emvrp.exact.routes.bound_state import SOURCE, BoundState
from emvrp.exact.routes.duals.cuts import fleet_rows
from emvrp.exact.routes.duals.prices import Prices
from emvrp.exact.routes.duals.separation import capacity_cuts
from emvrp.exact.routes.ladder import Ladder
from emvrp.exact.routes.pricing.completion import QRoutes
from emvrp.exact.routes.pricing.labeller import EXACT, Labeller
from emvrp.exact.routes.relaxation.groups import equal_types, like_types
from emvrp.exact.routes.relaxation.instance import HONOURED, RouteInstance
from emvrp.limits import MAX_ROUTE_MODEL_CUSTOMERS
from emvrp.messages import Message
from emvrp.model import Problem, Vehicle
from emvrp.model.rules import require_only, rules_of

__all__ = ["can_bound", "compile_kernels", "honours", "require_supported", "solve"]

_MOST_ARCS = 3_200**2  # over all groups, which keeps the dense arrays under 1 GB
_PRICED_NODES = 3_000  # customers times groups, past which a bound gains more from speed than from detail


def can_bound(problem: Problem) -> bool:
    return problem.customers**2 <= _MOST_ARCS


def honours(problem: Problem) -> bool:
    """Whether it can prove an optimum under the problem's rules. It gives a bound under any."""
    return set(rules_of(problem)) <= set(HONOURED)


def require_supported(problem: Problem) -> None:
    require_only(
        problem, HONOURED, "the route model", "use the flow model, or the heuristic, which also gives a bound"
    )
    types = len(equal_types(problem))
    most = min(MAX_ROUTE_MODEL_CUSTOMERS, math.isqrt(_MOST_ARCS // types))
    if problem.customers > most:
        fleet = f" with {types:,} vehicle types" if most < MAX_ROUTE_MODEL_CUSTOMERS else ""
        raise InputError(
            "too-large",
            "the route model is limited to {} customers{}, and this problem has {:,}: "
            "use the heuristic, which also gives a bound",
            most,
            fleet,
            problem.customers,
        )


@cache
def compile_kernels() -> None:
    """Compile or load every kernel, by running each on a problem of one customer."""
    problem, deadline = (
        Problem(demands=[0, 1], coordinates=[(0, 0), (0, 1)], fleet=[Vehicle(capacity=1)]),
        Deadline(),
    )
    instance = RouteInstance(problem, [(0,)], 1, 0, deadline)
    prices = Prices(instance, fleet_rows(instance), np.array([instance.ceiling]))
    QRoutes(instance, deadline).exactly(prices)
    routes = Labeller(instance, deadline, instance.allowed).price(prices, EXACT).routes
    prices.of_routes(routes)
    prices.cuts.coefficients(routes)
    capacity_cuts(instance, routes.flows(np.ones(1)), 1)


def solve(problem: Problem, incumbent: Incumbent, deadline: Deadline, *, bound_only: bool = False) -> None:
    """Improve the incumbent's bound and plan until they meet, the time is up, or no method can do more.

    With `bound_only`, the problem may have any rule, and no time goes into looking for better plans, though any
    that turns up is kept.
    """
    if not problem.customers:
        incumbent.raise_bound(0.0 if offer_if_valid(problem, incumbent, (), SOURCE) else math.inf, SOURCE)
        return
    while not deadline.expired:
        attempt = _UntilMoreServed(problem, incumbent, deadline)
        try:
            _climb(problem, incumbent, attempt, bound_only=bound_only)
        except OutOfTimeError:
            continue
        except StuckError as error:
            if not bound_only:  # a relaxation ends so, once its own optimum is found
                incumbent.notices.append(_stopped_early(error))
        except MemoryError:
            incumbent.notices.append(_stopped_early("memory ran out"))
        return


def _stopped_early(cause: object) -> Message:
    return Message("stopped-early", "the route model stopped early because {}; its bound so far holds", cause)


class _UntilMoreServed(Deadline):
    """Ends when a plan serves more than the best one did, since a higher bound may then hold."""

    def __init__(self, problem: Problem, incumbent: Incumbent, parent: Deadline) -> None:
        super().__init__(parent=parent)
        self._incumbent, self.shortfall = incumbent, incumbent.shortfall if problem.partial else 0.0

    @property
    def remaining(self) -> float:
        return 0.0 if self._incumbent.shortfall < self.shortfall else super().remaining


def _climb(problem: Problem, incumbent: Incumbent, attempt: _UntilMoreServed, *, bound_only: bool) -> None:
    groups = equal_types(problem)
    if bound_only:
        groups = like_types(problem, max(_PRICED_NODES // problem.customers, 1))
    # Only the sign of the cheap bound is taken over, so that a proof is the route model's own.
    cheap = cheap_bound(problem) if problem.hilly or not incumbent.best else 0.0
    instance = RouteInstance(
        problem, groups, incumbent.energy if incumbent.best else cheap, attempt.shortfall, attempt
    )
    Ladder(BoundState(instance, incumbent, min(cheap, 0) / instance.unit), attempt).climb(
        bound_only=bound_only
    )
