"""The `pam` extra, with it and without."""

from importlib.util import find_spec

import numpy as np
import pytest

import emvrp
from emvrp.control import Deadline, Incumbent
from emvrp.heuristic.clustering import cluster_instance, pam_class
from emvrp.heuristic.search import Search
from emvrp.heuristic.settings import Settings
from emvrp.heuristic.state.instance import build_instance

INSTALLED = find_spec("sklearn_extra") is not None
needs_pam = pytest.mark.skipif(not INSTALLED, reason="needs the pam extra")


@pytest.mark.skipif(INSTALLED, reason="the pam extra is installed")
def test_asking_for_pam_says_how_to_install_it(four):
    with pytest.raises(emvrp.InputError, match=r"pip install .*\[pam\]"):
        emvrp.solve_heuristic(four, clustering="kmedoids", pam=True)


@needs_pam
@pytest.mark.parametrize("pam", [True, False])
def test_k_medoids_agrees_with_pam_where_capacity_is_no_limit(pam):
    points = np.repeat([(0, 0), (9, 0), (0, 9), (-9, -9)], [1, 8, 8, 8], axis=0)
    points = points + np.random.default_rng(0).normal(size=(25, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    problem = emvrp.Problem(
        demands=[0] + [1] * 24, coordinates=points, fleet=[emvrp.Vehicle(capacity=99, count=3)]
    )
    search = Search(problem, Settings(clustering="kmedoids", pam=pam), Incumbent())
    ours = cluster_instance(search, build_instance(problem), Deadline())[1:]
    theirs = pam_class()(3, metric="precomputed", method="pam", init="build").fit(distance[1:, 1:]).labels_
    assert ((ours[:, None] == ours) == (theirs[:, None] == theirs)).all()


@needs_pam
@pytest.mark.parametrize("preset", ["default", "paper"])
@pytest.mark.parametrize("ant", ["free", "restricted"])
def test_a_solve_seeded_by_pam(four, preset, ant):
    result = emvrp.solve_heuristic(
        four, preset=preset, ant=ant, clustering="kmedoids", pam=True, iterations=10, bound=False
    )
    assert emvrp.verify(four, result).valid
