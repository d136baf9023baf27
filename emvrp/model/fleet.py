"""Vehicle types, and what driving one adds to each objective."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from emvrp.errors import InputError
from emvrp.messages import Stop
from emvrp.model.plan import StopId
from emvrp.model.validate import names_of, require_choice, require_number, require_whole

Objective = Literal["energy", "fuel", "co2e", "cost", "distance"]


class Fuel(NamedTuple):
    unit: str
    co2e_factor: float | None  # kg per unit
    climb_rate: float  # units for each kWh of work against gravity
    regeneration: float = 0.0


# CO2e: UK government (DESNZ) conversion factors 2025, for pump fuel with its average biofuel blend.
# Litres for each further kWh from an engine: Commission Implementing Decision (EU) 2020/728, table 2.
# The two efficiencies: SUMO's defaults for a trolleybus. The first also stands for a gearbox and an axle.
_DRIVE_EFFICIENCY, _RECUPERATION_EFFICIENCY = 0.9, 0.8
FUELS = {
    "diesel": Fuel("L", 2.57082, 0.220 / _DRIVE_EFFICIENCY),
    "petrol": Fuel("L", 2.06916, 0.264 / _DRIVE_EFFICIENCY),
    "electric": Fuel("kWh", None, 1 / _DRIVE_EFFICIENCY, _DRIVE_EFFICIENCY * _RECUPERATION_EFFICIENCY),
}

SPEED_FACTORS = 0.01, 10  # a larger one is likely a percentage, or a speed
_OPTIONAL_NUMBERS = (
    "empty_rate",
    "full_rate",
    "co2e_factor",
    "fuel_price",
    "max_shift",
    "earliest",
    "latest",
    "max_distance",
    "max_use",
    "climb_rate",
    "gross_weight",
    "height",
    "width",
)


class Rate(NamedTuple):
    """On level roads a route costs `fixed` + Σ distance × (`empty` + `per_load` × load), whatever the objective."""

    empty: float
    per_load: float
    fixed: float


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A type of vehicle, of which there are `count` (None: as many as needed).

    `empty_rate` and `full_rate` are fuel per 100 units of distance. `co2e_factor` (kg) and `fuel_price`
    are per unit of fuel. `unit_cost` weighs the vehicle's driving in the energy and distance objectives.
    `fixed_cost` is paid once per vehicle used, in the objective's unit; it never counts as CO2e.
    `max_shift` limits the time from leaving the depot to returning, waiting included.

    It is loaded at the depot `start` (None: the first) and finishes at `end` (None: where it started) or, if
    `open`, at its last stop. It works from `earliest` to `latest`. It makes up to `trips` trips (None: any
    number), and between them spends `reload_time` at one of the depots `reload_at` (none: its start).
    `limits` holds its other capacities by the names of the problem's `loads`, and `has` what stops may need.
    `max_distance`, `max_stops` and `max_use` (fuel or kWh) hold for its whole day. `hourly_cost` is paid per
    60 units of time in its shift, when cost is minimised. `kind` and `driver` only pass through to the outputs.

    It drives the problem's `roads` of that name (None: the problem's own matrices), and its travel times are
    theirs divided by its `speed_factor`.

    On hills it uses `climb_rate` litres or kWh for each kWh of work against gravity. Where a descent would make
    its use negative, it regains the share `regeneration` of that. None leaves each to its `fuel`.
    `gross_weight` (kg), `height` and `width` (metres) are those by which `read` chose its roads on a map.
    """

    capacity: float
    tare: float = 0.0
    count: int | None = None
    name: str = "vehicle"
    empty_rate: float | None = None
    full_rate: float | None = None
    fuel: str = "diesel"
    co2e_factor: float | None = None
    fuel_price: float | None = None
    unit_cost: float = 1.0
    fixed_cost: float = 0.0
    max_shift: float | None = None
    start: StopId | None = None
    end: StopId | None = None
    open: bool = False
    earliest: float | None = None
    latest: float | None = None
    trips: int | None = 1
    reload_time: float = 0.0
    reload_at: Collection[StopId] = ()
    limits: Mapping[str, float] = field(default_factory=dict, hash=False)
    has: Collection[str] = ()
    max_distance: float | None = None
    max_stops: int | None = None
    max_use: float | None = None
    hourly_cost: float = 0.0
    kind: str | None = None
    driver: str | None = None
    climb_rate: float | None = None
    regeneration: float | None = None
    gross_weight: float | None = None
    height: float | None = None
    width: float | None = None
    roads: str | None = None
    speed_factor: float = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "reload_at", names_of("reload_at", self.reload_at))
        object.__setattr__(self, "has", names_of("has", self.has))
        self._require_ranges()
        self._require_agreement()

    def _require_ranges(self) -> None:
        require_number("capacity", self.capacity, positive=True)
        require_choice("fuel", self.fuel, FUELS)
        for name in ("tare", "unit_cost", "fixed_cost", "reload_time", "hourly_cost"):
            require_number(name.replace("_", " "), getattr(self, name))
        for name in _OPTIONAL_NUMBERS:
            if getattr(self, name) is not None:
                require_number(name.replace("_", " "), getattr(self, name))
        require_number("speed factor", self.speed_factor, at_least=SPEED_FACTORS[0], at_most=SPEED_FACTORS[1])
        if not isinstance(self.roads, str | None):
            raise InputError(
                "wrong-type", "a vehicle names its roads, and takes no {}", type(self.roads).__name__
            )
        if self.regeneration is not None:
            require_number("regeneration", self.regeneration, at_most=1)
        for name, number in (("vehicles", self.count), ("trips", self.trips), ("stops", self.max_stops)):
            if number is not None:
                require_whole(f"the number of {name}", number, at_least=1)
        if not isinstance(self.limits, Mapping):
            raise InputError(
                "wrong-type", "limits must map each kind of load to an amount, not {!r}", self.limits
            )
        for name, limit in self.limits.items():
            require_number(f"the limit on {name}", limit)

    def _require_agreement(self) -> None:
        if self.open and self.end is not None:
            raise InputError(
                "open-route-with-end",
                "an open route ends at its last stop, so it cannot end at {!r}",
                Stop(self.end),
            )
        if self.earliest is not None and self.latest is not None and self.latest < self.earliest:
            raise InputError("reversed-window", "the vehicle's hours end before they begin")
        if self.max_use is not None and self.empty_rate is None:
            raise InputError("no-rates", "a limit on fuel or kWh needs an empty and a full rate")
        if (self.empty_rate is None) != (self.full_rate is None):
            raise InputError("no-rates", "give both the empty rate and the full rate, or neither")
        if self.empty_rate is not None and self.full_rate is not None and self.full_rate < self.empty_rate:
            raise InputError(
                "reversed-rates",
                "the full rate, {:g}, is below the empty rate, {:g}",
                self.full_rate,
                self.empty_rate,
            )


