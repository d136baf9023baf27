"""Random small problems of every variation, and their optima by brute force."""

import math
from dataclasses import replace
from functools import cache, lru_cache
from itertools import combinations, pairwise, permutations, product

import numpy as np

from emvrp import Problem, Roads, Vehicle

NO_PLAN = (math.inf, math.inf)


def random_problem(seed, customers=None, *, mixed=False, windows=False):
    """Some of these are infeasible, on purpose."""
    rng = np.random.default_rng(seed)
    n = customers or int(rng.integers(1, 8))
    points = rng.integers(0, 30, (n + 1, 2)).astype(float)
    if rng.random() < 0.3:
        points[rng.integers(n + 1)] = points[rng.integers(n + 1)]
    demands = rng.integers(1, 10, n + 1) * rng.choice([1, 1, 0.37, 1013])
    demands[rng.random(n + 1) < rng.choice([0, 0, 0.5])] = 0
    demands[0] = 0
    count = int(rng.integers(1, 4))
    capacity = float(max(demands.max(), demands.sum() / count * rng.uniform(1, 1.5), 1))
    unlimited = rng.random() < 0.2
    fleet = [
        Vehicle(
            name=f"type {k}",
            capacity=capacity * (1 if k == 0 else rng.uniform(0.4, 1.3)),
            tare=capacity * rng.choice([0, 0.15, 2]),
            count=None if unlimited else count if k == 0 else 1,
            unit_cost=rng.uniform(0.5, 2) if mixed else 1,
            fixed_cost=capacity * rng.choice([0, 10]) if mixed else 0,
            max_shift=rng.uniform(70, 150) if (mixed or windows) and rng.random() < 0.3 else None,
        )
        for k in range(int(rng.integers(2, 4)) if mixed else 1)
    ]
    opens = rng.uniform(0, 80, n + 1)
    hours = np.column_stack([opens, opens + rng.choice([30, 60, np.inf], n + 1)])
    hours[0] = 5, rng.choice([200, np.inf])
    limited = rng.random() < 0.3
    return Problem(
        demands=demands,
        fleet=fleet,
        coordinates=points,
        # Arbitrary matrices are asymmetric and break the triangle inequality.
        distances=rng.integers(0, 40, (n + 1, n + 1)) if rng.random() < 0.35 else None,
        round=str(rng.choice(["none", "nearest"])),
        mode=str(rng.choice(["pickup", "delivery"])),
        use_all_vehicles=not unlimited and rng.random() < 0.3,
        max_length=rng.uniform(60, 130) if limited else None,
        service_times=[0, *rng.integers(0, 6, n)] if limited or windows else None,
        windows=hours if windows else None,
        durations=rng.integers(1, 30, (n + 1, n + 1)) if windows and rng.random() < 0.3 else None,
    )


def random_day(seed, customers=None, rules=None):
    """A problem with these of `DAY_RULES` or, by default, a random few of them."""
    rng = np.random.default_rng([seed, 1])
    if rules is None:
        rules = [rule for rule in DAY_RULES if rng.random() < 0.25]
    problem = random_problem(
        seed, customers or int(rng.integers(2, 6)), mixed=rng.random() < 0.5, windows=rng.random() < 0.5
    )
    for rule, add in DAY_RULES.items():
        if rule in rules:
            problem = add(problem, rng)
    return problem


def _some(problem, rng, values, blank=0, share=0.5):
    """One of the values at about this share of the customers."""
    chosen = (rng.random(len(problem.ids)) < share) & (problem.nodes >= problem.depots)
    return [values[rng.integers(len(values))] if has else blank for has in chosen]


def _each_vehicle(problem, change, **more):
    return replace(problem, fleet=[replace(vehicle, **change(vehicle)) for vehicle in problem.fleet], **more)


def _depots(problem, rng):
    """A second depot, placed apart from the first but with a copy of its other figures."""
    order = [0, *problem.nodes]
    arrays = {name: getattr(problem, name) for name in ("demands", "service_times", "coordinates", "windows")}
    arrays = {name: array[order] for name, array in arrays.items() if array is not None}
    arrays["coordinates"][1] = rng.integers(0, 30, 2)
    if "windows" in arrays:
        arrays["windows"][1] = rng.choice([0, 30]), rng.choice([70, 250])
    for name in ("distances", "durations"):
        if getattr(problem, name) is not None:
            arrays[name] = getattr(problem, name)[np.ix_(order, order)]
            arrays[name][1], arrays[name][:, 1] = rng.integers(1, 30, (2, len(order)))
    return _each_vehicle(
        problem,
        lambda _: {"start": int(rng.integers(2)), "end": int(rng.integers(2))},
        depots=2,
        ids=(),
        **arrays,
    )


