"""The fleet. Each figure comes from its type's row, the options, the file, its class or a default, in that order."""

import math
from collections.abc import Sequence

from emvrp.draft import DEFAULT, FILE, Draft, VehicleFields, in_brief
from emvrp.errors import InputError
from emvrp.formats.tables import capacities
from emvrp.intake.classes import require_possible_size, typical_figures
from emvrp.intake.times import time_option
from emvrp.limits import MAX_VEHICLES
from emvrp.messages import Heading, Option, Phrase, flag
from emvrp.model import TOLERANCE, Objective, Vehicle
from emvrp.model.fleet import choose_objective
from emvrp.model.validate import require_number
from emvrp.options import FIGURES, Options
from emvrp.options.kinds import TIMES
from emvrp.text.faults import Faults
from emvrp.text.files import located
from emvrp.text.numbers import quantity

TARE_RATIO = 0.15
PER_FUEL = ("co2e_factor", "fuel_price", "max_use")  # figures in litres or in kWh


def settle_fleet(draft: Draft, options: Options) -> tuple[list[Vehicle], bool]:
    """The vehicle types, and whether the fleet may grow."""
    flags = _flags(draft, options)
    if options.tare_ratio is not None:
        draft.vehicle.pop("tare", None)
    if not draft.types:
        fields = _completed(draft.vehicle | flags, draft, options)
        if "capacity" not in fields:
            others = Phrase(", {vehicle_class} or {fleet}") if draft.planner_units else ""
            raise InputError("no-capacity", "the vehicles' capacity is missing: add {capacity}{}", others)
        fields["count"], can_grow = _count(draft, options, fields)
        return [_vehicle(fields, options)], can_grow
    fleet = []
    with Faults() as faults:
        for fields in _mixed(draft, options, flags):
            with faults.noted(), located(Phrase("vehicle {!q}", fields["name"])):
                if "capacity" not in (completed := _completed(fields, draft, options)):
                    raise InputError("no-capacity", "its capacity is missing")
                fleet.append(_vehicle(completed, options))
    return fleet, False


def _flags(draft: Draft, options: Options) -> VehicleFields:
    """The options that describe a vehicle, as `Vehicle` takes them."""
    flags = {name: value for name, value in options.given().items() if name in FIGURES or name == "open"}
    flags |= {
        name: time_option(draft, options, name)
        for name in flags.keys() & FIGURES
        if FIGURES[name].kind in TIMES
    }
    if options.trips == "unlimited":
        flags["trips"] = None
    for heading, amount in (options.limits or {}).items():
        (name,) = capacities.matching(heading, draft.load_names)
        with located(Phrase("{limits} {}", Heading(heading))):
            limit = quantity(amount, ".", {}) if isinstance(amount, str) else amount
            require_number("the amount", limit)
        flags.setdefault("limits", {})[name] = limit
    return flags


def _count(draft: Draft, options: Options, fields: VehicleFields) -> tuple[int | None, bool]:
    count, origin, soft = None, DEFAULT, False
    # Total demand / capacity is where the classic benchmarks start. It says little under other rules.
    has_rules = (
        any(each is not None for each in (draft.pickups, draft.prizes, draft.served_by))
        or draft.loads
        or draft.depots > 1
    )
    is_classic = (
        not (draft.planner_units or has_rules or draft.vehicle.get("open") or fields.get("trips", 1) != 1)
        and draft.demands.any()
    )
    if options.vehicles is not None:
        count, origin = None if options.vehicles == "unlimited" else int(options.vehicles), flag("vehicles")
    elif draft.vehicles:
        count, origin = draft.vehicles, FILE
    elif is_classic:
        needed = math.fsum(draft.demands) / fields["capacity"] * (1 - TOLERANCE) if fields["capacity"] else 1
        fewest = max(1, math.ceil(min(needed, len(draft.ids) - 1)))
        (count, origin), soft = draft.suggested_vehicles or (fewest, "total demand / capacity"), True
    if count is None and options.use_all_vehicles:
        raise InputError("no-vehicle-count", "{use_all_vehicles} needs a number of vehicles: add {vehicles}")
    value = f"{'exactly' if options.use_all_vehicles else 'at most'} {count}" if count else "unlimited"
    draft.assume("vehicles", value + soft * ", more if no plan is found", origin)
    return count, soft


