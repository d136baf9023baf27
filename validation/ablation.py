"""Measure what each stage of the default search adds, at the benchmarks' tare and at a real truck's.

Each seed runs a Plackett–Burman design: searches on one worker, of which half lack any one stage and no two stages go
together. So every run tells of every stage, and a stage's gain is averaged over the states of the others. Retries need
larger problems and more time than the colony's stages, and have a study of their own.
"""

from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import compress, count, product
from statistics import fmean, stdev
from typing import NamedTuple

from scipy import linalg, stats

from emvrp import Problem
from emvrp.control import Deadline, Incumbent
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.search import compile_kernels, search
from emvrp.heuristic.settings import STAGES, Settings
from validation.harness import Table, cases, parser

TARE_RATIOS = (0.15, 2.5)
SEEDS, CORES = 5, 2


class Study(NamedTuple):
    table: str
    stages: tuple[str, ...]
    instances: tuple[str, ...]
    seconds: float
    searches: int  # for each seed; a power of two


STUDIES = {
    "colony": Study(
        "ablation-runs",
        tuple(stage for stage in STAGES if stage != "retries"),
        ("CMT5", "Golden_1", "Golden_5", "Golden_6", "Golden_13", "Golden_17"),
        seconds=5,
        searches=8,
    ),
    "retries": Study(
        "ablation-retries", ("retries",), ("Golden_12", "Golden_16", "Golden_20"), seconds=10, searches=2
    ),
}


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--study", choices=STUDIES, default="colony")
    options = arguments.parse_args()
    study = STUDIES[options.study]
    runs = Table(study.table, "instance", "tare_ratio", "seed")
    design = linalg.hadamard(study.searches)[:, 1 : len(study.stages) + 1] < 0
    lacking = [frozenset(compress(study.stages, row)) for row in design]
    compile_kernels()
    for seed, case, ratio in product(range(SEEDS), cases(options, study.instances), TARE_RATIOS):
        problem = case.read()
        problem = replace(problem, fleet=[replace(v, tare=ratio * v.capacity) for v in problem.fleet])
        with ProcessPoolExecutor(CORES) as cores:
            energy = partial(_energy, problem, study.seconds)
            energies = list(cores.map(energy, lacking, count(len(design) * seed)))
        losses = 100 * (design - 0.5).T @ energies / (len(design) / 4) / fmean(energies)
        row = {"instance": case.name, "tare_ratio": ratio, "seed": seed}
        runs.put(row | {f"{stage}_percent": loss for stage, loss in zip(study.stages, losses, strict=True)})
    summarise(runs, study.stages)


def _energy(problem: Problem, seconds: float, without: frozenset[str], seed: int) -> float:
    search(problem, Settings(seed=seed, without=without), Budget(Deadline(seconds)), best := Incumbent())
    return best.energy


def summarise(runs: Table, stages: tuple[str, ...]) -> None:
    """The mean gain of each stage, and half of its 95% interval."""
    gains = defaultdict(list)
    for row, stage in product(runs.rows, stages):
        gains[stage, row["tare_ratio"]].append(float(row[f"{stage}_percent"]))
    for (stage, ratio), values in gains.items():
        margin = stats.t.ppf(0.975, len(values) - 1) * stdev(values) / len(values) ** 0.5
        figures = {"gain_percent": fmean(values), "margin_percent": margin}
        Table("ablation", "stage", "tare_ratio").put({"stage": stage, "tare_ratio": ratio} | figures)


if __name__ == "__main__":
    main()
