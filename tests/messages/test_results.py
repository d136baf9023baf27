"""Causes, faults, reasons and notices as data, beside the texts that were released."""

import json
import pickle
from dataclasses import replace

import pytest

import emvrp
from emvrp import InputError, Plan, Problem, Vehicle
from emvrp.messages import as_flag
from emvrp.model import Fault
from emvrp.report.terminal import summary

QUICK = {"iterations": 1, "bound": False, "workers": 1, "ant": "none"}
ROWS = [
    {"id": "Depot", "name": "", "x": 0, "y": 0, "demand": 0},
    {"id": "Hay; Sons", "name": "Feed store", "x": 1, "y": 0, "demand": 12},
    {"id": "O'Neil", "name": "Bakery", "x": 2, "y": 0, "demand": 11},
    {"id": "Mill", "name": "", "x": 3, "y": 0, "demand": 1},
]


@pytest.fixture(scope="module")
def day():
    return emvrp.read(ROWS, capacity=10, vehicles=3)


def test_a_stop_with_a_semicolon_or_an_apostrophe_is_one_cause_and_gets_its_name(day):
    result = emvrp.solve_heuristic(day, **QUICK)
    assert [(cause.code, cause.stops) for cause in result.causes] == [
        ("too-heavy", ("Hay; Sons",)),
        ("too-heavy", ("O'Neil",)),
    ]
    assert result.reason == "; ".join(map(str, result.causes))
    causes = [line.partition(" is heavier")[0] for line in summary(result).splitlines() if "Cause" in line]
    assert causes == ["  Cause: stop 'Hay; Sons' (Feed store)", '  Cause: stop "O\'Neil" (Bakery)']


def test_a_notice_is_worded_for_the_terminal_and_for_the_library(day):
    result = emvrp.solve_heuristic(day, **QUICK)
    (remedy,) = (message for message in result.messages if message.option == "partial")
    assert result.notices == ("--partial plans as many of the stops as fit",)
    assert str(remedy) == "`partial` plans as many of the stops as fit"


def test_each_stop_left_out_has_a_message(day):
    result = emvrp.solve_heuristic(replace(day, partial=True), **QUICK)
    for (stop, reason), message in zip(result.unserved, result.messages[:2], strict=True):
        assert (message.code, message.stops) == ("too-heavy", (stop,))
        assert str(message) == f"stop {stop!r} is left out: {reason}"


def test_a_cause_holds_the_stops_that_its_text_only_counts():
    problem = Problem(coordinates=[(0, 0)] * 41, demands=[0] + [2] * 40, fleet=[Vehicle(capacity=1)])
    causes = emvrp.solve_heuristic(problem, **QUICK).causes
    assert [stop for cause in causes for stop in cause.stops] == list(range(1, 41))


def test_a_fault_has_its_route_and_stops_and_is_still_a_pair(day):
    verdict = emvrp.verify(day, Plan([["Mill"], ["Hay; Sons", "Mill", "Inn"]]))
    faults = verdict.to_dict()["messages"][: len(verdict.faults)]
    assert [(each["code"], each.get("route"), each.get("stops")) for each in faults] == [
        ("unknown", 2, ["Inn"]),
        ("overload", 2, None),
        ("missed", None, ["O'Neil"]),
        ("repeated", 1, ["Mill"]),
    ]
    assert [(each["code"], each["text"]) for each in faults] == list(verdict.faults)
    assert pickle.loads(pickle.dumps(verdict.faults[0])).cause.stops == ("Inn",)


def test_a_text_that_a_caller_replaces_replaces_its_message(day):
    result = replace(emvrp.solve_heuristic(day, **QUICK), problem=replace(day, source=type(day.source)()))
    assert replace(result, seconds=1).messages == result.messages
    assert list(map(str, replace(result, reason="a; b", notices=("c",)).messages)) == ["a; b", "c"]
    assert str(Fault("late", "{too} late").cause) == "{too} late"


def test_to_dict_is_what_the_json_holds(day, tmp_path):
    result = emvrp.solve_heuristic(replace(day, partial=True), **QUICK)
    emvrp.write(result, path := tmp_path / "plan.json")
    assert json.loads(path.read_text("utf-8")) == result.to_dict()
    assert {each["text"] for each in result.to_dict()["messages"]} > set(result.to_dict()["notices"])


def test_a_switch_that_is_turned_off_is_spelt_both_ways(day):
    with pytest.raises(InputError, match="leave out `gap` or bound=False") as caught:
        emvrp.solve_heuristic(day, gap=1, bound=False)
    assert caught.value.message.word(as_flag).endswith("leave out --gap or --no-bound")
