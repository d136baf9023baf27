"""Road distances, travel times and geometry, from OSRM's answers."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from emvrp.errors import InputError
from emvrp.messages import Some, Stop
from emvrp.model.metrics import great_circle
from emvrp.model.stated import NodePair
from emvrp.roads.progress import report
from emvrp.roads.router import Answer, NoSegmentError, Router, TooBigError
from emvrp.text.files import located

WAYPOINTS = 100


class RoadTable(NamedTuple):
    """inf means that no road leads both ways. Each point was moved by its `snaps`, in metres, to its `places`."""

    kilometres: np.ndarray
    minutes: np.ndarray
    snaps: np.ndarray
    places: np.ndarray


def road_table(router: Router, points: np.ndarray, ids: Sequence[Stop], *, ferries: bool = True) -> RoadTable:
    """Between (longitude, latitude) points."""
    with located(router.place):
        tile = router.tile
        while True:
            try:
                metres, seconds, snaps, places = _tables(router, points, ids, tile, ferries)
                break
            except TooBigError:
                if not (tile := tile // 2):
                    raise
    missing = np.isnan(metres) | np.isnan(seconds)
    missing |= missing.T
    for matrix, unit in ((metres, 1000), (seconds, 60)):
        matrix.clip(0, out=matrix)  # between points on one stretch of road, OSRM may answer -0.1
        matrix /= unit
        matrix[missing] = np.inf
        np.fill_diagonal(matrix, 0)
    return RoadTable(metres, seconds, snaps, places)


def route_geometry(router: Router, points: np.ndarray) -> np.ndarray:
    """The (longitude, latitude) line along the roads through `points`."""
    return np.concatenate([np.empty((0, 2)), *(leg for legs in road_legs(router, points) for leg in legs)])


def road_legs(router: Router, points: np.ndarray) -> Iterator[list[np.ndarray]]:
    """The line from each point to the next, as many at a time as the router allows."""
    return _in_batches(router, points, lambda batch: _legs(router.route(batch, steps=False), len(batch) - 1))


def road_crossings(router: Router, points: np.ndarray) -> list[np.ndarray]:
    """From each point to the next: a row for each ferry, with the km at which it leaves and lands."""
    batches = _in_batches(
        router, points, lambda batch: _crossings(router.route(batch, steps=True), len(batch) - 1)
    )
    return [leg for legs in batches for leg in legs]


def components(kilometres: np.ndarray) -> np.ndarray:
    """A number for each node, which those share that the roads join."""
    return np.isfinite(kilometres).argmax(axis=1)


def walks_through(arcs: Iterable[NodePair], component: np.ndarray) -> list[list[int]]:
    """For each component, nodes in an order that drives its arcs and few others. One request holds a whole chain."""
    waiting: dict[int, list[int]] = defaultdict(list)
    walks: dict[int, list[int]] = defaultdict(list)
    for origin, destination in arcs:
        waiting[origin].append(destination)
    for start in list(waiting):
        walk = walks[component[start]]
        while waiting[start]:
            if walk[-1:] != [start]:
                walk.append(start)
            while waiting[walk[-1]]:
                walk.append(waiting[walk[-1]].pop())
    return list(walks.values())


def _in_batches(
    router: Router, points: np.ndarray, ask: Callable[[np.ndarray], list[np.ndarray]]
) -> Iterator[list[np.ndarray]]:
    first, most = 0, WAYPOINTS
    while first < len(points) - 1:
        batch = points[first : first + most]
        with located(router.place):
            try:
                legs = ask(batch)
            except TooBigError:
                if len(batch) == 2:
                    raise
                most = max(2, len(batch) // 2)
                continue
        first += len(legs)
        yield legs


def _crossings(answer: Answer, count: int) -> list[np.ndarray]:
    try:
        legs = []
        for number in range(count):
            steps = answer["routes"][0]["legs"][number]["steps"]
            ends = np.cumsum([0, *(step["distance"] / 1000 for step in steps)])
            afloat = np.flatnonzero([step["mode"] == "ferry" for step in steps])
            legs.append(np.column_stack([ends[afloat], ends[afloat + 1]]))
    except (LookupError, TypeError):
        raise InputError("invalid-answer", "the answer holds no steps of a route") from None
    return legs


def kilometres_along(line: np.ndarray) -> np.ndarray:
    return np.r_[0, great_circle(line[:-1], line[1:]).cumsum()]


def _legs(answer: Answer, count: int) -> list[np.ndarray]:
    """Cut a route's line into legs. It may pass a stop many times, so a leg ends at the pass that suits its length."""
    try:
        route = answer["routes"][0]
        line, legs, start = _decode(route["geometry"]), [], 0
        along = kilometres_along(line)
        for number in range(count):
            length = route["legs"][number]["distance"] / 1000
            stop = answer["waypoints"][number + 1]["location"]
            near = slice(start, np.searchsorted(along, along[start] + 1.05 * length + 0.01))
            misfit = np.abs(along[near] - along[start] - length) / 100
            end = start + int(np.argmin(great_circle(line[near], np.array(stop)) + misfit))
            legs.append(line[start : end + 1])
            start = end
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError("invalid-answer", "the answer holds no route") from None
    return legs


