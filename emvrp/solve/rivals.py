"""Plans to measure a saving against: the shortest and, on hills, the best for level roads."""

import time
from dataclasses import replace
from functools import partial

import networkx as nx
import numpy as np

from emvrp.check import check_tours, drivable_route
from emvrp.control import Deadline, Incumbent
from emvrp.exact.plans import offer_if_valid
from emvrp.heuristic import pipeline
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.settings import ANNEALING, ANNEALING_ALONE, Settings
from emvrp.model import Problem, Tour, Tours
from emvrp.model.rules import rules_of
from emvrp.solve.compilation import compile_for
from emvrp.solve.run import Run
from emvrp.solve.stages import settling_time


def compare_with_rivals(run: Run, settings: Settings, iterations: int | None) -> None:
    """Follows the solve, so that a rival serves the same stops as the plan."""
    if run.interrupted or (best := run.incumbent.best) is None:
        return
    rivals = _rivals(_same_stops(run.problem, best.tours))
    seconds = run.whole.remaining
    if iterations is None:
        seconds = min(seconds, max((time.monotonic() - run.started) / 2, settling_time(run.problem)))
    alone = replace(ANNEALING_ALONE, seed=settings.seed, workers=settings.workers)
    for label, problem in rivals.items():
        compile_for(problem, alone, run.observer, route_model=False)
        budget, found = Budget(Deadline(seconds / len(rivals)), iterations), Incumbent()
        run.supervise(partial(pipeline.run, problem, alone, budget, found), budget.deadline)
        if run.interrupted:
            return
        # A rival is never worse, by its own measure, than the plan.
        offer_if_valid(problem, found, best.tours, best.source)
        if found.best is None:
            run.notify("no-comparison", "no {} plan was found to compare with", label)
            continue
        tours = _at_their_best(run.problem, found.best.tours) if label == "shortest" else found.best.tours
        run.comparisons[label] = check_tours(run.stated, run.start.release(run.problem, tours))
        if ANNEALING in (stage.name for stage in run.incumbent.stages):
            offer_if_valid(run.problem, run.incumbent, tours, ANNEALING)


def _rivals(problem: Problem) -> dict[str, Problem]:
    """The problem that each rival solves, by its label among the comparisons."""
    fleet = [replace(vehicle, unit_cost=1.0, fixed_cost=0.0) for vehicle in problem.fleet]
    rivals = {"shortest": replace(problem, fleet=fleet, minimise="distance")}
    if "hills" in rules_of(problem):
        roads = {name: replace(own, profiles={}, survey=None) for name, own in problem.roads.items()}
        rivals["level"] = replace(problem, heights=None, profiles={}, survey=None, roads=roads)
    return rivals


def _same_stops(problem: Problem, tours: Tours) -> Problem:
    """The problem in which the stops of these tours are required, and no other may be served."""
    if not (problem.partial or problem.optional.any()):
        return problem
    served = np.isin(problem.nodes, [node for tour in tours for node in tour.nodes])
    ties = problem.served_by or [None] * len(served)
    return replace(
        problem,
        partial=False,
        prizes=np.where(served, np.inf, 0),
        served_by=[names if visited else () for names, visited in zip(ties, served, strict=True)],
    )


def _at_their_best(problem: Problem, tours: Tours) -> Tours:
    """The same routes with the cheapest vehicles and directions, so that no saving is an accident of the search."""
    ways = {(tour, way.vehicle): (energy, way) for tour in tours for energy, way in _ways(problem, tour)}
    # networkx's flows need whole numbers.
    scale = 1e12 / (max((abs(energy) for energy, _ in ways.values()), default=0) or 1)
    graph = nx.DiGraph()
    graph.add_nodes_from(tours, demand=-1)
    graph.add_node("fleet", demand=len(tours))
    graph.add_edges_from(
        (vehicle, "fleet", {"capacity": count}) for vehicle, count in enumerate(problem.counts)
    )
    graph.add_weighted_edges_from((*pair, round(scale * energy)) for pair, (energy, _) in ways.items())
    flow = nx.min_cost_flow(graph)
    return tuple(way for (tour, vehicle), (_, way) in ways.items() if flow[tour][vehicle])


def _ways(problem: Problem, tour: Tour) -> list[tuple[float, Tour]]:
    """The energy of each vehicle and direction that can drive the tour and adds no distance, the cheapest last."""
    vehicles = np.flatnonzero(problem.may_serve[:, list(tour.nodes)].all(axis=1)).tolist()
    ways = (Tour(nodes, vehicle) for vehicle in vehicles for nodes in (tour.nodes[::-1], tour.nodes))
    routes = {way: route for way in ways if (route := drivable_route(problem, way))}
    longest = routes[tour].distance * (1 + 1e-12)
    short = [(route.energy, way) for way, route in routes.items() if route.distance <= longest]
    return sorted(short, key=lambda each: -each[0])
