"""A saved run becomes a result again. Its plan goes through the check, which measures it afresh."""

import json
from collections.abc import Mapping
from typing import Any

from emvrp.bench.trials import Record
from emvrp.errors import InputError
from emvrp.formats import result_json
from emvrp.messages import FileName, Heading, Message, Option, RouteNumber, RowNumber, Stop
from emvrp.model import Problem, Result, Verdict
from emvrp.model.result import Confirmation, Stage, Unserved, cause_fields, notice_fields
from emvrp.solve.verification import verify

_AS_SAVED = (
    "status",
    "lower_bound",
    "bound_source",
    "method",
    "seconds",
    "settings",
    "plan_source",
    "warm_bound",
)
_SUBJECTS = {"route": RouteNumber, "option": Option, "file": FileName, "row": RowNumber, "column": Heading}


def restore(problem: Problem, record: Record) -> Result:
    """It has all that the JSON of a result has, and so no history and no trace."""
    entries = [entry for entry in record["messages"] if entry["text"] not in problem.source.notices]
    notices = [_message(entry) for entry in entries if entry["text"] in record["notices"]]
    causes = [entry for entry in entries if entry["text"] not in record["notices"]]
    fields = {name: record[name] for name in _AS_SAVED} | notice_fields(*notices)
    fields["stages"] = tuple(Stage(**stage) for stage in record["stages"])
    if record["energy"] is None:
        return Result(problem=problem, **fields, **cause_fields(*map(_message, causes)))
    verdict = _measured(problem, record)
    if verdict.faults and not problem.fleet_can_grow:
        raise InputError("damaged-file", "the saved plan has a fault: {}", verdict.faults[0].cause)
    return Result(
        problem=verdict.problem,
        routes=verdict.routes,
        energy=verdict.energy,
        distance=verdict.distance,
        unserved=tuple(
            Unserved.because(each["stop"], _message(entry | {"text": each["reason"]}))
            for each, entry in zip(record["unserved"], causes, strict=True)
        ),
        milp=record["milp"] and Confirmation(**record["milp"]),
        comparisons={label: _measured(problem, other) for label, other in record["comparisons"].items()},
        **fields,
    )


def _measured(problem: Problem, saved: Mapping[str, Any]) -> Verdict:
    return verify(problem, result_json.parse(json.dumps(saved["routes"]), problem))


def _message(entry: Mapping[str, Any]) -> Message:
    subjects = (kind(entry[key]) for key, kind in _SUBJECTS.items() if key in entry)
    return Message(entry["code"], "{}", entry["text"]).about(*map(Stop, entry.get("stops", ())), *subjects)
