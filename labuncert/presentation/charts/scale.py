"""From values to positions along an axis."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from labuncert.presentation.figures import figure, signed


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    start: float
    end: float

    @classmethod
    def around(cls, values: list[float], start: float, end: float, margin: float) -> Self:
        """A scale that holds the values, with a part of their span free at either end."""
        low, high = min(values), max(values)
        size = max(abs(low), abs(high))
        span = high - low if high - low > 1e-14 * size else size or 1.0
        return cls(low - margin * span, high + margin * span, start, end)

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """Round values, with their labels."""
        least = (self.high - self.low) / most
        power = math.floor(math.log10(least))
        steps = (Decimal(digit).scaleb(power).normalize() for digit in (1, 2, 5, 10))
        step = next(step for step in steps if step >= least * (1 - 1e-9))
        first, last = math.ceil(Decimal(self.low) / step), math.floor(Decimal(self.high) / step)
        values = [step * multiple for multiple in range(first, last + 1)]
        extreme = not 1e-5 < max(abs(self.low), abs(self.high)) < 1e9
        return [(float(v), figure(v, 12) if extreme else signed(v)) for v in values]
