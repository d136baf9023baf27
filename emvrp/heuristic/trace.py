"""The districts' clusters and the logs of their ants, in the user's terms."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array

from emvrp.heuristic.ants.system import AntLog
from emvrp.heuristic.search import Search
from emvrp.model.trace import Iteration, Trace


def trace_of(search: Search, clusters: Sequence[np.ndarray], logs: Sequence[AntLog]) -> Trace | None:
    """An iteration's energy is the sum over the logs. One that ended sooner counts with its last."""
    if not logs:
        return None
    ids, count = search.stated.ids, max(len(log.energies) for log in logs)
    energies = np.sum(
        [np.pad(log.energies, ((0, count - len(log.energies)), (0, 0)), "edge") for log in logs], axis=0
    )
    tails, heads, levels = (
        np.concatenate(arrays) for arrays in zip(*(log.trails for log in logs), strict=True)
    )
    return Trace(
        clusters={ids[node]: label for label, nodes in enumerate(clusters) for node in nodes.tolist()},
        pheromones=coo_array(
            (levels, (heads, tails) if search.mirrored else (tails, heads)), (len(ids),) * 2
        ).tocsr(),
        iterations=tuple(
            Iteration(ants, vns if search.settings.vns else None) for ants, vns in energies.tolist()
        ),
    )