def fuel_rate(vehicle: Vehicle) -> Rate | None:
    """The vehicle's fuel use, if its rates are known."""
    if vehicle.empty_rate is None or vehicle.full_rate is None:
        return None
    per_load = (vehicle.full_rate - vehicle.empty_rate) / vehicle.capacity
    return Rate(vehicle.empty_rate / 100, per_load / 100, 0.0)


def co2e_factor(vehicle: Vehicle) -> float | None:
    return FUELS[vehicle.fuel].co2e_factor if vehicle.co2e_factor is None else vehicle.co2e_factor


def fuel_weight(vehicle: Vehicle, objective: Objective) -> float | None:
    """What a unit of fuel adds to the objective, if the objective counts fuel and the figure is known."""
    return {"fuel": 1.0, "co2e": co2e_factor(vehicle), "cost": vehicle.fuel_price}.get(objective)


def objective_rate(vehicle: Vehicle, objective: Objective) -> Rate:
    if objective == "energy":
        return Rate(vehicle.unit_cost * vehicle.tare, vehicle.unit_cost, vehicle.fixed_cost)
    if objective == "distance":
        return Rate(vehicle.unit_cost, 0.0, vehicle.fixed_cost)
    burn = fuel_rate(vehicle)
    if burn is None:
        raise InputError(
            "no-rates", "minimising {} needs an empty and a full rate for {!r}", objective, vehicle.name
        )
    factor = fuel_weight(vehicle, objective)
    if factor is None:
        missing = "CO2e factor" if objective == "co2e" else "fuel price"
        raise InputError(
            "no-fuel-factor",
            "minimising {} needs a {} for {!r} ({})",
            objective,
            missing,
            vehicle.name,
            vehicle.fuel,
        )
    return Rate(
        factor * burn.empty, factor * burn.per_load, 0.0 if objective == "co2e" else vehicle.fixed_cost
    )


def choose_objective(fleet: Sequence[Vehicle], wanted: Objective | None) -> Objective:
    """The objective asked for, or the one that the fleet's figures imply."""
    if wanted is None and all(vehicle.empty_rate is None for vehicle in fleet):
        return "energy"
    if wanted not in (None, "fuel"):
        return wanted or "fuel"
    fuels = sorted({vehicle.fuel for vehicle in fleet})
    if len(fuels) > 1:
        raise InputError(
            "mixed-fuels", "the fleet runs on {}: choose to minimise co2e or cost", " and ".join(fuels)
        )
    return "fuel"
