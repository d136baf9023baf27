"""Tables whose rows have addresses, on the generated town."""

import csv
import json
from pathlib import Path

import pytest
from openpyxl import load_workbook
from typer.testing import CliRunner

import emvrp
from emvrp import InputError, Plan, locate, read
from emvrp.cli import app
from emvrp.roads.mapfile import map_library
from emvrp.roads.shapes import line_of
from tests.roads.maps import needs_maps
from validation import town
from validation.drawn_map import degrees

pytestmark = needs_maps

INSTANCES = Path(__file__).parents[2] / "instances"
MAP = INSTANCES / "town.osm.pbf"
DEPOT, SHOP = "30 Station Road, Alderwick", "3 High Street, Fenby"
NOWHERE = "1 Quill Street, Fenby"


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture
def mapped(cache, monkeypatch):
    """The town's addresses are indexed, and its roads prepared, once for this module."""
    monkeypatch.setattr("emvrp.roads.mapfile.kept_folder", lambda name: cache)


def point(address):
    (row,) = locate([{"address": address}], map=MAP)
    return [row["longitude"], row["latitude"]]


def stops(*addresses, **options):
    rows = [{"id": f"S{number}", "address": each, "kg": 10} for number, each in enumerate(addresses, 1)]
    return read([{"id": "Depot", "address": DEPOT}, *rows], map=MAP, capacity=100, **options)


def contents(path):
    osmium = map_library("osmium")
    return [(dict(each.tags), line_of(each)) for each in osmium.FileProcessor(path).with_locations()]


def test_the_generator_makes_the_shipped_town(mapped, tmp_path):
    town.write(tmp_path)
    assert (tmp_path / "town.csv").read_text("utf-8") == (INSTANCES / "town.csv").read_text("utf-8")
    rows = locate(INSTANCES / "town.csv", map=MAP)
    assert {row["match"] for row in rows} == {"house"}
    assert contents(tmp_path / "town.osm.pbf") == contents(MAP)


def test_a_truck_goes_round_the_town_s_low_bridge(mapped):
    rows = [
        {"id": "Depot", "address": "1 Southgate, Alderwick"},
        {"id": "A", "address": "1 Bridge St, Alderwick"},
    ]
    van, truck = (read(rows, map=MAP, vehicle_class=name) for name in ("van", "truck-40t"))
    short, long = (emvrp.verify(each, Plan([["A"]])).distance for each in (van, truck))
    assert short < 4 < 10 < long


@pytest.mark.parametrize(
    "table",
    [
        'name,address,kg\nDepot,"30 Station Road, Alderwick",\nA,"3 High St, Fenby",5\n',
        "Ort;Straße;Nr.;kg;Name\nAlderwick;Station Road;30;;Depot\nFenby;High Street;3;5;A\n",
        "name,house no,street,zip,billing city,kg\nDepot,30,Station Rd,ZZ1 2BB,Oxlea,\nA,3,High St,ZZ2 1CC,Oxlea,5\n",
        "name,ulica,nr domu,miasto,kg\nDepot,Station Road,30,Alderwick,\nA,High Street,3,Fenby,5\n",
        "id,address,town,lat,lon,kg\nDepot,30 Station Road,Alderwick,0,0,\nA,3 High St,Fenby,,,2\nA,,,,,3\n",
        "name,address,town,coordinates,kg\nDepot,30 Station Road,Alderwick,,\nA,3 High St,Fenby,-,5\n",
    ],
)
def test_an_address_is_read_from_one_column_or_several(mapped, save, table):
    problem = read(save(table), map=MAP, capacity=100)
    assert (problem.ids, problem.demands.tolist()) == (("Depot", "A"), [0, 5])
    assert problem.coordinates.tolist() == [point(DEPOT), point(SHOP)]


def test_a_column_that_counts_the_rows_holds_no_house_numbers(mapped):
    rows = [{"name": "A", "no": number, "street": "High Street", "town": "Fenby"} for number in (1, 2, 3)]
    assert [row["match"] for row in locate(rows, map=MAP)] == ["street"] * 3


def test_coordinates_outrank_an_address_and_a_depot_may_be_one(mapped):
    longitude, latitude = point("1 High Street, Oxlea")
    rows = [{"address": SHOP, "lat": latitude, "lon": longitude, "kg": 5}, {"address": SHOP, "kg": 5}]
    problem = read(rows, map=MAP, capacity=100, depot_at=DEPOT)
    assert problem.coordinates.tolist() == [point(DEPOT), [longitude, latitude], point(SHOP)]


