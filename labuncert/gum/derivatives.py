"""Exact derivatives of a model by the chain rule: first order, and the terms of GUM 5.1.2, note."""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from labuncert.gum.dimensions import Step
from labuncert.gum.errors import BudgetError
from labuncert.gum.model import Model
from labuncert.text import message

# A partial derivative as a function of a step's value and its operands, all real or all complex.
Partial: TypeAlias = Callable[..., Any]

_LN10 = math.log(10)
# Small enough that its square vanishes, so that Im f(x + ih)/h is f′(x) with no truncation error.
_COMPLEX_STEP = 1e-20


def _log(x: complex) -> complex:
    return cmath.log(x) if isinstance(x, complex) else math.log(x)


def _sin(x: complex) -> complex:
    return cmath.sin(x) if isinstance(x, complex) else math.sin(x)


def _cos(x: complex) -> complex:
    return cmath.cos(x) if isinstance(x, complex) else math.cos(x)


_FIRST: Mapping[str, tuple[Partial, ...]] = {
    "+": (lambda y, a, b: 1.0, lambda y, a, b: 1.0),
    "-": (lambda y, a, b: 1.0, lambda y, a, b: -1.0),
    "*": (lambda y, a, b: b, lambda y, a, b: a),
    "/": (lambda y, a, b: 1 / b, lambda y, a, b: -y / b),
    "^": (lambda y, a, b: b and b * a ** (b - 1), lambda y, a, b: y and y * _log(a)),
    "negate": (lambda y, a: -1.0,),
    "abs": (lambda y, a: -1.0 if a.real < 0 else 1.0,),
    "sqrt": (lambda y, a: 0.5 / y,),
    "exp": (lambda y, a: y,),
    "log": (lambda y, a: 1 / a,),
    "log10": (lambda y, a: 1 / (a * _LN10),),
    "sin": (lambda y, a: _cos(a),),
    "cos": (lambda y, a: -_sin(a),),
    "tan": (lambda y, a: 1 + y * y,),
    "asin": (lambda y, a: (1 - a * a) ** -0.5,),
    "acos": (lambda y, a: -((1 - a * a) ** -0.5),),
    "atan": (lambda y, a: 1 / (1 + a * a),),
    "atan2": (lambda y, a, b: b / (a * a + b * b), lambda y, a, b: -a / (a * a + b * b)),
}

# By the pair of operands; those left out are zero.
_SECOND: Mapping[str, Mapping[tuple[int, int], Partial]] = {
    "*": {(0, 1): lambda y, a, b: 1.0},
    "/": {(0, 1): lambda y, a, b: -1 / b / b, (1, 1): lambda y, a, b: 2 * y / b / b},
    "^": {
        (0, 0): lambda y, a, b: b * (b - 1) and b * (b - 1) * a ** (b - 2),
        (0, 1): lambda y, a, b: y and y / a * (1 + b * _log(a)),
        (1, 1): lambda y, a, b: y and y * _log(a) ** 2,
    },
    "sqrt": {(0, 0): lambda y, a: -0.25 / y / a},
    "exp": {(0, 0): lambda y, a: y},
    "log": {(0, 0): lambda y, a: -1 / a / a},
    "log10": {(0, 0): lambda y, a: -1 / a / a / _LN10},
    "sin": {(0, 0): lambda y, a: -y},
    "cos": {(0, 0): lambda y, a: -y},
    "tan": {(0, 0): lambda y, a: 2 * y * (1 + y * y)},
    "asin": {(0, 0): lambda y, a: a * (1 - a * a) ** -1.5},
    "acos": {(0, 0): lambda y, a: -a * (1 - a * a) ** -1.5},
    "atan": {(0, 0): lambda y, a: -2 * a / (1 + a * a) ** 2},
    "atan2": {
        (0, 0): lambda y, a, b: -2 * a * b / (a * a + b * b) ** 2,
        (0, 1): lambda y, a, b: (a * a - b * b) / (a * a + b * b) ** 2,
        (1, 1): lambda y, a, b: 2 * a * b / (a * a + b * b) ** 2,
    },
}


class _Link(NamedTuple):
    """A step that depends on uncertain inputs, with its derivatives by the operands that do."""

    step: Step
    first: tuple[tuple[int, Partial], ...]
    second: tuple[tuple[int, int, float, Partial], ...]  # a mixed derivative counts twice
    needs_gradient: bool  # whether a curved step or a corner builds on it


