"""The steps that the commands are made of. Each works on a `Run`."""

import math
from dataclasses import replace

from emvrp.check import check, check_tours
from emvrp.exact.obstacles import find_obstacles, least_shortfall
from emvrp.messages import Message
from emvrp.model import Plan, Problem
from emvrp.solve.fleet_size import at_full_size, serves_all, smallest_fleet
from emvrp.solve.plans import fleet_for, with_count
from emvrp.solve.run import Run


def settling_time(problem: Problem) -> float:
    """About the seconds that the search needs to reach the optimum."""
    return 0.05 + (problem.customers / 60) ** 2


def prepare(run: Run, *, keep_probe: bool = True) -> bool:
    """Look for obstacles, take in the starting plan and settle the fleet. False if that decides everything."""
    _inspect(run)
    if run.incumbent.closed:
        return False
    if run.start.plan:
        _take_start(run)
    cause = "the starting plan uses"
    if run.stated.fleet_can_grow and not serves_all(run.incumbent.best, run.incumbent.least_shortfall):
        count, found = smallest_fleet(run, run.deadline.share(0.8))
        # Where every vehicle must drive, a larger fleet would void the partial plan in hand.
        voids_plan = run.stated.use_all_vehicles and run.incumbent.best and not found
        if count > run.stated.counts[0] and not voids_plan:
            cause = "no plan was found with fewer than"
            run.restate(with_count(run.stated, count))
        if found and keep_probe:
            run.incumbent.offer(*found)
    if run.stated.counts[0] != run.guess:
        run.notify(
            "fleet-grew", "the fleet grew from {}: {} {} vehicles", run.guess, cause, run.stated.counts[0]
        )
    return True


def _inspect(run: Run) -> None:
    stated = at_full_size(run.stated)
    problem, run.obstacles = run.start.hold(stated), find_obstacles(stated)
    if run.start.keep and not run.obstacles and (found := find_obstacles(problem)):
        run.obstacles = [Message(found[0].code, "if {}, {}", run.start.condition, found[0]), *found[1:]]
    if run.obstacles:
        run.incumbent.raise_bound(math.inf, "inspection")
    elif not problem.customers:
        run.incumbent.offer((), 0.0, source="inspection")
        run.incumbent.raise_bound(0.0, "inspection")
    elif problem.partial:
        run.incumbent.least_shortfall = least_shortfall(problem)


def _take_start(run: Run) -> None:
    """New stops are no fault of the starting plan: the search will place them."""
    tours = run.start.tours
    grown = fleet_for(run.stated, len(tours))
    verdict = check_tours(run.start.hold(grown), tours)
    if faults := [fault for fault in verdict.faults if fault.kind != "missed"]:
        run.notify(
            "infeasible-start", "the starting plan is not feasible, so it is only a hint: {}", faults[0].cause
        )
        return
    run.restate(grown)
    if verdict.valid:
        run.incumbent.offer(tours, verdict.energy or 0.0, verdict.shortfall, "start")


def compare_with_current(run: Run, current: Plan | None) -> None:
    if current is None or run.incumbent.bound == math.inf:
        return
    verdict = run.comparisons["current"] = check(run.stated, replace(current, energy=None, distance=None))
    if not verdict.valid:
        run.notify(
            "infeasible-comparison", "the plan to compare with is not feasible: {}", verdict.faults[0].cause
        )
