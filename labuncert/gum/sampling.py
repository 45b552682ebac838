"""Drawing the inputs from their distributions and running the model on them (JCGM 101 6 and 7)."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from labuncert.gum.inputs import Entry, ErrorKey, covariance_factor, linked_sets
from labuncert.gum.propagation import FirstOrder

Floats: TypeAlias = NDArray[np.float64]

_OPERATIONS: Mapping[str, Callable[..., Floats]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "negate": np.negative,
    **{name: getattr(np, name) for name in ("abs", "sqrt", "exp", "log", "log10")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan")},
    **{name: getattr(np, f"arc{name[1:]}") for name in ("asin", "acos", "atan", "atan2")},
}


class Draw(NamedTuple):
    """One independent error, and the standard uncertainty that it gives to each input."""

    entry: Entry  # the source whose distribution it has
    sizes: Mapping[int, float]


class Sampler:
    """Fills an array with trials of one budget. It holds no state, so threads may share it."""

    def __init__(self, first: FirstOrder) -> None:
        self._first = first
        self._steps = [step for step in first.model.steps if step.slot in first.model.varying]
        self._result = len(first.inputs) - 1
        # Correlated quantities are jointly normal, and so are all that share a source with them.
        stated = {number for pair, r in first.stated.items() if r for number in pair}
        stated.update(n for pair in first.stated for n in pair if self._overrules_sharing(pair))
        links = [pair for pair, r in first.correlations.items() if r]
        self.joint = sorted(
            {n for members in linked_sets(links) if stated.intersection(members) for n in members}
            | stated
        )
        factor = covariance_factor(first.inputs, first.correlations)
        self._joint_factor = factor[np.ix_(self.joint, self.joint)]
        self.draws = self._independent_draws()
        self.cost = len(first.points) * (len(self._steps) + len(first.inputs)) + 5 * (
            len(self.draws) + len(self.joint)
        )

    def _overrules_sharing(self, pair: tuple[int, int]) -> bool:
        one, other = (self._first.inputs[number].errors for number in pair)
        return not one.keys().isdisjoint(other)

    def _independent_draws(self) -> list[Draw]:
        first = self._first
        members: dict[ErrorKey, list[tuple[int, Entry]]] = {}
        for number, item in enumerate(first.inputs):
            if number not in self.joint and (number in first.model.used or number == self._result):
                for entry in item.entries:
                    if entry.error is not None and entry.component.u:
                        members.setdefault(entry.error, []).append((number, entry))
        draws: list[Draw] = []
        normal: dict[int, int] = {}
        for error, bearers in members.items():
            # One error has one shape: that of its member with the fewest degrees of freedom.
            entry = min((entry for _, entry in bearers), key=lambda entry: entry.component.dof)
            sizes = {number: first.inputs[number].errors[error] for number, _ in bearers}
            if len(sizes) == 1 and entry.component.distribution == "normal":
                # A quantity's own normal errors add up to one, which saves drawing them all.
                [(number, size)] = sizes.items()
                if number in normal:
                    earlier = draws[normal[number]].sizes[number]
                    draws[normal[number]] = Draw(entry, {number: math.hypot(earlier, size)})
                    continue
                normal[number] = len(draws)
            draws.append(Draw(entry, sizes))
        return draws

    def fill(self, out: Floats, generator: np.random.Generator) -> None:
        """One trial for each element; NaN where the model has no value."""
        errors = self._errors(len(out), generator)
        own = errors.pop(self._result, 0.0)
        points = self._first.points
        with np.errstate(all="ignore"):
            np.add(self._run(points[0], errors), own * len(points) if points[1:] else own, out=out)
            for point in points[1:]:
                out += self._run(point, errors)
            if points[1:]:
                out /= len(points)
        out[np.isinf(out)] = np.nan

    def _errors(self, count: int, generator: np.random.Generator) -> dict[int, Floats]:
        errors: dict[int, Floats] = {}
        if self.joint:
            independent = np.array([normal_variates(count, generator) for _ in self.joint])
            mixed = np.einsum("ij,jk->ik", self._joint_factor, independent)
            errors.update(zip(self.joint, mixed, strict=True))
        for entry, sizes in self.draws:
            variates = _variates(entry, count, generator)
            for number, size in sizes.items():
                scaled = np.multiply(variates, size, out=variates if len(sizes) == 1 else None)
                if number in errors:
                    errors[number] += scaled
                else:
                    errors[number] = scaled
        return errors

    def _run(self, point: Sequence[float], errors: Mapping[int, Floats]) -> Any:
        values: list[Any] = list(point)
        for number, error in errors.items():
            values[number] = error + point[number]
        for step in self._steps:
            operands = [values[slot] for slot in step.operands]
            values[step.slot] = _OPERATIONS[step.operation](*operands)
        return values[self._first.model.output]


def normal_variates(count: int, generator: np.random.Generator) -> Floats:
    """Standard normal variates by Box and Muller's transform (JCGM 101 C.4).

    In single precision it is vectorised, and over twice as fast as numpy's own. That resolves an
    error to 10⁻⁷ of its u and reaches 6.7 u; the model itself runs in double precision.
    """
    half = (count + 1) // 2
    uniform = generator.bit_generator.random_raw(half).view(np.uint32).astype(np.float32)
    radius, angle = uniform[:half], uniform[half:]
    radius += 0.5
    radius *= 2.0**-32
    np.log(radius, out=radius)
    radius *= -2
    np.sqrt(radius, out=radius)
    angle *= math.tau * 2.0**-32
    cosine = np.cos(angle)
    np.sin(angle, out=angle)
    angle *= radius
    radius *= cosine
    variates: Floats = uniform[:count].astype(np.float64)
    return variates


def _variates(entry: Entry, count: int, generator: np.random.Generator) -> Floats:
    """Errors for a standard uncertainty of 1 (JCGM 101 6.4)."""
    match entry.component.distribution:
        case "normal":
            return normal_variates(count, generator)
        case "t":
            return generator.standard_t(entry.component.dof, count)
        case "rectangular":
            return generator.uniform(-math.sqrt(3), math.sqrt(3), count)
        case "arcsine":
            return math.sqrt(2) * np.sin(generator.uniform(-math.pi / 2, math.pi / 2, count))
    # A trapezoid is the sum of two rectangles, and a triangle that of two equal ones.
    beta, half_width = float(entry.source.beta or 0), entry.component.divisor
    wide, narrow = half_width * (1 + beta) / 2, half_width * (1 - beta) / 2
    return generator.uniform(-wide, wide, count) + generator.uniform(-narrow, narrow, count)
