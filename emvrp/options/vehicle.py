"""What describes a vehicle: each figure's flag, its column in the fleet table, and its line in the summary."""

# ruff: noqa: RUF009 - `option` returns a field

from dataclasses import dataclass
from typing import Literal

from emvrp.options.kinds import Description, OptionKind, option
from emvrp.text import looks
from emvrp.text.headings import Role

VehicleClass = Literal["van", "truck-7.5t", "truck-12t", "truck-18t", "truck-40t"]
_MOST = r"(max\w*|limit|most|greatest|longest)"


@dataclass(frozen=True, kw_only=True)
class VehicleOptions:
    """Beside a fleet table, each of these fills the blanks of its column."""

    vehicle_class: VehicleClass | None = option(
        OptionKind.CHOICE,
        None,
        "A typical diesel vehicle's capacity, tare and rates.",
        tables_only=True,
        column=Role(
            guess="vehicleclass class",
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
            "capacity payload maxload maxpayload loadcapacity nutzlast kapazitat",
            "cap load maxweight",
            guess="weightcapacity capacityweight maxcapacity vehiclecapacity payloadcapacity zuladung "
            "kapazitaet chargeutile capacite cargautil capacidad capacidadcarga portata capacita capacidade "
            "capacidadecarga laadvermogen capaciteit",
            holds=looks.weight,
        ),
    )
    tare: float | None = option(
        OptionKind.WEIGHT,
        "W",
        "The empty vehicle's weight.",
        setting="tare",
        column=Role(
            "tare tareweight emptyweight kerbweight curbweight unladenweight leergewicht",
            guess="tara eigengewicht poidsavide poidsvide pesovacio pesoavuoto pesovazio leeggewicht lediggewicht",
            holds=looks.weight,
        ),
    )
    gross_weight: float | None = option(
        OptionKind.WEIGHT,
        "KG",
        "The most that it may weigh, for a map's weight limits. Default: tare + capacity.",
        positive=True,
        tables_only=True,
        column=Role(
            "grossweight grossvehicleweight gvw gvwr gvm",
            guess="totalweight gesamtgewicht zulassigesgesamtgewicht zgg ptac mma massacomplessiva pesobruto",
            holds=looks.weight,
        ),
    )
    height: float | None = option(
        OptionKind.SIZE,
        "METRES",
        "The vehicle's, for a map's low bridges.",
        positive=True,
        tables_only=True,
        column=Role("height vehicleheight", guess="maxheight hohe hoehe hauteur altura altezza hoogte"),
    )
    width: float | None = option(
        OptionKind.SIZE,
        "METRES",
        "The vehicle's, for a map's narrow roads.",
        positive=True,
        tables_only=True,
        column=Role(
            "width vehiclewidth", guess="maxwidth breite largeur anchura ancho larghezza largura breedte"
        ),
    )
    empty_rate: float | None = option(
        OptionKind.RATE,
        "RATE",
        "Fuel per 100 km when empty.",
        setting="fuel use",
        column=Role(
            "emptyrate rateempty emptyconsumption consumptionempty fuelempty emptyfuel",
            "empty",
            hint=r"(verbrauch|conso|consum|verbruik).*\b(empty|leer|vide|vacio|vuoto|vazio|leeg)\b",
        ),
    )
    full_rate: float | None = option(
        OptionKind.RATE,
        "RATE",
        "Fuel per 100 km when full.",
        column=Role(
            "fullrate ratefull fullconsumption consumptionfull fuelfull fullfuel loadedrate",
            "full loaded laden",
            hint=r"(verbrauch|conso|consum|verbruik).*\b(full|loaded|voll?|beladen|plein|charge|lleno"
            r"|cargado|pieno|carico|cheio|carregado)\b",
        ),
    )
    fuel: Literal["diesel", "petrol", "electric"] | None = option(
        OptionKind.CHOICE,
        None,
        "Sets the unit and the CO2e factor.",
        setting="fuel",
        column=Role(
            "fuel fueltype kraftstoff",
            "energy powertrain",
            guess="carburant combustible carburante combustivel brandstof",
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
            hint=r"hourly|\bwage|stunden(satz|lohn)|uur(loon|tarief)|\b(cost|rate|price|pay|cout|cost[eo]"
            r"|custo) (\w+ )?(hour|hr|h|hora\w*|orario)\b",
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
            "maxshift longestshift maximumshift shiftlength shiftlimit maxduration maxshiftlength maxtime",
            "shift",
            hint="^max (h|hrs|hours|min|minutes)$",
            guess="schichtdauer maxarbeitszeit dureemax jornadamaxima jornada duratamassima maxwerktijd",
            holds=looks.duration,
        ),
    )
    trips: int | Literal["unlimited"] | None = option(
        OptionKind.COUNT,
        "N|unlimited",
        "How often a vehicle may load and go out. Default: 1.",
        setting="trips",
        column=Role(
            "maxtrips",
            guess="trips numbertrips tripsday touren tournees viajes viaggi viagens ritten",
            holds=lambda text: text.isdecimal() or text.lower() == "unlimited",
        ),
    )
    reload_time: float | str | None = option(
        OptionKind.DURATION,
        "MINUTES",
        "At the depot, between two trips.",
        setting="reload time",
        column=Role(
            "reloadtime", guess="reloadingtime reload turnaround turnaroundtime", holds=looks.duration
        ),
    )
    max_distance: float | None = option(
        OptionKind.DISTANCE,
        "KM",
        "The most that a vehicle drives in its day.",
        setting="greatest distance",
        column=Role(
            "maxdistance maximumdistance distancelimit range",
            hint=rf"^{_MOST} (daily )?(km|miles?|distance|range|mileage)\b",
            guess="reichweite autonomie autonomia actieradius",
            holds=looks.distance,
        ),
    )
    max_stops: int | None = option(
        OptionKind.WHOLE,
        "N",
        "The most stops that a vehicle serves in its day.",
        setting="most stops",
        column=Role("maxstops", hint=rf"^{_MOST} (stopp?s|drops|jobs|visits|tasks)\b|^stops? limit"),
    )
    max_use: float | None = option(
        OptionKind.NUMBER,
        "AMOUNT",
        "The most litres or kWh that a vehicle uses in its day: a battery.",
        setting="greatest use",
        unit="{fuel}",
        column=Role(
            "maxuse",
            hint=rf"^{_MOST} (kwh|fuel|energy)\b|^(usable )?(batter(y|ie|ia|ij)|bateria|akku)( capacity"
            r"| size)?( kwh)?$",
        ),
    )


