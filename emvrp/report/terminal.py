"""The summary, as plain text. The totals come last, where a terminal leaves them in view at any size."""

import textwrap
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from emvrp.model import Problem, Result, Route, Verdict
from emvrp.report import driver, facts, figures, gap
from emvrp.report.assumptions import assumed, fleet_table
from emvrp.report.attention import Alert, alerts
from emvrp.report.names import crew, label, with_names
from emvrp.report.stages import stage_table
from emvrp.report.text import columns, count, figure, printable, quantity, text_width
from emvrp.report.visits import Visit, clock, hours, span, visits

_WIDTH = 100
_MOST_STOPS = 1000  # that a brief summary lists
_MOST_LINES = 20  # of each list, once it is abridged


def summary(result: Result | Verdict, *, brief: bool = False) -> str:
    """`brief` abridges the routes of a large plan, for when a file holds them."""
    brief = brief and is_large(result)
    return _paragraphs(
        *_preamble(result.problem),
        _abridged(result) if brief else _routes(result),
        *map(_comparison, figures.comparisons(result)),
        *(_alert(alert, brief) for alert in alerts(result)),
        columns(stage_table(result), right=(1, 2)),
        _facts(facts.facts(result)),
        _wrapped(gap.promise(result)),
    )


def bound_summary(result: Result) -> str:
    """The bound alone, or why there is none."""
    if result.lower_bound is not None:
        outcome = facts.bound(result)
    else:
        outcome = facts.Fact(
            "Status", result.status, with_names(result.problem, *result.causes) or "no bound was reached"
        )
    told = _facts([outcome, facts.duration(result)])
    return _paragraphs(*_preamble(result.problem), told, _wrapped(gap.promise(result)))


def is_large(result: Result | Verdict) -> bool:
    return result.problem.customers > _MOST_STOPS


def _paragraphs(*paragraphs: Iterable[str]) -> str:
    return "\n\n".join(filter(None, map("\n".join, paragraphs))) + "\n"


def _preamble(problem: Problem) -> Iterator[Iterable[str]]:
    yield [printable(f"{problem.name}: {facts.describe(problem)}")]
    if assumptions := assumed(problem):
        yield ["Assumptions", *(f"  {line}" for line in _facts(assumptions))]
    if table := fleet_table(problem):
        shown, rest = table[: 1 + _MOST_LINES], len(table) - 1 - _MOST_LINES
        for block in _blocks(shown):
            yield [f"  {line}" for line in (*columns(block), *[f"... and {rest:,} more"] * (rest > 0))]


def _blocks(rows: list[list[str]]) -> Iterator[list[list[str]]]:
    """A table in parts that fit the width, each with the first column."""
    widths = [2 + max(map(text_width, column)) for column in zip(*rows, strict=True)]
    first = 1
    for end in range(2, len(widths) + 1):
        if end == len(widths) or widths[0] + sum(widths[first : end + 1]) > _WIDTH:
            yield [[row[0], *row[first:end]] for row in rows]
            first = end


def _facts(found: Iterable[facts.Fact]) -> Iterator[str]:
    """A long value runs on below itself."""
    rows: list[tuple[str, str]] = []
    for name, value, note in found:
        lines = _wrapped(f"{value}  ({note})" if note else value) or [""]
        rows += zip_longest([name], lines, fillvalue="")
    return columns(rows)


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, break_long_words=False, break_on_hyphens=False)


def _comparison(comparison: figures.Comparison) -> Iterator[str]:
    yield from columns(comparison.rows, right=range(1, 5))
    yield from (printable(f"  {fault}") for fault in comparison.faults)


def _alert(alert: Alert, brief: bool) -> Iterator[str]:
    """Faults and changes are never abridged, since most files do not hold them all."""
    rows = alert.rows[:_MOST_LINES] if brief and alert.kind == "unserved" else alert.rows
    yield alert.heading
    yield from (printable(f"  {row}") for row in rows)
    if len(rows) < len(alert.rows):
        yield f"  ... and {len(alert.rows) - len(rows):,} more"


def _routes(result: Result | Verdict) -> Iterator[str]:
    problem = result.problem
    for heading, route in zip(_headings(result), result.routes, strict=True):
        yield heading
        lines = _table(problem, route) if problem.source.planner_units else _chain(problem, route)
        yield from (f"  {line}" for line in lines)


def _abridged(result: Result | Verdict) -> Iterator[str]:
    yield from list(_headings(result))[:_MOST_LINES]
    yield f"... the saved plan lists all {len(result.routes):,} routes with their stops"


def _table(problem: Problem, route: Route) -> Iterator[str]:
    """A planner's stops have names, and get a line each."""
    rows = [
        [str(call.visit.order), call.time, label(problem, call.visit.leg.stop), _doing(call)]
        for call in driver.calls(problem, route)
    ]
    return columns(rows, right=[0])


def _doing(call: driver.Call) -> str:
    return "; ".join(filter(None, (call.wait.capitalize(), *call.tasks)))


def _chain(problem: Problem, route: Route) -> Iterator[str]:
    links = (_link(problem, visit) for visit in visits(problem, route) if visit.kind in ("stop", "reload"))
    # A no-break space keeps each stop on one line.
    chain = " > ".join(link.replace(" ", "\N{NO-BREAK SPACE}") for link in links)
    for line in _wrapped(chain):
        yield line.replace("\N{NO-BREAK SPACE}", " ")


def _link(problem: Problem, visit: Visit) -> str:
    leg = visit.leg
    name = printable(label(problem, leg.stop))
    if visit.kind == "reload":
        name = f"reload at {name}"
    if leg.arrival is None or leg.departure is None:
        return name
    waits = f", waits {span(problem, leg.waiting)}" if leg.waiting and round(leg.waiting, 2) else ""
    return f"{name} [{clock(problem, leg.arrival)}{waits}, leaves {clock(problem, leg.departure)}]"


def _headings(result: Result | Verdict) -> Iterator[str]:
    return columns([[*_heading(result.problem, n, route)] for n, route in enumerate(result.routes, 1)])


def _heading(problem: Problem, number: int, route: Route) -> Iterator[str]:
    weight, length = facts.units(problem)
    yield f"Route {number}"
    yield crew(problem, route)
    yield count(len(route.stops), "stop")
    yield count(len(route.trips), "trip") if len(route.trips) > 1 else ""
    if not problem.source.planner_units:  # a planner's table of stops shows the ends
        end = "its last stop" if route.end_depot is None else route.end_depot
        yield f"from {route.start_depot} to {end}" if problem.depots > 1 or route.end_depot is None else ""
    yield f"load {quantity(route.load)} {weight}".rstrip()
    yield f"distance {figure(route.distance)} {length}".rstrip()
    yield "" if route.climb is None else f"climb {route.climb:.0f} m"
    if problem.objective != "fuel":
        yield f"energy {figure(route.energy)}"
    yield "" if route.fuel is None else f"fuel {figure(route.fuel)} {route.fuel_unit}"
    yield hours(problem, route)
