"""The search's one evaluator of a route. Moves are filtered by segments in O(1), and this gives the exact price.

`plain.py` or `ruled.py` sums up the driving and the loads, and `schedule.py` the time.
"""

from emvrp.heuristic.state import plain, ruled
from emvrp.heuristic.state.instance import Instance, either, has_rules
from emvrp.heuristic.state.routes import COUNT, LIMITS, TIME, Routes, reprice
from emvrp.heuristic.state.schedule import lateness, schedule_backwards, schedule_forwards
from emvrp.jit import inline

_tally_forwards = either(plain.tally_forwards, ruled.tally_forwards)
_tally_backwards = either(plain.tally_backwards, ruled.tally_backwards)


@inline
def evaluate(instance: Instance, routes: Routes, r: int, head: int, tail: int) -> None:
    """Set route r's price, its segments and its customers' places. Its first `head` and last `tail` are unchanged."""
    if has_rules(instance):
        head = tail = 0  # a reload or a release can reach far from the change
    _price(instance, routes, r, r, head)
    _tally_backwards(instance, routes, r)
    if instance.timed:
        schedule_backwards(instance, routes, r, tail)


@inline
def candidate_cost(instance: Instance, routes: Routes, r: int) -> float:
    """What the nodes in the last row would cost vehicle r. Only routes under rules have that row."""
    row = len(instance.vehicles)
    _price(instance, routes, row, r, 0)
    return routes.route[row].cost


@inline
def _price(instance: Instance, routes: Routes, row: int, r: int, head: int) -> None:
    route = routes.route[row]
    _tally_forwards(instance, routes, row, r, head)
    if instance.timed:
        day = schedule_forwards(instance, routes, row, r, head)
        routes.excess[row, TIME] = lateness(instance, r, day)
        route.energy += instance.vehicles[r].wage * day.duration
    if route.size == 0:
        route.energy = 0.0
        for limit in range(LIMITS):
            routes.excess[row, limit] = limit == COUNT and instance.use_all_vehicles
    reprice(routes, row)
