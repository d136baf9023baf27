"""Seeded problems that are too large for brute force."""

import numpy as np

from emvrp import Problem, Vehicle


def scattered(customers, capacity=30, count=None, **options):
    rng = np.random.default_rng(customers)
    return Problem(
        demands=[0, *rng.integers(1, 6, customers)],
        coordinates=[(50, 50), *rng.uniform(0, 100, (customers, 2))],
        fleet=[Vehicle(capacity=capacity, tare=0.15 * capacity, count=count)],
        **options,
    )
