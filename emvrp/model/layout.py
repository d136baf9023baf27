"""Points in the plane for any problem, to cluster or to draw."""

import numpy as np

from emvrp.model.problem import Problem

_LANDMARKS = 200


def planar_points(problem: Problem) -> np.ndarray:
    """The coordinates with both axes on one scale or, lacking them, points that mimic the distances."""
    if problem.coordinates is None:
        return _embed(problem)
    if problem.source.geographic or problem.metric == "great-circle":
        return flattened(problem, problem.coordinates)
    return problem.coordinates


def flattened(problem: Problem, points: np.ndarray) -> np.ndarray:
    """Longitudes and latitudes on the plane of the problem's own."""
    east = (points[:, 0] - problem.coordinates[0, 0] + 180) % 360 - 180
    return np.column_stack([east * np.cos(np.radians(problem.coordinates[:, 1].mean())), points[:, 1]])


def _embed(problem: Problem) -> np.ndarray:
    """Landmark multidimensional scaling (de Silva and Tenenbaum 2004)."""
    nodes = problem.nodes
    marks = nodes[:: 1 + len(nodes) // _LANDMARKS]
    squared = ((problem.distance(nodes[:, None], marks) + problem.distance(marks, nodes[:, None])) / 2) ** 2
    centred = squared[marks].mean(axis=0) - squared
    centred = (centred - centred.mean(axis=1, keepdims=True)) / 2
    values, vectors = np.linalg.eigh(centred[marks])
    points = np.zeros((len(nodes), 2))
    for axis, (value, vector) in enumerate(zip(values[::-1][:2], vectors.T[::-1], strict=False)):
        if value > 1e-9 * values[-1]:
            points[:, axis] = centred @ vector / np.sqrt(value)
    return points
