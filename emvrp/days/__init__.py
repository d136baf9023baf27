"""A plan for each day of a table, and the same days with another fleet."""

from emvrp.days.outcome import Day, Days
from emvrp.days.solving import solve_each

__all__ = ["Day", "Days", "solve_each"]
