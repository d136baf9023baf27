import errno
import os
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import pytest

from emvrp import InputError, Plan, Problem, Vehicle, verify, write
from emvrp.model import Source
from emvrp.report.outputs import SUFFIXES


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_every_format_takes_awkward_names_and_degenerate_plans(awkward, hilly, tmp_path, suffix, recwarn):
    nowhere = {"fleet": [Vehicle(capacity=1)], "metric": "great-circle"}
    empty = verify(Problem(coordinates=[(0, 0)], demands=[0], **nowhere), Plan([]))
    point = verify(Problem(coordinates=[(1, 1), (1, 1)], demands=[0, 0], **nowhere), Plan([[1]]))
    for result in (awkward, hilly, empty, point):
        write(result, path := tmp_path / f"plan{suffix.upper()}")
        assert [*tmp_path.iterdir()] == [path]
        assert path.stat().st_size
    assert not [warning for warning in recwarn if warning.category is RuntimeWarning]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(measured, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "plan.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        write(measured, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_not_overwritten_through_a_link(measured, tmp_path, link):
    (fleet := tmp_path / "fleet.csv").write_text("mine")
    link(fleet, tmp_path / "plan.csv")
    problem = replace(measured.problem, source=Source(options={"fleet": str(fleet)}))
    with pytest.raises(InputError, match="would overwrite the input"):
        write(replace(measured, problem=problem), tmp_path / "plan.csv")
    assert fleet.read_text() == "mine"


def test_a_link_and_its_target_s_permissions_survive(measured, tmp_path):
    (target := tmp_path / "kept.sol").touch(mode=0o600)
    (link := tmp_path / "plan.sol").symlink_to(target)
    write(measured, link)
    assert link.is_symlink()
    assert target.read_text().startswith("Route #1: 1 2 3")
    assert target.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("plan.pdf", "extension"),
        ("absent/plan.json", "no folder"),
        ("plan.geojson", "no coordinates"),
        ("plan.gpx", "latitude and longitude"),
    ],
)
def test_a_path_that_cannot_serve_is_refused(without_coordinates, tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write(without_coordinates, tmp_path / name)


def test_a_forbidden_folder_is_tried_once(measured, tmp_path, monkeypatch):
    """On Windows, tempfile takes this error for a clash of names, and tries again."""
    monkeypatch.setattr(
        Path, "open", opened := Mock(side_effect=PermissionError(errno.EACCES, "Access is denied"))
    )
    with pytest.raises(InputError, match=r"cannot write .*Access is denied"):
        write(measured, tmp_path / "plan.json")
    opened.assert_called_once_with("xb")
