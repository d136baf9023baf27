"""Run the search against best known shortest plans: large files at a real truck's rates, and files with rules.

`--table` picks one measure. Those beside PyVRP need the `peers` extra.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import emvrp
from validation.harness import Table, parser, percent_above, processes
from validation.rivals import cheaper_way, pyvrp_file_plan

REAL_TRUCK = 2.5  # the tare ratio at which a full vehicle burns 1.4 times as much as an empty one
LARGE = {"vehicles": "unlimited", "mode": "delivery"}
# Each pattern's files, with the options under which their plans were found.
REAL_RATES: dict[str, dict[str, Any]] = {
    "real-rates/X-*.vrp": LARGE,
    "real-rates/R*.vrp": LARGE | {"round": "dimacs"},
    "large/X-*.vrp": LARGE,
}
RICH: dict[str, dict[str, Any]] = {
    "rich/allowed/*.vrp": {"mode": "delivery"},
    "rich/backhauls/*.vrp": {"round": "nearest", "vehicles": "unlimited"},
    "rich/depots/*.vrp": {"mode": "delivery"},
    "rich/prizes/*.vrp": {"mode": "delivery", "round": "dimacs"},
    "rich/trips/*.vrp": {"mode": "delivery", "round": "dimacs"},
}
PEER_SECONDS, SHORT_SECONDS = 30, 5
SEEDS = 4  # for the X files, whose margins are no wider than the spread between seeds


class File(NamedTuple):
    path: Path
    options: dict[str, Any]

    def read(self, objective: str) -> emvrp.Problem:
        """For fuel, a prize is worth as much driving as before: that of a half-full vehicle."""
        if objective == "distance":
            return emvrp.read(self.path, minimise="distance", **self.options)
        problem = emvrp.read(self.path, tare_ratio=REAL_TRUCK, **self.options)
        if not problem.optional.any():
            return problem
        empty, full = (100 * (REAL_TRUCK + load) / (REAL_TRUCK + 0.5) for load in (0, 1))
        return emvrp.read(self.path, empty_rate=empty, full_rate=full, **self.options)

    def above_best(self, objective: str, plan: emvrp.Plan | None) -> float:
        """Percent above the best known shortest plan. Both have each route driven its cheaper way."""
        problem = self.read(objective)
        known = emvrp.read_plan(self.path.with_suffix(".sol"), problem)
        best, found = (
            emvrp.verify(problem, cheaper_way(problem, each or emvrp.Plan([]))) for each in (known, plan)
        )
        assert best.valid and best.energy
        return percent_above(found.energy if found.valid else None, best.energy)


def search(file: File, objective: str, seconds: float, workers: int, seed: int = 0) -> float:
    problem = file.read(objective)
    result = emvrp.solve_heuristic(problem, time_limit=seconds, workers=workers, seed=seed, bound=False)
    return file.above_best(objective, result.plan)


def peer(file: File) -> dict[str, float]:
    plan = pyvrp_file_plan(file.path, file.read("distance"), PEER_SECONDS)
    return {objective: file.above_best(objective, plan) for objective in ("distance", "fuel")}


def real_rates(file: File) -> dict[str, float | None]:
    windows = "round" in file.options
    fuel = [search(file, "fuel", 60, 2, seed) for seed in range(1 if windows else SEEDS)]
    return {
        "seeds": len(fuel),
        "fuel_percent": fmean(fuel),
        "fuel_best_percent": min(fuel),
        "fuel_worst_percent": max(fuel),
        "distance_percent": search(file, "distance", 60, 2) if windows else None,
    }


def real_rates_beside(file: File) -> dict[str, float]:
    """emvrp runs with one seed after another for as long as PyVRP runs once."""
    with processes(2) as cores:
        theirs, ours = cores.submit(peer, file), cores.submit(short_searches, file)
        return {
            "emvrp_5s_percent": fmean(ours.result()),
            "emvrp_5s_worst_percent": max(ours.result()),
            "pyvrp_30s_percent": theirs.result()["fuel"],
        }


def short_searches(file: File) -> list[float]:
    return [search(file, "fuel", SHORT_SECONDS, 1, seed) for seed in range(PEER_SECONDS // SHORT_SECONDS)]


def rich(file: File) -> dict[str, float]:
    return {"distance_percent": search(file, "distance", 30, 2)}


def rich_beside(file: File) -> dict[str, float]:
    """For fuel, emvrp has a third of PyVRP's time."""
    with processes(2) as cores:
        theirs, distance = cores.submit(peer, file), cores.submit(search, file, "distance", PEER_SECONDS, 1)
        ours = {
            "distance": distance.result(),
            "fuel": cores.submit(search, file, "fuel", PEER_SECONDS / 3, 1).result(),
        }
        solvers = {"emvrp": ours, "pyvrp": theirs.result()}
        return {
            f"{name}_{measure}_percent": each[measure] for measure in ours for name, each in solvers.items()
        }


TABLES: dict[str, tuple[dict[str, dict[str, Any]], Callable[[File], dict[str, Any]]]] = {
    "real-rates": (REAL_RATES, real_rates),
    "real-rates-beside": ({k: v for k, v in REAL_RATES.items() if k.startswith("real")}, real_rates_beside),
    "rich": (RICH, rich),
    "rich-beside": (RICH, rich_beside),
}


def files(folder: Path, patterns: dict[str, dict[str, Any]]) -> Iterator[File]:
    return (
        File(path, options) for pattern, options in patterns.items() for path in sorted(folder.glob(pattern))
    )


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--table", choices=TABLES)
    options = arguments.parse_args()
    for name in [options.table] if options.table else TABLES:
        patterns, measure = TABLES[name]
        for file in files(options.benchmarks, patterns):
            if not options.only or {file.path.stem, file.path.parent.name} & set(options.only):
                Table(name, "instance").put({"instance": file.path.stem} | measure(file))


if __name__ == "__main__":
    main()
