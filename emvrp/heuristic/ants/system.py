"""The Best-Worst Ant System of Frías, Johnson and Valle. The manual lists each departure from their paper."""

from typing import NamedTuple

import numpy as np

from emvrp.control import Deadline
from emvrp.heuristic import params
from emvrp.heuristic.ants.construction import send_ants
from emvrp.heuristic.ants.pheromones import Pheromones, Trails
from emvrp.heuristic.settings import Settings
from emvrp.heuristic.state.instance import Instance, nearest
from emvrp.heuristic.state.snapshot import Solution, decode
from emvrp.heuristic.worker import Worker
from emvrp.model import Problem, Tours

_ARCS_PER_BATCH = 2e7  # keeps each call to the kernel short


class AntLog(NamedTuple):
    """The last trails, and by iteration the energy of the best ant's plan before and after VNS."""

    trails: Trails
    energies: np.ndarray


def published_iterations(problem: Problem, settings: Settings) -> int:
    """Table 2, whose larger counts are for the Golden set: 200 customers and up."""
    return (200 if settings.ant == "free" else 100) + (100 if problem.customers >= 200 else 0)


class AntSystem:
    """The ants of one worker's instance. `best` is the plan that they reinforce: at first, a greedy ant's."""

    def __init__(self, worker: Worker, clusters: np.ndarray | None, settings: Settings) -> None:
        instance, parameters = worker.instance, settings.ant_parameters()
        if settings.ant == "restricted":
            clusters = np.zeros(instance.customers + 1, np.int64)  # the instance is one cluster
        self.worker, self.clusters = worker, clusters
        self.ants = parameters.ants or max(1, instance.customers // 2)
        neighbours = (
            nearest(instance.distance, instance.customers) if settings.as_published else instance.neighbours
        )
        self.pheromones = Pheromones(instance, neighbours, parameters)
        send_ants(worker, self.pheromones.attractiveness()._replace(exploitation=1.0), np.zeros(1, np.int64))
        self.best = worker.solution()
        self.pheromones.rescale(self.best.energy)
        self.pheromones.reset(clusters)
        self._close_to_depot = self._leaders = _close_to_depot(instance, clusters)
        self._worst: Tours = ()
        self._improved = self._restarted = 0.0  # as shares of the budget
        self._energies: list[tuple[float, float]] = []

    def construct(self, spent: float, deadline: Deadline) -> Solution:
        """Send out the ants, once this share of the budget is spent, and leave the best one's plan with the worker."""
        if spent - max(self._improved, self._restarted) > params.STAGNATION:
            self.pheromones.reset(self.clusters)
            self._restarted = spent
        worker, arcs, starts = self.worker, self.pheromones.attractiveness(), self._candidate_list()
        batch, extremes = max(1, int(_ARCS_PER_BATCH / arcs.heads.size)), []
        for first in range(0, len(starts), batch):
            costs, snapshots = send_ants(worker, arcs, starts[first : first + batch])
            extremes += [
                (costs[k], decode(worker.instance, snapshots[k])) for k in (costs.argmin(), costs.argmax())
            ]
            if deadline.expired:
                break
        (_, leader), (_, self._worst) = min(extremes), max(extremes)
        if leader:
            self._leaders = np.array([tour.nodes[0] for tour in leader])
        worker.take(leader)
        return worker.solution()

    def learn(self, built: Solution, improved: Solution, spent: float) -> None:
        """Update the pheromones."""
        pheromones, best = self.pheromones, self.best
        self._energies.append((built.energy, improved.energy))
        if improved[:2] < (best.breach, best.energy - 1e-9 * abs(best.energy)):
            self.best, self._improved = improved, spent
        best_arcs = pheromones.arcs_of(self.best.tours)
        pheromones.rescale(self.best.energy)
        pheromones.reinforce(best_arcs)
        pheromones.weaken(pheromones.arcs_of(self._worst) & ~best_arcs)
        pheromones.mutate(best_arcs, (spent - self._restarted) / (1 - self._restarted), self.worker.rng)

    def log(self) -> AntLog:
        return AntLog(self.pheromones.trails(self.worker.instance.numbers), np.array(self._energies))

    def _candidate_list(self) -> np.ndarray:
        """Where ants start: two fifths near the depot, two fifths as in the last best plan, the rest at random."""
        rng = self.worker.rng
        sources = rng.integers(5, size=self.ants)
        starts = rng.integers(1, self.worker.instance.customers + 1, self.ants)
        for pool, chosen in ((self._close_to_depot, sources < 2), (self._leaders, sources > 2)):
            starts[chosen] = pool[rng.integers(len(pool), size=chosen.sum())]
        return starts


def _close_to_depot(instance: Instance, clusters: np.ndarray | None) -> np.ndarray:
    """Each cluster's closest customer or, without clusters, as many of the closest as there are vehicles."""
    order = 1 + np.argsort(instance.distance[0, 1 : instance.customers + 1], kind="stable")
    if clusters is None:
        return order[: len(instance.vehicles)]
    return order[np.unique(clusters[order], return_index=True)[1]]
