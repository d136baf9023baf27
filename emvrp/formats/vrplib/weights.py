"""How a VRPLIB file measures distance: a function of coordinates, or a matrix in one of TSPLIB's layouts."""

import numpy as np

from emvrp.draft import DEFAULT, FILE, Draft, require_size
from emvrp.errors import InputError
from emvrp.formats.vrplib.keywords import Blocks, word
from emvrp.limits import MAX_MAGNITUDE
from emvrp.model.metrics import euclidean
from emvrp.text.block import Block

METRICS = {
    "EUC_2D": "euclidean",
    "EXACT_2D": "euclidean",
    "CEIL_2D": "ceiling",
    "MAN_2D": "manhattan",
    "ATT": "att",
    "GEO": "geo",
}
FUNCTIONS = (*METRICS, "FLOOR_2D", "MAX_2D")
# A triangle read by columns is the opposite triangle read by rows.
BELOW_DIAGONAL = ("LOWER_ROW", "LOWER_DIAG_ROW", "UPPER_COL", "UPPER_DIAG_COL")
LAYOUTS = ("FULL_MATRIX", *BELOW_DIAGONAL, "UPPER_ROW", "UPPER_DIAG_ROW", "LOWER_COL", "LOWER_DIAG_COL")


def read_distances(draft: Draft, blocks: Blocks) -> None:
    if section := blocks.get("NODE_COORD_SECTION") or blocks.get("DISPLAY_DATA_SECTION"):
        draft.coordinates = section.by_id(draft.ids, 2, -MAX_MAGNITUDE)
    if "DISTANCE" in blocks:
        draft.max_length = blocks["DISTANCE"].number() or None  # some collections write 0 for no limit
    if "EDGE_WEIGHT_SECTION" in blocks:
        rows = np.argsort(np.argsort(draft.ids))  # a matrix has no ids: its rows follow their order
        draft.distances = _matrix(blocks, len(rows))[np.ix_(rows, rows)]
        draft.assume("distances", "a matrix", FILE)
        return
    name, scale = _function_name(blocks), blocks["SCALE"].count() if "SCALE" in blocks else 1
    cut = name in ("FLOOR_2D", "CEIL_2D") and scale > 1
    if name in METRICS and not cut:
        draft.metric = METRICS[name]
    else:
        draft.distances = _computed(name, np.asarray(draft.coordinates), scale)
    origin = FILE if "EDGE_WEIGHT_TYPE" in blocks else DEFAULT
    draft.assume("distances", name + cut * f", in steps of {1 / scale:g}", origin)


def _computed(name: str, points: np.ndarray, scale: int) -> np.ndarray:
    """LKH-3's SCALE multiplies times and distances alike, so it only says how finely an arc is rounded."""
    require_size(len(points) - 1, matrix=True)
    if name == "MAX_2D":
        return np.maximum(*(np.abs(axis[:, None] - axis) for axis in points.T))
    return (np.floor if name == "FLOOR_2D" else np.ceil)(scale * euclidean(points[:, None], points)) / scale


def _function_name(blocks: Blocks) -> str:
    """The one of FUNCTIONS that a file without a matrix asks for."""
    key = "EDGE_WEIGHT_FORMAT" if word(blocks, "EDGE_WEIGHT_TYPE") == "FUNCTION" else "EDGE_WEIGHT_TYPE"
    name = word(blocks, key) or "EUC_2D"
    if name == "EXPLICIT":
        raise blocks[key].error("missing-section", "is EXPLICIT, but there is no EDGE_WEIGHT_SECTION")
    if name not in FUNCTIONS:
        raise blocks[key].error(
            "unknown-choice", "{!q} is not supported; use EXPLICIT, {}", name, ", ".join(FUNCTIONS)
        )
    if "NODE_COORD_SECTION" not in blocks:
        raise InputError(
            "missing-section", "there is neither a NODE_COORD_SECTION nor an EDGE_WEIGHT_SECTION"
        )
    return name


def _matrix(blocks: Blocks, size: int) -> np.ndarray:
    section = blocks["EDGE_WEIGHT_SECTION"]
    layout = word(blocks, "EDGE_WEIGHT_FORMAT") or "FULL_MATRIX"
    if layout not in LAYOUTS:
        raise blocks["EDGE_WEIGHT_FORMAT"].error(
            "unknown-choice", "{!q} is not one of {}", layout, ", ".join(LAYOUTS)
        )
    if layout == "FULL_MATRIX":
        return full_matrix(section, size)
    with_diagonal = "DIAG" in layout
    section.rows(size * (size - 1) // 2 + size * with_diagonal, 1)
    triangle = np.tri(size, k=with_diagonal - 1, dtype=bool)
    if layout not in BELOW_DIAGONAL:
        triangle = triangle.T
    section.require_range(exempt=np.eye(size, dtype=bool)[triangle])
    distances = np.zeros((size, size))
    distances[triangle] = distances.T[triangle] = section.values
    np.fill_diagonal(distances, 0)
    return distances


def full_matrix(block: Block, size: int) -> np.ndarray:
    """The diagonal is not read: files mark it with anything from -1 to infinity."""
    distances = block.rows(size, size)
    block.require_range(exempt=np.eye(size, dtype=bool).ravel())
    np.fill_diagonal(distances, 0)
    return distances
