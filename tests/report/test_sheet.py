import csv
from dataclasses import replace

import openpyxl
import pytest

from emvrp import InputError, Plan, read_plan, verify, write


def records(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_sheet_follows_the_load_from_depot_to_depot(measured, tmp_path):
    write(measured, tmp_path / "plan.csv")
    names = ("order", "stop", "load_on_board", "leg_distance", "running_distance")
    rows = [" ".join(map(row.get, names)) for row in records(tmp_path / "plan.csv") if row["vehicle"] == "1"]
    assert rows == ["0 0 0 0 0", "1 1 1 3 3", "2 2 3 4 7", "3 3 6 3 10", "4 0 6 4 14"]


def test_csv_defuses_formulas_but_not_negative_numbers(awkward, tmp_path):
    write(awkward, tmp_path / "plan.csv")
    rows = records(tmp_path / "plan.csv")
    assert [rows[2][name] for name in ("stop", "Notes", "longitude")] == ["'=1+1", "'@SUM(A1)", "-1.45"]
    assert [rows[2][name] for name in ("order", "input Order", "departure")] == ["2", "b", "11:00"]
    assert sum(float(row["fuel"]) for row in rows) == pytest.approx(awkward.fuel["L"], abs=1e-5)


def test_a_workbook_holds_no_formula(awkward, tmp_path):
    write(awkward, tmp_path / "plan.xlsx")
    cells = [
        cell for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet for cell in row
    ]
    assert {"=1+1", "@SUM(A1)"} <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_a_sheet_reads_back(awkward, tmp_path, suffix):
    write(awkward, tmp_path / f"plan{suffix}")
    assert read_plan(tmp_path / f"plan{suffix}", awkward.problem).routes[0] == awkward.routes[0].stops


def test_a_day_s_sheet_shows_trips_pickups_pallets_and_what_is_left_out(day, tmp_path):
    write(day, tmp_path / "plan.csv")
    rows = records(tmp_path / "plan.csv")
    names = ("vehicle", "Customer", "trip", "visit", "pickup_kg", "load_on_board_kg", "on_board pallets")
    assert [",".join(map(row.get, names)) for row in rows[2:4] + rows[6:]] == [
        "1,Café Zoë,1,stop,40,40,0",
        "1,North yard,2,reload,0,250,3",
        "1,North yard,2,end,0,120,0",
        "2,South yard,1,start,0,140,1.5",
        "2,Grocer,1,stop,0,60,0.5",
        "2,Clinic,1,stop,25,25,0",
        "unserved,Foundry,,,0,,",
    ]
    assert (rows[8]["driver"], rows[8]["change"]) == ("Driver B", "moved from Van 1 to Van 2")
    assert rows[-1]["reason"] == day.unserved[0].reason


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_day_reads_back_with_its_reloads_and_vehicles(day, tmp_path, suffix):
    write(day, path := tmp_path / f"plan{suffix}")
    verdict = verify(day.problem, read_plan(path, day.problem))
    assert (verdict.routes, verdict.status) == (day.routes, "partial")


@pytest.mark.parametrize(
    ("old", "new", "routes"),
    [
        ("unserved,,,07", "2,,1.5,07", ["01 02 N 03 04", "05 07 06"]),
        ("1,Van 1,1,01", "1,Van 1,99,01", ["02 N 03 04 01", "05 06"]),
        ("1,Van 1,1,01", "van 2,Van 1,99,01", ["02 N 03 04", "05 06 01"]),
        ("2,Van 2,1,05", "1,Van 2,3.5,05", ["01 02 N 05 03 04", "06"]),
        ("1,Van 1,3,N", "1,Van 1,1.5,N", ["01 N 02 03 04", "05 06"]),
    ],
)
def test_a_planner_moves_stops_and_reloads(day, tmp_path, old, new, routes):
    write(day, path := tmp_path / "plan.csv")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    plan = read_plan(path, day.problem)
    assert ([" ".join(stops) for stops in plan.routes], plan.vehicles) == (routes, ("Van 1", "Van 2"))


def test_a_sheet_by_hand_needs_only_vehicles_and_stops(day, save):
    plan = read_plan(save("vehicle,stop\nVan 1,01\n,02\n,N\n,03\n,04\nVan 2,05\n,06\n"), day.problem)
    assert plan == replace(day.plan, energy=None, distance=None)


def test_a_sheet_cannot_change_a_vehicle_s_depot(day, save):
    with pytest.raises(InputError, match="starts at 'N' in the sheet, but at 'S' in the fleet"):
        read_plan(save("vehicle,stop\nVan 2,N\n,05\n"), day.problem)


def test_the_workbook_has_a_sheet_to_print_for_each_vehicle(day, tmp_path):
    source = day.problem.source
    columns = {f"Field {k}": (f"value{k}",) * 9 for k in range(60)}
    problem = replace(day.problem, source=replace(source, columns=source.columns | columns))
    write(replace(day, problem=problem), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Routes", "Summary", "1 Van 1 (Luton) Driver A", "2 Van 2 Driver B"]
    page = book.worksheets[3]
    rows = [row for row in page.values if row[0] in (1, 2)]
    assert rows[1][3:6] == (
        "Clinic (06)\n8 Mill Lane, Leeds",
        "Drop 60 kg, 0.5 pallets\nCollect 25 kg",
        "07700 900006",
    )
    assert [row[3] for row in rows[2:]] == ["Clinic (06)", "Grocer (05)"]
    notes = [row[6] for row in page.values if row[6]]
    assert " ".join(notes).count("value59") == 3
    assert max(map(len, notes)) <= 400
    assert page.row_dimensions[5].height > 10 * 15  # 400 letters, in a column of 40
    assert page.sheet_properties.pageSetUpPr.fitToPage


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_ids_that_look_like_a_guard_or_an_escape_read_back(four, tmp_path, suffix):
    ids = ("'s-Hertogenbosch", "'t Hoekje", " =a", "''b", "c_x0041_x000D_")
    problem = replace(four, ids=ids, fleet=[replace(four.fleet[0], name="'t Busje")])
    plan = Plan([ids[1:4], ids[4:]], vehicles=["'t Busje"] * 2)
    write(verify(problem, plan), path := tmp_path / f"plan{suffix}")
    assert read_plan(path, problem) == plan


def test_each_row_of_a_planner_s_sheet_ends_with_its_time_of_issue(day, measured, tmp_path, monkeypatch):
    issued = "2026-03-02 07:15 CET"
    monkeypatch.setattr("emvrp.report.sheet.time_of_issue", lambda: issued)
    write(day, tmp_path / "day.csv")
    assert {row.popitem() for row in records(tmp_path / "day.csv")} == {("issued", issued)}
    write(measured, tmp_path / "benchmark.csv")
    assert "issued" not in records(tmp_path / "benchmark.csv")[0]