@lru_cache(maxsize=256)
def _chain(model: Model) -> tuple[_Link, ...]:
    links = []
    curved: set[int] = set()
    for step in reversed(model.steps):
        if step.slot not in model.varying:
            continue
        slots = step.operands
        first = zip(slots, _FIRST[step.operation], strict=True)
        second = tuple(
            (slots[i], slots[j], 1.0 if i == j else 2.0, partial)
            for (i, j), partial in _SECOND.get(step.operation, {}).items()
            if slots[i] in model.varying and slots[j] in model.varying
        )
        if second or step.operation == "abs" or step.slot in curved:
            curved.update(slots)
        varying = tuple(pair for pair in first if pair[0] in model.varying)
        links.append(_Link(step, varying, second, step.slot in curved))
    return tuple(reversed(links))


def is_linear(model: Model) -> bool:
    """Whether the first order is all there is."""
    return not any(link.second or link.step.operation == "abs" for link in _chain(model))


def sensitivities(model: Model, values: Sequence[float]) -> list[float]:
    """The result's derivative by each quantity that has sources, given every slot's value."""
    adjoints = [0.0] * model.size
    adjoints[model.output] = 1.0
    for step, first, _, _ in reversed(_chain(model)):
        adjoint = adjoints[step.slot]
        arguments = [values[slot] for slot in (step.slot, *step.operands)]
        try:
            for slot, partial in first:
                adjoints[slot] += adjoint * partial(*arguments)
        except (ArithmeticError, ValueError):
            problem = message(
                "The formula has no finite slope at these values, so an uncertainty cannot be "
                "carried through it."
            )
            raise BudgetError(problem, ("model", step.equation), position=step.position) from None
    return adjoints[: len(model.inputs)]


class Curvature(NamedTuple):
    """What the model does beyond the first order, in terms of independent unit errors."""

    hessian: NDArray[np.float64]
    third: float  # the derivative of the Hessian's trace along the given direction
    corner: float  # how many standard uncertainties the nearest abs() is from its corner


def curvature(
    model: Model, values: Sequence[float], factor: NDArray[np.float64], direction: Sequence[float]
) -> Curvature:
    """Second and third derivatives, for inputs whose covariance is factor × factorᵀ.

    The Hessian is found at a point displaced along `direction` by an imaginary step, so that its
    imaginary part gives the third derivatives at no further cost.
    """
    chain = _chain(model)
    point = [complex(value) for value in values]
    for slot in range(len(model.inputs)):
        point[slot] += 1j * _COMPLEX_STEP * direction[slot]
    gradients: dict[int, NDArray[Any]] = dict(enumerate(factor[: len(model.inputs)] + 0j))
    slopes = []
    corner = math.inf
    for step, first, _, needs_gradient in chain:
        arguments = [point[slot] for slot in (step.slot, *step.operands)]
        shift = sum([partial(*arguments).real * point[slot].imag for slot, partial in first])
        arguments[0] = point[step.slot] = complex(values[step.slot], shift)
        local = [(slot, partial(*arguments)) for slot, partial in first]
        slopes.append((arguments, local))
        if needs_gradient:
            parts = [gradients[s] if slope == 1 else slope * gradients[s] for s, slope in local]
            gradients[step.slot] = sum(parts[1:], parts[0])
        if step.operation == "abs" and (u := math.hypot(*gradients[step.operands[0]].real)):
            corner = min(corner, values[step.slot] / u)

    adjoints = [0j] * model.size
    adjoints[model.output] = 1
    weights, lefts, rights = [], [], []
    for link, (arguments, local) in zip(reversed(chain), reversed(slopes), strict=True):
        adjoint = adjoints[link.step.slot]
        for slot, slope in local:
            adjoints[slot] += adjoint * slope
        for left, right, count, partial in link.second:
            weights.append(count * adjoint * partial(*arguments))
            lefts.append(gradients[left])
            rights.append(gradients[right])
    shape = len(weights), factor.shape[1]
    half = (np.array(lefts).reshape(shape).T * weights) @ np.array(rights).reshape(shape)
    return Curvature((half.real + half.real.T) / 2, half.trace().imag / _COMPLEX_STEP, corner)
