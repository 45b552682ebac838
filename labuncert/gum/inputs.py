"""The uncertain inputs of an evaluation, as independent errors, and their covariance."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from labuncert.gum.budget import Budget, Quantity, Result, Source
from labuncert.gum.components import component_of
from labuncert.gum.errors import BudgetError, Place, quote, with_nearest
from labuncert.gum.formula import symbol_key
from labuncert.gum.results import Component
from labuncert.gum.type_a import Series
from labuncert.text import message

# One error: a shared name, or the place of a source that stands alone.
ErrorKey: TypeAlias = str | Place
Pair: TypeAlias = tuple[int, int]

IMPOSSIBLE_CORRELATIONS = message(
    "These correlations contradict one another or the shared sources: no quantities can have "
    "them all (the matrix is not positive semi-definite)."
)


class Entry(NamedTuple):
    """A source with its standard uncertainty."""

    place: Place
    source: Source
    component: Component
    error: ErrorKey | None  # None where it is not counted


class Input(NamedTuple):
    """A quantity, or the result as the bearer of its own sources, which is always the last."""

    symbol: str
    unit: str
    series: Series
    entries: Sequence[Entry]
    errors: Mapping[ErrorKey, float]  # its standard uncertainty from each
    u: float


def input_of(
    symbol: str, unit: str, series: Series, measured: Quantity | Result, place: Place
) -> Input:
    """Evaluate the sources of a quantity or the result."""
    entries = []
    largest: dict[str, int] = {}
    for index, source in enumerate(measured.sources):
        own = (*place, "sources", index)
        try:
            component = component_of(source, series, measured.unit or unit, unit)
        except BudgetError as error:
            raise error.at(*own) from None
        entries.append(Entry(own, source, component, symbol_key(source.shared or "") or own))
        if source.larger_of:
            rival = largest.setdefault(symbol_key(source.larger_of), index)
            if rival != index:
                winner, loser = (
                    (index, rival) if component.u > entries[rival].component.u else (rival, index)
                )
                largest[symbol_key(source.larger_of)] = winner
                entries[loser] = entries[loser]._replace(error=None)
    errors: dict[ErrorKey, float] = {}
    for entry in entries:
        if entry.error is not None:
            errors[entry.error] = errors.get(entry.error, 0.0) + entry.component.u
    return Input(symbol, unit, series, entries, errors, math.hypot(*errors.values()))


def stated_correlations(budget: Budget) -> dict[Pair, float]:
    """The file's correlation coefficients, by the numbers of the two quantities."""
    stated: dict[Pair, float] = {}
    if not budget.correlations:
        return stated
    numbers = {symbol_key(symbol): number for number, symbol in enumerate(budget.quantities)}
    for index, (*symbols, r) in enumerate(budget.correlations):
        for side, symbol in enumerate(symbols):
            if symbol_key(symbol) not in numbers:
                problem = message("The symbol “%(symbol)s” is not defined.", symbol=quote(symbol))
                nearest = with_nearest(problem, symbol, budget.quantities)
                raise BudgetError(nearest, ("correlations", index, side))
        first, second = sorted(numbers[symbol_key(symbol)] for symbol in symbols)
        if first == second:
            problem = message("A correlation is between two different quantities.")
            raise BudgetError(problem, ("correlations", index))
        if stated.setdefault((first, second), float(r)) != float(r):
            problem = message("This pair already has another correlation coefficient.")
            raise BudgetError(problem, ("correlations", index))
    return stated


def shared_correlations(inputs: Sequence[Input]) -> dict[Pair, float]:
    """The correlation coefficients that follow from shared sources (GUM F.1.2.3)."""
    bearers: dict[str, list[tuple[int, float]]] = {}
    for number, item in enumerate(inputs):
        for error, u in item.errors.items():
            if isinstance(error, str) and u:
                bearers.setdefault(error, []).append((number, u / item.u))
    implied: dict[Pair, float] = {}
    for members in bearers.values():
        for (first, one), (second, other) in combinations(members, 2):
            implied[first, second] = implied.get((first, second), 0.0) + one * other
    return implied


def covariance_factor(
    inputs: Sequence[Input], correlations: Mapping[Pair, float]
) -> NDArray[np.float64]:
    """A matrix F such that F × Fᵀ is the inputs' covariance. Unlike Cholesky's, it allows r = 1."""
    u = [item.u for item in inputs]
    factor = np.diag(u)
    for members in linked_sets(correlations):
        position = {number: index for index, number in enumerate(members)}
        matrix = np.identity(len(members))
        for (first, second), r in correlations.items():
            if first in position:
                matrix[position[first], position[second]] = r
        eigenvalues, vectors = np.linalg.eigh(matrix, UPLO="U")
        noise = 1e-14 * len(members)
        if eigenvalues[0] < -noise:
            raise BudgetError(IMPOSSIBLE_CORRELATIONS, ("correlations",))
        # The symmetric root is the same however the eigenvectors come out, and so are the trials.
        root = vectors * np.sqrt(np.where(eigenvalues > noise, eigenvalues, 0)) @ vectors.T
        factor[np.ix_(members, members)] = root * np.array([[u[number]] for number in members])
    return factor


def linked_sets(links: Iterable[Sequence[int]]) -> list[list[int]]:
    """The sets of numbers that are joined by links, directly or through others."""
    sets: dict[int, set[int]] = {}
    for first, *others in links:
        joined = sets.setdefault(first, {first})
        for other in others:
            if other not in joined:
                added = sets.get(other, {other})
                joined |= added
                sets.update(dict.fromkeys(added, joined))
    return sorted(sorted(members) for number, members in sets.items() if number == min(members))
