import csv
import json
import time
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from emvrp import InputError
from emvrp.bench import pools
from emvrp.bench.cases import instance_files, read_cases
from emvrp.bench.journal import Journal
from emvrp.bench.table import show, tabulate
from emvrp.bench.trials import plan_trials
from tests.formats.samples import VRP

BENCH = "bench uniform-50.vrp --no-bound --time-limit 0.4 --seeds 6 --json"


def saved(shell):
    path = shell.folder / "emvrp-bench.jsonl"
    return path.read_text().splitlines() if path.exists() else []


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None
        time.sleep(0.02)


def test_a_killed_bench_resumes_without_losing_or_repeating_a_run(shell):
    process = shell.start(f"{BENCH} --jobs 1")
    wait_for(lambda: len(saved(shell)) >= 2, process)
    process.kill()
    shell.finish(process)
    kept = saved(shell)
    assert len(kept) < 6
    with (shell.folder / "emvrp-bench.jsonl").open("a") as file:
        file.write('{"key": "cut sh')
    report = json.loads(shell(f"{BENCH} --jobs 1").stdout)
    assert saved(shell)[: len(kept)] == kept
    assert sorted(json.loads(line)["seed"] for line in saved(shell)) == list(range(6))
    assert report["table"][0]["best"] == min(run["energy"] for run in report["runs"])

    other = json.loads(shell(f"{BENCH} --seeds 1 --tare 500").stdout)["table"][0]
    assert other["runs"] == 1
    assert other["best"] > 2 * report["table"][0]["best"]


def test_the_table_compares_algorithms_with_a_reference(shell):
    line = "bench small-6.vrp zero-tare-8.vrp --settings optima.csv --reference optimum --jobs 1"
    done = shell(f"{line} --algorithm exact --algorithm paper-free-kmeans --out table.csv")
    assert done.returncode == 0
    assert [row.split()[0] for row in done.stdout.splitlines()][-3:] == ["zero-tare-8", "Mean", "Mean"]
    rows = list(csv.DictReader((shell.folder / "table.csv").read_text().splitlines()))
    gaps = [float(row["best_to_reference_percent"]) for row in rows if row["algorithm"] == "exact"]
    assert gaps == pytest.approx([0, 0], abs=1e-3)


def test_the_published_settings_are_read_as_they_are(benchmarks):
    files = instance_files([benchmarks / "A" / "A-n32-k5.vrp", benchmarks / "CMT"])
    cases, notices = read_cases(files, {"tare": 9.0}, benchmarks / "reference.csv", "best_seen")
    assert [case.name for case in cases[:3]] == ["A-n32-k5", "CMT1", "CMT2"]
    assert [case.problem.fleet[0].tare for case in cases[:2]] == [0, 24]
    assert (cases[0].reference, notices) == (28015.28, [])


def test_a_setting_with_an_ambiguous_comma_is_explained(save):
    with pytest.raises(InputError, match="tare is '1,500', whose comma may mark thousands"):
        read_cases([save(VRP, "a.vrp")], {}, save("instance;tare\na;1,500\n"), None)


@pytest.mark.parametrize("text", ["my notes", pytest.param("[" * 100_000, id="deep")])
def test_a_file_of_another_kind_is_not_taken_for_saved_runs(tmp_path, text):
    (path := tmp_path / "mine.jsonl").write_text(text)
    with pytest.raises(InputError, match="line 1"), Journal(path):
        pass
    assert path.read_text() == text


def test_two_benches_cannot_share_a_file(tmp_path):
    path = tmp_path / "runs.jsonl"
    with Journal(path), pytest.raises(InputError, match="in use"), Journal(path):
        pass


def test_a_plan_that_serves_less_is_not_the_best(save):
    path = save(VRP, "a.vrp")
    trials = plan_trials(read_cases([path], {}, None, None)[0], ["default"], range(3), workers=1, bound=False)
    runs = [("partial", 10, 2), ("partial", 30, 1), ("unknown", None, 0)]
    records = {
        trial.key: {"status": status, "energy": energy, "shortfall": left, "lower_bound": None, "seconds": 1}
        for trial, (status, energy, left) in zip(trials, runs, strict=True)
    }
    (line,) = tabulate(trials, records)
    assert (line.feasible, line.best, line.mean, line.shortfall) == (0, 30, 30, 1)
    assert "Left out" in show([line])


def test_the_table_has_no_gap_across_zero(save):
    cases = read_cases([save(VRP, "a.vrp")], {}, None, None)[0]
    (trial,) = plan_trials(cases, ["default"], range(1), workers=1, bound=True)
    record = {"status": "feasible", "energy": 1, "lower_bound": -10, "seconds": 1}
    assert tabulate([trial], {trial.key: record})[0].gap_percent is None


@pytest.mark.parametrize(("platform", "workers"), [("win32", 61), ("linux", 128)])
def test_a_pool_on_windows_has_at_most_61_workers(monkeypatch, platform, workers):
    monkeypatch.setattr(pools, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(pools.futures, "ProcessPoolExecutor", pool := Mock())
    assert list(pools.run_locally([], 128)) == []
    assert pool.call_args.args[0] == workers
