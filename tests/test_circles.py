"""No module imports itself by way of others, not even in a function or for type checking."""

import ast
from pathlib import Path

import networkx as nx

import emvrp

ROOT = Path(emvrp.__file__).parents[1]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "emvrp").rglob("*.py")
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in inner)


def test_imports_make_no_circle():
    graph = nx.DiGraph((name, used) for name, path in MODULES.items() for used in imported(path))
    assert nx.has_path(graph, "emvrp.model.problem", "emvrp.model.stated")
    assert [sorted(group) for group in nx.strongly_connected_components(graph) if len(group) > 1] == []
