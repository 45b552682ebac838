"""Warnings about the readings: too alike, too scattered, or with their scatter left out."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from labuncert.gum.distributions import grubbs_limit, variance_ratio_limit
from labuncert.gum.inputs import Entry, Input
from labuncert.gum.propagation import FirstOrder, effective_dof
from labuncert.gum.results import BudgetWarning
from labuncert.gum.rounding import plain, round_significant
from labuncert.gum.type_a import last_digit
from labuncert.gum.wording import figure, with_unit
from labuncert.text import message

SIGNIFICANCE = 0.01
LEAST_FOR_GRUBBS = 5
_SLACK = 1 + 1e-9  # two steps of 0.1 are not more than 0.2


class _Subject(NamedTuple):
    """A series to check: one quantity's readings, or the results of paired rows."""

    item: Input
    quantity: str | None
    step: float  # the smallest change that it can show
    resolved: bool  # whether a resolution source allows for scatter hidden in that step
    repeatabilities: Sequence[Entry]  # the sources that speak for its scatter
    stated: Sequence[tuple[Entry, float]]  # those with an s from elsewhere, in its own unit


def check_scatter(first: FirstOrder) -> Iterator[BudgetWarning]:
    """The warnings on every series of readings that leads to the result."""
    read = [
        number
        for number, item in enumerate(first.inputs[:-1])
        if item.series.s is not None and number in first.model.used
    ]
    if first.budget.paired:
        subjects = [_paired_rows(first, read)] if read else []
    else:
        subjects = [_readings(first, number) for number in read]
    for subject in subjects:
        s = subject.item.series.s
        if not s:
            if not subject.resolved:
                yield _no_scatter(subject)
            continue
        if not subject.repeatabilities:
            yield _no_repeatability(subject)
        yield from _excess_scatter(subject, s)
        yield from _outlier(subject, s)


def _of_kind(item: Input, kind: str) -> list[Entry]:
    return [entry for entry in item.entries if entry.source.kind == kind]


def _stated(entries: Sequence[Entry], scale: float = 1) -> list[tuple[Entry, float]]:
    return [
        (entry, entry.component.size * scale)
        for entry in entries
        if entry.source.s is not None or entry.source.groups
    ]


def _step(item: Input) -> float:
    """The last digit, or a display's coarser step (0.02, 0.5) if all the readings keep to it."""
    deviations = item.series.deviations
    steps = [
        step
        for entry in _of_kind(item, "resolution")
        if (step := entry.component.size)
        and all(abs(math.remainder(d - deviations[0], step)) < 1e-6 * step for d in deviations)
    ]
    return max([last_digit(item.series.readings), *steps])


def _readings(first: FirstOrder, number: int) -> _Subject:
    item = first.inputs[number]
    step, slope = _step(item), abs(first.sensitivities[number])
    own, of_result = _of_kind(item, "repeatability"), _of_kind(first.result, "repeatability")
    resolved = bool(_of_kind(item, "resolution")) or any(
        entry.component.size * _SLACK >= slope * step
        for entry in _of_kind(first.result, "resolution")
    )
    stated = _stated(own) if own or not slope else _stated(of_result, 1 / slope)
    return _Subject(item, item.symbol, step, resolved, own or of_result, stated)


def _paired_rows(first: FirstOrder, read: Sequence[int]) -> _Subject:
    columns = [(first.inputs[number], abs(first.sensitivities[number])) for number in read]
    items = [*(item for item, _ in columns), first.result]
    stated = _stated(_of_kind(first.result, "repeatability")) or [
        pair for item, slope in columns for pair in _stated(_of_kind(item, "repeatability"), slope)
    ]
    return _Subject(
        first.result,
        None,
        max(slope * _step(item) for item, slope in columns),
        any(_of_kind(item, "resolution") for item in items),
        [entry for item in items for entry in _of_kind(item, "repeatability")],
        stated,
    )


def _no_scatter(subject: _Subject) -> BudgetWarning:
    text = message(
        "All the values of %(symbol)s are the same, so their scatter is hidden by the last digit. "
        "Add a source for the resolution, or read more digits.",
        symbol=subject.item.symbol,
    )
    place = subject.repeatabilities[0].place if subject.repeatabilities else None
    return BudgetWarning("no-scatter", text, subject.quantity, place)


def _no_repeatability(subject: _Subject) -> BudgetWarning:
    text = message(
        "The values of %(symbol)s differ, but their scatter is not in the budget, so U may be too "
        "small. Add a source for repeatability.",
        symbol=subject.item.symbol,
    )
    return BudgetWarning("no-repeatability", text, subject.quantity)


def _excess_scatter(subject: _Subject, s: float) -> Iterator[BudgetWarning]:
    series = subject.item.series
    # However steady the quantity, its readings may fall on two neighbouring steps.
    if not subject.stated or series.span <= subject.step * _SLACK:
        return
    allowed = math.hypot(*(size for _, size in subject.stated))
    dof = effective_dof(allowed, [(size, entry.component.dof) for entry, size in subject.stated])
    limit = variance_ratio_limit(1 - SIGNIFICANCE, len(series.readings) - 1, dof)
    if s > allowed * math.sqrt(limit):
        text = message(
            "The values of %(symbol)s scatter more than the method allows: s is %(found)s, and "
            "the budget assumes %(stated)s. U may be too small. Check the specimens and the "
            "instrument, and repeat the test.",
            symbol=subject.item.symbol,
            found=figure(s, subject.item.unit, 2),
            stated=figure(allowed, subject.item.unit, 2),
        )
        place = subject.stated[0][0].place
        yield BudgetWarning("scatter-exceeds-method", text, subject.quantity, place)


def _outlier(subject: _Subject, s: float) -> Iterator[BudgetWarning]:
    series = subject.item.series
    n = len(series.readings)
    if n < LEAST_FOR_GRUBBS:
        return
    extreme = max(series.deviations, key=abs)
    if abs(extreme) <= s * grubbs_limit(n, SIGNIFICANCE):
        return
    row = series.deviations.index(extreme)
    gap = min(abs(extreme - other) for i, other in enumerate(series.deviations) if i != row)
    if gap > 2 * subject.step * _SLACK:
        value = series.readings[row]
        if subject.quantity is None:
            value = round_significant(value, max(3, 2 + value.adjusted() - int(math.log10(s))))
        text = message(
            "Value %(number)s of %(symbol)s, %(value)s, lies far from the others (Grubbs' test, "
            "1 %%). It is still counted. Look for a slip, and exclude it only for a known cause.",
            number=row + 1,
            symbol=subject.item.symbol,
            value=with_unit(plain(value), subject.item.unit),
        )
        yield BudgetWarning("outlier", text, subject.quantity, row=row)
