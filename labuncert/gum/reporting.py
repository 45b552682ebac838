"""From unrounded figures to the printed result (GUM 7.2.6, JJF 1059.1, ILAC P14)."""

from collections.abc import Sequence
from decimal import Decimal

from labuncert.gum.budget import PARTS, Capability, Rounding
from labuncert.gum.results import Floor, Interval, Reported
from labuncert.gum.rounding import plain, round_like, round_significant, round_to_interval, settle


def capability_at(value: Decimal, ranges: Sequence[Capability]) -> Decimal | None:
    """The CMC for a result: the larger one where ranges meet, and None outside them all."""
    return max(
        (
            span.U * PARTS[span.relative] * abs(value) if span.relative else span.U
            for span in ranges
            if span.contains(value)
        ),
        default=None,
    )


def report(
    value: Decimal,
    expanded: Decimal,
    rounding: Rounding,
    ranges: Sequence[Capability],
    interval: Interval | None = None,
) -> tuple[Reported, Floor | None]:
    """Round U, keep it from falling below the CMC, and end the value at the same place."""
    rounded = round_significant(expanded, rounding.digits, rounding.mode)
    floor = None
    if ranges:
        least = capability_at(value, ranges)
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
