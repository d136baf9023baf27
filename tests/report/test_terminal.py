import re
from dataclasses import replace

import pytest

from emvrp import Plan, Problem, Vehicle, verify
from emvrp.messages import Message, Stop
from emvrp.model import Source
from emvrp.model.result import cause_fields
from emvrp.report.figures import route_table
from emvrp.report.gap import promise
from emvrp.report.terminal import bound_summary, summary

FAR = Message("too-far", "{!r} is far", Stop("01"))


def test_the_summary_has_routes_energy_gap_and_comparison(solved):
    text = re.sub(" +", " ", summary(solved))
    assert "Route 1 3 stops load 6 distance 14.00 energy 51.00\n 1 > 2 > 3" in text
    assert "Energy 81.00 weight × distance" in text
    assert "Lower bound 75.00 weight × distance (a relaxation)\nGap 8.00%" in text
    assert "Energy (weight × distance) 81.00 91.00 -10.00 -10.99%" in text


def test_names_stay_text_and_fuel_is_told(awkward):
    text = summary(awkward)
    assert "Café $a^$ [red]" in text
    assert "\x1b" not in text
    assert re.search(rf"CO2e +{awkward.fuel['L'] * 2.57082:.2f} kg", text)


def test_a_day_shows_names_trips_pickups_what_is_left_out_and_what_changed(day):
    text = re.sub(" +", " ", summary(day))
    assert "Tuesday: 7 customers, 2 depots, delivery and pickup, least fuel" in text
    assert "Route 1 Van 1 (Luton), Driver A 4 stops 2 trips" in text
    assert "Café Zoë (02) Wait 1 h 19 min; Drop 300 kg, 2 pallets; Collect 40 kg\n" in text
    assert "North yard (N) Reload for trip 2; Unload 40 kg; Load 250 kg, 3 pallets; Leave at 10:46\n" in text
    assert (
        "Clinic (06) Drop 60 kg, 0.5 pallets; Collect 25 kg\n\n1 stop left out\n Foundry (07): no vehicle"
        in text
    )
    assert "2 changes from the plan before\n Grocer (05): moved from Van 1 to Van 2\n" in text
    assert "No change from the plan before" in summary(replace(day, changes=()))


def test_a_benchmark_s_routes_show_their_ends_and_reloads(day):
    text = summary(verify(replace(day.problem, source=Source()), day))
    assert "from S to its last stop" in text
    assert re.search(r"02 \[[\d.]+, waits [\d.]+, leaves 610\] >\s+reload at N \[", text)


def test_the_gap_is_told_in_words_that_rounding_leaves_true(day, solved):
    assert promise(replace(day, energy=6.0)) == (
        "No plan that serves as much can use less than 5.01 L, so a better one would save at most 0.99 L."
    )
    assert promise(replace(solved, status="optimal")) == "No plan can use less than this one."
    kept = replace(day, settings={"keep": "order"})
    assert promise(kept).startswith("No plan that serves as much and keeps the stops' order can use")
    fleet = [replace(solved.problem.fleet[0], fixed_cost=5)]
    growing = replace(solved.problem, fleet=fleet, fleet_can_grow=True, minimise="distance")
    assert promise(replace(solved, problem=growing, energy=None)) == (
        "No plan with up to 2 vehicles can be shorter than 75.00 (counting fixed costs)."
    )


@pytest.mark.parametrize(
    ("energy", "bound", "gap"), [(-9, -10, 10), (1, -10, None), (1, 0, None), (-1e-12, 0, None), (0, 0, 0)]
)
def test_the_gap_under_regeneration(solved, energy, bound, gap):
    assert replace(solved, energy=energy, lower_bound=bound).gap_percent == gap


def test_hills_show_as_climb_and_fuel(day, hilly):
    text = re.sub(" +", " ", summary(hilly))
    assert "climb 300 m" in text
    assert "Climb 360 m" in text
    assert f"Due to hills {hilly.fuel['L'] - day.fuel['L']:.2f} L" in text
    assert "Against the level-road plan (1 stop left out)" in summary(
        replace(day, comparisons={"level": hilly})
    )


def test_a_plan_to_compare_with_shows_why_it_cannot_be_driven(day):
    overloaded = verify(day.problem, Plan([["01", "03", "07"]], vehicles=["Van 1"]))
    text = summary(replace(day, comparisons={"current": overloaded}))
    assert "Against the current plan (not feasible)" in text
    assert "\n  route 1: its load of 1250 is over the capacity of 500\n" in text


def test_each_cause_of_infeasibility_has_a_line(day):
    none = replace(
        day,
        routes=(),
        energy=None,
        unserved=(),
        status="infeasible",
        **cause_fields(FAR, Message("late", "{!r} is late", Stop("02"))),
    )
    assert "Cause: '01' (Bakery) is far\n  Cause: '02' (Café Zoë) is late\n" in summary(none)


def test_faults_are_named(four):
    assert "Fault (missed): stop 4 is not visited" in summary(verify(four, Plan([[1, 2, 3]])))


def test_the_bound_stands_alone(solved):
    assert "75.00" in bound_summary(solved)
    assert "Route" not in bound_summary(solved)
    assert "too heavy" in bound_summary(replace(solved, lower_bound=None, reason="too heavy"))


def test_a_large_plan_is_abridged_only_on_request():
    points = [(x, 0) for x in range(1201)]
    problem = Problem(coordinates=points, demands=[0] + [1] * 1200, fleet=[Vehicle(capacity=10)])
    verdict = verify(problem, Plan([range(first, first + 10) for first in range(1, 1200, 10)]))
    assert len(summary(verdict, brief=True).splitlines()) < 40
    assert "1199 > 1200" in summary(verdict)


def test_a_name_in_a_reason_neither_splits_it_nor_starts_a_line(day):
    source = day.problem.source
    source = replace(source, columns=source.columns | {"Customer": ("Mill; Inn\n  yard",) * 9})
    none = replace(day, problem=replace(day.problem, source=source), routes=(), energy=None, unserved=())
    told = "'01' (Mill; Inn   yard) is far"
    assert f"Cause: {told}\n" in summary(replace(none, status="infeasible", **cause_fields(FAR)))
    assert f"unknown  ({told})" in summary(replace(none, status="unknown", **cause_fields(FAR)))


def test_the_least_left_is_taken_at_the_top_of_the_hill():
    """10 km take 2 kWh on the level, and lifting 3,600 kg by 1,000 m takes 9.81 kWh, which the descent returns."""
    rates = {"empty_rate": 20, "full_rate": 20, "climb_rate": 1, "regeneration": 1}
    van = Vehicle(capacity=1, tare=3600, fuel="electric", max_use=50, **rates)
    level = Problem(coordinates=[(0, 0), (10, 0)], demands=[0, 0], fleet=[van])

    def figures(**changes):
        return dict(zip(*route_table(verify(replace(level, **changes), Plan([[1]]))), strict=True))

    assert figures()["Least left"] == "46.00 kWh"
    assert [figures(heights=[0, 1000])[name] for name in ("Fuel", "Least left")] == ["4.00 kWh", "38.19 kWh"]
    assert "Least left" not in figures(fleet=[replace(van, max_use=None)])


def test_a_bound_on_estimated_hills_says_so(day, hilly):
    estimated = replace(hilly.problem, survey=lambda arcs: {})
    assert promise(replace(day, problem=estimated)).startswith(
        "Going by partly estimated hills, no plan that"
    )
    assert promise(replace(day, problem=hilly.problem)).startswith("No plan that")
    assert promise(replace(day, problem=replace(estimated, minimise="distance"))).startswith("No plan that")
