"""Against a real OSRM server with a map of Helsinki."""

import numpy as np
import pytest

import emvrp
from emvrp import InputError, read
from emvrp.roads import osrm
from emvrp.roads.progress import watching
from emvrp.roads.server import Server
from tests.roads.conftest import helsinki


def test_stops_that_no_road_reaches_are_named(save, server):
    with pytest.raises(InputError, match=r"unreachable.*between '0' and '\d+'"):
        read(save(helsinki(server, 50, reachable=False)), depot="0", capacity=1000, osrm=server)


def test_150_stops_are_solved_and_verified(save, server):
    problem = read(save(helsinki(server, 151)), depot="0", capacity=1000, osrm=server, max_shift="8h")
    result = emvrp.solve_heuristic(problem, time_limit=2, workers=1, bound=False)
    assert emvrp.verify(problem, result).valid
    assert sum(len(route.stops) for route in result.routes) == 150


def test_tiles_join_up(save, server, monkeypatch):
    path = save(helsinki(server, 101))
    tiled = read(path, depot="0", capacity=1000, osrm=server)
    monkeypatch.setattr(Server, "tile", 120)  # too big for the server, so it is halved
    assert np.allclose(
        read(path, depot="0", capacity=1000, osrm=server).distances, tiled.distances, atol=0.05
    )
    assert not np.allclose(tiled.distances, tiled.distances.T)


def test_geometry_is_as_long_as_the_table_says(save, server):
    problem = read(save(helsinki(server, 120)), depot="0", capacity=1000, osrm=server)
    line = osrm.route_geometry(Server(server), problem.coordinates)
    by_table = problem.distance(np.arange(119), np.arange(1, 120)).sum()
    assert osrm.kilometres_along(line)[-1] == pytest.approx(by_table, rel=0.02)


def test_a_stop_off_the_map_is_named(save, server):
    with pytest.raises(InputError, match=r"off the server's map.*'lost'"):
        read(save(helsinki(server, 5) + "lost,24.94,60.17,5\n"), depot="0", capacity=1000, osrm=server)


def test_each_leg_is_cut_from_the_line_at_its_own_stop(save, server):
    problem = read(save(helsinki(server, 12)), depot="0", capacity=1000, osrm=server)
    walk = np.random.default_rng(0).integers(12, size=150)  # it passes each stop often, and may stay put
    legs = [leg for batch in osrm.road_legs(Server(server), problem.coordinates[walk]) for leg in batch]
    lengths = [osrm.kilometres_along(leg)[-1] for leg in legs]
    assert lengths == pytest.approx(problem.distance(walk[:-1], walk[1:]), rel=0.01, abs=0.002)


def test_a_route_that_is_too_big_is_asked_for_in_parts(save, server, strict_server):
    points = read(save(helsinki(server, 30)), depot="0", capacity=1000, osrm=server).coordinates
    whole, parts = (osrm.route_geometry(Server(url), points) for url in (server, strict_server))
    assert osrm.kilometres_along(parts)[-1] == pytest.approx(osrm.kilometres_along(whole)[-1], rel=1e-3)


def test_a_stop_with_no_road_near_is_named(save, server, strict_server, monkeypatch):
    monkeypatch.setattr(Server, "tile", 3)  # its place in the request is then not its row
    with pytest.raises(InputError, match=r"no road near 'lost':"):
        read(save(helsinki(server, 7) + "lost,60.3,24.94,5\n"), depot="0", capacity=1000, osrm=strict_server)


def test_a_large_table_shows_its_progress(save, server):
    path, seen = save(helsinki(server, 101)), []
    with watching(lambda *progress: seen.append(progress)):
        read(path, depot="0", capacity=1000, osrm=server)
    assert [fraction for _, fraction, _ in seen[:8]] == [0.25, 0.5, 0.75, 1] * 2  # and again without ferries
    assert seen[0][2] == "1 of 4 parts of the table"
