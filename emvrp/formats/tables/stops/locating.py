"""Placing the rows that have no coordinates, and saying how well that went."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import get_args

from emvrp.draft import Draft
from emvrp.errors import InputError
from emvrp.formats.tables.cells import Row
from emvrp.formats.tables.stops import address_columns, places
from emvrp.formats.tables.stops.locator import Locator
from emvrp.formats.tables.table import Table
from emvrp.messages import Message, Option, Phrase, RowNumber, Some, Stop, flag
from emvrp.model import StopId
from emvrp.model.location import Location, MatchKind
from emvrp.options import Options

MOST_CANDIDATES, MOST_ROWS = 6, 5  # that a message lists


class Placing:
    """The steps of reading a table that concern its addresses. Without a `locator` they change nothing.

    `roles` are those of the coordinates, and `telling_roles` all that show that a row has a place.
    """

    def __init__(
        self, table: Table, options: Options, locator: Locator | None, notices: list[Message], *, needed: bool
    ) -> None:
        self._table, self._options, self._locator = table, options, locator
        self._columns = address_columns.find(table, options.columns or ()) if locator else {}
        self._missed: dict[StopId, Message] = {}
        findable = bool(locator and (self._columns or locator.own))
        self.roles = places.roles(table, notices, needed=needed, findable=findable)
        own = [role for role in table.columns if role.split()[0] == "address"]
        self.telling_roles = (*self.roles, *own) if findable else self.roles

    def address(self, row: Row) -> str:
        return address_columns.line_of(row, self._columns)

    def find(self, row: Row, address: str) -> Location:
        assert self._locator is not None
        labels = [text for role in ("id", "name") if (text := self._table.text(row, role))]
        return self._locator.find(labels, address)

    def depot_at(self, notices: list[Message]) -> object:
        """The option's position, which it may give as an address."""
        text = self._options.depot_at
        if not (self._locator and isinstance(text, str) and re.search(r"[^\W\d_NSEWnsew]", text)):
            return text
        found = self._locator.find([], text)
        if found.point is None:
            raise InputError(self.failure(text, found).at(Option("depot_at")))
        notices += doubts([(Phrase("{depot_at}"), text, found)])
        return places.as_text(found.point)

    def fill(self, draft: Draft) -> None:
        """Give each row coordinates. Under `partial`, a stop that is not found stands at the depot, to be left out."""
        table, placed = self._table, []
        failures: dict[int, Message] = {}
        for node, row, address in self._unplaced(draft):
            found = self.find(row, address)
            name = Phrase("row {} ({!q})", RowNumber(row.number), Stop(draft.ids[node]))
            if found.point:
                places.put(table, row, self.roles, found.point)
                placed.append((name, address, found))
            elif self._options.partial and node >= draft.depots:
                for column in map(table.columns.__getitem__, self.roles):
                    row.cells[column] = table.rows[0].cells[column]
                self._missed[draft.ids[node]] = self.failure(address, found)
            else:
                places.put(table, row, self.roles, (0, 0))  # so that its blank cells are no second fault
                failures[row.number] = self.failure(address, found).at(name)
        if failures:
            # The remedy goes with the first, as a long list is cut short.
            first, lost = min(failures), len(failures) + len(self._missed)
            failures[first] = failures[first].then("; {}", self._remedy(lost, len(draft.ids)))
        for number, failure in failures.items():
            table.faults.add_apart(failure, number)
        draft.notices += doubts(placed)
        if placed:
            origins = [flag(name) for name in ("places", "map") if getattr(self._options, name) is not None]
            draft.assume("addresses", tally(found for *_, found in placed), " and ".join(origins))

    def _remedy(self, lost: int, rows: int) -> Phrase:
        if lost == rows > MOST_ROWS and self._options.map is not None:
            return Phrase("no other row is found either: does the {map} cover the stops?")
        partial = (
            "" if self._options.partial else Phrase(", and {partial} leaves out stops that are not found")
        )
        return Phrase("emvrp locate writes the table for correction{}", partial)

    def _unplaced(self, draft: Draft) -> Iterator[tuple[int, Row, str]]:
        """The rows to find, with their nodes and addresses. A customer's later lines follow its first."""
        if not self._locator or self.roles in ((), places.PLANE):
            return
        first: dict[StopId, str] = {}
        for node, (stop, row) in enumerate(zip(draft.ids, self._table.rows, strict=True)):
            address = self.address(row)
            follows = stop in first and address in ("", first[stop])
            first.setdefault(stop, address)
            if places.is_unplaced(self._table, row, self.roles):
                for role in self.roles:
                    row.cells[self._table.columns[role]] = ""
                if not follows:
                    yield node, row, address

    def leave_out(self, draft: Draft) -> None:
        """Let no vehicle serve the visits that were not found."""
        missed = {node: self._missed[stop] for node, stop in enumerate(draft.ids) if stop in self._missed}
        if missed:
            ties = draft.served_by or [None] * len(draft.ids)
            draft.served_by = [() if node in missed else tied for node, tied in enumerate(ties)]
            draft.unlocated = missed

    def failure(self, address: str, found: Location) -> Message:
        candidates = Some(found.found, MOST_CANDIDATES, " or ")
        if not address:
            return Message("no-address", "it has neither coordinates nor an address")
        if found.match == "ambiguous" and len(found.found) > 1:
            return Message("ambiguous-address", "{!q} could be {!q}", address, candidates)
        if found.match == "ambiguous":
            return Message(
                "ambiguous-address", "{!q} has another postcode or town than {!q}", address, candidates
            )
        if self._options.map is None:
            return Message(
                "unknown-address", "{!q} is not among the {places}, and there is no {map}", address
            )
        message = Message("unknown-address", "{!q} is not in the map", address)
        return message.then(", which has only {!q}", candidates) if found.found else message


def doubts(placed: Iterable[tuple[Phrase, str, Location]]) -> list[Message]:
    """A notice for each kind of match that is less than exact. Each entry has a row's name and its address."""
    rows: dict[str, list[Phrase]] = defaultdict(list)
    for name, address, found in placed:
        rows[found.match].append(Phrase("{} {!q}", name, address))
        if found.respelt:
            rows["respelt"].append(Phrase("{} {!q} as {!q}", name, address, found.found[0]))
    street, place, respelt = (Some(rows[kind], MOST_ROWS, "; ") for kind in ("street", "place", "respelt"))
    notices = (
        street.items
        and Message("street-only", "placed on the street, as the map lacks the house: {}", street),
        place.items and Message("place-only", "placed only in the middle of the town or postcode: {}", place),
        respelt.items and Message("address-respelt", "found under another spelling: {}", respelt),
    )
    return [notice for notice in notices if notice]


def tally(locations: Iterable[Location]) -> str:
    """Such as "28 house, 2 street"."""
    counts = Counter(each.match for each in locations)
    return ", ".join(f"{counts[kind]:,} {kind}" for kind in get_args(MatchKind) if counts[kind])
