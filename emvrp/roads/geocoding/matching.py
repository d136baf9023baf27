"""From an address to its house, its street or its place. A wrong place is worse than none, so a doubt finds none."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from emvrp.model.location import Location
from emvrp.roads.geocoding import slips, streets
from emvrp.roads.geocoding.gazetteer import POSTCODE, VERSION, Gazetteer, Piece, Point, Tie, Zone, apart
from emvrp.roads.geocoding.readings import Place, Reading, TypedAddress
from emvrp.roads.mapfile import MapFile
from emvrp.text import addresses

FARTHEST = 40_000  # metres from the centre of any other town or postcode that the address names
MOST_RESPELT = 3  # readings in which a slip is looked for


class Geocoder:
    def __init__(self, file: MapFile) -> None:
        def build(folder: Path) -> None:
            from emvrp.roads.geocoding import indexing  # SciPy is slow to import

            indexing.build(file, folder / "addresses.sqlite")

        self._gazetteer = Gazetteer(file.derived(f"addresses-{VERSION}", build) / "addresses.sqlite")

    def close(self) -> None:
        self._gazetteer.close()

    def find(self, address: str) -> Location:
        typed = TypedAddress(address, self._gazetteer)
        readings, bare = typed.readings(), typed.without_street()
        known = self._gazetteer.street_keys({key for each in readings for key in addresses.keys(each.street)})
        # "Oxlea" is not short for Oxlea Road, but "Oxlea 5" may be a house in a village without streets.
        if bare:
            readings = [each for each in readings if each.number]
            known = {key: whole for key, whole in known.items() if whole}
        elsewhere: list[Piece] = []
        for reading in readings:
            if keys := addresses.keys(reading.street) & known.keys():
                if found := self._on_street(reading, keys):
                    return self._unless_slipped(reading, found)
                elsewhere = elsewhere or [each for each in self._gazetteer.pieces(keys) if each.whole]
        if bare and (found := self._at_place(bare)):
            return found
        # A name that some street bears is no slip, even if that street is in another town.
        for reading in [] if elsewhere else readings[:MOST_RESPELT]:
            if found := self._after_slip(reading):
                return found
        return Location("none", found=streets.names(elsewhere))

    def _after_slip(self, reading: Reading) -> Location | None:
        known = self._gazetteer.street_keys(self._slips(reading.street, "street_keys"))
        keys = [key for key, whole in known.items() if whole]
        return self._on_street(reading, keys, slipped=True) if keys else None

    def _unless_slipped(self, reading: Reading, found: Location) -> Location:
        """A name that fits only loosely may as well be a slip for another: Aueweg for Auweg, or for Auleweg."""
        other = self._after_slip(reading) if found.respelt else None
        if other and other.match == found.match and other.point != found.point:
            return Location("ambiguous", found=found.found + other.found)
        return found

    def _on_street(
        self, reading: Reading, keys: Collection[str], *, slipped: bool = False
    ) -> Location | None:
        """None unless such a street lies where the address says."""
        towns = [place for place in reading.places if not place.is_region]
        postcode = self._postcode(reading)
        respelt = None if towns or postcode else self._respelt_town(reading)
        anchor = towns[0] if towns else postcode or respelt
        pieces = self._gazetteer.pieces(keys, anchor.names if anchor else ())
        if slipped:
            ours = addresses.key(reading.street)
            pieces = [each for each in pieces if each.whole and slips.is_slip(ours, streets.key_of(each))]
        if not anchor and self._names_another_place(reading, pieces):
            return None
        pieces = [each for each in pieces if each.whole] or pieces
        spelt = addresses.strict_key(reading.street)
        faithful = [each for each in pieces if spelt in addresses.strict_keys(each.name)]
        pieces = faithful or pieces
        for place in filter(None, (*reading.places, postcode)):
            if place is not anchor:
                pieces = self._narrowed(pieces, place)
        if not pieces:
            return None
        inexact = slipped or not pieces[0].whole
        if inexact and len({streets.key_of(each) for each in pieces}) > 1:
            return Location("ambiguous", found=streets.names(pieces))
        house_names = [" ".join(run) for run in reading.unknown]
        found, zone = streets.pick(self._gazetteer, pieces, reading.number, house_names, postcode)
        if inexact and not anchor and found.match == "street":
            return None
        if found.point and zone:
            rivals = self._in_another_town(keys, postcode, zone)
            if rivals or self._is_far(found.point, zone, [*towns[1:], *filter(None, [postcode])]):
                return Location("ambiguous", found=found.found + streets.names(rivals))
            if not postcode and _differ(reading.postcode, zone.postcode):
                return Location("ambiguous", found=found.found)
        return found._replace(respelt=not faithful or respelt is not None)

    def _postcode(self, reading: Reading) -> Place | None:
        """The address's postcode or, if the map lacks that, the area in which it lies."""
        wanted = [POSTCODE + code for code in addresses.postcode_keys(reading.postcode)]
        known = {name for _, name, _ in self._gazetteer.places(wanted)}
        return next((Place(frozenset([name])) for name in wanted if name in known), None)

    def _names_another_place(self, reading: Reading, pieces: Sequence[Piece]) -> bool:
        """Whether words or a postcode that the map does not know may mean a town beyond it."""
        if reading.unknown and any(each.zone.town for each in pieces):
            return True
        return bool(reading.postcode) and self._gazetteer.has_postcodes

    def _narrowed(self, pieces: list[Piece], place: Place) -> list[Piece]:
        """The stretches that touch the place, if any do."""
        ties = self._gazetteer.ties(place.names, {each.zone.id for each in pieces})
        best = min(max(ties.values(), default=Tie.NONE), Tie.INSIDE)
        touching = {each.stretch for each in pieces if ties.get(each.zone.id, Tie.NONE) >= best}
        return [each for each in pieces if each.stretch in touching]

    def _in_another_town(self, keys: Collection[str], postcode: Place | None, found: Zone) -> list[Piece]:
        """The streets that the address would mean if its postcode were right and its town wrong."""
        if not postcode or self._gazetteer.ties(postcode.names, [found.id]):
            return []
        pieces = self._gazetteer.pieces(keys, postcode.names)
        return [
            each for each in pieces if each.whole and each.tie is Tie.NAMED and each.zone.town != found.town
        ]

    def _is_far(self, point: Point, zone: Zone, places: Iterable[Place]) -> bool:
        outside = (each for each in places if not self._gazetteer.ties(each.names, [zone.id]))
        return any(
            min((apart(each.point, point) for each in self._gazetteer.centres(place.names)), default=0)
            > FARTHEST
            for place in outside
        )

    def _at_place(self, reading: Reading) -> Location | None:
        """The middle of a town or a postcode, for an address that names nothing that the map lacks."""
        towns, postcode = [place for place in reading.places if not place.is_region], self._postcode(reading)
        if not (towns or postcode):
            return None
        centres = self._gazetteer.centres(towns[0].names if towns else ())
        for place in filter(None, (*reading.places[1:], postcode)):
            ties = self._gazetteer.ties(place.names, {each.zone.id for each in centres})
            centres = [each for each in centres if each.zone.id in ties] or centres
        if postcode:
            coded = self._gazetteer.centres(postcode.names)
            # A postcode that lies in the town is the finer of the two, unless it holds the town's centre too.
            within = not towns or self._gazetteer.ties(towns[0].names, (each.zone.id for each in coded))
            holds_centre = self._gazetteer.ties(postcode.names, (each.zone.id for each in centres))
            centres = coded if within and not holds_centre else centres
        return streets.pick_centre(centres) if centres else None

    def _respelt_town(self, reading: Reading) -> Place | None:
        for run in reading.unknown[-MOST_RESPELT:]:
            ours = addresses.key(run)
            names = {
                name
                for _, name, is_region in self._gazetteer.places(self._slips(run, "place_keys"))
                if not is_region and slips.is_slip(ours, addresses.key(addresses.words(name)))
            }
            if len(names) == 1:
                return Place(frozenset(names))
        return None

    def _slips(self, name: Sequence[str], table: str) -> Iterator[str]:
        for key in addresses.keys(name):
            yield from slips.one_slip_from(key, self._gazetteer.neighbours(key, table))
        # A slip may have brought two vowels together, which a key takes for one.
        if (typed := "".join(name).replace(".", "")) != addresses.letters(name):
            yield from map(addresses.without_umlauts, slips.one_slip_from(typed, [typed]))


def _differ(typed: str, known: str) -> bool:
    """Whether two postcodes are those of different regions."""
    return bool(typed and known) and addresses.postcode_key(typed)[:2] != addresses.postcode_key(known)[:2]
