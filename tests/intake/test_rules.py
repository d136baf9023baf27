"""A real day's rules, as tables and options state them."""

import pytest

from emvrp import Plan, read, verify
from emvrp.model.rules import rules_of
from tests.formats.samples import VRP, assumed, notices, refused, with_columns

DEPOTS = """id,name,type,x,y,kg
a,,,1,0,60
N,North yard,depot,0,0,
S,South yard,depot,0,100,
H,Driver A's house,,5,5,0
b,,,2,0,60
c,,,1,100,50
"""


@pytest.fixture
def day(save):
    def day(stops, fleet=None, **options):
        return read(
            save(stops), **{"fleet": save(fleet, "fleet.csv")} if fleet else {"capacity": 100}, **options
        )

    return day


def test_vehicles_start_end_and_reload_where_the_fleet_says(day):
    fleet = "name,count,capacity,start,end,reload at\nA,1,100,h,,\nB,1,100,South yard,N,N; S\n"
    problem = day(DEPOTS, fleet, trips=2)
    assert problem.ids[: problem.depots] == ("N", "S", "H")
    assert [duty[:3] for duty in problem.duties] == [(2, 2, (0, 1)), (1, 0, (0, 1))]
    assert verify(problem, Plan([["a", "N", "b"], ["c"]], vehicles=["A", "B"])).valid


def test_depot_hours_are_not_those_of_a_home(day):
    problem = day(DEPOTS, "name,capacity,start\nvan,100,H\n", depot_hours="8-17", speed=50)
    assert problem.windows[:3, 0].tolist() == [480, 480, 0]


def test_the_fleet_or_the_options_may_name_the_depots(day):
    unmarked = DEPOTS.replace("depot", "")
    assert day(unmarked, depot=["S", "north yard"]).ids[:2] == ("S", "N")
    problem = day(unmarked, "name,capacity,depot\nvan,100,N\nvan,100,S\n")
    assert [(vehicle.name, vehicle.start) for vehicle in problem.fleet] == [
        ("van at N", "N"),
        ("van at S", "S"),
    ]


def test_a_depot_that_is_not_chosen_is_no_stop(day):
    problem = day(DEPOTS, depot="S")
    assert (problem.depots, "N" in problem.ids, "no vehicle uses it: 'N'" in notices(problem)) == (
        1,
        False,
        True,
    )


def test_vehicles_without_a_depot_are_stationed(day):
    unlimited, counted = day(DEPOTS), day(DEPOTS, vehicles=3)
    assert [(v.start, v.count) for v in unlimited.fleet] == [("N", None), ("S", None)]
    assert [(v.start, v.count) for v in counted.fleet] == [("N", 2), ("S", 1)]
    assert assumed(unlimited)["start"] == "unlimited × vehicle at N, unlimited × vehicle at S"
    assert "2 × vehicle at N, 1 × vehicle at S" in notices(counted)


def test_a_stop_tied_to_a_type_may_use_it_from_any_depot(day):
    stops = DEPOTS.replace("kg", "kg,vehicle").replace("1,0,60", "1,0,60,van")
    problem = day(stops, "name,capacity\nvan,100\nlorry,900\n")
    assert problem.served_by[problem.node_of["a"]] == ("van at N", "van at S")


@pytest.mark.parametrize(
    ("headings", "rows", "delivered", "collected"),
    [
        ("delivery,pickup", ["5,2", ",3"], [5, 0], [2, 3]),
        ("Weight (kg),Returns (kg)", ["5,2", "4,"], [5, 4], [2, 0]),
        ("Liefergewicht,Abholgewicht", ["5,2", "4,0"], [5, 4], [2, 0]),
        ("kg,Job", ["5,Delivery", "4,Collection"], [5, 0], [0, 4]),
        ("kg,type", ["5,shop", "4,Pick-up"], [5, 0], [0, 4]),
        ("kg,Auftragsart", ["5,Lieferung", "4,Abholung"], [5, 0], [0, 4]),
        ("kg,What", ["5,drop", "4,collect"], [5, 0], [0, 4]),
        ("kg,Pickup", ["5,no", "4,yes"], [5, 0], [0, 4]),
        ("Pickup weight", ["5", "4"], [0, 0], [5, 4]),
        ("kg,Comment", ["5,", "4,return"], [5, 4], [0, 0]),
    ],
)
def test_deliveries_and_collections(day, headings, rows, delivered, collected):
    problem = day(with_columns(headings, *rows))
    assert (problem.delivered[0, 1:].tolist(), problem.collected[0, 1:].tolist()) == (delivered, collected)


def test_other_loads_travel_with_their_job(day):
    by_job = day(with_columns("kg,cages,job", "5,1,delivery", "4,2,collection"), limits={"cage": 2})
    by_column = day(with_columns("kg,cages,cages collected", "5,1,", "4,,2"), limits={"Cages": "2"})
    for problem in (by_job, by_column):
        assert (problem.delivered[1].tolist(), problem.collected[1].tolist()) == ([0, 1, 0], [0, 0, 2])
        assert problem.capacities.tolist() == [[100], [2]]


