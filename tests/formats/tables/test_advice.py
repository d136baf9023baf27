"""Advice is safe to follow. Each test takes its options from the messages, and checks the problem that they give."""

import io
from math import inf

import pytest

from emvrp import InputError, read
from emvrp.messages import Word
from tests.formats.samples import notices, refused, with_columns

VANS = "plate,capacity,driver\nV1,90,Driver A\nV2,90,Driver B\n"


def problem_of(stops, fleet, options):
    return read(io.StringIO(stops), fleet=io.StringIO(fleet), speed=40, depot_hours="0-24", **options)


def advice(stops, fleet, options):
    """For each message, the options that it names with a value. An amount to fill in is 8."""
    try:
        messages = problem_of(stops, fleet, options).source.messages
    except InputError as error:
        messages = error.messages
    for message in messages:
        if message.code == "fixed-cost-unit":  # which takes more figures, and no option alone
            continue
        named = []
        message.word(lambda option, named=named: named.append(option) or "")
        if usable := [each for each in map(arguments, named) if each]:
            yield usable


def arguments(option):
    def text(term):
        return term.text.replace("AMOUNT", "8") if isinstance(term, Word) else term

    terms = [term for each in option.settings for term in (each if isinstance(each, tuple) else [each])]
    if not terms or any(isinstance(term, Word) and text(term).isupper() for term in terms):
        return None
    if len(terms) == 1:
        return {option.name: text(terms[0])}
    pairs = {}
    for key, value in option.settings:
        pairs.setdefault(text(key), []).append(text(value))
    return {option.name: {key: values if values[1:] else values[0] for key, values in pairs.items()}}


def followed(stops, fleet=VANS, way=0, **options):
    """The problem after one `way` out of each message is taken. Nothing more may then be advised."""
    ways = [each[way] for each in advice(stops, fleet, options)]
    assert ways
    for each in ways:
        for name, value in each.items():
            options[name] = options.get(name, {}) | value if isinstance(value, dict) else value
    assert not [*advice(stops, fleet, options)]
    return problem_of(stops, fleet, options)


def visits(problem):
    """Kilograms delivered and collected, the window in hours, and the minutes of service."""
    columns = (problem.delivered[0], problem.collected[0], *problem.windows.T / 60, problem.service_times)
    return [*zip(*columns, strict=True)][1:]


A, B = (5, 0, 0, inf, 0), (7, 0, 0, inf, 0)


@pytest.mark.parametrize(
    ("headings", "first", "second", "way", "meant"),
    [
        ("Status", "Open", "Cancelled", 0, [A]),
        ("Cancelled at", "", "2026-03-02 08:00", 0, [A]),
        ("Svc Days", "MWF", "TTh", 0, [A]),
        ("VDATU", "20260302", "20260303", 0, [A]),
        ("Round", "Monday", "Tuesday", 0, [A]),
        ("Delivery date", "2026-03-02", "2026-03-03", 0, [A]),
        ("Deleted", "0", "1", 0, [A]),
        ("Hold", "no", "yes", 0, [A]),
        ("Hold", "no", "yes", -1, [A, B]),
        ("Wanted", "by 11", "9-12", 0, [(5, 0, 0, 11, 0), (7, 0, 9, 12, 0)]),
        ("H1,H2", "08.00,12.00", "10.30,16.00", 0, [(5, 0, 8, 12, 0), (7, 0, 10.5, 16, 0)]),
        ("open 1,close 1,open 2,close 2", "8:00,12:00,14:00,18:00", ",,,", 0, [(5, 0, 8, 12, 0), B]),
        ("Stay,T1,T2,T3,T4", "0:10,8:00,12:00,14:00,18:00", ",,,,", 0, [(5, 0, 8, 12, 10), B]),
        ("Pumping", "10 min", "25 min", 0, [(5, 0, 0, inf, 10), (7, 0, 0, inf, 25)]),
        ("Art", "L", "A", 0, [A, (0, 7, 0, inf, 0)]),
        ("Returns", "20", "", 1, [(5, 20, 0, inf, 0), B]),
        ("Packaging (kg)", "1", "", 0, [(6, 0, 0, inf, 0), B]),
        ("Packaging (kg)", "1", "", 1, [(5, 1, 0, inf, 0), B]),
        ("Qty per drop", "3", "2", 1, [(15, 0, 0, inf, 0), (14, 0, 0, inf, 0)]),
        ("Dollies,Dollies", "3,", "2,", 0, [A, B]),
    ],
)
def test_a_stop_s_column(headings, first, second, way, meant):
    assert visits(followed(with_columns(f"kg,{headings}", f"5,{first}", f"7,{second}"), way=way)) == meant


