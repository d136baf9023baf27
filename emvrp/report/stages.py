"""What a solve ran, in a line and in a table. Both rest on its logged stages, and not on what was asked for."""

from emvrp.model import Result, Verdict
from emvrp.report.text import figure

_NAMES = {"vns": "VNS", "flow model": "Kara's flow model"}
# What a stage is called, by the setting that chose its variant.
_VARIANTS = {
    "clustering": (
        "clustering",
        {"kmeans": "K-Means", "kmedoids": "K-Medoids", "custom": "custom clustering"},
    ),
    "ants": ("ant", {"free": "Free Ant", "restricted": "Restricted Ant"}),
    "vns": ("vns", {"custom": "custom VNS"}),
}


def method(result: Result) -> str:
    """The stages in order, as in "K-Means, Free Ant, VNS, annealing; seed 0". Blank if none ran."""
    if not result.stages:
        return ""
    settings = result.settings
    parts = [", ".join(_variant(result, stage.name) for stage in result.stages)]
    parts += ["paper preset"] if settings.get("preset") == "paper" else []
    parts += [f"seed {settings['seed']}"] if "seed" in settings else []
    return "; ".join(parts)


def plan_source(result: Result) -> str:
    """Where the plan came from. Blank if that is not known."""
    if result.plan_source is None:
        return ""
    return "the starting plan" if result.plan_source == "start" else _name(result.plan_source)


def stage_table(result: Result | Verdict) -> list[list[str]]:
    """The headings and a row for each stage, or nothing if none ran."""
    if isinstance(result, Verdict) or not result.stages:
        return []
    rows = ([_name(name), figure(energy), f"{seconds:.2f}"] for name, energy, seconds in result.stages)
    return [["Stage", "Energy", "Seconds"], *rows]


def _name(stage: str) -> str:
    return _NAMES.get(stage, stage)


def _variant(result: Result, stage: str) -> str:
    setting, names = _VARIANTS.get(stage, ("", {}))
    return names.get(result.settings.get(setting, ""), _name(stage))
