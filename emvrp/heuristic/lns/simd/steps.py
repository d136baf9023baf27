"""The two kinds of step. The routes themselves are edited only if one succeeds, and then give the exact price."""

from emvrp.heuristic.lns.ruin import Ruin
from emvrp.heuristic.lns.simd.chain import chain
from emvrp.heuristic.lns.simd.recreate import reinsert
from emvrp.heuristic.lns.simd.rows import SimdRoutes, catch_up, copy_out, discard
from emvrp.heuristic.lns.simd.ruin import remove_strings
from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.routes import Routes
from emvrp.jit import helper, inline


@helper
def ruin_recreate(
    simd: SimdRoutes, instance: Instance, routes: Routes, ruin: Ruin, centre: int, allowance: float
) -> None:
    catch_up(simd, routes)
    count = remove_strings(simd, instance, routes, ruin, centre)
    if reinsert(simd, instance, routes, count, allowance):
        copy_out(simd, instance, routes)
    discard(simd)


@inline
def ejection_chain(
    simd: SimdRoutes, instance: Instance, routes: Routes, centre: int, allowance: float
) -> None:
    catch_up(simd, routes)
    if chain(simd, instance, routes, centre, allowance):
        copy_out(simd, instance, routes)
    discard(simd)
