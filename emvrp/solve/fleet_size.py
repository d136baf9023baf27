"""Growing a fleet whose size was only a guess, until it has a plan."""

from dataclasses import replace

from emvrp.control import PROOF_GAP, Best, Deadline, Incumbent
from emvrp.exact.obstacles import find_obstacles, least_shortfall
from emvrp.heuristic import pipeline
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.settings import ANNEALING_ALONE
from emvrp.model import Problem, Tours
from emvrp.solve.plans import with_count
from emvrp.solve.run import Run


def at_full_size(problem: Problem) -> Problem:
    """The problem with all the vehicles that it could grow to, of which it need use only those it has."""
    if not problem.fleet_can_grow or problem.counts[0] >= problem.customers:
        return problem
    return replace(with_count(problem, problem.customers), use_all_vehicles=False)


def serves_all(plan: Best | None, unavoidable: float) -> bool:
    """Whether there is a plan, and it leaves out only the priority that no fleet can serve."""
    return plan is not None and plan.shortfall <= unavoidable * (1 + PROOF_GAP)


def smallest_fleet(run: Run, deadline: Deadline) -> tuple[int, Best | None]:
    """The fewest vehicles, from the problem's own count up, for which a short search finds a plan; and that plan."""
    customers, count = run.stated.customers, run.stated.counts[0]
    # Where all must drive, a larger fleet may have no plan although a smaller one has, so none is skipped.
    too_few, step, growth = count - 1, 0.5, 1 if run.stated.use_all_vehicles else 2
    while not (found := _probe(run, count, deadline)):
        if count >= customers or deadline.expired:
            return count, None
        too_few, count, step = count, min(count + max(1, int(step)), customers), growth * step
    while count - too_few > 1:
        middle = (count + too_few) // 2
        if attempt := _probe(run, middle, deadline):
            count, found = middle, attempt
        else:
            too_few = middle
    return count, found


def _probe(run: Run, count: int, deadline: Deadline) -> Best | None:
    """The seed and the effort are fixed, so that every command settles on the same fleet, time allowing."""
    problem, deadline = (
        run.start.hold(replace(with_count(run.stated, count), fleet_can_grow=False)),
        deadline.share(0.35),
    )
    found = _FirstPlan(deadline, unavoidable := run.incumbent.least_shortfall)
    if find_obstacles(problem) or (
        problem.partial and least_shortfall(problem) > unavoidable * (1 + PROOF_GAP)
    ):
        return None
    iterations = max(min(2 * problem.customers, 200), problem.customers // 10)
    pipeline.run(
        problem,
        ANNEALING_ALONE,
        Budget(deadline, iterations),
        found,
        run.start.tours if run.start.keep else (),
    )
    return found.best


class _FirstPlan(Incumbent):
    def __init__(self, deadline: Deadline, unavoidable: float) -> None:
        super().__init__()
        self._deadline, self.least_shortfall = deadline, unavoidable

    def offer(self, tours: Tours, energy: float, shortfall: float = 0.0, source: str = "") -> None:
        if self.best is None and serves_all(Best(tours, energy, shortfall), self.least_shortfall):
            super().offer(tours, energy, shortfall, source)
            self._deadline.cancel()
