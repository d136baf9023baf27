"""A matrix as a list of pairs."""

import random
from itertools import combinations, permutations, product

import numpy as np
import pytest

from emvrp import InputError, read
from tests.formats.samples import ROADS, TOWNS, assumed, notices, refused
from tests.intake.test_fuzz import damaged, refusals

NAMES = ["Yard", "Ash", "Elm", "Oak"]
ONE_WAY = np.array(ROADS) + np.triu(np.ones((4, 4)), 1)
EVERY = list(product(range(4), repeat=2))


def listed(header="From,To,Distance", line="{a},{b},{km}", arcs=EVERY, names=NAMES):
    rows = [
        line.format(
            a=names[i],
            b=names[j],
            i=i,
            j=j,
            n=n,
            km=ONE_WAY[i, j],
            m=round(1000 * ONE_WAY[i, j]),
            s=round(72 * ONE_WAY[i, j], 1),
        )
        for n, (i, j) in enumerate(arcs)
    ]
    return "\n".join([header, *rows]) + "\n"


@pytest.fixture
def towns(save):
    return lambda text, stops=TOWNS, **options: read(
        save(stops), matrix=save(text, "pairs.csv"), **{"capacity": 900, "depot": "Yard"} | options
    )


@pytest.mark.parametrize(
    "text",
    [
        listed(),
        listed(arcs=permutations(range(4), 2)),
        listed(arcs=EVERY[::-1]),
        listed("", arcs=permutations(range(4), 2)),
        listed("Stop 1,Stop 2,Value"),
        listed("To,From,km", "{b},{a},{km}"),
        listed("InputID,TargetID,Distance (m)", "{a},{b},{m}"),
        listed(",origin_id,destination_id,duration_s,distance_m", "{n},{a},{b},{s},{m}"),
        listed(
            "OriginID,Origin name,DestinationID,Destination name,Total_Kilometers", "9{i},{a},9{j},{b},{km}"
        ),
        listed("from,from_lat,to,to_lat,cost", "{a},52.1,{b},52.2,{km}"),
        listed("Roads in metres\n\nFROM,TO,LENGTH", "{a},{b},{m}\n,,"),
        listed(names=[name.upper() for name in NAMES]),
        listed() + "Yard,Fir,far\nFrom,To,Distance\nFir,Ash,3\nAsh,Elm,41\nPrinted on Monday\n",
        listed("Von,Nach,Entfernung").translate(str.maketrans(",.", ";,")).encode("utf-16"),
        listed().replace(",", "\t"),
        [["Origen", "Destino", "km"], *([NAMES[i], NAMES[j], ONE_WAY[i, j]] for i, j in EVERY)],
    ],
    ids=lambda _: "",
)
def test_a_list_gives_what_the_square_would(towns, text):
    problem = towns(text)
    assert (problem.distances, notices(problem)) == (pytest.approx(ONE_WAY), "")


def test_one_list_may_hold_both_distances_and_times(towns, tmp_path):
    text = listed("from,to,metres,seconds", "{a},{b},{m},{s}")
    problem = towns(text, durations=tmp_path / "pairs.csv", max_shift=8)
    assert problem.durations == pytest.approx(1.2 * ONE_WAY)
    assert assumed(problem)["pairs of travel times"] == "'seconds', from 'from' to 'to'"


def test_a_list_of_dicts(save):
    pairs = [{"from": NAMES[i], "to": NAMES[j], "km": ONE_WAY[i, j]} for i, j in EVERY]
    assert read(save(TOWNS), matrix=pairs, capacity=900, depot="Yard").distances == pytest.approx(ONE_WAY)


def test_a_single_stop(towns):
    assert towns("from,to,km\nYard,Ash,3\nAsh,Yard,4\n", "id,kg\nYard,0\nAsh,5\n").distances.tolist() == [
        [0, 3],
        [4, 0],
    ]


def test_numbers_are_ids_or_else_count_the_stops(towns):
    text = listed("i,j,km", "{i},{j},{km}")
    numbered = towns(text, "id,kg\n3,5\n0,0\n1,5\n2,5\n", depot="0")
    assert numbered.distances[0].tolist() == ONE_WAY[0, [0, 3, 1, 2]].tolist()
    counted = towns(text)
    assert (counted.distances.tolist(), "order of the stops' file" in notices(counted)) == (
        ONE_WAY.tolist(),
        True,
    )


def test_stops_may_share_a_label(towns):
    stops = "id,postcode,kg\nYard,AB1,0\n1,CD2,5\n2,EF3,5\n3,CD2,5\n"
    text = listed(arcs=permutations(range(3), 2), names=["AB1", "CD2", "EF3"])
    assert towns(text, stops).distances[1].tolist() == [29.1, 0, 41, 0]


def test_pairs_in_one_direction_hold_for_both(towns):
    problem = towns(listed(arcs=combinations(range(4), 2)))
    assert problem.distances.tolist() == np.maximum(ONE_WAY, ONE_WAY.T).tolist()
    assert "the way back is taken to be the same" in notices(problem)


def test_no_road(towns):
    assert notices(towns(listed().replace("41.0", "inf"))) == "the matrix has no road from 'Ash' to 'Elm'"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (listed().replace("Ash,Elm,41.0\n", ""), "lacks 1 of the stops' pairs, such as from 'Ash' to 'Elm'"),
        (listed().replace("Oak", "Fir"), "lacks 6 of"),
        (listed() + "Ash,Elm,7\n", r"row 18, column C \(from 'Ash' to 'Elm'\): an earlier row"),
        (listed().replace("41.0", ""), "row 8, column C .*blank"),
        (listed().replace("41.0", "41,5"), "row 8 has 4 cells"),
        (listed("From,To,Minutes"), "no column of the pairs holds the distance"),
        (
            listed("From,To,Road km,Air km", "{a},{b},{km},{km}"),
            "'Road km', 'Air km' could each be the distance",
        ),
        (listed(names="ABCD"), "neither the stops' ids nor"),
    ],
    ids=lambda _: "",
)
def test_refusals(towns, text, message):
    with refused(message):
        towns(text)


def test_the_limit_on_a_matrix_s_file_holds(towns, monkeypatch):
    monkeypatch.setattr("emvrp.formats.tables.matrix.MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="larger than the limit"):
        towns(listed())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("header", ["From,To,Distance", ""])
def test_a_damaged_list_is_read_or_refused(towns, header):
    rng = random.Random(header)
    assert 0 < refusals(towns, (damaged(listed(header), rng) for _ in range(150))) < 1