def test_who_may_serve_what(day):
    stops = with_columns(
        "kg,needs,vehicle", "1,Tail-Lift,", '1,"fridge, tail lift",', "1,,driver a", "1,,van", "1,,V3"
    )
    fleet = (
        "plate,type,driver,capacity,has\nV1,van,Driver A,90,tail lift\nV2,van,Driver B,90,Fridge;taillift\n"
    )
    fleet = fleet.replace("has\n", "has,available\n").replace("lift\n", "lift,yes\n") + "V3,van,,90,,no\n"
    assert day(stops, fleet).may_serve[:, 1:].astype(int).tolist() == [[1, 0, 1, 1, 0], [1, 1, 0, 1, 0]]


def test_priorities_prizes_and_releases(day):
    stops = with_columns("kg,priority,prize,release", "1,3,,", "1,high,,10:30", "1,,€4.50,")
    problem = day(stops, partial=True, speed=40)
    assert (problem.stakes.tolist(), problem.prizes[3], problem.releases[2]) == ([0, 3, 10, 0], 4.5, 630)


@pytest.mark.parametrize(
    ("options", "rule", "line"),
    [
        ({"open": True}, "open routes", ("end", "last stop")),
        ({"trips": "unlimited"}, "trips", ("trips", "unlimited")),
        ({"trips": 2, "reload_time": 20}, "trips", ("reload time", "20")),
        ({"max_distance": 80}, "a limit on distance", ("greatest distance", "80")),
        ({"max_stops": 2}, "a limit on stops", ("most stops", "2")),
        ({"max_use": 9, "empty_rate": 8, "full_rate": 9}, "a limit on use", ("greatest use", "9 L")),
        (
            {"hourly_cost": 20, "empty_rate": 8, "full_rate": 9, "fuel_price": 2},
            "hourly costs",
            ("hourly cost", "20 per hour"),
        ),
        ({"partial": True}, "partial plans", ("stops that do not fit", "are left out")),
    ],
)
def test_each_flag_brings_its_rule_to_tables_and_benchmarks(save, day, options, rule, line):
    for problem in (
        day(with_columns("kg", "1", "2"), speed=40, **options),
        read(save(VRP, "four.vrp"), **options),
    ):
        assert rules_of(problem) == (rule,)
        assert assumed(problem)[line[0]].startswith(line[1])


def test_backhauls(day):
    problem = day(with_columns("kg,job", "5,delivery", "4,collection"), backhauls=True)
    assert [verify(problem, Plan([order])).valid for order in ("AB", "BA")] == [True, False]


@pytest.mark.parametrize(
    ("headings", "cells", "fleet", "options", "message"),
    [
        ("needs", "crane", "has\nvan,9,fridge", {}, r"row 3, column E \('needs'\): no vehicle has 'crane'"),
        ("vehicle", "Van 9", "has\nvan,9,", {}, r"row 3, column E \('vehicle'\): 'Van 9' is not a vehicle"),
        (
            "notes",
            "",
            "start\nvan,9,A",
            {},
            r"fleet.csv: row 2, column C \('start'\): 'A' is neither a depot",
        ),
        (
            "notes",
            "",
            "earliest,latest\nvan,9,9:00,8:00",
            {},
            "vehicle 'van': the vehicle's hours end before",
        ),
        ("notes", "", "end\nvan,9,Depot", {"open": True}, "--open contradicts the fleet"),
        ("notes", "", "", {"limits": {"cages": 2}}, "--limit: no columns of amounts are headed 'cages'"),
        ("cages", "many", "", {"limits": {"cages": 2}}, "row 3, column E .* is not a number"),
        ("cages", "1", "", {"limits": {"cages": -2}}, "--limit cages: the amount must be"),
        ("priority", "soonish", "", {"partial": True}, "row 3, column E .* nor low, normal"),
        ("pickup", "2", "", {"mode": "pickup"}, "--mode pickup contradicts the file"),
        ("pickup", "2", "", {"backhauls": True}, "stop 'A' has a delivery and a pickup"),
        ("notes", "", "", {"max_use": 5}, "needs an empty and a full rate"),
        ("notes", "", "", {"trips": 0}, "--trips, unless unlimited, must be"),
        ("notes", "", "", {"depot": ["Depot", "Z"]}, "--depot 'Z' is not an id"),
        ("notes", "", "", {"depot_at": "here"}, "--depot-at: 'here' is not"),
    ],
)
def test_contradictions_and_unknown_names_are_refused_with_their_place(
    day, headings, cells, fleet, options, message
):
    with refused(message):
        day(
            with_columns(f"kg,{headings}", f"5,{cells}", "5,"),
            fleet and f"name,capacity,{fleet}\n",
            speed=40,
            **options,
        )
