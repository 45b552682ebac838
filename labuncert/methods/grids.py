"""Findings laid out like a paper record, for the entry page, the run's page and the PDFs.

A table of single readings is one grid with a line for each point. Any other table has a grid for
each point, with a line for each row.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from labuncert import gum
from labuncert.gum.results import Verdict
from labuncert.methods.cell_names import CellName
from labuncert.methods.definition import Check, Column, Measurand, Reading, Summary, Table
from labuncert.methods.points import Point
from labuncert.methods.resolving.findings import (
    Answered,
    Findings,
    Judged,
    Largest,
    Line,
    Measured,
    Readings,
    worst,
)
from labuncert.presentation.figures import figure, signed, with_unit
from labuncert.presentation.names import VERDICT_NAMES
from labuncert.text import Message, Text, message


@dataclass
class GridCell:
    name: CellName
    column: Column
    text: str = ""
    state: str = ""  # "bad" for no number, "doubted" for a warning, or a verdict
    value: Decimal | None = None
    beyond: str = ""
    corrected: Decimal | None = None  # where the certificate's correction decides the verdict

    @property
    def shown(self) -> str:
        """The reading in its column's unit, or else the text that is no reading."""
        if self.value is None:
            return self.text
        return spell_reading(self.value, self.beyond, self.corrected)


@dataclass
class RowResult:
    item: Measurand
    text: str = ""
    measured: Measured | None = None  # on a line that is a whole point

    @property
    def verdict(self) -> Verdict | None:
        return self.measured.verdict if self.measured else None


@dataclass
class GridLine:
    name: CellName
    labels: Sequence[Text]
    cells: list[GridCell]
    excluded: str = ""
    results: list[RowResult] = field(default_factory=list)
    requirement: str = ""  # where it differs from line to line
    verdict: Verdict | None = None
    notes: list[Message] = field(default_factory=list)

    @property
    def verdict_name(self) -> Message | None:
        return VERDICT_NAMES[self.verdict] if self.verdict else None

    @property
    def is_empty(self) -> bool:
        return not any(cell.text for cell in self.cells)


@dataclass
class Grid:
    table: Table
    point: Point | None  # None where each line is a point
    headings: Sequence[Text]  # of the lines' labels
    measurands: Sequence[tuple[Measurand, str]]  # each with its unit, if known yet
    lines: list[GridLine]
    requirements: Sequence[str]  # for each column, where all lines have the same
    is_judged: bool
    measured: list[Measured]

    @property
    def key(self) -> str:
        return self.point.key if self.point else self.table.key

    @property
    def line_names(self) -> list[CellName]:
        return [line.name for line in self.lines]

    @property
    def is_empty(self) -> bool:
        return all(line.is_empty for line in self.lines)

    @property
    def has_exclusions(self) -> bool:
        return any(line.excluded for line in self.lines)

    @property
    def has_unused_readings(self) -> bool:
        evaluated = (each.item for each in self.measured if each.evaluation)
        used = {symbol for item in evaluated for symbol in item.budget.entered}
        cells = (cell for line in self.lines for cell in line.cells)
        return any(cell.text and cell.column.symbol not in used for cell in cells)

    @property
    def paste_columns(self) -> str:
        """The columns as JSON, which the page sends back with a pasted block."""
        return json.dumps([column.model_dump() for column in self.table.columns])

    @property
    def varies_in_requirement(self) -> bool:
        return any(line.requirement for line in self.lines)

    @property
    def columns(self) -> list[tuple[Column, str]]:
        return list(zip(self.table.columns, self.requirements, strict=True))


@dataclass
class Section:
    """A step of the method: a table with the items that use it, a check, or the summaries."""

    name: Text
    requirements: list[Text] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)
    answered: Answered | None = None
    largest: list[Largest] = field(default_factory=list)
    verdict: Verdict | None = None

    @property
    def line_count(self) -> int:
        return sum(len(grid.lines) for grid in self.grids)

    @property
    def needs_more_than_budgets(self) -> bool:
        """Whether it holds anything that the measurands' own evaluations do not show."""
        return not self.grids or any(
            grid.is_judged or grid.has_exclusions or grid.has_unused_readings for grid in self.grids
        )


