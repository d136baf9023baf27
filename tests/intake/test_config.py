"""Options that are kept in a TOML file."""

import io
import random
import tomllib

import pytest

from emvrp import read
from emvrp.cli.problem import ProblemOptions
from emvrp.intake import config
from emvrp.limits import MAX_CONFIG_BYTES
from emvrp.options import Options
from tests.formats.samples import assumed, notices, refused
from tests.intake.test_fuzz import damaged, refusals

EXPORT = "name,Day,State,x,y,Tömeg,Ár\nA,{day},open,1,1,5,9\nB,{day},done,2,2,7,8\n"
CONFIG = """format_version = 1
depot_at = [0, 0]
depot_hours = "7-18"
fleet = "vans.csv"
speed = 40
max_shift = 08:00:00
trips = "unlimited"
partial = true

[columns]
demand = "Tömeg"
ignore = ["Ár"]

[fleet_columns]
count = "Darab"

[where]
State = "open"
"""


@pytest.fixture
def monday(save):
    save("type,capacity,Darab\nvan,90,2\n", "vans.csv")
    return save(EXPORT.format(day="2026-03-02"), "monday.csv")


def summary(problem):
    (van,) = problem.fleet
    return problem.demands.tolist(), van.count, van.max_shift, van.trips, problem.speed, problem.partial


MEANT = ([0, 5], 2, 480, None, pytest.approx(40 / 60), True)


def test_tomorrow_s_export_takes_one_option(monday, save, tmp_path, monkeypatch):
    options = tomllib.loads(CONFIG) | {"max_shift": "8h", "where": {"State": "open", "Day": "2026-03-02"}}
    del options["format_version"]
    monkeypatch.chdir(tmp_path)
    today = read(monday, save_config="firm.toml", **options)
    assert notices(today) == "--where on 'Day' is not saved, as tomorrow is another day"
    assert (tmp_path / "firm.toml").read_text("utf-8").startswith("format_version = 1\n")
    monkeypatch.chdir(tmp_path.parent)
    tomorrow = read(tuesday := save(EXPORT.format(day="2026-03-03")), config=tmp_path / "firm.toml")
    assert summary(today) == summary(tomorrow) == MEANT
    assert assumed(tomorrow)["options"] == str(tmp_path / "firm.toml")
    assert "config" not in tomorrow.source.options
    assert summary(read(tuesday, **tomorrow.source.options)) == MEANT


def test_arguments_outrank_it(monday, save):
    path = save(CONFIG, "firm.toml")
    problem = read(
        monday, config=path, speed=60, partial=False, where={"state": "done"}, columns={"pickup": "Ár"}
    )
    assert summary(problem) == ([0, 7], 2, 480, None, 1, False)
    assert problem.pickups.tolist() == [0, 8]
    assert read(monday, config=path, capacity=50).fleet[0].capacity == 50


def test_it_may_be_saved_again_with_more(monday, save):
    path = save(CONFIG, "firm.toml")
    read(monday, config=path, save_config=path, max_stops=3)
    problem = read(monday, config=path)
    assert (summary(problem), problem.fleet[0].max_stops) == (MEANT, 3)


@pytest.mark.parametrize(
    "text",
    [
        CONFIG.encode("utf-8-sig"),
        CONFIG.encode("utf-16"),
        CONFIG.replace("\n", "\r\n\r\n").encode("cp1252"),
        "# Our vans\n" + CONFIG.replace("max_shift", "Max-Shift").replace("unlimited", "Unlimited"),
    ],
)
def test_saved_forms_read_alike(monday, save, text):
    assert summary(read(monday, config=save(text, "firm.toml"))) == MEANT


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("speed = ", "not valid TOML"),
        ("Our vans\nspeed = 40", "not valid TOML.*line 1"),
        ("speed = " + "[" * 5000, "not valid TOML"),
        ("format_version = 2", "this emvrp reads version 1"),
        ("sped = 40", "'sped' is not one of the problem options: is it speed"),
        ("config = 'firm.toml'", "'config' is not one of"),
        ("speed = 'fast'", "speed must be"),
        ("partial = 'no'", "true or false"),
        ("fleet = 3", "a text in quotation marks"),
        ("columns = 'demand'", "must be a mapping"),
        ("[columns]\ndemand = 3", "'columns.demand' must be"),
        ("max_shift = 8\nmax-shift = 9", "given twice"),
        ("#" * (MAX_CONFIG_BYTES + 1), "larger than the limit"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_names_the_file_and_the_cause(monday, save, text, message):
    with refused(f"firm.toml: .*{message}"):
        read(monday, config=save(text, "firm.toml"))


def test_nothing_else_is_overwritten_and_a_failure_saves_nothing(monday, save, tmp_path):
    other, path = save("[project]\nname = 'x'\n", "other.toml"), save(CONFIG, "firm.toml")
    for target, message in (
        (other, "would overwrite"),
        (monday, "must end in .toml"),
        (tmp_path / "no/a.toml", "cannot write"),
    ):
        with refused(message):
            read(monday, config=path, save_config=target)
    with refused("no columns are headed"):
        read(monday, config=path, save_config=path, columns={"demand": "Weight"})
    assert (other.read_text(), path.read_text("utf-8")) == ("[project]\nname = 'x'\n", CONFIG)


def test_secrets_and_tables_in_memory_are_left_out(tmp_path):
    options = Options(osrm="https://me:secret@localhost", fleet=io.StringIO(), speed=40)
    config.save(options, tmp_path / "firm.toml")
    assert config.load(tmp_path / "firm.toml") == {"speed": 40}
    assert [each.option for each in config.left_unsaved(options)] == ["fleet", "osrm"]


def test_a_command_knows_the_inputs_that_a_config_names(save, tmp_path):
    assert ProblemOptions(config=save(CONFIG, "firm.toml")).files() == [tmp_path / "vans.csv"]


@pytest.mark.filterwarnings("error")
def test_a_damaged_config_is_read_or_refused(monday, save):
    rng = random.Random(0)
    paths = (save(damaged(CONFIG, rng), "firm.toml") for _ in range(200))
    assert 0 < refusals(lambda path: read(monday, config=path), paths) < 1
