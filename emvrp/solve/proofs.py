"""`solve_exact` and `lower_bound`: a short search, then an exact model."""

import threading
from functools import partial

from emvrp.control import cores
from emvrp.errors import InputError
from emvrp.exact import flow, routes
from emvrp.heuristic import pipeline
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.settings import ANNEALING_ALONE, Settings
from emvrp.messages import Option
from emvrp.model import Plan, Problem, Result
from emvrp.model.validate import require_choice
from emvrp.solve import bounds, stages
from emvrp.solve.compilation import compile_for
from emvrp.solve.observer import Observer, OnPlan, OnProgress
from emvrp.solve.plans import own_plan
from emvrp.solve.rivals import compare_with_rivals
from emvrp.solve.run import Run, require_gap, seconds_or
from emvrp.solve.start import Start
from emvrp.solve.surveys import on_real_roads

_COMPARING = 0.2  # the most of the time that goes to the plans to compare with


@on_real_roads
def solve_exact(
    problem: Problem,
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    method: str = "auto",
    solver: flow.SolverName | None = None,
    cold: bool = False,
    start: Plan | Result | None = None,
    keep: str | None = None,
    seed: int = 0,
    workers: int | None = None,
    compare: bool = False,
    compare_with: Plan | Result | None = None,
    progress: OnProgress | None = None,
    on_plan: OnPlan | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Prove a plan optimal, with Kara's flow model in `solver` or with the route model.

    The model starts from the pipeline's plan or, if `cold`, from none. When time runs out, the result is "feasible",
    with the bound reached. Unless `solver` is given, HiGHS stands in for a CBC that cannot start. The other
    arguments are as for `solve_heuristic`.
    """
    require_choice(Option("method"), method, ("auto", "flow", "routes"))
    require_choice(Option("solver"), solver or "cbc", ("cbc", "highs"))
    if cold and start is not None:
        raise InputError(
            "conflicting-options", "a cold model has no starting plan: leave out {cold} or {start}"
        )
    observer = Observer(progress, on_plan, stop)
    settings = Settings(seed=seed, workers=cores() if workers is None else workers)
    require_gap(gap)
    seconds = seconds_or(time_limit, min(max(60, 3 * problem.customers), 600))
    first, current = Start(problem, start, keep), own_plan(problem, compare_with)
    method = _choose_method(first.held, method)
    compile_for(first.held, ANNEALING_ALONE if cold else settings, observer, route_model=method == "routes")
    reserve = min(_COMPARING, stages.settling_time(problem) / seconds) if compare else 0
    run = Run(problem, seconds, observer, first, reserve, gap)
    run.execute(partial(_prove, run, None if cold else settings, method, solver))
    if compare:
        compare_with_rivals(run, settings, None)
    stages.compare_with_current(run, current)
    # Only now, so that a proof is always the chosen method's own.
    if not run.incumbent.closed:
        bounds.raise_cheap_bound(run)
    record = {"time_limit": time_limit, "method": method, "solver": solver or "cbc", "cold": cold}
    return run.result(method, record | {"seed": seed, "workers": settings.workers}, solver)


@on_real_roads
def lower_bound(
    problem: Problem,
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: OnProgress | None = None,
    on_plan: OnPlan | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """The highest lower bound that can be proven in the time, or the first within `gap` percent of a plan.

    The result also holds the plan that guided it, if any.
    """
    settings = Settings(seed=seed, workers=cores() if workers is None else workers)
    require_gap(gap)
    seconds = seconds_or(time_limit, min(max(10, problem.customers / 2), 120))
    observer = Observer(progress, on_plan, stop)
    compile_for(problem, settings, observer, route_model=routes.can_bound(problem))
    run = Run(problem, seconds, observer, gap=gap)
    run.execute(partial(_bound, run, settings))
    bounds.ensure_bound(run)
    bounds.explain_gap(run)
    return run.result("bound", {"time_limit": time_limit, "seed": seed, "workers": settings.workers})


def _choose_method(problem: Problem, method: str) -> str:
    """The method asked for, or the quickest that honours the problem's rules."""
    if method == "auto":
        method = "flow" if flow.suits(problem) or not routes.honours(problem) else "routes"
    (flow if method == "flow" else routes).require_supported(problem)
    return method


def _prove(run: Run, settings: Settings | None, method: str, solver: flow.SolverName | None) -> None:
    """Without `settings`, the model runs alone."""
    if not stages.prepare(run, keep_probe=settings is not None):
        return
    if settings:
        bounds.raise_warm_bound(run, solver)
        _warm_up(run, settings, share=0.2)
    run.stage = "proving"
    with run.incumbent.timing(flow.SOURCE if method == "flow" else routes.SOURCE):
        if method == "flow":
            flow.solve(run.problem, run.incumbent, run.deadline, solver)
        else:
            routes.solve(run.problem, run.incumbent, run.deadline)


def _bound(run: Run, settings: Settings) -> None:
    if not stages.prepare(run):
        return
    bounds.raise_first_bounds(run)
    if routes.can_bound(run.problem):
        _warm_up(run, settings, share=0.1)
        run.stage = "proving"
        with run.incumbent.timing(routes.SOURCE):
            routes.solve(run.problem, run.incumbent, run.deadline, bound_only=True)


def _warm_up(run: Run, settings: Settings, share: float) -> None:
    """A short search, within this share of the time left, so that a model starts from a good plan."""
    budget = Budget(run.deadline.share(share, at_most=stages.settling_time(run.problem)))
    pipeline.run(run.problem, settings, budget, run.incumbent, run.start.tours)
