import re
from decimal import Decimal

from labuncert.text import RefusalError, message


def read_measure(text: str) -> tuple[Decimal, str]:
    match = re.fullmatch(r"\s*([+-]?\d+(?:\.\d+)?)\s*(\D.*)?", text)
    if not match:
        raise RefusalError(message("“%(text)s” is not a number.", text=text))
    return Decimal(match[1]), (match[2] or "").strip()
