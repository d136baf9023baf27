"""How the columns of a fleet table are known. Each figure of a vehicle has its role in `emvrp.options`."""

from emvrp.formats.tables import capacities
from emvrp.formats.tables.fleet import availability, names
from emvrp.options import FIGURES
from emvrp.options.vehicle import OF_A_SHIFT
from emvrp.text import looks
from emvrp.text.headings import Role

ROLES = {
    **names.ROLES,
    "count": Role(
        "count number quantity qty vehicles anzahl",
        "n num units",
        says="available count/number/quantity/vehicles/units | count/quantity | number vehicles/units | fleet size"
        " | vehicles | available",
        beside="vehicle truck vehicles units type max gross owned",
        holds=lambda text: looks.number(text) or looks.answer(text),
        unless="^fleet$",
    ),
    "hours": Role(hint="^hours$", says="hour/shift/time/window", beside=OF_A_SHIFT, holds=looks.span),
    **{name: figure.column for name, figure in FIGURES.items() if figure.column},
    **availability.ROLES,
}
ROLES["capacity"] = ROLES["capacity"]._replace(unless=capacities.KNOWN.pattern)
SHARED_ROLES = ("vehicle", "earliest", "latest", "height")  # a table of stops has these too
OTHER_NAMES = {"name": "vehicle", "id": "vehicle_id", "plate": "vehicle_id"}
