"""Advice to edit a file is safe to follow. Each test makes the edit, and checks that it gives what was meant."""

import io
from math import inf

import pytest

from emvrp import InputError, read
from tests.formats.samples import ROADS, TOWNS, notices, with_columns

STOPS = with_columns("kg", "5", "7")
VANS = "plate,capacity\nV1,900\nV2,900\n"


def problem_of(stops=STOPS, fleet=VANS, **options):
    texts = {name: io.StringIO(options.pop(name)) for name in ("matrix", "durations") if name in options}
    clock = {"depot_hours": "0-47"} | ({} if "durations" in texts else {"speed": 40})
    return read(io.StringIO(stops), fleet=io.StringIO(fleet), **clock, **texts, **options)


def edited(advice, before, after):
    """The problem once the files are edited. Nothing is then questioned, but a closure, which stays in its cell."""
    try:
        said = notices(problem_of(**before))
    except InputError as error:
        said = error.args[0]
    assert advice in said
    problem = problem_of(**before | after)
    left = {message.code for message in problem.source.messages} - {"vehicles-left-out"}
    assert left == ({"unused-times"} if "closed" in before.get("stops", "").lower() else set())
    return problem


def stops(headings, first, second):
    return {"stops": with_columns(f"kg,{headings}", f"5,{first}", f"7,{second}")}


def fleet(headings, first, second):
    return {"fleet": f"plate,capacity,{headings}\nV1,90,{first}\nV2,90,{second}\n"}


@pytest.mark.parametrize(
    ("advice", "before", "after", "window"),
    [
        (
            "write 6:00 for a clock time",
            stops("from,to", "600,900", ","),
            stops("from,to", "6:00,9:00", ","),
            [6, 9],
        ),
        (
            "add (min) to the heading",
            stops("from,to", "600,900", ","),
            stops("from (min),to (min)", "600,900", ","),
            [10, 15],
        ),
        (
            "write 14:00 for 2 pm",
            stops("from,to", "9:00,2:00", ","),
            stops("from,to", "9:00,14:00", ","),
            [9, 14],
        ),
        (
            "26:00 for 2 am",
            stops("from,to", "22:00,2:00", ","),
            stops("from,to", "22:00,26:00", ","),
            [22, 26],
        ),
        (
            "a column window can say",
            stops("notes", "before 10am", ""),
            stops("notes,window", "before 10am,before 10am", ","),
            [0, 10],
        ),
        (
            "a column window can say",
            stops("notes", "closed 12-14", ""),
            stops("notes,window", "closed 12-14,8-12", ","),
            [8, 12],
        ),
        (
            "a window that ends before them",
            stops("Closed", "12:00-14:00", ""),
            stops("Closed,window", "12:00-14:00,14-18", ","),
            [14, 18],
        ),
        (
            "write 8-12, and pass --column window='Part'",
            stops("Part", "AM", "PM"),
            stops("Part", "8-12", "12-17") | {"columns": {"window": "Part"}},
            [8, 12],
        ),
        (
            "a window can make a stop early",
            stops("Turn", "first", ""),
            stops("window", "by 7:00", ""),
            [0, 7],
        ),
    ],
)
def test_a_window(advice, before, after, window):
    assert (edited(advice, before, after).windows[1] / 60).tolist() == window


@pytest.mark.parametrize(
    ("advice", "before", "after", "field", "meant"),
    [
        (
            "add (s) to the heading",
            stops("service", "600", "900"),
            stops("service (s)", "600", "900"),
            "service_times",
            [10, 15],
        ),
        (
            "add (h) to the heading",
            stops("service", "0.25", "0.5"),
            stops("service (h)", "0.25", "0.5"),
            "service_times",
            [15, 30],
        ),
        (
            "use kg, t or lb",
            {"stops": with_columns("weight (tons)", "0.05", "0.07")},
            {"stops": with_columns("weight (t)", "0.05", "0.07")},
            "demands",
            [50, 70],
        ),
        (
            "once each cell says delivery or collection",
            stops("Art", "L", "A"),
            stops("Art", "delivery", "collection"),
            "pickups",
            [0, 7],
        ),
        (
            "a column of pickup weights",
            stops("job", "pickup", "both"),
            stops("pickup", "0", "3"),
            "pickups",
            [0, 3],
        ),
        (
            "give it two rows",
            stops("job", "pickup", "both"),
            {"stops": stops("job", "pickup", "delivery")["stops"] + "B,2,1,3,pickup\n"},
            "pickups",
            [5, 3],
        ),
        (
            "a column prize says what it is worth",
            stops("Optional", "yes", "no"),
            stops("prize", "40", ""),
            "optional",
            [True, False],
        ),
        (
            "leave it blank if it is required",
            stops("prize", "40", "0"),
            stops("prize", "40", ""),
            "optional",
            [True, False],
        ),
        (
            "needs quotation marks",
            stops("notes", "ring, wait", ""),
            stops("notes", '"ring, wait"', ""),
            "demands",
            [5, 7],
        ),
        (
            "add a header",
            {"stops": "1,0,0,0\n2,1,1,5\n3,2,1,7\n", "depot": "1"},
            {"stops": "id,x,y,kg\n1,0,0,0\n2,1,1,5\n3,2,1,7\n"},
            "demands",
            [5, 7],
        ),
        (
            "give each visit an id of its own",
            {"stops": "id,x,y,kg,window\nDepot,0,0,,\nA,1,1,5,8-9\nA,1,1,7,15-16\n"},
            {"stops": "id,x,y,kg,window\nDepot,0,0,,\nA,1,1,5,8-9\nA2,1,1,7,15-16\n"},
            "demands",
            [5, 7],
        ),
    ],
)
def test_a_stop_s_figure(advice, before, after, field, meant):
    assert list(getattr(edited(advice, before, after), field)[1:]) == pytest.approx(meant)


