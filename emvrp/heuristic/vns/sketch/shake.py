"""One shake of a sketch. The routes themselves are edited only if it succeeds, and they give the exact price."""

from emvrp.heuristic.state.instance import Instance
from emvrp.heuristic.state.routes import Routes
from emvrp.heuristic.vns.ruin import Ruin
from emvrp.heuristic.vns.sketch.kick import kick
from emvrp.heuristic.vns.sketch.recreate import reinsert
from emvrp.heuristic.vns.sketch.rows import Sketch, catch_up, copy_out, discard
from emvrp.heuristic.vns.sketch.ruin import remove_strings
from emvrp.jit import helper


@helper
def shake(
    sketch: Sketch,
    instance: Instance,
    routes: Routes,
    ruin: Ruin,
    centre: int,
    kicking: bool,
    allowance: float,
) -> None:
    catch_up(sketch, routes)
    found = kicking and kick(sketch, instance, routes, centre) and sketch.state[0].change < allowance
    kicked = sketch.state[0].drafts
    if not found:
        count = remove_strings(sketch, instance, routes, ruin, centre)
        found = reinsert(sketch, instance, routes, count, allowance)
    if found:
        copy_out(sketch, instance, routes)
    discard(sketch, kicked)
