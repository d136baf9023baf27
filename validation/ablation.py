"""Measure what each mechanism of annealing adds, on some of the quick benchmark's problems.

Each seed runs a Plackett–Burman design: eight searches, of which half lack any one mechanism and no two mechanisms
go together. So every run tells of every mechanism, and a gain is averaged over the states of the others.
"""

import math
from contextlib import ExitStack
from functools import partial
from itertools import compress, count, product
from pathlib import Path
from statistics import fmean
from unittest.mock import patch

import numpy as np
from scipy import linalg

from emvrp.heuristic import params
from emvrp.heuristic.worker import Worker
from validation.harness import Table, energy_on_one_core, parser, processes
from validation.quick import CASES

PROBLEMS = ("CMT5", "X110-HD", "vans", "town", "ORTEC", "PR11A", "X-n420-k130", "R1_10_1")
SECONDS, SEEDS = 10, 1
# What to replace, and with what, to switch each off.
MECHANISMS = {
    "kicks": (params, "KICK_SHARE", 0.0),
    "aiming": (params, "FAULT_SHARE", 0.0),
    "cap": (params, "MOST_VIOLATION", math.inf),
    "descent": (Worker, "polish", Worker.solution),
    "recombination": (params, "POOL_SIZE", 0),
    "retries": (params, "RETRY_SHARE", 0.0),
    "finishing": (params, "LARGEST_POPULATION", 0),
}
DESIGN = linalg.hadamard(8)[:, 1 : len(MECHANISMS) + 1] < 0


def energy_without(folder: Path, name: str, lacking: np.ndarray, seed: int) -> float:
    with ExitStack() as patches:
        for target, attribute, value in compress(MECHANISMS.values(), lacking):
            patches.enter_context(patch.object(target, attribute, value))
        return energy_on_one_core(CASES[name].read(folder), time_limit=SECONDS, seed=seed)


def main() -> None:
    options, table = parser(__doc__).parse_args(), Table("ablation", "problem", "seed")
    for seed, name in product(range(SEEDS), options.only or PROBLEMS):
        with processes(2) as cores:
            search = partial(energy_without, options.benchmarks, name)
            energies = list(cores.map(search, DESIGN, count(len(DESIGN) * seed)))
        gains = 100 * (DESIGN - 0.5).T @ energies / (len(DESIGN) / 4) / fmean(energies)
        figures = {f"{mechanism}_percent": gain for mechanism, gain in zip(MECHANISMS, gains, strict=True)}
        table.put({"problem": name, "seed": seed} | figures)


if __name__ == "__main__":
    main()
