"""The settings in force: a list, and a table of those that differ among the vehicles."""

from collections import defaultdict

from emvrp.messages import Phrase, Some
from emvrp.model import Problem
from emvrp.report.facts import Fact

_MOST_NAMES = 4  # of the vehicles that share a row


def assumed(problem: Problem) -> list[Fact]:
    """The figures of `fleet_table` come last, with only their origins."""
    source = problem.source
    tabled: dict[str, list[str]] = defaultdict(list)
    for setting, _, origin in source.assumptions:
        if setting in source.by_vehicle:
            tabled[origin].append(setting)
    return [
        *(Fact(*each) for each in source.assumptions if each.setting not in source.by_vehicle),
        *(Fact("by vehicle", ", ".join(settings), origin) for origin, settings in tabled.items()),
    ]


def fleet_table(problem: Problem) -> list[list[str]]:
    """Headings, and a row for the vehicles that are alike. Empty if all are."""
    figures = problem.source.by_vehicle
    alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for name in next(iter(figures.values()), ()):
        alike[tuple(values[name] for values in figures.values())].append(name)
    rows = [[str(Phrase("{}", Some(names, _MOST_NAMES))), *values] for values, names in alike.items()]
    return [["vehicle", *figures], *rows] if rows else []
