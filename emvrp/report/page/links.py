"""Links for directions. A user's text reaches an address only percent-encoded."""

from urllib.parse import quote

from emvrp.model import Problem
from emvrp.report.roads import on_earth, wrapped

# Google's Maps URLs open its app where it is installed, and its site elsewhere. iPhones ignore geo: links.
_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&destination="


def directions(problem: Problem, node: int) -> str:
    """A link for directions to the node's coordinates, else to its address. Blank if it has neither."""
    if on_earth(problem):
        longitude, latitude = wrapped(problem.coordinates[node]).tolist()
        return f"{_DIRECTIONS}{latitude:.6f}%2C{longitude:.6f}"
    address = problem.source.contact_of(node, "address")
    return _DIRECTIONS + quote(address, safe="", errors="replace") if address else ""
