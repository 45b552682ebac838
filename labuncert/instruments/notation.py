"""Ranges and amounts as certificates print them: `> 200`, `0 … 50`, `0.1 mg + 2 ppm`.

Both are stored in the tidy spelling that `str` gives, so every digit survives on any database.
"""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum
from functools import lru_cache
from typing import Self

from labuncert import gum
from labuncert.gum import wording
from labuncert.instruments.words import read_measure
from labuncert.text import RefusalError, message

_UNLIMITED = Decimal("Infinity")
_LONGEST_TYPED = 16
_WIDE_SIGNS = str.maketrans(
    {"（": "(", "）": ")", "＋": "+", "＜": "<", "＞": ">", "＝": "=", "％": "%", "～": "~"}
    | {"〜": "~", "≦": "≤", "⩽": "≤", "≧": "≥", "⩾": "≥"}
)


def with_unit(number: object, unit: str) -> str:
    text = gum.plain(number) if isinstance(number, Decimal) else str(number)
    return wording.with_unit(text, "" if unit == "1" else unit)


def trimmed(number: Decimal) -> Decimal:
    """Without the long tail that a division leaves. A typed number keeps its trailing zeros."""
    return gum.settle(number) if len(number.as_tuple().digits) > _LONGEST_TYPED else number


@dataclass(frozen=True)
class Span:
    """A range of readings. With equal ends it is a point; with no ends, the whole range."""

    lower: Decimal = -_UNLIMITED
    upper: Decimal = _UNLIMITED
    lower_included: bool = True
    upper_included: bool = True

    def __str__(self) -> str:
        lower, upper = gum.plain(self.lower), gum.plain(self.upper)
        if self.is_point or self.is_whole:
            return lower if self.is_point else ""
        if self.upper.is_infinite():
            return f"{'≥' if self.lower_included else '>'} {lower}"
        if self.lower.is_infinite():
            return f"{'≤' if self.upper_included else '<'} {upper}"
        above, below = "" if self.lower_included else "> ", "" if self.upper_included else "< "
        return f"{above}{lower} … {below}{upper}"

    def __contains__(self, reading: Decimal) -> bool:
        above = reading >= self.lower if self.lower_included else reading > self.lower
        return above and (reading <= self.upper if self.upper_included else reading < self.upper)

    @property
    def is_point(self) -> bool:
        return self.lower == self.upper

    @property
    def is_whole(self) -> bool:
        return self.lower.is_infinite() and self.upper.is_infinite()

    def overlaps(self, other: "Span") -> bool:
        start, end = max(self.lower, other.lower), min(self.upper, other.upper)
        return start < end or (start == end and start in self and start in other)

    def converted(self, from_unit: str, to_unit: str) -> Self:
        lower, upper = (
            gum.convert(end, from_unit, to_unit) if end.is_finite() else end
            for end in (self.lower, self.upper)
        )
        return replace(self, lower=lower, upper=upper)

    def describe(self, unit: str) -> str:
        return "" if self.is_whole else with_unit(self, unit)


_SIGN_WORDS = {
    r">=|不小于|\bat least\b|^from\b": "≥",
    r"<=|不大于|不超过|\bup to\b": "≤",
    r"大于|\babove\b|\bover\b": ">",
    r"小于|\bbelow\b|\bunder\b": "<",
}
_SYMBOL = r"[^\W\d]\w?"
# A dash separates two ends only after a number or a unit, and not inside an exponent.
_DASH = r"(?<=[^\s<>≤≥(^])(?<!\d[eE])\s*[-–—−－]"
_BETWEEN = re.compile(rf"~|…+|\.\.+|\bto\b|[至到]|{_DASH}")


