import io
import json
import threading
from dataclasses import replace
from pathlib import Path

import pytest

from emvrp import Day, Days, InputError, read, solve_each, solve_heuristic
from emvrp.bench import dispatch, pools, trials
from emvrp.days.reading import read_days
from emvrp.days.records import restore
from emvrp.days.summary import summary

# Each stop lies 50 km from the depot, and a day's stops are at one place.
WEEK = """id,date,x,y,kg
depot,,0,0,
a,2026-03-03,30,40,500
b,2026-03-03,30,40,300
a,2026-03-02,30,40,400
c,2026-03-04,0,50,5000
d,2026-03-05,0,50,heavy
"""
FLEET = "plate,capacity,fuel,empty rate,full rate,fuel price,co2e factor,hourly cost,fixed cost,battery\n"
DIESEL = FLEET + "D1,1000,diesel,10,20,2,2.5,30,7,\n"
ELECTRIC = FLEET + "E1,400,electric,20,28,0.5,0.1,30,9,60\n"
QUICK = {"iterations": 1, "bound": False, "speed": 50, "minimise": "co2e"}


@pytest.fixture
def ran(monkeypatch, tmp_path):
    """The days that were solved. They run in this process, which spares each test the start of a pool."""
    names = []

    def run_here(waiting, _jobs):
        for trial in waiting:
            names.append(trial.case.name)
            yield trial, json.loads(json.dumps(trials.run_trial(trial)))

    monkeypatch.setattr(dispatch, "run_locally", run_here)
    monkeypatch.setattr("emvrp.days.solving.kept_folder", lambda _: tmp_path)
    return names


def week(stops=WEEK, each="date", **options):
    return solve_each(io.StringIO(stops), each, **QUICK | {"fleet": io.StringIO(DIESEL)} | options)


def test_the_figures_agree_with_a_week_worked_by_hand(ran):
    days = week(compare_fleet=io.StringIO(ELECTRIC), depot_hours="6:00-18:00")
    monday, tuesday, wednesday, thursday = days.days
    assert [day.value for day in days.counted] == ["2026-03-02", "2026-03-03"]
    assert monday.totals[:-1] == pytest.approx((1, 1, 0, 1, 100, 12, 0, 30, 24 + 60 + 7))
    assert days.totals[:-1] == pytest.approx((2, 3, 0, 2, 200, 26, 0, 65, 52 + 120 + 14))
    assert days.other_totals[:-1] == pytest.approx((2, 2, 1, 2, 200, 0, 47, 4.7, 23.5 + 120 + 18))
    assert days.other_totals.batteries == pytest.approx({"E1": 24})
    assert (monday.no_longer_fit, tuesday.no_longer_fit, wednesday.no_longer_fit) == ((), ("a",), ())
    assert (wednesday.result.status, wednesday.result.causes[0].stops) == ("infeasible", ("c",))
    assert (thursday.result, thursday.errors[0].row) == (None, 7)
    lines = [" ".join(line.split()) for line in summary(days).splitlines()]
    assert "other E1 60.00 24.00 2026-03-02" in lines
    assert "change -1 +1 +0 +0.00 -26.00 +47.00 -60.30 -24.50" in lines
    assert "The totals count only those with a plan with each fleet: 2 of 4." in lines


def test_one_day_is_compared_without_the_own_vehicle_s_figures(ran):
    own = {
        "fleet": None,
        "vehicle_class": "van",
        "vehicles": 1,
        "max_shift": "8h",
        "where": {"date": "2026-03-02"},
    }
    (day,) = week(each=None, compare_fleet=io.StringIO(ELECTRIC), **own).days
    assert (day.totals.cost, day.other_totals.kwh) == (None, pytest.approx(24))
    assert day.other_result.problem.fleet[0].max_shift == 480


def test_wages_are_not_guessed_without_a_clock(ran):
    days = week(where={"date": "2026-03-02"})
    assert days.totals.cost is None
    assert "--depot-hours" in summary(days)


