"""The ways in which an address can be read as a street, a number, a postcode and places.

Countries order these as they like, so every run of words is tried as the street, and the map says which of the
others are places. A word of unknown meaning may not touch the street: Upper Mill Lane is not Mill Lane.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from emvrp.roads.geocoding.gazetteer import POSTCODE, Gazetteer
from emvrp.roads.geocoding.numbers import is_suffix
from emvrp.text import addresses

LONGEST_NAME = 8  # words
NUMBER_SIGNS = ("no", "nr", "n", "num", "numero", "d", "dom", "c", "cp")
NUMBER = re.compile(r"\d{1,5}([a-z]{0,2}|bis|ter|[a-z]?[ks]\d+)([-/]\w+)*")


class Place(NamedTuple):
    """The places of the map that some words may mean. A region alone is too wide to vouch for a street."""

    names: frozenset[str]
    is_region: bool = False


class Reading(NamedTuple):
    """`places` has the one nearest to the street first, and `unknown` the runs of words that the map does not know."""

    street: tuple[str, ...]
    number: str
    postcode: str
    places: tuple[Place, ...]
    unknown: tuple[tuple[str, ...], ...]


class TypedAddress:
    def __init__(self, text: str, gazetteer: Gazetteer) -> None:
        parts = addresses.parts(text)
        self.words = [word for part in parts for word in part]
        self._part = [index for index, part in enumerate(parts) for _ in part]
        self._spans = [
            range(start, end)
            for start in range(len(self.words))
            for end in range(start + 1, min(start + LONGEST_NAME, len(self.words)) + 1)
            if self._part[start] == self._part[end - 1]
        ]
        self._postcodes = [span for span in self._spans if addresses.POSTCODE.fullmatch(self._text(span))]
        wanted = defaultdict(list)
        for span in self._spans:
            if not any(self._has_digit(at) for at in span):
                for key in addresses.keys(self.words[span.start : span.stop]):
                    wanted[key].append(span)
        for span in self._postcodes:
            wanted[POSTCODE + addresses.postcode_key(self._text(span))].append(span)
        self._places: dict[range, Place] = {}
        for key, name, is_region in gazetteer.places(wanted):
            for span in wanted[key]:
                known = self._places.get(span, Place(frozenset(), is_region=True))
                self._places[span] = Place(known.names | {name}, known.is_region and bool(is_region))

    def readings(self) -> list[Reading]:
        """The likeliest first. Where some street has a plain house number, those without a number are no streets."""
        found = [reading for span in self._spans if (reading := self._with_street(span))]
        if any(re.fullmatch(r"\d{1,3}(\D.*)?", each.number) for each in found):
            found = [each for each in found if each.number]
        return sorted(found, key=lambda each: (not each.number, len(each.unknown), -len(each.street)))

    def without_street(self) -> Reading | None:
        """None if some words may be a street, even short ones beside a number, as in "43rd St"."""
        reading, left = self._rest(range(0), range(0))
        numbered = {self._part[at] for at in left if self._has_digit(at)}
        short = (at for at in left if not self._has_digit(at) and not is_suffix(self.words[at]))
        names_none = not (reading.places or reading.postcode)
        return (
            None
            if names_none or reading.unknown or any(self._part[at] in numbered for at in short)
            else reading
        )

    def _with_street(self, street: range) -> Reading | None:
        if all(self._has_digit(at) for at in street) or self._is_postal(street):
            return None
        number = self._number(street)
        reading, unknown = self._rest(street, number)
        if any(at in unknown and self._beside(at, street) for at in (street.start - 1, street.stop)):
            return None
        return reading

    def _is_postal(self, span: range) -> bool:
        """Whether the words hold a postcode that the map knows, or are the town behind one."""
        return any(
            (code in self._places and code.start in span and len(self._text(code)) > 3)
            or (code.stop == span.start and span in self._places)
            for code in self._postcodes
        )

    def _number(self, street: range) -> range:
        """The words of the house number: before the street or after it, and with or without a comma between."""
        before, after = self._number_before(street.start), self._number_after(street.stop)
        if before and after:
            return before if self._beside(before[-1], street) and before not in self._places else after
        return before or after

    def _number_before(self, end: int) -> range:
        # The letter of "12 N Main Street" is the street's.
        start = end - 1 - (end > 1 and self.words[end - 1] in ("a", "b", "c", "bis", "ter", "quater"))
        if start < 0 or not NUMBER.fullmatch(self.words[start]) or self._part[start] != self._part[end - 1]:
            return range(0)
        leads = start == 0 or self._part[start - 1] != self._part[start] or self._is_sign(start - 1)
        if self._part[start] == self._part[end]:
            return range(start, end) if leads or range(start, end) not in self._postcodes else range(0)
        return range(start, end) if leads and range(start, end) not in self._places else range(0)

    def _number_after(self, end: int) -> range:
        start = end + (end < len(self.words) and self._is_sign(end))
        if start >= len(self.words) or not NUMBER.fullmatch(self.words[start]):
            return range(0)
        # Behind a comma, or before a town, what looks like a postcode is one.
        apart = self._part[start] != self._part[end - 1]
        for code in self._postcodes:
            if code.start == start and (apart or (len(code) == 1 and code in self._places)):
                return range(0)
        suffixed = self._beside(start + 1, range(start, start + 1)) and is_suffix(self.words[start + 1])
        return range(end, start + 1 + suffixed)

    def _rest(self, street: range, number: range) -> tuple[Reading, set[int]]:
        """The reading, and the positions of the words that it leaves unexplained."""
        free = {*range(len(self.words))} - {*street, *number}
        codes = (code for code in self._postcodes if free.issuperset(code))
        code = max(codes, key=self._postcode_rank, default=range(0))
        free -= {*code}
        places: list[range] = []
        unknown: list[range] = []
        for run in self._runs(free):
            if (tiles := self._tiles(run)) is None:
                unknown.append(run)
            else:
                places += tiles
        # What comes before the street is the customer's name, unless the address runs from the large to the small.
        after = [span for span in places if span.start >= street.stop]
        if all(self._places[span].is_region for span in after):
            after = [*reversed([span for span in places if span not in after]), *after]
        reading = Reading(
            street=tuple(self.words[at] for at in street),
            number=" ".join(
                self.words[at] for at in number if not (at == number.start and self._is_sign(at))
            ),
            postcode=self._text(code),
            places=tuple(self._places[span] for span in after),
            unknown=tuple(tuple(self.words[at] for at in run) for run in unknown),
        )
        return reading, free - {at for span in places for at in span}

    def _postcode_rank(self, code: range) -> tuple[bool, bool, int]:
        """The "St" of "9000 St Gallen" is the town's, although a Dutch postcode has two letters."""
        robs_town = any(span.start == code[-1] and span.stop > code.stop for span in self._places)
        return not robs_town, code in self._places, len(code)

    def _runs(self, free: set[int]) -> Iterator[range]:
        """The words that stand together, without commas or numbers between them."""
        words = sorted(at for at in free if not self._has_digit(at))
        for _, group in groupby(enumerate(words), lambda each: (each[1] - each[0], self._part[each[1]])):
            run = [at for _, at in group]
            yield range(run[0], run[-1] + 1)

    def _tiles(self, run: range) -> list[range] | None:
        """The places that make up the whole run, but for short words such as a state's letters."""
        tiles, start = [], run.start
        while start < run.stop:
            spans = (range(start, end) for end in range(run.stop, start, -1))
            if tile := next((span for span in spans if span in self._places), None):
                tiles.append(tile)
            elif len(word := self.words[start].rstrip(".")) > 2 and word != "usa":
                return None
            start = tile.stop if tile else start + 1
        return tiles

    def _beside(self, at: int, span: range) -> bool:
        return 0 <= at < len(self.words) and self._part[at] == self._part[span.start]

    def _is_sign(self, at: int) -> bool:
        return self.words[at].rstrip(".") in NUMBER_SIGNS

    def _has_digit(self, at: int) -> bool:
        return not self.words[at].rstrip(".").isalpha()

    def _text(self, span: range) -> str:
        return " ".join(self.words[span.start : span.stop])
