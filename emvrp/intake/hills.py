"""Heights, from a table's column and from a map, and on real roads the profiles between the stops."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from emvrp.draft import DEFAULT, FILE, Draft
from emvrp.errors import InputError
from emvrp.messages import FileName, Message, Phrase, Some, Stop, flag, joined
from emvrp.model import Vehicle
from emvrp.model.hills import constants_of
from emvrp.options import Options
from emvrp.roads.heights import HeightMap, tile_name
from emvrp.roads.osrm import components
from emvrp.roads.survey import RoadSurvey, likely_arcs

_ASK_FOR_TARE = Phrase("the real weight of each empty vehicle: add {tare:KG}, or a tare column to the fleet")


def open_height_map(draft: Draft, options: Options, fleet: Sequence[Vehicle]) -> HeightMap | None:
    if options.heights is None:
        return None
    if not draft.geographic:
        raise InputError("no-coordinates", "{heights} needs a table with latitude and longitude")
    if _lacks_tare(draft, fleet):
        raise InputError("no-tare", "{heights} needs {}", _ASK_FOR_TARE)
    height_map = HeightMap(Path(options.heights))
    draft.notices += [
        notice.about(FileName(str(options.heights))) for notice in dict.fromkeys(height_map.notices)
    ]
    return height_map


def settle_hills(
    draft: Draft, options: Options, fleet: Sequence[Vehicle], height_map: HeightMap | None
) -> dict[str, Any]:
    """The arguments of `Problem` that state its hills."""
    if height_map is None:
        hills = _from_column(draft, fleet)
    elif not draft.routers:
        draft.assume("heights", "a map, with an even slope between stops", flag("heights"))
        hills = {"heights": _at_stops(draft, options, height_map, np.asarray(draft.coordinates))}
    else:
        hills = _along_roads(draft, options, height_map)
    if hills:
        _describe_drives(draft, fleet)
    return hills


def _lacks_tare(draft: Draft, fleet: Sequence[Vehicle]) -> bool:
    return any(v.empty_rate is not None and (draft.tare_assumed or not v.tare) for v in fleet)


def _from_column(draft: Draft, fleet: Sequence[Vehicle]) -> dict[str, Any]:
    """The hills in the table's heights. No option asked for them, so an unusable column is a notice, not an error."""
    if draft.heights is None:
        return {}
    if blank := _stops(draft, np.isnan(draft.heights)):
        draft.notices.append(
            Message("no-height", "the roads are taken as level, as there is no height for {!q}", Some(blank))
        )
    elif _lacks_tare(draft, fleet):
        draft.notices.append(
            Message("no-tare", "the roads are taken as level, as the heights need {}", _ASK_FOR_TARE)
        )
    else:
        draft.assume("heights", "in metres, with an even slope between stops", FILE)
        return {"heights": draft.heights}
    return {}


def _at_stops(draft: Draft, options: Options, height_map: HeightMap, points: np.ndarray) -> np.ndarray:
    """Each stop's height: from the table, or else from the map."""
    on_map, heights = height_map.sample(points)
    if draft.heights is not None:
        heights = np.where(np.isnan(draft.heights), heights, draft.heights)
    unknown, causes = np.isnan(heights), []
    if off_map := _stops(draft, unknown & ~on_map):
        tiles = Some(sorted(set(map(tile_name, points[unknown & ~on_map]))))
        causes.append(Phrase("the map does not cover {!q} (SRTM tile {!q})", Some(off_map), tiles))
    if in_void := _stops(draft, unknown & on_map):
        causes.append(Phrase("the map has a void at {!q}", Some(in_void)))
    if causes:
        error = InputError("no-height", "{}: add a map, or a height column for these", joined("; ", causes))
        raise error.at(FileName(str(options.heights)))
    return heights


def _along_roads(draft: Draft, options: Options, height_map: HeightMap) -> dict[str, Any]:
    """Each set of roads has its own profiles. Those of the vehicles' own go into the draft."""
    heights = _at_stops(draft, options, height_map, np.asarray(draft.on_road))
    points = np.asarray(draft.coordinates)
    hills: dict[str | None, dict[str, Any]] = {}
    for name, router in draft.routers.items():
        roads: Any = draft if name is None else draft.roads[name]
        survey = RoadSurvey(router, height_map, points, heights, components(roads.distances), roads.ferries)
        profiles = survey(likely_arcs(roads.distances, draft.depots))
        complete = len(profiles) == np.isfinite(roads.distances).sum() - len(points)
        hills[name] = {"profiles": profiles, "survey": None if complete else survey}
        _note_gaps(draft, survey)
    draft.roads = {name: replace(own, **hills[name]) for name, own in draft.roads.items()}
    extent = "every road"
    if any(each["survey"] for each in hills.values()):
        extent = f"the {len(hills[None]['profiles']):,} likeliest roads and the plan's own"
    draft.assume("heights", f"a map, smoothed along {extent}", flag("heights"))
    return {"heights": heights, **hills[None]}


def _note_gaps(draft: Draft, survey: RoadSurvey) -> None:
    for arc, places in list(survey.blanks.items())[:1]:
        origin, destination = (Stop(draft.ids[node]) for node in arc)
        cause = (
            "has a void" if survey.map.sample(places[:1])[0][0] else f"lacks the tile {tile_name(places[0])}"
        )
        draft.notices.append(
            Message(
                "gap-in-heights",
                "the map {} at {:.4f}, {:.4f}, on the road from {!q} to {!q}: "
                "an even slope is taken across such gaps, which lie on {:,} of the roads",
                cause,
                places[0, 1],
                places[0, 0],
                origin,
                destination,
                len(survey.blanks),
            )
        )


def _describe_drives(draft: Draft, fleet: Sequence[Vehicle]) -> None:
    if not (driven := [vehicle for vehicle in fleet if vehicle.empty_rate is not None]):
        draft.notices.append(
            Message(
                "no-rates",
                "the heights give each route's climb, but its fuel needs {empty_rate} and {full_rate}",
            )
        )
        return
    stated = any(v.climb_rate is not None or v.regeneration is not None for v in driven)
    draft.assume(
        "climbing", "; ".join(dict.fromkeys(map(_constants, driven))), flag("fleet") if stated else DEFAULT
    )


def _constants(vehicle: Vehicle) -> str:
    fuel = constants_of(vehicle)
    regained = f", {fuel.regeneration:.0%} regained" if fuel.regeneration else ""
    return f"{fuel.climb_rate:.3g} {fuel.unit} per kWh of lifting{regained}"


def _stops(draft: Draft, chosen: np.ndarray) -> list[Stop]:
    return [Stop(draft.ids[node]) for node in np.flatnonzero(chosen).tolist()]
