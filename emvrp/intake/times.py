"""The options that are times. Tables take clock times and minutes, and benchmark files their own units."""

from collections.abc import Callable, Sequence

import numpy as np

from emvrp.draft import FILE, Draft, in_brief
from emvrp.errors import InputError
from emvrp.messages import Message, Option, flag
from emvrp.model import Objective, Source, Vehicle
from emvrp.model.validate import require_number
from emvrp.options import OPTIONS, Options
from emvrp.options.kinds import OptionKind
from emvrp.text import clock
from emvrp.text.files import located
from emvrp.text.numbers import quantity


def show_clock(draft: Draft, time: float) -> str:
    return Source(planner_units=draft.planner_units).show_clock(time) if time < np.inf else "any time"


def time_option(draft: Draft, options: Options, name: str) -> float:
    with located(Option(name)):
        return _time(
            draft,
            getattr(options, name),
            clock.shift if OPTIONS[name].kind is OptionKind.SHIFT else clock.duration,
        )


def is_timed(draft: Draft, fleet: Sequence[Vehicle], objective: Objective) -> bool:
    """Whether the problem will need travel times."""
    limits = (limit for vehicle in fleet for limit in (vehicle.max_shift, vehicle.earliest, vehicle.latest))
    paid = objective == "cost" and any(vehicle.hourly_cost for vehicle in fleet)
    return paid or any(each is not None for each in (draft.windows, draft.releases, *limits))


def settle_service_times(draft: Draft, options: Options) -> None:
    """--service-time fills a table's blanks, and replaces the times of a benchmark file."""
    stated = draft.service_times
    if stated is None or (options.service_time is not None and not draft.planner_units):
        stated = np.full(len(draft.ids), np.nan)
    usual = 0 if options.service_time is None else time_option(draft, options, "service_time")
    at_depots, at_stops = np.split(stated, [draft.depots])
    for time in np.unique(at_depots[at_depots > 0]).tolist():
        draft.notices.append(
            Message(
                "depot-service-time",
                "the depot's service time of {:g} is not counted: routes start when they leave",
                time,
            )
        )
    blank = np.isnan(at_stops)
    times = np.where(blank, usual, at_stops)
    draft.service_times = np.r_[np.zeros(draft.depots), times]
    if options.service_time is not None and len(blank) and not blank.any():
        draft.notices.append(Message("no-effect", "{service_time} has no effect, as every stop has its own"))
    if times.any():
        span = " to ".join(dict.fromkeys(f"{time:.10g}" for time in (times.min(), times.max())))
        origins = [FILE] * (not blank.all()) + [flag("service_time")] * bool(usual and blank.any())
        draft.assume("service time", span + draft.planner_units * " min", " and ".join(origins))


def settle_depot_hours(draft: Draft, options: Options) -> None:
    if (hours := options.depot_hours) is not None:
        if draft.windows is None:
            draft.windows = np.tile([0.0, np.inf], (len(draft.ids), 1))
        with located(Option("depot_hours")):
            ends = clock.split_range(hours) if isinstance(hours, str) else hours
            if not isinstance(ends, tuple | list) or len(ends) != 2:
                raise InputError("not-a-span", "{!q} is not an opening and a closing time", hours)
            opens, closes = (
                unlimited
                if end == ""
                else _time(draft, end, clock.clock_time if isinstance(end, str) else clock.duration)
                for end, unlimited in zip(ends, (0, np.inf), strict=True)
            )
            draft.windows[: draft.depots - draft.homes] = clock.window(opens, closes)
    if draft.windows is not None:
        spans = [
            f"{show_clock(draft, opens)} to {show_clock(draft, closes)}"
            for opens, closes in draft.windows[: draft.depots - draft.homes].tolist()
        ]
        value = in_brief(spans if len(set(spans)) > 1 else spans[:1])
        draft.assume("depot hours", value, FILE if hours is None else flag("depot_hours"))


def _time(draft: Draft, value: float | str, parser: Callable[[str], float]) -> float:
    text = str(value).strip()
    time = parser(text) if draft.planner_units else quantity(text, ".", {})
    require_number("the time", time)
    return time
