"""Each output says what ran."""

import json
import re
from dataclasses import replace

import pytest

from emvrp import write
from emvrp.model.result import Confirmation, Stage
from emvrp.report.stages import method
from emvrp.report.terminal import summary


def test_the_summary_gives_each_stage_and_the_one_that_found_the_plan(staged):
    text = re.sub(" +", " ", summary(staged))
    assert (
        "Stage Energy Seconds\nclustering - 0.01\nants 95.00 0.10\nVNS 81.00 0.25\nannealing 81.00 0.60\n"
        in text
    )
    assert "MILP energy 81.00 (confirmed by Kara's model in CBC)\nWarm bound 60.01 weight × distance" in text
    assert "Method K-Means, Free Ant, VNS, annealing; seed 3\nPlan from VNS\n" in text
    assert re.search("Plan from +the starting plan", summary(replace(staged, plan_source="start")))


def test_nothing_is_claimed_that_did_not_run(solved, staged):
    assert not re.search(
        "Method|Stage|Plan from|Kara|Ant", summary(replace(solved, settings=staged.settings))
    )


@pytest.mark.parametrize(
    ("stages", "settings", "told"),
    [
        (["annealing"], {"ant": "free", "clustering": "kmeans", "seed": 1}, "annealing; seed 1"),
        (["ants", "annealing"], {"ant": "free", "clustering": "none", "vns": False}, "Free Ant, annealing"),
        (
            ["clustering", "ants", "vns"],
            {"ant": "restricted", "clustering": "custom", "vns": "custom", "preset": "paper"},
            "custom clustering, Restricted Ant, custom VNS; paper preset",
        ),
        (["ants", "flow model"], {"method": "flow"}, "ants, Kara's flow model"),
    ],
)
def test_the_method_names_the_stages_that_ran(solved, stages, settings, told):
    ran = tuple(Stage(name, None, 0.0) for name in stages)
    assert method(replace(solved, stages=ran, settings=settings)) == told


def test_the_page_and_the_card_say_the_same(staged, tmp_path):
    write(staged, tmp_path / "plan.html")
    for page in ((tmp_path / "plan.html").read_text("utf-8"), staged._repr_html_()):
        text = re.sub(r"(<[^>]*>|\s)+", " ", page)
        for words in ("ants 95.00 0.10", "Plan from VNS", "Warm bound 60.01", "MILP energy 81.00"):
            assert words in text


def test_the_json_has_the_stages_and_equals_the_dict(staged, measured, day, tmp_path):
    confirmed = replace(measured, milp=Confirmation("highs", 81.0))
    for result in (staged, confirmed, day):
        write(result, tmp_path / "plan.json")
        assert json.loads((tmp_path / "plan.json").read_text("utf-8")) == result.to_dict()
    told = staged.to_dict()
    assert told["stages"][:2] == [
        {"name": "clustering", "energy": None, "seconds": 0.01},
        {"name": "ants", "energy": 95, "seconds": 0.1},
    ]
    assert (told["plan_source"], told["warm_bound"]) == ("vns", 60.019)
    assert [each.to_dict()["milp"] for each in (confirmed, day)] == [{"solver": "highs", "energy": 81}, None]
