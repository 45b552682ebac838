"""Statistics of repeated readings (GUM 4.2)."""

import math
from collections.abc import Sequence
from decimal import Decimal
from functools import reduce
from typing import NamedTuple

from labuncert.gum.exact import EXACT

# JJF 1059.1: the range coefficient C and the degrees of freedom, by the number of readings.
RANGE_METHOD = {
    2: (1.13, 0.9),
    3: (1.69, 1.8),
    4: (2.06, 2.7),
    5: (2.33, 3.6),
    6: (2.53, 4.5),
    7: (2.70, 5.3),
    8: (2.85, 6.0),
    9: (2.97, 6.8),
}


class Series(NamedTuple):
    """Readings, or the results of paired rows. A single given value has none."""

    mean: Decimal
    readings: Sequence[Decimal] = ()
    deviations: Sequence[float] = ()
    s: float | None = None

    @property
    def span(self) -> float:
        """The largest reading less the smallest."""
        return max(self.deviations) - min(self.deviations)


def series_of(readings: Sequence[Decimal]) -> Series:
    """The mean and s. Deviations are taken in decimals, so a large offset costs no digits."""
    if len(readings) == 1:
        return Series(readings[0], readings)
    mean = EXACT.divide(reduce(EXACT.add, readings), len(readings))
    deviations = [float(EXACT.subtract(reading, mean)) for reading in readings]
    s = math.hypot(*deviations) / math.sqrt(len(readings) - 1)
    # Equal results that were reached by different roundings of the fortieth digit.
    if s < 1e-35 * abs(float(mean)):
        return Series(mean, readings, [0.0] * len(readings), 0.0)
    return Series(mean, readings, deviations, s)


def pool(groups: Sequence[Sequence[Decimal]]) -> tuple[float, int]:
    """The pooled standard deviation and its degrees of freedom (GUM H.3.6, note)."""
    dof = sum(len(group) - 1 for group in groups)
    deviations = [deviation for group in groups for deviation in series_of(group).deviations]
    return math.hypot(*deviations) / math.sqrt(dof), dof


def last_digit(readings: Sequence[Decimal]) -> float:
    """One step of the finest digit that the readings are written with."""
    return 10.0 ** min(int(reading.as_tuple().exponent) for reading in readings)
