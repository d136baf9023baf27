"""Problems, plans and results: frozen, validated, and free of any solver."""

from emvrp.model.duty import Duty
from emvrp.model.fleet import FUELS, Objective, Rate, Vehicle
from emvrp.model.plan import Leg, Plan, Route, StopId, Tour, Tours
from emvrp.model.problem import TOLERANCE, Problem
from emvrp.model.result import Change, Fault, Result, Status, Unserved, Verdict
from emvrp.model.source import Assumption, Source
from emvrp.model.stated import Roads

__all__ = [
    "FUELS",
    "TOLERANCE",
    "Assumption",
    "Change",
    "Duty",
    "Fault",
    "Leg",
    "Objective",
    "Plan",
    "Problem",
    "Rate",
    "Result",
    "Roads",
    "Route",
    "Source",
    "Status",
    "StopId",
    "Tour",
    "Tours",
    "Unserved",
    "Vehicle",
    "Verdict",
]
