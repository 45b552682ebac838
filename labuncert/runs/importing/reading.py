"""Sorting a sheet's rows into samples and points."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from labuncert import gum, tables
from labuncert.methods.definition import MAX_ROWS, Condition, Definition, Option, Table
from labuncert.methods.points import Point, joined, largest_counts, points_of
from labuncert.presentation.languages import words
from labuncert.text import Message, RefusalError, Text, message

MAX_RUNS = 200
# The headings under which a sheet gives a run's details. The first two are the template's.
DETAILS = {
    "sample": ("Sample", "样品", "Sample name", "样品名称"),
    "sample_number": ("Sample number", "样品编号", "Sample ID", "Sample no.", "样品号"),
    "customer": ("Customer", "委托方", "Client", "客户", "委托单位"),
    "performed_on": ("Date", "日期", "Test date", "Date of measurement", "检测日期", "测量日期"),
}


class Sample(NamedTuple):
    sample: str = ""
    sample_number: str = ""
    customer: str = ""
    performed_on: str = ""


@dataclass
class Batch:
    """Everything that a file holds. Nothing is taken from one with problems."""

    # For each sample and point, its rows: the readings by symbol, as plain decimals.
    samples: dict[Sample, dict[str, list[dict[str, str]]]] = field(default_factory=dict)
    points: dict[str, Point] = field(default_factory=dict)
    problems: list[Message] = field(default_factory=list)
    set_aside: list[tables.SetAside] = field(default_factory=list)


def label_key(name: str) -> str:
    """With a space, so that no quantity's symbol can be the same."""
    return f"label {name}"


def label_fields(definition: Definition, table: Table) -> list[tables.Field]:
    details = [
        tables.Field(label_key(name), headings, "date" if name == "performed_on" else "text")
        for name, headings in DETAILS.items()
    ]
    conditions = map(definition.condition, table.over)
    return details + [
        tables.Field(label_key(f"of {each.key}"), (*_wordings(each.name), each.key))
        for each in conditions
    ]


def preview_table(
    definition: Definition, table: Table, sheets: Sequence[tables.Sheet], **choices: Any
) -> tables.Preview[tables.ReadingRow]:
    columns = [column.for_reading() for column in table.columns]
    labels = label_fields(definition, table)
    return tables.read_readings(sheets, columns, labels=labels, keep_gaps=True, **choices)


def sort_rows(
    batch: Batch,
    definition: Definition,
    table: Table,
    preview: tables.Preview[tables.ReadingRow],
    chosen: Mapping[str, str],
) -> None:
    """Add a table's rows to the batch. `chosen` gives the conditions that no column does."""
    batch.problems += [problem.reason for problem in preview.problems]
    batch.set_aside += preview.set_aside
    points = points_of(definition, table, largest_counts(definition))
    for row in preview.rows:
        readings = {key: "" if n is None else gum.plain(n) for key, n in row.readings.items()}
        try:
            point = _point_of(row, points, chosen)
            sample = Sample(*(str(row.labels.get(label_key(name)) or "") for name in DETAILS))
            rows = batch.samples.setdefault(sample, {}).setdefault(point.key, [])
            batch.points[point.key] = point
            rows.append(readings)
            _check_size(batch, point, rows)
        except RefusalError as error:
            if error.reason not in batch.problems:
                batch.problems.append(error.reason)


def _check_size(batch: Batch, point: Point, rows: Sequence[object]) -> None:
    limit = point.table.rows if point.table.fixed else MAX_ROWS
    if len(rows) > limit:
        place = joined(", ", point.table.name, point.label)
        raise RefusalError(
            message("“%(point)s” has more rows than it takes: %(limit)s.", point=place, limit=limit)
        )
    if len(batch.samples) > MAX_RUNS:
        raise RefusalError(message("One file may make up to %(limit)s runs.", limit=MAX_RUNS))


def _point_of(row: tables.ReadingRow, points: list[Point], chosen: Mapping[str, str]) -> Point:
    for index, (condition, _) in enumerate(points[0].choices):
        key = label_key(f"of {condition.key}")
        text = (
            str(row.labels.get(key) or "") if key in row.labels else chosen.get(condition.key, "")
        )
        fitting = [each for each in points if _means(text, *each.choices[index])]
        if not fitting and key not in row.labels:
            raise RefusalError(
                message("No column gives “%(name)s”. Choose it below.", name=condition.name)
            )
        if not fitting:
            options = dict.fromkeys(words(each.labels[index]) for each in points)
            cause = message(
                "“%(given)s” is not one of: %(choices)s.", given=text, choices=", ".join(options)
            )
            raise RefusalError(tables.Problem(cause, row.addresses.get(key, "")).reason)
        points = fitting
    return points[0]


def _means(text: str, condition: Condition, option: Option) -> bool:
    spellings = [option.key, *_wordings(option.name or "")]
    if condition.count:
        spellings += [name + option.key for name in _wordings(condition.name)]
    if _folded(text) in map(_folded, spellings):
        return True
    with suppress(tables.CellError):
        number = tables.read_number(text, unit=condition.unit or None)
        return number is not None and number == option.value
    return False


def _wordings(text: Text) -> list[str]:
    return list(filter(None, [text] if isinstance(text, str) else text.values()))


def _folded(text: str) -> str:
    return "".join(text.split()).casefold()


def sheet_of(table: Table, sheets: Sequence[tables.Sheet]) -> int | None:
    """The sheet that is named after a table, as those of the template workbook are."""
    names = {_folded(sheet_name(name)) for name in (*_wordings(table.name), table.key)}
    return next((at for at, sheet in enumerate(sheets) if _folded(sheet.name) in names), None)


def sheet_name(name: str) -> str:
    """As Excel allows it."""
    return re.sub(r"[\[\]:*?/\\']", " ", name)[:31].strip()
