"""Where a row's address lies: among the user's own places, or else in the map."""

from collections.abc import Callable
from math import dist
from typing import NamedTuple

from emvrp.formats.tables.grid import grids, load
from emvrp.formats.tables.header import find_table
from emvrp.formats.tables.stops import address_columns, places, positions
from emvrp.formats.tables.stops.roles import ROLES
from emvrp.limits import MAX_TABLE_BYTES
from emvrp.messages import Message
from emvrp.model.location import Location
from emvrp.text import addresses
from emvrp.text.faults import Faults
from emvrp.text.headings import loose
from emvrp.text.roles import Role

PLACE_ROLES = {role: ROLES[role] for role in ("id", "name", *places.GLOBE, "position", "address")}
PLACE_ROLES["match"] = Role("match")


class OwnPlace(NamedTuple):
    """`match` is what `locate` wrote in its row, if anything."""

    point: tuple[float, float]
    words: frozenset[str]
    match: str


class OwnPlaces:
    """The table of `places`. A row whose address is only a postcode, with or without a town, places that postcode."""

    def __init__(self, source: object) -> None:
        self.notices: list[Message] = []
        self.by_label: dict[str, list[OwnPlace]] = {}
        self.by_address: dict[tuple[str, ...], OwnPlace] = {}
        self.by_postcode: dict[str, OwnPlace] = {}
        with Faults() as faults:
            found = grids(load(source, MAX_TABLE_BYTES), None, self.notices)
            table = find_table(found, PLACE_ROLES, self.notices, faults=faults)
            positions.settle_order(table, self.notices)
            columns, roles = address_columns.find(table, ()), places.on_globe(table)
            if not columns and "name" not in table:
                table.require("id")
            for row in table.rows:
                with faults.noted(row.number):
                    if not (point := places.point_of(table, row, roles)):
                        continue
                    line = address_columns.line_of(row, columns)
                    place = OwnPlace(point, frozenset(_words(line)), table.text(row, "match"))
                    if label := table.text(row, "id") or table.text(row, "name"):
                        self.by_label.setdefault(loose(label), []).append(place)
                    postcode = address_columns.part_of(row, columns, "postcode")
                    if not address_columns.part_of(row, columns, "street") and postcode:
                        self.by_postcode[addresses.postcode_key(postcode)] = place
                    elif addresses.POSTCODE.fullmatch(" ".join(addresses.words(line))):
                        self.by_postcode[addresses.postcode_key(line)] = place
                    elif line:
                        self.by_address[_words(line)] = place

    def exact(self, labels: list[str], address: str) -> OwnPlace | None:
        """A later row corrects an earlier one. An id holds only while its address does, as ids are used again."""
        words = _words(address)
        for label in labels:
            for place in reversed(self.by_label.get(loose(label), ())):
                if not words or place.words <= set(words):
                    return place
        return self.by_address.get(words)

    def postcode(self, address: str) -> tuple[str, OwnPlace] | None:
        """The last postcode in the address, since an American house's number looks like one."""
        for code in addresses.postcodes_in(address):
            for key in addresses.postcode_keys(code):
                if place := self.by_postcode.get(key):
                    return code.upper(), place
        return None


def _words(address: str) -> tuple[str, ...]:
    """Of an address in any order and spelling."""
    return tuple(
        sorted(mark for word in addresses.words(address) for mark in addresses.key([word]).split("|") if mark)
    )


class Locator:
    """`in_map` looks an address up in the map, if there is one."""

    def __init__(self, own: OwnPlaces | None, in_map: Callable[[str], Location] | None) -> None:
        self.own, self.in_map = own, in_map

    def find(self, labels: list[str], address: str) -> Location:
        """`labels` are the row's id and name."""
        if self.own and (place := self.own.exact(labels, address)):
            return self.confirm(place.point, address, place.match)
        found = self.in_map(address) if self.in_map and address else Location("none")
        if not self.own or found.match == "house" or not (known := self.own.postcode(address)):
            return found
        # A postcode with letters covers a few houses. One of digits covers many streets.
        is_wider = found.match == "street" and addresses.postcode_key(known[0]).isdecimal()
        return found if is_wider else Location("place", known[1].point, (known[0],))

    def confirm(self, point: tuple[float, float], address: str, earlier: str) -> Location:
        """A point that `locate` wrote keeps its `earlier` match until somebody corrects it."""
        found = self.in_map(address) if self.in_map and earlier not in ("", "given") else Location("none")
        unmoved = found.point is not None and dist(point, found.point) < 1e-6
        return found if unmoved and found.match == earlier else Location("given", point)
