"""Vehicle routes that use the least energy, with a bound on how far from optimal they can be."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from emvrp.errors import InputError
from emvrp.version import __version__

if TYPE_CHECKING:
    from emvrp.days import Day, Days, solve_each
    from emvrp.intake import locate, read, read_plan
    from emvrp.model import Plan, Problem, Result, Roads, Vehicle, Verdict
    from emvrp.report import write
    from emvrp.solve.compilation import compile_kernels
    from emvrp.solve.proofs import lower_bound, solve_exact
    from emvrp.solve.searches import solve_heuristic
    from emvrp.solve.verification import verify

__all__ = [
    "Day",
    "Days",
    "InputError",
    "Plan",
    "Problem",
    "Result",
    "Roads",
    "Vehicle",
    "Verdict",
    "__version__",
    "compile_kernels",
    "locate",
    "lower_bound",
    "read",
    "read_plan",
    "solve_each",
    "solve_exact",
    "solve_heuristic",
    "verify",
    "write",
]

# Names load on first use, so that `--help` waits for no NumPy and `verify` for no Numba.
_HOMES = {
    "days": ("Day", "Days", "solve_each"),
    "intake": ("locate", "read", "read_plan"),
    "model": ("Plan", "Problem", "Result", "Roads", "Vehicle", "Verdict"),
    "report": ("write",),
    "solve.compilation": ("compile_kernels",),
    "solve.searches": ("solve_heuristic",),
    "solve.proofs": ("lower_bound", "solve_exact"),
    "solve.verification": ("verify",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"emvrp.{module}"), name)
    raise AttributeError(f"module 'emvrp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
