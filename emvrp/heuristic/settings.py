"""What a user can choose about the search."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

from emvrp.errors import InputError
from emvrp.model.validate import require_choice, require_number, require_whole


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


STAGES = ("quenching", "recombination", "descent", "kicks", "retries")
_PUBLISHED = {"free": AntParameters(), "restricted": AntParameters(mutation_strength=2.0, exploitation=0.2)}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`without` switches `STAGES` of the default search off, to measure what each adds."""

    preset: str = "default"
    ant: str = "free"
    clustering: str = "kmeans"
    pam: bool = False
    parameters: Mapping[str, Any] = field(default_factory=dict)
    seed: int = 0
    workers: int = 1
    without: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        require_choice("preset", self.preset, ("default", "paper"))
        require_choice("ant", self.ant, _PUBLISHED)
        require_choice("clustering", self.clustering, ("kmeans", "kmedoids", "none"))
        require_whole("seed", self.seed, at_least=0, at_most=2**64)
        require_whole("workers", self.workers, at_least=1, at_most=256)
        if self.ant == "restricted" and self.clustering == "none":
            raise InputError(
                "Restricted Ant works inside clusters, so it needs kmeans or kmedoids clustering"
            )
        if self.pam and self.clustering != "kmedoids":
            raise InputError("PAM seeds K-Medoids, so it needs kmedoids clustering")
        for name in self.parameters:
            require_choice("a parameter", name, [parameter.name for parameter in fields(AntParameters)])
            if self.preset != "paper":
                raise InputError(
                    f"{name} belongs to the paper preset; the default search sets its own parameters"
                )
        self.ant_parameters()

    @property
    def hybrid(self) -> bool:
        """Whether one of the paper's hybrids runs: alone or, where another than the usual is named, first."""
        return self.preset == "paper" or (self.ant, self.clustering) != (Settings.ant, Settings.clustering)

    def ant_parameters(self) -> AntParameters:
        """The published parameters with the user's overrides."""
        return replace(_PUBLISHED[self.ant], **self.parameters)

    def record(self) -> dict[str, Any]:
        """The settings as a result stores them."""
        names = ("preset", "ant", "clustering", "pam", "seed", "workers")
        record = {name: getattr(self, name) for name in names}
        return record | ({"parameters": asdict(self.ant_parameters())} if self.preset == "paper" else {})
