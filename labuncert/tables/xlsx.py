"""Excel and WPS workbooks (ECMA-376), with their errors, percentages and trailing zeros."""

import posixpath
import re
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from labuncert.tables.archives import elements
from labuncert.tables.formats import BUILT_IN_FORMATS, shown_number
from labuncert.tables.sheets import Cell, Extent, Kind, Merge, Sheet, build_sheet

WORKBOOK_PART = "xl/workbook.xml"


def read_xlsx(archive: ZipFile) -> list[Sheet]:
    """The visible sheets."""
    return _Workbook(archive).sheets()


class _Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._extent = Extent()
        self._parts: dict[str, str] = {}
        self._strings: list[str] = []
        self._formats: list[str] = []
        self._from_1904 = False
        for link in elements(archive, "xl/_rels/workbook.xml.rels", "Relationship"):
            part = posixpath.normpath(posixpath.join("/xl", link.attrib["Target"])).lstrip("/")
            self._parts[link.attrib["Id"]] = part
            if link.attrib["Type"].endswith("/sharedStrings"):
                self._strings = [_string(item) for item in elements(archive, part, "si")]
            elif link.attrib["Type"].endswith("/styles"):
                self._read_formats(part)

    def _read_formats(self, part: str) -> None:
        codes = dict(BUILT_IN_FORMATS)
        for group in elements(self._archive, part, "numFmts", "cellXfs"):
            numbered = [(int(item.get("numFmtId", 0)), item) for item in group]
            if group.tag == "numFmts":
                codes |= {number: item.attrib["formatCode"] for number, item in numbered}
            else:
                self._formats = [codes.get(number, "") for number, _ in numbered]

    def sheets(self) -> list[Sheet]:
        sheets = []
        for entry in elements(self._archive, WORKBOOK_PART, "workbookPr", "sheet"):
            if entry.tag == "workbookPr":
                self._from_1904 |= entry.get("date1904") in ("1", "true")
            elif entry.get("state", "visible") == "visible":
                # Popped, so that no part is unpacked twice.
                sheets.append(
                    self._sheet(entry.attrib["name"], self._parts.pop(entry.attrib["id"]))
                )
        return sheets

    def _sheet(self, name: str, part: str) -> Sheet:
        self._extent.start_sheet()
        cells, merges, row = [], [], -1
        for element in elements(self._archive, part, "row", "mergeCell"):
            if element.tag == "mergeCell":
                corners = [_position(corner) for corner in element.attrib["ref"].split(":")]
                (top, left), (bottom, right) = corners[0], corners[-1]
                merges.append(Merge(range(top, bottom + 1), range(left, right + 1)))
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element.iterfind("c"):
                row, column = (
                    _position(cell.attrib["r"]) if "r" in cell.attrib else (row, column + 1)
                )
                text, kind = self._content(cell)
                if text := text.strip():
                    self._extent.include(row, column)
                    cells.append(Cell(text, row, column, kind))
        return build_sheet(cells, name=name, merges=merges)

    def _content(self, cell: Element) -> tuple[str, Kind]:
        stored, kind = cell.findtext("v", ""), cell.get("t", "n")
        if kind == "inlineStr":
            return "".join(map(_string, cell.iterfind("is"))), Kind.TEXT
        if not stored:
            unsaved = cell.find("f") is not None and kind != "str"
            return ("=", Kind.UNCALCULATED) if unsaved else ("", Kind.TEXT)
        if kind == "n":
            code = self._formats[int(cell.get("s", 0))] if self._formats else ""
            return shown_number(stored, code, from_1904=self._from_1904)
        if kind == "s":
            return self._strings[int(stored)], Kind.TEXT
        if kind == "b":
            return "TRUE" if stored == "1" else "FALSE", Kind.TEXT
        return stored, {"e": Kind.ERROR, "d": Kind.DATE}.get(kind, Kind.TEXT)


def _string(item: Element) -> str:
    """A string's runs, joined. Raised figures keep a caret, or 10³ would become 103."""
    runs = [item.findtext("t", "")]
    for run in item.iterfind("r"):
        raised = run.find("rPr/vertAlign[@val='superscript']") is not None
        runs.append("^" * raised + run.findtext("t", ""))
    return "".join(runs).replace("_x000D_", "")


def _position(address: str) -> tuple[int, int]:
    match = re.fullmatch(r"([A-Z]{1,3})([1-9][0-9]{0,6})", address)
    if not match:
        raise ValueError(address)
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1