def sections_of(findings: Findings) -> list[Section]:
    """In the order of the items. Tables that no item uses come last."""
    definition = findings.definition
    sections: dict[str, Section] = {}
    for item in definition.items:
        outcomes = findings.of(item)
        if isinstance(item, Check):
            (answered,) = (each for each in outcomes if isinstance(each, Answered))
            section = sections[item.key] = Section(item.name, answered=answered)
        elif isinstance(item, Summary):
            section = sections.setdefault(".", Section(""))
            section.largest += [each for each in outcomes if isinstance(each, Largest)]
        elif item.table:
            if item.table not in sections:
                sections[item.table] = _section(findings, definition.table(item.table))
            section = sections[item.table]
        else:
            continue
        if isinstance(item, Check | Reading) and item.requirement:
            section.requirements.append(item.requirement)
        section.verdict = worst([section.verdict, *(each.verdict for each in outcomes)])
    unused = [table for table in definition.tables if table.key not in sections]
    return [*sections.values(), *(_section(findings, table) for table in unused)]


def spell_reading(value: Decimal, beyond: str, corrected: Decimal | None) -> str:
    """Such as `> 500` or `19.8 → 20.4`."""
    numbers = [value] if corrected is None else [value, corrected]
    return " → ".join(f"{beyond} {signed(each)}".lstrip() for each in numbers)


def spell_limits(limits: gum.Limits, unit: str = "") -> str:
    """Such as `≤ 0.04 mm`, `±2 °C` or `99 … 101 mm`."""
    lower, upper = limits.lower, limits.upper
    if lower is None or upper is None:
        sign, end = ("≤", upper) if lower is None else ("≥", lower)
        text = f"{sign} {signed(gum.plain(end or Decimal(0)))}"
    elif upper and lower == -upper:
        text = f"±{gum.plain(upper)}"
    else:
        text = f"{signed(gum.plain(lower))} … {signed(gum.plain(upper))}"
    return with_unit(text, gum.display_unit(unit))


def _section(findings: Findings, table: Table) -> Section:
    points = [each for each in findings.readings.values() if each.point.table is table]
    groups = [points] if table.is_single_row else [[each] for each in points]
    return Section(table.name, grids=[_grid(findings, table, group) for group in groups])


def _grid(findings: Findings, table: Table, points: list[Readings]) -> Grid:
    definition = findings.definition
    own = {readings.point.key: _Point(findings, readings) for readings in points}
    stated = [
        [each.requirement(column.symbol) for column in table.columns] for each in own.values()
    ]
    is_uniform = all(each == stated[0] for each in stated)
    lines = []
    for each, requirements in zip(own.values(), stated, strict=True):
        for line in each.lines():
            line.requirement = "" if is_uniform else "; ".join(filter(None, requirements))
            lines.append(line)
    units = {each.item.key: each.unit for p in own.values() for each in p.measured if each.unit}
    return Grid(
        table=table,
        point=None if table.is_single_row else points[0].point,
        headings=[definition.condition(key).name for key in table.over if table.is_single_row],
        measurands=[
            (item, units.get(item.key) or item.budget.result.stated.get("unit", ""))
            for item in definition.measurands
            if item.table == table.key
        ],
        lines=lines,
        requirements=stated[0] if is_uniform else [""] * len(table.columns),
        is_judged=any(
            each.judged
            or (table.is_single_row and any(m.item.budget.limits for m in each.measured))
            for each in own.values()
        ),
        measured=[measured for each in own.values() for measured in each.measured],
    )


