"""Loads besides weight. "Max pallets" in a fleet and "No. of Pallets" among the stops are the same kind."""

import re
from collections.abc import Iterable

from emvrp.formats.tables.table import Table
from emvrp.text import headings, looks
from emvrp.text.numbers import CUBIC_METRES

PALLETS = re.compile(r"pall?et+(e|i|en)?s?|pal(es)?|plts?|bancali|(paletten)?stellpl(a|ae)tze|palletplaatsen")
LOADING_METRES = re.compile(r"ldm|(loading|lade|laad)met(er|re)s?")
KNOWN = re.compile(
    rf"\b({PALLETS.pattern}|volum(e|en)|vol|m 3|cbm|ldm|(roll)?cages?|crates?|cases|cartons"
    r"|boxes|totes|parcels"
    r"|packages|pieces|pcs|units|items|bins|kegs|trolleys|seats|colli|colis|bultos|cajas|caixas|kisten)\b"
)
LITRES = re.compile(r"l|ltr|lit(re|er)s?")
# A heading that counts something other than weight. Its words may be run together, as in Palettenkapazität.
NO_WEIGHT = re.compile(rf"{KNOWN.pattern}|\b({LITRES.pattern})$|pall?et|container|volum|\bcu(bic)? ?f")
# Numbers under such a heading name or price something, and do not add up.
NO_AMOUNT = re.compile(
    r"\b(index|idx|unnamed|row|line|seq\w*|pos\w*|\w*nr|sku|account|order|zip|zone|area|region|route|round|tour|group"
    r"|class|rank|floor|etage|planta|piano|andar|door|year|month|week|day|age|value|amount|(sub)?total"
    r"|shipping|job|by|revenue|profit|margin|tax|vat|discount"
    r"|rating|score|length|depth|temp\w*|accuracy|precision"
    r"|\w*wert|betrag|montant|importe|valor|importo|bedrag|ligne|linea|riga|linha|regel)\b"
)
NAMES_OR_MEASURES = "id/no/nr/n/num/number/nummer/type/status/cost/distance/height/width/latitude/longitude"
NAMES = "customer/recipient/order/driver/vehicle/trip/stop/depot/day"  # but Orders counts them
_AROUND = {"of", "in", "load", "spaces", "places", "total"}


def kind(heading: str) -> str:
    words = [
        word
        for word in headings.words(heading)
        if not (word in _AROUND or headings.means(word, "max/capacity/number/count/quantity"))
    ]
    is_a_unit = words == ["m", "3"] or LITRES.fullmatch("".join(words))
    if is_a_unit or {"volume", "volumen", "vol", "cbm", "cubagem", "cubicaje", "cubatura"} & set(words):
        return "volume"
    if LOADING_METRES.fullmatch("".join(words)):
        return "ldm"
    stems = ("pallet" if PALLETS.fullmatch(word) else word.removesuffix("s") for word in words)
    return " ".join(dict.fromkeys(stems)) or headings.folded(heading)


def matching(wanted: str, names: Iterable[str]) -> list[str]:
    """The names that mean the load `wanted`. Its own spelling outranks its kind."""
    names = list(names)
    same = [name for name in names if headings.folded(name) == headings.folded(wanted)]
    return same or [name for name in names if kind(name) == kind(wanted)]


def conversion(source: str, target: str) -> float:
    """From the unit of volume in one heading to that in another."""
    sizes = [
        headings.unit(re.sub(r"m ?[3³]", "cbm", heading.lower()), CUBIC_METRES)
        for heading in (source, target)
    ]
    return sizes[0] / sizes[1] if sizes[0] and sizes[1] else 1.0


def holds_amounts(table: Table, column: int) -> bool:
    """Whether a column could be a load, or a limit on one."""
    heading = table.headings[column]
    words = headings.phrase(heading) or "unnamed"
    names_something = (
        NO_AMOUNT.search(words)
        or headings.mentions(heading, NAMES_OR_MEASURES)
        or (headings.means(heading, NAMES) and not words.endswith("s"))
        or heading.endswith("#")
    )
    return bool(KNOWN.search(words) or not names_something) and headings.mostly(
        looks.amount, table.sample(column)
    )
