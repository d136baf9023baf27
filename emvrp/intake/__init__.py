"""A file and the options become a checked problem, or a plan for one."""

from emvrp.intake.locating import locate
from emvrp.intake.plans import read_plan
from emvrp.intake.problems import read

__all__ = ["locate", "read", "read_plan"]
