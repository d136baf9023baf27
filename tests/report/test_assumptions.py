"""A fleet's figures are a table, and a proof says which columns it ignored."""

import io

import pytest
from openpyxl import load_workbook

from emvrp import Plan, read, read_plan, solve_exact, verify, write
from emvrp.report import terminal
from emvrp.report.assumptions import fleet_table
from tests.formats.samples import assumed, with_columns


def day(fleet, **options):
    return read(io.StringIO(with_columns("kg", "500")), fleet=io.StringIO(fleet), **options)


def test_figures_that_differ_stand_under_their_vehicles():
    problem = day("plate,capacity,tare,trips\nV1,900,2000,2\nT1,5000,2000,1\nV2,900,2000,2\n")
    assert fleet_table(problem) == [
        ["vehicle", "capacity", "trips"],
        ["V1, V2", "900 kg", "2"],
        ["T1", "5000 kg", "1"],
    ]
    assert assumed(problem)["capacity"] == "V1: 900 kg, T1: 5000 kg, V2: 900 kg"
    lines = [
        " ".join(line.split())
        for line in terminal.summary(verify(problem, Plan([["A"]], vehicles=["V1"]))).splitlines()
    ]
    assert {"tare 2000 kg (--fleet)", "by vehicle capacity, trips (--fleet)", "T1 5000 kg 1"} <= set(lines)
    assert fleet_table(day("plate,capacity\nV1,900\nV2,900\n")) == []


def test_the_page_and_the_workbook_hold_the_table(tmp_path):
    verdict = verify(
        day("plate,capacity,tare,trips\n<V1>,900,1,2\nT1,5000,2,1\n"), Plan([["A"]], vehicles=["T1"])
    )
    for name in ("plan.html", "plan.xlsx"):
        write(verdict, tmp_path / name)
    assert '<td data-heading="vehicle">&lt;V1&gt;</td>' in (tmp_path / "plan.html").read_text("utf-8")
    assert ("T1", "5000 kg", "2 kg", "1") in load_workbook(tmp_path / "plan.xlsx")["Summary"].values
    assert read_plan(tmp_path / "plan.xlsx", verdict.problem).routes == (("A",),)


def test_a_large_fleet_fits_the_terminal():
    headings = "capacity,tare,range,max stops,trips,reload time,max shift,earliest,latest,fixed cost"
    rows = "".join(f"V{n},{900 + n},{n},{n},{n},{n},{n},{n}:00,0:{n:02},{n}:30,{n}\n" for n in range(1, 24))
    problem = day(f"plate,{headings}\n{rows}", speed=40)
    summary = terminal.summary(verify(problem, Plan([["A"]], vehicles=["V9"])))
    blocks = [block for block in summary.split("\n\n") if block.startswith("  vehicle ")]
    assert [block.splitlines()[-1] for block in blocks] == ["  ... and 3 more"] * 2
    assert max(len(line) for block in blocks for line in block.splitlines()) <= 100
    assert all(any(setting in block for block in blocks) for setting in problem.source.by_vehicle)


@pytest.mark.parametrize(("capacity", "status"), [(900, "optimal"), (100, "infeasible")])
def test_a_proof_says_which_column_it_ignored(capacity, status):
    fleet = f"plate,capacity,Korok\nV1,{capacity},3\n"
    settings = {"method": "flow", "solver": "highs", "cold": True, "workers": 1}
    result = solve_exact(day(fleet), **settings)
    said = "proven, but the fleet's column 'Korok' was ignored"
    assert f"{status} is {said}" in result.notices
    assert f"{status}  ({said})" in terminal.summary(result)
    assert "ignored" not in terminal.summary(
        solve_exact(day(fleet, fleet_columns={"ignore": "Korok"}), **settings)
    )


def test_hours_after_midnight_read_as_clock_times_but_a_shift_is_a_length():
    problem = day(
        "plate,capacity,latest,max shift\nV1,900,29:00,25:00\n", speed=40, depot_hours="22:00-30:00"
    )
    shown = [assumed(problem)[setting] for setting in ("depot hours", "vehicles finish by", "longest shift")]
    assert shown == ["22:00 to 06:00 next day", "05:00 next day", "25:00"]
