"""What the benchmarks share: the public instances with their published figures, and the result tables."""

import argparse
import csv
import math
import multiprocessing
import time
from collections.abc import Iterable, Mapping
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import emvrp

RESULTS = Path(__file__).parent / "results"
PUBLISHED = Path(__file__).parent / "published.csv"

Row = dict[str, str]


class Case(NamedTuple):
    """An instance with its row of `published.csv`."""

    path: Path
    reference: Row

    @property
    def name(self) -> str:
        return self.reference["instance"]

    @property
    def folder(self) -> str:
        return self.reference["folder"]

    @property
    def target(self) -> float:
        """The energy to match: Kramer et al.'s, the shortest plan's, or else the proven optimum."""
        row = self.reference
        optima = {each["instance"]: each["energy"] for each in read_rows(RESULTS / "optima.csv")}
        return float(row["kramer_best"] or row["shortest_plan_energy"] or optima[self.name])

    def read(self) -> emvrp.Problem:
        row = self.reference
        return emvrp.read(self.path, vehicles=int(row["vehicles"]), tare_ratio=float(row["tare_ratio"]))


def parser(description: str | None) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("benchmarks", type=Path, help="the folder of public benchmark files")
    arguments.add_argument("--only", nargs="+", metavar="NAME", help="run just these instances or folders")
    return arguments


def cases(options: argparse.Namespace, names: Iterable[str]) -> list[Case]:
    """The named instances and folders, less those that `--only` leaves out."""
    wanted, found = set(names), []
    for row in read_rows(PUBLISHED):
        labels = {row["folder"], row["instance"]}
        if labels & wanted and (not options.only or labels & set(options.only)):
            found.append(Case(options.benchmarks / row["folder"] / f"{row['instance']}.vrp", row))
    return found


def percent_above(energy: float | None, target: float) -> float:
    return float("inf") if energy is None else 100 * (round(energy, 2) / target - 1)


def energy_on_one_core(problem: emvrp.Problem, **options: Any) -> float:
    """A search with one worker and no bound. Its clock is the processor's, so other jobs take none of its time."""
    with patch("time.monotonic", time.process_time):
        return emvrp.solve_heuristic(problem, workers=1, bound=False, **options).energy or math.inf


def read_rows(path: Path) -> list[Row]:
    if not path.exists():
        return []
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


class Table:
    """A CSV file in `results/`. A row is saved as it is put, and replaces the one with the same key."""

    def __init__(self, name: str, *key: str) -> None:
        self.path, self.key = RESULTS / f"{name}.csv", key

    @property
    def rows(self) -> list[Row]:
        return read_rows(self.path)

    def put(self, values: Mapping[str, Any]) -> None:
        row = {name: _text(name, value) for name, value in values.items()}
        rows = {tuple(each[name] for name in self.key): each for each in (*self.rows, row)}
        with self.path.open("w", newline="") as file:
            writer = csv.DictWriter(file, row, lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows.values())
        print(*row.values(), flush=True)


def _text(name: str, value: Any) -> str:
    if isinstance(value, float):
        return f"{value + 0.0:z.{3 if name.endswith('percent') else 2}f}"
    return "" if value is None else str(value)


def processes(count: int) -> ProcessPoolExecutor:
    """A fresh process for each run: OR-Tools and highspy each bring a HiGHS, and the two cannot share one."""
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), max_tasks_per_child=1)
