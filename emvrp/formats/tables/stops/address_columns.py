"""A row's address as one line, from however many columns hold it."""

import re
from collections.abc import Collection
from itertools import pairwise

from emvrp.formats.tables.cells import Row, text_of
from emvrp.formats.tables.table import Table
from emvrp.text import headings, looks

# The parts of an address in the order of the line, by the headings of their columns. An earlier pattern wins.
PARTS = {
    "suffix": r"\b(toevoeging|(haus ?(nr|nummer) ?)zusatz|suffix|indice)\b",
    "number": r"^(\w+ )?((house|building|street|door|haus|huis|hus) ?(no|nr|num|number|nummer)|hs? ?nr|house"
    r"|civico|nr domu|numer domu|cislo( \w+)?|dom|дом)$",
    "street": r"\b(\w*add?ress?e?|addr|adres|\w*anschrift|street|road|strasse|str|rue|voie|direccion|calle|domicilio"
    r"|indirizzo|via|morada|endereco|rua|straat\w*|gata|gate|vej|\w*osoite|ulic[ae]|adresa|адрес|улица)\b",
    "postcode": r"\b(post ?(code|nummer|nr)|postal|zip\w*|plz|postleitzahl|npa|cp|cap|cep|postinumero|pocztowy|psc"
    r"|индекс)\b",
    "suburb": r"\b(suburb|ortsteil|frazione|locality)\b",
    "town": r"\b(city|town|village|municipality|(post|wohn|liefer)?ort|stadt|gemeinde|ville|commune|localite|ciudad"
    r"|poblacion|localidad|municipio|citta|localita|comune|cidade|localidade|(woon)?plaats|gemeente|stad|poststed|^by"
    r"|postitoimipaikka|kaupunki|miasto|miejscowosc|mesto|obec|город)\b",
    "region": r"^(\w+ )?(state|county|provinc(e|ia))$",
}
ORDER = ("street", "number", "suffix", "postcode", "suburb", "town", "region")
NOT_THE_STOPS = re.compile(
    r"\b(e ?mail|ip|web|bill\w*|invoice|rechnung\w*|factur\w*|fattura\w*|sender|origin)\b"
)
BARE_NUMBER = re.compile(r"n[or]?|num(ber|mer|ero)?")


def find(table: Table, chosen: Collection[str]) -> dict[str, list[int]]:
    """The columns of each part. They get the role of an address, if they had none."""
    own = {column for role, column in table.columns.items() if role.split()[0] == "address"}
    found: dict[str, list[int]] = {part: [] for part in ORDER}
    for column in sorted({*own, *table.unused().values()}):
        heading = headings.phrase(table.headings[column])
        part = next((part for part, pattern in PARTS.items() if re.search(pattern, heading)), None)
        if "address" in chosen and column == table.columns.get("address"):
            found["street"].append(column)
        elif part == "street" and "address" in chosen:
            continue
        elif not NOT_THE_STOPS.search(heading) and (part or column in own):
            found[part or "street"].append(column)
    if found["street"] and not found["number"]:
        found["number"] = _bare_number(table, found["street"][0], chosen)
    if not any(found[part] for part in ("street", "postcode", "town")):
        return {}
    for column in {column for part in ORDER[:-1] for column in found[part]} - own:
        table.columns[f"address {column}"] = column
    return found


def _bare_number(table: Table, street: int, chosen: Collection[str]) -> list[int]:
    """A column "No" is the house's, and not an id, if it stands next to streets that have no numbers."""
    if headings.mostly(re.compile(r"\d").search, table.sample(street)):
        return []
    for column in (street + 1, street - 1):
        if 0 < column < len(table.headings) and BARE_NUMBER.fullmatch(
            headings.spelling(table.headings[column])
        ):
            if table.columns.get("id") == column and "id" not in chosen and not _counts_rows(table, column):
                del table.columns["id"]
            if column in table.unused().values():
                return [column]
    return []


def _counts_rows(table: Table, column: int) -> bool:
    numbers = [int(text) for text in table.column_texts(column) if text.isdecimal() and len(text) < 20]
    return len(numbers) > 2 and all(before < after for before, after in pairwise(numbers))


def part_of(row: Row, columns: dict[str, list[int]], part: str) -> str:
    texts = (text_of(row.cells[column]) for column in columns.get(part, ()))
    text = ", ".join(text for text in texts if text.lower() not in looks.NOTHING)
    # A spreadsheet makes 100 of the postcode 00100, which would pass for a house's number.
    return text.zfill(5) if part == "postcode" and text.isdecimal() and len(text) < 4 else text


def line_of(row: Row, columns: dict[str, list[int]]) -> str:
    """Such as "Mill Lane, 12 a, 9490, Vaduz". The number follows the first of the street's columns."""
    street, number, suffix, *rest = (part_of(row, columns, part) for part in ORDER)
    first = text_of(row.cells[columns["street"][0]]) if street else ""
    if number and street.startswith(first):
        joint = " " if suffix.isalpha() else ", "
        number = joint.join(filter(None, (number, suffix)))
        street = f"{first}, {number}{street.removeprefix(first)}".lstrip(", ")
    return ", ".join(filter(None, (street, *rest))) if street or any(rest[:-1]) else ""
