"""Imports run one way."""

import ast
from collections import Counter
from pathlib import Path

import pytest

import emvrp

LAYERS = {
    "emvrp": [
        {"folders", "limits", "messages", "version"},
        {"cache", "errors"},
        {"model"},
        {"check", "control", "jit"},
        {"highs"},
        {"heuristic", "exact"},
        {"solve"},
        {"text"},
        {"draft", "options"},
        {"formats", "roads"},
        {"intake"},
        {"generate", "report"},
        {"bench"},
        {"days"},
        {"cli"},
        {"__init__", "__main__"},
    ],
    "emvrp.heuristic": [
        {"params"},
        {"budget", "settings", "state"},
        {"vns"},
        {"lns"},
        {"worker"},
        {"ants", "search"},
        {"clustering", "decomposition", "population", "trace"},
        {"district", "kernels"},
        {"districting"},
        {"pipeline"},
        {"__init__"},
    ],
}


def imported_parts(path, package):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and f"{node.module}.".startswith(f"{package}."):
            inner = node.module.removeprefix(package).split(".")[1:2]
            yield from inner or (alias.name for alias in node.names)


@pytest.mark.parametrize("package", LAYERS)
def test_each_part_imports_only_from_the_layers_before_it(package):
    folder = Path(emvrp.__file__).parents[1].joinpath(*package.split("."))
    depth = {part: depth for depth, layer in enumerate(LAYERS[package]) for part in layer}
    imports = {
        (path.relative_to(folder).parts[0].removesuffix(".py"), part)
        for path in folder.rglob("*.py")
        for part in imported_parts(path, package)
    }
    assert len(imports) > len(depth)
    assert not {(user, used) for user, used in imports if user != used and depth[used] >= depth[user]}


def test_no_two_classes_share_a_name():
    sources = (path.read_text(encoding="utf-8") for path in Path(emvrp.__file__).parent.rglob("*.py"))
    nodes = (node for source in sources for node in ast.walk(ast.parse(source)))
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []
