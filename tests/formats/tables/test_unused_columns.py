"""What a table says beside its roles is obeyed, or named with a remedy that works."""

from math import inf

import pytest

from emvrp import InputError, read
from tests.formats import workbooks
from tests.formats.samples import notices, refused, with_columns

VANS = "plate,capacity,driver\nV1,90,Driver A\nV2,90,Driver B\n"


@pytest.fixture
def day(save):
    """Two stops with these columns beside their weights."""

    def day(headings, first, second, fleet=VANS, **options):
        stops = save(with_columns(f"kg,{headings}", f"5,{first}", f"7,{second}"))
        return read(stops, fleet=save(fleet, "fleet.csv"), speed=40, depot_hours="0-24", **options)

    return day


@pytest.mark.parametrize(
    ("heading", "first", "second", "remedy"),
    [
        ("Status", "Open", "Cancelled", "--where 'Status=Open'"),
        ("Statut", "Annulée", "Prête", "--where 'Statut=Prête'"),
        ("État", "Payé", "Remboursé", "--where 'État=Payé'"),
        ("Cancelled at", "", "2026-03-02 08:00", "--where 'Cancelled at='"),
        ("Shipping method", "Van delivery", "Local pickup", "--where 'Shipping method=Van delivery'"),
        ("Svc Days", "MWF", "TTh", "--where 'Svc Days=MWF'"),
        ("Datum", "di 3-3", "wo 4-3", "--where 'Datum=di 3-3'"),
        ("Day", "1", "2", "--where 'Day=1'"),
        ("Wanted", "by 11", "9-12", "--column window='Wanted'"),
        ("Gereed vanaf", "8:00", "9:00", "--column earliest='Gereed vanaf'"),
        ("Ready at", "8:00", "", "--column release='Ready at'"),
        ("Wanted", "AM", "afternoon", "names parts of the day"),
        ("Notes", "ring twice", "before 10am", "does not obey (rows 4)"),
        ("Pumping", "10 min", "25 min", "--column service='Pumping'"),
        ("Art", "L", "A", "--column job='Art'"),
        ("Returns", "20", "", "--column pickup='Returns'"),
        ("Driver", "Driver B", "", "--column vehicle='Driver'"),
        ("Hayon", "oui", "non", "looks like a need"),
        ("Notes,window", "closed 12-14,8-18", "gate 12,", "does not obey (rows 3)"),
        ("Optional", "yes", "no", "a column prize"),
        ("Sequence", "first", "last", "first or last"),
        ("Pickup lat", "48.1", "48.2", "places that are not visited"),
        ("Via", "Our truck", "Will Call", "--where 'Via=Our truck'"),
        ("Ship Via", "Our truck", "UPS Ground", "--where 'Ship Via=Our truck'"),
        ("Notes", "", "Cancelled", "--where 'Notes='"),
        ("D/C", "D", "C", "--column job='D/C'"),
        ("Tipo", "E", "C", "--column job='Tipo'"),
        ("Memo", "ring twice", "deliver before 10am", "does not obey (rows 4)"),
        ("Notes,Comments", "gate 2,", "gate 3,before 10am", "does not obey (rows 4)"),
        ("Service", "Next day", "Pre 12", "does not obey (rows 4)"),
        ("Recv Open,Recv Close", "7:00 AM,2:00 PM", ",", "--column earliest='Recv Open'"),
        ("Recv Open,Recv Close", "7:00 AM,2:00 PM", ",", "--column latest='Recv Close'"),
        ("H1,H2", "08.00,12.00", "10.30,16.00", "--column earliest='H1'"),
        ("H1,H2", "08.00,12.00", "10.30,16.00", "--column latest='H2'"),
        ("Tempo gasto", "00:20", "01:10", "--column service='Tempo gasto'"),
        ("Date,Run", "2026-03-01,2026-03-02", "2026-03-01,2026-03-03", "--where 'Run=2026-03-02'"),
        ("prize", "0", "20", "leave it blank if it is required"),
        ("service", "0.25", "0.5", "look like hours"),
    ],
)
def test_what_may_matter_is_named(day, heading, first, second, remedy):
    assert remedy in notices(day(heading, first, second))


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("Status", "Open", "Picked"),
        ("Cancelled", "no", "no"),
        ("Sizes", "9-12", "3-6"),
        ("NF", "5501", "5502"),
        ("Acct #", "17", "940"),
        ("Tag", "new", "key account"),
        ("Notes,window", "before 10am,8-10", "gate 12,"),
        ("Paid", "yes", "no"),
        ("Zone", "D", "C"),
        ("Price", "12.00", "14.30"),
        ("Date,Run", "2026-03-01,2026-03-03", "2026-03-02,2026-03-03"),
        ("Data Doc.,Data Cons.", "2026-03-01,2026-03-03", "2026-03-02,2026-03-03"),
    ],
)
def test_what_cannot_matter_raises_no_alarm(day, heading, first, second):
    assert notices(day(heading, first, second)) == ""


