"""A draft and the options become a problem."""

from dataclasses import fields
from typing import Any

from emvrp.draft import DEFAULT, FILE, Draft
from emvrp.errors import InputError
from emvrp.formats.tables.fleet import Fleet
from emvrp.intake.assumptions import describe_fleet
from emvrp.intake.depots import station
from emvrp.intake.hills import open_height_map, settle_hills
from emvrp.intake.times import is_timed, settle_depot_hours, settle_service_times
from emvrp.intake.travel import settle_distances, settle_speed
from emvrp.intake.vehicles import settle_fleet, settle_objective
from emvrp.messages import FileName, Message, Phrase, Stop, as_flag, flag
from emvrp.model import Problem, Source
from emvrp.options import Options, place_of
from emvrp.text.files import located


def assemble(draft: Draft, options: Options, table: Fleet | None, stops_file: FileName | Phrase) -> Problem:
    """An error names the file that caused it, and the slow steps come last."""
    fleet_file = stops_file if table is None else place_of(options.fleet, "fleet")
    with draft.reading(stops_file):
        _settle_nodes(draft, options)
        _settle_mode(draft, options)
    with located(fleet_file):
        if table is not None:
            draft.types, draft.roster = table.types(draft, options), ()
            draft.notices += (notice.at(fleet_file) for notice in table.notices)
        fleet, can_grow = settle_fleet(draft, options)
        objective = settle_objective(draft, fleet, options)
    describe_fleet(draft, options, fleet, objective)
    height_map = open_height_map(draft, options, fleet)
    fleet = settle_distances(draft, options, fleet)
    draft.assume("rounding", options.round or "none", flag("round") if options.round else DEFAULT)
    draft.speed = settle_speed(draft, options, timed=is_timed(draft, fleet, objective))
    fleet = station(draft, fleet)
    hills = settle_hills(draft, options, fleet, height_map)
    with located(stops_file):
        return Problem(
            **_handed_to(Problem, draft, but="heights"),
            **hills,
            round=options.round or "none",
            fleet=fleet,
            minimise=objective,
            use_all_vehicles=options.use_all_vehicles,
            fleet_can_grow=can_grow and len(fleet) == 1,
            partial=options.partial,
            source=_source(draft, options),
        )


def _handed_to(target: Any, draft: Draft, but: str = "") -> dict[str, Any]:
    """What a draft has under the same names."""
    return {
        field.name: getattr(draft, field.name)
        for field in fields(target)
        if field.name != but and hasattr(draft, field.name)
    }


def _settle_nodes(draft: Draft, options: Options) -> None:
    for depot in draft.demands[: draft.depots].nonzero()[0].tolist():
        draft.notices.append(
            Message(
                "depot-demand",
                "the depot {!q} has a demand of {:g}, which is not carried",
                Stop(draft.ids[depot]),
                draft.demands[depot],
            )
        )
        draft.demands[depot] = 0
    settle_service_times(draft, options)
    settle_depot_hours(draft, options)
    if draft.max_length is not None:
        draft.assume("length limit", f"{draft.max_length:.10g}, service included", FILE)
    if options.partial:
        draft.assume("stops that do not fit", "are left out, serving the most priority", flag("partial"))


def _settle_mode(draft: Draft, options: Options) -> None:
    origin = flag("mode") if options.mode else FILE if draft.mode else DEFAULT
    draft.mode = options.mode or draft.mode or ("delivery" if draft.planner_units else "pickup")
    both_ways = draft.pickups is not None
    if both_ways and draft.mode == "pickup":
        raise InputError(
            "option-contradicts-file",
            "{mode:pickup} contradicts the file, which has both deliveries and pickups",
        )
    draft.assume("mode", "deliveries and pickups" if both_ways else draft.mode, FILE if both_ways else origin)
    if options.backhauls and not both_ways:
        draft.notices.append(
            Message("no-effect", "{backhauls} has no effect without both deliveries and pickups")
        )
    elif options.backhauls or draft.backhauls:
        draft.backhauls = True
        draft.assume(
            "backhauls",
            "each trip delivers before it collects",
            flag("backhauls") if options.backhauls else FILE,
        )


def _source(draft: Draft, options: Options) -> Source:
    notices = {message.word(as_flag): message for message in draft.notices}
    settled: dict[str, Any] = {
        "assumptions": tuple(draft.assumptions.values()),
        "notices": tuple(notices),
        "messages": tuple(notices.values()),
    }
    stated = options.stated()
    if options.osrm is not None:
        from emvrp.roads.address import Address

        stated["osrm"] = Address(options.osrm)  # which shows no password or key
    return Source(**_handed_to(Source, draft) | settled, options=stated)
