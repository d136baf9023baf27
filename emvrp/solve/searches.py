"""`solve_heuristic`: the pipeline, with a bound beside it or after it."""

import math
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from emvrp.control import Deadline, cores
from emvrp.errors import InputError
from emvrp.exact import routes
from emvrp.heuristic import pipeline
from emvrp.heuristic.ants.system import published_iterations
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.clustering import pam_class
from emvrp.heuristic.settings import Clustering, Settings
from emvrp.limits import MAX_PAPER_CUSTOMERS
from emvrp.messages import Option
from emvrp.model import Plan, Problem, Result
from emvrp.model.rules import require_only
from emvrp.model.validate import require_whole
from emvrp.solve import bounds, stages
from emvrp.solve.compilation import compile_for
from emvrp.solve.observer import Observer, OnPlan, OnProgress
from emvrp.solve.plans import on_tours, own_plan
from emvrp.solve.rivals import compare_with_rivals
from emvrp.solve.run import Background, Run, require_gap, seconds_or
from emvrp.solve.start import Start
from emvrp.solve.surveys import on_real_roads

_COMPARING = 1 / 3  # the share of the time that goes to the plans to compare with
_PAPER_SHARE = 0.8  # and the share for the paper's search, which leaves the rest to the bound
_GOOD_GAP = 0.5  # percent, which is not worth a longer wait
_SHORTEST_SEARCH = 0.05  # seconds


@on_real_roads
def solve_heuristic(
    problem: Problem,
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    preset: str = "default",
    ant: str = "free",
    clustering: str | Clustering = "kmeans",
    vns: bool | Callable[[Problem, Plan], Plan] = True,
    pam: bool = False,
    parameters: Mapping[str, float] | None = None,
    bound: bool = True,
    start: Plan | Result | None = None,
    keep: str | None = None,
    compare: bool = False,
    compare_with: Plan | Result | None = None,
    progress: OnProgress | None = None,
    on_plan: OnPlan | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Build plans by clustering, ants and VNS, anneal them, and bound how far from optimal the best can be.

    `clustering` and `vns` may be functions of the user's own, and `parameters` overrides the ants'. The paper
    preset does not anneal. The same `seed`, `workers` and `iterations` give the same plan.
    The result is never worse than a feasible `start`, and its `changes` say how it differs. `keep` holds the
    planned stops on their "vehicles", or also in their "order". `compare` adds the shortest plan to the
    result's comparisons, and `compare_with` a given one. The run ends once the plan is proven to be within `gap`
    percent of optimal. `on_plan` is given each better plan. Ctrl-C, or setting `stop`, returns the best so far.
    """
    observer = Observer(progress, on_plan, stop)
    settings = Settings(
        preset=preset,
        ant=ant,
        clustering=clustering,
        vns=on_tours(vns) if callable(vns) else vns,
        pam=pam,
        parameters=dict(parameters or {}),
        seed=seed,
        workers=cores() if workers is None else workers,
    )
    first, current = Start(problem, start, keep), own_plan(problem, compare_with)
    _require_supported(first.held, settings)
    if iterations is not None:
        require_whole(Option("iterations"), iterations, at_least=1)
    elif settings.as_published:
        iterations = published_iterations(problem, settings)
    require_gap(gap)
    if gap is not None and not bound:
        raise InputError(
            "conflicting-options", "stopping at a gap needs the bound: leave out {gap} or {bound:False}"
        )
    usual = seconds_or(time_limit, min(max(1, problem.customers / 12), 60 + problem.customers / 250))
    reserve = _COMPARING if compare else 0.0
    overtime = usual if bound and time_limit is None and _settles(problem, usual) else 0.0
    seconds = time_limit or (math.inf if iterations else (usual + overtime) / (1 - reserve))
    compile_for(first.held, settings, observer, route_model=bound and routes.can_bound(problem))
    run = Run(problem, seconds, observer, first, reserve, gap)
    run.execute(partial(_schedule, run, settings, iterations, usual if bound else None))
    if compare:
        compare_with_rivals(run, settings, iterations)
    stages.compare_with_current(run, current)
    if problem.partial and run.incumbent.bound_source == bounds.CHEAP_BOUND:
        bounds.raise_cheap_bound(run)  # only now is it known how little a plan may leave out
    if bound:
        bounds.ensure_bound(run)
    bounds.explain_gap(run)
    record = {"time_limit": time_limit, "iterations": iterations, "bound": bound}
    return run.result("heuristic", settings.record() | record)


def _require_supported(problem: Problem, settings: Settings) -> None:
    if settings.as_published:
        require_only(problem, (), "the paper preset", "use the default preset")
        if problem.customers > MAX_PAPER_CUSTOMERS:
            raise InputError(
                "too-large",
                "the paper preset takes up to {:,} customers, not {:,}; the default preset has no such limit",
                MAX_PAPER_CUSTOMERS,
                problem.customers,
            )
    if settings.pam:
        pam_class()


def _settles(problem: Problem, seconds: float) -> bool:
    """Whether the search will have done its best in the first half of this time."""
    return stages.settling_time(problem) < seconds / 2


def _schedule(run: Run, settings: Settings, iterations: int | None, seconds: float | None) -> None:
    """`seconds` is the usual time for a bound, or None for no bound at all."""
    if not stages.prepare(run, keep_probe=not settings.as_published):
        return
    tight = seconds and routes.can_bound(run.problem)
    if seconds and tight and iterations is None:
        _search_beside_bound(run, settings, Deadline(run.started + seconds - time.monotonic(), run.deadline))
        return
    if seconds:
        bounds.raise_first_bounds(run)
    share = _PAPER_SHARE if tight and settings.as_published else 1
    _search(run, settings, Budget(run.deadline.share(share), iterations))
    if seconds and tight:
        bounds.bound_after_search(run, run.deadline.share(1, at_most=seconds))


def _search(run: Run, settings: Settings, budget: Budget) -> None:
    if budget.iterations:
        run.fraction = lambda: budget.fraction_done
    pipeline.run(run.problem, settings, budget, run.incumbent, run.start.tours)
    if budget.iterations:
        run.fraction = lambda: 1.0


def _search_beside_bound(run: Run, settings: Settings, usual: Deadline) -> None:
    """Search while another thread raises the bound. A search that has settled leaves it a core of its own.

    Both go on past the `usual` time only if the gap is still worth narrowing.
    """
    job, settled = Background(partial(bounds.bound_beside_search, run)), usual
    if _settles(run.problem, usual.remaining):
        settled = usual.share(1, at_most=stages.settling_time(run.problem))
    _search(run, settings, Budget(settled))
    for stint, deadline in enumerate((usual, run.deadline), 1):
        if deadline is run.deadline and run.gap is None and run.incumbent.gap <= _GOOD_GAP:
            break
        if deadline.remaining > _SHORTEST_SEARCH:
            workers = settings.workers if job.finished.is_set() else max(settings.workers - 1, 1)
            again = replace(settings, workers=workers, seed=settings.seed ^ stint)
            start = best.tours if (best := run.incumbent.best) else run.start.tours
            pipeline.run(run.problem, again, Budget(deadline), run.incumbent, start)
    run.deadline.cancel()
    job.wait()
