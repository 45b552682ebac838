"""Numbers as people type them. What could mean two things is refused."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import median_low
from typing import Literal, NamedTuple, TypeAlias

from labuncert.gum import BudgetError, convert, fields
from labuncert.gum.errors import quote
from labuncert.tables.characters import is_blank, tidy
from labuncert.tables.errors import CellError
from labuncert.tables.sheets import Cell, Kind
from labuncert.text import Message, message

DecimalMark: TypeAlias = Literal[".", ","]

MAX_NUMBER_LENGTH = 200
# SCPI instruments send 9.9E+37 for an overload and 9.91E+37 for no value; others send more.
_OVERLOAD = Decimal("9.9E+37")
_OVERLOAD_WORD = re.compile(r"[+-]?(?:[o0]\.?l\.?|over ?(?:load|flow|range)?|ovld?)", re.IGNORECASE)

_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?:10\^(?P<power>[+-]?[0-9]+)|"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9]))*)"
    r"(?P<exponent>[eE][+-]?[0-9]+| ?[×xX*·] ?10(?:\^\([+-]?[0-9]+\)|\^\+?-?[0-9]+|-[0-9]+))?)"
    r" ?(?P<unit>.*)"
)
_DIGITS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[ '{other}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<fraction>[0-9]{ending}|(?:[0-9]{{3}} )+[0-9]{{1,4}}))?"
    )
    for mark, other, ending in ((".", ",", "*"), (",", ".", "+"))
}
_LIST = re.compile(r"[0-9]{3}(?:[ ,][0-9]{3}){2,}")
_UNIT_START = re.compile(r"/?[^\W\d_]|[%‰°º′″'\"]")
_UNIT_POWER = re.compile(r"(?<=[^\W\d])(?:\^-?[0-9]|-[0-9]|[23])(?![0-9.])")


@dataclass(frozen=True, slots=True)
class Reading:
    """A cell read as a number: a value, a problem, or neither where there is no reading."""

    value: Decimal | None = None
    problem: Message | None = None


class _Figure(NamedTuple):
    """What a text means if its decimal mark is a point, and if it is a comma."""

    text: str
    by_point: Decimal | None
    by_comma: Decimal | None
    unit: str
    grouped: bool

    @property
    def certain(self) -> Decimal | None:
        if self.by_point is None:
            return self.by_comma
        return self.by_point if self.by_comma in (None, self.by_point) else None


def read_number(
    text: str | Cell,
    *,
    unit: str | None = None,
    difference: bool = False,
    decimal_mark: DecimalMark | None = None,
) -> Decimal | None:
    """The number in a cell, with its trailing zeros; None if there is no reading.

    A unit in the cell is converted to `unit`, without a temperature scale's offset if the number
    is a `difference`. `decimal_mark` settles `1,234` and `1.234`. Raises `CellError`.
    """
    (reading,) = read_numbers([text], unit=unit, difference=difference, decimal_mark=decimal_mark)
    if reading.problem:
        raise CellError(reading.problem)
    return reading.value


def read_numbers(
    texts: Iterable[str | Cell],
    *,
    unit: str | None = None,
    difference: bool = False,
    decimal_mark: DecimalMark | None = None,
) -> list[Reading]:
    """The cells of one column, read together so that the clear ones settle `1,234`."""
    column = NumberColumn(texts)
    return [
        column.read(index, unit=unit, difference=difference, decimal_mark=decimal_mark)
        for index in range(len(column.figures))
    ]


def is_number(text: str | Cell) -> bool:
    """Whether a cell is written like a number, with a unit or without."""
    return isinstance(_parse(text), _Figure)


def is_failed_number(cell: Cell) -> bool:
    """Whether a cell stands for a reading that cannot be used, as `1.2.3`, `<0.1` and `OL` do."""
    text = tidy(cell.text)
    mistyped = re.fullmatch(r"[<>≤≥+-]? ?[0-9][0-9.,]*(?:[eE][+-]?[0-9]+)?", text)
    return bool(cell.fault or mistyped or _OVERLOAD_WORD.fullmatch(text)) and not is_number(cell)


def is_bare_number(text: str) -> bool:
    """Whether a text is written like a number with nothing after it."""
    figure = _parse(text)
    return isinstance(figure, _Figure) and not figure.unit


class NumberColumn:
    """Cells that hold the same quantity, and what they show of their decimal mark."""

    def __init__(self, texts: Iterable[str | Cell]) -> None:
        self.figures = [_parse(text) for text in texts]
        figures = [figure for figure in self.figures if isinstance(figure, _Figure)]
        self.marks = _marks_shown(figures)
        # Thousands are set off by points only where a cell such as 1.234,5 proves it.
        self._points_group = any(f.grouped and f.by_point is None for f in figures)
        plain = (f.by_point if f.certain is None and "." in f.text else f.certain for f in figures)
        sizes = [abs(value) for value in plain if value]
        self._typical = median_low(sizes) if sizes else None

    def read(
        self,
        index: int,
        *,
        unit: str | None,
        difference: bool,
        decimal_mark: DecimalMark | None,
        marks_nearby: frozenset[DecimalMark] = frozenset(),
        written_in: str | None = None,
    ) -> Reading:
        """One cell's reading. `written_in` is the unit of a cell that names none."""
        figure = self.figures[index]
        if not isinstance(figure, _Figure):
            return Reading(problem=figure)
        try:
            value = figure.certain
            if value is None:
                value = self._settle(figure, decimal_mark, self.marks or marks_nearby)
            return Reading(_converted(value, figure.unit or written_in, unit, difference))
        except CellError as error:
            text = quote(figure.text)
            return Reading(problem=message("“%(text)s”: %(cause)s", text=text, cause=error.reason))

    def _settle(
        self, figure: _Figure, stated: DecimalMark | None, shown: frozenset[DecimalMark]
    ) -> Decimal:
        by_point, by_comma = figure.by_point or Decimal(), figure.by_comma or Decimal()
        if stated:
            return by_point if stated == "." else by_comma
        has_point = abs(by_point) < abs(by_comma)
        if has_point and "," not in shown:
            return by_point
        if len(shown) == 1 and (not has_point or self._points_group):
            chosen, other = (by_point, by_comma) if "." in shown else (by_comma, by_point)
            # Among 1.2 and 1.3, 1,250 is a slip of the finger and not a thousand times as much.
            if has_point or not self._typical or self._distance(chosen) <= self._distance(other):
                return chosen
        small, large = sorted((by_point, by_comma), key=abs)
        raise CellError(
            message(
                "It could mean %(small)s or %(large)s. Write it with no thousands separator, and "
                "use a decimal point throughout.",
                small=small,
                large=large,
            )
        )

    def _distance(self, value: Decimal) -> Decimal:
        ratio = abs(value) / (self._typical or 1)
        return max(ratio, 1 / ratio)


