"""Tables that could be taken for something else: each is read as meant, or refused."""

import pytest

from emvrp import InputError, read, read_plan, verify, write
from emvrp.model import Plan
from tests.formats.samples import refused, with_columns

STOPS = "name,x,y,kg\nDepot,1,1,0\nA,2,3,100\nB,5,4,200\n"


@pytest.mark.parametrize(
    ("headings", "cells", "kilograms"),
    [
        ("Qty,Net weight (kg)", "3,300", 300),
        ("Order,Freight kg", "1001,300", 300),
        ("Qty,Max weight (kg)", "3,7500", 3),
        ("Product Qty,Product Weight", "4,15", 60),
        ("Qty,Total item weight", "4,60", 60),
        ("Weight (grams)", "1500", 1.5),
    ],
)
def test_the_weight_column_is_the_demand(save, headings, cells, kilograms):
    assert read(save(with_columns(headings, cells)), capacity=900).demands[1] == kilograms


@pytest.mark.parametrize(
    ("headings", "cells", "hours"),
    [
        ("time window", "2-4 pm", [14, 16]),
        ("time window", "9-5 pm", [9, 17]),
        ("time window", "08:00-9 pm", [8, 21]),
        ("Earliest (24h),Closing hour", "8.30,0930", [8.5, 9.5]),
        ("Delivery from,Delivery to", "8,12", [8, 12]),
        ("Due date,time window", ",8-12", [8, 12]),
    ],
)
def test_windows(save, headings, cells, hours):
    problem = read(save(with_columns(f"kg,{headings}", f"5,{cells}")), capacity=9, speed=50)
    assert (problem.windows[1] / 60).tolist() == hours


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (with_columns("Weight (tons)", "1.5"), "not a clear unit"),
        (with_columns("kg,service (mm:ss)", "5,10:00"), "minutes, seconds or h:mm"),
        (with_columns("kg,From", "5,Helsinki"), "--column earliest="),
        ("name;lat;lon;kg\nDepot;60.1;24.9;0\nA;60.17;24.94;1.250\n", "ambiguous"),
    ],
)
def test_unclear_stops_are_refused(save, table, message):
    with refused(message):
        read(save(table), capacity=9000)


@pytest.mark.parametrize("row", ["Total kg,8,8,300", "Total,8,8,290"])
def test_totals_with_summed_coordinates_are_not_routed(save, row):
    assert read(save(STOPS + row), capacity=900).ids == ("Depot", "A", "B")


def test_a_customer_called_total_is_routed(save):
    table = "id,name,x,y,kg\n0,Depot,0,0,0\n1,Shell,1,2,100\n2,Total,3,1,100\n"
    assert read(save(table), capacity=900).customers == 2


@pytest.mark.parametrize(
    "table",
    [
        'name,Coordinates (lon lat),kg\nDepot,"24.9, 60.1",0\n',
        "name,X (longitude),Y (latitude),kg\nDepot,24.9,60.1,0\n",
    ],
)
def test_a_remark_can_say_which_coordinate_is_which(save, table):
    problem = read(save(table), capacity=1)
    assert (problem.metric, problem.coordinates.tolist()) == ("great-circle", [[24.9, 60.1]])


def test_a_title_can_name_a_matrix_s_unit(save):
    matrix = save("Distances in miles\n,Depot,A,B\nDepot,0,1,2\nA,1,0,1\nB,2,1,0\n", "matrix.csv")
    assert read(save(STOPS), capacity=900, matrix=matrix).distances[0, 1] == 1.609344


def test_a_fleet_as_people_head_it(save):
    table = "No,name,Vehicle count,capacity,empty rate (kWh/100km),full rate (kWh/100km),Max hours\n"
    fleet = save(table + "1,van,4,900,20,25,8\n,Total fleet,4,3600\n", "fleet.csv")
    (van,) = read(save(STOPS), fleet=fleet, speed=50).fleet
    assert (van.count, van.fuel, van.max_shift) == (4, "electric", 480)


def test_a_greatest_speed_is_refused(save):
    with pytest.raises(InputError, match="the column"):
        read(save(STOPS), fleet=save("name,capacity,Max speed\nvan,900,180\n", "fleet.csv"), speed=50)


@pytest.mark.parametrize(("heading", "role"), [("CO2 (g/km)", "co2e_factor"), ("Cost per km", "fixed_cost")])
def test_a_fleet_column_in_another_unit_is_ignored_and_cannot_be_chosen(save, heading, role):
    fleet = save(f"name,capacity,{heading}\nvan,900,180\n", "fleet.csv")
    assert read(save(STOPS), fleet=fleet).source.ignored_columns == (heading,)
    with pytest.raises(InputError, match="must be"):
        read(save(STOPS), fleet=fleet, fleet_columns={role: heading})


def test_a_reload_in_a_driver_sheet_is_a_fault(save):
    problem = read(save(STOPS), capacity=900)
    plan = read_plan(save("vehicle,stop\n1,Depot\n1,A\n1,Depot\n1,B\n1,Depot\n", "plan.csv"), problem)
    assert "the depot, in mid-route" in verify(problem, plan).faults[0].message


def test_two_routes_of_one_kind_of_vehicle_stay_apart(save):
    sheet = save("route,vehicle,order,stop\n1,Van,1,A\n2,Van,1,B\n", "plan.csv")
    assert read_plan(sheet, read(save(STOPS), capacity=900)).routes == (("A",), ("B",))


def test_the_user_s_columns_do_not_confuse_a_driver_sheet(save, tmp_path):
    problem = read(save(with_columns("kg,VehicleType,Route", "5,small,north")), capacity=9)
    write(verify(problem, Plan([["A"]])), tmp_path / "plan.csv")
    assert read_plan(tmp_path / "plan.csv", problem).routes == (("A",),)


@pytest.mark.parametrize("key", ["SERVICE TIME", "NUMBER OF VEHICLES", "ROUTE_LENGTH"])
def test_a_misspelt_vrplib_limit_is_refused(save, key):
    text = f"DIMENSION: 2\nCAPACITY: 5\n{key}: 5\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nDEMAND_SECTION\n1 0\n2 1\nEOF\n"
    with pytest.raises(InputError, match=f"{key} is not supported"):
        read(save(text, "limit.vrp"))
