"""Credentials, refusals and kept answers, through a gateway before a real OSRM server or with scripted answers."""

import json
import pickle
import threading
import time
from base64 import b64encode
from email.utils import formatdate

import pytest

import emvrp
from emvrp import InputError, Plan, read
from emvrp.report.outputs import SUFFIXES
from emvrp.roads import server as client
from emvrp.roads.address import Address
from tests.formats.samples import STOPS, refused
from tests.roads.conftest import forward, gateway, helsinki

SECRET = "s3cr%2Ft"  # s3cr/t


def with_password(url, password=SECRET):
    return url.replace("//", f"//driver:{password}@")


def with_key(url, key=SECRET):
    return f"{url}/hosted/?api_key={key}"


@pytest.fixture
def hosted(server):
    def answer(request):
        if request.headers["Authorization"] == "Basic " + b64encode(b"driver:s3cr/t").decode():
            return forward(server, request.path)
        if request.path.startswith("/hosted/") and request.path.endswith(f"&api_key={SECRET}"):
            return forward(server, request.path.removeprefix("/hosted").rpartition("&")[0])
        return 403 if "api_key" in request.path else 401, f"<h1>Denied</h1>{request.path}"

    with gateway(answer) as url:
        yield url


@pytest.fixture
def stops(save, server):
    return save(helsinki(server, 12))


@pytest.mark.parametrize("credential", [with_password, with_key])
def test_a_credential_is_used_and_reaches_no_output(stops, server, hosted, credential, tmp_path):
    folder = tmp_path / "out"
    problem = read(stops, depot="0", capacity=1000, osrm=credential(hosted), osrm_cache=folder)
    assert (problem.distances == read(stops, depot="0", capacity=1000, osrm=server).distances).all()
    verdict = emvrp.verify(pickle.loads(pickle.dumps(problem)), Plan([problem.ids[1:]]))
    for suffix in set(SUFFIXES) - {".png", ".svg", ".xlsx"}:
        emvrp.write(verdict, folder / f"plan{suffix}")
    assert len((folder / "plan.geojson").read_text().split("],")) > 100  # the roads were asked for, too
    assert "***" in json.loads((folder / "plan.json").read_text())["options"]["osrm"]
    assert not [path for path in folder.iterdir() if b"s3cr" in path.read_bytes()]
    assert "s3cr" not in repr(problem.source)


@pytest.mark.parametrize(
    ("address", "message"),
    [
        (lambda url: url, r"refuses access \(HTTP 401\): give --osrm as"),
        (lambda url: with_password(url, "wr0ng"), r"\*\*\*@127.*HTTP 401\): check the password or key"),
        (lambda url: with_key(url, "wr0ng"), r"api_key=\*\*\*.*HTTP 403\): check the password or key"),
        (lambda url: with_password(url, "wr0ng/"), "must look like"),
        (lambda url: with_password(url, "12/wr0ng"), "must look like"),
        (lambda url: with_password(url, "a@b.c/wr0ng"), "must look like"),
        (lambda url: with_key(url, "wr0ng\udce9"), "must look like"),
        (lambda url: with_key(url, "x#wr0ng"), "must look like"),
        (lambda url: with_key(url, "wr0ng").replace("http://", ""), "must look like"),
        (lambda url: with_key(url, "***"), "give the real one"),
    ],
)
def test_a_refused_credential_is_explained_and_not_repeated(stops, hosted, address, message):
    with refused(message) as error:
        read(stops, depot="0", capacity=1000, osrm=address(hosted))
    assert "wr0ng" not in str(error.value)


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("http://localhost:5000/", "http://localhost:5000/"),
        ("https://hub.example/user/a@b.example/5000", "https://hub.example/user/a@b.example/5000"),
        ("http://localhost:8000/@team?user=a@b", "http://localhost:8000/@team?user=***"),
        ("https://token@host/osrm", "https://***@host/osrm"),
        ("https://host?a=1&token&dG9rZW4=", "https://host?a=***&***&***"),
    ],
)
def test_an_address_shows_no_secret(url, shown):
    assert Address(url) == shown


def test_a_password_is_sent_byte_for_byte_and_hidden_with_its_user():
    address = Address(with_password("https://host", "caf%E9"))
    assert (
        address.request("/", "").get_header("Authorization").endswith(b64encode(b"driver:caf\xe9").decode())
    )
    assert address.hide("driver may not use caf%E9") == "*** may not use ***"


