"""What the keys and sections of a VRPLIB file mean."""

import re

import numpy as np

from emvrp.draft import FILE, Draft, depot_first, require_size
from emvrp.errors import InputError
from emvrp.formats.vrplib.keywords import Blocks, split
from emvrp.formats.vrplib.loads import LOAD_SECTIONS, read_loads
from emvrp.formats.vrplib.vehicles import read_fleet
from emvrp.formats.vrplib.weights import read_distances
from emvrp.limits import MAX_MAGNITUDE
from emvrp.messages import Message, Phrase, flag
from emvrp.text.block import Block, is_number, on_line
from emvrp.text.files import located

NAMED_POINT = re.compile(r"^([ \t]*\S+[ \t]+\S+[ \t]+\S+)[ \t]+(\S.*)", re.MULTILINE)


def parse(text: str, stem: str) -> Draft:
    """`stem` is the file's name, which stands in for a missing NAME."""
    notices: list[Message] = []
    blocks = split(text, notices)
    names = _take_names(blocks)
    file_ids = _ids(blocks, _dimension(blocks))
    depots = _depots(blocks, file_ids)
    ids = [file_ids[row] for row in depot_first(len(file_ids), *depots)]
    name = blocks["NAME"].text.strip().strip('"').partition("\n")[0] if "NAME" in blocks else ""
    draft = Draft(
        name=name.removesuffix(".vrp") or stem,
        ids=ids,
        depots=len(depots),
        demands=np.zeros(len(ids)),
        columns={"name": tuple(names.get(node, "") for node in ids)} if names else {},
        contact={"name": ("name",)} if names else {},
        notices=notices,
    )
    read_distances(draft, blocks)
    read_loads(draft, blocks)
    _read_times(draft, blocks)
    _read_prizes(draft, blocks)
    read_fleet(draft, blocks)
    draft.suggested_vehicles = _suggested_vehicles(blocks, draft.name, stem)
    return draft


def _take_names(blocks: Blocks) -> dict[float, str]:
    """Remove the names that some files write after each node's coordinates, and return them by id."""
    names = {}

    def without_name(row: re.Match[str]) -> str:
        if is_number(row[2].split()[0]) or not all(map(is_number, numbers := row[1].split())):
            return row[0]
        names[float(numbers[0])] = row[2].strip().strip('"')
        return row[1]

    if section := blocks.get("NODE_COORD_SECTION"):
        blocks[section.name] = Block(section.name, NAMED_POINT.sub(without_name, section.text), section.line)
    return names


def _dimension(blocks: Blocks) -> int:
    matrix = "EDGE_WEIGHT_SECTION" in blocks
    if stated := blocks.get("DIMENSION"):
        size = stated.count()
        with located(Phrase("{}: DIMENSION", on_line(stated.line))):
            require_size(size - 1, matrix=matrix)
        return size
    for name, numbers_a_row in (("NODE_COORD_SECTION", 3), ("DEMAND_SECTION", 2)):
        if name in blocks:
            size = max(1, -(-len(blocks[name].values) // numbers_a_row))
            require_size(size - 1, matrix=matrix)
            return size
    raise InputError("missing-section", "there is no DIMENSION: is the file cut off?")


def _ids(blocks: Blocks, size: int) -> list[int]:
    """In the file's order. A file that has only a matrix counts from 1."""
    if section := blocks.get("NODE_COORD_SECTION"):
        return section.nodes(size, 2, -MAX_MAGNITUDE)[0]
    for section in filter(None, map(blocks.get, LOAD_SECTIONS)):
        return section.nodes(size, section.width(size), -MAX_MAGNITUDE)[0]
    return list(range(1, size + 1))


def _depots(blocks: Blocks, ids: list[int]) -> list[int]:
    """The depots' rows: the one with the lowest id, unless the file names others."""
    section = blocks.get("DEPOT_SECTION")
    if section is None:
        return [ids.index(min(ids))]
    if not (depots := section.members(ids, "node")):
        raise section.error("no-depot", "lists no depot")
    rows = {node: row for row, node in enumerate(ids)}
    return [rows[depot] for depot in depots]


def _read_times(draft: Draft, blocks: Blocks) -> None:
    is_customer = np.arange(len(draft.ids)) >= draft.depots

    def by_node(name: str) -> np.ndarray | None:
        if section := blocks.get(f"{name}_SECTION"):
            return section.by_id(draft.ids, 1)[:, 0]
        return blocks[name].number() * is_customer if name in blocks else None

    if (times := by_node("SERVICE_TIME")) is not None:
        draft.service_times = times
    if (times := by_node("RELEASE_TIME")) is not None:
        draft.releases, draft.mode = times * is_customer, "delivery"
    if section := blocks.get("TIME_WINDOW_SECTION"):
        section.values[section.values == np.inf] = MAX_MAGNITUDE
        windows = section.by_id(draft.ids, 2)
        draft.windows = np.where(windows == MAX_MAGNITUDE, np.inf, windows)


def _read_prizes(draft: Draft, blocks: Blocks) -> None:
    """As in PyVRP, a stop without a prize is required."""
    if section := blocks.get("PRIZE_SECTION"):
        prizes = section.by_id(draft.ids, 1)[:, 0]
        draft.prizes = np.where(prizes > 0, prizes, np.inf)
        published = f"published results use {flag('minimise')} distance"
        draft.assume("prizes", f"in the objective's unit; {published}", FILE)


def _suggested_vehicles(blocks: Blocks, name: str, stem: str) -> tuple[int, str] | None:
    comment = blocks["COMMENT"].text if "COMMENT" in blocks else ""
    for pattern, text, origin in (
        (r"no\.? of trucks ?:? *([1-9]\d{0,5})\b", comment, "the file's comment"),
        (r"-k0*([1-9]\d{0,5})(?!\d)", f"{name} {stem}", "the file's name"),
    ):
        if match := re.search(pattern, text, re.IGNORECASE):
            return int(match[1]), origin
    return None
