"""Numbers as they appear inside a message."""

from decimal import Decimal

from labuncert.gum.rounding import plain, round_significant


def figure(number: float | Decimal, unit: str = "", digits: int = 3) -> str:
    """A number to a few digits, with its unit."""
    rounded = round_significant(number, digits)
    return with_unit(plain(rounded) if -7 < rounded.adjusted() < 9 else f"{rounded:e}", unit)


def with_unit(number: str, unit: str) -> str:
    """A number and its unit, with a space between them except for an angle's signs."""
    return number + unit if unit in ("", "°", "′", "″") else f"{number} {unit}"
