"""Against a real Dask scheduler and its workers."""

import json
import os
import socket
from subprocess import DEVNULL

import pytest

from emvrp import InputError, __version__
from emvrp.bench import cluster
from tests.bench.test_bench import BENCH, saved, wait_for

distributed = pytest.importorskip("distributed")


class Cluster:
    """Each process may find another emvrp first: a package with this one line."""

    def __init__(self, shell, folders):
        self.shell, self.folders = shell, folders
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.address = f"tcp://127.0.0.1:{probe.getsockname()[1]}"

    def scheduler(self, emvrp=None):
        return self._start("scheduler", f"--host {self.address}", emvrp)

    def worker(self, emvrp=None):
        return self._start("worker", f"{self.address} --host 127.0.0.1 --nthreads 1 --no-nanny", emvrp)

    def client(self):
        return distributed.Client(self.address, timeout=120)

    def bench(self):
        return self.shell.start(f"{BENCH} --scheduler {self.address}")

    def _start(self, role, line, emvrp):
        folder = self.folders.mktemp("no-instances")
        if emvrp:
            (folder / "emvrp.py").write_text(emvrp)
        paths = os.pathsep.join([str(folder), os.environ.get("PYTHONPATH", "")])
        away = {
            "cwd": folder,
            "stdout": DEVNULL,
            "stderr": DEVNULL,
            "env": os.environ | {"PYTHONPATH": paths},
        }
        line += " --no-dashboard --dashboard-address 127.0.0.1:0"
        return self.shell.start(line, f"distributed.cli.dask_{role}", **away)


@pytest.fixture
def dask(shell, tmp_path_factory):
    return Cluster(shell, tmp_path_factory)


def test_a_cluster_finishes_though_a_worker_is_killed(shell, dask):
    dask.scheduler()
    doomed = dask.worker()
    with dask.client() as client:
        client.wait_for_workers(1, timeout=120)
        process = dask.bench()
        wait_for(lambda: saved(shell) and any(client.processing().values()), process)
    doomed.kill()
    assert len(saved(shell)) < 6
    dask.worker()
    assert shell.finish(process).returncode == 0
    assert sorted(json.loads(line)["seed"] for line in saved(shell)) == list(range(6))


def test_a_cluster_plans_each_day(shell, dask):
    dask.scheduler(), dask.worker()
    dask.client().close()
    line = "heuristic orders.csv --each Date --depot-at 51.449,-2.564 --vehicle-class van --speed 40"
    done = shell(f"{line} --iterations 1 --no-bound --json --scheduler {dask.address}")
    assert json.loads(done.stdout)["counted"] == ["2026-03-02", "2026-03-03"]


def test_a_lost_scheduler_is_one_line(shell, dask):
    scheduler = dask.scheduler()
    with dask.client() as client:
        process = dask.bench()
        wait_for(
            lambda: client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)) == 6, process
        )
    scheduler.kill()
    done = shell.finish(process)
    (error,) = [line for line in done.stderr.splitlines() if not line.startswith("running")][1:]
    assert (done.returncode, "lost the Dask scheduler" in error) == (2, True)


@pytest.mark.parametrize("emvrp", ["raise ModuleNotFoundError('no emvrp here')", "# an empty package"])
def test_a_scheduler_without_emvrp_is_named(dask, emvrp):
    dask.scheduler(emvrp)
    with dask.client(), pytest.raises(InputError, match=r"the scheduler cannot import emvrp.*install emvrp"):
        next(cluster.run_on_cluster([], dask.address))


def test_a_worker_of_another_version_is_named(dask):
    dask.scheduler()
    dask.worker("__version__ = '0.9'")
    with dask.client() as client:
        client.wait_for_workers(1, timeout=120)
    with pytest.raises(InputError, match=r"the worker tcp://.* has emvrp 0\.9"):
        next(cluster.run_on_cluster([], dask.address))


def test_a_late_workers_run_of_another_version_is_not_saved():
    assert cluster._of_this_version(record := {"version": __version__}) is record
    assert "with emvrp 0.9, so it is not saved" in str(cluster._of_this_version({"version": "0.9"}))
