"""Lists with a record to a row, such as instruments or a certificate's points."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from labuncert.tables.characters import is_blank
from labuncert.tables.headings import Fit, Vocabulary, is_remark, is_total
from labuncert.tables.layout import MAX_TITLE_ROWS, Layout, Line, headed_layouts
from labuncert.tables.numbers import DecimalMark
from labuncert.tables.preview import Field, Findings, Matching, Preview, Value, from_best_sheet
from labuncert.tables.sheets import Cell, Sheet
from labuncert.tables.values import checked_unit, name_of, read_values
from labuncert.text import message


@dataclass(frozen=True)
class Record:
    """A row of a list. `values` has every key, with None for a blank; `line` counts from 1."""

    values: Mapping[str, Value]
    addresses: Mapping[str, str]
    line: int


def read_records(
    sheets: Sequence[Sheet],
    fields: Sequence[Field],
    *,
    sheet: int | str | None = None,
    matching: Matching | None = None,
    decimal_mark: DecimalMark | None = None,
) -> Preview[Record]:
    """The records under the row that names the most fields."""
    return from_best_sheet(
        sheets, sheet, lambda one: _read(one, fields, matching or {}, decimal_mark)
    )


def _read(
    sheet: Sheet, fields: Sequence[Field], matching: Matching, decimal_mark: DecimalMark | None
) -> Preview[Record]:
    findings, keys = Findings(), [field.key for field in fields]
    layout = _layout(sheet, fields)
    layout.choose(matching, keys)
    columns = _columns(layout, fields, findings)
    layout.note_unread(findings)
    lines = _lines(layout, findings) if columns else []
    fed = [field for field in fields if field.key in columns]
    entries = {}
    for field in fed:
        index = columns[field.key]
        unit = layout.headings[index].unit
        if field.unit:  # otherwise the caller finds the heading's unit among the sources
            unit = checked_unit(unit, field, layout.head(index), findings)
        entries[field.key] = [(_seen(line[index]), unit if field.unit else None) for line in lines]
        for cell, _ in entries[field.key]:
            if field.required and is_blank(cell.text):
                findings.refuse(message("“%(name)s” is missing here.", name=name_of(field)), cell)
    values = read_values(fed, entries, decimal_mark, findings)
    records = [
        Record(
            {key: values[key][at] if key in columns else None for key in keys},
            {key: line[index].address for key, index in columns.items()},
            line[0].row + 1,
        )
        for at, line in enumerate(lines)
    ]
    return findings.preview(records, layout.sources(), keys)


def _layout(sheet: Sheet, fields: Sequence[Field]) -> Layout:
    top = sheet.rows[: MAX_TITLE_ROWS + 1]
    fullest = max(range(len(top)), key=lambda at: sum(bool(cell.text) for cell in top[at]))
    layout = max(
        headed_layouts(sheet.rows, Vocabulary(fields)),
        key=lambda layout: len({heading.key for heading in layout.headings.values()}),
        default=Layout(sheet.rows, fullest),
    )
    for index, heading in list(layout.headings.items()):
        if heading.fit is Fit.REPEAT or not layout.head(index).text:
            del layout.headings[index]
    return layout


def _columns(layout: Layout, fields: Sequence[Field], findings: Findings) -> dict[str, int]:
    columns = {}
    for field in fields:
        if indexes := layout.feeding(field.key):
            columns[field.key] = indexes[0]
            if len(indexes) > 1:
                layout.refuse_twins(indexes[0], indexes[1], findings)
    for field in fields if columns else fields[:1]:
        if field.key not in columns and (field.required or not columns):
            findings.refuse(message("No column is headed “%(name)s”.", name=name_of(field)))
    return columns


def _lines(layout: Layout, findings: Findings) -> list[Line]:
    lines = []
    for line in layout.body:
        if layout.repeats_headings(line):
            findings.skip(line, message("The headings again"))
        elif all(is_blank(line[index].text) for index in layout.headings):
            findings.skip(line, message("Nothing to read"))
        else:
            lines.append(line)
    while lines:
        opening = next(cell.text for cell in lines[-1] if cell.text)
        if not is_remark(opening) and not is_total(opening):
            break
        findings.skip(lines.pop(), message("A closing total or remark"))
    return lines


def _seen(cell: Cell) -> Cell:
    """In a list, a cell merged down several rows applies to each of them."""
    cover = cell.cover
    return replace(cover, row=cell.row) if cover and cover.column == cell.column else cell