def test_a_stopped_run_resumes_and_leaves_nothing_behind(ran, tmp_path):
    stop = threading.Event()
    first = week(stop=stop, progress=lambda progress: progress.fraction and stop.set())
    assert first.interrupted
    assert [bool(day.result) for day in first.days] == [True, False, False, False]
    assert not week().interrupted
    assert ran == ["2026-03-02", "2026-03-03", "2026-03-04"]
    assert not [*tmp_path.glob("*.jsonl")]


def test_a_kept_run_serves_only_the_same_input(ran, tmp_path):
    options = {"runs": tmp_path / "runs.jsonl", "where": {"date": "2026-03-02"}}
    assert week(**options).to_dict() == week(**options).to_dict()
    assert len(ran) == 1
    assert week(WEEK.replace("400", "600"), **options).totals.litres == pytest.approx(13)


@pytest.mark.parametrize("options", [{}, {"partial": True, "capacity": 400}, {"capacity": 400}])
def test_a_saved_run_gives_the_same_result(options):
    problem = read(io.StringIO(WEEK), where={"date": "2026-03-03"}, **{"capacity": 900} | options)
    record = solve_heuristic(problem, iterations=1, bound=False, workers=1, compare=True).to_dict()
    assert restore(problem, json.loads(json.dumps(record))).to_dict() == record


def test_every_row_is_in_one_group():
    days = ["3 March 2026 08:00", "2026-03-02", "2026-03-03 14:00", "later", "2026-03-02", "LATER"]
    stops = "id,day,x,y\ndepot,always,0,0\n" + "".join(f"s{n},{day},1,{n}\n" for n, day in enumerate(days))
    groups = read_days(io.StringIO(stops), "day", None, {})
    assert [day.cases[0].problem.ids[1:] for day in groups] == [("s1", "s4"), ("s0", "s2"), ("s3", "s5")]


def test_a_value_stays_text_in_a_file_s_name():
    values = ["../../x", "a/b", "a\\b", "A:B", "c", "c-other", "$(d)\n", "é" * 300]
    days = Days(each="", days=tuple(Day(each, 1, (), 1) for each in values), compared=True, interrupted=False)
    paths = [path for _, path in days.files("out/plan.csv")]
    assert {(path.parent, path.suffix) for path in paths} == {(Path("out"), ".csv")}
    assert len({path.name.casefold() for path in paths}) == 2 * len(values)
    assert all(len(path.name.encode()) < 255 and not set(path.name) & set("\\:$\n") for path in paths)
    (one,) = replace(days, days=(Day(None, 1, ()),)).files("plan.csv")
    assert one[1] == Path("plan.csv")


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"each": "tag"}, "no columns are headed 'tag'"),
        ({"compare_fleet": "absent.csv"}, "^absent.csv: cannot read"),
        ({"keep": "order"}, "for a single plan"),
        ({"jobs": 0}, "jobs"),
        ({"save_config": "kept.toml"}, "one day's options"),
    ],
)
def test_what_spoils_every_day_is_refused_before_any_run(ran, options, error):
    with pytest.raises(InputError, match=error):
        week(**options)
    assert not ran


def test_a_pool_starts_in_any_thread():
    outcomes = []
    thread = threading.Thread(target=lambda: outcomes.append([*pools.run_locally([], 1)]))
    thread.start()
    thread.join()
    assert outcomes == [[]]


def test_the_refusal_of_several_days_names_a_flag_that_works(shell):
    (shell.folder / "week.csv").write_text(WEEK)
    (shell.folder / "ev.csv").write_text(ELECTRIC)
    line = "heuristic week.csv --vehicle-class van --speed 50 --iterations 1 --no-bound"
    refusal = shell(line).stderr
    assert "--where 'date=2026-03-02'" in refusal
    assert "--each 'date'" in refusal
    done = shell(
        f"{line} --each date --compare-fleet ev.csv --minimise co2e --jobs 1 --json --out p.csv --out p.json"
    )
    document = json.loads(done.stdout)
    assert (done.returncode, document["format_version"], document["totals"]["stops"]) == (2, 1, 3)
    assert "error: 2026-03-05: week.csv: row 7" in done.stderr
    assert json.loads((shell.folder / "p-2026-03-03.json").read_text()) == document["days"][1]["result"]
    assert "E1" in (shell.folder / "p-2026-03-02-other.csv").read_text()
