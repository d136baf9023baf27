"""Compiled kernels on disk."""

import numpy as np
import pytest

from emvrp import cache
from emvrp.jit import kernel
from emvrp.solve.compilation import SETS


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("EMVRP_CACHE_DIR", str(tmp_path))
    cache.cache_folder.cache_clear()
    yield cache.cache_folder("heuristic")
    cache.cache_folder.cache_clear()


def last(values):
    return values[-1]


last.__module__ = "emvrp.heuristic"


def was_loaded():
    """Call the kernel as a new process would."""
    compiled = kernel(last)
    assert compiled(np.arange(4)) == 3
    return bool(compiled.stats.cache_hits)


def test_a_kernel_is_compiled_once(folder):
    assert [was_loaded(), was_loaded()] == [False, True]


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda data: data[:500], lambda data: data[:900] + bytes(50) + data[950:]]
)
def test_a_damaged_file_is_compiled_again_and_replaced(folder, damage):
    was_loaded()
    [path] = folder.glob("*.nbc")
    path.write_bytes(damage(path.read_bytes()))
    assert [was_loaded(), was_loaded()] == [False, True]


def test_a_folder_that_cannot_be_made_gives_way_to_the_next(tmp_path, folder, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("EMVRP_CACHE_DIR", str(tmp_path / "file" / "cache"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    cache.cache_folder.cache_clear()
    assert cache.cache_folder("heuristic").parent == tmp_path / "user" / "emvrp"


def test_the_compile_command_leaves_no_set_for_a_later_solve(shell):
    assert shell("compile").returncode == 0
    assert all(cache.is_marked(subpackage, name) for name, (subpackage, _) in SETS.items())