@lru_cache(maxsize=4096)
def read_span(text: str, unit: str) -> Span:
    """A point or a range, in `unit`. An end that names another unit is converted."""
    tidy = text.translate(_WIDE_SIGNS).strip()
    if not tidy:
        return Span()
    for words, sign in _SIGN_WORDS.items():
        tidy = re.sub(words, sign, tidy, flags=re.IGNORECASE)
    tidy, shared_unit = _unbracket(tidy)
    ends = _split_ends(tidy)
    if ends is None:
        raise RefusalError(
            message(
                "“%(text)s” is not a point or a range. Write it like 150, 0 ~ 200, > 200 or "
                "> 50 ~ 200.",
                text=text,
            )
        )
    lower, upper = ends
    measures = [read_measure(end.lstrip("<>≤≥ ")) if end else None for end in ends]
    # In “0 ~ 200 mg” the unit belongs to both ends.
    shared_unit = shared_unit or (measures[1][1] if measures[1] else "") or unit
    first, last = (
        gum.convert(measure[0], measure[1] or shared_unit, unit) if measure else limit
        for measure, limit in zip(measures, (-_UNLIMITED, _UNLIMITED), strict=True)
    )
    if first >= last and (lower != upper or _BETWEEN.search(tidy)):
        raise RefusalError(
            message("The range “%(text)s” must go from the lower to the higher value.", text=text)
        )
    return Span(first, last, not lower.startswith(">"), not upper.startswith("<"))


def _unbracket(text: str) -> tuple[str, str]:
    """Chinese certificates write a range as (0~200) g."""
    match = re.fullmatch(r"\(([^(),;]+)\)\s*(.*)", text)
    return (match[1].strip(), match[2]) if match else (text, "")


def _split_ends(text: str) -> tuple[str, str] | None:
    """The two ends, each with its sign if it has one; an open end is empty."""
    if match := re.fullmatch(rf"(.+?)([<≤])\s*{_SYMBOL}\s*([<≤].+)", text):
        return (">" if match[2] == "<" else "") + match[1], match[3]
    text = re.sub(rf"^{_SYMBOL}\s*(?=[<>≤≥])", "", text)
    parts = [part.strip() for part in _BETWEEN.split(text, maxsplit=1)]
    if len(parts) == 1:
        parts = [part.strip() for part in re.split(r"(?<=.)(?=[<≤])", text)]
    if len(parts) == 1 and text:
        return (text if text[0] not in "<≤" else "", text if text[0] not in ">≥" else "")
    if len(parts) == 2 and all(parts) and parts[0][0] not in "<≤" and parts[1][0] not in ">≥":
        return parts[0], parts[1]
    return None


class Basis(Enum):
    """What a term of an amount is measured against. The value is its tidy spelling."""

    FIXED = ""
    READING = "rdg"
    FULL_SCALE = "FS"
    DIGITS = "digits"


PARTS = {"%": Decimal("0.01"), "ppm": Decimal("0.000001")}


@dataclass(frozen=True)
class Term:
    """`unit` is % or ppm in a proportional term, and empty where the row's own unit is meant."""

    number: Decimal
    unit: str = ""
    basis: Basis = Basis.FIXED


@dataclass(frozen=True)
class Amount:
    """A U, an MPE or an error: a + b × reading + c × full scale + n digits, or any part of it."""

    terms: tuple[Term, ...]
    unit: str

    def __str__(self) -> str:
        return " + ".join(self._spell(term, "") for term in self.terms)

    def describe(self) -> str:
        return " + ".join(self._spell(term, self.unit) for term in self.terms)

    def term(self, basis: Basis) -> Term | None:
        return next((term for term in self.terms if term.basis is basis), None)

    @property
    def part_of_reading(self) -> Decimal:
        term = self.term(Basis.READING)
        return term.number * PARTS[term.unit] if term else Decimal(0)

    def at(self, bases: dict[Basis, Decimal]) -> Decimal:
        """The sum in the row's unit, given the reading, full scale and digit that it refers to."""
        return sum(
            (
                gum.convert(term.number, term.unit or self.unit, self.unit, difference=True)
                if term.basis is Basis.FIXED
                else term.number * PARTS.get(term.unit, 1) * bases[term.basis]
                for term in self.terms
            ),
            Decimal(0),
        )

    def working(self, bases: dict[Basis, Decimal]) -> str:
        return " + ".join(
            self._spell(term, self.unit)
            if term.basis is Basis.FIXED
            else f"{with_unit(term.number, term.unit)} × {with_unit(bases[term.basis], self.unit)}"
            for term in self.terms
        )

    def _spell(self, term: Term, default_unit: str) -> str:
        if term.basis is Basis.FIXED:
            return with_unit(term.number, term.unit or default_unit)
        text = with_unit(term.number, term.unit)
        is_evident = term.basis is Basis.READING and not _is_ratio(self.unit)
        return text if is_evident else f"{text} {term.basis.value}"