def test_what_is_less_than_a_house_is_told(mapped):
    problem = stops("999 High Street, Fenby", "Oxlea", "3 Brigde Street, Alderwick", SHOP)
    told = {each.code: each.stops for each in problem.source.messages}
    assert (told["street-only"], told["place-only"], told["address-respelt"]) == (("S1",), ("S2",), ("S3",))
    assert ("addresses", "3 house, 1 street, 1 place", "--map") in problem.source.assumptions


def test_the_stops_that_are_not_found_are_listed_together(mapped):
    with pytest.raises(InputError) as raised:
        stops(NOWHERE, SHOP, "3 High Street", "")
    faults = raised.value.messages
    assert [(each.code, each.stops) for each in faults] == [
        ("unknown-address", ("S1",)),
        ("ambiguous-address", ("S3",)),
        ("no-address", ("S4",)),
    ]
    assert all(name in str(faults[1]) for name in ("Alderwick", "Fenby", "Marsh Holm", "Oxlea"))
    assert faults[0].option == "partial"


def test_each_of_many_such_stops_keeps_its_address_and_its_candidates(mapped):
    with pytest.raises(InputError) as raised:
        stops(*(f"{number} High Street" for number in range(1, 9)))
    lines = raised.value.lines()[1:]
    assert [f"'{n} High Street' could be" in line for n, line in enumerate(lines, 1)] == [True] * 8


def test_a_map_that_has_none_of_the_addresses_is_questioned(mapped):
    rows = [{"id": str(number), "address": f"{number} Quill Street, Inkton"} for number in range(60)]
    with pytest.raises(InputError, match="does the `map` cover the stops"):
        read(rows, map=MAP, capacity=1, depot="0")


def test_partial_leaves_them_out_and_gives_them_no_place(mapped, tmp_path):
    problem = stops(NOWHERE, SHOP, partial=True)
    result = emvrp.solve_heuristic(problem, iterations=1, workers=1, bound=False)
    assert (result.status, [route.stops for route in result.routes]) == ("partial", [("S2",)])
    assert [(each.stop, each.cause.code) for each in result.unserved] == [("S1", "unknown-address")]
    assert emvrp.verify(problem, Plan([["S2"]])).unserved == result.unserved
    assert [fault.kind for fault in emvrp.verify(problem, Plan([["S1", "S2"]])).faults] == ["forbidden"]
    for suffix in ("csv", "geojson", "gpx"):
        emvrp.write(result, tmp_path / f"plan.{suffix}")
    left_out = [*csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())][-1]
    assert (left_out["stop"], left_out["latitude"]) == ("S1", "")
    assert json.loads((tmp_path / "plan.geojson").read_text())["features"][-1]["geometry"] is None
    assert "<wpt" not in (tmp_path / "plan.gpx").read_text()


def test_a_depot_that_is_not_found_is_an_error_even_under_partial(mapped):
    with pytest.raises(InputError, match=r"'Depot'.*not in the map"):
        read(
            [{"id": "Depot", "address": NOWHERE}, {"id": "A", "address": SHOP}],
            map=MAP,
            capacity=1,
            partial=True,
        )
    with pytest.raises(InputError, match=r"depot_at.*could be"):
        read([{"address": SHOP}], map=MAP, capacity=1, depot_at="3 High Street")


def test_own_places_outrank_the_map(mapped):
    places = [
        {"id": "A", "lat": 1, "lon": 1},
        {"id": "B", "address": "9 Old Road, Oxlea", "lat": 2, "lon": 2},
        {"address": "High St. 3, FENBY", "lat": 3, "lon": 3},
        {"postcode": "ZZ4 1EE", "lat": 4, "lon": 4},
    ]
    rows = [("A", SHOP), ("B", "5 High Street, Fenby"), ("C", SHOP), ("D", "1 Quill Street, zz41ee")]
    rows += [("E", "1 High Street, ZZ4 1EE"), ("F", "999 High Street, ZZ4 1EE")]
    found = locate([{"id": stop, "address": address} for stop, address in rows], map=MAP, places=places)
    assert [row["match"] for row in found] == ["given", "house", "given", "place", "house", "place"]
    assert [row["latitude"] for row in found if row["match"] != "house"] == [1, 3, 4, 4]


def test_a_table_of_postcodes_needs_no_map(save):
    postcodes = save(
        "id;PLZ;Ort;lat;lon\n1;01067;Dresden;51,05;13,72\n2;04109;Leipzig;51,34;12,37\n", "codes.csv"
    )
    table = save("id,street,postcode,kg\nDepot,Ring 1,1067,\n1,Markt 2,04109,5\n")
    assert read(table, places=postcodes, capacity=9).coordinates.tolist() == [[13.72, 51.05], [12.37, 51.34]]
    with pytest.raises(InputError, match=r"bad\.csv: row 2, column B.*no latitude"):
        read(table, places=save("zip,lat,lon\n01067,510,13\n", "bad.csv"), capacity=9)


