"""Distances and travel times that come from outside the problem's file."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emvrp.draft import DEFAULT, Draft
from emvrp.errors import InputError
from emvrp.formats.tables.matrix import read_matrix
from emvrp.intake import plausible
from emvrp.messages import Message, Option, Stop, flag
from emvrp.model import Vehicle
from emvrp.options import Options, place_of
from emvrp.options.vehicle import SIZES
from emvrp.text.numbers import KILOMETRES, MINUTES


def settle_distances(draft: Draft, options: Options, fleet: Sequence[Vehicle]) -> list[Vehicle]:
    """Returns the fleet, in which some types may now have roads of their own."""
    _note_idle_options(draft, options)
    if options.road_source:
        from emvrp.intake.roads import settle_roads  # HTTP is slow to import

        return settle_roads(draft, options, fleet)
    if options.matrix is not None:
        with draft.reading(place_of(options.matrix, "matrix")):
            matrix = read_matrix(options.matrix, draft, options, KILOMETRES)
            draft.distances = plausible.check_distances(draft, matrix)
            _note_missing_roads(draft, draft.distances)
        draft.assume("distances", "a matrix" + draft.planner_units * ", in km", flag("matrix"))
    elif options.detour is not None:
        draft.detour = options.detour
        draft.assume("distances", f"straight-line × {options.detour:g}, in km", flag("detour"))
    return list(fleet)


def _note_idle_options(draft: Draft, options: Options) -> None:
    given = options.given()
    if "detour" in given and (source := options.road_source or ("matrix" in given and "matrix")):
        draft.notices.append(Message("no-effect", "{detour} has no effect beside {}", Option(source)))
    if options.road_source != "map":
        gives_a_weight = ("tare" in given) != ("capacity" in given or options.fleet is not None)
        draft.notices += (
            Message("no-effect", "{} has no effect unless the roads come from {map}", Option(name))
            for name in SIZES
            if name in given and not (name == "gross_weight" and gives_a_weight)
        )


def _note_missing_roads(draft: Draft, matrix: np.ndarray) -> None:
    if count := int((missing := np.isinf(matrix)).sum()):
        draft.no_road = missing if draft.no_road is None else draft.no_road | missing
        origin, destination = (Stop(draft.ids[node]) for node in divmod(int(missing.argmax()), len(matrix)))
        others = f", nor for {count - 1:,} more of its pairs" if count > 1 else ""
        draft.notices.append(
            Message("no-road", "the matrix has no road from {!q} to {!q}{}", origin, destination, others)
        )


def settle_speed(draft: Draft, options: Options, *, timed: bool) -> float:
    """Distance per unit of time, which counts only where the draft is left without durations."""
    speed = options.speed or draft.speed
    if options.durations is not None:
        with draft.reading(place_of(options.durations, "durations")):
            matrix = read_matrix(options.durations, draft, options, MINUTES)
            plausible.check_durations(draft, matrix)
            _note_missing_roads(draft, matrix.values)
        draft.durations = matrix.values
        value, origin = "a matrix" + draft.planner_units * ", in minutes", flag("durations")
    elif speed:
        plausible.check_speed(draft, speed)
        draft.durations = None
        value = f"distance at {speed:g}" + (draft.scale.per_hour > 1) * " km/h"
        origin = flag("speed") if options.speed else "the file's greatest speed"
    elif draft.durations is not None:
        value, origin = "by road", flag(str(options.road_source))
    elif timed and draft.planner_units:
        raise InputError(
            "no-travel-times",
            "windows, shifts and hourly costs need travel times: add {speed}, {durations}, {map} or {osrm}",
        )
    else:
        value, origin = "equal to distance", DEFAULT
    if options.durations is not None or speed:
        draft.roads = {name: replace(own, durations=draft.durations) for name, own in draft.roads.items()}
    if timed:
        draft.assume("travel times", value, origin)
    elif options.speed or options.durations is not None:
        given = Option("speed" if options.speed else "durations")
        draft.notices.append(
            Message(
                "no-effect",
                "{} has no effect without windows or shifts; {depot_hours} gives the plan a clock",
                given,
            )
        )
    return speed * draft.scale.per_km / draft.scale.per_hour if speed else 1.0
