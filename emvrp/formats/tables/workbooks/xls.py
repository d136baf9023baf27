"""The binary workbooks of Excel 97 to 2003."""

from io import StringIO

import xlrd

from emvrp.formats.tables.cells import CellValue
from emvrp.formats.tables.workbooks.book import EPOCH_1900, EPOCH_1904, Book, day_cell, formatter, tidy


def read(data: bytes, book: Book) -> None:
    _require_no_loop(data)
    with xlrd.open_workbook(
        file_contents=data, logfile=StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    ) as source:
        epoch = EPOCH_1904 if source.datemode else EPOCH_1900
        styles = [
            formatter(source.format_map[style.format_key].format_str or "", epoch) for style in source.xf_list
        ]

        def value(cell: xlrd.sheet.Cell) -> CellValue:
            match cell.ctype:
                case xlrd.XL_CELL_DATE:
                    return day_cell(float(cell.value), epoch)
                case xlrd.XL_CELL_NUMBER:
                    return (styles[cell.xf_index or 0] or float)(float(cell.value))
                case xlrd.XL_CELL_BOOLEAN:
                    return str(bool(cell.value))
                case xlrd.XL_CELL_ERROR:
                    return xlrd.error_text_from_code[int(cell.value)]
            return tidy(str(cell.value))

        for index in range(source.nsheets):
            page = source.sheet_by_index(index)
            if sheet := book.add_sheet(page.name, visible=not page.visibility):
                for number, row in enumerate(page.get_rows(), 1):
                    sheet.add_row(number, [value(cell) for cell in row])
                for top, bottom, left, right in page.merged_cells:
                    sheet.merge(range(top + 1, bottom + 1), range(left, right))
                sheet.marks.hidden = {row + 1 for row, style in page.rowinfo_map.items() if style.hidden}
            source.unload_sheet(index)


def _require_no_loop(data: bytes) -> None:
    """xlrd would follow a damaged chain of short sectors for ever."""
    document = xlrd.compdoc.CompDoc(data, logfile=StringIO())
    for entry in document.dirlist:
        sector, seen = entry.first_SID, set()
        is_short = (
            entry.name.lower() in ("workbook", "book") and entry.tot_size < document.min_size_std_stream
        )
        while is_short and sector >= 0:
            if sector in seen:
                raise ValueError("its sectors form a loop")
            seen.add(sector)
            sector = document.SSAT[sector]
