"""The search's entry point."""

import math
from functools import cache, partial
from itertools import chain

import numpy as np

from emvrp.check import check_tours
from emvrp.control import Deadline, Incumbent
from emvrp.errors import InputError
from emvrp.heuristic import clustering, paper
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.colony.rounds import Colony, can_explore
from emvrp.heuristic.large.decompose import Decomposition
from emvrp.heuristic.large.schedule import retry_share
from emvrp.heuristic.settings import Settings
from emvrp.heuristic.state.instance import build_instance, suits_sketch
from emvrp.heuristic.state.rules import priority_worth
from emvrp.heuristic.worker import Report, Worker
from emvrp.limits import MAX_PAPER_CUSTOMERS
from emvrp.model import Problem, Tours, Vehicle
from emvrp.model.mirror import as_pickup
from emvrp.model.rules import require_only, rules_of

_FEWEST_TO_DECOMPOSE, _LARGEST_COLONY = 250, 1200  # customers
_HYBRID_ITERATIONS, _HYBRID_SHARE = 10, 0.2  # the most that a hybrid's first plan may take
_TRUSTED_RATIO = 1e6  # a difference that is more times smaller than its terms has too few digits left
_FINISHING = 0.1  # the share of the budget
_FEWEST_TO_RETRY = 12  # routes; with fewer, a group is much of the plan, and the colony's reheats do as well


def search(
    problem: Problem, settings: Settings, budget: Budget, incumbent: Incumbent, start: Tours = ()
) -> None:
    """Offer the incumbent each better plan until the budget is spent. `start` may be infeasible or partial."""
    report = incumbent.offer
    if problem.partial:
        report = partial(_offer_partial, problem, priority_worth(problem), incumbent)
    elif problem.mode == "delivery" and not rules_of(problem):
        problem, start, report = as_pickup(problem), _reverse(start), partial(_offer_reversed, incumbent)
    if settings.preset == "paper":
        paper.search(problem, settings, budget, report)
        return
    if settings.hybrid and problem.customers > MAX_PAPER_CUSTOMERS:
        incumbent.notices.append(
            f"the search starts without a hybrid above {MAX_PAPER_CUSTOMERS:,} customers"
        )
    elif settings.hybrid and not start:
        start = _hybrid_plan(problem, settings, budget)
    _anneal(problem, settings, budget, report, start)


def _hybrid_plan(problem: Problem, settings: Settings, budget: Budget) -> Tours:
    deadline = budget.deadline.share(_HYBRID_SHARE)
    paper.search(problem, settings, Budget(deadline, _HYBRID_ITERATIONS), (found := Incumbent()).offer)
    return found.best.tours if found.best else ()


def _anneal(problem: Problem, settings: Settings, budget: Budget, report: Report, start: Tours) -> None:
    """The default search: a first phase that suits the problem, then retries, then the colony to finish."""
    if problem.customers < _FEWEST_TO_DECOMPOSE:
        Colony(problem, settings, report).run(start, budget, explore=True)
        return
    colony = Colony(problem, settings, report) if problem.customers <= _LARGEST_COLONY else None
    groups = Decomposition(problem, settings, budget.deadline, report, colony.remember if colony else None)
    retrying = 0 if "retries" in settings.without else retry_share(groups.effort(budget))
    finishing = _FINISHING if colony else 0
    first = 1 - retrying - finishing
    if colony and can_explore(problem, first * budget.shakes):
        tours = colony.run(start, budget.share(first), explore=True)
        if retrying and len(tours) >= _FEWEST_TO_RETRY and not budget.deadline.expired:
            tours = groups.retry(tours, budget.share(retrying / (retrying + finishing)))
    else:
        # One plan that all of the workers cool slowly beats several that each cools in haste.
        tours = groups.cool(start, budget.share(1 - finishing), retrying / (1 - finishing))
    if colony:
        colony.run(tours, budget, explore=False)


def require_supported(problem: Problem, settings: Settings) -> None:
    if settings.preset == "paper":
        require_only(problem, (), "the paper preset", "use the default preset")
    elif settings.hybrid:
        require_only(problem, (), "a hybrid of the paper", "leave out --ant and --clustering")
    if settings.preset == "paper" and problem.customers > MAX_PAPER_CUSTOMERS:
        raise InputError(
            f"the paper preset takes up to {MAX_PAPER_CUSTOMERS:,} customers, not {problem.customers:,}; "
            "the default preset has no such limit"
        )
    if settings.pam:
        clustering.pam_class()


def variants_for(problem: Problem) -> list[str]:
    """Which sets of kernels anneal this problem and its parts. The hybrids need the set "paper" as well."""
    return ["ruled"] if rules_of(problem) else ["plain", *["sketched"] * suits_sketch(problem)]


@cache
def compile_kernels(variant: str = "plain") -> None:
    """Compile or load a set of kernels, by running each on a tiny problem."""
    fleet = [Vehicle(capacity=2, open=variant == "ruled")]
    problem = Problem(demands=[0, 1, 1], coordinates=[(0, 0), (0, 1), (1, 0)], fleet=fleet)
    if variant == "paper":
        paper.search(problem, Settings(preset="paper"), Budget(Deadline(), 1), Incumbent().offer)
    else:
        worker = Worker(
            build_instance(problem)._replace(sketched=variant == "sketched"), np.random.default_rng(0)
        )
        worker.complete(())
        worker.shake(1.0, shakes=0)
        worker.polish()


def _reverse(tours: Tours) -> Tours:
    return tuple(tour.reversed() for tour in tours)


def _offer_reversed(incumbent: Incumbent, tours: Tours, energy: float) -> None:
    incumbent.offer(_reverse(tours), energy)


def _offer_partial(problem: Problem, worth: float, incumbent: Incumbent, tours: Tours, energy: float) -> None:
    """The search's energy includes the worth of the priority that it leaves out."""
    stakes = problem.stakes.copy()
    stakes[list(chain.from_iterable(tour.nodes for tour in tours))] = 0
    shortfall = math.fsum(stakes)
    energy -= worth * shortfall
    if worth * shortfall > _TRUSTED_RATIO * abs(energy):
        energy = check_tours(problem, tours).energy or 0.0
    incumbent.offer(tours, energy, shortfall)