def _trips(problem, rng):
    return _each_vehicle(
        problem,
        lambda vehicle: {
            "trips": [1, 2, 2, 3, None][rng.integers(5)],
            "reload_time": float(rng.choice([0, 7])),
            "reload_at": [depot for depot in range(problem.depots) if rng.random() < 0.6],
            "capacity": max(vehicle.capacity * rng.choice([0.6, 1]), problem.demands.max()),
            "count": vehicle.count and 1,
        },
    )


def _pickups(problem, rng):
    return replace(problem, pickups=_some(problem, rng, problem.demands[problem.depots :]))


def _backhauls(problem, rng):
    collects = np.array(_some(problem, rng, [1], share=0.4))
    return replace(
        problem, backhauls=True, pickups=problem.demands * collects, demands=problem.demands * (1 - collects)
    )


def _pallets(problem, rng):
    collects = problem.collected[0] > 0 if problem.pickups is not None else np.zeros(len(problem.ids), bool)
    pallets = np.array(_some(problem, rng, [0.5, 1, 2], share=0.8))
    return _each_vehicle(
        problem,
        lambda _: {"limits": {"pallets": float(rng.integers(2, 5))} if rng.random() < 0.8 else {}},
        loads={"pallets": pallets * ~collects},
        pickup_loads={"pallets": pallets * collects} if collects.any() else {},
    )


def _permissions(problem, rng):
    return _each_vehicle(
        problem,
        lambda vehicle: {"has": ["lift"] if vehicle.name == "type 0" or rng.random() < 0.3 else []},
        needs=_some(problem, rng, [["lift"]], [], 0.3),
        served_by=_some(problem, rng, [[vehicle.name] for vehicle in problem.fleet], None, 0.2),
    )


def _burning(problem, rng):
    """Fuel or cost as the objective."""
    if problem.fleet[0].empty_rate is not None:
        return problem
    return _each_vehicle(
        problem,
        lambda _: {"empty_rate": rng.uniform(8, 12), "full_rate": rng.uniform(12, 20), "fuel_price": 1.5},
    )


def _prizes(problem, rng):
    trip = 30 * (problem.rates[0].empty + problem.rates[0].per_load * problem.demands.mean())
    return replace(problem, prizes=_some(problem, rng, trip * np.array([0, 0.3, 1, 3]), None))


def _overbooked(problem, rng):
    return _each_vehicle(
        problem,
        lambda vehicle: {"capacity": 0.6 * vehicle.capacity, "count": 1},
        partial=True,
        priorities=_some(problem, rng, [1, 2, 2.5, 5], None),
    )


def _hills(problem, rng):
    """Heights, and passes on some arcs. The loads are light, so the climb rate makes up for them."""
    heights = rng.uniform(0, 600, len(problem.ids))
    arcs = [arc for arc in permutations(range(len(heights)), 2) if rng.random() < 0.3]
    return _each_vehicle(
        _burning(problem, rng),
        lambda vehicle: {
            "tare": vehicle.tare or vehicle.capacity,
            "climb_rate": rng.uniform(2000, 6000) / vehicle.capacity,
            "regeneration": float(rng.choice([0, 0.7, 1])),
            "max_use": vehicle.max_use and 2 * vehicle.max_use,
        },
        heights=heights,
        profiles={(i, j): [heights[i], rng.uniform(0, 900), heights[j]] for i, j in arcs},
    )


def _own_roads(problem, rng):
    """Two other networks, on which an arc may be longer, shorter or missing, and may cross another pass."""
    shape, heights = (len(problem.ids),) * 2, problem.heights
    usual = problem.distance(problem.nodes[:, None], problem.nodes)

    def roads():
        timed = problem.durations is not None or rng.random() < 0.5
        passes = [arc for arc in problem.profiles if rng.random() < 0.3]
        return Roads(
            distances=(usual + 1) * rng.choice([0.5, 1, 1.6, np.inf], shape, p=[0.2, 0.4, 0.3, 0.1]),
            durations=rng.integers(1, 30, shape) if timed else None,
            profiles={(i, j): [heights[i], rng.uniform(0, 900), heights[j]] for i, j in passes},
        )

    names = [None, "heavy", "heavy", "high"]
    return _each_vehicle(
        problem, lambda _: {"roads": names[rng.integers(4)]}, roads={"heavy": roads(), "high": roads()}
    )


