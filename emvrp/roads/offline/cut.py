"""The roads of one region, cut out of a map. OSRM then spends no memory on buildings or on far-off towns."""

import json
import shutil
from array import array
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from emvrp.errors import InputError
from emvrp.roads.mapfile import MapFile, map_library
from emvrp.roads.offline import memory
from emvrp.roads.offline.region import Region
from emvrp.roads.offline.restrictions import LIMIT_KEYS, PostedLimit, node_limits, way_limits
from emvrp.roads.progress import announce

PREFIX = "roads-1_"  # the number is the version of the folder's format
ROADS, FACTS = "roads.osm.pbf", "facts.json"
DISK_PER_BYTE = 3  # every node's place is indexed on disk, in 16 bytes
UNITS_PER_DEGREE = 10_000_000  # osmium's
FERRIES = ("ferry", "shuttle_train")
# No vehicle drives on one of these, unless a tag about access says so.
_PATHS = frozenset(("bridleway", "corridor", "cycleway", "footway", "path", "pedestrian", "steps", "track"))
_ACCESS_KEYS = frozenset(("access", "hgv", "motor_vehicle", "motorcar", "vehicle"))


class Cut(NamedTuple):
    """`extent` is that of its roads, which are drawn through so many `nodes`. It is None if there are none."""

    folder: Path
    extent: Region | None
    nodes: int
    ferries: bool
    limits: list[PostedLimit]


def cut_roads(map_file: MapFile, wanted: Region) -> Cut:
    """The roads of a region that holds `wanted`: the smallest that has been cut before, if there is one."""
    known = [region for region in _regions_kept(map_file) if region.holds(wanted.corners).all()]
    region = min(known, key=lambda each: each.area, default=wanted.on_grid())
    try:
        folder = map_file.derived(PREFIX + "_".join(map(str, region)), partial(_write, map_file, region))
    except MemoryError:
        raise memory.out_of_memory(memory.free_bytes()) from None
    facts = json.loads((folder / FACTS).read_bytes())
    limits = [PostedLimit(*limit) for limit in facts["limits"]]
    return Cut(folder, facts["extent"] and Region(*facts["extent"]), facts["nodes"], facts["ferries"], limits)


def stated_extent(map_file: MapFile) -> Region | None:
    """What the file's header says that it covers."""
    osmium = map_library("osmium")
    with map_file.reading() as source, osmium.io.Reader(source, osmium.osm.NOTHING) as reader:
        box = reader.header().box()
    if not box.valid():
        return None
    return Region(box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat)


def _regions_kept(map_file: MapFile) -> Iterator[Region]:
    for folder in map_file.folder.glob(f"{PREFIX}*"):
        with suppress(TypeError, ValueError):  # a lock, or an unfinished cut
            yield Region(*map(float, folder.name.removeprefix(PREFIX).split("_")))


def _write(map_file: MapFile, region: Region, folder: Path) -> None:
    if (needed := DISK_PER_BYTE * map_file.size) > shutil.disk_usage(folder).free:
        raise OSError(f"it needs {needed / 1e9:,.1f} GB of free space")
    osmium, cutter = map_library("osmium"), _Cutter(region)
    index, ways = folder / "places.index", folder / "ways.osm.pbf"
    with map_file.reading() as source, osmium.SimpleWriter(str(ways)) as writer:
        cutter.read(source, index, writer)
    nodes = cutter.nodes()
    with osmium.SimpleWriter(str(folder / ROADS)) as writer:  # OSRM wants the nodes first
        cutter.write_nodes(nodes, writer)
        osmium.apply(str(ways), writer)
    for scratch in (index, ways):
        scratch.unlink(missing_ok=True)
    extent = Region.around(nodes[:, 1:] / UNITS_PER_DEGREE) if len(nodes) else None
    facts = {"extent": extent, "nodes": len(nodes), "ferries": cutter.ferries, "limits": cutter.limits}
    (folder / FACTS).write_text(json.dumps(facts))


