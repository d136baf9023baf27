"""What describes a vehicle: each figure's flag, its column in the fleet table, and its line in the summary."""

# ruff: noqa: RUF009 - `option` returns a field

from dataclasses import dataclass
from typing import Literal

from emvrp.options.kinds import Description, OptionKind, option
from emvrp.text import looks
from emvrp.text.roles import Role

VehicleClass = Literal["van", "truck-7.5t", "truck-12t", "truck-18t", "truck-40t"]
# What any heading of a fleet may say besides its role, and any heading of its working hours.
OF_A_VEHICLE = "vehicle truck day"
OF_A_SHIFT = f"{OF_A_VEHICLE} driver work shift time hour window available trip"
GROSS_WEIGHT = "gross weight ... | gvw/gvwr/gvm/zgg/ptac/mma"


@dataclass(frozen=True, kw_only=True)
class VehicleOptions:
    """Beside a fleet table, each of these fills the blanks of its column."""

    vehicle_class: VehicleClass | None = option(
        OptionKind.CHOICE,
        None,
        "A typical diesel vehicle's capacity, tare and rates.",
        tables_only=True,
        column=Role(
            says="class",
            beside="vehicle",
            holds=lambda text: text.lower().startswith("truck-") or text.lower() == "van",
        ),
    )
    capacity: float | None = option(
        OptionKind.WEIGHT,
        "Q",
        "The load that a vehicle can carry.",
        positive=True,
        setting="capacity",
        column=Role(
            "capacity payload maxload nutzlast",
            "cap load maxweight",
            says="capacity | max load",
            beside=f"{OF_A_VEHICLE} max weight load carrying net",
            holds=looks.weight,
        ),
    )
    tare: float | None = option(
        OptionKind.WEIGHT,
        "W",
        "The empty vehicle's weight.",
        setting="tare",
        column=Role(
            "tare",
            says="tare | empty weight",
            beside=f"{OF_A_VEHICLE} weight",
            holds=looks.weight,
        ),
    )
    gross_weight: float | None = option(
        OptionKind.WEIGHT,
        "KG",
        "Tare + capacity, so that either gives the other. A map's weight limits apply to it.",
        positive=True,
        tables_only=True,
        column=Role(
            says=f"{GROSS_WEIGHT} | weight",
            beside="vehicle max weight",
            unless="train|combin|trailer|axle|zug",
            holds=looks.weight,
        ),
    )
    height: float | None = option(
        OptionKind.SIZE,
        "METRES",
        "The vehicle's, for a map's low bridges.",
        positive=True,
        tables_only=True,
        column=Role("height vehicleheight", says="height", beside="vehicle max ft cm"),
    )
    width: float | None = option(
        OptionKind.SIZE,
        "METRES",
        "The vehicle's, for a map's narrow roads.",
        positive=True,
        tables_only=True,
        column=Role("width vehiclewidth", says="width", beside="vehicle max ft cm"),
    )
    empty_rate: float | None = option(
        OptionKind.RATE,
        "RATE",
        "Fuel per 100 km when empty.",
        setting="fuel use",
        column=Role(
            "emptyrate",
            "empty",
            says="consumption empty ... | rate/fuel empty",
            beside=f"{OF_A_VEHICLE} fuel rate distance kwh",
        ),
    )
    full_rate: float | None = option(
        OptionKind.RATE,
        "RATE",
        "Fuel per 100 km when full.",
        column=Role(
            "fullrate",
            "full loaded laden",
            says="consumption full/load ... | rate/fuel full",
            beside=f"{OF_A_VEHICLE} fuel rate distance kwh",
        ),
    )
    fuel: Literal["diesel", "petrol", "electric"] | None = option(
        OptionKind.CHOICE,
        None,
        "Sets the unit and the CO2e factor.",
        setting="fuel",
        column=Role(
            "fuel kraftstoff",
            "energy powertrain",
            says="fuel",
            beside="type",
        ),
    )
    co2e_factor: float | None = option(
        OptionKind.NUMBER,
        "KG",
        "CO2e per litre or kWh.",
        setting="CO2e factor",
        unit="kg/{fuel}",
        column=Role("co2efactor co2factor emissionfactor emissionsfactor", "co2e co2"),
    )
    hourly_cost: float | None = option(
        OptionKind.MONEY,
        "PRICE",
        "An hour of the driver's time, when cost is minimised.",
        setting="hourly cost",
        unit="per hour",
        column=Role(
            says="cost/wage hour ... | wage/hourly ...",
            beside="vehicle truck driver work time cost hour",
            holds=looks.money,
        ),
    )
    fuel_price: float | None = option(
        OptionKind.MONEY,
        "PRICE",
        "Per litre or kWh.",
        setting="fuel price",
        unit="per {fuel}",
        column=Role("fuelprice energyprice fuelcost", "price unitprice"),
    )
    max_shift: float | str | None = option(
        OptionKind.SHIFT,
        "TIME",
        "From leaving the depot to returning, as in 8:00.",
        setting="longest shift",
        column=Role(
            "maxshift longestshift shiftlength maxshiftlength",
            "shift",
            says="max shift/time/hour/duration | shift/work duration/length | jornada",
            beside=f"{OF_A_VEHICLE} driver work shift time duration hour trip gross",
            holds=looks.duration,
        ),
    )
    speed_factor: float | None = option(
        OptionKind.SHARE,
        "FACTOR",
        "Its speed as a multiple of the usual: 0.8 makes each drive a quarter longer.",
        positive=True,
        setting="speed factor",
        column=Role(
            "speedfactor",
            hint=r"^(speed (factor|multiplier)|relative speed|geschwindigkeitsfaktor)\b",
            holds=lambda text: looks.number(text.rstrip("% ")),
        ),
    )
    trips: int | Literal["unlimited"] | None = option(
        OptionKind.COUNT,
        "N|unlimited",
        "How often a vehicle may load and go out. Default: 1.",
        setting="trips",
        column=Role(
            "maxtrips",
            says="trips | max/count trip",
            beside=f"{OF_A_VEHICLE} max count number",
            holds=lambda text: text.isdecimal() or text.lower() == "unlimited",
        ),
    )
    reload_time: float | str | None = option(
        OptionKind.DURATION,
        "MINUTES",
        "At the depot, between two trips.",
        setting="reload time",
        column=Role("reloadtime", says="reload", beside="time duration", holds=looks.duration),
    )
    max_distance: float | None = option(
        OptionKind.DISTANCE,
        "KM",
        "The most that a vehicle drives in its day.",
        setting="greatest distance",
        column=Role(
            "maxdistance range",
            says="max distance/range ... | range",
            beside=f"{OF_A_VEHICLE} drive travel trip shift gross distance battery",
            unless=r"\b(year|month|week|annual)",
            holds=looks.distance,
        ),
    )
    max_stops: int | None = option(
        OptionKind.WHOLE,
        "N",
        "The most stops that a vehicle serves in its day.",
        setting="most stops",
        column=Role(
            "maxstops",
            says="max stop/delivery/order/customer ...",
            beside=f"{OF_A_VEHICLE} number count trip shift",
            holds=looks.number,
        ),
    )
    max_use: float | None = option(
        OptionKind.NUMBER,
        "AMOUNT",
        "The most litres or kWh that a vehicle uses in its day: a battery.",
        setting="greatest use",
        unit="{fuel}",
        column=Role(
            "maxuse",
            says="max kwh/fuel/energy ... | battery",
            beside=f"{OF_A_VEHICLE} capacity size usable consumption kwh",
        ),
    )


