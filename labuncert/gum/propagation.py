"""The law of propagation of uncertainty (GUM 5.1 and 5.2), and Welch-Satterthwaite (G.4)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from labuncert.gum import derivatives
from labuncert.gum.budget import Budget
from labuncert.gum.errors import BudgetError
from labuncert.gum.exact import TOO_LARGE
from labuncert.gum.inputs import (
    IMPOSSIBLE_CORRELATIONS,
    ErrorKey,
    Input,
    Pair,
    covariance_factor,
    input_of,
    linked_sets,
    shared_correlations,
    stated_correlations,
)
from labuncert.gum.model import Model, compile_model
from labuncert.gum.results import Group, Row
from labuncert.gum.type_a import Series, series_of
from labuncert.text import message

MAX_ROW_STEPS = 200_000
# What is left of terms that cancel, as a part of their size, when it is only rounding.
_NOISE = 1e-14
_LARGEST = 1e150


class Term(NamedTuple):
    """A part of the result's uncertainty that is independent of all the others."""

    rows: Sequence[int]
    contribution: float
    dof: float
    correlated: Sequence[int] = ()  # the inputs whose stated correlations join these rows


class FirstOrder(NamedTuple):
    """A propagated budget, from which the checks, the report and a simulation all start."""

    budget: Budget
    model: Model
    inputs: Sequence[Input]
    points: Sequence[Sequence[float]]  # every slot's value, for each paired row or just once
    sensitivities: Sequence[float]
    stated: Mapping[Pair, float]
    correlations: Mapping[Pair, float]  # stated, or else implied by shared sources
    rows: tuple[Row, ...]
    terms: Sequence[Term]
    u: float
    dof: float

    @property
    def result(self) -> Input:
        return self.inputs[-1]

    @property
    def value(self) -> Decimal:
        return self.inputs[-1].series.mean


def propagate(budget: Budget) -> FirstOrder:
    """Evaluate the model and carry every source's uncertainty to the result."""
    model = compile_model(budget)
    inputs = [
        input_of(
            symbol,
            unit,
            series_of(quantity.readings or ())
            if quantity.value is None
            else Series(quantity.value),
            quantity,
            ("quantities", symbol),
        )
        for (symbol, quantity), unit in zip(
            budget.quantities.items(), model.input_units, strict=True
        )
    ]
    results, points, sensitivities = _run(budget, model, inputs)
    series = series_of(results) if budget.paired else Series(results[0])
    inputs.append(input_of(model.symbol, model.unit, series, budget.result, ("result",)))
    sensitivities.append(1.0)
    for item, sensitivity in zip(inputs, sensitivities, strict=True):
        if not (item.u < _LARGEST and abs(sensitivity) * item.u < _LARGEST):
            raise BudgetError(TOO_LARGE, item.entries[0].place[:-2])

    stated, shared = stated_correlations(budget), shared_correlations(inputs)
    correlations = shared | stated
    terms = _independent_terms(inputs, sensitivities)
    if stated:
        covariance_factor(inputs, correlations)  # refuses an impossible matrix
        excess = {pair: r - shared.get(pair, 0.0) for pair, r in stated.items()}
        terms = _join_correlated(terms, inputs, sensitivities, excess)
    u = math.hypot(*[term.contribution for term in terms])
    dof = effective_dof(u, [(term.contribution, term.dof) for term in terms])
    rows = _rows(inputs, sensitivities, terms, u)
    return FirstOrder(
        budget, model, inputs, points, sensitivities, stated, correlations, rows, terms, u, dof
    )


def effective_dof(u: float, parts: Iterable[tuple[float, float]]) -> float:
    """Welch-Satterthwaite, for independent contributions with their degrees of freedom."""
    weight = math.fsum([(part / u) ** 4 / dof for part, dof in parts]) if u else 0
    return 1 / weight if weight else math.inf


def groups_of(first: FirstOrder) -> tuple[Group, ...]:
    """The terms that are made of several rows."""
    return tuple(
        Group(
            "correlated" if term.correlated else "shared",
            ", ".join(first.inputs[number].symbol for number in term.correlated)
            or first.rows[term.rows[0]].source.shared
            or "",
            tuple(term.rows),
            term.contribution,
            (term.contribution / first.u) ** 2 if first.u else 0.0,
            term.dof,
        )
        for term in first.terms
        if len(term.rows) > 1
    )


def _run(
    budget: Budget, model: Model, inputs: Sequence[Input]
) -> tuple[list[Decimal], list[list[float]], list[float]]:
    """The result and the slots' values for each row, and the mean of the rows' derivatives."""
    estimates = [item.series.mean for item in inputs]
    for slot in model.nominals.values():
        if not estimates[slot] and budget.quantities[inputs[slot].symbol].difference is not False:
            problem = message("A proportional influence cannot have the value 0.")
            raise BudgetError(problem, ("quantities", inputs[slot].symbol))
    results, points, slopes = [], [], []
    columns = _columns(budget, model) if budget.paired else {}
    for row in range(max(map(len, columns.values()), default=1)):
        for slot, readings in columns.items():
            if slot not in model.nominals.values():
                estimates[slot] = readings[row]
        try:
            values = model.run(estimates)
            points.append([float(value) for value in values])
            slopes.append(derivatives.sensitivities(model, points[-1]))
        except BudgetError as error:
            if not budget.paired:
                raise
            raise BudgetError(
                error.problem, error.place, position=error.position, row=row
            ) from None
        results.append(values[model.output])
    if len(slopes) == 1:
        return results, points, slopes[0]
    return results, points, [sum(column) / len(slopes) for column in zip(*slopes, strict=True)]


