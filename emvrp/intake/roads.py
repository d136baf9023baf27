"""Distances and times by road, from a server or from a map file."""

from collections.abc import Sequence

import numpy as np

from emvrp.draft import Draft, in_brief
from emvrp.errors import InputError
from emvrp.intake.classes import CLASSES, size_of
from emvrp.messages import Message, Option, Stop, flag
from emvrp.model import Vehicle
from emvrp.options import Options
from emvrp.roads import reach
from emvrp.roads.ferries import ferry_kilometres
from emvrp.roads.mapfile import MapFile
from emvrp.roads.offline import engines, regions
from emvrp.roads.osrm import RoadTable, road_table
from emvrp.roads.router import Router
from emvrp.roads.server import Server
from emvrp.roads.sizes import VehicleSize


def settle_roads(draft: Draft, options: Options, fleet: Sequence[Vehicle]) -> dict[VehicleSize, Router]:
    """Fills the draft's matrices, and returns the router for each size of vehicle."""
    source = str(options.road_source)
    if draft.coordinates is None or not draft.geographic:
        raise InputError("no-coordinates", "{} needs a table with latitude and longitude", Option(source))
    ids, sizes = [Stop(stop) for stop in draft.ids], list(dict.fromkeys(map(size_of, fleet)))
    routers, tables = (_from_map if source == "map" else _from_server)(draft, options, ids, sizes)
    _judge_reach(draft, options, ids, tables)
    ((router, table),) = tables.items()
    draft.distances, draft.durations = table.kilometres, table.minutes
    if _ferries(draft, router, ids, table) is not None:
        draft.notices.append(Message("ferries-as-roads", "some roads take a ferry, which counts as driving"))
    draft.assume("distances", "by road, in km", flag(source))
    return dict(zip(sizes, routers, strict=True))


def _from_server(
    draft: Draft, options: Options, ids: Sequence[Stop], sizes: Sequence[VehicleSize]
) -> tuple[Sequence[Router], dict[Router, RoadTable]]:
    server = Server(options.osrm or "", options.osrm_cache)
    if any(size.is_truck for size in sizes):
        draft.notices.append(
            Message(
                "server-profile",
                "the server's profile decides the roads and the speeds, and may send {:.3g} t over a weak bridge "
                "or under a low one: {map} in place of {osrm} keeps each vehicle to roads that allow it",
                max(size.weight for size in sizes) / 1000,
            )
        )
    return [server] * len(sizes), {server: road_table(server, np.asarray(draft.coordinates), ids)}


def _from_map(
    draft: Draft, options: Options, ids: Sequence[Stop], sizes: Sequence[VehicleSize]
) -> tuple[Sequence[Router], dict[Router, RoadTable]]:
    map_file, points = MapFile(options.map or ""), np.asarray(draft.coordinates)
    _describe_sizes(draft, options, sizes)
    sizes = [VehicleSize(*np.max(sizes, axis=0).tolist())] * len(sizes)
    for region in regions(map_file, points, ids):
        routers: Sequence[Router] = engines(map_file, region, points, ids, sizes)
        tables = {router: road_table(router, points, ids) for router in dict.fromkeys(routers)}
        if all(np.isfinite(table.kilometres).all() for table in tables.values()):
            break
    return routers, tables


def _describe_sizes(draft: Draft, options: Options, sizes: Sequence[VehicleSize]) -> None:
    shown = [
        f"{size.weight / 1000:g} t × {size.height:g} m high × {size.width:g} m wide" for size in sorted(sizes)
    ]
    draft.assume("roads fit for", in_brief(shown), "the fleet's figures, or else typical ones")
    weights_known = options.gross_weight is not None or (
        draft.types and all("gross_weight" in fields for fields in draft.types)
    )
    if draft.tare_assumed and not weights_known and max(sizes).weight > CLASSES["van"].capacity:
        draft.notices.append(
            Message(
                "assumed-weight",
                "a vehicle's weight decides which roads it may use, and is probably more than the {:.3g} t taken: "
                "add {gross_weight}, {tare} or {vehicle_class}",
                max(sizes).weight / 1000,
            )
        )


def _judge_reach(
    draft: Draft, options: Options, ids: Sequence[Stop], tables: dict[Router, RoadTable]
) -> None:
    """A stop that no road reaches is an error, unless the plan may leave it out."""
    router, kinds = next(iter(tables)), list(tables.values())
    reach.close_distant_stops(kinds, draft.depots)
    faults = reach.faults(kinds, ids, router.off_map)
    depots_on_map = min(table.snaps[: draft.depots].max() for table in kinds) <= reach.ON_MAP_METRES
    if faults and not (options.partial and depots_on_map):
        raise InputError.listing(faults).at(router.place)
    draft.notices += [*faults, *reach.moved(kinds, ids)]


def _ferries(draft: Draft, router: Router, ids: Sequence[Stop], table: RoadTable) -> np.ndarray | None:
    try:
        return ferry_kilometres(router, np.asarray(draft.coordinates), ids, table)
    except InputError as error:  # its profile may have no class for ferries
        draft.notices.append(
            Message(
                "ferries-as-roads",
                "any ferry counts as driving, with its fuel and hills, as the server cannot tell them apart ({})",
                error.message,
            )
        )
        return None
