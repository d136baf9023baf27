"""Every mix of rules, on plans made at random. They need not be feasible to be shown and read back."""

import json

import numpy as np
import pytest

from emvrp import Plan, read_plan, verify, write
from emvrp.report.terminal import summary
from emvrp.report.timeline import spells
from tests.naive import random_day

each_day = pytest.mark.parametrize("seed", range(40))


def random_plan(seed):
    problem, rng = random_day(seed, 8), np.random.default_rng(seed)
    served = rng.permutation(problem.nodes[problem.depots :])[rng.integers(2) :]
    routes, vehicles = [], rng.integers(len(problem.fleet), size=2)
    for nodes, vehicle in zip(np.array_split(served, 2), vehicles, strict=True):
        if reloads := problem.duties[vehicle].reloads:
            nodes = np.insert(nodes, rng.integers(1, len(nodes)), rng.choice(reloads))
        routes.append([problem.ids[node] for node in nodes])
    return verify(problem, Plan(routes, vehicles=[problem.fleet[vehicle].name for vehicle in vehicles]))


@each_day
def test_the_sheet_reads_back(seed, tmp_path):
    verdict = random_plan(seed)
    write(verdict, path := tmp_path / ("plan.csv" if seed % 4 else "plan.xlsx"))
    assert verify(verdict.problem, read_plan(path, verdict.problem)).routes == verdict.routes


@each_day
@pytest.mark.filterwarnings("ignore:the GeoJSON holds")
def test_every_output_accounts_for_every_stop(seed, tmp_path):
    verdict = random_plan(seed)
    problem, served = verdict.problem, sum(len(route.stops) for route in verdict.routes)
    assert summary(verdict).count("reload at") == sum(len(route.trips) - 1 for route in verdict.routes)
    assert set(verdict.stops_frame()["stop"]) >= set(problem.ids[problem.depots :])
    if seed % 4 == 0:
        write(verdict, path := tmp_path / "plan.html")
        assert path.read_text("utf-8").count('<tbody class="stop') == served
    if problem.coordinates is not None:
        write(verdict, path := tmp_path / "plan.geojson")
        assert len(json.loads(path.read_text())["features"]) == len(problem.ids) + len(verdict.routes)


@each_day
def test_the_timeline_fills_each_shift(seed):
    verdict = random_plan(seed)
    for route in verdict.routes:
        lengths = [spell.end - spell.begin for spell in spells(verdict.problem, route)]
        assert min(lengths, default=0) > -1e-9
        assert sum(lengths) == pytest.approx(route.end - route.start if verdict.problem.timed else 0)
