"""Measure what the clustering and the ants cost or gain: the default beside `--ant none`, in the default time."""

from collections.abc import Callable
from functools import partial
from itertools import product
from statistics import fmean

import emvrp
from validation.harness import Table, cases, energy_on_one_core, parser, processes
from validation.shortest import REAL_RATES, RICH, files

SEEDS = 3


def energy(read: Callable[[], emvrp.Problem], run: tuple[str, int]) -> float:
    return energy_on_one_core(read(), ant=run[0], seed=run[1])


def main() -> None:
    options = parser(__doc__).parse_args()
    problems: dict[tuple[str, str], Callable[[], emvrp.Problem]] = {
        ("CMT", case.name): case.read for case in cases(options, ["CMT"])
    }
    real_rates = {pattern: chosen for pattern, chosen in REAL_RATES.items() if pattern.startswith("real")}
    for group, patterns, objective in (("real-rates", real_rates, "fuel"), ("rich", RICH, "distance")):
        for file in files(options.benchmarks, patterns):
            if not options.only or {group, file.path.stem} & set(options.only):
                problems[group, file.path.stem] = partial(file.read, objective)
    for (group, name), read in problems.items():
        with processes(2) as cores:
            energies = list(cores.map(partial(energy, read), product(("free", "none"), range(SEEDS))))
        default, alone = fmean(energies[:SEEDS]), fmean(energies[SEEDS:])
        figures = {"default": default, "no_ants": alone, "above_percent": 100 * (default / alone - 1)}
        Table("ants", "instance").put({"set": group, "instance": name} | figures)


if __name__ == "__main__":
    main()
