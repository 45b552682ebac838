"""Going through a method's items, point by point."""

from decimal import Decimal

from labuncert.methods.definition import Check, Definition, Item, Measurand, Reading, Summary
from labuncert.methods.resolving.cells import notices_about, read_points
from labuncert.methods.resolving.entries import Entries
from labuncert.methods.resolving.equipment import Equipment
from labuncert.methods.resolving.filling import Filler
from labuncert.methods.resolving.findings import (
    Answered,
    Findings,
    Judged,
    Largest,
    Measured,
    Notice,
    Outcome,
    Readings,
    worst,
)
from labuncert.methods.resolving.judging import judge
from labuncert.methods.resolving.measuring import measure
from labuncert.methods.resolving.settings import read_settings
from labuncert.text import message

ANSWERS = ("yes", "no", "/")


def resolve(definition: Definition, entries: Entries) -> Findings:
    """Never raises for anything entered: what is missing or wrong is among the notices."""
    return _Resolver(definition, entries).findings()


class _Resolver:
    def __init__(self, definition: Definition, entries: Entries) -> None:
        self.definition, self.entries = definition, entries
        self.settings, self.notices = read_settings(definition, entries.parameters)
        self.readings = read_points(definition, entries.points, self.settings)
        self.equipment = Equipment(definition, entries)

    def findings(self) -> Findings:
        self.equipment.check_chosen()
        for readings in self.readings.values():
            self.notices += notices_about(readings)
        by_item = {item.key: self._outcomes(item) for item in self.definition.items}
        for item in self.definition.items:
            if isinstance(item, Summary):
                by_item[item.key] = [_largest(item, by_item[item.of])]
        outcomes = tuple(outcome for each in by_item.values() for outcome in each)
        notices = self.equipment.notices + self.notices
        if not notices and not any(map(_has_result, outcomes)):
            notices.append(Notice(message("Enter the readings."), is_fault=False))
        distinct = [each for at, each in enumerate(notices) if each not in notices[:at]]
        used = self.equipment.standards, self.equipment.certificates
        return Findings(self.definition, self.readings, outcomes, tuple(distinct), *used)

    def _outcomes(self, item: Item) -> list[Outcome]:
        if isinstance(item, Summary):
            return []
        if isinstance(item, Check):
            return [self._answer(item)]
        points = [each for each in self.readings.values() if each.point.table.key == item.table]
        if isinstance(item, Reading):
            return [self._judge(item, readings) for readings in points]
        if item.table is None:
            return [self._measure(item, None)]
        return [self._measure(item, readings) for readings in points]

    def _answer(self, item: Check) -> Answered:
        rows = self.entries.points.get(item.key)
        cells = rows[0].cells if rows else {}
        answer = cells.get("answer", "")
        if answer not in ANSWERS:
            self.notices.append(Notice(message("Answer “%(name)s”.", name=item.name), False))
        return Answered(item, answer if answer in ANSWERS else "", cells.get("remark", ""))

    def _measure(self, item: Measurand, readings: Readings | None) -> Measured:
        point = readings.point if readings else None
        columns = point.table.by_symbol if point else {}
        filler = Filler(item.budget, columns, self.settings.at(point), self.equipment, self.entries)
        for use, symbol in item.budget.readings_by_instrument():
            if readings and not readings.is_surplus:
                self.equipment.check_cells(use, readings, symbol)
        measured, notices = measure(item, readings, filler)
        self.notices += notices
        return measured

    def _judge(self, item: Reading, readings: Readings) -> Judged:
        settings = self.settings.at(readings.point)
        judged, notices = judge(item, readings, settings, self.equipment, self.entries)
        self.notices += notices
        return judged


def _largest(item: Summary, outcomes: list[Outcome]) -> Largest:
    points = [each for each in outcomes if isinstance(each, Measured)]

    def magnitude(measured: Measured) -> Decimal:
        return abs(measured.evaluation.exact_value) if measured.evaluation else Decimal(0)

    if any(each.waiting for each in points):
        return Largest(item, None, None)
    largest = max((each for each in points if each.evaluation), key=magnitude, default=None)
    return Largest(item, largest, worst(each.verdict for each in points))


def _has_result(outcome: Outcome) -> bool:
    if isinstance(outcome, Measured):
        return outcome.evaluation is not None
    if isinstance(outcome, Judged):
        return any(outcome.readings.values(symbol) for symbol in outcome.item.symbols)
    return outcome.verdict is not None
