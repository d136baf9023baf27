"""Every row and column of a table is used or reported, whatever its words."""

import io

import pytest

from emvrp import read
from tests.formats.samples import assumed, notices, refused, with_columns

STOPS = "name,x,y,kg\nDepot,0,0,\nA,1,1,5\n"


def day(stops=STOPS, fleet=None, **options):
    vehicles = {"fleet": io.StringIO(fleet)} if fleet else {"capacity": 900}
    return read(io.StringIO(stops), **vehicles | options)


def counts(problem):
    return {vehicle.name: vehicle.count for vehicle in problem.fleet}


def test_rows_above_the_header_are_named_and_a_title_is_listed():
    problem = day("Monday\nRoad,Town,Sacks\nElm St,Ash,4\nOak Rd,7\n\n" + STOPS)
    assert notices(problem) == "the header is row 6, and what stands above it is not planned: rows 2, 3, 4"
    assert assumed(problem)["title"] == "row 1"


def test_a_fleet_s_other_rows_are_named():
    problem = day(
        fleet="Depot North\ntype,count,capacity\nvan,2,900\nbus,0,500\nTotal,2,1400\n\nPage 1 of 1\n"
    )
    assert [(each.code, each.row) for each in problem.source.messages] == [("totals-row", 5), ("note-row", 7)]
    assert (assumed(problem)["fleet title"], assumed(problem)["vehicles left out"]) == ("row 1", "bus")


@pytest.mark.parametrize("title", ["", "Vehicles,Spring\n"])
def test_the_header_is_known_by_its_shape(title):
    fleet = title + "Jel,Fajta,Teher\nAB-1,Van,900\nAB-2,Truck,5000\nAB-3,Vehicle,unlimited\nAB-4,Van,900\n"
    with refused("no column holds the capacity.*the headings are 'Jel', 'Fajta', 'Teher'"):
        day(fleet=fleet)


def test_a_row_of_data_is_no_header():
    with refused("add a header"):
        day("Depot,Customer,0,0,0\nA,Client,1,1,5\n")


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("veh_cnt", "2", "count", 2),
        ("Anz. Fahrzeuge", "2", "count", 2),
        ("Nº de vehículos", "2", "count", 2),
        ("units available", "2", "count", 2),
        ("Axle count", "2", "count", None),
        ("Touren pro Tag", "3.0", "trips", 3),
        ("max_drops", "12,0", "max_stops", 12),
        ("battery_range_km", "180", "max_distance", 180),
        ("Hora de inicio", "7:30", "earliest", 450),
        ("driver_shift_end", "15:00", "latest", 900),
        ("shift start (s)", "28800.0", "earliest", 480),
        ("Durée max de travail", "8h", "max_shift", 480),
        ("Peso a vuoto", "1800", "tare", 1800),
    ],
)
def test_a_fleet_s_heading_counts_by_its_words_and_cells(heading, cell, field, value):
    (van,) = day(fleet=f"type;capacity;{heading}\nvan;900;{cell}\n", speed=40).fleet
    assert getattr(van, field) == value


@pytest.mark.parametrize(
    ("heading", "on", "off"),
    [
        ("Disponibile", "Attivo", "No"),
        ("Available", "yes", "In workshop"),
        ("is_active", "1.0", "0.0"),
        ("Einsatzbereit", "x", ""),
        ("Out of service", "N", "Y"),
        ("Gesperrt", "", "X"),
        ("Situação", "Disponível", "Em manutenção"),
        ("Etat", "OK", "Non disponible"),
    ],
)
def test_a_vehicle_that_is_off_the_road_stays_at_home(heading, on, off):
    problem = day(fleet=f"plate,capacity,{heading}\nV1,900,{on}\nV2,900,{off}\n")
    assert (counts(problem), notices(problem)) == (
        {"V1": 1},
        f"the fleet: the column {heading!r} leaves out 'V2'",
    )


