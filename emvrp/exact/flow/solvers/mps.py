"""The model as an MPS file for a solver. PuLP's own writer takes seconds on a large one, and cannot be stopped."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import pulp

from emvrp.control import Deadline
from emvrp.exact.errors import in_time

_SENSES = {pulp.LpConstraintLE: "L", pulp.LpConstraintEQ: "E", pulp.LpConstraintGE: "G"}


def write_mps(lp: pulp.LpProblem, path: Path, deadline: Deadline) -> list[str]:
    """Write the model, whose variables all have a lower bound of 0, and return their names in the file's order."""
    variables = lp.variables()
    with path.open("w") as file:
        file.writelines(in_time(_lines(lp, variables), deadline))
    return [variable.name for variable in variables]


def _lines(lp: pulp.LpProblem, variables: list[pulp.LpVariable]) -> Iterator[str]:
    rows, columns = lp.constraints(), defaultdict(list)
    yield "NAME emvrp FREE\nROWS\n N cost\n"
    for number, row in enumerate(rows):
        yield f" {_SENSES[row.sense]} r{number}\n"
        for variable, value in row.items():
            columns[variable.name].append(f" {variable.name} r{number} {value}\n")
    yield "COLUMNS\n"
    for variable in variables:
        entries = f" {variable.name} cost {lp.objective.get(variable, 0)}\n" + "".join(columns[variable.name])
        whole = variable.cat == pulp.LpInteger
        yield f" M 'MARKER' 'INTORG'\n{entries} M 'MARKER' 'INTEND'\n" if whole else entries
    yield "RHS\n"
    yield from (f" RHS r{number} {-row.constant}\n" for number, row in enumerate(rows) if row.constant)
    yield "BOUNDS\n"
    yield from (f" UP BND {each.name} {each.upBound}\n" for each in variables if each.upBound is not None)
    yield "ENDATA\n"
