from dataclasses import replace
from math import inf

import numpy as np
import pytest
from scipy.sparse import csr_array

from emvrp import Plan, Problem, Result, Vehicle, verify
from emvrp.messages import Message, Stop
from emvrp.model import Change, Source, Unserved
from emvrp.model.result import Confirmation, Stage
from emvrp.model.source import OrderLine
from emvrp.model.trace import Iteration, Trace

NAMES = ("Main store", "<script>document.title='x'</script>", "=1+1", "Café $a^$ [red]", "-\x1b[2Jend")


@pytest.fixture
def measured(four):
    """Arcs of 3, 4, 3, 4 and of 5, 5, with loads of 0, 1, 3, 6 and of 0, 4."""
    return verify(four, Plan([[1, 2, 3], [4]]))


@pytest.fixture
def solved(measured):
    return Result(
        problem=measured.problem,
        routes=measured.routes,
        energy=measured.energy,
        distance=measured.distance,
        status="feasible",
        lower_bound=75.0,
        bound_source="a relaxation",
        method="heuristic",
        seconds=1.0,
        history=((0.1, 90.0), (0.4, measured.energy)),
        bound_history=((0.2, 60.0), (0.5, 75.0)),
        comparisons={"current": verify(measured.problem, Plan([[3, 2, 1], [4]]))},
    )


@pytest.fixture
def staged(solved):
    """The same with all that a solve logs."""
    return replace(
        solved,
        settings={"preset": "default", "ant": "free", "clustering": "kmeans", "vns": True, "seed": 3},
        stages=(
            Stage("clustering", None, 0.01),
            Stage("ants", 95.0, 0.1),
            Stage("vns", 81.0, 0.25),
            Stage("annealing", 81.0, 0.6),
        ),
        plan_source="vns",
        milp=Confirmation("cbc", 81.0),
        warm_bound=60.019,
        trace=Trace(
            clusters={1: 0, 2: 0, 3: 0, 4: 1},
            pheromones=csr_array(([1.0, 0.25], ([0, 1], [1, 2])), shape=(5, 5)),
            iterations=(Iteration(99.0, 90.0), Iteration(95.0, 81.0)),
        ),
    )


@pytest.fixture
def awkward():
    """A planner's day whose names would be markup, a formula, mathtext and an escape sequence."""
    problem = Problem(
        name="</title><b>$day^$</b>",
        ids=NAMES,
        coordinates=[(-1.5, 52.4), (-1.4, 52.45), (-1.45, 52.5), (-1.6, 52.42), (-1.58, 52.35)],
        metric="great-circle",
        demands=[0, 100, 200, 300, 400],
        mode="delivery",
        fleet=[Vehicle(name="=V['1']/<i>$^$", driver="&P <u>", capacity=600, empty_rate=10, full_rate=16)],
        windows=[(480, 1080), (540, 600), (660, 720), (0, float("inf")), (480, 900)],
        speed=0.5,
        source=Source(
            planner_units=True,
            geographic=True,
            columns={
                "Notes": ("", "<img src=x>", "@SUM(A1)", "+44 1", "ok"),
                "Order": ("", "a", "b", "c", "d"),
                "Name": ("", "]]><b>&amp;", "_hidden $x^$", "=cmd|x", "\u202eNimbus"),
                "Phone": (
                    "",
                    '0113 496 0000" onclick="alert(1)',
                    "javascript:alert(1)",
                    "",
                    "+44 113 496 0001",
                ),
            },
            contact={"name": ("Name",), "phone": ("Phone",), "notes": ("Notes",)},
        ),
    )
    return verify(problem, Plan([NAMES[1:4], NAMES[4:]]))


@pytest.fixture
def without_coordinates(measured):
    problem = measured.problem
    matrix = problem.distance([[node] for node in range(5)], range(5))
    return verify(replace(problem, coordinates=None, distances=matrix), measured.plan)


@pytest.fixture
def day():
    """Van 1 makes two trips from North. Van 2 goes from South and ends at its last stop. Stop 07 is left out."""
    ids = ("N", "S", "01", "02", "03", "04", "05", "06", "07")
    names = ("North yard", "South yard", "Bakery", "Café Zoë", "School", "Inn", "Grocer", "Clinic", "Foundry")
    van = {
        "capacity": 500,
        "tare": 2000,
        "count": 1,
        "empty_rate": 10,
        "full_rate": 13,
        "limits": {"pallets": 4},
    }
    problem = Problem(
        name="Tuesday",
        ids=ids,
        depots=2,
        coordinates=np.array(
            [(0, 0), (2, -9), (-8, 3), (-3, 7), (9, 4), (12, -1), (-6, -8), (-11, -4), (10, -8)]
        )
        / 100
        + (-1.5, 53.8),
        metric="great-circle",
        speed=0.5,
        mode="delivery",
        partial=True,
        demands=[0, 0, 100, 300, 250, 0, 80, 60, 900],
        pickups=[0, 0, 0, 40, 0, 120, 0, 25, 0],
        loads={"pallets": [0, 0, 1, 2, 3, 0, 1, 0.5, 4]},
        service_times=[0, 0] + [10] * 7,
        windows=[(480, 1080)] * 2 + [(0, 500), (600, 660), (0, inf), (660, inf)] + [(0, inf)] * 3,
        fleet=[
            Vehicle(name="Van 1", kind="Luton", driver="Driver A", trips=2, reload_time=20, **van),
            Vehicle(name="Van 2", driver="Driver B", start="S", open=True, **van),
        ],
        source=Source(
            planner_units=True,
            geographic=True,
            columns={
                "Customer": names,
                "Street": tuple(f"{number} Mill Lane" for number in range(1, 10)),
                "Town": ("Leeds",) * 9,
                "Tel": ("", "", *(f"07700 90000{number}" for number in range(1, 8))),
                "Remarks": ("", "", "Cellar drop", "Ring twice", "", "Gate code 0451", "", "Side door", ""),
                "Order line": ("", "", "A-1; A-2", "B-1", "C-1", "D-1", "E-1", "F-1", "G-1"),
            },
            contact={
                "name": ("Customer",),
                "address": ("Street", "Town"),
                "phone": ("Tel",),
                "notes": ("Remarks",),
            },
            lines={
                2: (
                    OrderLine(70, 0, {"pallets": 0.5}, {"Order line": "A-1"}),
                    OrderLine(30, 0, {"pallets": 0.5}, {"Order line": "A-2"}),
                )
            },
        ),
    )
    verdict = verify(
        problem, Plan([["01", "02", "N", "03", "04"], ["05", "06"]], vehicles=["Van 1", "Van 2"])
    )
    assert verdict.valid
    return Result(
        **{name: getattr(verdict, name) for name in ("problem", "routes", "energy", "distance")},
        status="partial",
        method="heuristic",
        seconds=1.0,
        lower_bound=5.019,
        unserved=(
            Unserved.because(
                "07", Message("too-heavy", "no vehicle can carry the 900 kg of {!r}", Stop("07"))
            ),
        ),
        changes=(Change("05", "moved", "Van 1", "Van 2"), Change("99", "cancelled", "Van 2", None)),
    )


@pytest.fixture
def hilly(day):
    """The day's plan, over a ridge of 400 m on the way to the first stop."""
    heights = [100, 100, 200, 150, 100, 100, 100, 160, 100]
    return verify(
        replace(day.problem, heights=heights, profiles={(0, 2): [100, 400, 200]}),
        replace(day.plan, energy=None),
    )
