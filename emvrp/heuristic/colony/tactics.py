"""What a worker can do with a round."""

from typing import NamedTuple

import numpy as np


class Tactic(NamedTuple):
    """Anneal the parent, or a plan that is built afresh, from a temperature."""

    temperature: float
    afresh: bool = False


# The hotter one suits tight limits and heavy vehicles, whose few good plans lie far apart.
AFRESH = (Tactic(4.0, afresh=True), Tactic(1.0, afresh=True))
FINISH = Tactic(0.08)
# Not one long annealing but hundreds of tries, each on a few routes: see `Forager.quench`.
QUENCH = Tactic(0.01)

_REHEATS = [Tactic(0.12), Tactic(0.2), Tactic(0.4), Tactic(1.0)]
_QUENCHES = [QUENCH] * 2
_BLUR = 1.5


def deck(without: frozenset[str], *, scouts: bool) -> list[Tactic]:
    """The tactics that a round draws from, each as often as it is to be drawn.

    A scout builds a fresh plan, which could not rival the elite without quenching.
    """
    return _REHEATS if "quenching" in without else [*_REHEATS, *_QUENCHES, *AFRESH * scouts]


def blurs(routes: int, rng: np.random.Generator) -> np.ndarray:
    """How many times as far as it is each route may seem, so that one place yields many sets of close routes."""
    return rng.uniform(1, _BLUR, routes)
