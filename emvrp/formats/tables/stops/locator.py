"""Where a row's address lies: among the user's own places, or else in the map."""

from collections.abc import Callable
from math import dist
from typing import NamedTuple

from emvrp.formats.tables.cells import Row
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
PLACE_ROLES |= {role: Role(role) for role in ("match", "typed")}


class OwnPlace(NamedTuple):
    """Without a `point`, it lies where its `address` does. `match` is what `locate` wrote in its row, if anything."""

    point: tuple[float, float] | None
    address: str
    match: str


class OwnPlaces:
    """The table of `places`. A row whose address is only a postcode, with or without a town, places that postcode.

    A row answers to its address and, where somebody has corrected that, to the one that was `typed` at first.
    """

    def __init__(self, source: object) -> None:
        self.notices: list[Message] = []
        self.by_label: dict[str, list[tuple[set[str], OwnPlace]]] = {}
        self.by_address: dict[tuple[str, ...], OwnPlace] = {}
        self.by_postcode: dict[str, tuple[float, float]] = {}
        with Faults() as faults:
            found = grids(load(source, MAX_TABLE_BYTES), None, self.notices)
            table = find_table(found, PLACE_ROLES, self.notices, faults=faults)
            positions.settle_order(table, self.notices)
            columns, roles = address_columns.find(table, ()), places.on_globe(table)
            if not columns and "name" not in table:
                table.require("id")
            for row in table.rows:
                with faults.noted(row.number):
                    point, line = places.point_of(table, row, roles), address_columns.line_of(row, columns)
                    place = OwnPlace(point, line, table.text(row, "match"))
                    label, typed = table.text(row, "id") or table.text(row, "name"), table.text(row, "typed")
                    if "typed" in table and (point or line) and _words(typed) != _words(line):
                        self._add(place, label, typed or line, by_address=bool(typed))
                    if point:
                        postcode = _only_postcode(row, columns)
                        self._add(place, label, line, by_address=not postcode)
                        if postcode:
                            self.by_postcode[addresses.postcode_key(postcode)] = point

    def _add(self, place: OwnPlace, label: str, address: str, *, by_address: bool) -> None:
        words = _words(address)
        if label:
            self.by_label.setdefault(loose(label), []).append((set(words), place))
        if words and by_address:
            self.by_address[words] = place

    def exact(self, labels: list[str], address: str) -> OwnPlace | None:
        """A later row corrects an earlier one. An id holds only while its address does, as ids are used again."""
        words = _words(address)
        for label in labels:
            for own, place in reversed(self.by_label.get(loose(label), ())):
                if not words or own <= set(words):
                    return place
        return self.by_address.get(words)

    def postcode(self, address: str) -> tuple[str, tuple[float, float]] | None:
        """The last postcode in the address, since an American house's number looks like one."""
        for code in addresses.postcodes_in(address):
            for key in addresses.postcode_keys(code):
                if point := self.by_postcode.get(key):
                    return code.upper(), point
        return None


def _only_postcode(row: Row, columns: dict[str, list[int]]) -> str:
    """The row's postcode, unless it has a street too."""
    postcode, line = address_columns.part_of(row, columns, "postcode"), address_columns.line_of(row, columns)
    if postcode and not address_columns.part_of(row, columns, "street"):
        return postcode
    return line if addresses.POSTCODE.fullmatch(" ".join(addresses.words(line))) else ""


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
            if place.point:
                return self.confirm(place.point, place.address or address, place.match)
            address = place.address
        found = self.in_map(address) if self.in_map and address else Location("none")
        if not self.own or found.match == "house" or not (known := self.own.postcode(address)):
            return found
        # A postcode with letters covers a few houses. One of digits covers many streets.
        is_wider = found.match == "street" and addresses.postcode_key(known[0]).isdecimal()
        return found if is_wider else Location("place", known[1], (known[0],))

    def confirm(self, point: tuple[float, float], address: str, earlier: str) -> Location:
        """A point that `locate` wrote keeps its `earlier` match until somebody corrects it."""
        found = self.in_map(address) if self.in_map and earlier not in ("", "given") else Location("none")
        unmoved = found.point is not None and dist(point, found.point) < 1e-6
        return found if unmoved and found.match == earlier else Location("given", point)
