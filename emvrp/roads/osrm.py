"""Road distances, travel times and geometry from the user's own OSRM server."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from emvrp.errors import InputError
from emvrp.messages import Message, Some, Stop
from emvrp.model.metrics import great_circle
from emvrp.roads.progress import report
from emvrp.roads.server import Answer, NoSegmentError, Server, TooBigError
from emvrp.text.files import located

TILE = 100  # a server's default limit is 100 sources × 100 destinations
WAYPOINTS = 100
NEAR_ROAD_METRES, ON_MAP_METRES = 250, 1000
# The table lets a vehicle turn at each stop, so the line must too.
_LINE = "overview=full&geometries=polyline6&continue_straight=false"


def road_matrices(
    server: Server, points: np.ndarray, ids: Sequence[Stop], notices: list[Message]
) -> tuple[np.ndarray, np.ndarray]:
    """Kilometres and minutes between (longitude, latitude) points."""
    with located(server.place):
        tile = TILE
        while True:
            try:
                metres, seconds, snaps = _tables(server, points, ids, tile)
                break
            except TooBigError:
                if not (tile := tile // 2):
                    raise
        _check_snaps(snaps, ids, notices)
        _require_reachable(np.isnan(metres + seconds), ids)
    # Between points on one stretch of road, OSRM may answer -0.1.
    return np.maximum(metres, 0) / 1000, np.maximum(seconds, 0) / 60


def route_geometry(server: Server, points: np.ndarray) -> np.ndarray:
    """The (longitude, latitude) line along the roads through `points`."""
    return np.concatenate([np.empty((0, 2)), *(leg for legs in road_legs(server, points) for leg in legs)])


def road_legs(server: Server, points: np.ndarray) -> Iterator[list[np.ndarray]]:
    """The line from each point to the next, as many at a time as the server allows."""
    first, most = 0, WAYPOINTS
    while first < len(points) - 1:
        batch = points[first : first + most]
        with located(server.place):
            try:
                legs = _legs(server.ask("route", batch, _LINE), len(batch) - 1)
            except TooBigError:
                if len(batch) == 2:
                    raise
                most = max(2, len(batch) // 2)
                continue
        first += len(legs)
        yield legs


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
    server: Server, points: np.ndarray, ids: Sequence[Stop], tile: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Metres, seconds, and how far each point is from the road that it was moved to."""
    size = len(points)
    metres, seconds, snaps = np.zeros((size, size)), np.zeros((size, size)), np.zeros(size)
    blocks = [np.arange(first, min(first + tile, size)) for first in range(0, size, tile)]
    for done, (sources, destinations) in enumerate(product(blocks if size > 1 else [], repeat=2), 1):
        nodes = np.union1d(sources, destinations)
        if len(nodes) == 1:  # OSRM refuses a table of one point
            nodes = np.union1d(nodes, [0 if nodes[0] else 1])
        starts, ends = (";".join(map(str, np.searchsorted(nodes, part))) for part in (sources, destinations))
        query = f"sources={starts}&destinations={ends}&annotations=distance,duration"
        try:
            answer = server.ask("table", points[nodes], query)
        except NoSegmentError as error:
            lost = [ids[node] for node in (nodes if error.index is None else nodes[[error.index]])]
            raise InputError(
                "no-road-near",
                "the server knows no road near {!q}: are latitude and longitude swapped?",
                Some(lost),
            ) from None
        try:
            for matrix, key in ((metres, "distances"), (seconds, "durations")):
                block = np.array(answer[key], dtype=np.float64).reshape(len(sources), len(destinations))
                matrix[np.ix_(sources, destinations)] = block
            snaps[sources] = [source.get("distance", 0) for source in answer.get("sources", [{}])]
        except (AttributeError, LookupError, TypeError, ValueError):
            raise InputError(
                "invalid-answer", "the answer holds no table of distances and durations"
            ) from None
        report(done, len(blocks) ** 2, "parts of the table")
    return metres, seconds, snaps


def _check_snaps(snaps: np.ndarray, ids: Sequence[Stop], notices: list[Message]) -> None:
    """OSRM answers "Ok" for a point anywhere on earth, by moving it to the nearest road that it knows."""
    if off_map := [ids[node] for node in np.flatnonzero(snaps > ON_MAP_METRES).tolist()]:
        raise InputError(
            "off-the-map",
            "off the server's map, up to {:,.1f} km from a road: {!q}; are latitude and longitude swapped?",
            snaps.max() / 1000,
            Some(off_map),
        )
    if off_road := [ids[node] for node in np.flatnonzero(snaps > NEAR_ROAD_METRES).tolist()]:
        notices.append(
            Message(
                "moved-to-road",
                "more than {} m from a road, and moved to it: {!q}",
                NEAR_ROAD_METRES,
                Some(off_road),
            )
        )


def _require_reachable(missing: np.ndarray, ids: Sequence[Stop]) -> None:
    np.fill_diagonal(missing, False)
    if not missing.any():
        return
    if cut_off := [ids[node] for node in np.flatnonzero(missing[0] | missing[:, 0]).tolist()]:
        raise InputError(
            "no-road", "unreachable: no road leads both ways between {!q} and {!q}", ids[0], Some(cut_off)
        )
    origin, destination = np.argwhere(missing)[0]
    raise InputError("no-road", "unreachable: no road leads from {!q} to {!q}", ids[origin], ids[destination])
