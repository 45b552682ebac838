"""OpenDocument spreadsheets, as LibreOffice saves them."""

import re
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from labuncert.tables.archives import elements
from labuncert.tables.formats import shown_number
from labuncert.tables.sheets import Cell, Extent, Kind, Merge, Sheet, build_sheet

_FIGURES = re.compile(r"-?(?P<whole>[0-9]+)(?:[.,](?P<fraction>[0-9]+))?(?P<unit> ?[^\d.,\s].*)?")


def read_ods(archive: ZipFile) -> list[Sheet]:
    """The visible sheets."""
    sheets: list[Sheet] = []
    cells: list[Cell] = []
    merges: list[Merge] = []
    hidden, raised = set(), set()
    extent, row = Extent(), 0
    for element in elements(archive, "content.xml", "style", "table-row", "table"):
        if element.tag == "style":
            if element.find("table-properties[@display='false']") is not None:
                hidden.add(element.attrib["name"])
            if any(re.match("super|[1-9]", part.get("text-position", "")) for part in element):
                raised.add(element.attrib["name"])
        elif element.tag == "table-row":
            rows = range(row, row + int(element.get("number-rows-repeated", 1)))
            row = rows.stop
            for columns, cell, (text, kind) in _filled(element, raised):
                extent.include(rows[-1], columns[-1])
                cells += (Cell(text, *place, kind) for place in product(rows, columns))
                merges += _merges(cell, rows, columns)
        else:
            if element.get("style-name") not in hidden:
                sheets.append(build_sheet(cells, name=element.get("name", ""), merges=merges))
            cells, merges, row = [], [], 0
            extent.start_sheet()
    return sheets


def _filled(row: Element, raised: set[str]) -> Iterator[tuple[range, Element, tuple[str, Kind]]]:
    column = 0
    for cell in row:
        columns = range(column, column + int(cell.get("number-columns-repeated", 1)))
        column = columns.stop
        content = _content(cell, raised)
        if content[0] and cell.tag == "table-cell":
            yield columns, cell, content


def _merges(cell: Element, rows: range, columns: range) -> Iterator[Merge]:
    height, width = (int(cell.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
    if height * width > 1:
        for top, left in product(rows, columns):
            yield Merge(range(top, top + height), range(left, left + width))


def _content(cell: Element, raised: set[str]) -> tuple[str, Kind]:
    shown = "\n".join(_text(line, raised) for line in cell.iterfind("p")).strip()
    kind = cell.get("value-type")
    if kind in ("float", "currency", "percentage"):
        return shown_number(cell.attrib["value"], _format_of(shown, kind))
    if kind == "date":
        return cell.attrib["date-value"].removesuffix("T00:00:00"), Kind.DATE
    if kind is None and not shown and cell.get("formula") and cell.find("p") is None:
        return "=", Kind.UNCALCULATED
    return shown, {"error": Kind.ERROR, "time": Kind.DATE}.get(kind or "", Kind.TEXT)


def _format_of(shown: str, kind: str) -> str:
    """The format code that would show a number with these zeros and this unit."""
    figures = _FIGURES.fullmatch(shown)
    if not figures or re.match("[eE][+-]?[0-9]", figures["unit"] or ""):
        return "0%" if kind == "percentage" else ""
    whole = figures["whole"] if figures["whole"].startswith("0") else "0"
    # In 1,234 the three figures may be thousands, which say nothing of decimal places.
    fraction = figures["fraction"] or ""
    places = 0 if len(fraction) == 3 and "," in shown else len(fraction)
    unit = "%" if kind == "percentage" else f'"{figures["unit"] or ""}"'
    return f"{'0' * len(whole)}.{'0' * places}{unit}"


def _text(element: Element, raised: set[str]) -> str:
    if element.tag in ("s", "tab", "line-break"):
        return " "
    inner = "".join(_text(child, raised) + (child.tail or "") for child in element)
    return "^" * (element.get("style-name") in raised) + (element.text or "") + inner