@pytest.mark.parametrize(
    ("strange", "known", "kg"), [("to", "t", 50), ("libras", "lb", 0.0227), ("Tn", "t", 50)]
)
def test_a_weight_in_an_unknown_unit(strange, known, kg):
    before, after = ({"stops": with_columns(f"Peso ({unit})", "0.05")} for unit in (strange, known))
    assert edited("unit", before, after).demands[1] == pytest.approx(kg, abs=1e-4)


@pytest.mark.parametrize(
    ("heading", "kg", "minutes"),
    [
        ("Peso (gr),Durée (heures)", 0.002, 120),
        ("Weight (gross),Service (optional)", 2, 2),
        ("Demand (cases),Sosta", 2, 2),
    ],
)
def test_other_words_in_brackets_need_no_edit(heading, kg, minutes):
    problem = problem_of(with_columns(heading, "2,2"))
    assert (problem.demands[1], problem.service_times[1], problem.source.notices) == (kg, minutes, ())


def test_a_fleet_s_unknown_unit_and_its_open_ends():
    problem = edited(
        "write (miles) or (m)", fleet("Range (Meilen)", "100", ""), fleet("Range (miles)", "100", "")
    )
    assert problem.fleet[0].max_distance == pytest.approx(160.9344)
    problem = edited(
        "can say last stop", fleet("Return to depot", "no", "yes"), fleet("end", "last stop", "")
    )
    assert [vehicle.open for vehicle in problem.fleet] == [True, False]


def test_a_map_grid_in_metres():
    grid = "name,{},kg\nDepot,500000,5400000,\nA,503000,5404000,5\n".format
    assert (
        edited("add (m) to both", {"stops": grid("x,y")}, {"stops": grid("x (m),y (m)")}).distance(0, 1) == 5
    )


def types(headings, first, second):
    return {"fleet": f"type,{headings}\nsmall,{first}\nlarge,{second}\n"}


@pytest.mark.parametrize(
    ("advice", "before", "after", "field", "meant"),
    [
        (
            "a column count would say",
            types("capacity,driver", "90,Al", "900,Bo"),
            types("capacity,driver,count", "90,Al,2", "900,Bo,"),
            "count",
            [2, None],
        ),
        (
            "a column Available, of yes and no",
            fleet("Status", "amber", "green"),
            fleet("Status,Available", "amber,no", "green,yes"),
            "name",
            ["V2"],
        ),
        (
            "write yes or no",
            fleet("Fit", "so so", "yes") | {"fleet_columns": {"available": "Fit"}},
            fleet("Fit", "no", "yes"),
            "name",
            ["V2"],
        ),
        (
            "add (min) or (s) to the heading",
            fleet("earliest", "480", "490"),
            fleet("earliest (min)", "480", "490"),
            "earliest",
            [480, 490],
        ),
        (
            "add (min) or (s) to the heading",
            fleet("earliest", "28800", ""),
            fleet("earliest (s)", "28800", ""),
            "earliest",
            [480, None],
        ),
        (
            "write s after it",
            fleet("max shift", "28800", "36000"),
            fleet("max shift", "28800 s", "36000s"),
            "max_shift",
            [480, 600],
        ),
        (
            "head it tare or capacity",
            fleet("Empty (kg)", "900", "800") | {"fleet_columns": {"empty_rate": "Empty (kg)"}},
            fleet("tare (kg)", "900", "800") | {"fleet_columns": None},
            "tare",
            [900, 800],
        ),
        (
            "name the unit, as in (t)",
            fleet("GVW", "3.5", "2"),
            fleet("GVW (t)", "3.5", "2"),
            "tare",
            [3410, 1910],
        ),
        (
            "two columns, empty rate and full rate",
            fleet("Consumption", "9", "12"),
            fleet("empty rate,full rate", "8,10", "11,13"),
            "full_rate",
            [10, 13],
        ),
        (
            "or a fleet column with that heading",
            stops("Dollies", "3", "2"),
            fleet("Dollies", "4", "6"),
            "limits",
            [{"Dollies": 4}, {"Dollies": 6}],
        ),
    ],
)
def test_a_vehicle_s_figure(advice, before, after, field, meant):
    assert [getattr(vehicle, field) for vehicle in edited(advice, before, after).fleet] == meant