def test_types_are_not_unlimited_beside_what_may_be_their_number():
    with refused("'Amount of vehicles on hand' looks like a rule.*--fleet-column count="):
        day(fleet="type,capacity,Amount of vehicles on hand\nvan,900,2\n")


@pytest.mark.parametrize("heading", ["Order by", "Load start", "Return by"])
def test_the_time_of_something_else_is_no_window(heading):
    problem = day(with_columns(f"kg,{heading}", "5,9:00"))
    assert (problem.windows, f"{heading!r} holds clock times" in notices(problem)) == (None, True)


def test_an_unclear_status_is_named():
    problem = day(fleet="plate,capacity,Status\nV1,900,Active\nV2,900,On hire\n")
    assert "'On hire' under 'Status' does not say whether" in notices(problem)


def test_numbered_names_make_vehicles_of_all_rows():
    assert counts(day(fleet="name,capacity\nVito 1,900\nVito 2,900\nCanter,3000\n"))["Canter"] == 1


def test_a_column_of_units_holds_for_a_fleet_too():
    fleet = "type,payload,unit of measure,volume,uom\nvan,900,KG,800,L\nrigid,7.5,TO,9000,L\n"
    _, rigid = day(with_columns("kg,volume (m3)", "5,1"), fleet).fleet
    assert (rigid.capacity, rigid.limits) == (7500, {"volume (m3)": pytest.approx(9)})


@pytest.mark.parametrize(
    ("delivered", "collected"),
    [("Drop amount", "Collection amount"), ("delivery_qty", "return_qty"), ("Liefermenge", "Retourmenge")],
)
def test_amounts_are_carried_where_no_column_has_weights(delivered, collected):
    stops = with_columns(f"{collected},{delivered}", "4,30", "0,20")
    problem = day(stops)
    assert (problem.demands.tolist(), problem.pickups.tolist()) == ([0, 30, 20], [0, 4, 0])
    assert not day(stops, capacity=None).demands.any()


def test_an_amount_that_is_in_doubt_is_refused_or_named():
    with refused("though 'Agreed delivery total' could"):
        day(with_columns("Agreed delivery total", "30"))
    problem = day(with_columns("kg,Collect amount", "5,19"))
    assert (problem.pickups, "--column pickup='Collect amount'" in notices(problem)) == (None, True)


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [("Depot_Flag", "TRUE", "FALSE"), ("is depot", "1.0", "0.0"), ("Depot Y/N", "Y", "N")],
)
def test_a_flag_marks_the_depot(heading, yes, no):
    assert day(f"id,x,y,kg,{heading}\nP,1,1,5,{no}\nQ,0,0,0,{yes}\n").ids == ("Q", "P")


def test_times_with_decimals_are_whole_minutes_and_ids_keep_theirs():
    problem = day("id,x,y,kg,earliest,latest\nDepot,0,0,,,\n1.0,1,1,5,480.0,690.0\n", speed=40)
    assert (problem.ids[1], problem.windows[1].tolist()) == ("1.0", [480, 690])


def test_the_branches_of_a_chain_get_a_visit_each():
    rows = "Depot,0,0,\nSpar,1,1,5\nSpar,4,4,6\nSpar,,,1\nSpar,1.00001,1,2\nSpar (2),9,9,3\n"
    problem = day("name,x,y,kg\n" + rows)
    assert dict(zip(problem.ids[1:], problem.demands[1:], strict=True)) == {
        "Spar": 7,
        "Spar (3)": 7,
        "Spar (2)": 3,
    }
    assert "get a visit each: 'Spar (3)'" in notices(problem)


def test_a_code_tells_branches_apart():
    assert day("Cód. Loja,Nome,x,y,kg\n0,Depot,0,0,\n7,Dia,1,1,5\n8,Dia,2,2,5\n").ids == ("0", "7", "8")


