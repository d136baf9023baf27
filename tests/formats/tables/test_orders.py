"""Orders as they are exported: lines, units, days and zones."""

from datetime import date

import pytest

from emvrp import InputError, read
from tests.formats.samples import TOWNS, assumed, notices, refused, with_columns

LINES = """customer id,x,y,product,kg,pallets,job,earliest,latest,service,notes
Depot,0,0
7,1,1,flour,40,0.5,delivery,8:00,12:00,10,side door
8,2,2,salt,5,0.1,delivery,,,5,
7,1,1,oil,15,0.25,delivery,9:00,,10,side door
7,,,empty drums,8,1,collection,,,,
"""
DAYS = with_columns("kg,Delivery date,Area", "1,{0},north", "2,{1},north", "3,{0},south")


def test_a_customer_s_lines_make_one_visit(save):
    problem = read(save(LINES), capacity=900, speed=40, limits={"pallets": 4})
    assert (problem.ids, problem.demands.tolist(), problem.pickups.tolist()) == (
        ("Depot", "7", "8"),
        [0, 55, 5],
        [0, 8, 0],
    )
    assert (problem.loads["pallets"][1], problem.pickup_loads["pallets"][1]) == (0.75, 1)
    assert (problem.windows[1].tolist(), problem.service_times[1]) == ([540, 720], 10)
    lines = [(line.delivered, line.collected, line.columns["product"]) for line in problem.source.lines[1]]
    assert lines == [(40, 0, "flour"), (15, 0, "oil"), (0, 8, "empty drums")]
    assert (problem.source.columns["notes"][1], notices(problem)) == ("side door", "")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("9:00,", "13:00,", "do not meet"), ("7,1,1,oil", "7,5,1,oil", "another place")],
)
def test_lines_that_contradict_each_other_are_refused(save, old, new, message):
    with pytest.raises(InputError, match=message):
        read(save(LINES.replace(old, new)), capacity=900, speed=40)


def test_a_line_that_is_there_twice_is_named(save):
    problem = read(save(TOWNS + "Oak,51.8,4.9,100\n"), capacity=900, depot="Yard")
    assert (problem.demands[3], "twice" in notices(problem)) == (200, True)


def test_orders_with_ids_of_their_own_stay_apart_until_asked(save):
    path = save("order id,customer,x,y,kg\n0,Depot,0,0,\n1,Ash,1,1,5\n2,Ash,1,1,6\n")
    assert "--column id='customer'" in notices(read(path, capacity=900))
    assert read(path, capacity=900, columns={"id": "customer"}).demands.tolist() == [0, 11]


def test_branches_of_one_name_are_told_apart_by_another_column(save):
    table = "name,Account No,x,y,kg\nDepot,D,0,0,\nCo-op,A1,1,1,5\nCo-op,A2,2,2,6\n"
    assert read(save(table), capacity=900).ids == ("D", "A1", "A2")


@pytest.mark.parametrize(
    ("headings", "cells", "kilograms"),
    [
        ("Qty,Unit weight (kg)", "12,2.5", 30),
        ("Menge,Stückgewicht (g)", "12,500", 6),
        ("Quantity,Weight (kg/unit)", "4,5", 20),
        ("Pallets,Weight per pallet", "2,400", 800),
        ("Qty,Unit weight,Total weight", "12,2.5,31", 31),
        ("Weight,Weight unit", "2,t", 2000),
    ],
)
def test_weights_by_the_unit(save, headings, cells, kilograms):
    assert read(save(with_columns(headings, cells)), capacity=9000).demands[1] == kilograms


def test_a_unit_weight_without_a_quantity_is_questioned(save):
    assert "--column quantity=" in notices(read(save(with_columns("Unit weight", "5")), capacity=9))
    with pytest.raises(InputError, match=r"'Unit weight' is the weight of one unit.*such as 'Lots'"):
        read(save(with_columns("Unit weight,Lots", "5,3")), capacity=9)


def test_a_table_without_weights_is_a_round_of_visits(save):
    problem = read(save(with_columns("Order", "1001", "1002")))
    assert (problem.objective, problem.demands.any(), notices(problem)) == ("distance", False, "")


def test_weights_under_a_strange_heading_are_not_dropped(save):
    path = save(with_columns("Ile", "250"))
    with pytest.raises(InputError, match="though 'Ile' could"):
        read(path, capacity=900)
    assert not read(path, capacity=900, columns={"demand": ""}).demands.any()


