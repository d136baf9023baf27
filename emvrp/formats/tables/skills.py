"""What stops need and vehicles have, whether a cell lists it or a column ticks it."""

import re

from emvrp.formats.tables import capacities
from emvrp.formats.tables.table import Table
from emvrp.text import headings, looks

EQUIPMENT = re.compile(
    r"tail ?(lift|gate)|lift ?gate|crane|fridge|reefer|refriger|chill|cold|frozen|\badr\b|hazmat|hebebuhne"
    r"|ladebord|kraa?n\b|kuhl|hayon|grue|frigo|plataforma|sponda|laadklep|koel"
)
_AROUND = {"has", "with", "need", "needs", "needed", "requires", "required", "req", "erforderlich", "requis"}
_INITIALS = {"j", "o", "s"}  # of ja, oui and sì. Under other headings, N and S may be north and south.


def key(name: str) -> str:
    """Tail-lift, TailLift and "Tail lift required" are one skill."""
    return "".join(word for word in headings.words(looks.plain(name)) if word not in _AROUND) or name


def ticks(table: Table, column: int) -> list[bool]:
    """Which rows say yes, if some do and the rest say no or nothing. Ones under Pallets are amounts."""
    heading, texts = headings.phrase(table.headings[column]), table.column_texts(column)
    yes = looks.YES | _INITIALS if EQUIPMENT.search(heading) else looks.YES
    said = {text.lower() for text in set(texts)}
    if said & yes and said <= yes | looks.NO | looks.NOTHING and not capacities.KNOWN.fullmatch(heading):
        return [text.lower() in yes for text in texts]
    return []
