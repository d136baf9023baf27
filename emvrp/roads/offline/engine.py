"""OSRM's engine in this process, so that no server or port is needed."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from emvrp.errors import InputError
from emvrp.messages import Phrase
from emvrp.model.metrics import great_circle
from emvrp.roads.mapfile import map_library
from emvrp.roads.router import Answer

MOST_NEAR = 300  # pieces of road around one point


@dataclass(eq=False)
class Engine:
    """A `Router` on the prepared files that begin with `base`. Only the parts of an answer in use are copied."""

    base: Path
    place: Phrase
    may_have_ferries: bool
    tile: int = 500  # OSRM holds an answer in about 400 bytes an entry
    off_map: ClassVar[Phrase] = Phrase("not covered by the roads that the fleet may use")
    _moves: dict[tuple[float, ...], np.ndarray] = field(default_factory=dict, init=False)

    def table(
        self, points: np.ndarray, sources: np.ndarray, destinations: np.ndarray, *, ferries: bool
    ) -> Answer:
        question = map_library("osrm").TableParameters(
            coordinates=self._coordinates(points),
            sources=sources.tolist(),
            destinations=destinations.tolist(),
            annotations=["distance", "duration"],
            generate_hints=False,
            exclude=[] if ferries else ["ferry"],
        )
        answer = _asked(self._osrm.Table, question)
        places = _locations(answer["sources"])
        snaps = 1000 * great_circle(points[sources], places)
        return {
            "sources": [{"distance": snap, "location": at} for snap, at in zip(snaps, places, strict=True)],
            **{key: [list(row) for row in answer[key]] for key in ("distances", "durations")},
        }

    def route(self, points: np.ndarray, *, steps: bool) -> Answer:
        question = map_library("osrm").RouteParameters(
            coordinates=self._coordinates(points),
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

    def roads_near(self, point: np.ndarray, metres: float) -> np.ndarray:
        """The closest point of each piece of road, the nearest first."""
        question = map_library("osrm").NearestParameters(coordinates=[tuple(point)], generate_hints=False)
        question.number_of_results = MOST_NEAR
        places = _locations(_asked(self._osrm.Nearest, question)["waypoints"])
        return places[1000 * great_circle(point, places) <= metres]

    def move(self, point: np.ndarray, place: np.ndarray) -> None:
        """From now on, answer for the point as for this place."""
        self._moves[tuple(point)] = place

    def has_moved(self, point: np.ndarray) -> bool:
        return tuple(point) in self._moves

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_osrm"}

    @cached_property
    def _osrm(self) -> Any:
        try:
            return map_library("osrm").OSRM(storage_config=str(self.base), use_shared_memory=False)
        except RuntimeError:
            raise InputError("map-not-prepared", "the prepared map is gone: read the stops again") from None

    def _coordinates(self, points: np.ndarray) -> list[tuple[float, ...]]:
        places = [self._moves.get(tuple(point), point) for point in points.tolist()]
        return [*map(tuple, np.round(places, 6).tolist())]


def _locations(waypoints: Any) -> np.ndarray:
    return np.array([list(each["location"]) for each in waypoints])


def _asked(service: Callable[[Any], Any], question: Any) -> Any:
    try:
        return service(question)
    except RuntimeError as error:
        raise InputError("no-route", "OSRM answered {}", error) from None
