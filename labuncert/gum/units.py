"""Units as laboratories type them, and exact conversion between them."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from labuncert.gum.errors import BudgetError, quote
from labuncert.gum.exact import EXACT, to_decimal
from labuncert.gum.formula import FROM_SUPERSCRIPT, SUPERSCRIPTS
from labuncert.gum.unit_names import (
    LEVELS,
    NONE,
    ZEROS,
    Dimension,
    Name,
    look_up,
    own_kind,
    respell,
)
from labuncert.text import message

MAX_UNIT_LENGTH = 60
MAX_POWER = 24
_ONE = Fraction(1)
# The figures in HV10 and HBW 10/3000 name the test; they are not a power or a divisor.
_HARDNESS = re.compile(r"(HV|HK|HBW?|HR) ?([0-9][0-9./]*(?:[NT]W?)?)")

Factors: TypeAlias = tuple[tuple[Name, Fraction], ...]


@dataclass(frozen=True)
class Unit:
    """A product of powers of named units, with its size in coherent SI units."""

    factors: Factors = ()
    scale: Fraction = Fraction(1)
    dimension: Dimension = NONE

    @property
    def zero(self) -> Fraction:
        """The kelvin temperature at which °C or °F reads zero; 0 for any other unit."""
        if len(self.factors) == 1 and self.factors[0][1] == 1:
            return ZEROS.get(self.factors[0][0].symbol, Fraction(0))
        return Fraction(0)

    def __str__(self) -> str:
        above = [_raised(name.symbol, power) for name, power in self.factors if power > 0]
        below = [(name.symbol, -power) for name, power in self.factors if power < 0]
        if not above:
            return "·".join(_raised(symbol, -power) for symbol, power in below)
        divisor = "·".join(_raised(symbol, power) for symbol, power in below)
        divisor = f"({divisor})" if len(below) > 1 else divisor
        return "·".join(above) + (f"/{divisor}" if below else "")


def unit_from(factors: Iterable[tuple[Name, Fraction]]) -> Unit:
    """The product of powers of named units."""
    kept = tuple((name, power) for name, power in factors if power and name.symbol != "1")
    scale = Fraction(1)
    powers: dict[str, Fraction] = {}
    for name, power in kept:
        if abs(power) > MAX_POWER or power.denominator > MAX_POWER:
            raise BudgetError(message("A unit cannot be raised to this power."))
        if power.denominator == 1:
            scale *= name.scale**power.numerator
        else:
            scale *= Fraction(EXACT.power(to_decimal(name.scale), to_decimal(power)))
        for base, exponent in name.dimension:
            powers[base] = powers.get(base, Fraction(0)) + exponent * power
    return Unit(kept, scale, frozenset(item for item in powers.items() if item[1]))


@lru_cache(maxsize=1024)
def parse_unit(text: str | None) -> Unit:
    """The unit that a text spells. No text is the unit of a pure number."""
    if not text or not text.strip():
        return Unit()
    if len(text) > MAX_UNIT_LENGTH:
        raise BudgetError(
            message("This text is longer than %(limit)s characters.", limit=MAX_UNIT_LENGTH)
        )
    if hardness := _HARDNESS.fullmatch(text.strip()):
        return unit_from([(own_kind("".join(hardness.groups())), _ONE)])
    return unit_from(_Reader(text).whole())


def display_unit(text: str | None) -> str:
    """A unit's tidy spelling, such as g/m² for g/m2. A label that is no unit stays as typed."""
    try:
        return str(parse_unit(text))
    except BudgetError:
        return (text or "").strip()


def same_kind(one: str | None, other: str | None) -> bool:
    """Whether one unit converts to the other. The same label twice is of the same kind."""
    return one == other or parse_unit(one).dimension == parse_unit(other).dimension


def is_level_and_gain(one: Unit, other: Unit) -> bool:
    """Whether these are a level such as dBm, and the dB in which levels differ."""
    spellings = {str(one), str(other)}
    return "dB" in spellings and not spellings.isdisjoint(LEVELS)


def convert(
    value: Decimal, from_unit: str | None, to_unit: str | None, *, difference: bool = False
) -> Decimal:
    """A value in another unit, exactly where a decimal can hold it and else to 40 digits.

    An uncertainty, a correction or any other `difference` converts without a scale's offset.
    """
    if from_unit == to_unit:
        return value
    factor, offset = _conversion(from_unit, to_unit, difference)
    if offset:
        return to_decimal(Fraction(value) * factor + offset)
    # Without its trailing zeros, a power of ten leaves the value's significant digits as they are.
    scaled = EXACT.multiply(value, EXACT.normalize(factor.numerator))
    converted = EXACT.divide(scaled, EXACT.normalize(factor.denominator))
    return Decimal(f"{converted:f}") if converted.adjusted() < EXACT.prec else converted


@lru_cache(maxsize=1024)
def _conversion(
    from_unit: str | None, to_unit: str | None, difference: bool
) -> tuple[Fraction, Fraction]:
    source, target = parse_unit(from_unit), parse_unit(to_unit)
    if source.dimension != target.dimension and not (
        difference and is_level_and_gain(source, target)
    ):
        raise BudgetError(
            message(
                "The unit %(one)s cannot be converted to %(other)s.",
                one=str(source) or "1",
                other=str(target) or "1",
            )
        )
    offset = Fraction(0) if difference else source.zero - target.zero
    return source.scale / target.scale, offset / target.scale


