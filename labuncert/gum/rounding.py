"""Rounding by GB/T 8170: once, in decimal, and an exact half to the even multiple."""

from decimal import ROUND_HALF_EVEN, ROUND_UP, Context, Decimal

from labuncert.gum.budget import RoundingMode

SETTLED_DIGITS = 12

_MODES = {"half-even": ROUND_HALF_EVEN, "up": ROUND_UP}
_ONE = Decimal(1)
# Room for the largest value at the place of the smallest uncertainty.
_WIDE = Context(prec=800)
_FLOAT = Context(prec=15)


def settle(number: float | Decimal, uncertainty: float = 0) -> Decimal:
    """A computed number without the noise of its last bits, ready to be rounded or compared.

    It keeps twelve digits, or more where that is needed to reach a millionth of its uncertainty.
    """
    if not isinstance(number, Decimal):
        number = Decimal(repr(float(number)))
    place = number.adjusted() - SETTLED_DIGITS + 1
    if uncertainty:
        place = min(place, Decimal(uncertainty).adjusted() - 6)
    return number.quantize(_ONE.scaleb(place), context=_WIDE).normalize(_WIDE)


def settle_result(value: Decimal, uncertainty: float) -> Decimal:
    """A settled result. One with no uncertainty keeps all 15 digits that a float is sure of."""
    return settle(value, uncertainty) if uncertainty else _FLOAT.normalize(value)


def round_to_interval(
    number: float | Decimal, interval: Decimal, mode: RoundingMode = "half-even"
) -> Decimal:
    """The nearest multiple of an interval such as 0.1, 0.5 or 5. A float is settled first."""
    multiples = _WIDE.divide(_decimal(number), interval).quantize(_ONE, _MODES[mode], _WIDE)
    return _WIDE.multiply(multiples or Decimal(0), interval.normalize(_WIDE))


def round_significant(
    number: float | Decimal, digits: int, mode: RoundingMode = "half-even"
) -> Decimal:
    """A number with so many significant digits, padded with zeros: 0.0996 to two is 0.10."""
    exact = _decimal(number)
    if not exact:
        return Decimal(0)
    rounded = exact.quantize(_ONE.scaleb(exact.adjusted() - digits + 1), _MODES[mode], _WIDE)
    return rounded.quantize(_ONE.scaleb(rounded.adjusted() - digits + 1), context=_WIDE)


def round_like(number: float | Decimal, other: Decimal) -> Decimal:
    """A number rounded to the last place of another, as a value is to that of its U."""
    rounded = _decimal(number).quantize(other, ROUND_HALF_EVEN, _WIDE)
    return rounded or rounded.copy_abs()


def plain(number: Decimal) -> str:
    """A decimal without an exponent: 1200, not 1.2E+3."""
    return f"{number or number.copy_abs():f}"


def _decimal(number: float | Decimal) -> Decimal:
    return number if isinstance(number, Decimal) else settle(number)
