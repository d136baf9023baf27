"""OpenDocument spreadsheets, as LibreOffice saves them."""

import re
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from emvrp.formats.tables.cells import CellValue
from emvrp.formats.tables.workbooks.book import (
    DURATION,
    EPOCH_1900,
    Book,
    Worksheet,
    day_cell,
    elements,
    iso_days,
    tidy,
)
from emvrp.formats.tables.workbooks.codes import code_or_number

CONTENT = "content.xml"
OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
SPACES = {TEXT + "s": " ", TEXT + "tab": "\t", TEXT + "line-break": "\n"}
LONGEST_GAP = 100  # spaces, so that a small file cannot stand for a huge text


def read(archive: ZipFile, book: Book) -> None:
    """A table's name comes when it ends, so its rows are read before it is known to be wanted."""
    hidden_styles = set()
    sheet, number = Worksheet("", book), 1
    merges: list[tuple[range, range]] = []
    for tag, element in elements(archive, CONTENT, "style", "table-row", "table"):
        if tag == "table-row":
            numbers = range(number, number + _count(element, "number-rows-repeated"))
            _add_rows(sheet, element, numbers, merges)
            number = numbers.stop
        elif tag == "style":
            if any(each.get(TABLE + "display") == "false" for each in element):
                hidden_styles.add(element.get(STYLE + "name"))
        else:
            visible = element.get(TABLE + "style-name", "") not in hidden_styles
            if wanted := book.add_sheet(element.get(TABLE + "name", ""), visible=visible):
                wanted.rows, wanted.marks = sheet.rows, sheet.marks
                for rows, columns in merges:
                    wanted.merge(rows, columns)
            sheet, number, merges = Worksheet("", book), 1, []


def _count(element: Element, name: str) -> int:
    return max(1, int(element.get(TABLE + name, 1)))


def _add_rows(sheet: Worksheet, row: Element, numbers: range, merges: list[tuple[range, range]]) -> None:
    """Equal rows and cells are stored once, and the blank ones run to the edge of the grid."""
    cells: list[CellValue] = []
    column, top = 0, numbers.start
    for cell in row:
        repeats = _count(cell, "number-columns-repeated")
        if (value := _value(cell) if cell.tag == TABLE + "table-cell" else "") != "":
            sheet.book.count(0, width=column + repeats)
            cells += [""] * (column - len(cells)) + [value] * repeats
            height, width = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
            if height * width > 1:
                merges.append((range(top, top + height), range(column, column + width)))
        elif cell.get(TABLE + "formula") and not cell.get(OFFICE + "value-type") and not len(cell):
            sheet.marks.unsaved.add((top, column))
        column += repeats
    for number in numbers if cells else ():
        sheet.add_row(number, cells.copy())
        if row.get(TABLE + "visibility") in ("collapse", "filter"):
            sheet.marks.hidden.add(number)


def _value(cell: Element) -> CellValue:
    shown = tidy("\n".join(_text(paragraph) for paragraph in cell.findall(TEXT + "p")))
    if shown.startswith(("#", "Err:")):
        return shown
    match kind := cell.get(OFFICE + "value-type"):
        case "float" | "percentage" | "currency":
            number = float(cell.attrib[OFFICE + "value"])
            is_long_id = re.fullmatch(r"\d{16,}", shown) and float(shown) == number
            return shown if is_long_id else code_or_number(shown, number) if kind == "float" else number
        case "date":
            return day_cell(iso_days(cell.attrib[OFFICE + "date-value"], EPOCH_1900), EPOCH_1900)
        case "time" if DURATION.fullmatch(length := cell.attrib[OFFICE + "time-value"]):
            return day_cell(iso_days(length, EPOCH_1900), EPOCH_1900)
        case "boolean":
            return str(cell.get(OFFICE + "boolean-value") == "true")
    return shown or tidy(cell.get(OFFICE + "string-value", ""))


def _text(element: Element) -> str:
    if element.tag in SPACES:
        return SPACES[element.tag] * min(int(element.get(TEXT + "c", 1)), LONGEST_GAP)
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
