import re
from datetime import time, timedelta

import pytest

from emvrp import InputError, read
from emvrp.limits import MAX_FILE_BYTES
from emvrp.messages import Message
from emvrp.model.rules import rules_of
from tests.formats.samples import STOPS, TIMED, TOWNS, assumed, notices, refused, with_columns

EUROPEAN = STOPS.replace(",", ";").replace(".", ",")
ROWS = [line.split(",") for line in STOPS.splitlines()]
SAVED_FORMS = {
    "byte-order mark": STOPS.encode("utf-8-sig"),
    "UTF-16 with tabs": STOPS.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": STOPS.encode("utf-16-le"),
    "Windows code page": STOPS.replace("\n", "\r\n").encode("cp1252"),
    "decimal commas": EUROPEAN,
    "thousands with dots": EUROPEAN.replace("1250", "1.250").replace("2000", "2.000"),
    "thousands with spaces": EUROPEAN.replace("1250", "1\u202f250").replace("2000", "2 000"),
    "thousands with commas": STOPS.replace("1250.5", '"1,250.5"').replace("2000", '"2,000"'),
    "title": "Deliveries, week 12\n\n" + STOPS,
    "blank rows": STOPS.replace("\n", "\n,,,,,\n\n"),
    "stray spaces": STOPS.replace(",", " ,\u00a0"),
    "other headings": STOPS.replace("id,name,lat,lon,demand", "Stop ID,name,LATITUDE,Lng,Weight (kg)"),
    "units in cells": STOPS.replace(",80,", ",80 kg,").replace("2000", "2 t").replace("60.18", "60.18° N"),
    "totals": STOPS + "Total,,,,3330.5,\n",
    "unlabelled totals": STOPS + ",,,,3330.5,\n",
    "totals of every column": STOPS + "TOTAL,,240.7,99.72,3330.5,\n",
    "footer": STOPS + "\nPrinted on Monday\n",
    "workbook": [["Title"], [], ROWS[0], *([*r[:2], *map(float, r[2:5]), r[5]] for r in ROWS[1:])],
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_saved_forms_read_like_the_clean_file(save, form):
    problem = read(save(SAVED_FORMS[form]), capacity=3000)
    assert problem.ids == ("000", "007", "012", "120")
    assert problem.demands.tolist() == [0, 1250.5, 80, 2000]
    assert problem.coordinates[1].tolist() == [24.95, 60.18]
    assert [texts[1] for texts in problem.source.columns.values()] == ["Café Müller", "ring twice"]
    assert (problem.mode, problem.metric, problem.fleet[0].count) == ("delivery", "great-circle", None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id;x;y;kg\ndepot;0;0;0\na;1;1;1.250\n", "row 3, column D ('kg'): '1.250' is ambiguous"),
        (STOPS.replace("012", "007"), "row 4, column A ('id'): '007' is a duplicate"),
        (STOPS.replace(",80,", ",,"), "row 4, column E ('demand'): the cell is blank"),
        (STOPS.replace(",80,", ",-80,"), "is negative"),
        (STOPS.replace(",80,", ",NaN,"), "is not a number"),
        (STOPS.replace("1250.5", "1250,5"), "row 3 has 7 cells"),
        (STOPS.replace("ring", '"ring'), "row 3 opens a quotation mark"),
        (STOPS.replace("60.18", "160.18"), "swapped"),
        (STOPS.replace("Depot", "Yard"), "no row is marked as the depot"),
        (STOPS.replace("Kiosk", "depot"), "the depot is ambiguous"),
        (STOPS.replace("notes", "weight"), "--column demand=HEADING"),
        (TIMED, "need travel times"),
        (TIMED.replace("8:30", "8.5"), "row 3, column E ('earliest'): '8.5' is not a clock time"),
        (TIMED.replace("12:00", "2:00"), "closes before it opens"),
        (b"PK\x03\x04 cut off", "damaged"),
    ],
)
def test_refusals_name_the_place(save, text, message):
    with refused(re.escape(message)):
        read(save(text), capacity=3000)


def test_options_settle_what_is_ambiguous(save):
    path = save("Kto;x;y;Ile\nŁódź;0;0;0\nBaza;1;1;1.250\n".encode("cp1250"))
    options = {
        "depot": "łódź",
        "encoding": "cp1250",
        "decimal": ",",
        "columns": {"id": "kto", "demand": "ILE"},
    }
    problem = read(path, capacity=2000, **options)
    assert (problem.ids, problem.demands[1]) == (("Łódź", "Baza"), 1250)
    assert problem.source.options == {"capacity": 2000, **options}


def test_a_stop_called_total_is_routed(save):
    assert read(save(STOPS.replace("Kiosk", "Total")), capacity=3000).customers == 3


