"""A workbook's stored number as the text that its cell shows, with no digit rounded away."""

import re
from datetime import datetime, timedelta
from decimal import Context, Decimal
from functools import lru_cache

from labuncert.tables.sheets import Kind

# Spreadsheets work to 15 digits; the rest of 0.30000000000000004 is noise.
_SPREADSHEET = Context(prec=15, Emax=400, Emin=-400)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|([^\0-\x7f])')
_LAYOUT = re.compile(r"\[(?![hms]+\])[^\]]*\]|[_*].|general|G/通用格式", re.IGNORECASE)
# The built-in formats of ECMA-376 18.8.30; those from 27 to 58 are the East Asian dates.
BUILT_IN_FORMATS = {
    **dict.fromkeys((2, 4, 39, 40), "0.00"),
    9: "0%",
    10: "0.00%",
    **dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "ymd"),
}


def shown_number(stored: str, code: str, *, from_1904: bool = False) -> tuple[str, Kind]:
    """A cell's text and kind, given its format code, such as `0.00" mg"` or `yyyy-mm-dd`."""
    pattern, unit = _split(code)
    number = _SPREADSHEET.normalize(Decimal(stored))
    if re.search("[ymdhs]", pattern, re.IGNORECASE):
        return _moment(float(number), from_1904), Kind.DATE
    if "%" in pattern:
        number, unit = number.scaleb(2), "%"
    whole, _, fraction = f"{number:f}".partition(".")
    if abs(number.adjusted()) > 20:
        return f"{number}{unit}", Kind.NUMBER
    if "e" not in pattern.lower():
        leading, _, trailing = pattern.partition(".")
        whole = whole.zfill(leading.count("0"))  # serial number 007
        fraction = fraction.ljust(trailing.count("0"), "0")
    return f"{whole}.{fraction}".removesuffix(".") + unit, Kind.NUMBER


@lru_cache(maxsize=256)
def _split(code: str) -> tuple[str, str]:
    """A format's placeholders, and the words it shows after them."""
    section = _LAYOUT.sub(lambda m: "#" * (m[0][0] in "gG"), code[:255]).partition(";")[0]
    masked = _LITERAL.sub(lambda literal: " " * len(literal[0]), section)
    tail = section[len(masked.rstrip()) :]
    return masked, "".join(map("".join, _LITERAL.findall(tail))).rstrip()


def _moment(days: float, from_1904: bool) -> str:
    start = datetime.fromisoformat("1904-01-01" if from_1904 else "1899-12-30")
    try:
        moment = start + timedelta(seconds=round(days * 86400))
    except OverflowError:
        return "########"
    if 0 <= days < 1:
        return f"{moment:%H:%M:%S}"
    return moment.isoformat(" ").removesuffix(" 00:00:00")
