"""Temperatures and temperature differences, which °C and °F spell alike.

A sum is carried as the plain numbers on its scale, with the offsets that are still owed kept
apart. They are settled only when the sum is multiplied or becomes the result, for by then it is
known whether they have cancelled (t1 − t2) or come to one whole temperature ((t1 + t2)/2).
"""

from dataclasses import dataclass, replace
from fractions import Fraction

from labuncert.gum.errors import BudgetError
from labuncert.gum.unit_names import TEMPERATURE
from labuncert.gum.units import Unit
from labuncert.text import message

_ZERO, _ONE = Fraction(0), Fraction(1)


@dataclass(frozen=True)
class Thermal:
    """How many temperatures an expression holds: 1 is a temperature, and 0 a difference.

    The count is a range, because a quantity in kelvin may be either without saying which.
    """

    least: Fraction = _ZERO
    most: Fraction = _ZERO
    owed: Fraction = _ZERO  # kelvins to add for the thermodynamic value
    zeros: frozenset[Fraction] = frozenset()  # of the scales that its temperatures are on
    unmarked: tuple[str, ...] = ()  # °C and °F quantities that do not say which they are
    scaled: bool = False
    from_product: bool = False

    def __add__(self, other: "Thermal") -> "Thermal":
        if other is DIFFERENCE:
            return self
        return Thermal(
            self.least + other.least,
            self.most + other.most,
            self.owed + other.owed,
            self.zeros | other.zeros,
            tuple(dict.fromkeys(self.unmarked + other.unmarked)),
            self.scaled or other.scaled,
            self.from_product or other.from_product,
        )

    def times(self, factor: Fraction) -> "Thermal":
        """The count after multiplying by a number."""
        if self is DIFFERENCE:
            return self
        least, most = sorted([self.least * factor, self.most * factor])
        scaled = self.scaled or abs(factor) != 1
        return replace(self, least=least, most=most, owed=self.owed * factor, scaled=scaled)

    def allows(self, count: int) -> bool:
        return self.least <= count <= self.most

    def as_factor(self) -> "Thermal":
        """What this passes on to a product or a function, once `owed` has been added."""
        if self.allows(0):
            return DIFFERENCE if self.least == self.most else EITHER
        if self.unmarked:
            raise self._question()
        return THERMODYNAMIC

    def offset_for_result(self, unit: Unit, difference: bool | None) -> Fraction:
        """The kelvins to add so that this reads as a result in a unit."""
        wanted = (0, 1) if difference is None else (0,) if difference else (1,)
        counts = [count for count in wanted if self.allows(count)]
        if len(counts) == 1:
            return self.owed - counts[0] * unit.zero
        if counts:
            # Only kelvin quantities as they stand, or their mean, are taken for a temperature.
            if unit.zero and (
                self.zeros or self.from_product or (self.least, self.most) != (_ZERO, _ONE)
            ):
                problem = message(
                    "Is the result a temperature or a temperature difference? "
                    "Set “difference” to false or true."
                )
                raise BudgetError(problem, ("result", "difference"))
            return self.owed - unit.zero
        return self._offset_without_count(unit, difference)

    def _offset_without_count(self, unit: Unit, difference: bool | None) -> Fraction:
        if self.unmarked:
            # On one scale, t + correction is the same number whichever of them is the temperature.
            if self.zeros == {unit.zero} and (not self.scaled or self.allows(0) or self.allows(1)):
                return _ZERO
            raise self._question()
        if self.allows(0):
            problem = message(
                "The formula gives a temperature difference, but the result is marked as a "
                "temperature."
            )
        elif difference:
            problem = message(
                "The formula gives a temperature, but the result is marked as a difference."
            )
        elif unit.zero and not self.scaled:
            problem = message(
                "The formula gives neither a temperature nor a difference. "
                "Mark a correction or an error as a difference."
            )
        else:
            return self.owed - unit.zero
        raise BudgetError(problem, ("result", "difference"))

    def _question(self) -> BudgetError:
        problem = message(
            "Is %(symbols)s a temperature, or a temperature difference such as a correction or a "
            "rise? The unit does not tell. Set “difference” to false or true.",
            symbols=" / ".join(self.unmarked),
        )
        return BudgetError(problem, ("quantities", self.unmarked[-1], "difference"))


DIFFERENCE = Thermal()
EITHER = Thermal(_ZERO, _ONE, from_product=True)
THERMODYNAMIC = Thermal(_ONE, _ONE, zeros=frozenset({_ZERO}), from_product=True)


def thermal_of(symbol: str, unit: Unit, difference: bool | None) -> Thermal:
    """The count for a quantity."""
    is_temperature = unit.dimension == TEMPERATURE
    if is_temperature and difference:
        return DIFFERENCE
    if unit.zero or (is_temperature and difference is False):
        unmarked = (symbol,) if difference is None else ()
        return Thermal(_ONE, _ONE, unit.zero, frozenset({unit.zero}), unmarked)
    if any(name.dimension == TEMPERATURE and "°" not in name.symbol for name, _ in unit.factors):
        return Thermal(_ZERO, _ONE) if is_temperature else EITHER
    return DIFFERENCE


def thermal_of_product(unit: Unit, *factors: Thermal) -> Thermal:
    """The count for a product, from what its factors pass on."""
    if all(base != "[temperature]" for base, _ in unit.dimension):
        return DIFFERENCE
    if THERMODYNAMIC in factors:
        return THERMODYNAMIC
    return EITHER if EITHER in factors else DIFFERENCE
