"""File objects and lists of dicts read as their files do."""

import csv
import io
import json
from decimal import Decimal

import pytest

from emvrp import InputError, read, read_plan, verify
from emvrp.formats.result_json import to_dict
from tests.formats.samples import FLEET, MATRIX, SHEET, SOL, SOLOMON, STOPS, UK, VRP


def binary(text):
    return io.BytesIO(text.encode())


def dicts(text):
    return list(csv.DictReader(io.StringIO(text)))


def named(name, data):
    file = io.BytesIO(data)
    file.name = name
    return file


@pytest.mark.parametrize("given", [binary, io.StringIO, dicts])
def test_every_table_may_be_in_memory(given):
    problem = read(given(STOPS), fleet=given(FLEET), matrix=given(MATRIX), durations=given(MATRIX))
    assert (problem.ids, problem.demands.tolist()) == (("000", "007", "012", "120"), [0, 1250.5, 80, 2000])
    assert [(each.name, each.capacity) for each in problem.fleet] == [("van", 1500), ("truck", 3650)]
    assert problem.distances[1].tolist() == problem.durations[1].tolist() == [4, 0, 5, 6]
    plan = read_plan(given(SHEET), problem)
    assert (plan.routes, plan.vehicles) == ((("007", "012"), ("120",)), ("van", "truck"))
    result = json.loads(json.dumps(to_dict(verify(problem, plan))))
    assert [result[key] for key in ("distance", "name", "file", "options")] == [26.5, "stops", None, {}]


@pytest.mark.parametrize(
    ("text", "demands"), [(VRP, [0, 1, 2, 3]), (SOLOMON, [0, 5, 7]), (UK, [0, 500, 700])]
)
@pytest.mark.parametrize("given", [binary, io.StringIO])
def test_a_benchmark_is_known_by_its_content(given, text, demands):
    assert read(given(text)).demands.tolist() == demands


@pytest.mark.parametrize("text", [SOL, '{"routes": [[2, 3], [4]]}', "route;stop\n1;2\n1;3\n2;4\n"])
def test_a_plan_is_known_by_its_content(text):
    assert read_plan(binary(text), read(binary(VRP))).routes == ((2, 3), (4,))


def test_a_workbook_is_known_by_its_content(save):
    stops = save([["id", "x", "y", "kg"], ["depot", 0, 0, 0], ["a", 3, 4, 2.5]]).read_bytes()
    problem = read(io.BytesIO(stops), capacity=9)
    sheet = save([["route", "stop"], [1, "a"]]).read_bytes()
    assert verify(problem, read_plan(io.BytesIO(sheet), problem)).distance == 10


def test_an_encoding_is_for_bytes_alone():
    for file in (io.StringIO(STOPS), io.BytesIO(STOPS.encode("cp850"))):
        assert read(file, capacity=9000, encoding="cp850").source.columns["name"][1] == "Café Müller"


def test_a_name_is_shown_but_is_no_path():
    problem = read(file := named("monday.csv", STOPS.encode()), capacity=9000)
    assert (problem.name, problem.source.path, file.closed) == ("monday", None, False)
    with pytest.raises(InputError, match=r"^monday\.csv: the vehicles' capacity is missing"):
        read(named("monday.csv", STOPS.encode()))
    assert read(named(3, STOPS.encode()), capacity=9000).name == "stops"  # as a file opened by its descriptor


def test_rows_may_lack_keys_and_hold_numbers():
    rows = [{"id": "depot", "x": 0, "y": 0}, {"kg": Decimal("1.250"), "y": 4, "x": 3.0, "id": 10**17 + 1}]
    problem = read(rows, capacity=9)
    assert (problem.ids[1], problem.demands[1], problem.distance(0, 1)) == (str(10**17 + 1), 1.25, 5)


@pytest.mark.parametrize(
    ("fleet", "wanted"),
    [
        ([{"capacity": 5}, {"capacity": "big"}], {"code": "not-a-number", "row": 1, "column": "capacity"}),
        ([], {"code": "empty-table"}),
        ([{"capacity": 5}, 7], {"code": "wrong-type"}),
        ([dict.fromkeys(range(20_000), 1)], {"code": "too-large"}),
        (io.StringIO(), {"code": "empty-file"}),
        (io.TextIOWrapper(io.BytesIO(b"\xff"), "utf-8"), {"code": "unreadable-file"}),
    ],
)
def test_a_nameless_table_is_known_by_its_option(fleet, wanted):
    with pytest.raises(InputError, match=r"^the fleet: ") as refusal:
        read(binary(STOPS), fleet=fleet)
    (entry,) = (each.to_dict() for each in refusal.value.messages)
    assert entry == {"text": entry["text"], "option": "fleet", **wanted}


class Endless:
    def read(self, size):
        return "a,b\n" * (size // 4)


def test_the_limits_on_size_hold(monkeypatch):
    with pytest.raises(InputError, match="the fleet: the file is larger than the limit of 50 MB"):
        read(binary(STOPS), fleet=Endless())
    monkeypatch.setattr("emvrp.intake.problems.MAX_TABLE_BYTES", 10**6)
    with pytest.raises(InputError, match="the stops: the file is larger than the limit of 1 MB"):
        read(binary(STOPS + "\n" * 10**6), capacity=9000)
