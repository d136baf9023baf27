"""What a user can choose about the search."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

from emvrp.errors import InputError
from emvrp.heuristic import params
from emvrp.messages import Option
from emvrp.model import Problem, Tours
from emvrp.model.validate import require_choice, require_number, require_whole

CLUSTERING, ANTS, VNS, ANNEALING = "clustering", "ants", "vns", "annealing"

# A user's own stages: one gives each customer a label, and the other improves the routes of an ant.
Clustering = Callable[[Problem], Iterable[Hashable]]
Improvement = Callable[[Problem, Tours], Tours]


@dataclass(frozen=True, kw_only=True)
class AntParameters:
    """The paper's Table 2, for Free Ant."""

    alpha: float = 2.0  # the weight of pheromone
    beta: float = 1.0  # of distance
    gamma: float = 3.0  # of energy
    delta: float = 1.5  # of the Clarke–Wright saving
    evaporation: float = 0.2  # ρ
    mutation_probability: float = 0.3  # P_m
    mutation_strength: float = 3.0  # σ
    exploitation: float = 0.3  # l0
    ants: int | None = None  # half as many as there are customers

    def __post_init__(self) -> None:
        for name in ("alpha", "beta", "gamma", "delta", "mutation_strength"):
            require_number(name, getattr(self, name), at_most=100)
        for name in ("evaporation", "mutation_probability", "exploitation"):
            require_number(name, getattr(self, name), positive=name == "evaporation", at_most=1)
        if self.ants is not None:
            require_whole("ants", self.ants, at_least=1, at_most=100_000)


_PUBLISHED = {"free": AntParameters(), "restricted": AntParameters(mutation_strength=2.0, exploitation=0.2)}


@dataclass(frozen=True, kw_only=True)
class Settings:
    preset: str = "default"
    ant: str = "free"
    clustering: str | Clustering = "kmeans"
    vns: bool | Improvement = True
    pam: bool = False
    parameters: Mapping[str, Any] = field(default_factory=dict)
    seed: int = 0
    workers: int = 1

    def __post_init__(self) -> None:
        require_choice(Option("preset"), self.preset, ("default", "paper"))
        require_choice(Option("ant"), self.ant, (*_PUBLISHED, "none"))
        if not callable(self.clustering):
            require_choice(Option("clustering"), self.clustering, ("kmeans", "kmedoids", "none"))
        if not (callable(self.vns) or self.vns in (True, False)):
            raise InputError("wrong-type", "{vns} must be True, False or a function, not {!r}", self.vns)
        require_whole(Option("seed"), self.seed, at_least=0, at_most=2**64)
        require_whole(Option("workers"), self.workers, at_least=1, at_most=256)
        if self.ant == "restricted" and self.clustering == "none":
            raise InputError(
                "conflicting-options",
                "Restricted Ant works inside clusters, so it needs {clustering:kmeans} or {clustering:kmedoids}",
            )
        if self.pam and self.clustering != "kmedoids":
            raise InputError("conflicting-options", "PAM seeds K-Medoids, so it needs {clustering:kmedoids}")
        for name in self.parameters:
            require_choice("a parameter", name, [parameter.name for parameter in fields(AntParameters)])
        if self.ant != "none":
            self.ant_parameters()
        elif self.as_published or self.parameters or callable(self.clustering):
            raise InputError(
                "conflicting-options",
                "the paper preset, the ants' parameters and a clustering function all need ants: leave out {ant:none}",
            )

    @property
    def as_published(self) -> bool:
        return self.preset == "paper"

    @property
    def stages(self) -> tuple[str, ...]:
        """Those that are switched on, in order."""
        ants = self.ant != "none"
        switches = {
            CLUSTERING: ants and self.clustering != "none",
            ANTS: ants,
            VNS: self.vns,
            ANNEALING: not self.as_published,
        }
        return tuple(stage for stage, on in switches.items() if on)

    def ant_parameters(self) -> AntParameters:
        """The published parameters with the user's overrides. Ahead of annealing, a few ants are enough."""
        ants = None if self.as_published else params.ANTS
        return replace(_PUBLISHED[self.ant], **{"ants": ants, **self.parameters})

    def record(self) -> dict[str, Any]:
        """The settings as a result stores them."""
        names = ("preset", "ant", "clustering", "vns", "pam", "seed", "workers")
        record = {name: "custom" if callable(value := getattr(self, name)) else value for name in names}
        if self.ant == "none":
            return record | {"clustering": "none", "pam": False}
        return record | {"parameters": asdict(self.ant_parameters())}


# For searches that only serve another: one that sizes the fleet, or finds a plan to compare with.
ANNEALING_ALONE = Settings(ant="none", vns=False)
