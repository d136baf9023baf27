"""Where an address lies, and how well that is known."""

from typing import Literal, NamedTuple

MatchKind = Literal["given", "house", "street", "place", "ambiguous", "none"]


class Location(NamedTuple):
    """`point` is a longitude and a latitude, unless the match is "ambiguous" or "none".

    `found` holds the address as the map has it or, without a point, the candidates. `respelt` says that the
    map's name differs from the address by more than an abbreviation.
    """

    match: MatchKind
    point: tuple[float, float] | None = None
    found: tuple[str, ...] = ()
    respelt: bool = False