def _mixed(draft: Draft, options: Options, flags: VehicleFields) -> list[VehicleFields]:
    """Each type of a mixed fleet, with its blanks filled from the options."""
    if options.vehicles is not None:
        raise InputError(
            "option-contradicts-file", "{vehicles} contradicts the file, which lists its vehicles one by one"
        )
    types = [draft.vehicle | fields for fields in draft.types]
    if options.tare_ratio is not None and all("tare" in fields for fields in draft.types):
        raise InputError(
            "option-contradicts-file",
            "{tare_ratio} contradicts the fleet, in which every type has its own tare",
        )
    for name, value in flags.items():
        if name == "limits":
            for fields in types:
                fields[name] = value | fields.get(name, {})
            continue
        blank = [
            fields
            for fields, own in zip(types, draft.types, strict=True)
            if name not in own and not (name == "open" and "end" in own)
        ]
        if name in PER_FUEL:
            blank = _of_one_fuel(name, blank)
        if not blank:
            raise InputError(
                "option-contradicts-file",
                "{} contradicts the fleet, in which every type has its own",
                Option(name),
            )
        for fields in blank:
            fields[name] = value
    counts = [f"{fields.get('count') or 'unlimited'} × {fields['name']}" for fields in types]
    how = "exactly " if options.use_all_vehicles else "at most "
    draft.assume("vehicles", how + in_brief(counts), FILE if options.fleet is None else flag("fleet"))
    if sum(fields.get("count") or 0 for fields in types) > MAX_VEHICLES:
        raise InputError("too-large", "the fleet has more vehicles than the limit of {:,}", MAX_VEHICLES)
    return types


def _of_one_fuel(name: str, types: list[VehicleFields]) -> list[VehicleFields]:
    """The types to which a figure per litre or kWh applies. Among several fuels, a CO2e factor is electricity's."""
    fuels = {fields.get("fuel", "diesel") for fields in types}
    if len(fuels) > 1 and name == "co2e_factor" and "electric" in fuels:
        return [fields for fields in types if fields.get("fuel") == "electric"]
    if len(fuels) > 1:
        raise InputError(
            "mixed-fuels",
            "{} cannot serve {}: give it a column in the fleet",
            Option(name),
            " and ".join(sorted(fuels)),
        )
    return types


def _completed(fields: VehicleFields, draft: Draft, options: Options) -> VehicleFields:
    """With what its gross weight and its class imply, and with its rates for the file's unit of distance."""
    fields = fields | _by_gross_weight(fields, options)
    if name := fields.pop("vehicle_class", None):
        fields |= typical_figures(name, fields | ({} if options.tare_ratio is None else {"tare": None}))
    if not draft.weighed:
        fields.setdefault("capacity", 1.0)  # which nothing fills
    draft.tare_assumed |= "tare" not in fields and options.tare_ratio is None
    return fields | {
        rate: fields[rate] / draft.scale.per_km for rate in fields.keys() & {"empty_rate", "full_rate"}
    }


def _by_gross_weight(fields: VehicleFields, options: Options) -> VehicleFields:
    """The tare and the capacity add up to the gross weight, so either gives the other."""
    stated = fields.keys() & {"capacity", "tare"}
    if "gross_weight" not in fields or len(stated) != 1:
        return {}
    (known,), (other,), gross = stated, {"capacity", "tare"} - stated, fields["gross_weight"]
    if other == "tare" and options.tare_ratio is not None:
        return {}
    if gross <= fields[known]:
        raise InputError(
            "wrong-unit",
            "a gross weight of {:g} kg is no road vehicle's with a {} of {:g} kg: "
            "give kg, or in a table name the unit, as in (t)",
            gross,
            known,
            fields[known],
        )
    return {other: gross - fields[known]}


def _vehicle(fields: VehicleFields, options: Options) -> Vehicle:
    ratio = TARE_RATIO if options.tare_ratio is None else options.tare_ratio
    vehicle = Vehicle(**{"tare": ratio * fields["capacity"]} | fields)
    require_possible_size(vehicle)
    return vehicle


def settle_objective(draft: Draft, fleet: Sequence[Vehicle], options: Options) -> Objective:
    if all(vehicle.empty_rate is None for vehicle in fleet):
        for name in ("fuel", *PER_FUEL):
            if getattr(options, name) is not None:
                raise InputError("no-rates", "{} needs {empty_rate} and {full_rate}", Option(name))
        if options.minimise is None and not draft.weighed and draft.tare_assumed:
            return "distance"
    one_fuel = len({vehicle.fuel for vehicle in fleet}) == 1
    priced = all(vehicle.fuel_price is not None and vehicle.empty_rate is not None for vehicle in fleet)
    if options.minimise is None and one_fuel and priced and any(v.fixed_cost or v.hourly_cost for v in fleet):
        return "cost"
    try:
        return choose_objective(fleet, options.minimise)
    except InputError as error:
        raise InputError(error.message.then(", with {minimise}")) from None
