"""From unrounded figures to the printed result (GUM 7.2.6, JJF 1059.1, ILAC P14)."""

from decimal import Decimal

from labuncert.gum.budget import PARTS, Budget, Capability, Rounding
from labuncert.gum.errors import BudgetError, quote
from labuncert.gum.formula import symbol_key
from labuncert.gum.model import Model
from labuncert.gum.propagation import FirstOrder
from labuncert.gum.results import Floor, Interval, Reported
from labuncert.gum.rounding import plain, round_like, round_significant, round_to_interval, settle
from labuncert.gum.units import convert
from labuncert.text import message


def capability_at(value: Decimal, first: FirstOrder) -> Decimal | None:
    """The CMC for a result: the larger one where ranges meet, and None outside them all."""
    floors = []
    for span, slot, scale in capabilities_of(first.budget, first.model):
        level = value if slot is None else first.inputs[slot].series.mean
        if span.contains(level):
            base = PARTS[span.relative] * abs(level) * scale if span.relative else 1
            floors.append(span.U * base)
    return max(floors, default=None)


def capabilities_of(budget: Budget, model: Model) -> list[tuple[Capability, int | None, Decimal]]:
    """Each with the input that gives its level, and that one's unit as a part of the result's."""
    slots = {symbol_key(symbol): slot for slot, symbol in enumerate(budget.quantities)}
    found = []
    for index, span in enumerate(budget.cmc):
        slot, scale = slots.get(symbol_key(span.of or "")), Decimal(1)
        try:
            if span.of and slot is None:
                problem = message("The symbol “%(symbol)s” is not defined.", symbol=quote(span.of))
                raise BudgetError(problem)
            if slot is not None and span.relative and budget.units != "labels":
                scale = convert(scale, model.input_units[slot], model.unit, difference=True)
        except BudgetError as error:
            raise BudgetError(error.problem, ("cmc", index, "of")) from None
        found.append((span, slot, scale))
    return found


def report(
    value: Decimal, expanded: Decimal, first: FirstOrder, interval: Interval | None
) -> tuple[Reported, Floor | None]:
    """Round U, keep it from falling below the CMC, and end the value at the same place."""
    rounding = first.budget.rounding
    rounded = round_significant(expanded, rounding.digits, rounding.mode)
    floor = None
    if first.budget.cmc:
        least = capability_at(value, first)
        floor = Floor(least, applied=least is not None and rounded < least)
        if least is not None:
            expanded = max(expanded, least)
            if floor.applied:
                rounded = round_significant(least, rounding.digits, "up")

    def shown(number: Decimal) -> str:
        return plain(round_like(number, rounded) if rounded else number)

    method_value = relative = ends = None
    if rounding.interval is not None:
        method_value = plain(round_to_interval(value, rounding.interval))
    elif rounding.significant is not None:
        method_value = plain(round_significant(value, rounding.significant))
    if value and rounded:
        relative = plain(_relative(value, expanded, rounding, floor))
    if interval is not None:
        low, high = (shown(settle(end, float(expanded))) for end in interval)
        ends = low, high
    return Reported(shown(value), plain(rounded), method_value, relative, ends), floor


def _relative(
    value: Decimal, expanded: Decimal, rounding: Rounding, floor: Floor | None
) -> Decimal:
    def percent(size: Decimal) -> Decimal:
        return settle(100 * size / abs(value))

    relative = round_significant(percent(expanded), rounding.digits, rounding.mode)
    if floor and floor.U and relative < percent(floor.U):
        return round_significant(percent(floor.U), rounding.digits, "up")
    return relative
