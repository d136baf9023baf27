"""The plan as one HTML file that needs no network, and as a card in a notebook."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from emvrp.model import Problem, Result, Route, Verdict
from emvrp.model.result import all_notices, unserved_nodes
from emvrp.report import (
    assumptions,
    attention,
    driver,
    facts,
    figures,
    gap,
    names,
    roads,
    stages,
    text,
    visits,
)
from emvrp.report.page import drawing, links, phones
from emvrp.report.palette import colour
from emvrp.report.remarks import Remarks
from emvrp.report.timeline import spells
from emvrp.version import __version__

_MOST_MARKERS = 2000  # beyond this many, stops hide the routes and slow the browser
_SMALL_PRINT = ("Method", "Plan from", "MILP energy", "Warm bound", "Time")  # under "What ran", in this order


@dataclass
class _Shown:
    """A route, with what the templates show of it."""

    problem: Problem
    number: int
    measured: Route

    def __post_init__(self) -> None:
        problem, route = self.problem, self.measured
        self.colour = colour(self.number)
        self.crew = names.crew(problem, route)
        self.title = names.title(problem, self.number, route)
        self.outline = driver.outline(problem, route)
        self.vehicle = names.vehicle_of(problem, route)

    def row(self, order: int) -> str:
        """The id of a visit's row on its sheet."""
        return f"route-{self.number}-{order}"

    @cached_property
    def calls(self) -> list[driver.Call]:
        return driver.calls(self.problem, self.measured)

    @cached_property
    def load(self) -> str:
        return drawing.draw_load(self.measured, self.vehicle.capacity)


def render(result: Result | Verdict, tiles: str | None, tiles_credit: str | None) -> str:
    problem = result.problem
    return _fill(
        "page.html",
        result,
        map=drawing.draw_map(result),
        axis=drawing.draw_axis(result),
        notices=[names.with_names(problem, notice) for notice in all_notices(result)],
        pickups=visits.pickups_among_deliveries(problem),
        in_full=problem.customers <= driver.MOST_STOPS_IN_FULL,
        remarks=Remarks(result),
        issued=driver.issued(),
        label_of=partial(attention.former_label, result),
        comparisons=figures.comparisons(result, distinct=True),
        assumed=assumptions.assumed(problem),
        fleet_table=assumptions.fleet_table(problem),
        tiles=tiles,
        tiles_credit=tiles_credit,
    )


def card(result: Result | Verdict) -> str:
    """HTML for a notebook. It has no scripts or style sheet, which notebooks strip or leak, and asks for no roads."""
    return _fill("card.html", result, map=drawing.draw_map(result, follow_roads=False))


def _fill(template: str, result: Result | Verdict, **values: Any) -> str:
    problem = result.problem
    weight, length = facts.units(problem)
    told = facts.distinct(result, facts.facts(result))
    routes = [_Shown(problem, number, route) for number, route in enumerate(result.routes, 1)]
    return (
        _environment(problem)
        .get_template(template)
        .render(
            problem=problem,
            description=facts.describe(problem),
            headline=[fact for fact in told if fact.label not in _SMALL_PRINT],
            small_print=[fact for label in _SMALL_PRINT for fact in told if fact.label == label],
            stage_table=stages.stage_table(result),
            promise=gap.promise(result),
            alerts=attention.alerts(result),
            routes=routes,
            rows_of=_rows_of(routes),
            route_table=figures.route_table(result),
            left_out=unserved_nodes(result),
            markers=problem.customers <= _MOST_MARKERS,
            weight=weight,
            length=length,
            **values,
        )
    )


def _environment(problem: Problem) -> Environment:
    environment = Environment(
        loader=PackageLoader(__name__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: text.printable(value) if type(value) is str else value,
    )
    of_problem = (names.label, visits.clock, visits.goods, links.directions, driver.loading_lists, spells)
    environment.filters |= {each.__name__: partial(each, problem) for each in of_problem}
    plain = (text.figure, text.quantity, text.count, phones.dialled, drawing.draw_ground)
    environment.filters |= {each.__name__: each for each in plain}
    environment.globals |= {"version": __version__, "osm": (roads.OSM_CREDIT, roads.OSM_LICENCE)}
    return environment


def _rows_of(routes: list[_Shown]) -> dict[str, str]:
    """Where each stop stands on the sheets, by its id as text."""
    return {
        str(leg.stop): route.row(order)
        for route in routes
        for order, leg in enumerate(route.measured.legs, 1)
    }
