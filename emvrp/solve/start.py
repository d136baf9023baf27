"""The plan that a solve starts from, and what is kept of it.

Solvers know nothing of keeping. They get a problem in which each planned route has a vehicle type of its own,
with its stops tied to it and, to keep their order, ranked.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from emvrp.errors import InputError
from emvrp.limits import MAX_MAGNITUDE, MAX_VEHICLE_TYPES
from emvrp.messages import Message, Option, RouteNumber, Stop, joined
from emvrp.model import Plan, Problem, Result, Tour, Tours
from emvrp.model.validate import require_choice
from emvrp.solve.changes import vehicle_label
from emvrp.solve.plans import as_plan, fleet_for, tours_by_route, types_of, without_empty_trips

_KEPT = {"vehicles": "stay on their vehicles", "order": "stay on their vehicles and in their order"}


class Start:
    """`tours` are the plan's routes in the problem that `hold` gives. Without a plan, there are none."""

    def __init__(self, problem: Problem, plan: Plan | Result | None = None, keep: str | None = None) -> None:
        self.plan, self.keep = None if plan is None else as_plan(plan), keep
        self._problem = problem
        self.notices: list[Message] = []
        self._type_of = {vehicle.name: index for index, vehicle in enumerate(problem.fleet)}
        self._held: dict[str, Tour] = {}  # by the name of the type that it gets
        self.tours: Tours = ()
        _require_sense(problem, self.plan, keep)
        if self.plan is None:
            return
        planned = tours_by_route(problem, self.plan)
        if keep:
            self._choose_held(problem, planned, types_of(problem, self.plan))
            self.tours = tuple(Tour(tour.nodes, index) for index, tour in enumerate(self._held.values()))
        else:
            self.tours = tuple(planned.values())
            if None in types_of(problem, self.plan):
                first = problem.fleet[0].name
                self.notices.append(
                    Message(
                        "assumed-vehicle",
                        "starting routes that name no vehicle type of the fleet begin on {!r}",
                        first,
                    )
                )

    @property
    def condition(self) -> str:
        """What a proof takes for granted, when something is kept."""
        return f"the planned stops {_KEPT[self.keep]}" if self.keep else ""

    def hold(self, problem: Problem) -> Problem:
        """The problem whose plans are those of this one that keep what is to be kept."""
        if not self._held:
            return problem
        used = Counter(tour.vehicle for tour in self._held.values())
        fleet = [
            replace(problem.fleet[tour.vehicle], name=name, count=1) for name, tour in self._held.items()
        ]
        fleet += (
            replace(vehicle, count=vehicle.count and vehicle.count - used[index])
            for index, vehicle in enumerate(problem.fleet)
            if vehicle.count != used[index]
        )
        if len(fleet) > MAX_VEHICLE_TYPES:
            raise InputError(
                "too-large",
                "{:,} routes are too many to keep: each counts as a vehicle type, and the limit is {:,}",
                len(self._held),
                MAX_VEHICLE_TYPES,
            )
        heirs: dict[Collection[str] | None, list[str]] = {
            names: [each.name for each in fleet if problem.fleet[self._type_of[each.name]].name in names]
            for names in set(problem.served_by or ())
            if names is not None
        }
        served_by = [heirs.get(names) for names in problem.served_by or [None] * len(problem.ids)]
        places = np.zeros(len(problem.ids))
        for name, tour in self._held.items():
            for place, node in enumerate(tour.nodes, 1):
                if node >= problem.depots:
                    served_by[node], places[node] = [name], place
        return replace(
            problem,
            fleet=fleet,
            fleet_can_grow=False,
            served_by=served_by,
            ranks=places if self.keep == "order" else problem.ranks,
            **_never_dropped(problem, places > 0),
        )

    @property
    def held(self) -> Problem:
        """The problem as solvers first get it. A fleet that can grow has a vehicle for each route that is kept."""
        return self.hold(fleet_for(self._problem, len(self._held)))

    def release(self, held: Problem, tours: Tours) -> Tours:
        """The held problem's tours, on the vehicle types of the user's."""
        return tuple(Tour(tour.nodes, self._type_of[held.fleet[tour.vehicle].name]) for tour in tours)

    def _choose_held(self, problem: Problem, planned: dict[int, Tour], types: list[int | None]) -> None:
        """A stop is free to move if its vehicle has left the fleet, or may no longer serve it."""
        used: Counter[int] = Counter()
        for index, (nodes, kind) in planned.items():
            vehicle, allowed = problem.fleet[kind], problem.may_serve[kind]
            if types[index] is None or (used[kind] == vehicle.count and not problem.fleet_can_grow):
                self.notices.append(
                    Message(
                        "not-kept",
                        "the fleet has no vehicle for route {}, so its stops are not kept",
                        RouteNumber(index + 1),
                    )
                )
                continue
            name = vehicle_label(problem, kind, index)
            if barred := [Stop(problem.ids[node]) for node in nodes if not allowed[node]]:
                self.notices.append(
                    Message(
                        "not-kept",
                        "these stops are not kept, as {!r} may not serve them: {!r}",
                        name,
                        joined(", ", barred),
                    )
                )
            if nodes := without_empty_trips(problem, (node for node in nodes if allowed[node])):
                used[kind] += 1
                self._held[name], self._type_of[name] = Tour(nodes, kind), kind


def _require_sense(problem: Problem, plan: Plan | None, keep: str | None) -> None:
    stops = [stop for route in plan.routes for stop in route] if plan else []
    if stops and all(problem.node_of.get(str(stop), 0) < problem.depots for stop in stops):
        raise InputError(
            "foreign-plan",
            "the starting plan shares no stop with {}: it begins with stop {!r}",
            problem.name,
            Stop(stops[0]),
        )
    if keep is None:
        return
    require_choice(Option("keep"), keep, _KEPT)
    if plan is None:
        raise InputError(
            "missing-option", "there is nothing to keep without a starting plan: give one with {start}"
        )
    if keep == "order" and problem.ranks is not None and problem.ranks.any():
        raise InputError(
            "conflicting-options",
            "the problem's ranks already set an order, so only the vehicles can be kept: use {keep:vehicles}",
        )


def _never_dropped(problem: Problem, held: np.ndarray) -> dict[str, Any]:
    """Prizes and priorities under which a held stop gives way neither to a saving nor to new stops."""
    changes = {}
    if problem.prizes is not None:
        changes["prizes"] = np.where(held, np.inf, problem.prizes)
    if problem.partial and held.any():
        priorities = np.ones(len(held)) if problem.priorities is None else problem.priorities
        factor = 1 + problem.stakes[~held].sum() / priorities[held].min()
        changes["priorities"] = np.where(held, np.minimum(factor * priorities, MAX_MAGNITUDE), priorities)
    return changes
