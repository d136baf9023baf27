"""The first plan, the groups and the sections of a large problem."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from emvrp import Problem, Vehicle
from emvrp.check import check_tours, route_faults
from emvrp.control import Deadline, Incumbent
from emvrp.heuristic import pipeline
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.decomposition.groups import regroup
from emvrp.heuristic.decomposition.schedule import schedule
from emvrp.heuristic.decomposition.sections import sections
from emvrp.heuristic.decomposition.sweep import sweep
from emvrp.heuristic.settings import Settings
from emvrp.heuristic.worker import PricedRoute
from emvrp.model import Tour
from tests.naive import route_cost

VAN = Vehicle(name="van", capacity=20, tare=30, count=70)
TRUCK = Vehicle(name="truck", capacity=50, tare=90, count=40)


def scattered(customers, fleet=(VAN, TRUCK), depots=1, **options):
    rng = np.random.default_rng(customers)
    return Problem(
        demands=[0] * depots + [*rng.integers(1, 4, customers)],
        coordinates=rng.uniform(0, 100, (depots + customers, 2)),
        fleet=fleet,
        depots=depots,
        **options,
    )


def searched(problem, iterations=30, start=()):
    pipeline.run(problem, Settings(workers=2), Budget(Deadline(), iterations), found := Incumbent(), start)
    verdict = check_tours(problem, found.best.tours)
    assert verdict.faults == ()
    assert (verdict.energy, verdict.shortfall) == pytest.approx(found.best[1:3])
    return found


def test_groups_share_out_the_routes_the_absent_and_the_fleet():
    problem, rng = scattered(1500), np.random.default_rng(0)
    routes = [PricedRoute(tour, 0, True) for tour in sweep(problem, problem.coordinates)[1:]]
    groups = regroup(problem, problem.coordinates, routes, 250, 2, rng)
    assert sorted(route for group in groups for route in group.routes) == sorted(routes)
    assert sorted(node for group in groups for node in group.customers) == [*range(1, 1501)]
    assert np.sum([group.counts for group in groups], axis=0).tolist() == [70, 40]
    assert max(len(group.customers) for group in groups) < 400


def test_the_sweep_minds_weights_permissions_and_the_vehicles_of_each_depot():
    fleet = [replace(VAN, count=3), replace(TRUCK, start=1, has="lift")]
    problem = scattered(900, fleet, depots=2, needs=[["lift"] * (node % 7 == 0) for node in range(902)])
    assert check_tours(problem, sweep(problem, problem.coordinates)).faults == ()


@pytest.mark.parametrize("mixed", [False, True])
def test_a_section_changes_in_energy_as_its_whole_route_does(mixed):
    problem, rng = scattered(900, [Vehicle(capacity=9999, tare=700, max_shift=1e6)]), np.random.default_rng(0)
    problem = replace(problem, pickups=problem.demands[::-1] * (problem.nodes > 0)) if mixed else problem
    tour = Tour(tuple(range(1, 901)))
    route, _ = route_faults(problem, tour)
    parts = list(sections(problem, tour, rng))
    assert sum(part.problem.customers + 1 for part in parts) >= 895
    for part, start, stop in parts:
        part, order, nodes = (
            replace(part, windows=None),
            rng.permutation(part.nodes[1:]),
            np.array(tour.nodes),
        )
        nodes[start:stop] = nodes[start - 1 + order]
        saving = route_cost(part, part.nodes[1:]) - route_cost(part, order)
        assert route.energy - route_faults(problem, Tour(tuple(nodes)))[0].energy == pytest.approx(saving)


@pytest.mark.parametrize("keep_shape", [False, True])
@pytest.mark.parametrize("effort", [1, 100, 900])
def test_each_round_of_cooling_starts_where_the_last_ended(effort, keep_shape):
    rounds = schedule(scattered(9), effort, np.random.default_rng(0), keep_shape=keep_shape)
    assert all(first.hot > first.cold == second.hot for first, second in pairwise(rounds))
    assert rounds[0].hot > 20 * rounds[-1].cold
    assert sum(each.effort for each in rounds) == pytest.approx(effort)


def test_a_long_timed_route_is_improved():
    windows = [(0, np.inf), *[(0, 9000), (0, np.inf)] * 750]
    found = searched(scattered(1500, [Vehicle(capacity=9999, tare=9999, count=1)], windows=windows))
    assert found.energy < 0.9 * found.history[0][1]


def test_depots_trips_windows_and_pallets_together():
    fleet = [
        replace(VAN, name=f"van {d}", count=20, start=d, trips=3, limits={"pallets": 9}) for d in range(3)
    ]
    windows = [(0, 900)] * 3 + [(k % 500, k % 500 + 200) for k in range(800)]
    searched(scattered(800, fleet, depots=3, windows=windows, loads={"pallets": [0] * 3 + [1] * 800}))


def test_an_overbooked_fleet_serves_the_highest_priorities():
    problem = scattered(700, [replace(VAN, count=30)], partial=True, priorities=[1, *[1, 1, 1, 9] * 175])
    served = [node for tour in searched(problem).best.tours for node in tour.nodes]
    assert set(range(4, 701, 4)) <= set(served)
    assert problem.demands[served].sum() > 0.98 * 600


def test_stops_that_a_start_lacks_join_the_vehicles_that_they_are_tied_to():
    fleet = [replace(TRUCK, name=str(k), count=1, capacity=99) for k in range(20)]
    problem = scattered(700, fleet)
    first, *rest = sweep(problem, problem.coordinates)
    ties = [str(rest[k % 9].vehicle) if k in first.nodes else None for k in range(701)]
    roomy = [replace(vehicle, capacity=150) for vehicle in fleet]
    searched(replace(problem, served_by=ties, fleet=roomy), start=tuple(rest))


def test_one_van_reloads_all_day():
    found = searched(scattered(1300, [replace(VAN, count=1, trips=None)]), iterations=4)
    assert found.best.tours[0].nodes.count(0) >= 1300 / VAN.capacity


def test_a_long_route_to_start_from_that_lacks_a_stop():
    searched(
        scattered(1300, [Vehicle(capacity=9999, count=1)]), iterations=4, start=(Tour(tuple(range(2, 1301))),)
    )


@pytest.mark.parametrize(("count", "shift", "partial"), [(2, 1150, False), (1, 480, True)])
def test_a_first_route_that_is_over_its_shift_can_shed_stops(count, shift, partial):
    van = Vehicle(capacity=9999, tare=9999, count=count, max_shift=shift)
    problem = scattered(1700, [van], service_times=[0] + [1] * 1700, speed=100, partial=partial)
    assert searched(problem, iterations=4).best.tours
