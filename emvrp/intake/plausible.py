"""Whether the distances and the travel times agree with the map. Only a planner's table is questioned."""

import numpy as np

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables.matrix import Matrix
from emvrp.messages import Message, Phrase, Stop
from emvrp.model.metrics import METRICS
from emvrp.text.numbers import KILOMETRES

SAMPLED_ORIGINS = 300
NEAR_KM = 0.3  # between closer stops, a rounded figure or a rough coordinate says nothing
SHORTEST_SHARE = 0.9  # of the straight line: a road's ends need not be at the doors
OFF_ROAD_KM = 1  # how far two stops together may lie from their roads
FEW_PAIRS, FEW_SHARE = 4, 0.05
GREATEST_DETOUR = 100
DETOUR_IN_METRES = (900, 5_000)
LEAST_AGREEMENT, FEWEST_TO_AGREE = 0.5, 30  # a correlation, and the pairs that it needs
SLOWEST, FASTEST = 3, 150  # km/h
LONG_DRIVE = 300  # minutes


def check_distances(draft: Draft, matrix: Matrix) -> np.ndarray:
    """The distances in km. A matrix that names no unit is in metres, if the map leaves no doubt."""
    if not draft.planner_units or draft.coordinates is None:
        return matrix.values
    origins, destinations, straight = _pairs(draft, matrix.values, None)
    if not len(straight):
        return matrix.values
    roads = matrix.values[origins, destinations]
    detour = float(np.median(roads / straight))
    if draft.geographic and not matrix.has_unit and DETOUR_IN_METRES[0] <= detour <= DETOUR_IN_METRES[1]:
        draft.notices.append(
            Message(
                "assumed-unit",
                "the matrix names no unit, and was read as metres, which is what the coordinates show",
            )
        )
        return matrix.values * KILOMETRES["m"]
    worst = int(np.argmin(roads / straight))
    origin, destination = (Stop(draft.ids[nodes[worst]]) for nodes in (origins, destinations))
    example = Phrase(
        "from {!q} to {!q}, {:.3g} km against {:.3g} km", origin, destination, roads[worst], straight[worst]
    )
    if notice := _disagreement(draft, roads, straight, detour, example):
        draft.notices.append(notice)
    return matrix.values


def _disagreement(
    draft: Draft, roads: np.ndarray, straight: np.ndarray, detour: float, example: Phrase
) -> Message | None:
    """A notice if the roads do not suit the straight lines. Points on a plane may be to any scale."""
    comparable = len(roads) >= FEWEST_TO_AGREE and roads.std() and straight.std()
    agrees = not comparable or np.corrcoef(roads, straight)[0, 1] >= LEAST_AGREEMENT
    some_short = draft.geographic and _has_short_roads(SHORTEST_SHARE * straight - roads)
    all_short = draft.geographic and detour < (1 if some_short else SHORTEST_SHARE)
    if draft.geographic and detour > GREATEST_DETOUR:
        return Message(
            "doubtful-unit",
            "the matrix's roads are far too long ({} in a straight line): name its unit in its corner cell",
            example,
        )
    if agrees and all_short:
        return Message(
            "doubtful-unit",
            "the matrix was read as km, but its roads are shorter than the straight line ({}): "
            "if it is in miles, write miles in its corner cell",
            example,
        )
    if some_short or not agrees:
        return Message(
            "matrix-disagrees",
            "the matrix does not agree with the coordinates ({} in a straight line): "
            "are its rows in another order, or is a stop in the wrong place?",
            example,
        )
    return None


def _has_short_roads(shortfalls: np.ndarray) -> bool:
    """A router moves each stop to its nearest road, so a few pairs of a true matrix fall a little short."""
    few = max(FEW_PAIRS, FEW_SHARE * len(shortfalls))
    return bool(shortfalls.max() > OFF_ROAD_KM or (shortfalls > NEAR_KM).sum() > few)


def check_durations(draft: Draft, matrix: Matrix) -> None:
    if not draft.planner_units:
        return
    origins, destinations, lengths = _pairs(draft, matrix.values, draft.distances)
    minutes = matrix.values[origins, destinations]
    if not (usual := np.median(minutes / lengths) if len(lengths) else 0):
        return
    speed = 60 / usual
    shown = f"{speed:,.{2 if speed < SLOWEST else 0}f}"
    doubt = Message("unlikely-speed", "the travel times mean a speed of {} km/h", shown)
    if speed < SLOWEST and not matrix.has_unit:
        doubt = doubt.then(
            ", and look like seconds: write seconds in the matrix's corner cell, or minutes if they are"
        )
        if np.median(minutes) > LONG_DRIVE:
            raise InputError(doubt)
    elif speed > FASTEST and not matrix.has_unit:
        doubt = doubt.then(", and look like hours: if so, write hours in the matrix's corner cell")
    if not SLOWEST <= speed <= FASTEST:
        draft.notices.append(doubt)


def check_speed(draft: Draft, speed: float) -> None:
    if draft.planner_units and (speed > FASTEST or (draft.geographic and speed < SLOWEST)):
        draft.notices.append(
            Message(
                "unlikely-speed", "{speed} is in km/h, and no vehicle keeps up {:g} km/h on its rounds", speed
            )
        )


def _pairs(
    draft: Draft, figures: np.ndarray, lengths: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Some pairs of stops with a road between them, and their `lengths`, or else the straight lines."""
    rows = np.arange(len(figures))[:: 1 + len(figures) // SAMPLED_ORIGINS]
    if lengths is None:
        assert draft.coordinates is not None
        sampled = METRICS[draft.metric](draft.coordinates[rows, None], draft.coordinates)
    else:
        sampled = lengths[rows]
    origins, destinations = np.nonzero(
        (sampled > NEAR_KM) & np.isfinite(sampled) & np.isfinite(figures[rows])
    )
    return rows[origins], destinations, sampled[origins, destinations]
