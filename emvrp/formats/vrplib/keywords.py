"""A VRPLIB file cut into its keys and sections, without any that the solver cannot honour."""

import re
from itertools import chain, islice, pairwise

from emvrp.errors import InputError
from emvrp.messages import Message
from emvrp.text.block import Block, on_line

Blocks = dict[str, Block]

KEYWORD = re.compile(r"\n[^\S\n]*(?!(?:nan|inf|infinity)\b)([a-z]\w*)[^\S\n]*[:=]?", re.IGNORECASE)
REMARK = re.compile(r"^[ \t]*(?:#|//).*", re.MULTILINE)
MOST_KEYWORDS = 1000

TEXT_KEYS = {
    "NAME",
    "COMMENT",
    "TYPE",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
}
NUMBER_KEYS = {"DIMENSION", "DEMAND_DIMENSION", "DISTANCE", "SCALE", "VEHICLES"}
VEHICLE_FIELDS = {
    "CAPACITY": "capacity",
    "VEHICLES_UNIT_DISTANCE_COST": "unit_cost",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_MAX_DURATION": "max_shift",
    "VEHICLES_MAX_DISTANCE": "max_distance",
}
VEHICLE_KEYS = (
    *VEHICLE_FIELDS,
    "VEHICLES_DEPOT",
    "VEHICLES_RELOAD_DEPOT",
    "VEHICLES_MAX_RELOADS",
    "VEHICLES_ALLOWED_CLIENTS",
)
# Each is a key that holds for all, or a section with a row for each vehicle or node.
KEYS_OR_SECTIONS = (*VEHICLE_KEYS, "SERVICE_TIME", "RELEASE_TIME")
SECTIONS = (
    *("NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEPOT", "TIME_WINDOW"),
    *("DEMAND", "LINEHAUL", "BACKHAUL", "PICKUP_AND_DELIVERY", "PRIZE", "CTSP_SET"),
)
KNOWN = {
    *TEXT_KEYS,
    *NUMBER_KEYS,
    *KEYS_OR_SECTIONS,
    *(f"{name}_SECTION" for name in (*SECTIONS, *KEYS_OR_SECTIONS)),
}
ALIASES = {
    "DEPOT": "DEPOT_SECTION",
    "SALESMEN": "VEHICLES",
    "TIME_WINDOWS_SECTION": "TIME_WINDOW_SECTION",
    "VEHICLES_CAPACITY_SECTION": "CAPACITY_SECTION",
}
CONSTRAINT = re.compile(
    "SECTION|MAX|MIN|LIMIT|DEPOT|LOAD|HAUL|CAPAC|COST|TIME|DURATION|VEHICLE|RISK|TARE|SPEED|LENGTH"
)
TYPES = re.compile(
    r"(?:MD|MT|SD|PC|O)*(?:A?D?C?|C?D|HF|HFF|FSM|EM|H)O?VRP(?:M?B|[SM]PD)?(?:TWR?)?|(?:[ACM]|PC)?TSP(?:TW)?"
)
# A part of a TYPE, and the sections of which it needs one.
PROMISES = {
    "TW": ("TIME_WINDOW", "PICKUP_AND_DELIVERY"),
    "TWR": ("RELEASE_TIME",),
    "VRP(M?B|[SM]PD)": ("BACKHAUL", "PICKUP_AND_DELIVERY"),
    "MT(?!SP)": ("VEHICLES_RELOAD_DEPOT",),
    "PC": ("PRIZE",),
    "^CTSP": ("CTSP_SET",),
}


def split(text: str, notices: list[Message]) -> Blocks:
    """The file's blocks by keyword, in upper case."""
    text = "\n" + (REMARK.sub("", text) if "#" in text or "//" in text else text)
    marks = list(islice(KEYWORD.finditer(text), MOST_KEYWORDS))
    blocks: Blocks = {}
    line, position = 0, 0
    for mark, following in pairwise(chain(marks, [None])):
        assert mark is not None
        line += text.count("\n", position, mark.end())
        position = mark.end()
        name = ALIASES.get(mark[1].upper(), mark[1].upper())
        if name == "EOF":
            blocks[name] = Block(name, "", line)
            break
        _add(blocks, Block(name, text[position : following.start() if following else None], line), notices)
    else:
        if not text[-1].isspace():
            notices.append(
                Message("maybe-cut-off", "the file ends in mid-line and without EOF: it may be cut off")
            )
    _require_type(blocks)
    return blocks


def word(blocks: Blocks, name: str) -> str:
    """A text key's value in upper case, or "" without it."""
    return blocks[name].text.strip().strip('"').upper() if name in blocks else ""


def kind(blocks: Blocks) -> str:
    """The file's TYPE, without any remark after it."""
    return next(iter(word(blocks, "TYPE").split()), "")


def _add(blocks: Blocks, block: Block, notices: list[Message]) -> None:
    if block.name not in KNOWN:
        more_words = re.match(r"[a-z_ ]*(?=[:=])", block.text, re.IGNORECASE)
        key = f"{block.name} {more_words[0].upper() if more_words else ''}".strip()
        if CONSTRAINT.search(key):
            raise InputError(
                "unsupported-rule", "{} is not supported, and a plan may not ignore it", key[:60]
            ).at(on_line(block.line))
        notice = Message("unknown-keyword", "{!q} is not a VRPLIB key and was skipped", block.name)
        notices.append(notice.at(on_line(block.line)))
    elif block.name not in blocks:
        blocks[block.name] = block
    elif block.name == "COMMENT":
        blocks["COMMENT"] = Block("COMMENT", f"{blocks['COMMENT'].text}\n{block.text}", block.line)
    elif block.text.split() != blocks[block.name].text.split():
        raise block.error("repeated-keyword", "is given again, after line {}", blocks[block.name].line)


def _require_type(blocks: Blocks) -> None:
    if not (name := kind(blocks)):
        return
    stated = {key.removesuffix("_SECTION") for key in blocks}
    if not TYPES.fullmatch(name):
        raise blocks["TYPE"].error("unsupported-rule", "{!q} is not supported", name)
    if "SD" in name and "VEHICLES_ALLOWED_CLIENTS" not in stated:  # to PyVRP, SD is "site-dependent"
        raise blocks["TYPE"].error(
            "unsupported-rule",
            "is {} without a VEHICLES_ALLOWED_CLIENTS_SECTION, and split deliveries are not supported",
            name,
        )
    for part, sections in PROMISES.items():
        if re.search(part, name) and stated.isdisjoint(sections):
            raise blocks["TYPE"].error(
                "missing-section",
                "is {}, but there is no {}_SECTION: is the file cut off?",
                name,
                sections[0],
            )