class _Point:
    """All that was found at one point."""

    def __init__(self, findings: Findings, readings: Readings) -> None:
        self.readings = readings
        self.point = readings.point
        here = [each for each in findings.outcomes if getattr(each, "readings", None) is readings]
        self.measured = [each for each in here if isinstance(each, Measured)]
        self.judged = [each for each in here if isinstance(each, Judged)]
        self.faults = [each for each in findings.faults if each.point is self.point]
        self.warnings = [
            (row, warning)
            for each in self.measured
            for warning in (each.evaluation.warnings if each.evaluation else ())
            if (row := each.row_of(warning)) is not None
        ]

    def requirement(self, symbol: str) -> str:
        limits = (each.limits[symbol] for each in self.judged if symbol in each.limits)
        return ", ".join(map(spell_limits, limits))

    def lines(self) -> list[GridLine]:
        typed = {line.row: line for line in self.readings.lines}
        count = max(self.point.table.rows, max(typed, default=0) + 1)
        return [self._line(row, typed.get(row)) for row in range(count)]

    def _line(self, row: int, typed: Line | None) -> GridLine:
        table = self.point.table
        line = GridLine(
            name=CellName(self.point.key, row),
            labels=self.point.labels if table.is_single_row else [str(row + 1)],
            cells=[self._cell(row, symbol, typed) for symbol in table.by_symbol],
            excluded=typed.excluded if typed else "",
            results=[self._result(each, row) for each in self.measured],
        )
        verdicts = [v for each in self.judged for (at, _), v in each.verdicts.items() if at == row]
        whole = [each.verdict for each in self.measured if table.is_single_row]
        line.verdict = worst([*verdicts, *whole])
        if line.verdict == "pass" and not self._is_settled(line):
            line.verdict = None
        line.notes = [fault.message for fault in self.faults if fault.row == row]
        line.notes += [
            message("Judged with the certificate's correction: %(readings)s", readings=cell.shown)
            for cell in line.cells
            if cell.corrected is not None
        ]
        for at, warning in self.warnings:
            if at == row and warning.message not in line.notes:
                line.notes.append(warning.message)
        return line

    def _is_settled(self, line: GridLine) -> bool:
        """A line has not passed while any of it is still to be entered or put right."""
        is_waiting = self.point.table.is_single_row and any(each.waiting for each in self.measured)
        return not is_waiting and all(cell.text and cell.state != "bad" for cell in line.cells)

    def _cell(self, row: int, symbol: str, typed: Line | None) -> GridCell:
        cell = GridCell(CellName(self.point.key, row, symbol), self.point.table.by_symbol[symbol])
        if typed is None:
            return cell
        cell.text, cell.value, _, cell.beyond = typed.cells[symbol]
        corrected = (each.corrected(row, symbol) for each in self.judged)
        cell.corrected = next((each for each in corrected if each is not None), None)
        if any(fault.row == row and fault.symbol in (None, symbol) for fault in self.faults):
            cell.state = "bad"
        elif any(at == row and each.quantity in (None, symbol) for at, each in self.warnings):
            cell.state = "doubted"
        else:
            cell.state = worst(each.verdicts.get((row, symbol)) for each in self.judged) or ""
        return cell

    def _result(self, measured: Measured, row: int) -> RowResult:
        evaluation = measured.evaluation
        if evaluation and self.point.table.is_single_row:
            reported = evaluation.reported
            return RowResult(measured.item, f"{signed(reported.value)} ± {reported.U}", measured)
        if row not in measured.row_results:
            return RowResult(measured.item)
        value = measured.row_results[row]
        if evaluation is None:
            return RowResult(measured.item, figure(value, 6))
        # One place beyond U, but no zeros that were never read.
        place = max(_last_place(Decimal(evaluation.reported.U)) - 1, _last_place(value))
        rounded = gum.round_like(gum.settle(value, evaluation.u), Decimal(1).scaleb(place))
        return RowResult(measured.item, signed(gum.plain(rounded)))


def _last_place(number: Decimal) -> int:
    return int(number.as_tuple().exponent)