_TO_SUPERSCRIPT = str.maketrans("0123456789-", SUPERSCRIPTS)


def _raised(symbol: str, power: Fraction) -> str:
    if power == 1:
        return symbol
    base = f"({symbol})" if symbol[0].isdigit() else symbol
    if power.denominator == 1:
        return base + str(power).translate(_TO_SUPERSCRIPT)
    return f"{base}^({power})"


_SIGNS = str.maketrans("−–*×⋅∙•・∕每", "--······//")
_WORD = r"(?:[^\W\d]|[%‰°′’”'\"])+(?:(?<=H)2O)?"
_POWER = r"\^?\(([+-]?\d+(?:/[1-9]\d*)?)\)|\^?([+-]?\d+(?:\.\d+)?)"
_TOKEN = re.compile(
    r"(?P<ten>10(?:\^\(?|(?=-))(?P<exponent>[+-]?\d\d?)\)?(?!\d))"
    rf"|(?P<number>\d+(?:\.\d+)?(?:[eE][+-]?\d\d?)?)(?![\d.])\s*(?P<counted>{_WORD})?"
    rf"|(?P<word>{_WORD})"
)


def _normalize(text: str) -> str:
    # NFKC alone would turn 10⁻³ into 10−3, and º into the letter o.
    text = re.sub(f"[{SUPERSCRIPTS}]+", lambda m: "^" + m[0].translate(FROM_SUPERSCRIPT), text)
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text))
    text = text.replace("**", "^").translate(_SIGNS).strip()
    text = re.sub(r"%\s*r\.?\s*h\b\.?", "%RH", text, flags=re.IGNORECASE)
    text = re.sub(r"(?:°|\bdeg(?:rees?)?)\s+([CF])\b", r"°\1", text)
    text = re.sub(r"\bdB\s*\(A\)", "dBA", text)
    return re.sub(r"^[·x]\s*(?=10)", "", text)


class _Reader:
    """Reads a unit. All that follows a solidus divides: J/kg·K is J/(kg·K), as labs mean it."""

    def __init__(self, text: str) -> None:
        self._typed = text
        self._rest = _normalize(text)

    def whole(self) -> Factors:
        factors = self._quotient()
        if self._rest:
            raise self._unreadable()
        return factors

    def _take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        if match := re.match(pattern, self._rest):
            self._rest = self._rest[match.end() :]
        return match

    def _quotient(self) -> Factors:
        factors = () if self._rest.startswith("/") else self._factor()
        sign = 1
        while self._rest and not self._take(r"\s*(?=\))"):
            if self._take(r"\s*/"):
                sign = -1
            else:
                self._take(r"\s*[·.]|-(?=[^\W\d])")
            factors += tuple((name, sign * power) for name, power in self._factor())
        return factors

    def _factor(self) -> Factors:
        self._take(r"\s*")
        if self._take(r"\("):
            factors = self._quotient()
            if not self._take(r"\)"):
                raise self._unreadable()
        elif token := self._take(_TOKEN):
            factors = self._named(token)
            # A power of Nm is refused, for Nm3 is a normal cubic metre.
            if re.match(_POWER, self._rest) and (len(factors) > 1 or token["number"]):
                return self._raised_multiple(token)
        else:
            raise self._unreadable()
        exponent = self._exponent()
        return tuple((name, power * exponent) for name, power in factors)

    def _exponent(self) -> Fraction:
        match = self._take(_POWER)
        return Fraction(match[1] or match[2]) if match else Fraction(1)

    def _raised_multiple(self, token: re.Match[str]) -> Factors:
        """A number before a raised unit is not raised with it: 100 cm² is 100 × cm²."""
        if not token["counted"]:
            raise self._unreadable()
        exponent = self._exponent()
        unit = unit_from((name, power * exponent) for name, power in _spelt(token["counted"]))
        return self._multiple(token["number"], unit)

    def _named(self, token: re.Match[str]) -> Factors:
        if token["ten"]:
            symbol = "10" + token["exponent"].removeprefix("+").translate(_TO_SUPERSCRIPT)
            return ((Name(symbol, Fraction(10) ** int(token["exponent"]), NONE), _ONE),)
        if token["number"]:
            counted = _spelt(token["counted"]) if token["counted"] else ()
            return self._multiple(token["number"], unit_from(counted))
        return _spelt(token["word"])

    def _multiple(self, number: str, unit: Unit) -> Factors:
        if not Fraction(number):
            raise self._unreadable()
        if Fraction(number) == 1:
            return unit.factors
        return ((Name(f"{number}{unit}", Fraction(number) * unit.scale, unit.dimension), _ONE),)

    def _unreadable(self) -> BudgetError:
        return BudgetError(
            message(
                "“%(unit)s” cannot be read as a unit. Write it like mg, N·m or g/(m²·24h).",
                unit=quote(self._typed),
            )
        )


def _spelt(word: str) -> Factors:
    symbols = respell(word)
    if re.search("[·/²³]", symbols):
        return _Reader(symbols).whole()
    return ((look_up(symbols), _ONE),)