SIZES = ("gross_weight", "height", "width")  # these count only on a map's roads
# The figures that only a fleet table states.
COLUMNS = {
    "fixed_cost": Description(
        OptionKind.MONEY,
        setting="fixed cost",
        column=Role(
            "fixedcost fixedcosts fixedcostvehicle fixedcostday costvehicle dailycost costday",
            "fixed cost",
            guess="fixkosten coutfixe costefijo costofijo costofisso custofixo vastekosten",
        ),
    ),
    "earliest": Description(
        OptionKind.CLOCK,
        setting="vehicles leave from",
        column=Role(
            "earliest earlieststart shiftstart starttime twstart",
            guess="availablefrom start from von ab abfahrt beginn schichtbeginn arbeitsbeginn debut depart "
            "desde inicio dalle inizio vanaf begin vertrek",
            holds=looks.clock_times,
        ),
    ),
    "latest": Description(
        OptionKind.CLOCK,
        setting="vehicles finish by",
        column=Role(
            "latest latestend latestreturn shiftend endtime twend",
            guess="availableuntil availableto end finish until to bis ende schichtende arbeitsende fin "
            "hasta alle fine ate fim tot einde",
            holds=looks.clock_times,
        ),
    ),
    "start": Description(
        OptionKind.TEXT,
        setting="start",
        column=Role(
            guess="startdepot startlocation startat startsat start depot homedepot base home standort deposito"
        ),
    ),
    "end": Description(
        OptionKind.TEXT, setting="end", column=Role("enddepot endlocation endat endsat", "end")
    ),
    "reload_at": Description(
        OptionKind.TEXTS,
        setting="reload at",
        column=Role("reloadat reloaddepot reloaddepots reloadsat"),
    ),
    "has": Description(
        OptionKind.TEXTS,
        column=Role(
            "has",
            guess="skills skill equipment features capabilities types ausstattung equipement equipamiento "
            "dotazioni equipamento uitrusting",
        ),
    ),
    "climb_rate": Description(OptionKind.NUMBER, column=Role("climbrate")),
    "regeneration": Description(
        OptionKind.SHARE,
        column=Role(
            guess="regeneration regen recuperation", holds=lambda text: looks.number(text.rstrip("% "))
        ),
    ),
}
