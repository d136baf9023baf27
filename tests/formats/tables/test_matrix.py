import numpy as np
import pytest

from emvrp import InputError, Plan, read, verify
from tests.formats.samples import MATRIX, ROADS, STOPS, TOWNS, notices

NAMES = ["Yard", "Ash", "Elm", "Oak"]


def square(figures=ROADS, above=NAMES, beside=NAMES, corner=""):
    rows = [[*beside[index : index + 1], *row] for index, row in enumerate(np.asarray(figures).tolist())]
    header = [[corner] * bool(beside) + [*above]] if above else []
    return "".join(",".join(map(str, row)) + "\n" for row in header + rows)


@pytest.fixture
def towns(save):
    def towns(matrix=None, stops=TOWNS, **options):
        files = {
            name: save(text, f"{name}.csv")
            for name, text in (("matrix", matrix), ("durations", options.pop("durations", None)))
            if text
        }
        return read(save(stops), **{"capacity": 900, "depot": "Yard"} | files | options)

    return towns


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        "Road distances\n" + MATRIX.replace(",", ";").replace(".", ","),
        MATRIX[1:],
        MATRIX.replace("120", "120.0"),
        "m,120,7,12,0,99\n12,9000,8000,,7000,1\n0,3000,1500,2000,,1\n7,6000,,5000,4000,1\n120,,11000,12000,10000,1",
    ],
)
def test_matrix_is_read_by_its_labels(save, text):
    problem = read(save(STOPS), capacity=3000, matrix=save(text, "matrix.csv"))
    assert problem.distances.tolist() == [[0, 1.5, 2, 3], [4, 0, 5, 6], [7, 8, 0, 9], [10, 11, 12, 0]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",8,", ",,", "from '012' to '007'"),
        (",8,", ",-8,", "row 4, column C"),
        ("\n120", "\n121", "no row .* '120'"),
    ],
)
def test_matrix_refusals(save, old, new, message):
    with pytest.raises(InputError, match=message):
        read(save(STOPS), capacity=3000, matrix=save(MATRIX.replace(old, new), "matrix.csv"))


def test_duration_matrix(save):
    durations = save(MATRIX.replace(",8,", ",1:30,"), "minutes.csv")
    problem = read(save(STOPS), capacity=3000, durations=durations, depot_hours="8-17")
    assert problem.durations[2].tolist() == [7, 90, 0, 9]


@pytest.mark.parametrize("title", ["", "Roads in km\n\n"])
@pytest.mark.parametrize("marks", [",.", ";,"])
@pytest.mark.parametrize("above", [NAMES, range(4), range(1, 5), []])
@pytest.mark.parametrize("has_row_labels", [True, False])
def test_labels_on_either_side_or_none(towns, title, marks, above, has_row_labels):
    one_way = np.array(ROADS) + np.triu(np.ones((4, 4)), 1)
    text = square(one_way, above, (above or NAMES) if has_row_labels else []).translate(
        str.maketrans(",.", marks)
    )
    problem = towns(title + text, depot="Elm", stops=TOWNS.replace(",200", ",0"))
    assert problem.distances.tolist() == one_way[np.ix_([2, 0, 1, 3], [2, 0, 1, 3])].tolist()
    is_named = above == NAMES or (not above and has_row_labels)
    assert notices(problem) == "" if is_named else "order of the stops' file" in notices(problem)


def test_a_bare_matrix_may_cover_the_rows_that_are_not_planned(towns):
    problem = towns(square(above=[], beside=[]), where={"id": ["Ash", "Oak"]})
    assert problem.distances[0].tolist() == [0, 29.1, 29.1]


def test_labels_from_any_column_which_stops_may_share(towns):
    stops = "id,postcode,kg\nYard,AB1,0\n1,CD2,5\n2,EF3,5\n3,CD2,5\n"
    problem = towns(square([[0, 4, 6], [4, 0, 3], [6, 3, 0]], *[["AB1", "CD2", "EF3"]] * 2), stops)
    assert problem.distances[1].tolist() == [4, 0, 3, 0]


def test_rows_are_never_matched_by_made_up_numbers(towns):
    stops = "position in list,type,kg\n0,depot,0\n1,stop,5\n2,stop,5\n"
    matrix = square(ROADS, range(4), range(4))
    assert towns(matrix, stops, depot=None).distances[0].tolist() == ROADS[0][:3]
    with pytest.raises(InputError, match="4 rows, but there are 3"):
        towns(matrix, "type,kg\ndepot,0\nstop,5\nstop,5\n", depot=None)


@pytest.mark.parametrize("marker", ["inf", "2147483647", "99999", "1.7976931348623157e308", "no road", "-1"])
def test_no_road(towns, marker):
    problem = towns(square().replace("40.0", marker))
    assert notices(problem) == "the matrix has no road from 'Ash' to 'Elm', nor for 1 more of its pairs"
    assert verify(problem, Plan([["Ash"], ["Elm", "Oak"]])).valid
    assert "no road" in verify(problem, Plan([["Ash", "Elm", "Oak"]])).faults[0].message


def test_a_long_road_is_no_marker(towns):
    matrix = square([[0, 999, 1000], [999, 0, 150], [1000, 150, 0]], NAMES[:3], NAMES[:3])
    assert towns(matrix, "id,kg\nYard,0\nAsh,5\nElm,5\n").no_road is None


@pytest.mark.parametrize(
    ("matrix", "notice", "first"),
    [
        (square(np.divide(ROADS, 1.609344)), "shorter than the straight line", 18.08),
        (square(np.divide(ROADS, 1.609344), corner="miles"), "", 29.1),
        (square(np.multiply(ROADS, 1000)), "read as metres", 29.1),
        (
            square(above=["Ash", "Yard", "Elm", "Oak"], beside=["Ash", "Yard", "Elm", "Oak"]),
            "does not agree",
            29.1,
        ),
    ],
)
def test_roads_are_compared_with_the_map(towns, matrix, notice, first):
    problem = towns(matrix)
    assert notice in notices(problem) if notice else not notices(problem)
    assert problem.distances[0, 1] == pytest.approx(first, abs=0.01)


def test_travel_times_are_compared_with_the_map(towns):
    seconds = np.multiply(ROADS, 72)
    with pytest.raises(InputError, match="look like seconds"):
        towns(durations=square(seconds), max_shift=8)
    assert notices(towns(durations=square(seconds, corner="s"), max_shift=8)) == ""
    assert "look like hours" in notices(towns(durations=square(seconds / 3600), max_shift=8))
    assert "looks like seconds" in notices(towns(speed=50, max_shift=28800))
    assert "no vehicle keeps up 500" in notices(towns(speed=500, max_shift=8))


@pytest.mark.parametrize(("moved", "told"), [(0.7, False), (3, True)])
def test_a_stop_that_a_router_moved_to_its_road_is_no_disagreement(save, moved, told):
    north = np.arange(12) * 0.5
    roads = 1.2 * np.abs(north[:, None] - north)
    north[-1] += moved  # a farm, up a track from the end of the road
    rows = "".join(f"s{n},{50 + km / 111.2},8,{n and 5}\n" for n, km in enumerate(north))
    problem = read(save("id,lat,lon,kg\n" + rows), depot="s0", capacity=100, matrix=roads)
    assert ("does not agree" in notices(problem)) == told
