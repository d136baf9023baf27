"""What each node delivers and collects, in the ways that PyVRP and LKH-3 write it."""

import re

import numpy as np

from emvrp.draft import FILE, Draft
from emvrp.errors import InputError
from emvrp.formats.vrplib.keywords import Blocks, kind
from emvrp.text.block import Block

LOAD_SECTIONS = ("DEMAND_SECTION", "LINEHAUL_SECTION", "PICKUP_AND_DELIVERY_SECTION")
NO_DEADLINE = 1e7  # what LKH-3's files without windows have for a latest time


def load_name(column: int) -> str:
    """Column 0 is the weight."""
    return f"load {column + 1}"


def carries_nothing(blocks: Blocks) -> bool:
    return blocks.keys().isdisjoint(LOAD_SECTIONS)


def read_loads(draft: Draft, blocks: Blocks) -> None:
    if carries_nothing(blocks):
        bare_but_whole = not kind(blocks) and "EOF" in blocks and "BACKHAUL_SECTION" not in blocks
        if not ("TSP" in kind(blocks) or bare_but_whole):
            raise InputError("missing-section", "there is no DEMAND_SECTION: is the file cut off?")
        draft.assume("demands", "none, so a route costs its distance", FILE)
        return
    section, *others = filter(None, map(blocks.get, LOAD_SECTIONS))
    if others:
        raise others[0].error(
            "sections-disagree", "contradicts the {} on line {}", section.name, section.line
        )
    if section.name == "PICKUP_AND_DELIVERY_SECTION":
        _read_pickups_and_deliveries(draft, section, kind(blocks))
        return
    stated = blocks.get("DEMAND_DIMENSION")
    amounts = section.by_id(draft.ids, stated.count() if stated else section.width(len(draft.ids)))
    if backhauls := blocks.get("BACKHAUL_SECTION"):
        amounts = _read_backhauls(draft, backhauls, amounts, kind(blocks))
    if backhauls or section.name == "LINEHAUL_SECTION":
        draft.mode = "delivery"
    draft.demands, draft.loads = _weight_and_others(amounts)


def _weight_and_others(amounts: np.ndarray) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    return amounts[:, 0], {load_name(column): amounts[:, column] for column in range(1, amounts.shape[1])}


def _read_backhauls(draft: Draft, section: Block, demands: np.ndarray, kind: str) -> np.ndarray:
    """Returns the deliveries. LKH-3 lists the nodes whose demands are pickups, and PyVRP each node's pickup."""
    is_list = section.values[-1:].tolist() == [-1]
    if is_list:
        collects = np.isin(draft.ids, section.members(draft.ids[draft.depots :], "customer"))[:, None]
        demands, pickups = demands * ~collects, demands * collects
    else:
        pickups = section.by_id(draft.ids, demands.shape[1])
    draft.pickups, draft.pickup_loads = _weight_and_others(pickups)
    draft.backhauls = "VRPB" in kind or (is_list and not re.search("VRP(MB|[SM]PD)", kind))
    return demands


def _read_pickups_and_deliveries(draft: Draft, section: Block, kind: str) -> None:
    """Under any other type, the last two columns pair a pickup with its delivery."""
    if not re.search("VRP[SM]PD", kind):
        raise section.error(
            "unsupported-rule",
            "needs the TYPE VRPSPD or VRPMPD: loads that go from one stop to another are not supported",
        )
    table = section.by_id(draft.ids, 6)
    windows, (draft.service_times, draft.pickups, draft.demands) = table[:, 1:3], table[:, 3:].T.copy()
    opens, closes = windows.T
    if "TW" in kind or opens.any() or (closes.any() and closes.min() < NO_DEADLINE):
        draft.windows = windows
    draft.mode = "delivery"
