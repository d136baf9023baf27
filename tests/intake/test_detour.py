"""Straight lines, stretched."""

from dataclasses import replace

import numpy as np
import pytest

from emvrp import Plan, read, verify
from emvrp.formats.vrplib.writer import dumps
from emvrp.report.terminal import summary
from tests.formats.samples import STOPS, refused


def test_a_detour_stretches_distances_and_times(save):
    plain, stretched = (read(save(STOPS), capacity=4000, speed=40, detour=factor) for factor in (None, 1.5))
    arcs = plain.nodes[:, None], plain.nodes
    assert stretched.distance(*arcs) == pytest.approx(1.5 * plain.distance(*arcs))
    assert stretched.travel_time(*arcs) == pytest.approx(1.5 * plain.travel_time(*arcs))
    assert ("distances", "straight-line × 1.5, in km", "--detour") in stretched.source.assumptions


@pytest.mark.parametrize("factor", [0.3, 30])
def test_a_share_or_a_percentage_is_refused(save, factor):
    with refused("--detour must be a number from 1 to 10"):
        read(save(STOPS), capacity=4000, detour=factor)


def test_a_matrix_is_not_stretched(save):
    matrix = 30 * (1 - np.eye(4))
    problem = read(save(STOPS), capacity=4000, matrix=matrix, detour=2)
    assert problem.distance(0, 1) == 30
    assert "--detour has no effect beside --matrix" in problem.source.notices


def test_a_written_instance_keeps_the_detour(four, tmp_path):
    (path := tmp_path / "four.vrp").write_text(dumps(replace(four, detour=2)))
    assert read(path).distance(0, 1) == 6


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "L  (on straight lines, so too low; --map gives real roads"),
        ({"detour": 1.5}, "L  (on straight lines × 1.5; --map"),
        ({"matrix": 30 * (1 - np.eye(4))}, "L"),
    ],
)
def test_the_litres_say_whether_they_rest_on_straight_lines(save, options, words):
    problem = read(save(STOPS), vehicle_class="truck-18t", **options)
    lines = summary(verify(problem, Plan([problem.ids[1:]]))).splitlines()
    (fuel,) = (line for line in lines if line.startswith("Fuel"))
    assert words in fuel
    assert ("straight" in fuel) == ("matrix" not in options)
