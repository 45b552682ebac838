"""The cells under a heading as numbers, dates or text."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

from labuncert.gum import BudgetError, convert, parse_unit
from labuncert.gum.errors import quote
from labuncert.tables.characters import is_blank, tidy
from labuncert.tables.dates import read_dates
from labuncert.tables.headings import is_amount
from labuncert.tables.numbers import DecimalMark, NumberColumn
from labuncert.tables.preview import Field, Findings, Value
from labuncert.tables.sheets import Cell
from labuncert.text import Message, message

# The cells that feed a field, each with the unit that the table gives it.
Entries: TypeAlias = Sequence[tuple[Cell, str | None]]


def name_of(field: Field) -> str:
    """What a message calls a field."""
    return field.names[0] if field.names else field.key


def checked_unit(unit: str | None, field: Field, cell: Cell, findings: Findings) -> str | None:
    """The unit that a cell gives a field's numbers, if they have to be converted from it."""
    if not unit or field.kind != "number" or unit == tidy(field.unit or ""):
        return None
    if is_amount(unit):  # “t (30 s)” is more likely a setting than a unit of 30 s
        findings.refuse(amount_as_unit(cell.shown, unit), cell)
        return None
    try:
        if field.unit:
            convert(Decimal(1), unit, field.unit)
            return unit
        # With no unit to convert to, numbers are taken as written; but 5 % could be 5 or 0.05.
        if parse_unit(unit).dimension:
            return None
        cause = message("A number with no unit is needed here.")
    except BudgetError as error:
        cause = error.problem
    findings.refuse(message("“%(text)s”: %(cause)s", text=quote(cell.shown), cause=cause), cell)
    return None


def amount_as_unit(heading: str, unit: str) -> Message:
    return message(
        "“%(text)s”: %(amount)s is an amount, not a unit. Give only the unit, or a power of ten "
        "with it.",
        text=quote(heading),
        amount=unit,
    )


def read_values(
    fields: Sequence[Field],
    entries: Mapping[str, Entries],
    decimal_mark: DecimalMark | None,
    findings: Findings,
) -> dict[str, list[Value]]:
    """Each field's values. A cell that cannot be read gives None and a problem."""
    numbers = {
        field.key: NumberColumn(cell for cell, _ in entries[field.key])
        for field in fields
        if field.kind == "number"
    }
    marks = frozenset(mark for column in numbers.values() for mark in column.marks)
    values: dict[str, list[Value]] = {field.key: [] for field in fields}
    for field in fields:
        cells = [cell for cell, _ in entries[field.key]]
        dates = read_dates(cells) if field.kind == "date" else []
        for index, (cell, unit) in enumerate(entries[field.key]):
            value: Value
            if field.kind == "number":
                reading = numbers[field.key].read(
                    index,
                    unit=field.unit,
                    difference=field.difference,
                    decimal_mark=decimal_mark,
                    marks_nearby=marks,
                    written_in=unit,
                )
                value, problem = reading.value, reading.problem
            elif field.kind == "date":
                value, problem = dates[index].value, dates[index].problem
            else:
                value, problem = _text(cell.shown), (cell.cover or cell).fault
            if problem:
                findings.refuse(problem, cell)
            values[field.key].append(None if problem else value)
    return values


def _text(text: str) -> str | None:
    # An exported list guards such text with an apostrophe, so that it is no formula.
    return None if is_blank(text) else re.sub(r"^'(?=[-=+@])", "", text).replace("\xa0", " ")