@pytest.mark.parametrize(
    ("heading", "cells", "priority", "weights", "questioned"),
    [
        ("priority", "1 2 5", None, [1, 2, 5], True),
        ("priority", "1 2 5", "high-first", [1, 2, 5], False),
        ("priority", "1 2 5", "low-first", [5, 4, 1], False),
        ("priority", "0 1 -", "low-first", [3, 2, 1], False),
        ("priority", "1 - -", None, [1, 1, 1], True),
        ("priority", "high low normal", "low-first", [10, 0.5, 1], False),
        ("Priority (1 = highest)", "1 3 2", None, [3, 1, 2], False),
    ],
)
def test_either_end_of_the_priorities_may_come_first(heading, cells, priority, weights, questioned):
    stops = with_columns(f"kg,{heading}", *(f"5,{cell}" for cell in cells.split()))
    problem = day(stops, partial=True, priority=priority)
    assert (problem.priorities[1:].tolist(), "--priority low-first" in notices(problem)) == (
        weights,
        questioned,
    )


def test_a_priority_without_a_partial_plan_has_no_effect():
    assert "no effect" in notices(day(with_columns("kg,priority", "5,1"), priority="low-first"))


@pytest.mark.parametrize(
    ("columns", "options", "tare"),
    [
        ("gross weight,payload\nvan,3500,1200", {}, 2300),
        ("zGG (t),Nutzlast (kg)\nvan,3.5,1200", {}, 2300),
        ("Zul. Gesamtgewicht,Leergewicht\nvan,3500,2300", {}, 2300),
        ("PTAC,Poids à vide\nvan,3500,2300", {}, 2300),
        ("GVWR,payload,tare\nvan,3500,1200,", {}, 2300),
        ("GVW,payload\nvan,3500,1200", {"vehicle_class": "van"}, 2300),
        ("payload\nvan,1200", {"gross_weight": 3500}, 2300),
        ("GVW,payload,tare\nvan,3.5,1200,2000", {}, 2000),
        ("GVW,payload\nvan,3500,1200", {"tare": 2000}, 2000),
        ("GVW,payload\nvan,3500,1200", {"tare_ratio": 1}, 1200),
    ],
)
def test_a_gross_weight_gives_the_tare_or_the_capacity_that_is_not_stated(columns, options, tare):
    problem = day(fleet=f"type,{columns}\n", **options)
    assert (problem.fleet[0].capacity, problem.fleet[0].tare, problem.source.notices) == (1200, tare, ())
    origins = {each.origin for each in problem.source.assumptions}
    assert ("the gross weight" in origins) == (tare == 2300 and "vehicle_class" not in options)


@pytest.mark.parametrize("heading", ["Weight", "Gross train weight", "Vehicle price"])
def test_another_weight_or_price_gives_no_figure(heading):
    problem = day(fleet=f"type,capacity,{heading}\nvan,1000,6000\n")
    assert (problem.fleet[0].tare, problem.source.ignored_columns) == (150, (heading,))


def test_a_fleet_s_total_may_stand_under_its_row_numbers():
    problem = day(fleet="No.,Plate,Capacity\n1,KA 1,900\n2,KA 2,800\nTotal,,1700\n")
    assert [vehicle.name for vehicle in problem.fleet] == ["KA 1", "KA 2"]


def test_a_fleet_in_the_style_of_a_gis():
    fleet = "Name,StartDepotName,EndDepotName,Capacities,MaxTotalTime\nT,Depot,Depot,900,360\n"
    (vehicle,) = day(fleet=fleet, speed=40).fleet
    assert (vehicle.start, vehicle.end, vehicle.capacity, vehicle.max_shift) == ("Depot", "Depot", 900, 360)


@pytest.mark.parametrize("first", ["tw_start", "windowopens", "Time window from", "Earliest arrival"])
def test_a_window_s_end_outranks_other_times_and_may_be_a_bare_number(first):
    for headings, cells in ((first, "490"), (f"Planned start time,{first}", "7:00,8:10")):
        problem = day(with_columns(f"kg,{headings}", f"5,{cells}"), speed=40)
        assert problem.windows[1, 0] == 490
