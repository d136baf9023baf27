"""One run of one algorithm. A trial carries its problem, so a worker needs no files."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from emvrp.bench.cases import Case
from emvrp.formats.result_json import to_dict
from emvrp.messages import Option
from emvrp.model.validate import require_choice
from emvrp.solve.proofs import solve_exact
from emvrp.solve.searches import solve_heuristic
from emvrp.version import __version__

Record = dict[str, Any]

_HYBRIDS = {
    f"{ant}-{clustering}": {"ant": ant, "clustering": clustering}
    for ant, clustering in [*product(("free", "restricted"), ("kmeans", "kmedoids")), ("free", "none")]
}
ALGORITHMS: dict[str, dict[str, str]] = {
    "default": {},
    "no-ants": {"ant": "none"},
    **_HYBRIDS,
    **{f"paper-{name}": {"preset": "paper", **hybrid} for name, hybrid in _HYBRIDS.items()},
    "exact": {},
}


@dataclass(frozen=True)
class Trial:
    case: Case
    algorithm: str
    seed: int
    settings: Mapping[str, Any]

    def __str__(self) -> str:
        return f"{self.case.name}, {self.algorithm}, seed {self.seed}"

    @cached_property
    def key(self) -> str:
        """The same for two trials only if one can stand in for the other."""
        identity = [__version__, self.case.digest, self.algorithm, self.seed, self.settings]
        return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:24]


def plan_trials(
    cases: Iterable[Case], algorithms: Sequence[str], seeds: range, *, workers: int, bound: bool
) -> list[Trial]:
    for algorithm in algorithms:
        require_choice(Option("algorithm"), algorithm, ALGORITHMS)
    trials = []
    for case, algorithm, seed in product(cases, dict.fromkeys(algorithms), seeds):
        settings = {"workers": workers, "time_limit": case.budget["time_limit"]}
        if algorithm != "exact":
            settings |= {**case.budget, **ALGORITHMS[algorithm], "bound": bound}
        trials.append(Trial(case, algorithm, seed, settings))
    return trials


def is_complete(record: Record) -> bool:
    """Whether the run has a plan that serves every required stop."""
    return record["energy"] is not None and record["status"] != "partial"


def run_trial(trial: Trial) -> Record:
    """The result's JSON object, with the trial's identity first."""
    solve = solve_exact if trial.algorithm == "exact" else solve_heuristic
    result = solve(trial.case.problem, seed=trial.seed, **trial.settings)
    return {"key": trial.key, "instance": trial.case.name, "algorithm": trial.algorithm, **to_dict(result)}
