"""Measure what each stage of the default search adds, at the benchmarks' tare and at a real truck's.

Each seed runs a Plackett–Burman design: eight searches on one worker, of which four lack any one stage and no two
stages go together. So every run tells of every stage, and a stage's gain is averaged over the states of the others.
"""

from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import count, product, repeat
from statistics import fmean, stdev

from scipy import linalg, stats

from emvrp import Problem
from emvrp.control import Deadline, Incumbent
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.search import compile_kernels, search
from emvrp.heuristic.settings import STAGES, Settings
from validation.harness import Table, cases, parser

INSTANCES = ("CMT5", "Golden_1", "Golden_5", "Golden_6", "Golden_13", "Golden_17")
TARE_RATIOS = (0.15, 2.5)
SECONDS, SEEDS, CORES = 5, 5, 2
DESIGN = linalg.hadamard(8)[:, 1 : len(STAGES) + 1] < 0


def main() -> None:
    options, runs = parser(__doc__).parse_args(), Table("ablation-runs", "instance", "tare_ratio", "seed")
    compile_kernels()
    for seed, case, ratio in product(range(SEEDS), cases(options, INSTANCES), TARE_RATIOS):
        problem = case.read()
        problem = replace(problem, fleet=[replace(v, tare=ratio * v.capacity) for v in problem.fleet])
        with ProcessPoolExecutor(CORES) as cores:
            energies = list(cores.map(_energy, repeat(problem), DESIGN, count(len(DESIGN) * seed)))
        losses = 100 * (DESIGN - 0.5).T @ energies / (len(DESIGN) / 4) / fmean(energies)
        row = {"instance": case.name, "tare_ratio": ratio, "seed": seed}
        runs.put(row | {f"{stage}_percent": loss for stage, loss in zip(STAGES, losses, strict=True)})
    summarise(runs)


def _energy(problem: Problem, off: list[bool], seed: int) -> float:
    without = frozenset(stage for stage, is_off in zip(STAGES, off, strict=True) if is_off)
    search(problem, Settings(seed=seed, without=without), Budget(Deadline(SECONDS)), best := Incumbent())
    return best.energy


def summarise(runs: Table) -> None:
    """The mean gain of each stage, and half of its 95% interval."""
    gains = defaultdict(list)
    for row, stage in product(runs.rows, STAGES):
        gains[stage, row["tare_ratio"]].append(float(row[f"{stage}_percent"]))
    for (stage, ratio), values in gains.items():
        margin = stats.t.ppf(0.975, len(values) - 1) * stdev(values) / len(values) ** 0.5
        figures = {"gain_percent": fmean(values), "margin_percent": margin}
        Table("ablation", "stage", "tare_ratio").put({"stage": stage, "tare_ratio": ratio} | figures)


if __name__ == "__main__":
    main()
