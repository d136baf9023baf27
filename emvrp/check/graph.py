"""A plan as a networkx graph, with a node for each stop and an edge for each drive, and the walks along it."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import networkx as nx

from emvrp.check.tours import vehicle_types
from emvrp.model import Problem, Result, Route, Tour, Verdict


class RouteWalk(NamedTuple):
    """One route as read from the graph. `nodes` has its start and then each edge's head, by node number."""

    tour: Tour
    nodes: list[int]
    edges: list[dict[str, Any]]


def plan_graph(problem: Problem, routes: Mapping[int, Route]) -> nx.MultiDiGraph:
    """Every stop by its id, whether it is served or not, and the drives of these routes, by number."""
    graph, size = nx.MultiDiGraph(name=problem.name), len(problem.ids)
    positions = [None] * size if problem.coordinates is None else map(tuple, problem.coordinates.tolist())
    stops = zip(problem.ids, positions, problem.demands.tolist(), strict=True)
    graph.add_nodes_from(
        (stop, {"position": position, "demand": demand, "depot": node < problem.depots})
        for node, (stop, position, demand) in enumerate(stops)
    )
    types = vehicle_types(problem)
    for number, route in routes.items():
        add_route(graph, problem, number, route, types[route.vehicle])
    return graph


def to_networkx(result: Result | Verdict) -> nx.MultiDiGraph:
    return plan_graph(result.problem, dict(enumerate(result.routes, 1)))


def add_route(graph: nx.MultiDiGraph, problem: Problem, number: int, route: Route, vehicle: int) -> None:
    """Add an edge for each leg. Its energy includes the wages until `departure` and, on the first, the fixed cost.

    The vehicle leaves the tail at `start`, and the head at `departure`.
    """
    fixed, wage = problem.rates[vehicle].fixed, problem.duties[vehicle].wage
    tail, start = route.start_depot, route.start
    for order, leg in enumerate(route.legs, 1):
        wages = 0.0 if start is None or leg.departure is None else wage * (leg.departure - start)
        graph.add_edge(
            tail,
            leg.stop,
            key=(number, order),
            route=number,
            vehicle=route.vehicle,
            load=leg.load,
            loads=dict(leg.loads),
            distance=leg.distance,
            energy=leg.energy + wages + fixed,
            fuel=leg.fuel,
            start=start,
            arrival=leg.arrival,
            waiting=leg.waiting,
            departure=leg.departure,
        )
        tail, start, fixed = leg.stop, leg.departure, 0.0


def walks(graph: nx.MultiDiGraph, problem: Problem) -> dict[int, RouteWalk]:
    """Each route's edges in driving order, by its number."""
    drives = defaultdict(list)
    for tail, head, (number, order), edge in graph.edges(keys=True, data=True):
        drives[number].append((order, tail, head, edge))
    found, types = {}, vehicle_types(problem)
    for number, own in sorted(drives.items()):
        _, tails, heads, edges = zip(*sorted(own), strict=True)
        nodes = [problem.node_of[str(stop)] for stop in (tails[0], *heads)]
        vehicle = types[edges[0]["vehicle"]]
        visits = nodes[1:] if problem.duties[vehicle].end is None else nodes[1:-1]
        found[number] = RouteWalk(Tour(tuple(visits), vehicle), nodes, list(edges))
    return found
