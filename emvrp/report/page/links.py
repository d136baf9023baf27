"""Links for a phone. Nothing of a user's text reaches an address but digits, or text that is percent-encoded."""

import re
from urllib.parse import quote

from emvrp.model import Problem
from emvrp.report.names import contact
from emvrp.report.roads import on_earth, wrapped

# Google's Maps URLs open its app where it is installed, and its site elsewhere. iPhones ignore geo: links.
_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&destination="
_NUMBER = re.compile(r"(\(?\+?\d(?:(?:[ ./-]|\) ?-?| ?\(| - )?\d)*)", re.ASCII)
_DIGITS = range(6, 16)


def directions(problem: Problem, node: int) -> str:
    """A link for directions to the node's coordinates, else to its address. Blank if it has neither."""
    if on_earth(problem):
        longitude, latitude = wrapped(problem.coordinates[node]).tolist()
        return f"{_DIRECTIONS}{latitude:.6f}%2C{longitude:.6f}"
    address = contact(problem, node, "address")
    return _DIRECTIONS + quote(address, safe="", errors="replace") if address else ""


def dialled(text: str) -> list[tuple[str, str]]:
    """The text in pieces, each with its tel: address if it is a phone number."""
    pieces = []
    for piece in _NUMBER.split(text):
        # A slash may follow an area code, or part two numbers.
        pieces += re.split("(/)", piece) if sum(map(str.isdigit, piece)) > _DIGITS[-1] else [piece]
    return [(piece, _tel(piece)) for piece in pieces if piece]


def _tel(piece: str) -> str:
    # In "+44 (0)113", the 0 is dialled only from within the country.
    number = re.sub(r"[^+0-9]", "", piece.replace("(0)", "") if "+" in piece else piece)
    return f"tel:{number}" if _NUMBER.fullmatch(piece) and len(number.lstrip("+")) in _DIGITS else ""