class _Cutter:
    """Python sees only the roads and the tagged nodes. The far more numerous other objects stay in osmium."""

    def __init__(self, region: Region) -> None:
        self.ferries = False
        self.limits: list[PostedLimit] = []
        self._region = Region(*(edge * UNITS_PER_DEGREE for edge in region))
        self._node_tags: dict[int, dict[str, str]] = {}
        self._nodes = array("q")  # id, x and y, for each node of each way
        self._ways: set[int] = set()
        self._free = memory.free_bytes()

    def read(self, source: Any, index: Path, writer: Any) -> None:
        """A pass for each kind of object, since a file need not hold them in order."""
        osmium = map_library("osmium")
        # A comma would end the name, and without one osmium makes a temporary file.
        kind = "sparse_file_array" if "," in str(index) else f"sparse_file_array,{index}"
        places = osmium.NodeLocationsForWays(store := osmium.index.create_map(kind))
        places.ignore_errors()  # an extract's edge may cut a way
        keys = osmium.filter.KeyFilter
        node_keys = keys(
            "barrier", "highway", "maxheight:physical", "maxwidth:physical", *_ACCESS_KEYS, *LIMIT_KEYS
        )
        restrictions = osmium.filter.TagFilter(("type", "restriction"), ("type", "restriction:hgv"))
        for node in _objects(source, osmium.osm.NODE, 0.0, "junctions", places, node_keys):
            self._take_node(node)
        for way in _objects(source, osmium.osm.WAY, 0.1, "roads", keys("highway", "route"), places):
            if self._take_way(way):
                writer.add_way(way)
        for turn in _objects(source, osmium.osm.RELATION, 0.25, "rules for turning", restrictions):
            if all(member.ref in self._ways for member in turn.members if member.type == "w"):
                writer.add_relation(turn)
        store.clear()

    def nodes(self) -> np.ndarray:
        """A row for each, in the order of their ids."""
        rows = np.frombuffer(self._nodes, np.int64).reshape(-1, 3)
        return rows[np.unique(rows[:, 0], return_index=True)[1]]

    def write_nodes(self, nodes: np.ndarray, writer: Any) -> None:
        node_of = map_library("osmium").osm.mutable.Node
        for block in np.array_split(nodes, 1 + len(nodes) // 100_000):
            announce("preparing the map", 0.3, "writing the roads")
            for node, x, y in block.tolist():
                if tags := self._node_tags.get(node):
                    self.limits += node_limits(node, tags)
                writer.add_node(
                    node_of(id=node, location=(x / UNITS_PER_DEGREE, y / UNITS_PER_DEGREE), tags=tags)
                )

    def _take_node(self, node: Any) -> None:
        place = node.location
        if self._region.meets(place.x, place.y, place.x, place.y):
            self._node_tags[node.id] = dict(node.tags)

    def _take_way(self, way: Any) -> bool:
        nodes = way.nodes
        if len(nodes) < 2:
            return False
        first, last = nodes[0].location, nodes[-1].location
        if first.valid() and last.valid() and not self._region.meets(first.x, first.y, last.x, last.y):
            return False
        tags = dict(way.tags)
        stems = {key.partition(":")[0] for key in tags}
        is_ferry = tags.get("route") in FERRIES
        if not is_ferry and tags.get("highway", "path") in _PATHS and not stems & _ACCESS_KEYS:
            return False
        placed: list[int] = []
        for node in nodes:
            if (place := node.location).valid():
                placed += node.ref, place.x, place.y
            elif node.ref < 0:
                raise InputError(
                    "negative-ids", "the map has an editor's negative ids: run osmium renumber on it first"
                )
        if not placed or not self._region.meets(*placed[1:3], *placed[-2:]):
            return False
        self._nodes.extend(placed)
        memory.require_memory(len(self._nodes) // 3, self._free)
        self._ways.add(way.id)
        self.ferries |= is_ferry
        if stems & LIMIT_KEYS:
            self.limits += way_limits(way.id, tags)
        return True


def _objects(source: Any, kind: Any, fraction: float, what: str, *filters: Any) -> Iterator[Any]:
    osmium = map_library("osmium")
    with osmium.io.Reader(source, kind) as reader:
        for count, each in enumerate(osmium.OsmFileIterator(reader, *filters)):
            if count % 10_000 == 0:
                announce("preparing the map", fraction, f"{count:,} {what} read")
            yield each
