"""A worksheet written line by line, on which only our own formulas are formulas."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

from django.utils.translation import gettext

from labuncert.presentation.cell_formulas import LONGEST_FORMULA
from labuncert.presentation.languages import Words, words

# Infinite degrees of freedom are this number shown as ∞, so that formulas need no special case.
INFINITE = 1e99


class Live(NamedTuple):
    """A formula, with the value that it shows until the spreadsheet recalculates."""

    formula: str
    value: float
    style: str = "computed"


class Given(NamedTuple):
    """A number that the formulas start from."""

    value: float | Decimal
    style: str = "given"


Cell: TypeAlias = Live | Given | Words

_GIVEN, _DOF = {"font_color": "#0b4fc4"}, {"num_format": '[>=1000000000]"∞";0.0'}
_STYLES: dict[str, Mapping[str, object]] = {
    "title": {"bold": True, "font_size": 14},
    "section": {"bold": True, "font_color": "#0a4f59", "font_size": 12},
    "header": {"bold": True, "bg_color": "#e6f2f3", "text_wrap": True, "bottom": 1},
    "text": {},
    "note": {"font_color": "#55666d"},
    "given": _GIVEN,
    "given dof": {**_GIVEN, **_DOF},
    "computed": {},
    "dof": _DOF,
    "share": {"num_format": "0.0%"},
    "fixed": {"italic": True, "bg_color": "#fdefcf"},
}


class Sheet:
    """`line` is the number of the next line, counted from 1 as formulas count."""

    def __init__(self, workbook: Any, name: str) -> None:
        self.line = 1
        self._worksheet = workbook.add_worksheet(name)
        # A column serves several tables, so numbers and their headings all stand to the left.
        self._styles = {
            name: workbook.add_format({"align": "left", **style}) for name, style in _STYLES.items()
        }
        self._worksheet.set_column(0, 0, 30)
        self._worksheet.set_column(1, 1, 42)
        self._worksheet.set_column(2, 30, 17)
        self._worksheet.set_landscape()
        self._worksheet.set_paper(9)  # A4
        self._worksheet.fit_to_pages(1, 0)

    def write(self, *cells: Cell, style: str = "text") -> None:
        for column, cell in enumerate(cells):
            self._put(self.line - 1, column, cell, style)
        self.line += 1

    def section(self, title: Words, *header: Words) -> None:
        """A blank line, a title and a header: three lines."""
        self.line += 1
        self.write(title, style="section")
        self.write(*header, style="header")

    def _put(self, row: int, column: int, cell: Cell, style: str) -> None:
        worksheet = self._worksheet
        if not isinstance(cell, Live | Given):
            if text := words(cell):
                # XlsxWriter would take a text between these tags for its own markup.
                text += " " if text.startswith("<r>") and text.endswith("</r>") else ""
                worksheet.write_string(row, column, text, self._styles[style])
            return
        value = INFINITE if math.isinf(cell.value) else float(cell.value)
        if isinstance(cell, Given):
            worksheet.write_number(row, column, value, self._styles[cell.style])
        elif len(cell.formula) <= LONGEST_FORMULA:
            worksheet.write_formula(row, column, cell.formula, self._styles[cell.style], value)
        else:
            worksheet.write_number(row, column, value, self._styles["fixed"])
            remark = gettext("A fixed number: its formula is too long for a spreadsheet.")
            worksheet.write_comment(row, column, remark)
