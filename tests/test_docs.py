"""The manual's examples run, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import fields
from pathlib import Path

import pytest

import emvrp
from emvrp.model import Leg, Route
from tests.releases.interface import describe
from tests.roads.maps import HAS_MAPS

ROOT = Path(__file__).parents[1]
EXAMPLE = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# Commands that install, test or benchmark the project, or that need files or servers from elsewhere.
NOT_RUN = re.compile(
    r"\bpip |-m venv|activate|pytest|\.ci/|^git |^cd |validation[/.]|benchmarks|--osrm|--scheduler"
    + ("" if HAS_MAPS else "|--map")
)

each_page = pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)


def commands(page):
    for language, code in EXAMPLE.findall(page.read_text("utf-8")):
        if language == "python":
            yield [sys.executable, "-c", code]
            continue
        lines = [line for line in code.replace("\\\n", " ").splitlines() if not NOT_RUN.search(line)]
        yield ["sh", "-ec", "\n".join(lines).replace(".venv/bin/", "")]


@each_page
def test_the_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    environment = os.environ | {"PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}
    for command in commands(page):
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, timeout=600)
        assert done.returncode == 0, f"{command[-1]}\n{done.stderr.decode()}"


@each_page
def test_the_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_flag_is_in_the_manual():
    flags = {flag for command in describe()["commands"].values() for flag in command if flag.startswith("--")}
    manual = (ROOT / "docs" / "commands.md").read_text("utf-8")
    assert {flag for flag in flags if f"`{flag}" not in manual} == set()


@pytest.mark.parametrize("public", [emvrp.Problem, emvrp.Vehicle, emvrp.Result, emvrp.Verdict, Route, Leg])
def test_every_field_is_in_the_library_s_page(public):
    manual = (ROOT / "docs" / "library.md").read_text("utf-8")
    assert [field.name for field in fields(public) if f"`{field.name}`" not in manual] == []
