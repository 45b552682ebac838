"""Quantiles and probabilities. SciPy is imported on first use, since a fixed k needs none of it."""

import math
from functools import lru_cache
from statistics import NormalDist

_NORMAL = NormalDist()
# Beyond this many degrees of freedom, t is normal to every digit that a float holds.
_AS_NORMAL = 1e16


def whole_dof(dof: float) -> float:
    """Degrees of freedom truncated as in GUM G.4.1; those below 1 are left as they are."""
    nudged = dof * (1 + 1e-9)  # 9 may have been computed as 8.999999999
    return float(math.floor(nudged)) if 1 <= nudged < math.inf else dof


@lru_cache(maxsize=1024)
def coverage_factor(p: float, dof: float) -> float:
    """The k for which ±k holds the probability p of Student's t distribution."""
    tail = (1 - p) / 2
    if dof > _AS_NORMAL:
        return -_NORMAL.inv_cdf(tail)
    from scipy.special import stdtrit

    return -float(stdtrit(dof, tail))


def probability_below(t: float, dof: float) -> float:
    """The distribution function of Student's t."""
    if dof > _AS_NORMAL:
        return math.erfc(-t / math.sqrt(2)) / 2
    from scipy.special import stdtr

    return float(stdtr(dof, t))


@lru_cache(maxsize=1024)
def variance_ratio_limit(p: float, dof: float, reference_dof: float) -> float:
    """The p quantile of s²/σ²: chi-square if σ is known, and F if it too is an estimate."""
    from scipy.special import chdtri, fdtri

    if reference_dof > 1e6:
        return float(chdtri(dof, 1 - p)) / dof
    return float(fdtri(dof, reference_dof, p))


def grubbs_limit(n: int, significance: float) -> float:
    """The largest |x − mean|/s that n normal readings show, but for the given chance."""
    t = coverage_factor(1 - significance / n, n - 2)
    return (n - 1) / math.sqrt(n) * math.sqrt(t * t / (n - 2 + t * t))


def rectangular_coverage_factor(p: float, share: float) -> float:
    """k for a rectangular distribution with this share of the variance, and a normal rest."""
    half_width, rest = math.sqrt(3 * share), math.sqrt(max(1 - share, 1e-12))

    def excess(x: float) -> float:
        return rest * _NORMAL.pdf(x / rest) - x * _NORMAL.cdf(-x / rest)

    low, high = 0.0, 10.0
    while high - low > 1e-4:
        k = (low + high) / 2
        outside = (excess(k - half_width) - excess(k + half_width)) / half_width
        low, high = (k, high) if outside > 1 - p else (low, k)
    return high