def _speed_factors(problem, rng):
    return _each_vehicle(
        problem,
        lambda vehicle: {
            "speed_factor": rng.choice([0.6, 1, 1.7]),
            "latest": vehicle.latest or rng.uniform(90, 200),
        },
    )


def _ferries(problem, rng):
    def crossings(distances):
        return np.nan_to_num(distances, posinf=0) * rng.choice([0, 0, 0.6, 1], distances.shape)

    distances = problem.distance(problem.nodes[:, None], problem.nodes)
    roads = {name: replace(own, ferries=crossings(own.distances)) for name, own in problem.roads.items()}
    return replace(problem, distances=distances, ferries=crossings(distances), roads=roads)


DAY_RULES = {
    "depots": _depots,
    "open": lambda problem, rng: _each_vehicle(
        problem, lambda _: {"open": True, "end": None} if rng.random() < 0.7 else {}
    ),
    "hours": lambda problem, rng: _each_vehicle(
        problem, lambda _: {"earliest": rng.uniform(0, 30), "latest": rng.uniform(100, 200)}
    ),
    "trips": _trips,
    "releases": lambda problem, rng: replace(problem, releases=_some(problem, rng, [10, 30, 60])),
    "pickups": _pickups,
    "backhauls": _backhauls,
    "pallets": _pallets,
    "permissions": _permissions,
    "ranks": lambda problem, rng: replace(problem, ranks=_some(problem, rng, [1, 2, 3, 4], share=0.7)),
    "distance": lambda problem, rng: _each_vehicle(problem, lambda _: {"max_distance": rng.uniform(50, 110)}),
    "stops": lambda problem, rng: _each_vehicle(problem, lambda _: {"max_stops": int(rng.integers(2, 5))}),
    "use": lambda problem, rng: _each_vehicle(
        _burning(problem, rng), lambda _: {"max_use": rng.uniform(6, 14)}
    ),
    "wages": lambda problem, rng: _each_vehicle(
        _burning(problem, rng), lambda _: {"hourly_cost": rng.uniform(2, 20)}, minimise="cost"
    ),
    "hills": _hills,
    "prizes": _prizes,
    "partial": _overbooked,
    "roads": _own_roads,
    "speeds": _speed_factors,
    "ferries": _ferries,
}


@lru_cache(8)
def as_driven(problem, vehicle):
    """Two problems with one network each: this vehicle's roads, and the same with the ferries taken out."""
    kind = problem.fleet[vehicle]
    own = problem if kind.roads is None else problem.roads[kind.roads]
    whole = replace(
        problem,
        fleet=[replace(each, roads=None) for each in problem.fleet],
        distances=own.distances,
        durations=own.durations,
        profiles=own.profiles or problem.profiles,
        ferries=None,
        roads={},
    )
    if own.ferries is None:
        return whole, whole
    by_land = whole.distance(whole.nodes[:, None], whole.nodes) - own.ferries
    return whole, replace(whole, distances=by_land.clip(min=0), round="none")


def route_cost(problem, nodes, vehicle=0):
    """The route's value in the objective, or inf if it breaks a rule. A depot among the nodes is a reload."""
    problem, on_land = as_driven(problem, vehicle)
    kind, rate = problem.fleet[vehicle], problem.rates[vehicle]
    start = problem.node_of[str(kind.start)] if kind.start is not None else 0
    end = [] if kind.open else [start if kind.end is None else problem.node_of[str(kind.end)]]
    walk, trips = [start, *nodes, *end], [[]]
    for node in nodes:
        if node < problem.depots:
            trips.append([])
        else:
            trips[-1].append(node)
    if not (all(trips) and is_permitted(problem, nodes, trips, kind, start)):
        return math.inf
    loads = np.array(
        [
            problem.delivered[:, trip[done:]].sum(axis=1) + problem.collected[:, trip[:done]].sum(axis=1)
            for trip in trips
            for done in range(len(trip) + 1)
        ]
    )
    weights, arcs = loads[: len(walk) - 1, 0], (walk[:-1], walk[1:])
    distance = problem.distance(*arcs).sum()
    charged = problem if problem.objective == "distance" else on_land
    cost, use = (
        a + b * weights for a, b in (charged.arc_cost(vehicle, *arcs), on_land.arc_use(vehicle, *arcs))
    )
    # A battery is lowest after the hungriest run of arcs, since what it regains when full is lost.
    used = max(use[i:j].sum() for i, j in combinations(range(len(use) + 1), 2))
    shift = shortest_shift(problem, walk, trips, kind) if problem.timed else 0.0
    limits = [
        *zip(loads.max(axis=0), [kind.capacity, *map(kind.limits.get, problem.load_names)], strict=True),
        (distance + problem.service_times[walk].sum(), problem.length_limit),
        (distance, kind.max_distance),
        (sum(map(len, trips)), kind.max_stops),
        (len(trips), kind.trips),
        (used, kind.max_use),
        (shift, kind.max_shift),
    ]
    if shift == math.inf or any(limit is not None and value > limit * (1 + 1e-9) for value, limit in limits):
        return math.inf
    return rate.fixed + cost.sum() + (kind.hourly_cost * shift / 60 if problem.objective == "cost" else 0)


