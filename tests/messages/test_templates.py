"""Every template in the source can be worded for the terminal and for the library."""

import ast
import inspect
import re
from pathlib import Path
from string import Formatter

import emvrp
from emvrp.cli.bench import bench
from emvrp.cli.groups import flatten
from emvrp.generate import Recipe
from emvrp.messages import flag
from tests.releases.interface import describe

PACKAGE = Path(emvrp.__file__).parent
# The place of the template among each call's arguments. A code stands before it.
TEMPLATE_AT = {"Phrase": 0, "then": 0, "Message": 1, "InputError": 1, "notice": 1, "error": 1, "fault": 3}
TEMPLATE_AT |= {"table.error": 3, "self.table.error": 3, "Fault.of": 1, "notify": 1}

NODES = [
    (f"{path.relative_to(PACKAGE).as_posix()}:{getattr(node, 'lineno', 0)}", node)
    for path in sorted(PACKAGE.rglob("*.py"))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
]
CALLS = [(place, ast.unparse(node.func), node.args) for place, node in NODES if isinstance(node, ast.Call)]


def templates():
    """Each one's place, its node, and the nodes of its values."""
    for place, name, arguments in CALLS:
        index = TEMPLATE_AT.get(name, TEMPLATE_AT.get(name.rpartition(".")[2]))
        if name == "self.error" and "tables" in place:
            index = TEMPLATE_AT["table.error"]
        if index is not None and index < len(arguments) and ast.unparse(arguments[index]) != "template":
            yield place, arguments[index], arguments[index + 1 :]


def fields(template):
    return [name for _, name, _, _ in Formatter().parse(template.value) if name is not None]


def test_no_text_spells_a_flag():
    docstrings = {node.value for _, node in NODES if isinstance(node, ast.Expr)}
    aliases = {node.value for _, node in NODES if isinstance(node, ast.keyword) and node.arg == "alias"}
    texts = [(place, node) for place, node in NODES if isinstance(node, ast.Constant)]
    spelt = [(place, node) for place, node in texts if re.search("--[a-z]", str(node.value))]
    # The commands declare their flags, and the page's style has variables that look like them.
    spelt = [(place, node) for place, node in spelt if not place.startswith(("cli/", "report/page/"))]
    assert [place for place, node in spelt if node not in docstrings | aliases] == []


def test_each_template_is_a_literal_with_a_field_for_each_value():
    found = list(templates())
    assert len(found) > 250
    assert [place for place, template, _ in found if not isinstance(template, ast.Constant)] == []
    whole = [each for each in found if not any(isinstance(value, ast.Starred) for value in each[2])]
    assert [place for place, template, values in whole if fields(template).count("") != len(values)] == []


def test_each_option_that_is_named_is_a_flag_and_an_argument():
    named = {name for _, template, _ in templates() for name in fields(template) if name}
    first_arguments = (arguments[0] for _, name, arguments in CALLS if name in ("Option", "flag"))
    named |= {each.value for each in first_arguments if isinstance(each, ast.Constant)}
    assert {"columns", "depot_at", "runs", "seed"} <= named
    functions = [
        getattr(emvrp, name) for name in ("read", "solve_heuristic", "solve_each", "solve_exact", "write")
    ]
    arguments = {
        name for each in (*functions, Recipe, flatten(bench)) for name in inspect.signature(each).parameters
    }
    flags = {each for command in describe()["commands"].values() for each in command}
    assert named - arguments == set()
    # `stop` is no flag, and only the library's callers can get it wrong.
    assert {name for name in named if not {flag(name), flag(f"no_{name}")} & flags} == {"stop"}


def test_each_error_has_a_code():
    """An error that is given one argument is given a message, and never a finished text."""
    lone = [
        (place, arguments[0])
        for place, name, arguments in CALLS
        if name == "InputError" and len(arguments) == 1
    ]
    assert [place for place, cause in lone if isinstance(cause, ast.Constant | ast.JoinedStr)] == []
