"""The time and memory to prepare a map and to get its matrices, and their agreement with a real OSRM server's.

Times are the processor's, of the process and its tools. Each measurement has a fresh process.
"""

import os
import re
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import emvrp
from emvrp.intake.classes import CAR
from emvrp.roads.mapfile import MapFile
from emvrp.roads.offline import engines
from emvrp.roads.offline.cut import ROADS, cut_roads
from emvrp.roads.offline.region import EARTH
from emvrp.roads.osrm import road_table
from validation.harness import Table, parser, processes
from validation.osrm_server import prepare, serving

MAPS = {
    "andorra": "terrain/andorra.osm.pbf",
    "liechtenstein": "maps/liechtenstein.osm.pbf",
}
SIZES = (200, 1000)
COPIES = 12
AS_A_CAR: dict[str, Any] = {
    "capacity": 500,
    "gross_weight": CAR.weight,
    "depot": "0",
}  # as the server's profile


def side_by_side(path: Path, copies: int, folder: Path) -> Path:
    """A large map: copies of one that lies within a degree of longitude, each a degree east of the last."""
    import osmium

    with osmium.SimpleWriter(text := folder / "one.opl") as writer:
        osmium.apply(path, writer)
    lines = re.sub(
        r"(?m)(^[nwr]|[NM,][nwr])(\d+)", lambda id: f"{id[1]}\0{id[2]:0>10}", text.read_text("utf-8")
    )
    with osmium.SimpleWriter(large := folder / "large.osm.pbf") as writer:
        for kind in "nwr":
            part = "".join(re.findall(rf"(?m)^{kind}.*\n", lines))
            for copy in range(copies):
                moved = part.replace("\0", str(copy + 1)).replace(" x9.", f" x{9 + copy}.")
                osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(moved.encode(), "opl")), writer)
    return large


def preparing(path: Path) -> None:
    engines(MapFile(path), EARTH, np.empty((0, 2)), [], [CAR], [])


def reading(path: Path, stops: list[dict[str, float]]) -> None:
    emvrp.read(stops, map=path, **AS_A_CAR)


def _cost(work: Callable[..., None], *arguments: Any) -> tuple[float, float]:
    """Seconds, and the megabytes of the largest process."""
    before = time.process_time()
    work(*arguments)
    own, tools = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    per_megabyte = 1e6 if sys.platform == "darwin" else 1e3
    seconds = time.process_time() - before + tools.ru_utime + tools.ru_stime
    return seconds, max(own.ru_maxrss, tools.ru_maxrss) / per_megabyte


def cost(work: Callable[..., None], *arguments: Any) -> tuple[float, float]:
    with processes(1) as pool:
        return pool.submit(_cost, work, *arguments).result()


def random_stops(path: Path, count: int) -> list[dict[str, float]]:
    """A few metres from residential streets, and all joined to the first."""
    import osmium

    cut = cut_roads(MapFile(path), EARTH)
    streets = osmium.FileProcessor(cut.folder / ROADS).with_locations()
    streets = streets.with_filter(osmium.filter.TagFilter(("highway", "residential")))
    places = [
        (node.lon, node.lat) for way in streets if isinstance(way, osmium.osm.Way) for node in way.nodes
    ]
    random = np.random.default_rng(0)
    points = random.choice(places, count + 100) + random.normal(0, 1e-4, (count + 100, 2))
    (engine,) = engines(MapFile(path), EARTH, np.empty((0, 2)), [], [CAR], [])
    table = road_table(engine, points, [])
    joined = points[np.isfinite(table.kilometres[0] + table.kilometres[:, 0]) & (table.snaps < 100)]
    return [
        {"id": n, "lat": lat, "lon": lon, "kg": n and 1}
        for n, (lon, lat) in enumerate(joined[:count].tolist())
    ]


def agreement(path: Path, stops: list[dict[str, float]], folder: Path) -> dict[str, float]:
    """The share of pairs within a metre and a second of a server's, and the greatest difference of a total."""
    ours = emvrp.read(stops, map=path, **AS_A_CAR)
    with serving(prepare(path, folder)) as url:
        theirs = emvrp.read(stops, osrm=url, **AS_A_CAR)
    same = (abs(ours.distances - theirs.distances) <= 0.001) & (
        abs(ours.durations - theirs.durations) <= 1 / 60
    )
    totals = ours.distances.sum() / theirs.distances.sum(), ours.durations.sum() / theirs.durations.sum()
    return {"same_percent": 100 * float(same.mean()), "total_percent": 100 * max(abs(x - 1) for x in totals)}


def main() -> None:
    options, table = parser(__doc__).parse_args(), Table("maps", "map")
    for name in options.only or MAPS:
        path = options.benchmarks / MAPS[name]
        with TemporaryDirectory() as folder:
            os.environ["EMVRP_CACHE_DIR"] = folder
            row: dict[str, Any] = {"map": name, "file_mb": path.stat().st_size / 1e6}
            row["prepare_seconds"], row["prepare_mb"] = cost(preparing, path)
            row["road_nodes"] = cut_roads(MapFile(path), EARTH).nodes
            with processes(1) as pool:  # a later process would inherit this one's peak of memory
                stops = pool.submit(random_stops, path, max(SIZES)).result()
            for size in SIZES:
                row[f"{size}_seconds"], row[f"{size}_mb"] = cost(reading, path, stops[:size])
            table.put(row | agreement(path, stops[: min(SIZES)], Path(folder)))
            if name == "liechtenstein":
                _large(path, stops[: min(SIZES)], Path(folder))


def _large(path: Path, stops: list[dict[str, float]], folder: Path) -> None:
    with processes(1) as pool:
        large = pool.submit(side_by_side, path, COPIES, folder).result()
    row: dict[str, Any] = {"copies": COPIES, "file_mb": large.stat().st_size / 1e6}
    row["cut_seconds"], row["cut_mb"] = cost(reading, large, stops)
    row["whole_seconds"], row["whole_mb"] = cost(preparing, large)
    Table("maps-large", "copies").put(row | {"road_nodes": cut_roads(MapFile(large), EARTH).nodes})


if __name__ == "__main__":
    main()