@pytest.mark.parametrize("first", ["stops", "fleet"])
def test_a_need_takes_a_column_in_both_tables(first):
    tables = {"stops": stops("Tail lift", "yes", "no"), "fleet": fleet("Tail lift", "no", "yes")}
    advice = "a column of yes and no with that heading" if first == "stops" else "the stops get such a column"
    problem = edited(advice, tables[first], tables["stops"] | tables["fleet"])
    assert problem.may_serve[:, 1:].tolist() == [[False, True], [True, True]]


def test_a_column_start_stations_the_vehicles():
    two = {"stops": "name,x,y,kg,type\nN,0,9,,depot\nS,0,0,,depot\nA,1,1,5,\nB,1,8,5,\n"}
    problem = edited("a column start in --fleet", two, fleet("start", "S", "S"))
    assert [vehicle.start for vehicle in problem.fleet] == ["S", "S"]


def test_fuels_take_their_own_prices():
    mixed = "fuel,empty rate,full rate", "diesel,9,11", "petrol,10,12"
    priced = fleet(*(f"{cells},{more}" for cells, more in zip(mixed, ("fuel price", 1.5, 1.7), strict=True)))
    before = fleet(*mixed) | {"fuel_price": 1.5, "minimise": "cost"}
    problem = edited("give it a column in the fleet", before, priced | {"fuel_price": None})
    assert [vehicle.fuel_price for vehicle in problem.fleet] == [1.5, 1.7]


def test_a_fixed_cost_counts_as_money_beside_rates_and_prices():
    after = fleet("fixed cost,empty rate,full rate,fuel price", "40,9,11,1.5", "50,9,11,1.5") | {
        "minimise": "cost"
    }
    assert edited("give rates and fuel prices", fleet("fixed cost", "40", "50"), after).objective == "cost"


def square(corner, factor=1.0, figures=ROADS):
    names = ("Yard", "Ash", "Elm", "Oak")
    rows = ([name, *(f"{each * factor:f}" for each in row)] for name, row in zip(names, figures, strict=True))
    return "\n".join(map(",".join, [[corner, *names], *rows]))


@pytest.mark.parametrize(
    ("advice", "option", "factor", "corner"),
    [
        ("write miles in its corner cell", "matrix", 1 / 1.609344, "miles"),
        ("write seconds in the matrix's corner cell", "durations", 60, "seconds"),
        ("write hours in the matrix's corner cell", "durations", 1 / 60, "hours"),
    ],
)
def test_a_matrix_s_unit(advice, option, factor, corner):
    problem = edited(
        advice,
        {"stops": TOWNS, "depot": "Yard", option: square("", factor)},
        {option: square(corner, factor)},
    )
    measured = problem.distance if option == "matrix" else problem.travel_time
    assert measured(0, 2) == pytest.approx(ROADS[0][2], abs=1e-3)


def test_a_matrix_gets_its_other_half():
    half = [[each * (column > row) for column, each in enumerate(line)] for row, line in enumerate(ROADS)]
    problem = edited(
        "give both directions",
        {"stops": TOWNS, "depot": "Yard", "matrix": square("", 1, half)},
        {"matrix": square("")},
    )
    assert problem.distance(2, 0) == ROADS[2][0]


def test_a_list_gets_the_pair_that_it_lacks():
    pairs = "from,to,km\nDepot,A,2\nA,Depot,3\nDepot,B,3\nB,Depot,3\nA,B,1\n"
    with pytest.raises(InputError, match="add them, with inf where there is no road"):
        problem_of(matrix=pairs)
    problem = problem_of(matrix=f"{pairs}B,A,{inf}\n")
    assert [problem.lacks_road(1, 2), problem.lacks_road(2, 1)] == [False, True]
