"""Excel 97-2003 workbooks."""

import io

import xlrd

from labuncert.tables.formats import BUILT_IN_FORMATS, shown_number
from labuncert.tables.sheets import Cell, Extent, Kind, Merge, Sheet, build_sheet


def read_xls(data: bytes) -> list[Sheet]:
    """The visible sheets, which are loaded and measured one at a time."""
    extent, sheets = Extent(), []
    with xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    ) as book:
        for index in range(book.nsheets):
            extent.start_sheet()
            sheet = book.sheet_by_index(index)
            if not sheet.visibility:
                sheets.append(_sheet(sheet, extent))
            book.unload_sheet(index)
    return sheets


def _sheet(sheet: xlrd.sheet.Sheet, extent: Extent) -> Sheet:
    cells = []
    for row in range(sheet.nrows):
        for column in range(sheet.row_len(row)):
            text, kind = _content(sheet, row, column)
            if text := text.strip():
                extent.include(row, column)
                cells.append(Cell(text, row, column, kind))
    merges = [Merge(range(*span[:2]), range(*span[2:])) for span in sheet.merged_cells]
    return build_sheet(cells, name=sheet.name, merges=merges)


def _content(sheet: xlrd.sheet.Sheet, row: int, column: int) -> tuple[str, Kind]:
    book, cell = sheet.book, sheet.cell(row, column)
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        key = book.xf_list[cell.xf_index].format_key
        code = book.format_map[key].format_str or BUILT_IN_FORMATS.get(key, "")
        return shown_number(repr(cell.value), code, from_1904=bool(book.datemode))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value], Kind.ERROR
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE", Kind.TEXT
    text = cell.value
    for start, font in reversed(sheet.rich_text_runlist_map.get((row, column), ())):
        if book.font_list[font].escapement == 1:  # raised: 10³ must not become 103
            text = f"{text[:start]}^{text[start:]}"
    return text, Kind.TEXT