def _columns(budget: Budget, model: Model) -> dict[int, Sequence[Decimal]]:
    columns: dict[int, Sequence[Decimal]] = {
        slot: quantity.readings
        for slot, quantity in enumerate(budget.quantities.values())
        if quantity.readings
    }
    if not columns:
        raise BudgetError(message("Paired rows need a quantity with readings."), ("paired",))
    longest = max(columns, key=lambda slot: len(columns[slot]))
    for slot, readings in columns.items():
        if len(readings) < len(columns[longest]):
            problem = message(
                "Paired rows need as many readings of %(symbol)s (%(count)s) "
                "as of %(other)s (%(rows)s).",
                symbol=model.inputs[slot],
                count=len(readings),
                other=model.inputs[longest],
                rows=len(columns[longest]),
            )
            place = ("quantities", model.inputs[slot], "readings")
            raise BudgetError(problem, place, row=len(readings))
    if len(columns[longest]) * model.size > MAX_ROW_STEPS:
        problem = message(
            "A model of this size can have up to %(limit)s paired rows.",
            limit=MAX_ROW_STEPS // model.size,
        )
        raise BudgetError(problem, ("paired",))
    return columns


def _independent_terms(inputs: Sequence[Input], sensitivities: Sequence[float]) -> list[Term]:
    """One term for each error. A shared one acts once, with the sum of its signed effects."""
    terms = []
    shared: dict[ErrorKey, list[tuple[int, float, float]]] = {}
    row = 0
    for item, sensitivity in zip(inputs, sensitivities, strict=True):
        for _, _, component, error in item.entries:
            effect = sensitivity * component.u
            if isinstance(error, str):
                shared.setdefault(error, []).append((row, effect, component.dof))
            elif error is not None:
                terms.append(Term((row,), abs(effect), component.dof))
            row += 1
    for members in shared.values():
        rows, effects, dofs = zip(*members, strict=True)
        terms.append(Term(rows, abs(_net(effects)), min(dofs)))
    return terms


def _net(parts: Sequence[float]) -> float:
    total = math.fsum(parts)
    return total if abs(total) > _NOISE * max(map(abs, parts)) else 0.0


def _join_correlated(
    terms: Sequence[Term],
    inputs: Sequence[Input],
    sensitivities: Sequence[float],
    excess: Mapping[Pair, float],
) -> list[Term]:
    """Merge the terms of correlated quantities, given each r beyond what sharing accounts for.

    Welch-Satterthwaite does not hold among them. Together they take the fewest degrees of freedom
    that any of them has, which is exact where all come from one series of observations.
    """
    effects = [
        sensitivity * item.u for item, sensitivity in zip(inputs, sensitivities, strict=True)
    ]
    pairs = {(a, b): r for (a, b), r in excess.items() if r and effects[a] and effects[b]}
    named = {number for pair in pairs for number in pair}
    owners = [number for number, item in enumerate(inputs) for _ in item.entries]
    touched = [sorted(named.intersection(owners[row] for row in term.rows)) for term in terms]
    joined = [term for term, numbers in zip(terms, touched, strict=True) if not numbers]
    for members in linked_sets([*pairs, *filter(None, touched)]):
        own = set(members)
        parts = [t for t, numbers in zip(terms, touched, strict=True) if own.intersection(numbers)]
        variance = _net(
            [term.contribution**2 for term in parts]
            + [2 * r * effects[a] * effects[b] for (a, b), r in pairs.items() if a in own]
        )
        if variance < 0:
            raise BudgetError(IMPOSSIBLE_CORRELATIONS, ("correlations",))
        rows = sorted(row for term in parts for row in term.rows)
        dof = min(_own_dof(inputs[number]) for number in members)
        joined.append(Term(rows, math.sqrt(variance), dof, members))
    return joined


def _own_dof(item: Input) -> float:
    dofs = {
        error: min(entry.component.dof for entry in item.entries if entry.error == error)
        for error in item.errors
    }
    return effective_dof(item.u, [(u, dofs[error]) for error, u in item.errors.items()])


def _rows(
    inputs: Sequence[Input], sensitivities: Sequence[float], terms: Sequence[Term], u: float
) -> tuple[Row, ...]:
    """The table. Rows of one term divide its share in proportion to their squared contributions."""
    listed = [
        (item, entry, sensitivity + 0.0, abs(sensitivity) * entry.component.u)
        for item, sensitivity in zip(inputs, sensitivities, strict=True)
        for entry in item.entries
    ]
    shares = [0.0] * len(listed)
    for term in terms:
        if term.contribution:
            scale = term.contribution / u / math.hypot(*[listed[row][3] for row in term.rows])
            for row in term.rows:
                shares[row] = (listed[row][3] * scale) ** 2
    return tuple(
        [
            Row(item.symbol, item.unit, *entry[:3], c, contribution, share, entry.error is not None)
            for (item, entry, c, contribution), share in zip(listed, shares, strict=True)
        ]
    )