SIZES = ("gross_weight", "height", "width")  # by which a map's roads are chosen
# The figures that only a fleet table states.
COLUMNS = {
    "fixed_cost": Description(
        OptionKind.MONEY,
        setting="fixed cost",
        column=Role(
            "fixedcost costvehicle",
            "fixed cost",
            says="fixed cost | day cost",
            beside=OF_A_VEHICLE,
        ),
    ),
    "earliest": Description(
        OptionKind.CLOCK,
        setting="vehicles leave from",
        column=Role(
            "earliest earlieststart shiftstart starttime twstart",
            says="from/earliest/departure",
            beside=OF_A_SHIFT,
            holds=looks.clock_times,
        ),
    ),
    "latest": Description(
        OptionKind.CLOCK,
        setting="vehicles finish by",
        column=Role(
            "latest latestend latestreturn shiftend endtime twend",
            says="to/latest/return",
            beside=OF_A_SHIFT,
            holds=looks.clock_times,
        ),
    ),
    "start": Description(
        OptionKind.TEXT,
        setting="start",
        column=Role(
            says="start depot/location | start/startlocation/startat/startsat | depot/base", beside="name"
        ),
    ),
    "end": Description(
        OptionKind.TEXT,
        setting="end",
        column=Role("endlocation endat endsat", "end", says="end depot/location", beside="name"),
    ),
    "reload_at": Description(
        OptionKind.TEXTS,
        setting="reload at",
        column=Role("reloadat reloadsat", says="reload depot"),
    ),
    "has": Description(
        OptionKind.TEXTS,
        column=Role(
            "has",
            says="equipment/types",
            beside="vehicle",
            unless="^vehicle types",
        ),
    ),
    "climb_rate": Description(OptionKind.NUMBER, column=Role("climbrate")),
    "regeneration": Description(
        OptionKind.SHARE,
        column=Role(
            says="regeneration/regen/recuperation", holds=lambda text: looks.number(text.rstrip("% "))
        ),
    ),
}
