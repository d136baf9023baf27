"""A capacity that counts something other than weight is never taken for kilograms in silence."""

import io

import pytest

from emvrp import InputError, read
from tests.formats.samples import notices, with_columns

COUNTED = [
    ("capacity (pallets)", "pallets"),
    ("Kapazität Paletten", "pallets"),
    ("capacity m3", "volume"),
    ("capacity (l)", "volume (l)"),
    ("Capacity (Rollcontainer)", "Rollcontainer"),
]


def problem_of(stops, fleet, **options):
    return read(io.StringIO(with_columns(*stops)), fleet=io.StringIO(fleet), **options)


@pytest.mark.parametrize(("heading", "load"), COUNTED)
def test_it_limits_the_load_that_it_names(heading, load):
    stops, fleet = (f"kg,{load}", "500,2", "700,3"), f"plate,{heading}\nV1,8\n"
    (van,) = problem_of(stops, f"plate,{heading},payload\nV1,8,900\n").fleet
    assert (van.capacity, van.limits) == (900, {load: 8})
    with pytest.raises(InputError, match=r"counts something else.*vehicle_class.*without weights"):
        problem_of(stops, fleet)
    for remedy in ({"vehicle_class": "van"}, {"columns": {"demand": ""}}):
        assert problem_of(stops, fleet, **remedy).fleet[0].limits == {load: 8}


@pytest.mark.parametrize("heading", dict(COUNTED))
def test_it_does_not_limit_weights(heading):
    stops, fleet = ("kg", "5", "7"), f"plate,{heading}\nV1,8\n"
    with pytest.raises(InputError, match="counts something else"):
        problem_of(stops, fleet)
    problem = problem_of(stops, fleet, vehicle_class="van")
    assert problem.fleet[0].capacity > 1000
    assert heading in notices(problem)


def test_it_limits_demands_that_may_count_the_same():
    fleet, chosen = "plate,capacity (cases)\nV1,8\n", {"capacity": "capacity (cases)"}
    assert "if they count the same" in notices(problem_of(("demand", "5", "7"), fleet))
    for problem in (
        problem_of(("demand", "5", "7"), fleet, fleet_columns=chosen),
        problem_of(("demand (cases)", "5", "7"), fleet),
    ):
        assert (problem.fleet[0].capacity, notices(problem)) == (8, "")


def test_a_bare_capacity_that_no_stop_fits_is_questioned():
    stops, fleet = ("kg,pallets", "500,2", "700,3"), "plate,capacity\nV1,8\n"
    assert "--fleet-column 'pallets=capacity'" in notices(problem_of(stops, fleet))
    assert "nearly every" not in notices(problem_of(stops, "plate,capacity\nV1,8\nV2,600\n"))
    for remedy in ({"vehicle_class": "van"}, {"columns": {"demand": ""}}):
        problem = problem_of(stops, fleet, fleet_columns={"pallets": "capacity"}, **remedy)
        assert problem.fleet[0].limits == {"pallets": 8}
        assert problem.demands.max() <= problem.fleet[0].capacity


@pytest.mark.parametrize("cell", ["inf", "∞", "unlimited", "Infinity", "1e999"])
@pytest.mark.parametrize("heading", ["gross weight", "tare"])
def test_a_vehicle_s_weight_is_not_infinite(heading, cell):
    with pytest.raises(InputError, match=f"row 3, column C \\('{heading}'"):
        problem_of(("kg", "5", "7"), f"plate,capacity,{heading}\nV1,900,3500\nV2,900,{cell}\n")
