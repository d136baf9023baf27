"""OSRM's engine in this process, so that no server or port is needed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from emvrp.errors import InputError
from emvrp.messages import Phrase
from emvrp.roads.mapfile import map_library
from emvrp.roads.router import Answer


@dataclass(eq=False)
class Engine:
    """A `Router` on the prepared files that begin with `base`. Only the parts of an answer in use are copied."""

    base: Path
    place: Phrase
    may_have_ferries: bool
    tile: int = 500  # OSRM holds an answer in about 400 bytes an entry
    off_map: ClassVar[Phrase] = Phrase("not covered by the roads that the fleet may use")

    def table(
        self, points: np.ndarray, sources: np.ndarray, destinations: np.ndarray, *, ferries: bool
    ) -> Answer:
        question = map_library("osrm").TableParameters(
            coordinates=_coordinates(points),
            sources=sources.tolist(),
            destinations=destinations.tolist(),
            annotations=["distance", "duration"],
            generate_hints=False,
            exclude=[] if ferries else ["ferry"],
        )
        answer = _asked(self._osrm.Table, question)
        return {
            "sources": [
                {"distance": source["distance"], "location": list(source["location"])}
                for source in answer["sources"]
            ],
            **{key: [list(row) for row in answer[key]] for key in ("distances", "durations")},
        }

    def route(self, points: np.ndarray, *, steps: bool) -> Answer:
        question = map_library("osrm").RouteParameters(
            coordinates=_coordinates(points),
            steps=steps,
            overview="false" if steps else "full",
            geometries="polyline6",
            continue_straight=False,
            generate_hints=False,
        )
        answer = _asked(self._osrm.Route, question)
        route = answer["routes"][0]
        legs = [
            {
                "distance": leg["distance"],
                "steps": [{"distance": step["distance"], "mode": step["mode"]} for step in leg["steps"]],
            }
            for leg in route["legs"]
        ]
        return {
            "routes": [{"legs": legs, "geometry": None if steps else route["geometry"]}],
            "waypoints": [{"location": list(point["location"])} for point in answer["waypoints"]],
        }

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_osrm"}

    @cached_property
    def _osrm(self) -> Any:
        try:
            return map_library("osrm").OSRM(storage_config=str(self.base), use_shared_memory=False)
        except RuntimeError:
            raise InputError("map-not-prepared", "the prepared map is gone: read the stops again") from None


def _coordinates(points: np.ndarray) -> list[tuple[float, float]]:
    return [(longitude, latitude) for longitude, latitude in points.round(6).tolist()]


def _asked(service: Callable[[Any], Any], question: Any) -> Any:
    try:
        return service(question)
    except RuntimeError as error:
        raise InputError("no-route", "OSRM answered {}", error) from None
