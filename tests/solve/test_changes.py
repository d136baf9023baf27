from dataclasses import replace

import pytest

from emvrp import Plan, Problem, Vehicle
from emvrp.model import Tour
from emvrp.solve.changes import Baseline

ALIKE = Problem(
    demands=[0] + [1] * 7, coordinates=[(k, 0) for k in range(8)], fleet=[Vehicle(capacity=9, count=3)]
)
NAMED = replace(ALIKE, fleet=[Vehicle(name="van", capacity=9, count=1), Vehicle(name="truck", capacity=20)])


@pytest.mark.parametrize(
    ("routes", "changes"),
    [
        ([(5, 6), (1, 2, 3, 4)], []),
        ([(2, 3, 4, 1), (5, 6)], [(1, "reordered", "route 1", "route 1")]),
        ([(5, 6, 2), (1, 3, 4)], [(2, "moved", "route 1", "route 2")]),
        ([(7,), (1, 2, 4), (5, 6)], [(3, "left out", "route 1", None), (7, "added", None, "route 3")]),
    ],
)
def test_one_stops_move_is_one_change_whatever_the_order_of_the_routes(routes, changes):
    tours, found = Baseline(ALIKE, Plan([[1, 2, 3, 4], [5, 6]])).compare(tuple(map(Tour, routes)))
    assert list(found) == changes
    assert (4 in tours[0].nodes, 5 in tours[1].nodes) == (True, True)


def test_a_route_on_another_type_has_moved_and_an_unknown_stop_is_cancelled():
    start = Plan([[1, "gone"], [2]], vehicles=["van", "truck"])
    _, changes = Baseline(NAMED, start).compare((Tour((2,), 0), Tour((1,), 1)))
    assert changes == (
        ("gone", "cancelled", "van", None),
        (2, "moved", "truck (route 2)", "van"),
        (1, "moved", "van", "truck (route 2)"),
    )


def test_vans_with_the_same_figures_do_not_swap_routes():
    fleet = [Vehicle(name=name, driver=f"Driver {name}", capacity=9, count=1) for name in "ABC"]
    baseline = Baseline(replace(ALIKE, fleet=fleet), Plan([[1, 2], [3, 4]], vehicles=["A", "B"]))
    tours, changes = baseline.compare((Tour((5,), 0), Tour((1, 2), 1), Tour((3, 4), 2)))
    assert tours == (Tour((1, 2), 0), Tour((3, 4), 1), Tour((5,), 2))
    assert changes == ((5, "added", None, "C"),)


def onto_one(name, vehicles):
    problem = replace(ALIKE, fleet=[Vehicle(name=name, capacity=9, count=1)])
    baseline, tours = Baseline(problem, Plan([[1, 2, "gone"], [3]], vehicles=vehicles)), (Tour((1, 2, 3)),)
    return baseline.compare(tours)[1], baseline.replan(tours).predecessors


def test_every_stop_has_moved_onto_a_van_that_never_ran():
    changes, predecessors = onto_one("Hired", ["A", "B"])
    moves = [(stop, "moved", van, "Hired") for stop, van in ((1, "A"), (2, "A"), (3, "B"))]
    assert (changes, predecessors) == ((("gone", "cancelled", "A", None), *moves), (None,))


@pytest.mark.parametrize(
    ("name", "vehicles", "labels"),
    [
        ("A", ["A", "B"], ["A", "B"]),
        ("van", ["van", "van"], ["route 1", "route 2"]),
        ("van", None, ["route 1", "route 2"]),
        ("vehicle", ["A", "B"], ["A", "B"]),
    ],
)
def test_the_plan_before_names_its_vehicles_and_not_the_new_fleet(name, vehicles, labels):
    changes, predecessors = onto_one(name, vehicles)
    assert changes == (("gone", "cancelled", labels[0], None), (3, "moved", labels[1], name))
    assert predecessors == (0,)