def test_a_password_does_not_follow_a_redirection(stops, server):
    seen = []

    def elsewhere(request):
        seen.append(request.headers["Authorization"])
        return forward(server, request.path)

    with gateway(elsewhere) as other, gateway(lambda r: (302, "", ("Location", other + r.path))) as url:
        read(stops, depot="0", capacity=1000, osrm=with_password(url))
    assert set(seen) == {None}


@pytest.mark.parametrize("status", [414, 431])
def test_a_long_request_is_shortened_and_its_answers_serve_the_next_run(stops, server, status, tmp_path):
    options = {"depot": "0", "capacity": 1000, "osrm_cache": tmp_path / "kept"}
    with gateway(lambda r: (status, "") if len(r.path) > 280 else forward(server, r.path)) as url:
        first = read(stops, osrm=url, **options)
        for file in options["osrm_cache"].iterdir():
            file.write_bytes(file.read_bytes()[:-9])  # as a kill would leave it
        read(stops, osrm=url, **options)
    assert first.distances == pytest.approx(read(stops, osrm=server, **options).distances, abs=0.05)
    assert (read(stops, osrm=url, **options).distances == first.distances).all()  # the gateway has gone


def table(distances):
    return 200, json.dumps({"code": "Ok", "distances": distances, "durations": distances})


@pytest.fixture
def failing(save, monkeypatch):
    """Reads STOPS from a server that gives these tables in turn, and no routes. None is no answer at all."""
    monkeypatch.setattr(client, "PAUSES", (0, 0))
    monkeypatch.setattr(client, "TIMEOUT_SECONDS", 0.5)
    answers, over = [], threading.Event()

    def ask(*script, **options):
        answers.extend(script)
        return read(save(STOPS), capacity=3000, osrm=with_key(url), **options)

    def answer(request):
        return (answers.pop(0) or (over.wait() and (500, ""))) if "/table/" in request.path else (404, "")

    with gateway(answer) as url:
        yield ask
        over.set()


GOOD = table([[5000] * 4] * 4)


def test_a_passing_failure_is_tried_again(failing):
    assert failing((503, ""), None, GOOD, GOOD).distance(0, 1) == 5


def test_retry_after_is_obeyed_as_seconds_or_as_a_date(failing, monkeypatch):
    pauses = []
    monkeypatch.setattr(client.time, "sleep", pauses.append)
    date = formatdate(time.time() + 60, usegmt=True)
    failing((429, "", ("Retry-After", "7")), (503, "", ("Retry-After", date)), GOOD, GOOD)
    assert pauses == [0, 7, pytest.approx(55, abs=5), 0, 0]


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ([(500, "", ("Retry-After", "soon"))] * 3, "no answer in 3 tries"),
        ([(429, "", ("Retry-After", "3600"))], "try again in 60 minutes"),
        ([(404, "<html>")], "not OSRM's"),
        ([(400, '{"code": "InvalidQuery", "message": "no s3cr/t here"}')], r"InvalidQuery.*no \*\*\* here"),
        ([(400, '{"code": "NoSegment", "message": "for any coordinate."}')], "no road near '000', '007'"),
        ([(431, "")] * 7, "too many points"),
        ([table([[1]])], "no table"),
        ([table([[1, 1, None, 1]] * 4)], "unreachable.*'012'"),
    ],
)
def test_failures_are_explained(failing, script, message):
    with pytest.raises(InputError, match=message):
        failing(*script)


def test_a_server_that_cannot_exclude_ferries_gets_a_notice(failing):
    problem = failing(GOOD, (400, '{"code": "InvalidValue", "message": "Exclude flag is not supported."}'))
    assert "ferries-as-roads" in [message.code for message in problem.source.messages]


@pytest.mark.parametrize(("kind", "told"), [("van", False), ("truck-40t", True)])
def test_a_truck_is_told_that_the_server_s_profile_decides(failing, kind, told):
    problem = failing(GOOD, GOOD, vehicle_class=kind)
    assert any("profile decides" in notice and "40 t" in notice for notice in problem.source.notices) == told


def test_a_cache_that_cannot_be_written_is_named(failing, save):
    with pytest.raises(InputError, match=r"cannot keep its answers in .*a\.txt"):
        failing(GOOD, osrm_cache=save("mine", "a.txt"))
