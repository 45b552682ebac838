"""CSV that Excel opens correctly in any language, and in which no text is a formula."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal

from labuncert.tables.characters import tidy

_PLAIN_NUMBER = re.compile(r"[+-]?[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?")
# Where the list separator is a semicolon, Excel starts a new cell after each one, quoted or not.
_FORMULA_AFTER_BREAK = re.compile(r'(?<=[;\t\r\n])(?=[ "]{0,99}[-=+@＝＋－＠])')


def write_csv(rows: Iterable[Iterable[object]]) -> bytes:
    """A whole CSV file. None is an empty cell; anything but a number or a date is text."""
    return b"".join(stream_csv(rows))


def stream_csv(rows: Iterable[Iterable[object]]) -> Iterator[bytes]:
    """The same file row by row, for a list too long to hold at once."""
    yield codecs.BOM_UTF8  # without it, Chinese Excel reads the file as GBK
    for row in rows:
        line = io.StringIO()
        csv.writer(line).writerow(map(_field, row))
        yield line.getvalue().encode(errors="replace")


def _field(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}"
    text = str(value).replace("\0", "")
    if _PLAIN_NUMBER.fullmatch(text):
        return text
    guard = "'" if tidy(text).startswith(("=", "+", "-", "@")) and text.strip("—–") else ""
    return guard + _FORMULA_AFTER_BREAK.sub("'", text)
