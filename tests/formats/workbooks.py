"""One description of a worksheet, saved in each kind of workbook by a library that writes that kind."""

import io
from datetime import date, datetime, time, timedelta
from typing import NamedTuple
from zipfile import ZipFile

import openpyxl
import xlwt
from odf import opendocument, table, text


class Shown(NamedTuple):
    """A number under Excel's format `code`, and the text that it then shows."""

    number: float
    code: str
    text: str = ""


def xlsx(rows, merged=(), hidden=(), epoch_1904=False):
    """`merged` holds (top, bottom, left, right) and `hidden` rows, all counted from 0."""
    book = openpyxl.Workbook()
    if epoch_1904:
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if isinstance(value, Shown):
                book.active.cell(number, column, value.number).number_format = value.code
            else:
                book.active.cell(number, column, value)
    for top, bottom, left, right in merged:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    for row in hidden:
        book.active.row_dimensions[row + 1].hidden = True
    return _saved(book.save)


def xls(rows, merged=(), hidden=(), epoch_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = epoch_1904
    sheet = book.add_sheet("Sheet")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            code = "h:mm" if isinstance(value, date | time | timedelta) else "General"
            value = value / timedelta(days=1) if isinstance(value, timedelta) else value
            value, code = value[:2] if isinstance(value, Shown) else (value, code)
            sheet.write(number, column, value, xlwt.easyxf(num_format_str=code))
        sheet.row(number).hidden = number in hidden
    sheet.merged_ranges.extend(merged)
    return _saved(book.save)


def ods(rows, merged=(), hidden=(), epoch_1904=False):
    """Its dates are text, so it has no epoch."""
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet")
    spans = {
        (top, left): {"numberrowsspanned": bottom - top + 1, "numbercolumnsspanned": right - left + 1}
        for top, bottom, left, right in merged
    }
    for number, row in enumerate(rows):
        sheet.addElement(line := table.TableRow(visibility="filter" if number in hidden else "visible"))
        for column, value in enumerate(row):
            line.addElement(cell := table.TableCell(**_stored(value), **spans.get((number, column), {})))
            if isinstance(value, str) and not value.startswith("="):
                cell.addElement(text.P(text=value))
            elif isinstance(value, Shown):
                cell.addElement(text.P(text=value.text))
        line.addElement(table.TableCell(numbercolumnsrepeated=1000))
    sheet.addElement(rest := table.TableRow(numberrowsrepeated=1_000_000))
    rest.addElement(table.TableCell(numbercolumnsrepeated=1024))
    book.spreadsheet.addElement(sheet)
    return _saved(book.write)


def _stored(value):
    match value:
        case datetime():
            return {"valuetype": "date", "datevalue": value.isoformat()}
        case time():
            return {"valuetype": "time", "timevalue": value.strftime("PT%HH%MM%SS")}
        case timedelta():
            return {"valuetype": "time", "timevalue": f"PT{value // timedelta(hours=1)}H00M00S"}
        case Shown():
            return _stored(value.number)
        case int() | float():
            return {"valuetype": "float", "value": value}
        case str():
            return {"formula": f"of:{value}"} if value.startswith("=") else {"valuetype": "string"}
    return {}


def _saved(save):
    save(buffer := io.BytesIO())
    return buffer.getvalue()


def edited(data, edit):
    """A zipped workbook with `edit` applied to each member's name and bytes."""
    with ZipFile(io.BytesIO(data)) as source, ZipFile(buffer := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, edit(name, source.read(name)))
    return buffer.getvalue()
