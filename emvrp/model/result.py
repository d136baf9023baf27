"""What the check and the solvers return."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Any, Literal, NamedTuple, Self

from emvrp.messages import Message, Phrase, RouteNumber, Stop, as_flag, messages_behind
from emvrp.model.display import Display
from emvrp.model.plan import Briefing, Plan, Route, StopId
from emvrp.model.problem import Problem
from emvrp.model.trace import Trace
from emvrp.model.validate import store

Status = Literal["optimal", "feasible", "partial", "infeasible", "unknown"]
FaultKind = Literal[
    "missed",
    "repeated",
    "unknown",
    "overload",
    "overlength",
    "late",
    "shift",
    "fleet",
    "energy",
    "milp",
    "trips",
    "backhaul",
    "forbidden",
    "order",
    "stops",
    "use",
]


class _FaultPair(NamedTuple):
    kind: FaultKind
    message: str


class Fault(_FaultPair):
    """It unpacks as (kind, message). `cause` is the message as data, whose code is the kind."""

    @classmethod
    def of(cls, kind: FaultKind, template: str, *values: object) -> Self:
        return cls._because(kind, Message(kind, template, *values))

    def on_route(self, number: int) -> Self:
        return self._because(self.kind, self.cause.at(Phrase("route {}", RouteNumber(number))))

    @cached_property
    def cause(self) -> Message:
        return Message(self.kind, "{}", self.message)

    @classmethod
    def _because(cls, kind: FaultKind, cause: Message) -> Self:
        fault = cls(kind, cause.word(as_flag))
        fault.cause = cause
        return fault


class _UnservedPair(NamedTuple):
    stop: StopId
    reason: str


class Unserved(_UnservedPair):
    """It unpacks as (stop, reason). `cause` is the reason as data."""

    @classmethod
    def because(cls, stop: StopId, cause: Message) -> Self:
        unserved = cls(stop, cause.word(as_flag))
        unserved.cause = cause
        return unserved

    @cached_property
    def cause(self) -> Message:
        return Message.plain(self.reason)


class Change(NamedTuple):
    """How a stop differs from the starting plan. `before` and `after` name its vehicle, where it has one."""

    stop: StopId
    kind: Literal["added", "cancelled", "left out", "moved", "reordered"]
    before: str | None
    after: str | None


class Replan(NamedTuple):
    """The `plan` that a solve started from, with what to call each of its routes' vehicles in `labels`.

    `predecessors` holds, for each new route, the index of the one that its vehicle drove before, if any.
    """

    plan: Plan
    labels: tuple[str, ...]
    predecessors: tuple[int | None, ...]


class Stage(NamedTuple):
    """One step of a solve, with the energy of its best plan, or None if it made none."""

    name: str
    energy: float | None
    seconds: float


class Confirmation(NamedTuple):
    """A plan's energy with its arcs fixed in Kara's model, and the solver that found it."""

    solver: Literal["cbc", "highs"]
    energy: float


@dataclass(frozen=True, kw_only=True)
class Measured(Display):
    """A plan's routes and their totals, which are None when there is no plan.

    `energy` is the value of the problem's objective, in that objective's unit. It includes the prizes of the
    optional stops in `unserved`. `milp` is None unless Kara's model has confirmed the plan.
    `notices` are worded as the terminal shows them, and `notice_messages` holds the same as data.
    """

    problem: Problem
    routes: tuple[Route, ...] = field(default=(), repr=False)
    energy: float | None = None
    distance: float | None = None
    notices: tuple[str, ...] = ()
    unserved: tuple[Unserved, ...] = ()
    milp: Confirmation | None = None
    notice_messages: tuple[Message, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        store(self, "notice_messages", messages_behind(self.notices, self.notice_messages))

    @property
    def messages(self) -> tuple[Message, ...]:
        """Each cause or fault, the reason for each stop left out, and the problem's notices with its own."""
        left_out = (each.cause.at(Phrase("stop {!r} is left out", Stop(each.stop))) for each in excused(self))
        return (*self._objections(), *left_out, *all_notices(self))

    @property
    def shortfall(self) -> float:
        """The priority of the required stops that are left out."""
        return math.fsum(self.problem.stakes[unserved_nodes(self)])

    @property
    def fuel(self) -> dict[str, float]:
        """Fuel by unit, so that litres are never added to kWh."""
        units = sorted({route.fuel_unit for route in self.routes if route.fuel_unit})
        return {unit: math.fsum(r.fuel or 0 for r in self.routes if r.fuel_unit == unit) for unit in units}

    @property
    def co2e(self) -> float | None:
        """Kilograms, if every route's emissions are known."""
        known = [route.co2e for route in self.routes if route.co2e is not None]
        return math.fsum(known) if known and len(known) == len(self.routes) else None

    @property
    def plan(self) -> Plan:
        return Plan(
            [route.itinerary for route in self.routes],
            vehicles=[route.vehicle for route in self.routes],
            energy=self.energy,
            distance=self.distance,
            briefing=briefing_of(self),
        )

    def _objections(self) -> Iterable[Message]:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Verdict(Measured):
    """A plan as measured, with every fault in it. `milp_energy` is its value in Kara's model, if asked for.

    `route_numbers` holds each route's place in the plan, as faults give it. An empty route is not measured.
    """

    faults: tuple[Fault, ...] = ()
    route_numbers: tuple[int, ...] = field(default=(), repr=False)
    milp_energy: float | None = None

    @property
    def valid(self) -> bool:
        return not self.faults

    @property
    def status(self) -> Status:
        """A valid plan is "partial" if it leaves out a stop that is not optional."""
        if self.faults:
            return "infeasible"
        return "feasible" if self.problem.optional[unserved_nodes(self)].all() else "partial"

    def _objections(self) -> Iterable[Message]:
        return (fault.cause for fault in self.faults)


