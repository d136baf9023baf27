"""What the colony's workers are given to do."""

import re

import numpy as np
from emvrp.heuristic.population.rounds import Population

from emvrp.control import Deadline
from emvrp.heuristic.budget import Budget
from emvrp.heuristic.population.worker import PopulationWorker
from emvrp.heuristic.settings import Settings
from emvrp.model import Problem, Vehicle

HOPELESS = 1e9


def schedule(monkeypatch, customers, iterations):
    """A letter for each round: f for a fresh plan, p for quenching one, q for quenching another, r for a reheat.

    A fresh plan is far worse than the rest, and quenching improves it twice.
    """
    letters = []

    def forage(forager, parent, tactic, budget):
        letters.append("f" if tactic.afresh else "r")
        return first._replace(energy=HOPELESS + 2) if tactic.afresh else first

    def quench(forager, parent, budget):
        letters.append("p" if parent.energy >= HOPELESS else "q")
        return parent._replace(energy=parent.energy - 1) if parent.energy > HOPELESS else parent

    monkeypatch.setattr(PopulationWorker, "forage", forage)
    monkeypatch.setattr(PopulationWorker, "quench", quench)
    points = np.random.default_rng(0).random((customers + 1, 2))
    problem = Problem(
        demands=[0] + [1] * customers, coordinates=points, fleet=[Vehicle(capacity=9)], mode="pickup"
    )
    colony = Population(problem, Settings(workers=1), lambda *_: None)
    colony.foragers[0].complete(())
    first = colony.foragers[0].solution()
    colony.elite = [first._replace(breach=0.0, energy=k) for k in range(1, 7)]
    colony.run((), Budget(Deadline(), iterations), explore=False)
    return "".join(letters)


def test_a_scouts_plan_is_quenched_until_that_gains_no_more(monkeypatch):
    rounds = schedule(monkeypatch, customers=50, iterations=5000)
    assert "fppp" in rounds
    assert re.fullmatch("([rq]|fppp)*(fp{0,2})?r", rounds)


def test_no_scout_goes_out_where_a_round_could_not_cool_its_plan(monkeypatch):
    assert set(schedule(monkeypatch, customers=300, iterations=5000)) == {"r", "q"}
