"""Dates in their usual spellings. The order of day and month is never guessed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from labuncert.gum.errors import quote
from labuncert.tables.characters import is_blank, tidy
from labuncert.tables.errors import CellError
from labuncert.tables.sheets import Cell
from labuncert.text import Message, message

_YEARS = range(1900, 2200)
_MAX_LENGTH = 80
_MONTH_NAMES = """january february march april may june july august september october november
    december"""
_MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for spelling in (name, name[:3], name[:4])
}
_YEAR, _MONTH, _DAY = "(?P<year>[0-9]{4})", "(?P<month>[0-9]{1,2})", "(?P<day>[0-9]{1,2})"
_NAMED, _GAP, _ORDINAL = r"(?P<month>[a-z]+)\.?", "(?: ?[-/.,] ?| )", "(?:st|nd|rd|th)?"
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? | ?(?:星期|周).$")
_TIME = re.compile(
    r"(?:t|,? |(?<=日))[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?"
    r" ?(?:[ap]m|z|utc|[+-][0-9]{2}:?[0-9]{2})?$"
)
_CLEAR = [
    re.compile(pattern)
    for pattern in (
        rf"{_YEAR}{_GAP}{_MONTH}{_GAP}{_DAY}\.?",
        f"{_YEAR}(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}})",
        f"{_YEAR} ?年 ?{_MONTH} ?月 ?{_DAY} ?[日号]?",
        f"{_DAY}{_ORDINAL}{_GAP}?{_NAMED}{_GAP}?{_YEAR}",
        f"{_NAMED}{_GAP}{_DAY}{_ORDINAL}{_GAP}{_YEAR}",
        f"{_YEAR}{_GAP}{_NAMED}{_GAP}{_DAY}",
    )
]
_YEAR_LAST = re.compile(f"{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}")


@dataclass(frozen=True, slots=True)
class DateReading:
    """A cell read as a date: a value, a problem, or neither where the cell is blank."""

    value: date | None = None
    problem: Message | None = None


def read_date(text: str | Cell) -> date | None:
    """The date in a cell, without its time of day; None if it is blank. Raises `CellError`."""
    (reading,) = read_dates([text])
    if reading.problem:
        raise CellError(reading.problem)
    return reading.value


def read_dates(texts: Iterable[str | Cell]) -> list[DateReading]:
    """The cells of one column, read together so that 25/04/2026 settles 03/04/2026."""
    cells = [text if isinstance(text, Cell) else Cell(text) for text in texts]
    meanings = [_meanings(cell.shown) for cell in cells]
    orders = {(bool(day_first), bool(month_first)) for day_first, month_first in meanings}
    days_lead, months_lead = (True, False) in orders, (False, True) in orders
    readings = []
    for cell, (day_first, month_first) in zip(cells, meanings, strict=True):
        if fault := (cell.cover or cell).fault:
            readings.append(DateReading(problem=fault))
        elif not (day_first and month_first) or day_first == month_first:
            value = day_first or month_first
            readings.append(DateReading(value, None if value else _why_not(cell.shown)))
        elif days_lead != months_lead:
            readings.append(DateReading(day_first if days_lead else month_first))
        else:
            problem = message(
                "“%(text)s” could mean %(one)s or %(other)s. Write the year first, then the "
                "month and the day.",
                text=quote(cell.shown),
                one=day_first.isoformat(),
                other=month_first.isoformat(),
            )
            readings.append(DateReading(problem=problem))
    return readings


def _meanings(text: str) -> tuple[date | None, date | None]:
    """The date if days are written before months, and if they are written after."""
    if len(text) > _MAX_LENGTH:
        return None, None
    text = _TIME.sub("", _WEEKDAY.sub("", tidy(text).lower().removeprefix("'")))
    for pattern in _CLEAR:
        if match := pattern.fullmatch(text):
            day = _date(match["year"], match["month"], match["day"])
            return day, day
    if match := _YEAR_LAST.fullmatch(text):
        year, month, day_of_month = match.group("year", "month", "day")
        return _date(year, month, day_of_month), _date(year, day_of_month, month)
    return None, None


def _date(year: str, month: str, day: str) -> date | None:
    if int(year) in _YEARS:
        with suppress(ValueError):
            return date(int(year), _MONTHS.get(month) or int(month), int(day))
    return None


def _why_not(text: str) -> Message | None:
    if is_blank(text):
        return None
    return message(
        "“%(text)s” is not a whole, valid date. Write it like 2026-03-24.", text=quote(text)
    )
