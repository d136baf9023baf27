"""What both models do with a plan that a solver hands back."""

from emvrp.check import check_tours
from emvrp.control import Incumbent
from emvrp.model import Problem, Tours


def offer_if_valid(problem: Problem, incumbent: Incumbent, tours: Tours, source: str) -> bool:
    """Solvers work to tolerances, so only the independent check decides what is a plan."""
    verdict = check_tours(problem, tours)
    if verdict.valid:
        incumbent.offer(tours, verdict.energy or 0.0, verdict.shortfall, source)
    return verdict.valid
