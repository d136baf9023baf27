"""Stops and fleets give the same problem however they were saved, and damage ends in a problem or an InputError."""

import csv
import io
import random

import pytest

from emvrp import read
from tests.intake.test_fuzz import damaged, refusals

STOPS = [
    [
        "Nº Pedido",
        "Razón social",
        "Coordenadas",
        "Depot flag",
        "Delivery amount",
        "Hora desde",
        "Hora hasta",
        "Prio",
    ],
    ["10", "Nave", "40.41; -3.7", "1.0", "", "", "", ""],
    ["11", "Día", "40.43; -3.68", "0.0", "120", "9:00", "13:00", "2"],
    ["12", "Día", "40.39; -3.72", "0.0", "75", "8:30", "11:00", "1"],
]
FLEET = [
    ["Matrícula", "Clase", "Capac. kg", "Viajes por día", "Inicio jornada", "Disponible", "Ejes"],
    ["1234 KLM", "Truck", "900", "2.0", "7:00", "Sí", "2"],
    ["5678 JHG", "Van", "700", "", "8:00", "No", "2"],
    ["9012 FDS", "Van", "650", "1.0", "8:00", "Sí", "3"],
]


def saved(rows, rng):
    case = rng.choice([str, str.upper, str.lower])
    lines = rng.choice([[], [["Monday's run"]], [["Depot", "North"], [], ["Printed", "2026-03-02"]]])
    for row in rows:
        lines += [[*map(case, row)], *rng.choice([[], [], [[]], [[""] * len(row)], [["-"] * len(row)]])]
    text = io.StringIO()
    csv.writer(
        text, delimiter=rng.choice(",;\t|"), lineterminator=rng.choice(["\n", "\r\n", "\r"])
    ).writerows(lines)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def problem_of(stops, fleet):
    return read(io.BytesIO(stops), fleet=io.BytesIO(fleet), speed=40, partial=True, priority="low-first")


@pytest.mark.parametrize("seed", range(25))
def test_encodings_separators_cases_blank_rows_and_titles(seed):
    rng = random.Random(seed)
    problem = problem_of(saved(STOPS, rng), saved(FLEET, rng))
    assert (problem.demands.tolist(), problem.priorities.tolist()) == ([0, 120, 75], [1, 1, 2])
    assert (problem.windows[1:].tolist(), problem.coordinates[1].tolist()) == (
        [[540, 780], [510, 660]],
        [-3.68, 40.43],
    )
    assert [(v.count, v.capacity, v.trips, v.earliest) for v in problem.fleet] == [
        (1, 900, 2, 420),
        (1, 650, 1, 480),
    ]
    assert [heading.lower() for heading in problem.source.ignored_columns] == ["ejes"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("spoilt", [0, 1])
def test_damage(spoilt):
    rng, texts = random.Random(spoilt), ["\n".join(map(",".join, rows)) for rows in (STOPS, FLEET)]
    pairs = (
        [(damaged(text, rng) if which == spoilt else text).encode() for which, text in enumerate(texts)]
        for _ in range(150)
    )
    assert 0 < refusals(lambda pair: problem_of(*pair), pairs) < 1