def _marks_shown(figures: Sequence[_Figure]) -> frozenset[DecimalMark]:
    marks: set[DecimalMark] = set()
    if any(figure.by_comma is None for figure in figures):
        marks.add(".")
    if any(figure.by_point is None for figure in figures):
        marks.add(",")
    return frozenset(marks)


def _converted(value: Decimal, given: str | None, unit: str | None, difference: bool) -> Decimal:
    if not given or given == tidy(unit or ""):
        return value
    if not unit:
        raise CellError(message("A number with no unit is needed here."))
    try:
        return fields.read_number(convert(value, given, unit, difference=difference))
    except (BudgetError, fields.FieldError) as error:
        raise CellError(error.problem) from None


def _parse(source: str | Cell) -> _Figure | Message | None:
    cell = source if isinstance(source, Cell) else Cell(source)
    if cell.fault:
        return cell.fault
    if cell.cover:
        return message("Merged cells cannot hold a reading. Give each reading a cell of its own.")
    if cell.kind is Kind.DATE:
        return message(
            "The spreadsheet holds this as a date or time (%(text)s), not as a number. Format the "
            "cell as a number and type the reading again.",
            text=cell.text,
        )
    if is_blank(cell.text):
        return None
    # A leading apostrophe is how a spreadsheet marks a number that it keeps as text.
    text = tidy(cell.text).removeprefix("'")
    match = _NUMBER.fullmatch(text) if len(text) <= MAX_NUMBER_LENGTH else None
    if not match or not _could_be_unit(match["unit"]):
        return _why_not(text)
    try:
        return _figure(match, cell.kind) or _why_not(text)
    except fields.FieldError as error:
        return error.problem


