"""`heuristic`, `exact`, `bound`, `verify` and `compile`. Each returns its exit code."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal

import typer

import emvrp
from emvrp.cli.options import (
    DaysOptions,
    File,
    Iterations,
    NoBound,
    OutputOptions,
    PaperOptions,
    PlanOptions,
    Quiet,
    RunOptions,
    option,
    switch,
)
from emvrp.cli.problem import ProblemOptions
from emvrp.cli.process import SUCCESS
from emvrp.cli.streams import tell

Solver = Annotated[Literal["cbc", "highs"], option(None, "For Kara's flow model. Default: cbc.")]


def heuristic(
    *,
    file: File,
    run: RunOptions,
    output: OutputOptions,
    iterations: Iterations = None,
    no_bound: NoBound = False,
    plans: PlanOptions,
    days: DaysOptions,
    problem: ProblemOptions,
    ant: Annotated[
        Literal["free", "restricted", "none"],
        option(None, "none skips the clustering and the ants. Default: free."),
    ] = "free",
    clustering: Annotated[
        Literal["kmeans", "kmedoids", "none"],
        option(None, "Of the customers, for the ants. Default: kmeans."),
    ] = "kmeans",
    no_vns: Annotated[bool, switch("--no-vns", "Skip the VNS that improves the ants' plans.")] = False,
    pam: Annotated[bool, switch("--pam", "Seed K-Medoids with PAM. Needs the pam extra.")] = False,
    preset: Annotated[
        Literal["default", "paper"], option(None, "paper runs the algorithm as published.")
    ] = "default",
    paper: PaperOptions,
) -> int:
    """Plan by clustering, ants, VNS and annealing, and bound the gap."""
    from emvrp.cli.job import Job

    settings = {
        "iterations": iterations,
        "bound": not no_bound,
        "preset": preset,
        "ant": ant,
        "clustering": clustering,
        "vns": not no_vns,
        "pam": pam,
        "parameters": paper.given(),
    }
    if days != DaysOptions():
        from emvrp.cli.days import plan_days

        return plan_days(file, days, problem, output, settings | asdict(run) | asdict(plans))
    job = Job(file, problem, output, [plans.start, plans.compare_with])
    result = job.solve(emvrp.solve_heuristic, run, **settings, **job.read_plans(plans))
    return job.deliver(result, success=result.energy is not None)


def exact(
    *,
    context: typer.Context,
    file: File,
    method: Annotated[
        Literal["auto", "flow", "routes"],
        option(None, "Kara's flow model, or the route model. Default: auto."),
    ] = "auto",
    solver: Solver = "cbc",
    cold: Annotated[bool, switch("--cold", "Give the model no starting plan.")] = False,
    run: RunOptions,
    output: OutputOptions,
    plans: PlanOptions,
    problem: ProblemOptions,
) -> int:
    """Prove a plan optimal.

    --out also takes .lp and .mps, for Kara's flow model, which is written before the solve.
    """
    from emvrp.cli.job import MODEL_SUFFIXES, Job

    job = Job(file, problem, output, [plans.start, plans.compare_with], MODEL_SUFFIXES)
    given = job.read_plans(plans)
    job.write_models(job.problem)
    result = job.solve(
        emvrp.solve_exact, run, method=method, solver=_if_named(context, solver), cold=cold, **given
    )
    # The model changes if the fleet grew, and once it is known how much a partial plan must leave out.
    shortfall = result.shortfall if job.problem.partial and result.energy is not None else None
    if result.problem.counts != job.problem.counts or shortfall is not None:
        job.write_models(result.problem, shortfall)
    return job.deliver(result, success=result.energy is not None)


def bound(*, file: File, run: RunOptions, output: OutputOptions, problem: ProblemOptions) -> int:
    """Find an energy that no plan can beat."""
    from emvrp.cli.job import Job
    from emvrp.report.terminal import bound_summary

    job = Job(file, problem, output)
    result = job.solve(emvrp.lower_bound, run)
    return job.deliver(result, success=result.lower_bound is not None, text=bound_summary(result))


def verify(
    *,
    context: typer.Context,
    file: File,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A .json or .sol file, or a driver sheet.")],
    milp: Annotated[bool, switch("--milp", "Also fix the plan's arcs in Kara's model.")] = False,
    solver: Solver = "cbc",
    # Unused, but taken so that one set of flags fits every command.
    time_limit: Annotated[float | None, typer.Option(hidden=True)] = None,
    output: OutputOptions,
    problem: ProblemOptions,
) -> int:
    """Measure a plan, and name every fault in it."""
    from emvrp.cli.job import Job

    job = Job(file, problem, output, [plan])
    verdict = emvrp.verify(
        job.problem, emvrp.read_plan(plan, job.problem), milp=milp, solver=_if_named(context, solver)
    )
    return job.deliver(verdict, success=verdict.valid)


def compile_all(*, quiet: Quiet = False) -> int:
    """Compile every kernel now, for an image or a server."""
    from emvrp.cache import cache_folder
    from emvrp.cli.progress import Bar

    if (folder := cache_folder("heuristic")) is None:
        raise emvrp.InputError(
            "no-cache", "no folder can keep the compiled kernels: set EMVRP_CACHE_DIR to a writable one"
        )
    with Bar(quiet) as bar:
        emvrp.compile_kernels(progress=bar.follow)
    if not quiet:
        tell(f"every kernel is compiled, in {folder.parent}")
    return SUCCESS


def _if_named(context: typer.Context, solver: Solver) -> Solver | None:
    """Only a solver that was not asked for by name may give way to one that starts."""
    source = context.get_parameter_source("solver")
    return solver if source and source.name != "DEFAULT" else None
