"""Numbers as they are printed: a few digits, a true minus sign, and powers of ten."""

import math
from decimal import Decimal

from labuncert import gum
from labuncert.gum.formula import SUPERSCRIPTS
from labuncert.gum.wording import with_unit

__all__ = ["beside", "dof", "figure", "percentage", "probability", "signed", "with_unit"]

INFINITY = "∞"
_RAISED = str.maketrans("0123456789-", SUPERSCRIPTS)


def signed(number: Decimal | str) -> str:
    """A number with all its digits, and a true minus sign."""
    return (number if isinstance(number, str) else gum.plain(number)).replace("-", "−")


def figure(number: float | Decimal, digits: int = 3) -> str:
    """A number to a few significant digits. One that needs fewer, such as 0.5, is not padded."""
    if not math.isfinite(number):
        return INFINITY if number > 0 else f"−{INFINITY}"
    settled = gum.settle(number)
    if 0 <= settled.adjusted() < 6:
        digits = max(digits, settled.adjusted() + 1)  # 9438 is no longer than 9440
    rounded = gum.round_significant(settled, digits)
    shown = settled if rounded == settled else rounded
    power = shown.adjusted()
    if -6 < power < max(6, digits):
        return signed(shown)
    return f"{signed(shown.scaleb(-power))}×10{str(power).translate(_RAISED)}"


def beside(value: float | Decimal, spread: float, digits: int = 3) -> str:
    """A computed value, to the place that so many digits of its spread reach."""
    settled = gum.settle(value, spread)
    if not spread:
        return signed(settled)
    return signed(gum.round_like(settled, gum.round_significant(spread, digits)))


def dof(number: float) -> str:
    """Degrees of freedom, cut and not rounded, so that 8.97 never looks like 9."""
    if number >= 1e6:
        return INFINITY if math.isinf(number) else figure(number, 2)
    if number < 1:
        return figure(number, 2)
    tenths = math.floor(number * (1 + 1e-9) * 10)
    return str(tenths // 10) if number >= 100 or tenths % 10 == 0 else str(tenths / 10)


def percentage(part: float) -> str:
    """A share or a computed probability, never shown as all or nothing unless it is so."""
    if 0 < part < 0.0005:
        return "< 0.1 %"
    if 0.9995 <= part < 1 - 1e-12:
        return "> 99.9 %"
    return f"{abs(100 * part):.1f} %"


def probability(part: float) -> str:
    """A chosen coverage probability, with all its digits: 95 % or 95.45 %."""
    return f"{gum.plain(gum.settle(100 * part))} %"
