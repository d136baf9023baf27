"""XML as map programs write it: under any namespace or prefix, declared or not."""

import re
from itertools import count
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from emvrp.errors import InputError
from emvrp.formats.tables.cells import CellValue
from emvrp.limits import MAX_TABLE_CELLS
from emvrp.messages import RowNumber

DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,50}encoding=["'](?!utf)([\w-]{1,30})""", re.IGNORECASE)


def declared_encoding(data: bytes) -> str | None:
    """Unless it is a kind of Unicode, which the bytes show more surely."""
    return found[1].decode() if (found := DECLARATION.match(data)) else None


def parse(text: str) -> Element:
    """The root. Every tag has lost its prefix."""
    builder, parser, elements = TreeBuilder(), expat.ParserCreate(), count(1)

    def start(tag: str, attributes: dict[str, str]) -> None:
        if next(elements) > MAX_TABLE_CELLS:
            raise InputError("too-large", "the file has more than {:,} elements", MAX_TABLE_CELLS)
        builder.start(tag.rpartition(":")[2], attributes)

    def refuse_declaration(*_: object) -> None:
        raise InputError(
            "xml-entities", "the file declares XML entities or defaults, which no map program writes"
        )

    parser.StartElementHandler, parser.CharacterDataHandler = start, builder.data
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse_declaration
    body = text.lstrip()
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        line = error.lineno + text.count("\n", 0, len(text) - len(body))
        raise InputError(
            "damaged-file", "line {} is not valid XML: {}", RowNumber(line), expat.ErrorString(error.code)
        ) from None
    return builder.close()


def text_in(element: Element, path: str = ".") -> str:
    return (element.findtext(path) or "").strip()


def figure(text: str) -> CellValue:
    """A number. Any other text is left for the table's reader to refuse, with its row."""
    try:
        return float(text)
    except ValueError:
        return text
