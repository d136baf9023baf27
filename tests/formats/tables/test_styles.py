"""Made-up, model-written tables in other systems' styles. Each is read as meant, or its messages lead there."""

import io
import tomllib
from math import inf
from pathlib import Path

import numpy as np
import pytest

from emvrp import InputError, Vehicle, read

STYLES = Path(__file__).parent / "styles"
ANSWERS = {
    (kind, name): answer
    for kind in ("fleets", "stops")
    for name, answer in tomllib.loads((STYLES / f"{kind}.toml").read_text("utf-8")).items()
}
STOPS = "name,lat,lon,kg,pallets,volume (m3)\nDepot,50,8,,,\nA,50.1,8,100,1,1\n"
LIMITS = {"pallets": "pallets", "volume": "volume (m3)"}
RULES = ("max_shift", "earliest", "latest", "trips", "max_distance", "max_stops", "fixed_cost", "hourly_cost")


def problem_of(kind, name, options):
    if kind == "fleets":
        return read(io.StringIO(STOPS), fleet=STYLES / kind / name, speed=40, **options)
    return read(STYLES / kind / name, capacity=5000, speed=40, **options)


def of_fleet(problem, answer):
    """What was read, and what is meant. A rule that the answer lacks must keep its default."""
    meant = {rule: [getattr(Vehicle(capacity=1), rule)] * len(answer["count"]) for rule in RULES} | answer
    return {
        key: [each.limits.get(LIMITS[key]) if key in LIMITS else getattr(each, key) for each in problem.fleet]
        for key in meant
    }, meant


def of_stops(problem, answer):
    stops, size = slice(problem.depots, None), len(answer.get("delivered") or answer["collected"])
    windows = np.tile([0, inf], (len(problem.ids), 1)) if problem.windows is None else problem.windows
    found = {
        "delivered": problem.delivered[0],
        "collected": problem.collected[0],
        "opens": windows[:, 0],
        "closes": windows[:, 1],
        "service": problem.service_times,
    }
    meant = {key: [inf if key == "closes" else 0] * size for key in found} | answer
    first = problem.coordinates[stops][0][:: -1 if problem.source.geographic else 1]
    return {key: values[stops].tolist() for key, values in found.items()} | {"first": first.tolist()}, meant


def told(kind, name, options):
    """The error, or the notices that ask for something. That a column is not used asks for nothing."""
    try:
        messages = problem_of(kind, name, options).source.messages
    except InputError as error:
        return str(error)
    return " ".join(str(message) for message in messages if message.code != "unused-column")


@pytest.mark.parametrize(("kind", "name"), ANSWERS)
def test_a_table_is_never_misread_in_silence(kind, name):
    answer = dict(ANSWERS[kind, name])
    options, remedy, refused = (answer.pop(key, {}) for key in ("options", "remedy", "refused"))
    if refused:
        with pytest.raises(InputError, match=refused):
            problem_of(kind, name, options)
        return
    found, meant = (of_fleet if kind == "fleets" else of_stops)(
        problem_of(kind, name, options | remedy), answer
    )
    assert found == {key: pytest.approx(values, abs=1e-3) for key, values in meant.items()}
    # Without any one part of the remedy, the messages name it.
    for option, value in remedy.items():
        for key, setting in value.items() if isinstance(value, dict) else [(None, value)]:
            rest = {each: value[each] for each in value if each != key} if key else None
            named = key if option == "where" else setting if key else option
            said = told(kind, name, options | remedy | {option: rest})
            assert all(each in said for each in np.atleast_1d(named)) or option == "encoding", named