def _figure(match: re.Match[str], kind: Kind) -> _Figure | Message | None:
    digits = match["digits"] or "1"
    if _LIST.fullmatch(digits):
        return None
    exponent = match["power"] or re.sub(r"^[eE]|^.{1,3}?10|[\^()]", "", match["exponent"] or "")
    by_point, by_comma = (_value(match["sign"], digits, exponent, mark) for mark in ".,")
    if by_point is not None and (kind is Kind.NUMBER or (exponent and "." in digits)):
        by_comma = by_point  # it says nothing of how the cells around it were typed
    elif by_comma is not None and exponent and "," in digits:
        by_point = None
    values = [value for value in (by_point, by_comma) if value is not None]
    if not values or (digits.count(".") > 1 and "," not in digits):
        return None
    if abs(values[0]) >= _OVERLOAD:
        return _overload(match[0])
    return _Figure(match[0], by_point, by_comma, match["unit"], "." in digits and "," in digits)


def _value(sign: str, digits: str, exponent: str, mark: str) -> Decimal | None:
    parts = _DIGITS[mark].fullmatch(digits)
    if not parts:
        return None
    whole, fraction = (re.sub("[^0-9]", "", parts[name] or "") for name in ("whole", "fraction"))
    value = fields.read_number(f"{sign}{whole}.{fraction}E{exponent or 0}")
    return value or value.copy_abs()


def _could_be_unit(text: str) -> bool:
    """Whether what follows a number is free of further figures, unlike `1 min 30 s` or `1/2`."""
    if not text:
        return True
    above, _, below = text.partition("/")
    stray = re.search("[0-9]", _UNIT_POWER.sub("", above)) or re.fullmatch("[0-9. ]+", below)
    return bool(_UNIT_START.match(text)) and not stray and unicodedata.category(text[0]) != "No"


def _why_not(text: str) -> Message:
    shown = quote(text)
    if re.match(r"[<>≤≥⩽⩾]|小于|大于|未检出|n\.?d\.?$", text, re.IGNORECASE):
        return message("“%(text)s” is a limit, not a measured value.", text=shown)
    if re.search(r"±|\+/?-", text):
        return message("“%(text)s” has a ± sign. Enter the value alone.", text=shown)
    if _OVERLOAD_WORD.fullmatch(text):
        return _overload(text)
    if re.match(r"[0-9]{4}[-/年][0-9]|[0-9]{1,2}(?:[:月][0-9]|([-/])[0-9]{1,2}\1[0-9])", text):
        return message("“%(text)s” is a date or a time, not a number.", text=shown)
    if re.fullmatch(r"[+-]?[0-9.]+(?:[ ,;、]+[+-]?[0-9.]+)+", text):
        return message(
            "“%(text)s” seems to be several numbers. Give each reading a cell of its own.",
            text=shown,
        )
    return message("“%(text)s” is not a number. Write it like 12.5 or 1.25e-3.", text=shown)


def _overload(text: str) -> Message:
    return message(
        "“%(text)s” is an instrument's code for an overload, not a reading.", text=quote(text)
    )
