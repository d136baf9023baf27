"""Posted limits as mappers write them, and the size that a vehicle is taken to have."""

import pytest

from emvrp import Vehicle, read
from emvrp.intake.classes import size_of
from emvrp.roads.offline.restrictions import node_limits, way_limits
from tests.formats.samples import STOPS, refused


@pytest.mark.parametrize(
    ("key", "text", "most"),
    [
        ("maxweight", "3.5", 3500),
        ("maxweight", "7,5 t", 7500),
        ("maxweightrating:hgv", "3500 kg", 3500),
        ("maxweight", "10 st", 9071.847),
        ("maxweight", "10,000 lbs", 4535.924),
        ("maxheight", "3.85 m", 3.85),
        ("maxheight", "12'6\"", 3.81),
        ("maxheight:physical", "12 ft 6 in", 3.81),
        ("maxwidth", "210 cm", 2.1),
        ("width", "narrow", 2.2),
        ("maxheight", "default", None),
        ("maxweight", "0", None),
        ("width", "7", None),
    ],
)
def test_a_limit_is_read_in_its_unit(key, text, most):
    assert [limit.most for limit in way_limits(1, {key: text})] == ([most] * 2 if most else [])


def test_a_sign_closes_no_road_where_it_stands():
    assert len(list(node_limits(1, {"maxheight": "3"}))) == 1
    assert list(node_limits(1, {"maxheight": "3", "traffic_sign": "DE:265"})) == []


@pytest.mark.parametrize(
    ("options", "size"),
    [
        ({"capacity": 500}, (580, 2.0, 1.9)),
        ({"vehicle_class": "van", "capacity": 1800}, (3500, 2.6, 2.05)),
        ({"vehicle_class": "van", "tare": 2400}, (4050, 2.6, 2.05)),
        ({"vehicle_class": "truck-18t", "height": 3.2}, (18000, 3.2, 2.55)),
        ({"capacity": 8500, "tare": 9500}, (18000, 3.8, 2.55)),
        ({"capacity": 3000, "gross_weight": 7490}, (7490, 3.4, 2.5)),
    ],
)
def test_a_size_is_stated_or_typical(save, options, size):
    assert size_of(read(save(STOPS), **options).fleet[0]) == size


def test_the_heaviest_class_stands_for_anything_heavier():
    assert size_of(Vehicle(capacity=40_000, tare=20_000)) == (60_000, 4.0, 2.55)


@pytest.mark.parametrize("figure", [{"height": 260}, {"width": 8.5}, {"gross_weight": 7.5}])
def test_a_size_in_the_wrong_unit_is_refused(save, figure):
    with refused("is no road vehicle's"):
        read(save(STOPS), capacity=3000, **figure)


def test_without_a_map_a_size_is_not_read_and_says_so(save):
    problem = read(save(STOPS), fleet=save("name,capacity,height\nvan,3000,H2\n", "fleet.csv"), width=2)
    assert {"unused-column", "no-effect"} <= {message.code for message in problem.source.messages}
