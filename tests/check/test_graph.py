"""The plan as a networkx graph."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from emvrp import Plan, Vehicle, verify
from emvrp.check import check_tours
from emvrp.model import Tour
from tests.naive import DAY_RULES, random_day


def test_nodes_are_stops_and_edges_are_drives(four):
    problem = replace(four, ids=["yard", "a", "b", "c", "d"], prizes=[None] * 4 + [7])
    graph = verify(problem, Plan([["a", "b", "c"]])).to_networkx()
    assert graph.nodes["yard"] == {"position": (0, 0), "demand": 0, "depot": True}
    assert graph.nodes["b"] == {"position": (4, 3), "demand": 2, "depot": False}
    assert list(nx.isolates(graph)) == ["d"]
    drives = [
        (*ends, e["load"], e["distance"], e["energy"]) for *ends, e in graph.edges(keys=True, data=True)
    ]
    assert drives == [
        ("yard", "a", (1, 1), 0, 3, 3),
        ("a", "b", (1, 2), 1, 4, 8),
        ("b", "c", (1, 3), 3, 3, 12),
        ("c", "yard", (1, 4), 6, 4, 28),
    ]


def test_edges_carry_the_times_the_wages_and_the_fixed_cost(four):
    """Fuel costs 1 for each unit of distance, and the driver 1 for each minute."""
    rates = {"empty_rate": 100, "full_rate": 100, "fuel_price": 1, "hourly_cost": 60, "fixed_cost": 100}
    van = Vehicle(name="van", capacity=10, earliest=10, **rates)
    problem = replace(four, fleet=[van], minimise="cost", service_times=[0, 0, 0, 0, 2])
    graph = verify(problem, Plan([[1, 2, 3], [4]])).to_networkx()
    out, back = graph.edges[0, 4, (2, 1)], graph.edges[4, 0, (2, 2)]
    assert [out[name] for name in ("route", "vehicle", "start", "arrival", "departure")] == [
        2,
        "van",
        10,
        15,
        17,
    ]
    assert (out["energy"], back["energy"]) == pytest.approx((100 + 5 + 7, 5 + 5))


@pytest.mark.parametrize("rule", DAY_RULES)
def test_each_route_s_edges_add_up_to_its_energy(rule):
    for seed in range(5):
        problem = random_day(seed, 5, [rule, "wages"])
        stops = np.random.default_rng(seed).permutation(problem.nodes[problem.depots :]).tolist()
        verdict = check_tours(
            problem, (Tour(tuple(stops[:2])), Tour(tuple(stops[2:]), len(problem.fleet) - 1))
        )
        edges = [edge for *_, edge in verdict.to_networkx().edges(data=True)]
        energies = [sum(edge["energy"] for edge in edges if edge["route"] == number) for number in (1, 2)]
        assert energies == pytest.approx([route.energy for route in verdict.routes])


def test_what_an_open_route_collects_at_its_last_stop_must_fit(four):
    problem = replace(four, fleet=[Vehicle(capacity=5, open=True)])
    assert [fault.kind for fault in verify(problem, Plan([[1, 2, 3], [4]])).faults] == ["overload"]