@pytest.mark.parametrize(
    "days",
    [
        ("2026-03-02", "2026-03-03"),
        ("02.03.2026", "03.03.2026"),
        ("3/2/2026", "3/13/2026"),
        ("2 Mar 2026", "3 Mar 2026"),
        ("46083", "46084"),
    ],
)
def test_several_days_are_refused_until_one_is_chosen(save, days):
    path = save(DAYS.format(*days))
    with refused(f"holds 2 days.*--where 'Delivery date={days[0]}'"):
        read(path, capacity=9)
    for day in (days[0], "2026-03-02", date(2026, 3, 2)):
        assert read(path, capacity=9, where={"delivery date": day}).ids == ("Depot", "A", "C")


def test_where_takes_several_columns_and_values(save):
    path = save(DAYS.format("Mon", "Tue").replace("Delivery date", "Day"))
    problem = read(path, capacity=9, where={"Day": ["mon", "tue"], "Area": "North"})
    assert (problem.ids, assumed(problem)["rows"]) == (("Depot", "A", "B"), "2 of 3")
    with pytest.raises(InputError, match="holds 2 days"):
        read(path, capacity=9, where={"Area": "north"})
    with pytest.raises(InputError, match="no row has 'Wed' under 'Day', only 'Mon', 'Tue'"):
        read(path, capacity=9, where={"Day": "Wed"})


def test_a_date_that_may_be_either_of_two_days_is_refused(save):
    with pytest.raises(InputError, match="write it as the table does"):
        read(save(DAYS.format("02/03/2026", "03/02/2026")), capacity=9, where={"Delivery date": "2026-03-02"})


def test_orders_placed_on_several_days_are_one_day_s_work(save):
    table = DAYS.format("2026-02-27", "2026-02-28").replace("Delivery date", "Order date")
    assert "planned as one" in notices(read(save(table), capacity=9))
    dated = table.replace("Area", "Delivery date").replace("north", "2026-03-02").replace("south", "2.3.2026")
    assert notices(read(save(dated), capacity=9)) == ""


@pytest.mark.parametrize(
    ("rows", "hours", "notice"),
    [
        (["2026-03-02T09:00:00Z,2026-03-02T15:00:00Z"], [9, 15], ""),
        (
            ["2026-03-02T09:00+01:00,2026-03-02T10:00+01:00", "2026-03-02T09:00Z,2026-03-02T16:00+01:00"],
            [10, 16],
            "converted",
        ),
        (["2026-03-02 22:00,2026-03-03 02:00"], [22, 26], ""),
        (["1772442000,1772463600"], [9, 15], ""),
        (["30600,45000"], [8.5, 12.5], "read as seconds"),
    ],
)
def test_exported_times(save, rows, hours, notice):
    problem = read(save(with_columns("tw_start,tw_end", *rows)), speed=40)
    assert (problem.windows[-1] / 60).tolist() == hours
    assert notice in notices(problem) if notice else not notices(problem)


def test_windows_on_several_days_are_chosen_among(save):
    path = save(
        with_columns(
            "earliest,latest", "2026-03-02 09:00,2026-03-02 10:00", "2026-03-03 11:00,2026-03-03 12:00"
        )
    )
    with refused("--where"):
        read(path, speed=40)
    assert read(path, speed=40, where={"earliest": "2026-03-03"}).windows[1:].tolist() == [[660, 720]]


def test_service_times_in_seconds(save):
    assert "look like seconds" in notices(read(save(with_columns("service", "600"))))
    assert (
        read(save(with_columns("earliest,latest,service", "30600,45000,600")), speed=40).service_times[1]
        == 10
    )


@pytest.mark.parametrize("place", ["52.1, 4.8", (52.1, 4.8)])
def test_a_depot_that_is_not_in_the_table(save, place):
    problem = read(save(TOWNS), capacity=900, depot_at=place)
    assert (problem.ids[:2], problem.coordinates[0].tolist(), problem.customers) == (
        ("Depot", "Yard"),
        [4.8, 52.1],
        4,
    )


def test_where_keeps_an_order_s_further_lines_and_names_undated_rows(save):
    table = "id,x,y,kg,day\nDepot,0,0\nA,1,1,5,Mon\nA,,,6,\nB,2,2,7,Tue\nB,,,8,\nC,3,3,9,\n"
    problem = read(save(table), capacity=90, where={"day": "Mon"}, mode="pickup")
    assert [line[:2] for line in problem.source.lines[1]] == [(0, 5), (0, 6)]
    assert (problem.customers, notices(problem)) == (
        1,
        "--where leaves out the rows that are blank under 'day': 7",
    )
