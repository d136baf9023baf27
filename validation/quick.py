"""Check the search's speed and quality on eleven varied problems against stored figures, in about ten minutes.

Each problem gets a few runs of fixed iterations, so its energy changes only if the search does, whatever the machine.
The command fails if the mean energy or the mean time is worse than stored. `--store` replaces the figures.
"""

import time
from collections.abc import Callable
from pathlib import Path
from statistics import fmean, geometric_mean
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import emvrp
from validation import planners, scale
from validation.harness import RESULTS, Table, energy_on_one_core, parser, read_rows

SEEDS = 4
ENERGY_MARGIN, TIME_MARGIN = 0.2, 15  # percent; about twice what other seeds, or a busy machine, change
REAL_RATES = {"tare_ratio": 2.5, "vehicles": "unlimited", "mode": "delivery"}


class Figures(NamedTuple):
    """Means over the seeds. The seconds are the processor's."""

    energy: float
    seconds: float


class QuickCase(NamedTuple):
    """A `public` problem is read from the folder of benchmark files, and the others are generated."""

    read: Callable[[Any], emvrp.Problem]
    iterations: int
    public: bool = False


def _public(path: str, iterations: int, **options: Any) -> QuickCase:
    return QuickCase(lambda folder: emvrp.read(folder / path, **options), iterations, public=True)


def _table(day: planners.Day) -> emvrp.Problem:
    with TemporaryDirectory() as folder:
        return day.read(Path(folder))


CASES = {
    "town": QuickCase(lambda _: _table(planners.Day(250, "clustered", True, "truck")), 1200),
    "vans": QuickCase(lambda _: _table(planners.Day(100, "uniform", True, "vans")), 1000),
    "depots-trips-pallets": QuickCase(lambda _: scale.ruled_day(500), 500),
    "region": QuickCase(lambda _: scale.windows_day(5000), 1000),
    "CMT5": _public("CMT/CMT5.vrp", 2500, vehicles=17, tare_ratio=0.15),
    "X110-HD": _public("mixed-fleet/X110-HD.vrp", 1500),
    "X-n420-k130": _public("real-rates/X-n420-k130.vrp", 3000, **REAL_RATES),
    "X-n783-k48": _public("real-rates/X-n783-k48.vrp", 3000, **REAL_RATES),
    "R1_10_1": _public("real-rates/R1_10_1.vrp", 1200, round="dimacs", **REAL_RATES),
    "PR11A": _public("rich/depots/PR11A.vrp", 500, tare_ratio=2.5, mode="delivery"),
    "ORTEC": _public("windows/ORTEC-VRPTW-ASYM-00c5356f-d1-n258-k12.txt", 1200, tare_ratio=2.5),
}


def stored() -> dict[str, Figures]:
    rows = read_rows(RESULTS / "quick.csv")
    return {row["problem"]: Figures(float(row["energy"]), float(row["seconds"])) for row in rows}


def measure(problem: emvrp.Problem, iterations: int) -> Figures:
    began = time.process_time()
    energy = fmean(energy_on_one_core(problem, iterations=iterations, seed=seed) for seed in range(SEEDS))
    return Figures(energy, (time.process_time() - began) / SEEDS)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--store", action="store_true", help="keep these figures for later checks")
    options, known, ratios = arguments.parse_args(), stored(), []
    emvrp.compile_kernels()
    for name in options.only or CASES:
        now = measure(CASES[name].read(options.benchmarks), CASES[name].iterations)
        if options.store:
            Table("quick", "problem").put({"problem": name, **now._asdict()})
        else:
            ratios.append(ratio := Figures(*(new / old for new, old in zip(now, known[name], strict=True))))
            print(_line(name, ratio), flush=True)
    if ratios:
        print(_line("mean", mean := Figures(*map(geometric_mean, zip(*ratios, strict=True)))))
        if mean.energy > 1 + ENERGY_MARGIN / 100 or mean.seconds > 1 + TIME_MARGIN / 100:
            raise SystemExit("worse than the stored figures")


def _line(name: str, ratio: Figures) -> str:
    return f"{name:<22} energy {ratio.energy - 1:+7.2%}   time {ratio.seconds - 1:+5.0%}"


if __name__ == "__main__":
    main()