def test_a_limit_a_release_a_tie_and_a_rank():
    stops = with_columns("kg,Dollies,Ready at,Driver,Prio", "5,3,8:00,Driver B,1", "7,2,,,2")
    problem = followed(stops, partial=True)
    assert (problem.fleet[0].limits, problem.releases[1]) == ({"Dollies": 8}, 480)
    assert (problem.may_serve[:, 1].tolist(), problem.priorities[1:].tolist()) == ([False, True], [2, 1])


@pytest.mark.parametrize(("cells", "weights"), [(("P3", "P1"), [1, 3]), (("High", "Low"), [10, 0.5])])
def test_grades_under_any_heading_lead_to_priorities(cells, weights):
    stops = with_columns("kg,Tier", *(f"5,{cell}" for cell in cells))
    assert followed(stops, partial=True).priorities[1:].tolist() == weights


@pytest.mark.parametrize("heading", ["Auftrag", "Warenempfänger", "Pedido", "Fahrer", "Rit"])
def test_a_number_that_names_something_is_no_load(heading):
    stops = with_columns(f"kg,{heading}", "5,17", "7,4711")
    assert "looks like a load" not in notices(problem_of(stops, VANS, {}))


def test_a_total_weight_is_not_offered_as_that_of_one_unit():
    assert "unit_weight" not in notices(problem_of(with_columns("Total weight,Qty", "5,2", "7,3"), VANS, {}))


def test_two_chosen_days_lead_to_one():
    stops = "name,Day,x,y,kg\nDepot,,0,0,\nA,Mon,1,1,5\nA,Tue,1,1,7\n"
    assert visits(followed(stops, where={"Day": ["Mon", "Tue"]})) == [A]


@pytest.mark.parametrize(
    ("stops", "way", "depot", "place"),
    [
        ('id,coords,kg\nDepot,"[10, 59]",\nA,"[10.1, 59.1]",5\n', 0, "Depot", [10.1, 59.1]),
        ('id,coords,kg\nDepot,"[59, 10]",\nA,"[59.1, 10.1]",5\n', 1, "Depot", [10.1, 59.1]),
        ('id,coords,kg\nDepot,"-89.9, 40",\nA,"-90.1, 40.1",5\n', 0, "Depot", [-90.1, 40.1]),
        ("id,X,Y,kg\nDepot,10.05,59.05,\nA,10.1,59.1,5\n", 0, "Depot", [10.1, 59.1]),
        ('id,place,kg\nDepot,"[10.0, 59.0]",\nA,"[10.1, 59.1]",5\n', 0, "Depot", [10.1, 59.1]),
        ("id,POINT_X,POINT_Y,kg\nDepot,10.05,59.05,\nA,10.1,59.1,5\n", 0, "Depot", [10.1, 59.1]),
        ("id,Szer,Dlug,kg\nDepot,59.05,10.05,\nA,59.1,10.1,5\n", 0, "Depot", [10.1, 59.1]),
        ("id,x,y,kg,Skladiste\nA,1,2,5,no\nS,0,0,0,yes\n", 0, "S", [1, 2]),
    ],
)
def test_places_and_depots(stops, way, depot, place):
    problem = followed(stops, way=way)
    assert (problem.ids[0], problem.coordinates[1].tolist()) == (depot, place)


def test_degrees_are_questioned_beside_an_added_depot():
    with refused("look like degrees"):
        problem_of("id,X,Y,kg\nA,10.05,59.05,5\nB,10.1,59.1,5\n", VANS, {"depot_at": "59,10"})


def test_one_visit_for_a_customer_keeps_branches_apart():
    stops = "id,name,x,y,kg\n0,Depot,0,0,\n1,Spar,1,1,2\n2,Spar,1,1,3\n3,Spar,5,5,7\n"
    assert visits(followed(stops)) == [A, B]


@pytest.mark.parametrize("heading", ["Closed", "Lunch break", "Mittagspause"])
def test_a_closure_is_never_offered_as_the_window(heading):
    stops = with_columns(f"kg,{heading}", "5,12:00-14:00")
    assert not [*advice(stops, VANS, {})]
    assert "at which a stop is closed" in notices(problem_of(stops, VANS, {}))


def test_advice_says_which_column_it_would_replace():
    stops = with_columns("kg,service,Paperwork time", "5,10,3")
    assert "--column service='Paperwork time' (in place of 'service')" in notices(problem_of(stops, VANS, {}))


