"""Changed copies of a budget, to see what would move U. Evaluate the copy to find out."""

from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from operator import getitem
from typing import Any

from labuncert.gum.budget import KIND_KEYS, Budget, Quantity, Source
from labuncert.gum.budget_file import budget_as_mapping, parse_budget
from labuncert.gum.errors import BudgetError, Place, quote
from labuncert.gum.evaluation import coverage_of
from labuncert.gum.formula import symbol_key
from labuncert.gum.propagation import propagate
from labuncert.gum.reporting import capability_at
from labuncert.gum.results import Component
from labuncert.gum.rounding import settle, settle_result
from labuncert.gum.type_a import RANGE_METHOD, series_of
from labuncert.gum.units import convert
from labuncert.text import message

MAX_REPEATS = 10_000
_ENDLESS = 10**30


@dataclass(frozen=True)
class RepeatsNeeded:
    """The answer to a target U."""

    repeats: int | None  # None where no number up to MAX_REPEATS reaches it
    U: float  # with that many repeats, or with MAX_REPEATS
    floor: float  # what no number of repeats gets below


def with_repeats(budget: Budget, repeats: int) -> Budget:
    """The budget if the result were the mean of so many repeats, with the scatter as it is now.

    An s that is computed from the very readings that are averaged would be computed from the new
    ones, so its degrees of freedom follow.
    """
    document = budget_as_mapping(budget)
    for place, source in budget.sources():
        if source.kind == "repeatability":
            _at(document, place).update(_repeated(source, repeats))
    return parse_budget(document)


def with_source_size(budget: Budget, place: Place, size: Decimal) -> Budget:
    """The budget with another U, half-width, step, u or s for a source, in that one's unit.

    Sources that share its name are the same error, and change in the same proportion.
    """
    rows = propagate(budget).rows
    chosen = next((row for row in rows if row.place == place), None)
    if chosen is None:
        raise BudgetError(message("The budget has no such source."), place)
    name, before = symbol_key(chosen.source.shared or ""), settle(chosen.component.stated_size)
    document = budget_as_mapping(budget)
    for row in rows:
        if row is chosen or (name and symbol_key(row.source.shared or "") == name):
            source, own = _at(document, row.place), settle(row.component.stated_size)
            if row.source.size is None:
                source.update(_stated_instead(row.component))
            scaled = settle(size * own / before) if before and own != before else size
            source[KIND_KEYS[row.source.kind][0]] = scaled
    return parse_budget(document)


def with_value(budget: Budget, symbol: str, value: Decimal) -> Budget:
    """The budget with another estimate for a quantity. Readings move together."""
    numbers = _numbers(budget, symbol)
    mean = series_of(numbers).mean
    return _with_numbers(budget, {symbol: [value + (number - mean) for number in numbers]})


def with_spread(budget: Budget, symbol: str, factor: Decimal) -> Budget:
    """The budget with a quantity's readings so many times as far from their mean."""
    numbers = _numbers(budget, symbol)
    mean = series_of(numbers).mean
    return _with_numbers(budget, {symbol: [mean + (number - mean) * factor for number in numbers]})


def with_scaled(
    budget: Budget, symbols: Collection[str], factor: Decimal, base: str | None = None
) -> Budget:
    """The budget for a specimen so many times as large.

    Each quantity named is scaled, or only its excess over a base quantity such as an empty vessel.
    """
    changed = {}
    for symbol in symbols:
        numbers = _numbers(budget, symbol)
        origins = _origins(budget, symbol, base) if base else [Decimal(0)] * len(numbers)
        changed[symbol] = [
            origin + (number - origin) * factor
            for number, origin in zip(numbers, origins, strict=True)
        ]
    return _with_numbers(budget, changed)


def repeats_needed(budget: Budget, target: Decimal) -> RepeatsNeeded:
    """The fewest repeats that bring the first-order U, and any CMC, down to a target."""
    if target <= 0:
        raise BudgetError(message("This must be greater than 0."))
    # One reading gives no s, so a budget that computes its own needs two.
    least = 2 if any(_follows_repeats(source) for _, source in budget.sources()) else 1
    candidates = range(least, MAX_REPEATS + 1)
    index = bisect_left(candidates, True, key=lambda n: _expanded(budget, n) <= target)
    repeats = candidates[index] if index < len(candidates) else None
    reached, floor = _expanded(budget, repeats or MAX_REPEATS), _expanded(budget, _ENDLESS)
    return RepeatsNeeded(repeats, float(reached), float(floor) if floor > reached / 10**9 else 0.0)


def _expanded(budget: Budget, repeats: int) -> Decimal:
    first = propagate(with_repeats(budget, repeats))
    k, _ = coverage_of(first)
    least = capability_at(settle_result(first.value, first.u), first)
    return max(settle(k * first.u), least or Decimal(0))


def _follows_repeats(source: Source) -> bool:
    given = source.s, source.groups, source.averaged, source.dof, source.reliability
    return source.kind == "repeatability" and all(key is None for key in given)


def _repeated(source: Source, repeats: int) -> dict[str, object]:
    if repeats < 2 or not _follows_repeats(source):
        return {"averaged": repeats}
    by_range = source.by == "range" and repeats in RANGE_METHOD
    return {"averaged": repeats, "dof": RANGE_METHOD[repeats][1] if by_range else repeats - 1}


def _stated_instead(component: Component) -> dict[str, object]:
    """The keys that let a computed s be stated, with all else about it unchanged."""
    averaged = component.scatter.averaged if component.scatter else None
    return dict.fromkeys(["by", "groups", "reliability"]) | {
        "averaged": averaged,
        "dof": component.dof,
    }


def _at(document: Any, place: Place) -> Any:
    return reduce(getitem, place, document)


def _quantity(budget: Budget, symbol: str) -> Quantity:
    if symbol not in budget.quantities:
        raise BudgetError(message("The symbol “%(symbol)s” is not defined.", symbol=quote(symbol)))
    return budget.quantities[symbol]


def _numbers(budget: Budget, symbol: str) -> Sequence[Decimal]:
    quantity = _quantity(budget, symbol)
    return quantity.readings or () if quantity.value is None else [quantity.value]


def _origins(budget: Budget, symbol: str, base: str) -> list[Decimal]:
    """The base for each of a quantity's numbers: that of the same row if paired, else its mean."""
    count, numbers = len(_numbers(budget, symbol)), _numbers(budget, base)
    if not (budget.paired and len(numbers) == count):
        numbers = [series_of(numbers).mean] * count
    units = _quantity(budget, base).unit, _quantity(budget, symbol).unit
    return [number if budget.units == "labels" else convert(number, *units) for number in numbers]


def _with_numbers(budget: Budget, changed: Mapping[str, Sequence[Decimal]]) -> Budget:
    document = budget_as_mapping(budget)
    for symbol, numbers in changed.items():
        quantity = document["quantities"][symbol]
        quantity.update({"value": numbers[0]} if "value" in quantity else {"readings": numbers})
    return parse_budget(document)
