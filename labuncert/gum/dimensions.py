"""Checking a formula's units, and writing out its steps with the conversions that they need.

Each term stays in the unit in which it arises, and is converted only where it meets another.
"""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from labuncert.gum.errors import BudgetError
from labuncert.gum.exact import to_decimal
from labuncert.gum.temperature import DIFFERENCE, Thermal, thermal_of_product
from labuncert.gum.unit_names import ANGLE, TEMPERATURE, Dimension, Name
from labuncert.gum.units import Unit, is_level_and_gain, parse_unit, unit_from
from labuncert.text import Message, message

_NUMBER = Unit()
_ARITHMETIC = {
    "+": Fraction.__add__,
    "-": Fraction.__sub__,
    "*": Fraction.__mul__,
    "/": Fraction.__truediv__,
}


class Step(NamedTuple):
    """One operation of `exact.OPERATIONS`, which reads some slots and fills another."""

    slot: int
    operation: str
    operands: tuple[int, ...]
    equation: int
    position: int | None


@dataclass(frozen=True)
class Term:
    """What is known of a part of a formula before any value is."""

    slot: int
    unit: Unit = _NUMBER
    thermal: Thermal = DIFFERENCE
    bare: bool = True  # no quantity in it has a unit
    constant: Fraction | None = None  # its value, if it is arithmetic on written numbers
    unstated: bool = False  # a quantity in it names no unit, not even 1
    has_pi: bool = False
    multipliers: tuple[float, ...] = ()  # the written numbers that it is multiplied by


def _physical(unit: Unit) -> Dimension:
    return frozenset(item for item in unit.dimension if item[0].startswith("["))


def _compatible(one: Unit, other: Unit) -> bool:
    """An angle, a count or a level in dB may stand for a pure number, but not for each other."""
    if is_level_and_gain(one, other):
        return True
    return one.dimension in (other.dimension, _physical(other)) or _physical(one) == other.dimension


def _repeats(term: Term, factor: Fraction) -> bool:
    """Whether the formula already applies a conversion factor by itself."""
    if factor == 1:
        return False
    decades = math.log10(to_decimal(factor))
    numbers = [n for n in (*term.multipliers, math.prod(term.multipliers)) if 0 < n < math.inf]
    if _has_turns(term.unit):
        numbers += [number / math.tau for number in numbers]  # P = n·M/9550
    gaps = [math.log10(number) - decades for number in numbers]
    # The 60 of minutes is known by its figures, whatever prefixes are converted along with it.
    if not _is_whole(decades):
        return any(map(_is_whole, gaps))
    return any(_is_whole(gap) and not round(gap) for gap in gaps)


def _is_whole(decades: float) -> bool:
    return abs(math.remainder(decades, 1)) < 5e-4


def _has_turns(unit: Unit) -> bool:
    return any(name.symbol == "r" for name, _ in unit.factors)


def _is_scaled_ratio(unit: Unit) -> bool:
    """Whether a unit is one like % or mg/kg."""
    return not unit.dimension and unit.scale != 1


def _is_percent(unit: Unit) -> bool:
    return str(unit) in ("%", "%RH")


def _spell(unit: Unit) -> str:
    return str(unit) or "1"


def _combine(*raised: tuple[Unit, Fraction | int]) -> Unit:
    powers: dict[Name, Fraction] = {}
    for unit, exponent in raised:
        for name, power in unit.factors:
            powers[name] = powers.get(name, Fraction(0)) + power * exponent
    return unit_from(powers.items())


def natural_unit(unit: Unit) -> Unit:
    """The unit for a result that names none: one named unit of each kind, so mm·m is mm²."""
    first: dict[Dimension, Name] = {}
    has_dimension = bool(_physical(unit))
    factors = [
        (first.setdefault(name.dimension, name), power)
        for name, power in unit.factors
        if name.dimension or not has_dimension
    ]
    return _combine((Unit(tuple(factors)), 1))