def test_the_remedies_work(day):
    problem = day("Cancelled at", "", "2026-03-02 08:00", where={"Cancelled at": ""})
    assert (problem.ids, notices(problem)) == (("Depot", "A"), "")
    assert day("Art", "L", "A", columns={"job": "Art"}).pickups.tolist() == [0, 0, 7]
    assert day("Driver", "Driver B", "", columns={"vehicle": "Driver"}).may_serve[:, 1].tolist() == [
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("heading", "first", "second", "offered", "has", "lacks"),
    [
        ("Tail lift required", "Y", "N", "Tail-lift", "yes", "no"),
        ("Sponda", "S", "N", "Sponda", "S", "N"),
        ("Fridge", "x", "", "Equipment", "fridge", ""),
        ("Types", "fridge", "no", "Types", "fridge", ""),
    ],
)
def test_a_need_may_be_ticked_or_listed(day, heading, first, second, offered, has, lacks):
    problem = day(heading, first, second, f"plate,capacity,{offered}\nV1,90,{has}\nV2,90,{lacks}\n")
    assert (problem.may_serve[:, 1:].tolist(), notices(problem)) == ([[True, True], [False, True]], "")


@pytest.mark.parametrize(("heading", "yes", "no"), [("Zone", "S", "N"), ("Pallets", "1", "0")])
def test_zones_and_amounts_are_no_ticks(day, heading, yes, no):
    assert day(heading, yes, no, f"plate,capacity,{heading}\nV1,90,{yes}\nV2,90,{no}\n").may_serve.all()


@pytest.mark.parametrize(
    ("load", "limit"),
    [
        ("Anz. Pal.", "Stellplätze"),
        ("Plts", "Pallet spaces"),
        ("LDM", "Laadmeters"),
        ("Cubagem", "Capacidade (m³)"),
    ],
)
def test_a_load_has_many_names(day, load, limit):
    assert day(load, "1", "2", f"plate,capacity,{limit}\nV1,90,8\n").fleet[0].limits == {load: 8}


@pytest.mark.parametrize(
    ("heading", "first", "second", "names"),
    [
        ("Truck #", "301", "417", ["301", "417"]),
        ("Unit", "101", "205", ["101", "205"]),
        ("LKW", "MAN 1", "MAN 2", ["MAN 1", "MAN 2"]),
        ("Bord", "1-ABC-123", "1-DEF-456", ["1-ABC-123", "1-DEF-456"]),
        ("plate,Status", "V1,In workshop", "V2,Active", ["V2"]),
        ("plate,Active", "V1,yes", "V2,no", ["V1"]),
    ],
)
def test_only_the_vehicles_on_the_road_drive_and_each_once(day, heading, first, second, names):
    fleet = day("notes", "", "", f"{heading},capacity\n{first},90\n{second},90\n").fleet
    assert [(vehicle.name, vehicle.count) for vehicle in fleet] == [(name, 1) for name in names]


def test_rows_that_may_be_vehicles_are_not_made_unlimited_unannounced(day):
    assert "--fleet-column vehicle_id='Nickname'" in notices(
        day("notes", "", "", "Nickname,capacity\nBlue,90\nOld,90\n")
    )


def test_dates_of_purchase_may_differ(day):
    assert day("Purchase Date", "2026-03-01", "2026-03-02").customers == 2


def test_the_names_of_depots_say_where_vehicles_start(save):
    stops = save("name,type,x,y,kg\nEast,depot,9,0,\nWest,depot,0,0,\nA,,8,1,5\n")
    fleet = save("plate,Standplaats,capacity\nV1,West,90\n", "fleet.csv")
    assert read(stops, fleet=fleet).fleet[0].start == "West"


def test_opposite_words_name_jobs(day):
    assert day("Activiteit", "Lossen", "Laden").pickups.tolist() == [0, 0, 7]
    assert day("Typ", "Laden", "Abholung").demands.tolist() == [0, 5, 0]


@pytest.mark.parametrize(
    ("headings", "first", "second", "hours"),
    [
        ("window", "8.30-12.30", "entro le 11", [[8.5, 12.5], [0, 11]]),
        ("window", "a partir de las 10:00", "Todo el día", [[10, inf], [0, inf]]),
        ("window", "dopo le 14", "hasta las 11", [[14, inf], [0, 11]]),
        ("window,deadline", "8-16,10:00", "9-12,17:00", [[8, 10], [9, 12]]),
        (
            "EARLY_DELIVERY_DATE,LATE_DELIVERY_DATE",
            "2026-03-03 08:00,2026-03-03 12:00",
            ",",
            [[8, 12], [0, inf]],
        ),
        ("slot,deadline", "gold,10:00", "silver,17:00", [[0, 10], [0, 17]]),
    ],
)
def test_windows(day, headings, first, second, hours):
    assert (day(headings, first, second).windows[1:] / 60).tolist() == hours