@pytest.mark.parametrize(("place", "notice"), [("0,0", "(0, 0)"), ("24.9,60.2", "swapped"), ("50,10", "far")])
def test_stray_stops_are_named(save, place, notice):
    problem = read(save(f"{STOPS}9,Lost,{place},5,\n"), capacity=3000)
    assert re.search(rf"{re.escape(notice)}.*'Lost' \(row 6\)", notices(problem))


def test_a_column_like_a_constraint_is_named(save):
    assert "'Pallets'" in notices(read(save(STOPS.replace("notes", "Pallets")), capacity=3000))


def test_windows_service_and_speed(save):
    problem = read(save(TIMED), capacity=20, speed=30, service_time="0:05", max_shift="8")
    assert problem.windows.tolist() == [[420, 1080], [510, 720], [0, float("inf")]]
    assert problem.service_times.tolist() == [0, 10, 5]
    assert (problem.travel_time(0, 1), problem.fleet[0].max_shift) == (6, 480)


def test_spreadsheet_time_cells(save):
    header = ["id", "x", "y", "kg", "from", "to", "service"]
    rows = [header, ["depot", 0, 0], [7, 1, 1, 5, time(8, 30), timedelta(hours=25), time(0, 10)]]
    problem = read(save(rows), capacity=20, speed=30, depot_hours="7 am - 5 pm")
    assert problem.windows.tolist() == [[420, 1020], [510, 1500]]
    assert (problem.ids[1], problem.service_times[1]) == ("7", 10)


def test_a_file_past_the_size_limit_is_not_read(tmp_path):
    with (path := tmp_path / "huge.vrp").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        read(path)


@pytest.mark.parametrize(
    "header",
    [
        "Customer No;Customer;Ship To Latitude;Ship To Longitude;Gross Weight;Deliver From;Deliver To;Stop "
        "Duration",
        "Kundennr.;Firma;Breitengrad;Längengrad;Bruttogewicht in kg;Anlieferung ab;Anlieferung bis;Entladezeit",
        "Code client;Raison sociale;Latitude;Longitude;Poids brut;Heure de début;Heure de fin;Temps de service",
        "Código cliente;Nombre;Latitud;Longitud;Peso (kg);Hora inicio;Hora fin;Tiempo de servicio",
        "Codice cliente;Ragione sociale;Latitudine;Longitudine;Peso lordo;Dalle;Alle;Tempo di scarico",
        "Código do cliente;Nome;Latitude;Longitude;Peso bruto;Início da janela;Fim da janela;Tempo de serviço",
        "Klantnummer;Naam;Breedtegraad;Lengtegraad;Gewicht;Van;Tot;Lostijd",
    ],
)
def test_the_usual_headings_of_seven_languages(save, header):
    table = f"{header}\nD0;Yard;52,0;5,0;;;;\n2;Ash;52,2;5,1;12,5;08:00;11:30;7\n"
    problem = read(save(table), capacity=900, speed=40, depot="D0")
    assert (problem.ids, problem.demands[1], problem.service_times[1]) == (("D0", "2"), 12.5, 7)
    assert (problem.coordinates[1].tolist(), problem.windows[1].tolist()) == ([5.1, 52.2], [480, 690])
    assert (problem.source.contact, notices(problem)) == ({"name": (header.split(";")[1],)}, "")


def faults_of(save, table):
    with pytest.raises(InputError) as refusal:
        read(save(table), capacity=9, speed=40)
    return [message.word().partition("stops.csv: ")[2] for message in refusal.value.messages]


def test_one_run_reports_every_cause(save):
    rows = ["heavy,8:00", "5,25:99", "-1,", "5,8:00,surplus", "light,"]
    faults = faults_of(save, with_columns("kg,latest", *rows))
    assert [int(re.match(r"row (\d+)", fault)[1]) for fault in faults] == [3, 4, 5, 6, 7]


def test_faults_with_one_cause_are_one(save):
    rows = "".join(f"S{number},1,1,{number} crates\n" for number in range(80))
    (fault,) = faults_of(save, "name,x,y,kg\nDepot,0,0,0\n" + rows)
    assert re.fullmatch(
        r"row 3, .*'0 crates' is not a number \(likewise in rows 4, 5, .* and 29 more\)", fault
    )
    assert faults_of(save, "name,x,y,kg\nDepot,0,0,0\nA,,,5\nB,1,1,5\nC,,,5\n") == [
        "row 3, column B ('x'): the cell is blank (likewise under 'y', and in row 5)"
    ]


def test_a_long_list_of_faults_is_cut_short():
    error = InputError.listing([Message.plain(number) for number in range(80)])
    assert re.search(r"80 faults:(\n.*){50}\n  and 30 more$", str(error))


