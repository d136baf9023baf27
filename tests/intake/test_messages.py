"""What reading refuses and notices, as data."""

import pytest

from emvrp import InputError, read
from emvrp.cli.streams import tell
from tests.formats.samples import FLEET, STOPS, TOWNS, VRP, with_columns


@pytest.fixture(autouse=True)
def _in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def data(messages):
    return [{key: value for key, value in each.to_dict().items() if key != "text"} for each in messages]


def refusal(path, **options):
    with pytest.raises(InputError) as caught:
        read(path.name, **options)
    return caught.value


def test_each_fault_has_its_file_row_and_column(save):
    table = "Orders\n\nid,x,y,kg {net}\ndepot,0,0,0\nHay; Sons,1,1,heavy\nb,2,,5\nb,9,9,1\nc,1,2,1\nc,5,5,1\n"
    error = refusal(save(table), capacity=9, columns={"demand": "kg {net}"})
    assert data(error.messages) == [
        {"code": "not-a-number", "file": "stops.csv", "row": 5, "column": "kg {net}"},
        {"code": "blank-cell", "file": "stops.csv", "row": 6, "column": "y"},
        {
            "code": "duplicate-id",
            "stops": ["c"],
            "option": "columns",
            "file": "stops.csv",
            "row": 9,
            "column": "id",
        },
    ]
    assert str(error.messages[0]) == "stops.csv: row 5, column D ('kg {net}'): 'heavy' is not a number"


def test_a_benchmark_s_line_is_its_row(save):
    error = refusal(save(VRP.replace("3 4 3", "3 4 x"), "four.vrp"))
    assert data(error.messages) == [{"code": "not-a-number", "file": "four.vrp", "row": 9}]


def test_a_matrix_s_cell_names_its_own_file_and_both_stops(save):
    save(",Yard,Ash\nYard,0,far\nAsh,5,0\n", "km.csv")
    error = refusal(save("id,kg\nYard,0\nAsh,5\n"), capacity=9, depot="Yard", matrix="km.csv")
    assert data(error.messages) == [
        {"code": "not-a-number", "stops": ["Yard", "Ash"], "file": "km.csv", "row": 2, "column": "Ash"}
    ]


def test_the_terminal_has_flags_and_the_library_arguments(save, capsys):
    error = refusal(save(with_columns("demand,weight", "1,2")), capacity=9)
    cause = "stops.csv: the columns 'demand', 'weight' could each be the demand: choose one with "
    assert str(error) == cause + 'columns={"demand": HEADING}'
    tell(error, "error")
    assert capsys.readouterr().err == f"error: {cause}--column demand=HEADING\n"


def test_notices_know_their_files(save):
    save(FLEET.replace("longest shift", "colour").replace("8:00", "red"), "fleet.csv")
    source = read(save(STOPS + "Total,,,,3330.5,\n").name, fleet="fleet.csv", speed=30).source
    assert data(source.messages) == [
        {"code": "totals-row", "file": "stops.csv", "row": 6},
        {"code": "unused-column", "file": "fleet.csv", "column": "colour"},
        {"code": "no-effect", "option": "speed"},
    ]
    assert source.notices == (
        "row 6 is a totals row, and is not routed",
        "fleet.csv: the column 'colour' is not used",
        "--speed has no effect without windows or shifts; --depot-hours gives the plan a clock",
    )


def test_a_stray_is_named_by_its_id(save):
    source = read(save(TOWNS + "Fir,0,0,1\n").name, capacity=900, depot="Yard").source
    assert data(source.messages) == [
        {"code": "stop-at-origin", "stops": ["Fir"], "file": "stops.csv", "row": 6}
    ]


def test_the_library_s_advice_can_be_pasted(save):
    path = save(with_columns("kg,Status", "1,Open", "2,Cancelled", "3,Paid"))
    (notice,) = read(path, capacity=9).source.messages
    assert 'where={"Status": ["Open", "Paid"]} would leave them out' in str(notice)
    assert read(path, capacity=9, where={"Status": ["Open", "Paid"]}).ids == ("Depot", "A", "C")
