"""The arguments and options that commands share."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import typer


def option(metavar: str | None, text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=text, show_default=False)


def switch(flag: str, text: str) -> Any:
    return option(None, text, flag)


File = Annotated[
    Path, typer.Argument(metavar="FILE", help="A benchmark file, or stops: a table, GeoJSON, KML or GPX.")
]
TimeLimit = Annotated[
    float | None, option("SECONDS", "For the whole solve, bound included. Default: what suits the size.")
]
Iterations = Annotated[int | None, option("N", "Stop after N iterations, which makes the run repeatable.")]
Seed = Annotated[int, option("N", "The random seed. Default: 0.")]
Workers = Annotated[int | None, option("N", "Threads to search with. Default: all cores.")]
NoBound = Annotated[bool, switch("--no-bound", "Spend all of the time on the search.")]
Jobs = Annotated[int | None, option("N", "Runs at once. Default: cores / workers.")]
Scheduler = Annotated[str | None, option("ADDRESS", "Run on the Dask cluster with this scheduler.")]
Json = Annotated[bool, switch("--json", "Print one JSON object instead of the summary.")]
Quiet = Annotated[bool, switch("--quiet", "Show no progress. Errors and warnings still appear.")]


@dataclass(frozen=True, kw_only=True)
class OutputOptions:
    json: Json = False
    out: Annotated[
        list[Path] | None,
        option(
            "PATH", "Write .json, .sol, .csv, .tsv, .xlsx, .geojson, .gpx, .html, .png or .svg. Repeatable."
        ),
    ] = None
    tiles: Annotated[str | None, option("URL", "Background tiles for .html, with {z}, {x} and {y}.")] = None
    tiles_credit: Annotated[str | None, option("TEXT", "The credit to show on the tiles.")] = None
    quiet: Quiet = False


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    time_limit: TimeLimit = None
    gap: Annotated[float | None, option("PERCENT", "End the run once the gap is this small.")] = None
    seed: Seed = 0
    workers: Workers = None


@dataclass(frozen=True, kw_only=True)
class PlanOptions:
    start: Annotated[Path | None, option("PLAN", "Start from this plan, and return none worse.")] = None
    keep: Annotated[
        Literal["vehicles", "order"] | None, option(None, "With --start: what its stops may not change.")
    ] = None
    compare: Annotated[bool, switch("--compare", "Also find the shortest plan, and compare.")] = False
    compare_with: Annotated[Path | None, option("PLAN", "Compare with the plan in use now.")] = None


@dataclass(frozen=True, kw_only=True)
class DaysOptions:
    each: Annotated[str | None, option("COLUMN", "Make a plan for each value, such as each date.")] = None
    compare_fleet: Annotated[
        Path | None, option("FILE", "Plan the same with this fleet too, and compare.")
    ] = None
    jobs: Jobs = None
    scheduler: Scheduler = None
    runs: Annotated[Path | None, option("FILE", "Keep the finished runs in this .jsonl file.")] = None


@dataclass(frozen=True, kw_only=True)
class PaperOptions:
    """The paper's Table 2."""

    alpha: Annotated[float | None, option("X", "Ants: the weight of pheromone.")] = None
    beta: Annotated[float | None, option("X", "Ants: the weight of distance.")] = None
    gamma: Annotated[float | None, option("X", "Ants: the weight of energy.")] = None
    delta: Annotated[float | None, option("X", "Ants: the weight of the saving.")] = None
    evaporation: Annotated[float | None, option("X", "Ants: rho.")] = None
    mutation_probability: Annotated[float | None, option("X", "Ants: P_m.")] = None
    mutation_strength: Annotated[float | None, option("X", "Ants: sigma.")] = None
    exploitation: Annotated[float | None, option("X", "Ants: l0.")] = None
    ants: Annotated[int | None, option("N", "Ants per iteration.")] = None

    def given(self) -> dict[str, float]:
        return {name: value for name, value in asdict(self).items() if value is not None}
