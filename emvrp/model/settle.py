"""A new problem's arguments are checked, and stored in the forms that the rest of the code relies on."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from emvrp.errors import InputError
from emvrp.limits import MAX_CUSTOMERS, MAX_DETOUR, MAX_MAGNITUDE, MAX_MATRIX_CUSTOMERS, MAX_VEHICLE_TYPES
from emvrp.messages import Phrase, Stop
from emvrp.model.fleet import Objective
from emvrp.model.ground import settle_heights, settled_profiles
from emvrp.model.metrics import METRICS, ROUNDINGS
from emvrp.model.stated import Roads, Stated
from emvrp.model.validate import frozen_array, names_of, require_choice, require_number, require_whole, store

_FERRY_ROUNDING = 1 + 1e-6  # an arc that is all ferry may seem a little more than that


def settle(problem: Stated) -> None:
    require_choice("metric", problem.metric, METRICS)
    require_choice("round", problem.round, ROUNDINGS)
    require_choice("mode", problem.mode, ("pickup", "delivery"))
    require_number("speed", problem.speed, positive=True)
    require_number("detour", problem.detour, at_least=1, at_most=MAX_DETOUR)
    if problem.max_length is not None:
        require_number("the route-length limit", problem.max_length)
    _settle_nodes(problem)
    _settle_arrays(problem)
    _settle_loads(problem)
    _settle_choices(problem)
    _settle_fleet(problem)
    _settle_roads(problem)
    _settle_conditions(problem)
    settle_heights(problem)


def _settle_nodes(problem: Stated) -> None:
    demands = frozen_array("demands", problem.demands)
    if demands.ndim != 1 or not len(demands):
        raise InputError("wrong-shape", "demands must be a list with the depot first")
    store(problem, "demands", demands)
    require_whole("the number of depots", problem.depots, at_least=1, at_most=len(demands))
    has_matrix = problem.distances is not None or problem.durations is not None
    has_matrix = has_matrix or problem.ferries is not None or bool(problem.roads)
    limit = MAX_MATRIX_CUSTOMERS if has_matrix else MAX_CUSTOMERS
    if problem.customers > limit:
        kind = "with a matrix" if has_matrix else "in all"
        raise InputError(
            "too-large", "{:,} customers are more than the limit of {:,} {}", problem.customers, limit, kind
        )
    ids = problem.ids if len(problem.ids) else range(len(demands))
    store(problem, "ids", tuple(int(stop) if isinstance(stop, np.integer) else stop for stop in ids))
    if len(problem.ids) != len(demands):
        raise InputError("wrong-shape", "there are {} ids for {} nodes", len(problem.ids), len(demands))
    if len(problem.node_of) != len(problem.ids):
        repeated = Counter(map(str, problem.ids)).most_common(1)[0][0]
        raise InputError("duplicate-id", "the id {!r} is used twice", Stop(repeated))


def _settle_arrays(problem: Stated) -> None:
    size = len(problem.demands)
    if problem.coordinates is None and problem.distances is None:
        raise InputError("no-coordinates", "a problem needs coordinates or distances")
    if problem.service_times is None:
        store(problem, "service_times", np.zeros(size))
    shapes = {
        "coordinates": (size, 2),
        "distances": (size, size),
        "durations": (size, size),
        "windows": (size, 2),
        "heights": (size,),
    }
    for name, shape in shapes.items():
        if getattr(problem, name) is not None:
            store(problem, name, _in_range(problem, name, getattr(problem, name), shape))
    if problem.no_road is not None:
        store(problem, "no_road", frozen_array("no_road", problem.no_road, (size, size)) != 0)
        problem.no_road.flags.writeable = False
    for name in ("demands", "pickups", "service_times", "releases", "ranks"):
        if getattr(problem, name) is not None:
            store(problem, name, _at_customers(problem, name, getattr(problem, name)))
    if problem.windows is not None:
        for node in np.flatnonzero(problem.windows[:, 0] > problem.windows[:, 1]).tolist():
            raise InputError(
                "reversed-window", "the window of stop {!r} closes before it opens", Stop(problem.ids[node])
            )


def _settle_loads(problem: Stated) -> None:
    for name in ("loads", "pickup_loads"):
        if not isinstance(loads := getattr(problem, name), Mapping):
            raise InputError(
                "wrong-type",
                "{} must map each kind of load to its amounts, not {}",
                name,
                type(loads).__name__,
            )
        store(problem, name, {kind: _at_customers(problem, str(kind), loads[kind]) for kind in loads})
    if problem.pickups is not None or problem.pickup_loads:
        store(problem, "mode", "delivery")
    pickups = [each for each in (problem.pickups, *problem.pickup_loads.values()) if each is not None]
    if problem.backhauls and pickups:
        delivers = np.any([problem.demands, *problem.loads.values()], axis=0)
        for node in np.flatnonzero(delivers & np.any(pickups, axis=0)).tolist():
            raise InputError(
                "mixed-backhaul",
                "stop {!r} has a delivery and a pickup, but with backhauls it has one or the other",
                Stop(problem.ids[node]),
            )


def _settle_choices(problem: Stated) -> None:
    """Which stops may be left out, and at what price."""
    size = len(problem.demands)
    if problem.prizes is not None:
        prizes = frozen_array("prizes", problem.prizes, (size,))
        required = np.isnan(prizes) | (prizes == np.inf) | (problem.nodes < problem.depots)
        _in_range(problem, "prizes", np.where(required, 0, prizes), (size,))
        store(problem, "prizes", frozen_array("prizes", np.where(required, np.inf, prizes)))
    if problem.priorities is not None:
        priorities = frozen_array("priorities", problem.priorities, (size,))
        priorities = np.where(np.isnan(priorities) | (problem.nodes < problem.depots), 1, priorities)
        store(problem, "priorities", _in_range(problem, "priorities", priorities, (size,)))
        for node in np.flatnonzero(priorities == 0).tolist():
            raise InputError(
                "out-of-range",
                "stop {!r} has a priority of 0; a priority must be above 0",
                Stop(problem.ids[node]),
            )


def _settle_fleet(problem: Stated) -> None:
    store(problem, "fleet", fleet := tuple(problem.fleet))
    if not 1 <= len(fleet) <= MAX_VEHICLE_TYPES:
        raise InputError(
            "out-of-range", "a fleet has 1 to {:,} vehicle types, not {:,}", MAX_VEHICLE_TYPES, len(fleet)
        )
    if len({vehicle.name for vehicle in fleet}) != len(fleet):
        raise InputError("duplicate-id", "each vehicle type needs a name of its own")
    if problem.use_all_vehicles and any(vehicle.count is None for vehicle in fleet):
        raise InputError(
            "no-vehicle-count", "using all vehicles needs a number of vehicles, not an unlimited fleet"
        )
    if problem.fleet_can_grow and (len(fleet) > 1 or fleet[0].count is None):
        raise InputError("fleet-cannot-grow", "only a fleet of one vehicle type, with a count, can grow")
    if problem.minimise is not None:
        require_choice("minimise", problem.minimise, get_args(Objective))
    for vehicle in fleet:
        for name in vehicle.limits.keys() - set(problem.load_names):
            raise InputError(
                "unknown-load",
                "{!r} has a limit on {!r}, but the stops have no such load",
                vehicle.name,
                name,
            )


def _settle_roads(problem: Stated) -> None:
    store(problem, "ferries", _ferries(problem, problem.ferries, problem.distances))
    if not (
        isinstance(problem.roads, Mapping) and all(isinstance(each, Roads) for each in problem.roads.values())
    ):
        raise InputError("wrong-type", "roads must map each name to a Roads")
    for vehicle in problem.fleet:
        if vehicle.roads is not None and vehicle.roads not in problem.roads:
            raise InputError(
                "unknown-roads",
                "{!r} drives the roads {!r}, which the problem lacks",
                vehicle.name,
                vehicle.roads,
            )
    store(problem, "roads", {name: _own_roads(problem, name) for name in problem.roads})


def _own_roads(problem: Stated, name: str) -> Roads:
    roads, shape = problem.roads[name], (len(problem.ids),) * 2
    try:
        if roads.durations is None and problem.durations is not None:
            raise InputError("no-travel-times", "they need durations, as the problem has them")
        distances = _in_range(problem, "distances", roads.distances, shape)
        return replace(
            roads,
            distances=distances,
            durations=None
            if roads.durations is None
            else _in_range(problem, "durations", roads.durations, shape),
            ferries=_ferries(problem, roads.ferries, distances),
            profiles=settled_profiles(problem, roads),
        )
    except InputError as error:
        raise error.at(Phrase("the roads {!r}", name)) from None


def _ferries(problem: Stated, values: Any, distances: np.ndarray | None) -> np.ndarray | None:
    """None if there is no crossing."""
    if values is None:
        return None
    if distances is None:
        raise InputError("no-distances", "ferries are a part of the distances, so they need that matrix")
    ferries = _in_range(problem, "ferries", values, distances.shape)
    for arc in np.argwhere(ferries > distances * _FERRY_ROUNDING)[:1].tolist():
        raise InputError(
            "out-of-range",
            "the ferry from {!r} to {!r} is {:g} long, but the whole way only {:g}",
            *(Stop(problem.ids[node]) for node in arc),
            ferries[*arc],
            distances[*arc],
        )
    return ferries if ferries.any() else None


def _settle_conditions(problem: Stated) -> None:
    """Who may serve what. A need that no vehicle meets is an obstacle to report, and not an error."""
    for name, blank in (("needs", ()), ("served_by", None)):
        if (entries := getattr(problem, name)) is not None:
            if len(entries) != len(problem.demands):
                raise InputError(
                    "wrong-shape", "{} has {} entries for {} nodes", name, len(entries), len(problem.demands)
                )
            store(problem, name, tuple(blank if each is None else names_of(name, each) for each in entries))
    known = {vehicle.name for vehicle in problem.fleet}
    for stop, names in zip(problem.ids, problem.served_by or (), strict=False):
        for name in set(names or ()) - known:
            raise InputError(
                "unknown-vehicle",
                "stop {!r} is tied to {!r}, which is not a vehicle of the fleet",
                Stop(stop),
                name,
            )


def _at_customers(problem: Stated, name: str, values: Any) -> np.ndarray:
    """An amount for each node, of which the depots have none."""
    amounts = _in_range(problem, name, values, problem.demands.shape)
    for depot in np.flatnonzero(amounts[: problem.depots]).tolist():
        raise InputError(
            "amount-at-depot",
            "the depot {!r} has {:g} under {}; it must be 0",
            Stop(problem.ids[depot]),
            amounts[depot],
            name.replace("_", " "),
        )
    return amounts


def _in_range(problem: Stated, name: str, values: Any, shape: tuple[int, ...]) -> np.ndarray:
    array = frozen_array(name, values, shape)
    lowest = -MAX_MAGNITUDE if name in ("coordinates", "heights") else 0
    valid = (array >= lowest) & (array <= MAX_MAGNITUDE)
    if name == "windows":
        valid[:, 1] |= array[:, 1] == np.inf
    elif name in ("distances", "durations"):
        valid |= array == np.inf
    if not valid.all():
        place = np.unravel_index(np.argmin(valid), valid.shape)
        raise InputError(
            "out-of-range",
            "{} must lie from {:g} to {:g}, but stop {!r} has {:g}",
            name.replace("_", " "),
            lowest,
            MAX_MAGNITUDE,
            Stop(problem.ids[int(place[0])]),
            array[place],
        )
    return array
