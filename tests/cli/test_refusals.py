"""Bad input under --json."""

import json

import pytest


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("verify stops.csv plan.json --capacity 9", {"file": "stops.csv", "row": 3, "column": "demand"}),
        ("verify stops.csv plan.json --capacity nine", {"code": "usage", "option": "capacity"}),
        ("verify stops.csv --unheard-of", {"code": "usage"}),
        ("bench stops.csv --seeds 0", {"code": "not-whole", "option": "seeds"}),
        ("verify stops.csv plan.json --out plan.doc", {"code": "cannot-write", "file": "plan.doc"}),
    ],
)
def test_bad_input_prints_one_object_and_exits_with_2(shell, line, expected):
    (shell.folder / "stops.csv").write_text("id,x,y,demand\nDepot,0,0,0\nA,1,1,heavy\n")
    done = shell(f"{line} --json")
    answer = json.loads(done.stdout)
    (message,) = answer["messages"]
    assert (done.returncode, answer["status"]) == (2, "error")
    assert expected.items() <= message.items()
    assert message["text"] in done.stderr


def test_without_json_standard_output_stays_empty(shell):
    done = shell("verify nowhere.csv plan.json")
    assert (done.returncode, done.stdout) == (2, "")
