"""Reading what was typed at each point."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from labuncert import tables
from labuncert.methods.definition import Definition, Reading, Table
from labuncert.methods.points import Point, largest_counts, points_of
from labuncert.methods.resolving.entries import Row
from labuncert.methods.resolving.findings import Cell, Line, Notice, Readings
from labuncert.methods.resolving.settings import Settings
from labuncert.text import message

NOT_ENTERED = message("Enter the readings, or / where nothing is measured.")


def read_points(
    definition: Definition, typed: Mapping[str, Sequence[Row]], settings: Settings
) -> dict[str, Readings]:
    """The run's points. One beyond the run's count stays for as long as it holds anything."""
    largest = largest_counts(definition)
    counts = {key: _count(definition, key, settings) for key in largest}
    found = {}
    for table in definition.tables:
        plain = _only_judged(definition, table)
        for point in points_of(definition, table, largest):
            is_surplus = any(
                int(option.key) > counts[condition.key]
                for condition, option in point.choices
                if condition.count
            )
            lines = _read_lines(point, typed.get(point.key, ()), plain)
            if lines or not is_surplus:
                found[point.key] = Readings(point, lines, is_surplus)
    return found


def notices_about(readings: Readings) -> Iterator[Notice]:
    point, table = readings.point, readings.point.table
    if readings.is_surplus:
        text = message("This run no longer has this point. Clear its cells, or raise the count.")
        yield Notice(text, is_fault=True, point=point, row=readings.lines[0].row)
        return
    for line in readings.counted:
        for symbol, cell in line.cells.items():
            if cell.problem:
                yield Notice(cell.problem, is_fault=True, point=point, row=line.row, symbol=symbol)
    if table.fixed and readings.lines and readings.lines[-1].row >= table.rows:
        text = message("The method has no row here. Clear its cells.")
        yield Notice(text, is_fault=True, point=point, row=readings.lines[-1].row)
    if table.optional and not readings.lines:
        return
    filled = [line for line in readings.lines if all(c.text.strip() for c in line.cells.values())]
    if not readings.lines or (table.fixed and len(filled) < table.rows):
        yield Notice(NOT_ENTERED, is_fault=False, point=point)


def _count(definition: Definition, key: str, settings: Settings) -> int:
    counter = definition.parameter(definition.condition(key).count or "")
    setting = settings.values.get(counter.key)
    return int((setting.number if setting else counter.minimum) or 1)


def _only_judged(definition: Definition, table: Table) -> set[str]:
    """The columns that enter no budget, where a bound such as “> 500” can settle a verdict."""
    judged = (each for each in definition.items if isinstance(each, Reading))
    measured = (each for each in definition.measurands if each.table == table.key)
    symbols = {symbol for item in judged if item.table == table.key for symbol in item.symbols}
    return symbols.difference(*(item.budget.entered for item in measured))


def _read_lines(point: Point, rows: Sequence[Row], plain: set[str]) -> tuple[Line, ...]:
    kept = [(index, row) for index, row in enumerate(rows) if not row.is_empty]
    if not kept:
        return ()
    columns = {}
    for column in point.table.columns:
        texts = [row.cells.get(column.symbol, "") for _, row in kept]
        signs = [_bound(text) if column.symbol in plain else "" for text in texts]
        numbers = [text[len(sign) :] for text, sign in zip(texts, signs, strict=True)]
        read = tables.read_numbers(
            numbers, unit=column.unit or None, difference=bool(column.difference)
        )
        columns[column.symbol] = [
            Cell(text, each.value, each.problem, sign)
            for text, each, sign in zip(texts, read, signs, strict=True)
        ]
    return tuple(
        Line(index, {symbol: cells[at] for symbol, cells in columns.items()}, row.excluded.strip())
        for at, (index, row) in enumerate(kept)
    )


def _bound(text: str) -> str:
    match = re.match(r"([<>])\s*\d", unicodedata.normalize("NFKC", text))
    return match[1] if match else ""
