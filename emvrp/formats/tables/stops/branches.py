"""Where names are the ids, one name at several places is a chain. Its later branches become "Name (2)" and so on."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count, product

import numpy as np

from emvrp.draft import Draft
from emvrp.messages import Message, Some, Stop
from emvrp.model import StopId


def number(draft: Draft, points: np.ndarray, tolerance: float) -> None:
    """Points within about the `tolerance` are one place."""
    ids, taken, added = list(draft.ids), set(draft.ids), []
    nodes_of: dict[StopId, list[int]] = defaultdict(list)
    for node in np.flatnonzero(np.isfinite(points).all(axis=1)).tolist():
        nodes_of[ids[node]].append(node)
    for name, nodes in nodes_of.items():
        if name and len(nodes) > 1 and nodes[0] >= draft.depots:
            free = (each for number in count(2) if (each := f"{name} ({number})") not in taken)
            names = [name]
            for node, place in zip(nodes, _places(points[nodes] // tolerance), strict=True):
                if place == len(names):
                    names.append(next(free))
                ids[node] = names[place]
            added += names[1:]
    if added:
        draft.ids = ids
        draft.notices.append(
            Message(
                "branches",
                "rows of one name are at different places, and get a visit each: {!q}",
                Some(map(Stop, added)),
            )
        )


def _places(squares: np.ndarray) -> Iterator[int]:
    """Each point's place, from 0. It shares that of an earlier point in its square of a grid, or in the next."""
    known: dict[tuple[float, float], int] = {}
    for x, y in squares.tolist():
        near = next((each for each in product((x, x - 1, x + 1), (y, y - 1, y + 1)) if each in known), (x, y))
        yield known.setdefault(near, len(known))