PLUS_MINUS = r"±|[+＋]/?[-−－]"
_BASIS_WORDS = {
    Basis.READING: r"(?:of (?:the )?)?(?:reading|rdg|rd|indication|value)|读数|示值|测量值",
    Basis.FULL_SCALE: r"(?:of (?:the )?)?(?:f\.?s|full[ -]?scale|range)|满?量程|满刻度|满度",
    Basis.DIGITS: r"digits?|dgts?|counts?|d|个?字",
}


@lru_cache(maxsize=4096)
def read_amount(text: str, unit: str, written_in: str = "") -> Amount:
    """An amount for a row in `unit`. Each kind of term may appear once.

    `written_in` is the unit that a table's heading gives to bare numbers.
    """
    tidy = text.translate(_WIDE_SIGNS).strip()
    tidy = re.sub(rf"^(?:(?:U|MPE)\s*[=:：])?\s*(?:{PLUS_MINUS})?\s*", "", tidy)
    tidy, shared_unit = _unbracket(tidy)
    if not shared_unit and gum.display_unit(written_in) != unit:
        shared_unit = written_in
    parts = re.split(r"(?<=[^\s^])(?<!\d[eE])\s*\+", tidy)
    terms = tuple(_read_term(part.strip(), shared_unit, unit) for part in parts)
    if len({term.basis for term in terms}) < len(terms):
        raise RefusalError(
            message(
                "“%(text)s” has two terms of one kind. Write a part of the reading in %% or ppm, "
                "like 0.1 mg + 2 ppm.",
                text=text,
            )
        )
    if len(terms) > 1 and any(term.unit == "d" for term in terms):
        raise RefusalError(
            message("In “%(text)s”, d could mean days or digits. Write “digits”.", text=text)
        )
    return Amount(terms, unit)


def _read_term(text: str, shared_unit: str, row_unit: str) -> Term:
    for basis, words in _BASIS_WORDS.items():
        match = re.fullmatch(
            rf"(.*?[\d%‰⁰¹²³⁴-⁹]|.*?ppm)[\s×x*·]*(?:{words})\.?", text, re.IGNORECASE
        )
        # Beside a time, “d” is the day.
        if match and not (re.search(r"\d\s*d$", text) and _is_time(row_unit)):
            return _proportional_term(text, *read_measure(match[1]), basis)
    number, unit = read_measure(text)
    unit = unit or shared_unit
    if unit in (*PARTS, "‰"):
        if not _is_ratio(row_unit):
            return _proportional_term(text, number, unit, Basis.READING)
        raise RefusalError(
            message(
                "“%(text)s” could be in %(unit)s or a part of the reading. Write %(number)s alone "
                "for the first, or “%(text)s rdg” for the second.",
                text=with_unit(number, unit),
                number=gum.plain(number),
                unit=row_unit,
            )
        )
    if not unit or gum.display_unit(unit) == row_unit:
        return Term(number)
    gum.convert(number, unit, row_unit)  # refuses a unit of another kind
    return Term(number, gum.display_unit(unit))


def _proportional_term(text: str, number: Decimal, unit: str, basis: Basis) -> Term:
    if basis is Basis.DIGITS or unit in PARTS:
        return Term(number, unit, basis)
    if unit == "‰":
        return Term(number.scaleb(-1), "%", basis)
    if not unit and abs(number) < PARTS["%"]:
        return Term(number.scaleb(6), "ppm", basis)
    raise RefusalError(message("Write “%(text)s” in %% or ppm.", text=text))


def _is_ratio(unit: str) -> bool:
    return gum.same_kind(unit, "%")


def _is_time(unit: str) -> bool:
    return gum.same_kind(unit, "s")
