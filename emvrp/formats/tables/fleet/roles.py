"""How the columns of a fleet table are known. Each figure of a vehicle has its role in `emvrp.options`."""

from emvrp.formats.tables import capacities
from emvrp.formats.tables.fleet import availability, names
from emvrp.options import FIGURES
from emvrp.options.vehicle import GROSS_WEIGHT, OF_A_SHIFT
from emvrp.text import looks
from emvrp.text.roles import Role

ROLES = {
    **names.ROLES,
    "count": Role(
        "count number quantity vehicles",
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
ROLES["capacity"] = ROLES["capacity"]._replace(unless=capacities.NO_WEIGHT.pattern)
# Without a map a size binds nothing, and a bare Weight may as well be the tare.
ROLES_WITHOUT_A_MAP = {name: role for name, role in ROLES.items() if name not in ("height", "width")}
ROLES_WITHOUT_A_MAP["gross_weight"] = ROLES["gross_weight"]._replace(says=GROSS_WEIGHT)
SHARED_ROLES = ("vehicle", "earliest", "latest", "height")  # a table of stops has these too
OTHER_NAMES = {"name": "vehicle", "id": "vehicle_id", "plate": "vehicle_id"}