class Steps:
    """Collects a model's steps. `equation` and `position` say where the next ones come from."""

    def __init__(self, inputs: int, *, with_units: bool) -> None:
        self.size = inputs
        self.steps: list[Step] = []
        self.constants: dict[int, Decimal] = {}
        self.suspicions: dict[str, Message] = {}
        self.equation = 0
        self.position: int | None = None
        self._with_units = with_units

    def reserve(self) -> int:
        """A new slot."""
        self.size += 1
        return self.size - 1

    def emit(self, operation: str, *operands: int) -> int:
        """Append a step, and give the slot of its value."""
        self.steps.append(Step(self.reserve(), operation, operands, self.equation, self.position))
        return self.size - 1

    def number(self, value: Decimal, *, is_pi: bool = False) -> Term:
        """A written number."""
        self.constants[self.reserve()] = value
        return Term(
            self.size - 1, constant=Fraction(value), has_pi=is_pi, multipliers=(float(value),)
        )

    def apply(self, operation: str, *terms: Term) -> Term:
        """An operation on terms."""
        if not self._with_units:
            return Term(self.emit(operation, *(term.slot for term in terms)))
        term = self._apply(operation, *terms)
        return replace(
            term,
            bare=all(part.bare for part in terms) and not term.unit.factors,
            constant=_fold(operation, terms),
            unstated=any(part.unstated for part in terms),
            has_pi=any(part.has_pi for part in terms),
        )

    def result(self, term: Term, unit: Unit, difference: bool | None) -> int:
        """The slot of a term in the result's unit."""
        if term.bare and unit.dimension:
            return term.slot  # Nothing to convert from: the result's unit is only a label.
        if not _compatible(term.unit, unit):
            problem = message(
                "The formula gives the unit %(one)s, which cannot be converted to %(other)s.",
                one=_spell(term.unit),
                other=_spell(unit),
            )
            raise BudgetError(problem, ("result", "unit"))
        if _is_percent(unit) and term.multipliers.count(100) > term.multipliers.count(0.01):
            self.suspicions["percent-twice"] = message(
                "The formula multiplies by 100 and the result's unit is %%, which does so again. "
                "The result is probably 100 times too large: take the 100 out of the formula."
            )
        else:
            self._suspect_factor(term, unit)
            self._suspect_unstated(term, unit)
        slot = self._converted(term, unit)
        if unit.dimension == TEMPERATURE:
            return self.shift(slot, term.thermal.offset_for_result(unit, difference) / unit.scale)
        return slot

    def shift(self, slot: int, offset: Fraction) -> int:
        """A slot with a number added."""
        return self.emit("+", slot, self.number(to_decimal(offset)).slot) if offset else slot

    def _converted(self, term: Term, unit: Unit) -> int:
        for turning, angular in (term.unit, unit), (unit, term.unit):
            radians = angular.dimension >= ANGLE
            if _has_turns(turning) and not _has_turns(angular) and radians and not term.has_pi:
                problem = message(
                    "Revolutions are counted as pure numbers. To turn them into an angle, "
                    "multiply by 2*pi; to turn an angle into revolutions, divide by it."
                )
                raise BudgetError(problem, ("model", self.equation), position=self.position)
        factor = term.unit.scale / unit.scale
        if factor == 1:
            return term.slot
        if factor.numerator == 1:
            return self.emit("/", term.slot, self.number(to_decimal(1 / factor)).slot)
        return self.emit("*", term.slot, self.number(to_decimal(factor)).slot)

    def _apply(self, operation: str, first: Term, *others: Term) -> Term:
        match operation:
            case "+" | "-":
                return self._sum(operation, first, *others)
            case "*" | "/":
                return self._product(operation, first, *others)
            case "negate":
                slot = self.emit(operation, first.slot)
                return replace(first, slot=slot, thermal=first.thermal.times(Fraction(-1)))
            case "abs":
                factor = self._as_factor(first)
                return replace(factor, slot=self.emit(operation, factor.slot))
            case "sqrt":
                return self._power(operation, first, Fraction(1, 2))
            case "^":
                exponent = self._as_number(operation, *others)
                return self._power(operation, first, others[0].constant, exponent)
            case "atan2":
                first, second = self._as_factor(first), self._as_factor(*others)
                unit = self._common_unit(first, second)
                slots = self._converted(first, unit), self._converted(second, unit)
                return Term(self.emit(operation, *slots), parse_unit("rad"))
        slot = self.emit(operation, self._as_number(operation, first))
        return Term(slot, parse_unit("rad") if operation in ("asin", "acos", "atan") else _NUMBER)

    def _sum(self, operation: str, left: Term, right: Term) -> Term:
        unit = self._common_unit(left, right)
        left, right = (replace(t, unit=unit) if t.constant == 0 else t for t in (left, right))
        for one, other in (left, right), (right, left):
            self._suspect_percent(one, other)
            self._suspect_addend(one, other)
        slot = self.emit(operation, self._converted(left, unit), self._converted(right, unit))
        thermal = left.thermal + right.thermal.times(Fraction(1 if operation == "+" else -1))
        multipliers = [t.multipliers for t in (left, right) if t.constant is None and t.multipliers]
        return Term(slot, unit, thermal, multipliers=multipliers[0] if multipliers else ())

    def _common_unit(self, left: Term, right: Term) -> Unit:
        for one, other in (left, right), (right, left):
            if one.constant == 0:
                return other.unit
            degrees = other.unit.dimension == ANGLE and other.unit.scale != 1 and not one.has_pi
            if one.bare and (degrees or _physical(other.unit)):
                problem = message(
                    "A number without a unit is combined here with a quantity in %(unit)s. "
                    "Make it a quantity, and give it its unit.",
                    unit=_spell(other.unit),
                )
                raise BudgetError(problem, position=self.position)
        if not _compatible(left.unit, right.unit):
            problem = message(
                "The units %(one)s and %(other)s are of different kinds and cannot be added, "
                "subtracted or compared.",
                one=_spell(left.unit),
                other=_spell(right.unit),
            )
            raise BudgetError(problem, position=self.position)
        if is_level_and_gain(left.unit, right.unit):
            return right.unit if str(left.unit) == "dB" else left.unit
        return left.unit if left.unit.dimension >= right.unit.dimension else right.unit

    def _product(self, operation: str, left: Term, right: Term) -> Term:
        power = 1 if operation == "*" else -1
        inverted = (number**power for number in right.multipliers if 1e-100 < number < 1e100)
        multipliers = (*left.multipliers, *inverted)[-20:]
        if operation == "/":
            self._suspect_percent(left, right)
        if right.constant and left.unit.dimension == TEMPERATURE:
            unit, thermal = left.unit, left.thermal.times(right.constant**power)
        elif left.constant and right.unit.dimension == TEMPERATURE and operation == "*":
            unit, thermal = right.unit, right.thermal.times(left.constant)
        else:
            left, right = self._as_factor(left), self._as_factor(right)
            unit = _combine((left.unit, 1), (right.unit, power))
            if operation == "*" and not (left.unit.factors and right.unit.factors):
                unit = left.unit if left.unit.factors else right.unit
            thermal = thermal_of_product(unit, left.thermal, right.thermal)
        slot = self.emit(operation, left.slot, right.slot)
        return Term(slot, unit, thermal, multipliers=multipliers)

    def _power(self, operation: str, base: Term, power: Fraction | None, *exponent: int) -> Term:
        if not base.unit.dimension or (power is None and not _physical(base.unit)):
            return Term(self.emit(operation, self._converted(base, _NUMBER), *exponent))
        base = self._as_factor(base)
        if power is None:
            problem = message(
                "A quantity in the unit %(unit)s can only be raised to a written number.",
                unit=_spell(base.unit),
            )
            raise BudgetError(problem, position=self.position)
        unit = _combine((base.unit, power))
        slot = self.emit(operation, base.slot, *exponent)
        return Term(slot, unit, thermal_of_product(unit, base.thermal))

    def _as_factor(self, term: Term) -> Term:
        """A term that may be multiplied: a temperature is then counted from absolute zero."""
        thermal = term.thermal.as_factor()
        slot = self.shift(term.slot, term.thermal.owed / term.unit.scale)
        return replace(term, slot=slot, thermal=thermal)

    def _as_number(self, operation: str, term: Term) -> int:
        term = self._as_factor(term)
        if _physical(term.unit):
            problem = message(
                "%(function)s needs a pure number, not one in the unit %(unit)s. Divide by a "
                "reference value, or treat units as labels if the formula is empirical.",
                function=operation,
                unit=_spell(term.unit),
            )
            raise BudgetError(problem, position=self.position)
        self._suspect_factor(term, _NUMBER)
        return self._converted(term, _NUMBER)

    def _suspect_factor(self, term: Term, unit: Unit) -> None:
        factor = term.unit.scale / unit.scale
        if _repeats(term, factor):
            self.suspicions["factor-twice"] = message(
                "The formula holds the factor %(factor)s, and converting the unit %(one)s to "
                "%(other)s applies it again. If it is there to convert units, take it out.",
                factor=f"{float(factor):.6g}",
                one=_spell(term.unit),
                other=str(unit) or ("rad" if term.unit.dimension == ANGLE else "1"),
            )

    def _suspect_unstated(self, term: Term, unit: Unit) -> None:
        is_ratio = _is_percent(unit) and any(step.operation == "/" for step in self.steps)
        if term.bare and term.unstated and not is_ratio:
            self._suspect_pure_number(unit)

    def _suspect_addend(self, term: Term, number: Term) -> None:
        # 1 − w is how a fraction is meant to be used, and 100 − w has a warning of its own.
        if number.bare and (number.unstated or abs(number.constant or 0) not in (0, 1, 100)):
            self._suspect_pure_number(term.unit)

    def _suspect_pure_number(self, unit: Unit) -> None:
        if _is_scaled_ratio(unit):
            self.suspicions["pure-number"] = message(
                "A number with no unit meets the unit %(unit)s, so 1 counts as %(factor)s "
                "%(unit)s. If it is in %(unit)s already, make it a quantity with that unit; if it "
                "is a pure number, give it the unit 1.",
                unit=_spell(unit),
                factor=f"{float(1 / unit.scale):.10g}",
            )

    def _suspect_percent(self, term: Term, number: Term) -> None:
        if number.constant == 100 and _is_percent(term.unit):
            self.suspicions["factor-twice"] = message(
                "The formula combines 100 with a quantity in %%, which already counts as a "
                "fraction: 5 %% is 0.05. Write 1 − w for 100 − w, and w for w/100."
            )


def _fold(operation: str, terms: tuple[Term, ...]) -> Fraction | None:
    values = [term.constant for term in terms if term.constant is not None]
    if len(values) < len(terms):
        return None
    if operation == "negate":
        return -values[0]
    if operation not in _ARITHMETIC or (operation == "/" and not values[1]):
        return None
    value: Fraction = _ARITHMETIC[operation](values[0], values[1])
    # Repeated squaring through several equations would otherwise fill the memory.
    return value if max(abs(value.numerator), value.denominator) < 10**200 else None
