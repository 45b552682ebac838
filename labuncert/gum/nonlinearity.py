"""Whether the first order is enough, found without Monte Carlo (GUM 5.1.2, note)."""

import math
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from labuncert.gum import derivatives
from labuncert.gum.errors import BudgetError
from labuncert.gum.exact import EXACT
from labuncert.gum.inputs import covariance_factor
from labuncert.gum.propagation import FirstOrder
from labuncert.gum.results import BudgetWarning
from labuncert.gum.wording import figure
from labuncert.text import message

TOLERATED_CHANGE = 0.05
MAX_ROWS = 50
# Nearer than this many standard uncertainties to its corner, abs() narrows u by over 5 %.
_NEAR_CORNER = 1.85

_BEYOND_SECOND_ORDER = BudgetWarning(
    "nonlinear",
    message(
        "The formula bends so sharply within the inputs' uncertainties that the usual calculation "
        "of u does not hold. Run the Monte Carlo check and use its interval."
    ),
)


def check_linearity(first: FirstOrder) -> tuple[float | None, BudgetWarning | None]:
    """The second-order u, if there is one, and a warning; neither if the first order holds."""
    if derivatives.is_linear(first.model):
        return None, None
    factor = covariance_factor(first.inputs, first.correlations)
    try:
        with np.errstate(all="ignore"):
            variance, corner = _second_order_variance(first, factor)
    except (ArithmeticError, ValueError):
        return None, _BEYOND_SECOND_ORDER
    noise = 1e-7 * max([row.contribution for row in first.rows], default=0)
    if not -noise * noise <= variance < math.inf:
        return None, _BEYOND_SECOND_ORDER
    second = math.sqrt(abs(variance))
    if abs(second - first.u) > TOLERATED_CHANGE * first.u + noise:
        text = message(
            "The formula is not linear enough for these uncertainties: second-order terms change "
            "u from %(first)s to %(second)s. Run the Monte Carlo check and use its interval.",
            first=figure(first.u, first.model.unit),
            second=figure(second, first.model.unit),
        )
        return second, BudgetWarning("nonlinear", text)
    if corner < _NEAR_CORNER or (not first.u and not noise and _moves(first, factor)):
        return None, _BEYOND_SECOND_ORDER
    return None, None


def _second_order_variance(first: FirstOrder, factor: NDArray[np.float64]) -> tuple[float, float]:
    """u² + ½ Σ fᵢⱼ² + Σ fᵢ fᵢⱼⱼ over independent unit errors, and the distance to a corner."""
    direction = factor @ (factor.T @ first.sensitivities) / (first.u or 1)
    points = first.points[:: math.ceil(len(first.points) / MAX_ROWS)]
    hessian, third, corner = 0.0 * factor, 0.0, math.inf
    for point in points:
        found = derivatives.curvature(first.model, point, factor, direction.tolist())
        hessian += found.hessian
        third += found.third
        corner = min(corner, found.corner)
    squares = float(np.vdot(hessian, hessian)) / len(points) ** 2
    return first.u**2 + squares / 2 + first.u * float(third) / len(points), corner


def _moves(first: FirstOrder, factor: NDArray[np.float64]) -> bool:
    """Whether the result moves with its inputs though two orders vanish, as x³ does at 0."""
    # Unequal steps, so that errors do not cancel by symmetry.
    errors = factor @ np.sqrt(np.linspace(0.5, 1, len(factor)))
    start = [Decimal(repr(value)) for value in first.points[0][: len(first.model.inputs)]]
    moved = [EXACT.add(x, Decimal(error)) for x, error in zip(start, errors.tolist(), strict=False)]
    try:
        before, after = (first.model.run(x)[first.model.output] for x in (start, moved))
    except BudgetError:
        return True
    return not math.isclose(before, after, rel_tol=1e-12)