def is_permitted(problem, nodes, trips, kind, start):
    """Whether this vehicle may visit these nodes, in this order."""
    for node in nodes:
        if node < problem.depots:
            if str(problem.ids[node]) not in (kind.reload_at or [str(problem.ids[start])]):
                return False
        elif (problem.needs and set(problem.needs[node]) - set(kind.has)) or (
            problem.served_by
            and problem.served_by[node] is not None
            and kind.name not in problem.served_by[node]
        ):
            return False
    for trip in trips if problem.backhauls else ():
        collects = [bool(problem.collected[:, node].any()) for node in trip]
        if collects[0] or collects != sorted(collects):
            return False
    ranks = [] if problem.ranks is None else [problem.ranks[node] for node in nodes if problem.ranks[node]]
    return ranks == sorted(ranks)


def shortest_shift(problem, walk, trips, kind):
    """inf if no timetable exists. Each pair of events must leave time for what lies between them."""
    windows = [(0, math.inf)] * len(problem.ids) if problem.windows is None else problem.windows
    releases = iter(0 if problem.releases is None else problem.releases[trip].max() for trip in trips)
    # Each event is the least time from the start to it, and its window.
    clock, events = 0, [(0, *windows[walk[0]]), (0, max(kind.earliest or 0, next(releases)), math.inf)]
    for place, (before, node) in enumerate(pairwise(walk), 2):
        clock += float(problem.travel_time(before, node)) / kind.speed_factor
        finished = node < problem.depots and place == len(walk)
        events.append((clock, 0 if finished else windows[node][0], windows[node][1]))
        clock += problem.service_times[node]
        if node < problem.depots and not finished:
            clock += kind.reload_time
            events.append((clock, next(releases), math.inf))
    events.append((clock, 0, math.inf if kind.latest is None else kind.latest))
    pairs = [*combinations(events, 2), (events[1], events[0])]
    if any(opens + later - sooner > closes + 1e-7 for (sooner, opens, _), (later, _, closes) in pairs):
        return math.inf
    latest_start = min(closes - time for time, _, closes in events)
    return max(clock, max(opens + clock - time for time, opens, _ in events) - latest_start)


def brute_force(problem):
    """The optimal energy, or inf if there is no plan."""
    return best_outcome(problem)[1]


def best_outcome(problem):
    """The least priority that a plan leaves out, and the least energy of such a plan. Both inf if there is none."""

    def with_reloads(order, vehicle):
        gaps = [[], *([depot] for depot in range(problem.depots) if problem.fleet[vehicle].trips != 1)]
        for between in product(gaps, repeat=len(order) - 1):
            yield [
                order[0],
                *(node for gap, stop in zip(between, order[1:], strict=True) for node in [*gap, stop]),
            ]

    @cache
    def best_route(nodes, vehicle):
        routes = (route for order in permutations(nodes) for route in with_reloads(order, vehicle))
        return min(route_cost(problem, route, vehicle) for route in routes)

    @cache
    def best(waiting, spare):
        if not waiting:
            return NO_PLAN if problem.use_all_vehicles and any(spare) else (0.0, 0.0)
        first, *others = waiting
        choices = [
            (0, best_route((first, *mates), k), mates, (*spare[:k], spare[k] - 1, *spare[k + 1 :]))
            for size in range(len(waiting))
            for mates in combinations(others, size)
            for k in range(len(spare))
            if spare[k]
        ]
        if problem.prizes is not None and problem.prizes[first] < math.inf:
            choices.append((0, problem.prizes[first], (), spare))
        elif problem.partial:
            choices.append((1 if problem.priorities is None else problem.priorities[first], 0, (), spare))
        outcomes = [NO_PLAN]
        for lost, cost, mates, left in choices:
            if cost < math.inf:
                shortfall, energy = best(tuple(c for c in others if c not in mates), left)
                outcomes.append((lost + shortfall, cost + energy))
        return min(outcomes)

    return best(tuple(range(problem.depots, len(problem.ids))), problem.counts)
