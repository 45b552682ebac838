"""Decision rules (ILAC G8, JJF 1094) and the probability of conformity (JCGM 106)."""

import math
from decimal import Decimal

from labuncert.gum.budget import Limits
from labuncert.gum.distributions import probability_below
from labuncert.gum.exact import EXACT
from labuncert.gum.results import Conformity, Verdict


def judge(value: Decimal, limits: Limits, expanded: Decimal = Decimal(0)) -> Verdict:
    """The verdict on an unrounded value with an expanded uncertainty. A limit itself is inside."""
    margin = min(_margins(value, limits))
    guard = _guard_band(limits, expanded)
    if margin >= guard:
        return "pass"
    if limits.rule == "ilac-g8" and margin >= -expanded:
        return "conditional-pass" if margin >= 0 else "conditional-fail"
    if limits.rule == "jjf-1094" and margin > -guard:
        return "undetermined"
    return "fail"


def probability_within(value: Decimal, u: float, dof: float, limits: Limits) -> float:
    """The part of the result's normal or t distribution that lies within the limits."""
    if not u:
        return float(limits.contains(value))
    near, far = sorted([*map(float, _margins(value, limits)), math.inf])[:2]
    return probability_below(near / u, dof) - probability_below(-far / u, dof)


def conformity_of(
    value: Decimal, expanded: Decimal, probability: float, limits: Limits
) -> Conformity:
    """The verdict with the acceptance limits that led to it."""
    guard = _guard_band(limits, expanded)
    return Conformity(
        limits=limits,
        verdict=judge(value, limits, expanded),
        probability=probability,
        U=float(expanded),
        acceptance_lower=None if limits.lower is None else EXACT.add(limits.lower, guard),
        acceptance_upper=None if limits.upper is None else EXACT.subtract(limits.upper, guard),
    )


def _margins(value: Decimal, limits: Limits) -> list[Decimal]:
    """How far inside each limit a value is."""
    ends = [(value, limits.lower), (limits.upper, value)]
    return [EXACT.subtract(a, b) for a, b in ends if a is not None and b is not None]


def _guard_band(limits: Limits, expanded: Decimal) -> Decimal:
    if limits.rule == "simple":
        return Decimal(0)
    if limits.rule == "jjf-1094" and limits.lower is not None and limits.upper is not None:
        # U ≤ MPE/3, where the MPE is half the span.
        return Decimal(0) if 6 * expanded <= limits.upper - limits.lower else expanded
    return expanded
