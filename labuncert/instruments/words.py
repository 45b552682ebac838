"""A number with the unit that follows it, as a certificate prints them."""

from decimal import Decimal

from labuncert import tables
from labuncert.tables.characters import tidy
from labuncert.tables.numbers import is_bare_number
from labuncert.text import RefusalError, message


def read_measure(text: str) -> tuple[Decimal, str]:
    """The unit is returned as it is written, and is empty if there is none."""
    typed = tidy(text)
    end = next((end for end in range(len(typed), 0, -1) if is_bare_number(typed[:end])), 0)
    unit = typed[end:].strip() if end else ""
    # The whole text is read, so that “1.2.3” or “1 min 30 s” is refused with its reason.
    number = tables.read_number(typed, unit=unit)
    if number is None:
        raise RefusalError(message("A number is missing here."))
    return number, unit
