"""xlsx, read from its XML in one pass.

In its quick mode openpyxl tells neither hidden rows nor merged cells, and calamine reads #N/A as a blank.
"""

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from emvrp.formats.tables.cells import CellValue, Place
from emvrp.formats.tables.workbooks.book import (
    EPOCH_1900,
    EPOCH_1904,
    Book,
    Worksheet,
    day_cell,
    elements,
    formatter,
    iso_days,
    tidy,
)

TRUE = ("1", "true")
# These are built in, so no file lists them.
DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]", re.IGNORECASE)
ESCAPE = re.compile(r"_x(?![dD][89a-fA-F])([0-9a-fA-F]{4})_")
EXACT_DIGITS = 15


def read(archive: ZipFile, book: Book) -> None:
    main = dict(_links(archive, "").values())["officeDocument"]
    links = _links(archive, main)
    parts = dict(links.values())
    settings = [
        (tag, dict(each.attrib)) for tag, each in elements(archive, main, "workbookPr", "calcPr", "sheet")
    ]
    switched_on = {key for _, values in settings for key, value in values.items() if value in TRUE}
    strings = elements(archive, parts["sharedStrings"], "si") if "sharedStrings" in parts else ()
    epoch = EPOCH_1904 if "date1904" in switched_on else EPOCH_1900
    codes = _format_codes(archive, parts.get("styles"))
    formatters = {code: formatter(code, epoch) for code in set(codes.values())}
    reader = _Reader(
        strings=[_text(each) for _, each in strings],
        styles={style: shown for style, code in codes.items() if (shown := formatters[code])},
        elapsed={style for style, code in codes.items() if ELAPSED.search(code)},
        epoch=epoch,
        stale="fullCalcOnLoad" in switched_on,
    )
    for listed in (values for tag, values in settings if tag == "sheet"):
        kind, part = next(links[value] for key, value in listed.items() if key.endswith("}id"))
        visible = listed.get("state", "visible") == "visible"
        if kind == "worksheet" and (sheet := book.add_sheet(listed["name"], visible=visible)):
            reader.fill(sheet, archive, part)


def _links(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that `part` refers to, by the link's id."""
    folder, name = posixpath.split(part)
    return {
        link.attrib["Id"]: (
            posixpath.basename(link.attrib["Type"]),
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for _, link in elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    }


def _format_codes(archive: ZipFile, part: str | None) -> dict[str | None, str]:
    """The number format of each cell style."""
    codes = {str(number): "d" for number in DATE_FORMATS} | {"46": "[h]:mm:ss"}
    used: list[str] = []
    for tag, group in elements(archive, part, "numFmts", "cellXfs") if part else ():
        if tag == "numFmts":
            codes |= {each.attrib["numFmtId"]: each.get("formatCode", "") for each in group}
        else:
            used = [each.get("numFmtId", "0") for each in group]
    return {str(style): codes.get(code, "") for style, code in enumerate(used)}


def _text(holder: Element) -> str:
    """Plain or in runs, but without the phonetic guides."""
    if len(holder) == 1 and holder[0].text and not len(holder[0]):
        return _unescaped(holder[0].text)
    return _unescaped(
        "".join(each.text or "" for path in ("{*}t", "{*}r/{*}t") for each in holder.iterfind(path))
    )


def _unescaped(text: str) -> str:
    return tidy(ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text)


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters := letters.upper()):
        raise ValueError(f"{letters} is no column")
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _place(reference: str) -> Place:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), _column(letters)


@dataclass(frozen=True)
class _Reader:
    """The `elapsed` styles show hours past 24.

    `stale` says that the file's writer left its formulas for the spreadsheet to work out.
    """

    strings: list[str]
    styles: dict[str | None, Callable[[float], CellValue]]
    elapsed: set[str | None]
    epoch: datetime
    stale: bool

    def fill(self, sheet: Worksheet, archive: ZipFile, part: str) -> None:
        number = 0
        formulas: dict[Place, str] = {}
        for tag, element in elements(archive, part, "row", "mergeCell"):
            if tag == "row":
                number = int(float(element.get("r", number + 1)))
                sheet.add_row(number, self._cells(element, number, formulas))
                if element.get("hidden") in TRUE:
                    sheet.marks.hidden.add(number)
            else:
                corners = [_place(corner) for corner in element.attrib["ref"].split(":")]
                (top, left), (bottom, right) = corners[0], corners[-1]
                sheet.merge(range(top, bottom + 1), range(left, right + 1))
        # Some writers save no value with a formula, and others save 0 with every one.
        all_zero = self.stale and set(formulas.values()) == {"0"}
        sheet.marks.unsaved = {place for place, saved in formulas.items() if all_zero or not saved}

    def _cells(self, row: Element, number: int, formulas: dict[Place, str]) -> list[CellValue]:
        namespace = row.tag.removesuffix("row")
        value_tag, formula_tag, text_tag = namespace + "v", namespace + "f", namespace + "is"
        cells: list[CellValue] = []
        column = -1
        for cell in row:
            reference, kind, saved = cell.get("r"), cell.get("t", "n"), cell.findtext(value_tag)
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            if cell.find(formula_tag) is not None and not (kind == "str" and saved == ""):
                formulas[number, column] = saved or ""
            if saved:
                value = self._value(kind, saved, cell.get("s"))
            elif (inline := cell.find(text_tag)) is not None:
                value = _text(inline)
            else:
                continue
            if column != len(cells):
                cells += [""] * (column - len(cells))
            cells[column : column + 1] = (value,)
        return cells

    def _value(self, kind: str, saved: str, style: str | None) -> CellValue:
        if kind == "s":
            return self.strings[int(saved)]
        if kind == "b":
            return str(saved in TRUE)
        if kind == "d":
            return self._moment(saved.strip(), style)
        if kind != "n":
            return _unescaped(saved)
        if len(saved) > EXACT_DIGITS and saved.isdecimal():  # a long id
            return saved
        return self.styles[style](float(saved)) if style in self.styles else float(saved)

    def _moment(self, saved: str, style: str | None) -> CellValue:
        """Strict files hold ISO 8601. Writers put a bare time on either of the last two days of 1899."""
        try:
            days = iso_days(saved, EPOCH_1900 if saved.startswith("1899") else self.epoch)
        except ValueError:
            return saved
        return day_cell(
            days % 1 if saved.startswith("1899") and style not in self.elapsed else days, self.epoch
        )
