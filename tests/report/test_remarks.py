"""What a sheet tells its driver beyond the stops."""

import html
import json
import re
from datetime import datetime

import openpyxl
import pytest

from emvrp import Plan, read, read_plan, solve_heuristic, verify, write
from tests.report.test_sheet import records

STOPS = """id,name,x,y,kg,service,latest
D,Depot,0,0,,,
1,Forge,10,0,5,30,
2,Mill,20,0,5,30,
3,Inn,30,0,5,30,
4,Farm,0,10,5,30,
"""
FLEET = "name,count,capacity\nVan A,1,50\nVan B,1,50\n"
MORNING = Plan([["1", "2", "3"], ["4"]], vehicles=["Van A", "Van B"])


@pytest.fixture
def load(save):
    def load(stops=STOPS, fleet=FLEET, **options):
        return read(
            save(stops), **{"fleet": save(fleet, "fleet.csv"), "speed": 60, "depot_hours": "8-18"} | options
        )

    return load


def replanned(problem, start):
    return solve_heuristic(problem, start=start, keep="order", iterations=2, bound=False, workers=1)


@pytest.fixture
def sheets(tmp_path):
    """The text of each route's sheet: on the page, and then in the workbook."""

    def sheets(result):
        for suffix in ("html", "xlsx"):
            write(result, tmp_path / f"new.{suffix}")
        page = (
            (tmp_path / "new.html")
            .read_text("utf-8")
            .partition("<script")[0]
            .split('<section class="sheet"')[1:]
        )
        book = openpyxl.load_workbook(tmp_path / "new.xlsx").worksheets[2:]
        on_page = [
            html.unescape(re.sub("<[^>]*>", "", re.sub("</(td|li|p)>|<small>", " ", each))) for each in page
        ]
        in_book = [" ".join(str(cell) for row in each.values for cell in row if cell) for each in book]
        return [[" ".join(text.split()) for text in pair] for pair in zip(on_page, in_book, strict=True)]

    return sheets


@pytest.mark.parametrize("suffix", [None, "json", "csv", "xlsx"])
def test_a_replanned_sheet_names_what_was_taken_off_and_the_times_that_moved(load, sheets, tmp_path, suffix):
    morning, problem = verify(load(), MORNING), load(STOPS.replace("1,Forge,10,0,5,30,\n", ""))
    if suffix:
        write(morning, path := tmp_path / f"morning.{suffix}")
    result = replanned(problem, read_plan(path, problem) if suffix else morning)
    first, second = sheets(result)
    for text in first:
        assert "Changed since the plan before Taken off: Forge (1), cancelled New times: at stops 1–2" in text
        assert "08:20 was 08:50" in text
    assert all("The same stops and times as" in text for text in second)
    write(result, path := tmp_path / "new.csv")
    assert [(row["taken_off"], row["time_before"]) for row in records(path)[:2]] == [
        ("Forge (1), cancelled", ""),
        ("", "08:50"),
    ]
    assert read_plan(path, problem).routes == result.plan.routes


def test_a_plan_without_times_promises_nothing_of_them(load, sheets):
    (first, _), (second, _) = sheets(replanned(load(STOPS.replace("1,Forge,10,0,5,30,\n", "")), MORNING))
    assert ("Taken off: 1, cancelled" in first, "was" in first, "The same stops as" in second) == (
        True,
        False,
        True,
    )


def test_a_later_start_is_told(load, sheets):
    result = replanned(load(depot_hours="9-18"), verify(load(), MORNING))
    assert all("New start: 09:00, was 08:00 New times: at stop 1" in text for text in sheets(result)[1])


def test_both_drivers_hear_of_a_move_and_the_planner_of_a_van_that_stays_in(load, sheets):
    start = Plan([["1", "2", "4"], ["3"]], vehicles=["Van A", "Van B"])
    tied = STOPS.replace("latest", "vehicle").replace(
        "30,\n4,Farm,0,10,5,30,", "30,Van A\n4,Farm,0,10,5,30,Van B"
    )
    first, second = sheets(replanned(load(tied), start))
    assert all("Taken off: Farm (4), moved to Van B New stop: 3. Inn (3)" in text for text in first)
    assert all("Taken off: Inn (3), moved to Van A" in text for text in second)
    alone = replanned(load(fleet=FLEET.replace("Van A,1,50\n", "")), start)
    assert "Van A: has no route now" in alone._repr_html_()
    assert "Number: this was route 2" in sheets(alone)[0][0]


@pytest.mark.parametrize(
    "edit", [{"arrival": "soon"}, {"arrival": [1]}, {"arrival": [[], None, "x"], "start": "x"}]
)
def test_times_that_cannot_be_read_do_not_spoil_a_plan(load, save, edit):
    document = {"stop_names": 7, "routes": [{"stops": ["1", "2", "3"], **edit}]}
    plan = read_plan(save(json.dumps(document), "plan.json"), load())
    assert (plan.routes, plan.briefing.arrivals, plan.briefing.starts) == ((("1", "2", "3"),), {}, {})


def test_each_sheet_has_its_time_of_issue(load, sheets):
    began = datetime.now().replace(second=0, microsecond=0)
    for pair in sheets(verify(load(), MORNING)):
        for text in pair:
            assert began <= datetime.fromisoformat(re.search(r"Issued (\S+ \S+)", text)[1]) <= datetime.now()


def test_times_after_midnight_and_a_fault_at_its_stop(load, sheets, tmp_path):
    verdict = verify(load(STOPS.replace("30,0,5,30,", "30,0,5,30,24:15"), depot_hours="23:00-28:00"), MORNING)
    for text in sheets(verdict)[0]:
        assert "00:30 next day by 00:15 next day" in text
        assert re.search(r"Inn.{0,30}Fault: it reaches '3' \(Inn\) at 00:30 next day", text, re.IGNORECASE)
        assert not re.search(r"\b2[4-9]:\d\d", text)
    write(verdict, path := tmp_path / "plan.csv")
    assert [(row["stop"], row["arrival"]) for row in records(path) if row["fault"]] == [("3", "24:30")]


def test_a_loading_list_has_each_stop_s_goods_and_no_collection(load, sheets):
    orders = """id,x,y,product,job,kg,priority,date
Depot,0,0,,,,,
Forge,10,0,Coal,delivery,9,2,2026-03-02
Mill,20,0,Wheat,delivery,7,1,2026-03-02
Mill,20,0,Empty sacks,collection,3,1,2026-03-02
Inn,30,0,Empty kegs,collection,8,1,2026-03-02
"""
    verdict = verify(load(orders), Plan([["Forge", "Mill", "Inn"]], vehicles=["Van A"]))
    for text in sheets(verdict)[0]:
        loading = text.partition("Loading list")[2]
        assert re.search(r"Mill 7 kg product: Wheat · 7 kg 1\.? Forge 9 kg product: Coal$", loading)
        assert ("Empty sacks" in text, "Empty" in loading) == (True, False)