def test_locate_writes_the_same_rows_back_and_they_serve_as_places(mapped, save, tmp_path):
    table = save(
        f"name;address;kg;phone;match\nDepot;{DEPOT};;+44 7700 900100;x\n=A;999 High Street, Fenby;1,5;;\n"
        f"B;{NOWHERE};2;;\nC;3 High Street;3;;\n"
    )
    out = tmp_path / "found.csv"
    done = CliRunner().invoke(app, ["locate", str(table), "--map", str(MAP), "--out", str(out)])
    assert done.exit_code == 3
    rows = [*csv.DictReader(out.read_text("utf-8-sig").splitlines(), delimiter=";")]
    assert [*rows[0]] == [
        "name",
        "address",
        "kg",
        "phone",
        "input match",
        "latitude",
        "longitude",
        "match",
        "found",
        "typed",
    ]
    assert [row["match"] for row in rows] == ["house", "street", "none", "ambiguous"]
    assert (rows[0]["phone"], rows[1]["name"], rows[1]["kg"], rows[2]["latitude"]) == (
        "+44 7700 900100",
        "'=A",
        "1,5",
        "",
    )
    assert "Oxlea" in rows[3]["found"]
    longitude, latitude = degrees(town.FENBY.at(1, 1))
    out.write_text(out.read_text("utf-8-sig").replace(";;;none", f";{latitude};{longitude};none"), "utf-8")
    matches = ["house", "street", "given", "ambiguous"]
    assert [row["match"] for row in locate(table, map=MAP, places=out)] == matches
    assert [row["match"] for row in locate(out, map=MAP)] == matches


@pytest.mark.parametrize("typed", [NOWHERE, "3 High Street", "3 High Street, Oxlea", ""])
@pytest.mark.parametrize("located_again", [False, True])
def test_a_corrected_address_is_remembered_for_the_one_that_the_orders_still_have(
    mapped, typed, located_again
):
    orders = [{"id": "Depot", "address": DEPOT}, {"id": "A", "address": typed, "kg": 5}]
    found = locate(orders, map=MAP)
    found[1] |= {"address": SHOP, "latitude": None, "longitude": None}
    if located_again:
        found = locate(found, map=MAP)
    for table, places in ((orders, found), (found, None)):
        assert read(table, map=MAP, places=places, capacity=9).coordinates[1].tolist() == point(SHOP)
    moved = [{"id": "A", "address": "5 High Street, Oxlea"}]
    assert locate(moved, map=MAP, places=found) == locate(moved, map=MAP)


def test_locate_writes_a_workbook_and_never_its_input(mapped, save, tmp_path):
    table = save(f'address,name,kg\n"{SHOP}",A,5\n,Total,5\n')
    command = ["locate", str(table), "--map", str(MAP), "--out"]
    assert CliRunner().invoke(app, [*command, str(tmp_path / "found.xlsx")]).exit_code == 0
    assert [*load_workbook(tmp_path / "found.xlsx").active.values][1][3:6] == (
        *point(SHOP)[::-1],
        "house",
    )
    assert "overwrite the input" in str(CliRunner().invoke(app, [*command, str(table)]).exception)


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ("name,address\nA,1 High Street\n", {}, "`map` or `places`"),
        ("name,address\n", {"map": MAP}, "no rows"),
        ("name,kg\nA,1\n", {"map": MAP}, "no column holds the address"),
    ],
)
def test_locate_says_what_it_lacks(mapped, save, table, options, cause):
    with pytest.raises(InputError, match=cause):
        locate(save(table), **options)


def test_a_map_that_is_cut_off_is_refused(mapped, save, monkeypatch, tmp_path):
    monkeypatch.setattr("emvrp.roads.mapfile.kept_folder", lambda name: tmp_path)
    with pytest.raises(InputError, match="cut off"):
        locate([{"address": SHOP}], map=save(MAP.read_bytes()[:5000], "half.osm.pbf"))
    (row,) = locate([{"address": SHOP}], map=save('<osm version="0.6"></osm>', "empty.osm"))
    assert row["match"] == "none"


def test_a_map_that_memory_cannot_hold_is_refused(mapped, monkeypatch, tmp_path):
    monkeypatch.setattr("emvrp.roads.mapfile.kept_folder", lambda name: tmp_path)
    monkeypatch.setattr("emvrp.roads.shapes.free_bytes", lambda: 1000)
    with pytest.raises(InputError, match=r"town\.osm\.pbf: reading addresses needs more memory"):
        locate([{"address": SHOP}], map=MAP)
