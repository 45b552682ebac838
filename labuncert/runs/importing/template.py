"""A workbook to fill in for a method, which the import reads back."""

from io import BytesIO
from typing import Any

from django.utils import translation
from xlsxwriter import Workbook

from labuncert import gum
from labuncert.methods.definition import Definition, Table
from labuncert.methods.points import largest_counts, points_of
from labuncert.presentation.languages import words
from labuncert.runs.importing.reading import DETAILS, sheet_name
from labuncert.text import CHINESE


def template_workbook(definition: Definition) -> bytes:
    """A sheet for each table, with the rows of one sample. Further samples go below."""
    file = BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        heading = workbook.add_format({"bold": True, "bottom": 1, "text_wrap": True})
        for table in definition.tables:
            name = sheet_name(words(table.name))
            taken = {sheet.name.casefold() for sheet in workbook.worksheets()} | {""}
            sheet = workbook.add_worksheet(table.key[:31] if name.casefold() in taken else name)
            _write_table(sheet, definition, table, heading)
    return file.getvalue()


def _write_table(sheet: Any, definition: Definition, table: Table, heading: Any) -> None:
    language = int(translation.get_language() == CHINESE)
    headings = [names[language] for names in DETAILS.values()]
    headings += [words(definition.condition(key).name) for key in table.over]
    for column in table.columns:
        unit = f" ({gum.display_unit(column.unit)})" if column.unit else ""
        headings.append(f"{words(column.name)} {column.symbol}{unit}".strip())
    sheet.set_column(0, len(headings) - 1, 18)
    sheet.freeze_panes(1, 0)
    for index, text in enumerate(headings):
        sheet.write_string(0, index, text, heading)  # never `write`, which would make a formula
    points = points_of(definition, table, largest_counts(definition))
    for row, point in enumerate((each for each in points for _ in range(table.rows)), start=1):
        for index, label in enumerate(point.labels, start=len(DETAILS)):
            sheet.write_string(row, index, words(label))
