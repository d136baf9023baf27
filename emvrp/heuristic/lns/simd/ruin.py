"""Removal of strings from the copy, by the rules of `lns/ruin.py`."""

from emvrp.heuristic.lns.ruin import Ruin, choose_string, choose_strings
from emvrp.heuristic.lns.simd.lanes import WIDTH
from emvrp.heuristic.lns.simd.rows import MOST_WAITING, SimdRoutes, cut
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.routes import Routes
from emvrp.jit import inline, unsigned


@inline
def remove_strings(simd: SimdRoutes, instance: Instance, routes: Routes, ruin: Ruin, centre: int) -> int:
    """Return how many customers wait. There must be no candidates yet."""
    strings, longest = choose_strings(routes.stream, ruin, simd.totals[2 * simd.home[centre]].size)
    count = 0
    for index in range(-1, instance.neighbours.shape[1]):
        node = unsigned(instance.neighbours[centre, index] if index >= 0 else centre)
        r = unsigned(simd.home[node])
        if simd.row[r] == 2 * r:
            size, around = simd.totals[2 * r].size, routes.place[node].position - 1
            start, gap, spared, length = choose_string(routes.stream, min(longest, WIDTH), size, around)
            cut(simd, r, start, gap, spared, length, count)
            count, strings = count + length, strings - 1
            if not strings or count > MOST_WAITING - WIDTH:  # another string might not fit
                break
    return count
