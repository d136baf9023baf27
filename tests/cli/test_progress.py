import json
from importlib import import_module

import pytest
from typer.testing import CliRunner

from emvrp.cli import app, progress
from emvrp.control import Progress
from tests.formats.samples import STOPS
from tests.roads.conftest import gateway


@pytest.fixture(autouse=True)
def at_once(monkeypatch):
    monkeypatch.setattr(progress, "_FIRST_LINE_SECONDS", 0)
    monkeypatch.setattr(progress.interrupts, "deferred", False)


def test_progress_shows_the_bound_rising_to_meet_the_plan(capsys):
    bar = progress.Bar(quiet=False)
    for energy, bound in ((None, 50), (110, None), (110, 100)):
        bar.follow(Progress("searching", 0.5, energy, bound))
    assert [line.partition(", ")[2] for line in capsys.readouterr().err.splitlines()] == [
        "no plan yet, bound 50.00",
        "best energy 110.00",
        "best energy 110.00, bound 100.00, gap 10.00%",
    ]


@pytest.mark.parametrize(
    ("command", "parts"),
    [("verify stops.csv a.sol", "1234"), ("bench stops.csv", "1234"), ("verify stops.csv a.sol --quiet", "")],
)
def test_a_table_from_osrm_shows_its_progress(save, monkeypatch, command, parts):
    monkeypatch.setattr("emvrp.roads.server.Server.tile", 2)
    monkeypatch.setattr(import_module("emvrp.cli.bench"), "_run", lambda *_: 0)
    monkeypatch.chdir(save(STOPS).parent)
    save("Route #1: 1 2 3\n", "a.sol")
    part = json.dumps({"code": "Ok", "distances": [[5000] * 2] * 2, "durations": [[600] * 2] * 2})
    with gateway(lambda _: (200, part)) as url:
        done = CliRunner().invoke(app, f"{command} --capacity 4000 --osrm {url}")
    assert done.exit_code == 0
    told = [line.partition(", ")[2] for line in done.stderr.splitlines() if line.startswith("asking OSRM")]
    assert told == [f"{number} of 4 parts of the table{how}" for how in ("", " by land") for number in parts]