@pytest.mark.parametrize(
    ("headings", "first", "second", "way", "field", "meant"),
    [
        ("Darab", "3", "1", 0, "count", [3, 1]),
        ("Fordulo", "3", "1", 1, "trips", [3, 1]),
        ("Darab", "3", "1", -1, "count", [None, None]),
        ("Hatotav (km)", "120", "300", 0, "max_distance", [120, 300]),
        ("Onsuly (kg)", "1900", "4100", 0, "tare", [1900, 4100]),
        ("Peso máximo", "3500", "7500", 0, "tare", [3410, 6600]),
        ("Weight", "1900", "4100", 0, "tare", [1900, 4100]),
        ("Napidij", "€40", "€90", 0, "fixed_cost", [40, 90]),
        ("Kezdes,Vege", "6:00,14:00", "7:00,16:00", 0, "earliest", [360, 420]),
        ("Kezdes,Vege", "6:00,14:00", "7:00,16:00", 0, "latest", [840, 960]),
        ("Muszak", "6:00-14:00", "7:00-16:00", 0, "latest", [840, 960]),
        ("Munkaido", "8 h", "9 h 30 min", 0, "max_shift", [480, 570]),
        ("Roadworthy", "no", "yes", 0, "name", ["lorry"]),
        ("Grounded", "", "yes", 1, "name", ["van"]),
        ("Remarks", "in workshop", "", 0, "name", ["lorry"]),
        ("Max legal hours behind wheel", "8", "9", 0, "max_shift", [480, 540]),
        ("Range when loaded (km)", "120", "300", 0, "max_distance", [120, 300]),
        ("num_truck", "3", "1", 0, "count", [3, 1]),
        ("Vehicle number", "3", "1", 0, "count", [3, 1]),
        ("max_route_length", "120", "300", 0, "max_distance", [120, 300]),
        ("Driver available", "no", "yes", 0, "name", ["lorry"]),
        ("Jel", "AB-101", "AB-102", 0, "count", [1, 1]),
        ("driver", "Driver A", "Driver B", 0, "count", [None, None]),
    ],
)
def test_a_fleet_s_column(headings, first, second, way, field, meant):
    fleet = f"type,capacity,{headings}\nvan,90,{first}\nlorry,900,{second}\n"
    problem = followed(with_columns("kg", "5"), fleet, way)
    assert [getattr(vehicle, field) for vehicle in problem.fleet] == meant
    assert problem.source.ignored_columns == ()


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Kosten pro km", "0.4"),
        ("Lunch", "30"),
        ("costPerKilometer", "0.4"),
        ("Cost per call", "4"),
        ("CO2 g/km", "210"),
        ("Vehicle cost per month", "900"),
        ("Fuel tank capacity", "80"),
        ("Length (m)", "6"),
        ("Fuel card", "yes"),
        ("Odometer", "81000"),
        ("Conso (L/100km)", "11"),
        ("LatestStartTime", "8:00"),
        ("Overtime cost per hour", "30"),
        ("Driver ID", "7"),
    ],
)
def test_no_role_is_offered_that_means_something_else(heading, cell):
    (ways,) = advice(with_columns("kg", "5"), f"type,capacity,{heading}\nvan,90,{cell}\n", {})
    assert ways == [{"fleet_columns": {"ignore": heading}}]


@pytest.mark.parametrize("fleet", ["type,Teher (t)\nvan,1.2\n", "type,count,Teher\nvan,2,1200\n"])
def test_a_missing_capacity_leads_to_the_likely_column(fleet):
    assert followed(with_columns("kg", "5"), fleet).fleet[0].capacity == 1200


@pytest.mark.parametrize("column", ["PTAC (t)\nvan,3.5", "GVW\nvan,3500", "Ev\nvan,2019"])
def test_neither_a_gross_weight_nor_a_year_is_offered_as_the_capacity(column):
    with refused("no column holds the capacity: name one"):
        problem_of(with_columns("kg", "5"), f"type,{column}\n", {})


@pytest.mark.parametrize(("way", "capacity"), [(0, 1200), (1, 3500)])
def test_a_greatest_weight_may_include_the_tare(way, capacity):
    assert (
        followed(with_columns("kg", "5"), "type,max weight,tare\nvan,3500,2300\n", way).fleet[0].capacity
        == capacity
    )


def test_a_fleet_s_column_may_limit_any_load():
    stops, fleet = with_columns("kg,Dollies", "5,3"), "type,capacity,Kocsi\nvan,90,6\n"
    assert problem_of(stops, fleet, {"fleet_columns": {"dollies": "Kocsi"}}).fleet[0].limits == {"Dollies": 6}
    with refused("'cuont' is neither a column of amounts among the stops, nor one of the roles"):
        problem_of(stops, fleet, {"fleet_columns": {"cuont": "Kocsi"}})


def test_the_two_tables_may_map_one_role_differently():
    options = {"columns": {"latest": "P"}, "fleet_columns": {"latest": "Q"}}
    problem = problem_of(with_columns("kg,P,Q", "5,9:00,"), "type,capacity,P,Q\nvan,90,,15:00\n", options)
    assert (problem.windows[1, 1], problem.fleet[0].latest) == (540, 900)
