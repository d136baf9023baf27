"""What people call a stop and a vehicle."""

from emvrp.messages import Message, as_flag
from emvrp.model import Problem, Route, StopId, Vehicle
from emvrp.report.text import printable


def name_of(problem: Problem, stop: StopId) -> str:
    """Blank if the stop has no name, or one that says no more than its id."""
    node = problem.node_of.get(str(stop))
    name = "" if node is None else problem.source.contact_of(node, "name")
    return "" if name.casefold() == str(stop).casefold() else name


def label(problem: Problem, stop: StopId) -> str:
    name = name_of(problem, stop)
    return f"{name} ({stop})" if name else str(stop)


def with_names(problem: Problem, *messages: Message) -> str:
    """The messages as a planner reads them, with each stop's name beside its id."""
    return "; ".join(each.word(as_flag, lambda stop: printable(name_of(problem, stop))) for each in messages)


def vehicle_of(problem: Problem, route: Route) -> Vehicle:
    return next(vehicle for vehicle in problem.fleet if vehicle.name == route.vehicle)


def crew(problem: Problem, route: Route) -> str:
    """The vehicle and its driver, as in "Van 1 (Luton), Driver A". Blank for a fleet of one nameless type."""
    vehicle = vehicle_of(problem, route)
    name = "" if vehicle.name == Vehicle.name and len(problem.fleet) == 1 else vehicle.name
    if vehicle.kind and vehicle.kind != name:
        name = f"{name} ({vehicle.kind})" if name else vehicle.kind
    return ", ".join(filter(None, (name, vehicle.driver)))


def title(problem: Problem, number: int, route: Route) -> str:
    return ": ".join(filter(None, (f"Route {number}", crew(problem, route))))
