"""How a new plan differs from the one that the solve started from."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from emvrp.model import Change, Plan, Problem, Tour, Tours, Vehicle
from emvrp.model.result import Replan
from emvrp.solve.plans import tours_by_route, types_of

_NAMELESS = {"", Vehicle.name}


def vehicle_label(problem: Problem, vehicle: int, route: int) -> str:
    """What to call the vehicle of this type that drives the route with this index."""
    kind = problem.fleet[vehicle]
    if kind.count == 1 and not problem.fleet_can_grow:
        return kind.name
    return f"route {route + 1}" if len(problem.fleet) == 1 else f"{kind.name} (route {route + 1})"


class Baseline:
    """A starting plan, to measure a new one against. Its routes are known by their indices."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self.tours, self.types = tours_by_route(problem, plan), types_of(problem, plan)
        self.route_of = {
            node: index for index, tour in self.tours.items() for node in tour.nodes if node >= problem.depots
        }
        self.labels = _labels(problem, plan, self.types)

    def compare(self, tours: Tours) -> tuple[Tours, tuple[Change, ...]]:
        """The tours in the planned routes' order and, where it is all the same, on their vehicles; and what changed."""
        heirs = self._heirs(tours)
        changes = list(self._departures(tours))
        for place, (index, tour) in enumerate(heirs.items()):
            changes += self._arrivals(index, tour, vehicle_label(self.problem, tour.vehicle, place))
        return tuple(heirs.values()), tuple(changes)

    def replan(self, tours: Tours) -> Replan:
        """Its `predecessors` are in the order that `compare` gives the tours."""
        indexes = (index if self._same_vehicle(index) else None for index in self._heirs(tours))
        return Replan(self.plan, self.labels, tuple(indexes))

    def _same_vehicle(self, index: int) -> bool:
        """Whether the heir of this route is the vehicle that drove it. A fleet of one type takes over any route."""
        if index >= len(self.types) or (kind := self.types[index]) is None:
            return False
        names = {self.problem.fleet[kind].name, self.plan.vehicles[index] if self.plan.vehicles else ""}
        return len(names - _NAMELESS) < 2

    def _departures(self, tours: Tours) -> Iterator[Change]:
        problem, served = self.problem, {node for tour in tours for node in tour.nodes}
        planned = {stop: index for index, stops in enumerate(self.plan.routes) for stop in stops}
        for stop, index in planned.items():
            if str(stop) not in problem.node_of:
                yield Change(stop, "cancelled", self.labels[index], None)
        for node, index in self.route_of.items():
            if node not in served:
                yield Change(problem.ids[node], "left out", self.labels[index], None)

    def _arrivals(self, index: int, tour: Tour, label: str) -> Iterator[Change]:
        own = index if self._same_vehicle(index) else -1
        stayed = [node for node in tour.nodes if self.route_of.get(node) == own]
        in_order = set(_longest_in_order(stayed, self.tours[index].nodes)) if stayed else set()
        for node in tour.nodes:
            if node < self.problem.depots or node in in_order:
                continue
            stop, before = self.problem.ids[node], self.route_of.get(node)
            if before is None:
                yield Change(stop, "added", None, label)
            else:
                yield Change(stop, "reordered" if before == own else "moved", self.labels[before], label)

    def _heirs(self, tours: Tours) -> dict[int, Tour]:
        """Each tour by the planned route that it takes over, or else by a new index, in rising order.

        A solver cannot tell vehicles with the same figures apart, so among those, a tour goes to the one with
        whose route it shares most stops.
        """
        twin, spare = _twins(self.problem), list(self.problem.counts)
        waiting, heirs = dict(enumerate(tours)), {}
        pairs = ((self.route_of[n], new) for new in waiting for n in tours[new].nodes if n in self.route_of)
        for (index, new), _ in Counter(pairs).most_common():
            kind = self.types[index]
            if kind is None or index in heirs or new not in waiting:
                continue
            if spare[kind] and twin[kind] == twin[tours[new].vehicle]:
                heirs[index] = Tour(waiting.pop(new).nodes, kind)
                spare[kind] -= 1
        for new, (nodes, own) in enumerate(waiting.values(), len(self.types)):
            kind = next((k for k in (own, *range(len(twin))) if spare[k] and twin[k] == twin[own]), own)
            vacant = (index for index, each in enumerate(self.types) if each == kind and index not in heirs)
            heirs[next(vacant, new)] = Tour(nodes, kind)
            spare[kind] -= 1
        return dict(sorted(heirs.items()))


def _labels(problem: Problem, plan: Plan, types: Sequence[int | None]) -> tuple[str, ...]:
    """What each planned route's vehicle was called. Only the plan knows, since the fleet may have changed."""
    names = plan.vehicles or [""] * len(types)
    routes_of, labels = Counter(names), []
    for index, (name, kind) in enumerate(zip(names, types, strict=True)):
        if name in _NAMELESS or routes_of[name] == len(names) > 1:
            labels.append(f"route {index + 1}")
        elif routes_of[name] > 1:
            labels.append(f"{name} (route {index + 1})")
        else:
            is_in_fleet = kind is not None and problem.fleet[kind].name == name
            labels.append(vehicle_label(problem, kind or 0, index) if is_in_fleet else name)
    return tuple(labels)


def _twins(problem: Problem) -> list[int]:
    """For each vehicle type, the first that differs from it in nothing but its names and its count."""
    firsts: dict[object, int] = {}
    return [
        firsts.setdefault(
            (replace(vehicle, name="", count=None, kind=None, driver=None), allowed.tobytes()), index
        )
        for index, (vehicle, allowed) in enumerate(zip(problem.fleet, problem.may_serve, strict=True))
    ]


def _longest_in_order(nodes: Sequence[int], planned: Sequence[int]) -> Iterator[int]:
    """The most nodes that still follow one another as planned, so that one stop's move counts as one change."""
    place_of = {node: place for place, node in enumerate(planned)}
    ends: list[int] = []  # for each length, the run that ends soonest in the plan
    previous: dict[int, int | None] = {}
    for node in nodes:
        length = bisect_left(ends, place_of[node], key=place_of.__getitem__)
        previous[node] = ends[length - 1] if length else None
        ends[length : length + 1] = [node]
    last: int | None = ends[-1]
    while last is not None:
        yield last
        last = previous[last]
