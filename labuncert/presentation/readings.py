"""The input quantities and their readings, as a report tabulates them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

from labuncert import gum
from labuncert.gum.type_a import series_of
from labuncert.presentation.figures import beside, figure, signed, with_unit
from labuncert.presentation.labelled import Labelled

_MOST_COLUMNS = 9


class Column(NamedTuple):
    """A quantity's readings at one point, or the results of its paired rows."""

    point: Labelled
    symbol: str
    unit: str
    values: list[str]
    mean: str
    s: str


def quantity_lines(points: Sequence[Labelled]) -> list[dict[str, Any]]:
    """Each input's estimate and standard uncertainty at each point."""
    quantities = {
        symbol: quantity
        for point in points
        for symbol, quantity in point.evaluation.budget.quantities.items()
    }
    return [
        {
            "symbol": symbol,
            "quantity": quantity,
            "cells": [_estimate(point.evaluation, symbol) for point in points],
        }
        for symbol, quantity in quantities.items()
    ]


def reading_lists(points: Sequence[Labelled]) -> list[Column]:
    """The readings of the points whose rows are not paired."""
    return [
        column
        for point in points
        if not point.evaluation.budget.paired
        for column in _columns(point)
    ]


def reading_grids(points: Sequence[Labelled]) -> list[dict[str, Any]]:
    """Paired rows: the points share a table where a page is wide enough for them."""
    blocks = [list(_columns(point)) for point in points if point.evaluation.budget.paired]
    if 0 < sum(map(len, blocks)) <= _MOST_COLUMNS:
        blocks = [[column for block in blocks for column in block]]
    return [
        _grid(block[start : start + _MOST_COLUMNS])
        for block in blocks
        for start in range(0, len(block), _MOST_COLUMNS)
    ]


def _grid(columns: list[Column]) -> dict[str, Any]:
    spans = [list(group) for _, group in groupby(columns, lambda column: id(column.point))]
    return {
        "labels": [(span[0].point.label, len(span)) for span in spans],
        "columns": columns,
        "rows": list(zip_longest(*(column.values for column in columns), fillvalue="")),
    }


def _estimate(evaluation: gum.Evaluation, symbol: str) -> tuple[str, str]:
    estimate = evaluation.estimates.get(symbol)
    if estimate is None:
        return "—", "—"
    readings = evaluation.budget.quantities[symbol].readings
    value = _mean(estimate.value, readings) if readings else signed(estimate.value)
    u = "" if estimate.sensitivity is None else with_unit(figure(estimate.u), estimate.unit)
    return with_unit(value, estimate.unit), u


def _mean(mean: Decimal, readings: Sequence[Decimal]) -> str:
    """With the readings' digits, and up to two more where it needs them."""
    place = min(int(reading.as_tuple().exponent) for reading in readings)
    finest = gum.round_like(mean, Decimal(1).scaleb(place - 2))
    candidates = (gum.round_like(mean, Decimal(1).scaleb(place - more)) for more in range(2))
    return signed(next((each for each in candidates if each == mean), finest))


def _columns(point: Labelled) -> Iterator[Column]:
    evaluation = point.evaluation
    for symbol, quantity in evaluation.budget.quantities.items():
        if readings := quantity.readings:
            estimate = evaluation.estimates[symbol]
            values, mean = list(map(signed, readings)), _mean(estimate.value, readings)
            yield Column(point, symbol, estimate.unit, values, mean, _deviation(estimate.s))
    if results := evaluation.row_results:
        *values, mean = (beside(each, evaluation.U) for each in (*results, evaluation.exact_value))
        s = _deviation(series_of(results).s)
        yield Column(point, evaluation.symbol, evaluation.unit, values, mean, s)


def _deviation(s: float | None) -> str:
    return "—" if s is None else figure(s)