def test_a_level_of_service_is_no_service_time(day):
    assert day("Service,Dwell", "Next day,4", "Economy,6").service_times.tolist() == [0, 4, 6]


def test_a_depot_needs_neither_a_job_nor_an_order_number(save):
    stops = save("id,Operação,name,x,y,kg\n,CD,Base,0,0,\n81,Entrega,A,1,0,5\n82,Coleta,B,0,1,7\n")
    problem = read(stops, depot="Base", capacity=90)
    assert (problem.ids, problem.pickups.tolist()) == (("Base", "81", "82"), [0, 0, 7])


def test_a_depot_may_show_what_the_opposite_word_means(save):
    stops = save("name,Step,x,y,kg\nDepot,Unload,0,0,\nA,Load,1,0,5\nB,Load,0,1,7\n")
    assert read(stops, capacity=90).collected[0].tolist() == [0, 5, 7]


def test_a_collection_among_unknown_words_is_named(save):
    stops = save("name,Operação,x,y,kg\nDepot,,0,0,\nA,Venda,1,0,5\nB,Troca,0,1,7\nC,Coleta,1,1,7\n")
    assert "--column job='Operação'" in notices(read(stops, capacity=90))


def test_a_shift_with_dots_is_named(day):
    problem = day("notes", "", "", "plate,capacity,T1,T2\nV1,90,06.00,14.00\n")
    assert notices(problem).count("holds times, but is ignored") == 2


def test_minutes_may_have_a_prime(day):
    assert day("Abladen", "30'", "5'").service_times.tolist() == [0, 30, 5]


@pytest.mark.parametrize(
    ("headings", "first", "second", "options", "message"),
    [
        ("Date", "02.03.", "03.03.", {}, "holds 2 days"),
        ("Delivery day", "Mon 2 Mar", "Tue 3 Mar", {}, "holds 2 days"),
        ("Date,Run", "2026-03-01,2026-03-03", "2026-03-02,2026-03-04", {}, "'Date=.* or --where 'Run="),
        (
            "Data Doc.,Data Cons.",
            "2026-03-01,2026-03-03",
            "2026-03-01,2026-03-04",
            {},
            "'Data Cons.' holds 2",
        ),
        ("Service time", "ten", "five", {}, "'ten' is not a number"),
        ("Liefertag", "Mo", "Di", {}, "holds 2 days"),
        ("window,deadline", "12-16,10:00", ",", {}, "row 3, .* outside the window"),
        ("notes", "", "", {"fleet": "plate,Portata (q.li)\nV1,35\n"}, "not a clear unit"),
        ("notes", "", "", {"fleet": "plate,capacity,tw_start\nV1,90,28800\n"}, r"add \(min\) or \(s\)"),
    ],
)
def test_refusals_name_the_cause(day, headings, first, second, options, message):
    with refused(message):
        day(headings, first, second, **options)


def test_quantities_in_pallets_and_kilograms_are_not_added(save):
    with pytest.raises(InputError, match="'PAL' is not kg"):
        read(save(with_columns("Menge,ME", "2,PAL", "300,KG", "5,PAL")), capacity=900)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (",Depot,A,B\nDepot,0,0,0\nA,2,0,0\nB,3,1,0\n", "one triangle"),
        ("from,to,km\nDepot,A,2\nDepot,B,3\nA,B,1\nA,Depot,2\n", "the list lacks 2"),
    ],
)
def test_a_matrix_of_another_shape_is_refused(save, day, matrix, message):
    with refused(message):
        day("notes", "", "", matrix=save(matrix, "matrix.csv"))


def test_without_coordinates_addresses_tell_namesakes_apart(save):
    rows = ["code,name,town,kg", "D,Depot,Ash,0", "C1,Shop,Elm,5", "C2,Shop,Oak,7"]
    options = {"capacity": 90, "matrix": [[0, 1, 2], [1, 0, 3], [2, 3, 0]]}
    assert read(save("\n".join(rows).replace("code", "Cod. Cliente")), **options).ids == ("D", "C1", "C2")
    with pytest.raises(InputError, match="same id at another place"):
        read(save("\n".join(row.partition(",")[2] for row in rows)), **options)


@pytest.mark.parametrize(
    "merged", [(), [(1, 2, 0, 0), (1, 2, 1, 1), (1, 2, 2, 2), (1, 1, 3, 4), (1, 1, 5, 6)]]
)
def test_a_header_of_two_rows(save, merged):
    rows = [
        ["Tuesday"],
        ["Klant", "x", "y", "Gewicht", None, "Tijdvenster"],
        [None, None, None, "leveren", "retour", "van", "tot"],
        ["Depot", 0, 0],
        ["A", 3, 4, 120, 20, "7:00", "9:00"],
    ]
    problem = read(save(workbooks.xlsx(rows, merged), "stops.xlsx"), capacity=900, speed=40)
    assert (problem.demands[1], problem.pickups[1], *problem.windows[1]) == (120, 20, 420, 540)
