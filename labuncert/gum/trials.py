"""Figures from the trials of a simulation (JCGM 101 7.6, 7.7 and 7.9). `ordered` is sorted."""

import math

import numpy as np

from labuncert.gum.budget import Limits
from labuncert.gum.results import Histogram, Interval
from labuncert.gum.sampling import Floats

BINS = 80
_BLOCK = 50_000


def mean_and_deviation(ordered: Floats) -> tuple[float, float]:
    """The mean and standard deviation, summed about the median so that no digits are lost."""
    centre = float(ordered[len(ordered) // 2])
    total = squares = 0.0
    with np.errstate(all="ignore"):
        for start in range(0, len(ordered), _BLOCK):
            deviations = ordered[start : start + _BLOCK] - centre
            total += float(deviations.sum())
            squares += float(np.square(deviations, out=deviations).sum())
    shift = total / len(ordered)
    return centre + shift, math.sqrt(abs(squares - total * shift) / (len(ordered) - 1))


def _steps_covered(ordered: Floats, p: float) -> int:
    return min(int(p * len(ordered) + 0.5), len(ordered) - 1)


def symmetric_interval(ordered: Floats, p: float) -> Interval:
    """The interval that leaves as many trials below as above."""
    steps = _steps_covered(ordered, p)
    low = (len(ordered) - steps + 1) // 2 - 1
    return float(ordered[low]), float(ordered[low + steps])


def shortest_interval(ordered: Floats, p: float) -> Interval:
    """The shortest interval that holds the part p of the trials."""
    steps = _steps_covered(ordered, p)
    low = int(np.argmin(ordered[steps:] - ordered[:-steps]))
    return float(ordered[low]), float(ordered[low + steps])


def histogram(ordered: Floats, p: float) -> Histogram:
    """Equal bins from somewhat below the coverage interval to somewhat above it."""
    low, high = symmetric_interval(ordered, max(p, 0.95))
    margin = (high - low) / 2
    edges = np.linspace(max(low - margin, ordered[0]), min(high + margin, ordered[-1]), BINS + 1)
    widths = np.diff(edges)
    if not widths.all():
        return Histogram((), ())
    ends = np.searchsorted(ordered, edges)
    ends[-1] = np.searchsorted(ordered, edges[-1], side="right")
    densities = np.diff(ends) / widths / len(ordered)
    return Histogram(tuple(edges.tolist()), tuple(densities.tolist()))


def part_within(ordered: Floats, limits: Limits) -> float:
    """The part of the trials that lies within the limits."""
    lower = -math.inf if limits.lower is None else float(limits.lower)
    upper = math.inf if limits.upper is None else float(limits.upper)
    inside = np.searchsorted(ordered, upper, side="right") - np.searchsorted(ordered, lower)
    return int(inside) / len(ordered)


def stability(values: Floats, batch: int, p: float, *, has_u: bool) -> tuple[float, float]:
    """A measure of u, and twice the standard error of the least steady figure over the batches.

    Where u does not exist, only the interval's ends are watched, and its width stands in for u.
    """
    figures = []
    for start in range(0, len(values) - batch + 1, batch):
        ordered = np.sort(values[start : start + batch])
        ordered = ordered[: np.searchsorted(ordered, np.inf)]
        if len(ordered) > 1:
            figures.append((*symmetric_interval(ordered, p), *mean_and_deviation(ordered)))
    if len(figures) < 2 or not np.isfinite(figures).all():
        return 0.0, math.inf
    low, high, _, u = np.median(figures, axis=0)
    errors = np.std(figures, axis=0, ddof=1)[: 4 if has_u else 2] / math.sqrt(len(figures))
    return float(u if has_u else (high - low) / 4), 2 * float(errors.max())
