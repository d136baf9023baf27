"""One description of an option feeds its flag, its argument, its fleet column and its assumption."""

import inspect
import subprocess
import sys
from dataclasses import fields
from typing import get_args

from emvrp import Vehicle, read
from emvrp.cli.problem import ProblemOptions
from emvrp.intake.classes import CLASSES
from emvrp.messages import flag
from emvrp.model import FUELS, Objective
from emvrp.model.metrics import ROUNDINGS
from emvrp.options import CHOICES, FIGURES, OPTIONS
from tests.formats.samples import VRP, refused
from tests.releases.interface import describe


def test_each_option_is_an_argument_and_a_flag():
    assert list(inspect.signature(read).parameters) == ["path", *OPTIONS]
    assert set(map(flag, OPTIONS)) <= describe()["commands"]["verify"].keys()


def test_the_descriptions_agree_with_the_model():
    assert FIGURES.keys() - {field.name for field in fields(Vehicle)} == {"vehicle_class"}
    known = {"fuel": FUELS, "minimise": get_args(Objective), "round": ROUNDINGS, "vehicle_class": CLASSES}
    assert {name: set(CHOICES[name]) for name in known} == {name: set(each) for name, each in known.items()}


def test_flags_become_arguments():
    flags = ProblemOptions(
        depot=["A"], trips="Unlimited", vehicles="3", tare=0.0, where=["Day=Mon", "Day = Tue"]
    )
    assert flags.given() == {
        "depot": "A",
        "trips": "unlimited",
        "vehicles": 3,
        "tare": 0,
        "where": {"Day": ["Mon", "Tue"]},
    }
    with refused("--limit takes COLUMN=AMOUNT"):
        ProblemOptions(limits=["pallets"]).given()


def test_help_waits_for_no_numpy():
    command = [sys.executable, "-X", "importtime", "-m", "emvrp", "heuristic", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert ("--max-shift" in done.stdout, "numpy" in done.stderr) == (True, False)


def test_a_table_s_option_is_refused_for_a_benchmark(save):
    with refused("--where is for tables"):
        read(save(VRP, "four.vrp"), where={"day": 1})