@dataclass(frozen=True, kw_only=True)
class Result(Measured):
    """A solver's checked plan and its bound.

    `problem` is the problem as solved, with the fleet that it grew to. `method` names what found the plan or,
    for "optimal", what proved it. `causes` say why there is no plan, and `reason` words them in one text.
    `settings` repeats the run. `history` holds (seconds, energy) for each improvement, and `bound_history`
    (seconds, bound) for each rise.
    `comparisons` holds other plans for the same problem by label.
    `changes` and `replan` are None unless the solver started from a plan.

    `stages` are in the order run. `plan_source` names the one that found the plan, or is "start".
    `warm_bound` is that of the relaxation of Kara's model. `trace` is None unless ants ran.
    """

    status: Status
    lower_bound: float | None = None
    bound_source: str | None = None
    method: str
    seconds: float
    reason: str | None = None
    interrupted: bool = False
    settings: Mapping[str, Any] = field(default_factory=dict)
    history: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    bound_history: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    comparisons: Mapping[str, Verdict] = field(default_factory=dict, repr=False)
    changes: tuple[Change, ...] | None = field(default=None, repr=False)
    replan: Replan | None = field(default=None, repr=False)
    stages: tuple[Stage, ...] = ()
    plan_source: str | None = None
    warm_bound: float | None = None
    trace: Trace | None = field(default=None, repr=False)
    causes: tuple[Message, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.reason != _reason(self.causes):  # a caller may give a reason alone, or replace it in a copy
            store(self, "causes", (Message.plain(self.reason),) if self.reason else ())

    @property
    def gap_percent(self) -> float | None:
        return percent_above(self.energy, self.lower_bound)

    def _objections(self) -> Iterable[Message]:
        return self.causes


def notice_fields(*messages: Message) -> dict[str, Any]:
    """The fields of a result or a verdict that has these notices, each once."""
    by_text = {message.word(as_flag): message for message in messages}
    return {"notices": tuple(by_text), "notice_messages": tuple(by_text.values())}


def cause_fields(*causes: Message) -> dict[str, Any]:
    """The fields of a result that has no plan for these causes."""
    return {"reason": _reason(causes), "causes": causes}


def _reason(causes: Iterable[Message]) -> str | None:
    return "; ".join(cause.word(as_flag) for cause in causes) or None


def all_notices(result: Measured) -> tuple[Message, ...]:
    """Those from reading the problem, and then the result's own."""
    return tuple(dict.fromkeys([*result.problem.source.messages, *result.notice_messages]))


def briefing_of(result: Measured) -> Briefing:
    problem = result.problem
    legs = [leg for route in result.routes for leg in route.legs]
    nodes = {str(leg.stop): problem.node_of[str(leg.stop)] for leg in legs}
    names = {
        stop: problem.source.contact_of(node, "name")
        for stop, node in nodes.items()
        if node >= problem.depots
    }
    return Briefing(
        names={stop: name for stop, name in names.items() if name.casefold() not in ("", stop.casefold())},
        arrivals={
            str(leg.stop): leg.arrival for leg in legs if leg.arrival is not None and str(leg.stop) in names
        },
        starts={index: route.start for index, route in enumerate(result.routes) if route.start is not None},
    )


def excused(result: Measured) -> list[Unserved]:
    """The stops left out that may be. Any other is a fault."""
    problem = result.problem
    return list(compress(result.unserved, problem.optional[unserved_nodes(result)] | bool(problem.partial)))


def unserved_nodes(result: Measured) -> list[int]:
    return [result.problem.node_of[str(each.stop)] for each in result.unserved]


def percent_above(energy: float | None, bound: float | None) -> float | None:
    """The gap. Regeneration can make a bound negative, and no percentage spans zero."""
    if energy is None or bound is None:
        return None
    if bound == 0 or bound < 0 <= energy:
        return 0.0 if energy == bound else None
    return 100 * (energy - bound) / abs(bound)
