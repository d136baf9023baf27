"""Distances and times by road, from a server or from a map file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from emvrp.draft import DEFAULT, Draft, in_brief
from emvrp.errors import InputError
from emvrp.intake.classes import CLASSES, size_of
from emvrp.messages import Message, Option, Some, Stop, flag
from emvrp.model import Roads, Vehicle
from emvrp.options import Options
from emvrp.roads import reach
from emvrp.roads.ferries import ferry_kilometres, misses_crossings
from emvrp.roads.mapfile import MapFile
from emvrp.roads.offline import engines, regions
from emvrp.roads.offline.engine import Engine
from emvrp.roads.offline.stranded import rejoin
from emvrp.roads.osrm import RoadTable, road_table
from emvrp.roads.router import Router
from emvrp.roads.server import Server
from emvrp.roads.sizes import VehicleSize


class _SharedRoads(NamedTuple):
    """Sizes of vehicle that drive alike between the stops, lightest first."""

    router: Router
    table: RoadTable
    sizes: list[VehicleSize]


def settle_roads(draft: Draft, options: Options, fleet: Sequence[Vehicle]) -> list[Vehicle]:
    """The lightest vehicle's roads become the draft's matrices. Any vehicle whose roads differ gets its own."""
    source = str(options.road_source)
    if draft.coordinates is None or not draft.geographic:
        raise InputError("no-coordinates", "{} needs a table with latitude and longitude", Option(source))
    ids, sizes = [Stop(stop) for stop in draft.ids], sorted(set(map(size_of, fleet)))
    networks = (_from_map if source == "map" else _from_server)(draft, options, ids, sizes)
    _judge_reach(draft, options, ids, fleet, networks)
    names = [None, *(str(network.sizes[-1]) for network in networks[1:])]
    own, *others = (_as_roads(draft, ids, network) for network in networks)
    draft.distances, draft.durations, draft.ferries = own.distances, own.durations, own.ferries
    draft.roads = dict(zip(filter(None, names), others, strict=True))
    draft.routers = {name: network.router for name, network in zip(names, networks, strict=True)}
    draft.on_road = networks[0].table.places
    draft.assume("distances", "by road, in km", flag(source))
    name_of = {size: name for name, network in zip(names, networks, strict=True) for size in network.sizes}
    return [replace(vehicle, roads=name_of[size_of(vehicle)]) for vehicle in fleet]


def _from_server(
    draft: Draft, options: Options, ids: Sequence[Stop], sizes: Sequence[VehicleSize]
) -> list[_SharedRoads]:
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
    return [_SharedRoads(server, road_table(server, np.asarray(draft.coordinates), ids), list(sizes))]


def _from_map(
    draft: Draft, options: Options, ids: Sequence[Stop], sizes: Sequence[VehicleSize]
) -> list[_SharedRoads]:
    map_file, points = MapFile(options.map or ""), np.asarray(draft.coordinates)
    _describe_sizes(draft, options, sizes)
    tables: dict[Engine, RoadTable] = {}
    for region in regions(map_file, points, ids):
        try:
            routers = engines(map_file, region, points, ids, sizes, draft.notices)
        except InputError as error:
            if tables and error.message.code == "too-large":  # the narrower region must do
                break
            raise
        tables = {engine: road_table(engine, points, ids) for engine in dict.fromkeys(routers)}
        if all(np.isfinite(table.kilometres).all() for table in tables.values()):
            break
    _rejoin_stranded(draft, ids, tables)
    return _shared(dict(zip(sizes, routers, strict=True)), tables)


def _rejoin_stranded(draft: Draft, ids: Sequence[Stop], tables: dict[Engine, RoadTable]) -> None:
    points, moved = np.asarray(draft.coordinates), set()
    for engine, table in tables.items():
        if nodes := rejoin(engine, points, table):
            tables[engine] = road_table(engine, points, ids)
            moved.update(nodes)
    if stops := [ids[node] for node in sorted(moved - draft.unlocated.keys())]:
        draft.notices.append(
            Message(
                "moved-to-connected-road",
                "served from a road within {} m, as the nearest is cut off from the others: {!q}",
                reach.NEAR_ROAD_METRES,
                Some(stops),
            )
        )


def _shared(routers: Mapping[VehicleSize, Engine], tables: Mapping[Engine, RoadTable]) -> list[_SharedRoads]:
    """Routers that give the same table count as one, since solvers are quickest on few matrices."""
    networks: list[_SharedRoads] = []
    for router, table in tables.items():
        sizes = [size for size in routers if routers[size] is router]
        if twin := next((each for each in networks if all(map(np.array_equal, each.table, table))), None):
            twin.sizes.extend(sizes)
        else:
            networks.append(_SharedRoads(router, table, sizes))
    return networks


def _describe_sizes(draft: Draft, options: Options, sizes: Sequence[VehicleSize]) -> None:
    draft.assume(
        "roads fit for", in_brief(list(map(str, sizes))), "the fleet's figures, or else typical ones"
    )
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
    draft: Draft,
    options: Options,
    ids: Sequence[Stop],
    fleet: Sequence[Vehicle],
    networks: Sequence[_SharedRoads],
) -> None:
    """A stop that no vehicle reaches is an error, unless the plan may leave it out."""
    router, tables = networks[0].router, [network.table for network in networks]
    reach.close_distant_stops(tables, draft.depots)
    faults = reach.faults(tables, ids, router.off_map)
    depots_on_map = all(
        min(table.snaps[n] for table in tables) <= reach.ON_MAP_METRES for n in range(draft.depots)
    )
    if faults and not (options.partial and depots_on_map):
        raise InputError.listing(faults).at(router.place)
    draft.notices += [*faults, *reach.moved(tables, ids)]
    for network in networks:
        if (closed := reach.closed_to(network.table, tables, ids, draft.depots)).items:
            names = Some(vehicle.name for vehicle in fleet if size_of(vehicle) in network.sizes)
            draft.notices.append(
                Message("closed-to-vehicle", "no road that allows {!q} leads to {!q}", names, closed)
            )


def _as_roads(draft: Draft, ids: Sequence[Stop], network: _SharedRoads) -> Roads:
    router, table, _ = network
    points = np.asarray(draft.coordinates)
    try:
        ferries = ferry_kilometres(router, points, ids, table)
    except InputError as error:  # a server's profile may have no class for ferries
        ferries = None
        draft.notices.append(
            Message(
                "ferries-as-roads",
                "any ferry counts as driving, with fuel and hills, as the ferries could not be told apart ({})",
                error.message,
            )
        )
    else:
        if isinstance(router, Server) and misses_crossings(router, points, table, ferries):
            draft.notices.append(
                Message(
                    "trains-as-roads",
                    "some roads take a shuttle train, which counts as driving, with fuel and hills: "
                    "{map} in place of {osrm} tells it apart",
                )
            )
    if ferries is not None:
        draft.assume("ferries", "use no fuel, and leave as soon as a vehicle arrives", DEFAULT)
    return Roads(distances=table.kilometres, durations=table.minutes, ferries=ferries)
