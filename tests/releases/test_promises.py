"""What each release offered and wrote keeps working. A release's folder is made by that release, and never edited."""

import json
import shutil
from pathlib import Path

import pytest

import emvrp
from emvrp.bench.journal import Journal
from emvrp.formats.result_json import to_dict
from tests.releases.interface import describe

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def stored(request, tmp_path, monkeypatch):
    """The release's JSON result, in a working folder that holds a copy of all its files."""
    monkeypatch.chdir(shutil.copytree(request.param, tmp_path / "release"))
    return json.loads(Path("result.json").read_text("utf-8"))


def kept(old, new):
    """`new`, without the keys that it adds to `old` at any depth, and with its rounding forgiven."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: kept(old[key], new[key]) for key in old.keys() & new.keys()}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [*map(kept, old, new)]
    return old if isinstance(old, float) and new == pytest.approx(old, abs=1e-9) else new


def keys_of(value, path=""):
    if isinstance(value, dict):
        return {each for key in value for each in (f"{path}.{key}", *keys_of(value[key], f"{path}.{key}"))}
    return {each for item in value for each in keys_of(item, path)} if isinstance(value, list) else set()


@pytest.mark.usefixtures("stored")
def test_names_arguments_and_flags_keep_their_places_and_defaults():
    old, new = json.loads(Path("interface.json").read_text("utf-8")), describe()
    # The one changed default. It was a "cbc" that HiGHS could stand in for, and None now means just that.
    assert old["arguments"]["solve_exact"]["solver"] == "keyword='cbc'"
    old["arguments"]["solve_exact"]["solver"] = "keyword=None"
    assert set(old["names"]) <= set(new["names"])
    for name, attributes in old["attributes"].items():
        assert set(attributes.split()) <= set(new["attributes"][name].split())
    for part in ("arguments", "commands"):
        assert kept(old[part], new[part]) == old[part]
    for name, arguments in old["arguments"].items():
        added = new["arguments"][name].keys() - arguments.keys()
        assert [each for each in added if "=" not in new["arguments"][name][each]] == [], "needs a default"


@pytest.mark.parametrize("name", ["result.json", "plan.sol", "sheet.csv", "sheet.xlsx"])
def test_a_plan_opens_whole(stored, name):
    problem = emvrp.read(stored["file"], **stored["options"])
    verdict = emvrp.verify(problem, emvrp.read_plan(name, problem))
    assert verdict.faults == ()
    old, new = (
        sorted(each["routes"], key=lambda route: route["stops"]) for each in (stored, to_dict(verdict))
    )
    assert kept(old, new) == old


def test_a_new_result_has_every_key(stored):
    problem = emvrp.read(stored["file"], **stored["options"])
    assert keys_of(stored) <= keys_of(to_dict(emvrp.solve_heuristic(problem, iterations=5, compare=True)))


@pytest.mark.usefixtures("stored")
def test_a_journal_opens_whole_and_takes_more_runs():
    path = Path("journal.jsonl")
    runs = [json.loads(line) for line in path.read_text("utf-8").splitlines()]
    with Journal(path) as journal:
        journal.add({"key": "later"})
    with Journal(path) as journal:
        assert list(journal.records.values()) == [*runs, {"key": "later"}]
    assert len(runs) == 2
