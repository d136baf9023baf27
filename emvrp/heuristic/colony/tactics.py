"""What a worker can do with a round."""

from typing import NamedTuple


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


def deck(without: frozenset[str]) -> list[Tactic]:
    """The tactics that a round draws from, each as often as it is to be drawn."""
    return _REHEATS + _QUENCHES * ("quenching" not in without)
