"""Finding the stop or the vehicle that a label in another table means."""

import re
from collections.abc import Sequence

from emvrp.model import StopId
from emvrp.text import looks
from emvrp.text.headings import loose


class LabelIndex:
    """Lost leading zeros and a changed letter case are forgiven where only one stop fits."""

    def __init__(self, ids: Sequence[StopId]) -> None:
        self.exact = {str(stop): node for node, stop in enumerate(ids)}
        self.by_loose: dict[str, int | None] = {}
        for text, node in self.exact.items():
            self.by_loose[loose(text)] = None if loose(text) in self.by_loose else node

    def node(self, label: str) -> int | None:
        if label in self.exact or not label:
            return self.exact.get(label)
        return self.by_loose.get(loose(label))

    def positions(self, labels: Sequence[str]) -> dict[int, list[int]]:
        """Where each node is among `labels`. An exact id outranks a loose one, which may be elsewhere."""
        exact: dict[int, list[int]] = {}
        near: dict[int, list[int]] = {}
        for position, label in enumerate(labels):
            if (node := self.node(label)) is not None:
                (exact if label in self.exact else near).setdefault(node, []).append(position)
        return near | exact


def items(text: str) -> list[str]:
    """The names that a cell lists."""
    names = (name.strip(" '\"[]") for name in re.split(r"[,;|+&\n]", text))
    return [name for name in names if name.lower() not in looks.NOTHING]
