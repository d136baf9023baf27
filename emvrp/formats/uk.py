"""Demir, Bektaş and Laporte's UK instances, in kilograms, metres and seconds."""

import re

import numpy as np

from emvrp.draft import FILE, Draft, Scale, require_size
from emvrp.errors import InputError
from emvrp.formats.vrplib.weights import full_matrix
from emvrp.text.block import Block

# The number of customers; tare and payload; the least and greatest speed.
HEADER = re.compile(r"\s*(\d+)[ \t]*\n\s*([\d.]+[ \t]+[\d.]+)[ \t]*\n\s*([\d.]+[ \t]+[\d.]+)[ \t]*\n")
FIRST_NODE = re.compile(r"^[ \t]*0[ \t]+[^\W\d]", re.MULTILINE)
METRES_AND_SECONDS = Scale(1000, 3600)


def parse(text: str, stem: str) -> Draft:
    header = HEADER.match(text)
    assert header is not None
    size = Block.of("the number of customers", text, *header.span(1)).count() + 1
    require_size(size - 1, matrix=True)
    tare, capacity = Block.of("tare and payload", text, *header.span(2)).rows(1, 2)[0].tolist()
    speeds = Block.of("the range of speeds", text, *header.span(3))
    speeds.require(speeds.values.max() > np.zeros(2), "out-of-range", "a vehicle must move")
    first = FIRST_NODE.search(text, header.end())
    if not first:
        raise InputError(
            "missing-section",
            "the matrix is not followed by the nodes, starting with 0: is the file cut off?",
        )
    lines = [line.split() for line in text[first.start() :].split("\n")]
    numbers = "\n".join(" ".join(words[:1] + words[1:][-4:]) for words in lines)
    ids, table = Block("the list of nodes", numbers, text.count("\n", 0, first.start()) + 1).nodes(size, 4)
    draft = Draft(
        name=stem,
        ids=ids,
        distances=full_matrix(Block.of("the distance matrix", text, header.end(), first.start()), size),
        demands=table[:, 0],
        windows=table[:, 1:3],
        service_times=table[:, 3],
        speed=float(speeds.values.max()),
        vehicle={"capacity": capacity, "tare": tare},
        scale=METRES_AND_SECONDS,
        columns={"name": tuple(" ".join(words[1:-4]) for words in lines if words)},
        contact={"name": ("name",)},
    )
    draft.assume("distances", "a matrix, in metres", FILE)
    return draft
