"""The sets in which the search's kernels are compiled, each when a problem first needs it."""

import numpy as np

from emvrp.control import Deadline
from emvrp.heuristic.ants.system import AntSystem
from emvrp.heuristic.clustering import cluster
from emvrp.heuristic.settings import Settings
from emvrp.heuristic.state.instance import build_instance
from emvrp.heuristic.worker import Worker
from emvrp.model import Problem, Vehicle
from emvrp.model.rules import rules_of

SETS = ("ruled-annealing", "plain-annealing", "ruled-hybrid", "plain-hybrid")  # the slowest first


def sets_for(problem: Problem, settings: Settings) -> list[str]:
    kind = "ruled" if rules_of(problem) else "plain"
    return [f"{kind}-annealing", *[f"{kind}-hybrid"] * (settings.ant != "none" or bool(settings.vns))]


def warm_up(name: str) -> None:
    """Compile or load a set, by running each of its kernels on a tiny problem."""
    kind, stages = name.split("-")
    fleet = [Vehicle(capacity=2, open=kind == "ruled")]
    problem = Problem(demands=[0, 1, 1], coordinates=[(0, 0), (0, 1), (1, 0)], fleet=fleet)
    worker = Worker(build_instance(problem), np.random.default_rng(0))
    if stages == "hybrid":
        one = np.ones((1, 1))
        cluster(np.ones((1, 2)), one, one[0], one[0], np.zeros(1, np.int64), one > 0, Settings(), Deadline())
        AntSystem(worker, None, Settings())
        worker.search_neighbourhoods()
    else:
        worker.complete(())
        worker.anneal(1.0, steps=0)
        worker.polish()
