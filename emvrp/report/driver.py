"""What a driver needs to know, in the words that the page, the workbook, the GPX and the terminal share."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from emvrp.model import Problem, Route
from emvrp.model.source import OrderLine
from emvrp.report.names import name_of
from emvrp.report.text import count
from emvrp.report.visits import Visit, clock, goods, hours, span, time_of, visits, window

# Beyond this many stops, loading lists and other extras would make a page or a workbook slow to open.
MOST_STOPS_IN_FULL = 10_000


class Call(NamedTuple):
    """One entry of a driver's sheet. `id` is blank where it serves as the `name`.

    `lines` describes each order line of the visit, and `details` holds the table's remaining columns.
    """

    visit: Visit
    time: str
    window: str
    wait: str
    name: str
    id: str
    address: str
    tasks: list[str]
    phone: str
    notes: str
    lines: list[str]
    details: list[str]


class LoadingItem(NamedTuple):
    """`amounts` is all that the call is to get. `goods` says what that is, in the table's words."""

    call: Call
    amounts: str
    goods: list[str]


class LoadingList(NamedTuple):
    """A trip's deliveries, last stop first, so that the first to come off is by the door."""

    heading: str
    items: list[LoadingItem]


def calls(problem: Problem, route: Route) -> list[Call]:
    elsewhere = {heading for headings in problem.source.contact.values() for heading in headings}
    loads = {name.casefold() for name in problem.load_names}
    others = [
        each for each in problem.source.columns if each not in elsewhere and each.casefold() not in loads
    ]
    return [_call(problem, visit, others) for visit in visits(problem, route)]


def loading_lists(problem: Problem, sheet: Sequence[Call]) -> list[LoadingList]:
    """A loading list for each trip that delivers anything."""
    lists: list[LoadingList] = []
    for call in sheet:
        visit = call.visit
        if visit.kind in ("start", "reload"):
            trip = f", trip {visit.trip}" if sheet[-1].visit.trip > 1 else ""
            lists.append(
                LoadingList(f"Loading list{trip}: {goods(problem, visit.on_board)} at {call.name}", [])
            )
        elif dropped := goods(problem, problem.delivered[:, visit.node].tolist()):
            lists[-1].items.insert(0, LoadingItem(call, dropped, _goods_to_load(problem, visit.node)))
    return [each for each in lists if each.items]


def outline(problem: Problem, route: Route) -> str:
    """The day in a line, as in "12 stops, 2 trips, 07:10 to 15:30"."""
    trips = count(len(route.trips), "trip") if len(route.trips) > 1 else ""
    return ", ".join(filter(None, (count(len(route.stops), "stop"), trips, hours(problem, route))))


def time_of_issue() -> str:
    """By which a driver tells a sheet from the one that it replaces."""
    return f"{datetime.now().astimezone():%Y-%m-%d %H:%M %Z}"


def issued() -> str:
    return f"Issued {time_of_issue()}"


def _goods_to_load(problem: Problem, node: int) -> list[str]:
    """The order lines without their collections, and then what holds for all of them, or for the only one."""
    source, told = problem.source, []
    dropped = dict(zip(problem.load_names, problem.delivered[1:, node].tolist(), strict=True))
    lines = source.lines.get(node, ())
    for line in lines:
        loads = {name: min(amount, dropped.get(name, 0.0)) for name, amount in line.loads.items()}
        cells = {
            key: text for key, text in line.columns.items() if source.goods is None or key in source.goods
        }
        if line.delivered or (not line.collected and any(loads.values())):
            told.append(_line(problem, OrderLine(line.delivered, 0.0, loads, cells)))
    shared = (each for each in source.goods or () if not (lines and each in lines[0].columns))
    return [*told, *filter(None, [" · ".join(_cells((each, source.columns[each][node]) for each in shared))])]


def _call(problem: Problem, visit: Visit, others: Sequence[str]) -> Call:
    node, leg, source = visit.node, visit.leg, problem.source
    time = time_of(visit)
    wait = span(problem, leg.waiting or 0.0)
    name, lines = name_of(problem, leg.stop), source.lines.get(node, ())
    by_line = {heading for line in lines for heading in line.columns}
    cells = ((each, source.columns[each][node]) for each in others if each not in by_line)
    return Call(
        visit=visit,
        time="" if time is None else clock(problem, time),
        window=_window(problem, node) if visit.kind == "stop" else "",
        wait="" if wait == span(problem, 0.0) else f"wait {wait}",
        name=name or str(leg.stop),
        id=str(leg.stop) if name else "",
        address=problem.source.contact_of(node, "address"),
        tasks=list(_tasks(problem, visit)),
        phone=problem.source.contact_of(node, "phone"),
        notes=problem.source.contact_of(node, "notes"),
        lines=[_line(problem, line) for line in lines],
        details=_cells(cell for cell in cells if visit.kind == "stop" or cell[1] != "0"),
    )


def _window(problem: Problem, node: int) -> str:
    ends = {name: clock(problem, time) for name, time in window(problem, node).items() if time is not None}
    if len(ends) == 2:
        return f"{ends['earliest']}–{ends['latest']}"
    return "".join(f"{'from' if name == 'earliest' else 'by'} {time}" for name, time in ends.items())


def _tasks(problem: Problem, visit: Visit) -> Iterator[str]:
    leg = visit.leg
    if visit.kind == "stop":
        amounts = {
            "Drop": problem.delivered[:, visit.node].tolist(),
            "Collect": problem.collected[:, visit.node].tolist(),
        }
    else:
        yield {"start": "Start", "reload": f"Reload for trip {visit.trip}", "end": "Finish"}[visit.kind]
        amounts = {} if visit.kind == "start" else {"Unload": [leg.load, *leg.loads.values()]}
        amounts |= {} if visit.kind == "end" else {"Load": visit.on_board}
    yield from (f"{verb} {what}" for verb, each in amounts.items() if (what := goods(problem, each)))
    if visit.kind == "reload" and leg.departure is not None:
        yield f"Leave at {clock(problem, leg.departure)}"


def _line(problem: Problem, line: OrderLine) -> str:
    others = (line.loads.get(name, 0.0) for name in problem.load_names)
    amounts = goods(problem, [line.delivered or line.collected, *others])
    if line.collected:
        collected = goods(problem, [line.collected] + [0.0] * len(problem.load_names))
        amounts = f"{amounts}, collect {collected}" if line.delivered else f"collect {amounts}"
    cells = _cells(cell for cell in line.columns.items() if cell[0] not in problem.load_names)
    # With a comma, "Qty: 6, 192 kg" would read as one number.
    return " · ".join(filter(None, (*cells, amounts)))


def _cells(cells: Iterable[tuple[str, str]]) -> list[str]:
    return [f"{heading}: {text}" for heading, text in cells if text]