def test_a_row_of_units_belongs_to_the_header(save):
    problem = read(
        save("name,x,y,weight,service\n,[m],[m],t,s\nDepot,0,0\nA,3000,4000,1.5,90\n"), capacity=2000
    )
    assert (problem.demands[1], problem.service_times[1], problem.distance(0, 1)) == (1500, 1.5, 5)
    with pytest.raises(InputError, match="contradicts the heading"):
        read(save("name,x,y,weight (kg)\n,,,t\nDepot,0,0\nA,3,4,1.5\n"), capacity=2000)


def test_degrees_under_x_and_y_are_refused_with_the_remedy(save):
    path = save(TOWNS.replace("lat,lon", "Y,X"))
    with refused(r"look like degrees.*--column longitude='X' --column latitude='Y'"):
        read(path, capacity=900, depot="Yard")
    on_globe = read(path, capacity=900, depot="Yard", columns={"longitude": "X", "latitude": "Y"})
    on_plane = read(path, capacity=900, depot="Yard", columns={"x": "X"})
    assert (on_globe.distance(0, 1), on_plane.distance(0, 1)) == pytest.approx((23.27, 0.2236), rel=1e-3)


def test_a_map_grid_in_metres_is_questioned(save):
    table = "name,easting,northing,kg\nDepot,430100,433900,0\nA,441200,420300,5\n"
    assert "look like metres" in notices(read(save(table), capacity=9))


@pytest.mark.parametrize(
    ("headings", "cells", "advice"),
    [
        ("kg,Gate shut", "5,14:30", "--column latest='Gate shut'"),
        ("kg,Asked", "5,9am - 1pm", "--column window='Asked'"),
        ("kg,Dollies", "5,3", "--limit 'Dollies=AMOUNT'"),
        ("kg,Qty", "5,3", "--column unit_weight='kg'"),
        ("Weight,Packaging (kg)", "5,3", "--column demand='Packaging (kg)'"),
        ("kg,Window start", "5,9:00", "--column latest=HEADING"),
    ],
)
def test_a_column_that_may_matter_is_named_with_its_flag(save, headings, cells, advice):
    assert advice in notices(read(save(with_columns(headings, cells)), capacity=9, speed=40))


def test_a_misspelt_job_is_not_passed_over(save):
    assert "--column job='Job'" in notices(
        read(save(with_columns("kg,Job", "5,Delivery", "4,Colection")), capacity=9)
    )


def test_clutter_raises_no_alarm_and_is_listed(save):
    headings = "kg,Order No 2,Price,Zip,Phone,Notes,Order date,Route"
    rows = ["5,7001,19.90,10115,030 1234,call before 10:00,2026-03-01,1", "6,7002,5,10117,,,2026-03-01,2"]
    problem = read(save(with_columns(headings, *rows)), capacity=9)
    assert notices(problem) == ""
    assert assumed(problem)["columns"] == "name, x, y, kg as demand, Zip as address, Phone, Notes"
    assert assumed(problem)["columns with no role"] == "Order No 2, Price, Order date, Route"


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Priority", "top"), ("Vehicle", "small"), ("Pallets", "a few"), ("Skills", "ADR"), ("Pickup", "Monday"),
     ("Van", "2"),
     ("Release", "R2"), ("Prize", "hamper"), ("Job", "J-1001"), ("Height (cm)", "120"), ("Release time", "9:00")],
)  # fmt: skip
def test_a_remark_under_a_role_s_heading_passes_through(save, heading, cell):
    fleet = save("name,capacity\nvan,900\n", "fleet.csv")
    problem = read(save(with_columns(f"kg,{heading}", f"5,{cell}")), fleet=fleet)
    assert (problem.source.columns[heading], rules_of(problem), problem.heights) == (("", cell), (), None)


@pytest.mark.parametrize(
    ("heading", "cell", "columns", "place", "doubted"),
    [
        ("coords", "[10.5, 59.9]", {}, [59.9, 10.5], True),
        ("coords", "(10.5, 59.9)", {}, [59.9, 10.5], True),
        ("coords", "[10.5, 59.9]", {"lon_lat": "coords"}, [10.5, 59.9], False),
        ("coords", "[59.9, 10.5]", {"lat_lon": "coords"}, [10.5, 59.9], False),
        ("coords", "59.9, 10.5", {}, [10.5, 59.9], False),
        ("coords", "[151.2, -33.9]", {}, [151.2, -33.9], False),
        ("coords", "[-33.9, 151.2]", {}, [151.2, -33.9], False),
        ("coords", "10.5E 59.9N", {}, [10.5, 59.9], False),
        ("lng/lat", "[10.5, 59.9]", {}, [10.5, 59.9], False),
    ],
)
def test_the_order_within_a_position(save, heading, cell, columns, place, doubted):
    problem = read(save(f'id,{heading},kg\nA,"{cell}",5\n'), capacity=9, depot_at=(50, 9), columns=columns)
    assert problem.coordinates.tolist() == [[9, 50], place]
    assert ("--column lon_lat='coords'" in notices(problem)) == doubted
