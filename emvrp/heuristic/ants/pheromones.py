"""The Best-Worst Ant System's memory (the paper's III-B and III-C), kept on a short list of arcs per customer."""

from typing import NamedTuple

import numpy as np

from emvrp.heuristic import params
from emvrp.heuristic.settings import AntParameters
from emvrp.heuristic.state.instance import Instance, typical_arc
from emvrp.model import Tours

# Row i holds the arc from the depot to i, the arc from i to the depot, then the arcs from i to its neighbours.
DEPART, RETURN, ONWARD = range(3)


class Attractiveness(NamedTuple):
    """The arcs that ants may take, by row and as kernels read them."""

    heads: np.ndarray  # where each arc leads
    weights: np.ndarray  # each arc's attractiveness, equation 29
    rest: np.ndarray  # the sum of a row's weights from each arc on
    exploitation: float
    distance_exponent: float  # β + γ


class Trails(NamedTuple):
    """Arcs, each with its pheromone as a share of τ_max."""

    tails: np.ndarray
    heads: np.ndarray
    levels: np.ndarray


class Pheromones:
    def __init__(self, instance: Instance, neighbours: np.ndarray, parameters: AntParameters) -> None:
        self.parameters = parameters
        self.heads = np.pad(neighbours, ((0, 0), (ONWARD, 0)))
        self.trail = np.ones(self.heads.shape)
        self.ceiling = 1.0
        root = params.P_BEST ** (1 / instance.customers)
        self._floor_ratio = min(1.0, (1 - root) / (max(instance.customers / 2 - 1, 1) * root))  # equation 15
        self._log_visibility = _log_visibility(instance, self.heads, parameters)
        self._log_visibility[:, RETURN] = -np.inf  # an ant goes on until its vehicle is full

    def reset(self, clusters: np.ndarray | None) -> None:
        """Arcs inside a cluster start at τ_max and the others at τ_0, which is ρ times as much."""
        self.trail[:] = self.ceiling * self.parameters.evaporation
        if clusters is not None:
            inside = clusters[self.heads] == clusters[:, None]
            self.trail[:, ONWARD:][inside[:, ONWARD:]] = self.ceiling

    def attractiveness(self) -> Attractiveness:
        logs = self.parameters.alpha * np.log(self.trail) + self._log_visibility
        # Only ratios within one choice matter, and scaling each choice keeps any exponent finite.
        logs[:, DEPART] -= logs[1:, DEPART].max()
        logs[:, RETURN:] -= logs[:, RETURN:].max(axis=1, keepdims=True, initial=-1e300)
        weights = np.exp(np.minimum(logs, 0))
        rest = np.ascontiguousarray(weights[:, ::-1].cumsum(axis=1)[:, ::-1])
        return Attractiveness(
            self.heads,
            weights,
            rest,
            float(self.parameters.exploitation),
            float(self.parameters.beta + self.parameters.gamma),
        )

    def arcs_of(self, tours: Tours) -> np.ndarray:
        """Which of the listed arcs these routes drive."""
        walk = np.array([0, *(node for tour in tours for node in (*tour.nodes, 0))])
        walk[walk >= len(self.heads)] = 0  # a reload
        successors = np.full(len(self.heads), -1)
        successors[walk[:-1]] = walk[1:]
        driven = self.heads == successors[:, None]
        driven[:, DEPART] = False
        driven[walk[1:][walk[:-1] == 0], DEPART] = True
        driven[0] = False
        return driven

    def trails(self, numbers: np.ndarray) -> Trails:
        """Those of the listed arcs, with the nodes given these numbers."""
        heads = self.heads[1:].copy()
        tails = np.repeat(np.arange(1, len(self.heads))[:, None], heads.shape[1], axis=1)
        tails[:, DEPART], heads[:, DEPART] = 0, tails[:, DEPART].copy()
        shares = np.minimum(self.trail[1:] / self.ceiling, 1).astype(np.float32)
        return Trails(
            numbers[tails.ravel()].astype(np.int32), numbers[heads.ravel()].astype(np.int32), shares.ravel()
        )

    def rescale(self, energy: float) -> None:
        """Set τ_max for a best plan of this energy (equation 14)."""
        self.ceiling = 1 / (self.parameters.evaporation * (abs(energy) or 1))

    def reinforce(self, arcs: np.ndarray) -> None:
        """Evaporate everywhere, and deposit 1 / the best energy on these arcs (equations 16 and 17)."""
        self.trail *= 1 - self.parameters.evaporation
        self.trail[arcs] += self.parameters.evaporation * self.ceiling
        self._clamp()

    def weaken(self, arcs: np.ndarray) -> None:
        """Evaporate once more on these arcs (equation 18)."""
        self.trail[arcs] *= 1 - self.parameters.evaporation
        self._clamp()

    def mutate(self, best: np.ndarray, age: float, rng: np.random.Generator) -> None:
        """Shift random rows up or down, by more as `age` goes from 0 to 1 (equations 19–21)."""
        rows = rng.random(len(self.trail)) < self.parameters.mutation_probability
        step = age * self.parameters.mutation_strength * (self.trail[best].mean() if best.any() else 0)
        self.trail[rows] += step * rng.choice((-1, 1), (rows.sum(), 1))
        self._clamp()

    def _clamp(self) -> None:
        np.clip(self.trail, self._floor_ratio * self.ceiling, self.ceiling, out=self.trail)


def _log_visibility(instance: Instance, heads: np.ndarray, parameters: AntParameters) -> np.ndarray:
    """Equation 28, as (1/d)^β (1/C)^γ g^δ.

    C is d × (tare + the demand at the arc's tail). That factor is the same for all arcs of one choice and
    cancels, which also spares a tare of 0 any special care.
    """
    distance = instance.distance[: len(heads), : len(heads)]
    # Under rules, row 0 is the way from the closest depot.
    home = distance[0] if instance.rules else distance[:, 0]
    lengths = np.take_along_axis(distance, heads, axis=1)
    savings = np.maximum(home[:, None] + distance[0, heads] - lengths, 0)
    savings = np.maximum(savings / (savings.max() or 1), 1e-6)
    lengths[:, DEPART], savings[:, :ONWARD] = distance[0], 1
    lengths = np.maximum(lengths, 1e-2 * typical_arc(instance)[0])  # coincident points
    return parameters.delta * np.log(savings) - (parameters.beta + parameters.gamma) * np.log(lengths)
