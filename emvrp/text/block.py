"""Runs of numbers in a benchmark file, however their lines wrap."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from emvrp.errors import InputError
from emvrp.limits import MAX_MAGNITUDE
from emvrp.messages import Phrase, RowNumber, Stop
from emvrp.model import StopId

# Splitting a large matrix at once would take ten times its size.
CHUNK = re.compile(r".{1,1000000}\S*", re.DOTALL)


@dataclass(frozen=True)
class Block:
    """The `text` of a named part of a file, which begins on `line`."""

    name: str
    text: str
    line: int

    @classmethod
    def of(cls, name: str, text: str, start: int, end: int | None = None) -> "Block":
        return cls(name, text[start:end], text.count("\n", 0, start) + 1)

    def error(self, code: str, template: str, *values: object, index: int | None = None) -> InputError:
        """An error in the block as a whole, or in its number at `index`. Its text follows the block's name."""
        line = self.line
        if index is not None:
            word = next(islice(re.finditer(r"\S+", self.text), index, None))
            line += self.text.count("\n", 0, word.start())
        return InputError(code, "{} {}", self.name, Phrase(template, *values)).at(on_line(line))

    @cached_property
    def values(self) -> np.ndarray:
        parts = [np.empty(0)]
        for chunk in CHUNK.finditer(self.text):
            words = chunk[0].split()
            try:
                parts.append(np.array(words, dtype=np.float64))
            except ValueError:
                index = next(index for index, word in enumerate(words) if not is_number(word))
                word, place = words[index], sum(map(len, parts)) + index
                raise self.error(
                    "not-a-number", "has {!q}, which is not a number", word, index=place
                ) from None
        return np.concatenate(parts)

    def rows(self, count: int, width: int) -> np.ndarray:
        found = len(self.values)
        if found != count * width:
            shape = f" ({count:,} rows of {width})" if min(count, width) > 1 else ""
            hint = ": is the file cut off?" if found < count * width else ""
            raise self.error(
                "wrong-count",
                "has {:,} numbers where {:,} are expected{}{}",
                found,
                count * width,
                shape,
                hint,
            )
        return self.values.reshape(count, width)

    def require(self, valid: np.ndarray, code: str, rule: str) -> None:
        """Refuse the first number that is not `valid`."""
        if not valid.all():
            index = int(np.argmin(valid))
            raise self.error(code, "has {:.10g}, but {}", self.values[index], rule, index=index)

    def require_range(self, lowest: float = 0, exempt: np.ndarray | bool = False) -> None:
        valid = (self.values >= lowest) & (self.values <= MAX_MAGNITUDE) | exempt
        self.require(valid, "out-of-range", f"its numbers must lie from {lowest:g} to {MAX_MAGNITUDE:g}")

    def number(self) -> float:
        self.rows(1, 1)
        self.require_range()
        return float(self.values[0])

    def count(self) -> int:
        number = self.number()
        self.require(
            np.array(number >= 1 and number.is_integer()), "not-whole", "it must be a whole number from 1"
        )
        return int(number)

    def nodes(self, count: int, width: int, lowest: float = 0) -> tuple[list[int], np.ndarray]:
        """The ids and values of rows that hold an id and `width` numbers."""
        table = self.rows(count, 1 + width)
        self.require_range(lowest)
        is_value = np.arange(1 + width) > 0
        self.require(is_value | (table % 1 == 0), "not-whole", "an id must be a whole number")
        first_use = np.isin(np.arange(count), np.unique(table[:, 0], return_index=True)[1])
        self.require(is_value | first_use[:, None], "duplicate-id", "that id is used twice")
        return table[:, 0].astype(np.int64).tolist(), table[:, 1:]

    def width(self, count: int) -> int:
        """How many numbers follow the id in each of `count` rows: 1, unless more fit exactly."""
        numbers_a_row, left_over = divmod(len(self.values), count)
        return 1 if left_over else max(1, numbers_a_row - 1)

    def by_id(self, ids: Sequence[StopId], width: int, lowest: float = 0) -> np.ndarray:
        """The rows' values in the order of `ids`, whichever order they are listed in."""
        listed, values = self.nodes(len(ids), width, lowest)
        row_of: dict[StopId, int] = {node: row for row, node in enumerate(listed)}
        try:
            return values[[row_of[node] for node in ids]]
        except KeyError as missing:
            raise self.error("missing-row", "has no row for node {!r}", Stop(missing.args[0])) from None

    def members(self, ids: Iterable[StopId], kind: str) -> list[int]:
        """A list of some of `ids`, each once, without the -1 that may end it."""
        self.require(np.isin(self.values, [*ids, -1]), "unknown-stop", f"the file has no such {kind}")
        return list(dict.fromkeys(int(node) for node in self.values.tolist() if node != -1))

    def lines(self, count: int | None) -> list["Block"]:
        """What follows the number on each line, in the order of those numbers, which count from 1."""
        lines: dict[int, Block] = {}
        for line, text in enumerate(self.text.split("\n"), self.line):
            number, *rest = text.split(maxsplit=1) or ["-1"]
            if number != "-1":
                head = Block(self.name, number, line)
                if head.count() in lines:
                    raise head.error("duplicate-id", "has a second row {}", number)
                lines[head.count()] = Block(self.name, "".join(rest), line)
        count = count or max(1, len(lines))
        if max(lines, default=0) > count:
            raise lines[max(lines)].error(
                "unknown-vehicle", "has a row {}, but there are {} vehicles", max(lines), count
            )
        try:
            return [lines[number] for number in range(1, count + 1)]
        except KeyError as missing:
            raise self.error("missing-row", "has no row for vehicle {}", missing) from None


def on_line(number: int) -> Phrase:
    return Phrase("line {}", RowNumber(number))


def is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True
