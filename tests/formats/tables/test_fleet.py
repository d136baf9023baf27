import pytest

from emvrp import InputError, read
from tests.formats.samples import FLEET, STOPS, assumed, notices, with_columns


@pytest.fixture
def fleet_of(save):
    """Reads a fleet beside one stop with pallets and a volume."""

    def fleet_of(table, **options):
        stops = save(with_columns("kg,No. of Pallets,Volume (l)", "5,1,300"))
        return read(stops, fleet=save(table, "fleet.csv"), speed=40, **options).fleet

    return fleet_of


@pytest.mark.parametrize("text", [FLEET, FLEET.upper().replace(",", ";").replace(".", ",").encode("utf-16")])
def test_fleet_table(save, text):
    problem = read(save(STOPS), fleet=save(text, "fleet.csv"), speed=40)
    figures = [(v.count, v.capacity, v.full_rate, v.max_shift) for v in problem.fleet]
    assert figures == [(2, 1500, 11, 480), (None, 3650, 18.4, None)]
    assert problem.objective == "cost"


def test_litres_are_never_added_to_kwh(save):
    options = {"fleet": save(FLEET.replace("diesel", "electric", 1), "fleet.csv"), "speed": 40}
    with pytest.raises(InputError, match="co2e or cost"):
        read(save(STOPS), **options)
    problem = read(save(STOPS), minimise="co2e", co2e_factor=0.2, **options)
    assert [vehicle.co2e_factor for vehicle in problem.fleet] == [0.2, None]


def test_a_fleet_limit_that_cannot_be_honoured_is_refused(save):
    with pytest.raises(InputError, match=r"fleet\.csv: the column 'Break \(min\)'"):
        read(save(STOPS), fleet=save("name,capacity,Break (min)\nvan,900,120\n", "fleet.csv"))


@pytest.mark.parametrize(
    ("headings", "rows", "expected"),
    [
        ("vehicle_id", ["T-7", "T-9"], [("T-7", 1), ("T-9", 1)]),
        ("Kennzeichen,Typ", ["B-AB 12,Sprinter", "B-CD 34,Sprinter"], [("B-AB 12", 1), ("B-CD 34", 1)]),
        ("id,type", ["north,van", "south,lorry"], [("north", 1), ("south", 1)]),
        ("name", ["Van 1", "Truck 1"], [("Van 1", 1), ("Truck 1", 1)]),
        ("vehicle", ["AB12 CDE", "XY70 ZZZ"], [("AB12 CDE", 1), ("XY70 ZZZ", 1)]),
        ("type,driver", ["van,Driver A", "van,Driver B"], [("van 1", 1), ("van 2", 1)]),
        ("reg,available", ["V1,yes", "V2,no"], [("V1", 1)]),
        ("vehicle id,count", ["V1,", "V2,0"], [("V1", 1)]),
        ("name", ["Van A", "Van B"], [("Van A", 1), ("Van B", 1)]),
        ("name,plate", ["big,AB12 CDE", "hired,"], [("big", 1), ("hired", 1)]),
        ("name", ["van", "lorry"], [("van", None), ("lorry", None)]),
        ("name", ["Sprinter 314", "Atego 816"], [("Sprinter 314", None), ("Atego 816", None)]),
        ("name", ["Truck 7", "Truck 18"], [("Truck 7", None), ("Truck 18", None)]),
        ("type", ["type 1", "type 2"], [("type 1", None), ("type 2", None)]),
        ("id,name,count", ["1,van,", "2,lorry,3"], [("van", None), ("lorry", 3)]),
    ],
)
def test_a_row_is_a_vehicle_or_a_type(fleet_of, headings, rows, expected):
    fleet = fleet_of(f"{headings},capacity\n" + "".join(f"{row},900\n" for row in rows))
    assert [(vehicle.name, vehicle.count) for vehicle in fleet] == expected


def test_every_figure_of_a_vehicle(fleet_of):
    figures = {
        "Plate": "V1", "Type": "van", "Driver": "Driver A", "Capacity (t)": "1.2", "Capacity (pallets)": "6",
        "Max volume (m³)": "11", "Empty rate (kWh/100 km)": "25", "Full rate (kWh/100 km)": "30",
        "Battery (kWh)": "68", "Range (miles)": "100", "Max stops": "25", "Trips": "unlimited", "Reload time": "0:20",
        "Shift": "7:00-15:30", "Cost per hour": "€21", "End": "last stop", "Skills": "fridge; ADR",
        "Regeneration": "60%",
    }  # fmt: skip
    (van,) = fleet_of(",".join(figures) + "\n" + ",".join(figures.values()))
    assert (van.kind, van.driver, van.capacity, van.fuel, van.max_use) == (
        "van",
        "Driver A",
        1200,
        "electric",
        68,
    )
    assert van.limits == {"No. of Pallets": 6, "Volume (l)": 11_000}
    assert (van.max_distance, van.max_stops, van.trips, van.reload_time) == (160.9344, 25, None, 20)
    assert (van.earliest, van.latest, van.hourly_cost, van.open) == (420, 930, 21, True)
    assert (van.has, van.regeneration) == (("fridge", "ADR"), 0.6)


def test_options_fill_the_blanks(fleet_of):
    table = "name,capacity,pallets,trips,end\nvan,900,4,3,Depot\nlorry,5000,,,\n"
    fleet = fleet_of(table, limits={"pallets": 12}, trips=2, open=True)
    assert [(*v.limits.values(), v.trips, v.open) for v in fleet] == [(4, 3, False), (12, 2, True)]


def test_a_column_that_both_tables_have_is_no_load_unless_it_holds_amounts(save):
    stops = save(with_columns("kg,Zone,Phone,Dollies", "5,2,123456789,3"))
    problem = read(
        stops, fleet=save("name,capacity,Zone,Phone,Dollies\nvan,900,1,987654321,8\n", "fleet.csv")
    )
    assert problem.fleet[0].limits == {"Dollies": 8}


def test_all_the_faults_of_a_fleet_are_listed(fleet_of):
    with pytest.raises(
        InputError, match=r"fleet.csv: 3 faults:\n.*'lots'.*\n.*'Mars' is neither a depot.*\n.*duplicate"
    ):
        fleet_of("name,capacity,start\nvan,lots,\nlorry,900,Mars\nvan,900,\n")


@pytest.mark.parametrize("heading", ["speed factor", "tare", "fixed cost", "reload time"])
@pytest.mark.parametrize("cell", ["inf", "∞", "unlimited"])
def test_only_a_limit_may_be_infinite(fleet_of, heading, cell):
    with pytest.raises(InputError, match=rf"row 2.*{heading}.*{cell}"):
        fleet_of(f"name,capacity,max stops,{heading}\nvan,900,{cell},{cell}\n")


def test_a_class_gives_what_is_not_known(save, fleet_of):
    problem = read(save(STOPS), vehicle_class="truck-7.5t")
    (truck,) = problem.fleet
    assert (truck.capacity + truck.tare, problem.objective, notices(problem)) == (7500, "fuel", "")
    assert assumed(problem)["fuel use"] == "17.9 to 21 L/100 km"
    (half,) = fleet_of("name,class,capacity,tare\nhalf,truck-7.5t,1766,4000\n")
    assert (half.tare, half.empty_rate, half.full_rate) == (4000, 17.9, pytest.approx(19.45))
    with pytest.raises(InputError, match="are for diesel"):
        read(save(STOPS), vehicle_class="van", fuel="electric")
