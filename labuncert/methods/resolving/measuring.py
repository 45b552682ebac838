"""Evaluating one measurand at one point."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from labuncert import gum
from labuncert.gum.propagation import FirstOrder, propagate
from labuncert.methods.definition import Measurand
from labuncert.methods.resolving.filling import Document, Filler, IncompleteError
from labuncert.methods.resolving.findings import Measured, Notice, Readings
from labuncert.methods.resolving.settings import WaitingError
from labuncert.text import Message, message

Columns = Mapping[str, Mapping[int, Decimal]]  # readings by symbol and row


def measure(
    item: Measurand, readings: Readings | None, filler: Filler
) -> tuple[Measured, list[Notice]]:
    measured = Measured(item, readings)
    point = readings.point if readings else None
    columns = {symbol: readings.values(symbol) for symbol in item.budget.entered if readings}
    if readings and not _is_measured(item, readings):
        return measured, []
    whole = sorted(set.intersection(*map(set, columns.values()))) if columns else []
    notices = _incomplete_rows(item, readings) if readings else []
    try:
        if filler.entries.frozen is not None:
            return _thawed(measured, filler.entries.frozen[measured.key], whole), []
        measured = _with_row_results(measured, filler, columns, whole)
        if readings:
            _require_readings(item, readings, columns, notices)
        measured = _evaluated(measured, filler, columns)
    except IncompleteError as error:
        notice = Notice(error.reason, is_fault=False, point=point)
        return replace(measured, waiting=error.reason), [*notices, notice]
    except WaitingError as error:
        return replace(measured, waiting=error.reason), notices
    except gum.BudgetError as error:
        row = whole[error.row] if error.row is not None and error.row < len(whole) else None
        reason = message("%(item)s: %(problem)s", item=item.name, problem=error.problem)
        notice = Notice(reason, is_fault=True, point=point, row=row)
        return replace(measured, waiting=reason), [*notices, notice]
    if measured.evaluation and not Decimal(measured.evaluation.reported.U):
        reason = message(
            "%(item)s: U is 0, which no report can state. Ask the method owner to add a source "
            "of uncertainty, such as the resolution.",
            item=item.name,
        )
        notices.append(Notice(reason, is_fault=True, point=point))
    return measured, notices


@lru_cache(maxsize=512)
def evaluate_file(budget_file: str) -> gum.Evaluation:
    """Cached, since a keystroke changes one of a calibration's many budgets."""
    return gum.evaluate(gum.read_budget(budget_file))


def _is_measured(item: Measurand, readings: Readings) -> bool:
    """False where nothing is entered, or a column that the item needs is struck out."""
    columns = [[line.cells[symbol] for line in readings.counted] for symbol in item.budget.entered]
    struck_out = any(
        any(cell.is_struck_out for cell in cells)
        and all(cell.value is None and not cell.problem for cell in cells)
        for cells in columns
    )
    return bool(readings.lines) and not (struck_out or readings.is_surplus)


def _incomplete_rows(item: Measurand, readings: Readings) -> list[Notice]:
    if not item.budget.is_paired:
        return []
    text = message("Complete this row, or leave it out with a reason.")
    notices = []
    for line in readings.counted:
        cells = [line.cells[symbol] for symbol in item.budget.entered]
        filled = [cell.value is not None or bool(cell.problem) for cell in cells]
        if any(filled) and not all(filled):
            notices.append(Notice(text, is_fault=False, point=readings.point, row=line.row))
    return notices


def _require_readings(
    item: Measurand, readings: Readings, columns: Columns, incomplete: list[Notice]
) -> None:
    """No result is shown that leaves out something typed."""
    if any(line.cells[symbol].problem for line in readings.counted for symbol in columns):
        raise WaitingError(message("Correct the marked cells."))
    if incomplete:
        raise WaitingError(message("Complete row %(row)s.", row=(incomplete[0].row or 0) + 1))
    for symbol, values in columns.items():
        if not values:
            raise IncompleteError(_enter(readings, symbol))


def _enter(readings: Readings, symbol: str) -> Message:
    column = readings.point.table.by_symbol[symbol]
    return message("Fill in “%(name)s”.", name=column.name or symbol)


def _with_row_results(
    measured: Measured, filler: Filler, columns: Columns, rows: list[int]
) -> Measured:
    if not rows:
        return measured
    by_row = {symbol: [values[row] for row in rows] for symbol, values in columns.items()}
    # Whatever stops a row's result stops the evaluation too, which then says why.
    with suppress(WaitingError, gum.BudgetError):
        first = _propagate(filler.estimates(by_row, paired=True))
        results = dict(zip(rows, first.result.series.readings, strict=True))
        return replace(measured, row_results=results, unit=first.model.unit)
    return measured


def _evaluated(measured: Measured, filler: Filler, columns: Columns) -> Measured:
    readings = {symbol: list(values.values()) for symbol, values in columns.items()}
    estimates = filler.estimates(readings, paired=filler.blank.is_paired)
    document = filler.complete(estimates, gum.settle(_propagate(estimates).value))
    document["title"] = measured.title
    document["result"].setdefault("name", measured.item.name)
    if asked := filler.entries.simulations.get(measured.key):
        document["monte_carlo"] = {**document.get("monte_carlo", {}), **asked}
    budget_file = _write(_as_json(document))
    evaluation = evaluate_file(budget_file)
    return replace(measured, budget_file=budget_file, evaluation=evaluation, unit=evaluation.unit)


def _thawed(measured: Measured, budget_file: str, rows: list[int]) -> Measured:
    evaluation = evaluate_file(budget_file)
    results = dict(zip(rows, evaluation.row_results, strict=False))
    if len(rows) == 1:
        results = {rows[0]: evaluation.exact_value}
    return Measured(
        measured.item, measured.readings, budget_file, evaluation, results, evaluation.unit
    )


def _as_json(document: Document) -> str:
    return json.dumps(document, default=str)


def _propagate(document: Document) -> FirstOrder:
    return _propagate_json(_as_json(document))


@lru_cache(maxsize=1024)
def _propagate_json(text: str) -> FirstOrder:
    return propagate(gum.read_budget(text))


@lru_cache(maxsize=512)
def _write(text: str) -> str:
    return gum.write_budget(gum.read_budget(text))