def _decode(polyline: str) -> np.ndarray:
    """Each number is a step in millionths of a degree, five bits to a character, with its sign in the lowest bit."""
    codes = np.frombuffer(polyline.encode("ascii"), np.uint8).astype(np.int64) - 63
    ends = np.flatnonzero(codes < 32)
    starts = np.r_[0, ends[:-1] + 1]
    places = np.arange(len(codes)) - np.repeat(starts, ends - starts + 1)
    numbers = np.add.reduceat((codes & 31) << 5 * places, starts)
    steps = np.where(numbers & 1, ~(numbers >> 1), numbers >> 1)
    return steps.reshape(-1, 2).cumsum(axis=0)[:, ::-1] / 1e6


def _tables(
    router: Router, points: np.ndarray, ids: Sequence[Stop], tile: int, ferries: bool
) -> tuple[np.ndarray, ...]:
    """The fields of a `RoadTable`, in metres and seconds, and with NaN for no road."""
    size = len(points)
    metres, seconds, snaps = np.zeros((size, size)), np.zeros((size, size)), np.zeros(size)
    places = points.copy()
    blocks = [np.arange(first, min(first + tile, size)) for first in range(0, size, tile)]
    for done, (sources, destinations) in enumerate(product(blocks if size > 1 else [], repeat=2), 1):
        nodes = np.union1d(sources, destinations)
        if len(nodes) == 1:  # OSRM refuses a table of one point
            nodes = np.union1d(nodes, [0 if nodes[0] else 1])
        starts, ends = (np.searchsorted(nodes, part) for part in (sources, destinations))
        try:
            answer = router.table(points[nodes], starts, ends, ferries=ferries)
        except NoSegmentError as error:
            lost = [ids[node] for node in (nodes if error.index is None else nodes[[error.index]])]
            raise InputError(
                "no-road-near",
                "OSRM knows no road near {!q}: are latitude and longitude swapped?",
                Some(lost),
            ) from None
        try:
            for matrix, key in ((metres, "distances"), (seconds, "durations")):
                block = np.array(answer[key], dtype=np.float64).reshape(len(sources), len(destinations))
                matrix[np.ix_(sources, destinations)] = block
            for node, source in zip(sources, answer.get("sources", ()), strict=False):
                snaps[node], places[node] = source.get("distance", 0), source.get("location", points[node])
        except (AttributeError, LookupError, TypeError, ValueError):
            raise InputError(
                "invalid-answer", "the answer holds no table of distances and durations"
            ) from None
        report(done, len(blocks) ** 2, "parts of the table" if ferries else "parts of the table by land")
    return metres, seconds, snaps, places
